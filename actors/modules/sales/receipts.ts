/** Money that comes, and money that goes back. */
import { Effect } from "effect";
import {
  Conflict,
  formatMoney,
  handOver,
  Invalid,
  NotFound,
  toMinorUnits,
  type Money,
} from "../../../contracts/kernel/index.ts";
import { PaymentReceived } from "../../../contracts/sales/events.ts";
import { toCustomer } from "../../../contracts/sales/letters.ts";
import * as payments from "../../../contracts/sales/payments.ts";
import { reachesOrder } from "../../../storage/sales/markets.ts";
import { readOrder, updateOrder, type OrderRecord } from "../../../storage/sales/orders.ts";
import * as stored from "../../../storage/sales/payments.ts";
import { post } from "../../../storage/wallet/ledger.ts";
import { bookPayment, type Purchase } from "../../integrations/card-till.ts";
import { answer, handle, send } from "../../runtime/handlers.ts";
import { move } from "./moves.ts";
import { allocate } from "./settlement.ts";
import { mentionOf } from "./telling.ts";

/** One of an order's payments. */
export const paymentOf = Effect.fnUntraced(function* (order: OrderRecord, id: number) {
  return (
    order.payments.find((one) => one.id === id) ??
    (yield* NotFound(`This order has no payment ${id}.`, "payment_id"))
  );
});

/** An order as Finance and the ledger know it. */
export const purchaseOf = (id: number): Purchase => ({
  noun: "order",
  id,
  prefix: "vehicle_payment",
});

/** Books money that has come for a payment. */
export const receive = Effect.fnUntraced(function* (
  order: OrderRecord,
  { id, type, amount: expected }: stored.PaymentRecord,
  { amount, currency, ...more }: Money & Partial<stored.PaymentRecord>,
  now: string,
) {
  const { applied, unapplied } = allocate(order, { amount, currency }, expected);
  const settled = {
    status: "succeeded",
    amount,
    currency,
    applied,
    unapplied,
    settled_at: now,
  } as const;
  const payment = yield* stored.updatePayment(id, { ...more, ...settled });
  yield* bookPayment(purchaseOf(order.id), payment, "vehicle_sales", now);
  if (applied > 0) yield* updateOrder(order.id, { paid: order.paid + applied });
  const after = yield* readOrder(order.id);
  yield* send(
    PaymentReceived.of({
      ...mentionOf(after),
      payment_id: id,
      type,
      received: amount,
      applied,
      unapplied,
    }),
    toCustomer(after, "vehicle_payment_received", { data: { amount: formatMoney(payment) } }),
  );
  yield* move(after, "review", now);
  return payment;
});

/** Reviews of transfers, refunds, and the list of payments. */
export const receiptHandlers = [
  handle(payments.ReviewTransfer, function* (review, { principal }) {
    const payment = yield* stored.findPayment(review.payment_id);
    if (payment === undefined || !(yield* reachesOrder(principal, payment.order_id)))
      return yield* NotFound(`There is no payment ${review.payment_id}.`, "payment_id");
    return handOver(payments.SettleTransfer.of({ ...review, order_id: payment.order_id }));
  }),

  handle(
    payments.SettleTransfer,
    function* ({ order_id, payment_id, verdict, amount: written, comment }, { now }) {
      const order = yield* readOrder(order_id);
      const payment = yield* paymentOf(order, payment_id);
      if (payment.gateway !== null)
        return yield* Conflict("Only its gateway settles an online payment.");
      if (payment.status !== "pending")
        return yield* Conflict(
          `This transfer was reviewed already. Its status is ${payment.status}.`,
        );
      if (verdict === "reject") {
        const data = { amount: formatMoney(payment), comment };
        yield* send(toCustomer(order, "vehicle_payment_rejected", { data }));
        return yield* stored.updatePayment(payment_id, {
          status: "rejected",
          comment,
          settled_at: now,
        });
      }
      const { currency } = payment;
      const amount = written === null ? payment.amount : toMinorUnits(written, currency);
      if (amount === 0) return yield* Invalid("Reject a transfer of which nothing came.", "amount");
      return yield* receive(order, { ...payment, amount }, { amount, currency, comment }, now);
    },
  ),

  handle(
    payments.RecordRefund,
    function* ({ order_id, amount: written, through, reason }, { id, now }) {
      const { currency, refundable, refunded } = yield* readOrder(order_id);
      const amount = written === null ? refundable : toMinorUnits(written, currency);
      if (amount === 0 || amount > refundable)
        return yield* Conflict(
          `${formatMoney({ amount: refundable, currency })} of this order is refundable.`,
          "amount",
        );
      const to = through === "bank" ? "bank" : "payment_providers";
      const reference = `vehicle_order:${order_id}:refund:${id}`;
      yield* post({
        from: "unapplied_payments",
        to,
        amount,
        currency,
        type: "refund",
        reason,
        reference,
        now,
      });
      yield* updateOrder(order_id, { refunded: refunded + amount });
      return yield* readOrder(order_id);
    },
  ),

  answer(payments.ListPayments, function* (asked, { principal }) {
    return yield* stored.paymentsPage(asked, principal);
  }),
];
