/** What happens to an order once it is placed. Its key is its id, so it needs no lock. */
import { Effect } from "effect";
import {
  concerning,
  Conflict,
  NotFound,
  pageOf,
  Refusal,
} from "../../../contracts/kernel/index.ts";
import * as orders from "../../../contracts/shop/orders.ts";
import { lockAccount } from "../../../storage/identity/accounts.ts";
import * as stored from "../../../storage/shop/orders.ts";
import { wasCredited } from "../../../storage/shop/payments.ts";
import { holdActive, holdIsDeleted } from "../../../storage/wallet/holders.ts";
import { creditWallet, debitWallet } from "../../../storage/wallet/ledger.ts";
import { answer, handle, send, type Turn } from "../../runtime/handlers.ts";
import { decide, type Move } from "./lifecycle.ts";

/** The order with this id, unless it is another customer's. */
export const requireOrder = Effect.fnUntraced(function* (id: string, { principal }: Turn) {
  const order = yield* stored.findOrder(id);
  if (order !== undefined && (principal.kind !== "customer" || order.account_id === principal.id))
    return order;
  return yield* NotFound("There is no order with this id.", "id");
});

/** Makes a move on an order, and gives the order after it. */
export const move = Effect.fnUntraced(function* (order: orders.Order, made: Move, { now }: Turn) {
  yield* send(concerning({ account: order.account_id }));
  const moved = decide(order, made, now);
  if (moved instanceof Refusal) return yield* moved;
  yield* stored.saveOrder(moved.order);
  yield* send(...moved.outgoing);
  return moved.order;
});

const moveBy = (made: Move) =>
  function* ({ id }: { readonly id: string }, turn: Turn) {
    return yield* move(yield* requireOrder(id, turn), made, turn);
  };

function* read({ id }: { readonly id: string }, turn: Turn) {
  return yield* requireOrder(id, turn);
}

// A payment may have been made for another order, whose callback waits for the same lock.
const requireUnspent = Effect.fnUntraced(function* ({ account_id }: orders.Order, tradeNo: string) {
  yield* lockAccount(account_id);
  const paid = yield* stored.orderPaidBy(account_id, tradeNo);
  if (paid !== undefined)
    yield* Conflict(`This payment has paid the order ${paid.id}.`, "trade_no");
  if (yield* wasCredited(account_id, tradeNo))
    yield* Conflict(
      "This payment is already in the customer's wallet, from which they can pay.",
      "trade_no",
    );
});

/** Paying, cancelling, delivering and refunding. */
export const orderHandlers = [
  handle(orders.PayFromWallet, function* (input, turn) {
    yield* holdActive(turn.principal.id);
    const order = yield* moveBy({ action: "pay", method: "wallet" })(input, turn);
    const cause = { reason: order.title, reference: `order:${order.id}`, now: turn.now };
    yield* debitWallet({ ...order, ...cause, type: "purchase", to: "sales" });
    return order;
  }),

  handle(orders.MarkOrderPaid, function* ({ id, trade_no }, turn) {
    const order = yield* requireOrder(id, turn);
    if (trade_no !== null && order.status === "unpaid") yield* requireUnspent(order, trade_no);
    return yield* move(order, { action: "pay", method: "manual", trade_no }, turn);
  }),

  handle(orders.CancelMyOrder, moveBy({ action: "cancel", by: "customer" })),
  handle(orders.CancelOrder, moveBy({ action: "cancel", by: "staff" })),
  handle(orders.DeliverOrder, moveBy({ action: "deliver" })),

  handle(orders.ExpireOrder, function* (input, turn) {
    yield* moveBy({ action: "cancel", by: "timeout" })(input, turn);
    return {};
  }),

  handle(
    orders.RefundOrder,
    function* ({ id: order_id, amount: asked, destination, reason }, turn) {
      const { id, now } = turn;
      const before = yield* requireOrder(order_id, turn);
      const order = yield* move(before, { action: "refund", refund_id: id, amount: asked }, turn);
      const amount = order.total_refunded - before.total_refunded;
      yield* stored.insertRefund({ id, order_id, amount, destination, reason, created_at: now });
      if (destination === "outside" || amount === 0) return order;

      if (yield* holdIsDeleted(order.account_id))
        return yield* Conflict('The account is deleted. Refund with the destination "outside".');
      const cause = { reason, reference: `refund:${id}`, now };
      yield* creditWallet({ ...order, ...cause, amount, type: "refund", from: "sales" });
      return order;
    },
  ),

  answer(orders.GetMyOrder, read),
  answer(orders.GetOrder, read),

  answer(orders.ListMyOrders, function* (filter, { principal }) {
    const own = { ...filter, account_id: principal.id, product_id: null };
    return pageOf(yield* stored.ordersPage(own), filter);
  }),

  answer(orders.ListOrders, function* (filter) {
    return pageOf(yield* stored.ordersPage(filter), filter);
  }),

  answer(orders.ListRefunds, function* (page, turn) {
    const { id } = yield* read(page, turn);
    return pageOf(yield* stored.refundsPage(id, page), page);
  }),
];
