/** Sending a customer to a gateway, and settling what the gateway reports. */
import { Effect } from "effect";
import {
  concerning,
  Conflict,
  formatMoney,
  Invalid,
  isUuid,
  pageOf,
  type Money,
} from "../../../contracts/kernel/index.ts";
import { PaymentUnapplied, type Unapplied } from "../../../contracts/shop/events.ts";
import type { Order } from "../../../contracts/shop/orders.ts";
import * as payments from "../../../contracts/shop/payments.ts";
import { shopSettings } from "../../../contracts/shop/settings.ts";
import { askFinance } from "../../../contracts/wallet/finance.ts";
import { readSettings } from "../../../storage/runtime/settings.ts";
import { findOrder, orderPaidBy } from "../../../storage/shop/orders.ts";
import { findPayment, insertPayment, paymentsPage } from "../../../storage/shop/payments.ts";
import { findMerchant, noteCheckout } from "../../../storage/shop/providers.ts";
import { holdIsDeleted } from "../../../storage/wallet/holders.ts";
import { creditWallet } from "../../../storage/wallet/ledger.ts";
import { checkoutUrl, fenOf, paidStatus } from "../../integrations/epay/wire.ts";
import { answer, handle, send, type Turn } from "../../runtime/handlers.ts";
import { sendIfOn } from "../../runtime/optional.ts";
import { cannotBe } from "./lifecycle.ts";
import { move, requireOrder } from "./orders.ts";

const whyUnapplied = (order: Order | undefined, paid: Money, tradeNo: string): Unapplied | null => {
  if (order === undefined) return "unknown_order";
  if (order.status === "cancelled") return "order_cancelled";
  const wasForeseen = order.payment_method === "manual" && order.trade_no === tradeNo;
  if (order.status !== "unpaid" && !wasForeseen) return "already_paid";
  return order.amount === paid.amount && order.currency === paid.currency ? null : "wrong_amount";
};

const inWords: Readonly<Record<Unapplied, string>> = {
  order_cancelled: "had been cancelled",
  already_paid: "had already been paid",
  wrong_amount: "is for another amount",
  unknown_order: "does not exist",
};

const whereItIs = Effect.fnUntraced(function* (accountId: string | null) {
  if (accountId === null) return "Nobody was credited.";
  return (yield* holdIsDeleted(accountId))
    ? "It is in the wallet of a deleted account, where nobody can spend it."
    : "It is in the customer's wallet.";
});

/** The order that a callback names, or the customer's other one that staff marked with its number. */
const payableOrder = Effect.fnUntraced(function* (id: string, tradeNo: string, turn: Turn) {
  const order = isUuid(id) ? yield* findOrder(id) : undefined;
  if (order === undefined) return undefined;
  const isDeleted = yield* holdIsDeleted(order.account_id);
  const marked = yield* orderPaidBy(order.account_id, tradeNo);
  if (marked?.payment_method === "manual") return marked;
  // Nothing can be delivered to a deleted account, so its unpaid order ends before money can pay it.
  if (order.status !== "unpaid" || !isDeleted) return order;
  return yield* move(order, { action: "cancel", by: "timeout" }, turn);
});

const keepUnapplied = Effect.fnUntraced(function* (
  payment: payments.Payment,
  why: Unapplied,
  account_id: string | null,
) {
  const { id, trade_no, order_id, out_trade_no, created_at: now } = payment;
  const story = `Payment ${trade_no} of ${formatMoney(payment)} came for order ${order_id ?? out_trade_no}, which ${inWords[why]}.`;
  const summary = `${story} ${yield* whereItIs(account_id)}`;
  if (account_id !== null) {
    const cause = { account_id, reason: story, reference: `payment:${id}`, now };
    yield* creditWallet({
      ...payment,
      ...cause,
      type: "unapplied_payment",
      from: "payment_providers",
    });
  }
  yield* send(PaymentUnapplied.of({ ...payment, payment_id: id, account_id, reason: why }));
  yield* sendIfOn(askFinance("unapplied_payment", id, summary));
});

/** Checkout, callbacks, and the list of payments. */
export const paymentHandlers = [
  handle(payments.CheckOut, function* ({ id, provider_id, channel }, turn) {
    const order = yield* requireOrder(id, turn);
    if (order.status !== "unpaid") return yield* cannotBe("paid", order);
    if (order.currency !== payments.epayCurrency)
      return yield* Conflict(`Providers take only ${payments.epayCurrency}. Pay from your wallet.`);
    const merchant = yield* findMerchant(provider_id);
    if (merchant?.enabled !== true)
      return yield* Invalid("No provider with this id takes payments.", "provider_id");
    if (!merchant.enabled_channels.includes(channel))
      return yield* Invalid(`${merchant.display_name} does not offer ${channel}.`, "channel");

    const { epay_notify_url: notify_url, epay_return_url: return_url } =
      yield* readSettings(shopSettings);
    if (notify_url === null || return_url === null) {
      return yield* payments.PaymentNotConfigured(
        "The shop's settings need epay_notify_url and epay_return_url.",
      );
    }
    yield* noteCheckout(id, provider_id);
    return { url: checkoutUrl(merchant, order, { type: channel, notify_url, return_url }) };
  }),

  handle(payments.SettlePayment, function* (told, turn) {
    const { provider_id, trade_no, out_trade_no } = told;
    if (told.trade_status !== paidStatus)
      return yield* Invalid("This trade_status reports no payment.", "trade_status");
    const earlier = yield* findPayment(told);
    if (earlier !== undefined) return earlier;

    const order = yield* payableOrder(out_trade_no, trade_no, turn);
    const paid = { amount: fenOf(told.money), currency: payments.epayCurrency };
    const payment: payments.Payment = {
      ...paid,
      id: turn.id,
      provider_id,
      trade_no,
      out_trade_no,
      order_id: order?.id ?? null,
      channel: told.type,
      unapplied: whyUnapplied(order, paid, trade_no),
      created_at: turn.now,
    };
    yield* insertPayment(payment, told.pid);
    yield* send(concerning({ payment: payment.id, order: payment.order_id }));
    if (payment.unapplied !== null)
      yield* keepUnapplied(payment, payment.unapplied, order?.account_id ?? null);
    else if (order?.status === "unpaid")
      yield* move(order, { action: "pay", method: "epay", trade_no }, turn);
    return payment;
  }),

  answer(payments.ListPayments, function* (filter) {
    return pageOf(yield* paymentsPage(filter), filter);
  }),
];
