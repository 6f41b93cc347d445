/** Financing at a bank that has no API: the proforma, the approval, and its check. */
import { Effect } from "effect";
import * as messages from "../../../contracts/financing/banks.ts";
import {
  Conflict,
  formatMoney,
  inLanguage,
  Invalid,
  toMinorUnits,
} from "../../../contracts/kernel/index.ts";
import { css } from "../../../storage/documents/layouts.ts";
import { occasionOf, orderValues } from "../../../storage/documents/order-values.ts";
import { print } from "../../../storage/documents/printing.ts";
import { lockApplication } from "../../../storage/financing/applications.ts";
import { shownBanks } from "../../../storage/lenders/lists.ts";
import { readOrder } from "../../../storage/sales/orders.ts";
import { answer, handle, type Turn } from "../../runtime/handlers.ts";
import { isLive } from "./deal-lifecycle.ts";
import { asFinancing, moveDeal } from "./deal-moves.ts";
import { financeWordsIn, proforma } from "./layouts.ts";
import { beginFinancing, buyerOf, financeableOrder, lockFinancingOf } from "./orders.ts";
import { reachApplication } from "./reach.ts";

const choose = Effect.fnUntraced(function* (asked: messages.OtherBank, turn: Turn) {
  const { order_id, bank_id, bank_name: name, down_payment: down } = asked;
  const order = yield* financeableOrder(order_id, turn);
  const listed = bank_id === null ? null : yield* shownBanks.get(bank_id, { field: "bank_id" });
  const deal = {
    stage: "proforma",
    bank_id,
    bank_name: listed?.name ?? (name === null ? { en: "Your bank", ar: "بنكك" } : { en: name }),
    down_payment: down === null ? order.paid : toMinorUnits(down, order.currency),
    decision_minutes: null,
  } as const;
  return yield* beginFinancing(order, yield* buyerOf(order, turn), deal, {}, turn);
});

/** The handlers for that. */
export const otherBankHandlers = [
  handle(messages.ChooseOtherBank, function* (asked, turn) {
    return yield* choose(asked, turn);
  }),

  answer(messages.PrintProforma, function* ({ id, language }, turn) {
    const { whole } = yield* reachApplication(turn.principal, id);
    const { order_id, deal, price, currency } = yield* asFinancing(whole);
    if (!isLive(deal))
      return yield* Conflict(`This financing is ${deal.stage}, so it has no proforma.`);
    const [order, occasion] = [yield* readOrder(order_id), yield* occasionOf(turn, language)];
    const t = financeWordsIn(language);
    const values = {
      ...orderValues(order, occasion),
      t,
      number: `${id}-${deal.round}`,
      lender: inLanguage(deal.bank_name, language),
      down_payment: formatMoney({ amount: deal.down_payment, currency }),
      financed: formatMoney({ amount: price - deal.down_payment, currency }),
      validity_date: occasion.dayOf(order.hold_until),
    };
    const title = `${t["proforma"]} ${values.number}`;
    return yield* print(
      { html: proforma, css, values, language, title },
      `proforma-${values.number}`,
    );
  }),

  handle(messages.UploadApproval, function* ({ approval_document, ...asked }, turn) {
    yield* financeableOrder(asked.order_id, turn);
    const financing = (yield* lockFinancingOf(asked.order_id)) ?? (yield* choose(asked, turn));
    return yield* moveDeal(financing, "upload", turn, {}, { approval_document });
  }),

  handle(messages.VerifyApproval, function* ({ id, valid, amount, reason }, turn) {
    const { whole } = yield* reachApplication(turn.principal, id, lockApplication);
    const financing = yield* asFinancing(whole);
    if (!valid) {
      if (reason === null)
        return yield* Invalid("reason is required, to tell the customer.", "reason");
      return yield* moveDeal(financing, "send_back", turn, { reason });
    }
    const { price, currency, deal } = financing;
    const financed = amount === null ? price - deal.down_payment : toMinorUnits(amount, currency);
    if (financed === 0 || financed > price)
      return yield* Invalid("amount must be more than nothing, and within the price.", "amount");
    const agreed = { ...financing, deal: { ...deal, down_payment: price - financed } };
    return yield* moveDeal(agreed, "verify", turn, { financed, reason });
  }),
];
