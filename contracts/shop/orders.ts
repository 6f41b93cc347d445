import { Schema } from "effect";
import {
  command,
  Empty,
  Instant,
  maybe,
  MinorUnits,
  Page,
  paging,
  query,
  refusal,
  text,
  Uuid,
  withDefault,
} from "../kernel/index.ts";
import { One, onRow } from "../kernel/rows.ts";
import { InsufficientBalance } from "../wallet/errors.ts";
import { Amount, Reason } from "../wallet/model.ts";
import { Package } from "./catalogue.ts";
import { CouponCode, couponRefusals, Quote } from "./coupons.ts";
import { Canceller, PaymentMethod } from "./events.ts";

const { NullOr } = Schema;

/** `paid` waits for its package. `refunded` means in whole. */
export const OrderStatus = Schema.Literals([
  "unpaid",
  "paid",
  "delivered",
  "cancelled",
  "refunded",
]);
export type OrderStatus = typeof OrderStatus.Type;

/** A purchase. Its title, amount and package are fixed when it is placed. */
export const Order = Schema.Struct({
  id: Uuid,
  account_id: Uuid,
  product_id: Uuid,
  title: Schema.String,
  package: Package,
  ...Quote.fields,
  status: OrderStatus,
  payment_method: NullOr(PaymentMethod),
  /** The payment provider's number for the payment. */
  trade_no: NullOr(Schema.String),
  total_refunded: MinorUnits,
  cancelled_by: NullOr(Canceller),
  created_at: Instant,
  /** When it is cancelled, if it is still unpaid. */
  expires_at: Instant,
  paid_at: NullOr(Instant),
  delivered_at: NullOr(Instant),
  cancelled_at: NullOr(Instant),
}).annotate({ identifier: "ShopOrder" });
export type Order = typeof Order.Type;

const Destination = Schema.Literals(["wallet", "outside"]).annotate({
  description: "outside only records a refund that staff have made by other means.",
});

/** Money that went back for an order. */
export const Refund = Schema.Struct({
  id: Uuid,
  order_id: Uuid,
  amount: MinorUnits,
  destination: Destination,
  reason: Schema.String,
  created_at: Instant,
}).annotate({ identifier: "ShopRefund" });
export type Refund = typeof Refund.Type;

/** The customer has as many unpaid orders as the settings allow. */
export const TooManyUnpaid = refusal("too_many_unpaid_orders", 409);

/** The actor of orders. Whatever changes an order runs under its id. */
export const orderActor = "shop_orders";

const own = { actor: orderActor, access: "customer" } as const;
const reading = { actor: orderActor, access: "shop.read" } as const;
const onOrder = { actor: orderActor, output: Order, ...onRow("order") };
const settling = { ...onOrder, access: "shop.settle", sensitive: true } as const;
const Basket = Schema.Struct({ product_id: Uuid, coupon_code: maybe(CouponCode) });
const filters = { status: maybe(OrderStatus), ...paging };

/** Prices an order without placing it. */
export const PreviewOrder = query("shop.my_order.preview", {
  ...own,
  summary: "See what a product costs with a coupon, or why the coupon does not apply.",
  input: Basket,
  output: Quote,
  errors: Object.values(couponRefusals),
});

/** Places an order. */
export const PlaceOrder = command("shop.my_order.create", {
  ...own,
  summary: "Order a product. If nothing is due, the order is paid at once.",
  input: Basket,
  output: Order,
  errors: [TooManyUnpaid, ...Object.values(couponRefusals)],
  key: (_, messageId) => messageId,
  refs: (_, messageId, sender) => ({ order: messageId, account: sender.id }),
});

/** Pays from the wallet. */
export const PayFromWallet = command("shop.my_order.pay", {
  ...own,
  ...onOrder,
  summary: "Pay an order of yours from your available balance.",
  input: One,
  errors: [InsufficientBalance],
});

/** Cancels a customer's own order. */
export const CancelMyOrder = command("shop.my_order.cancel", {
  ...own,
  ...onOrder,
  summary: "Cancel an order of yours that is unpaid.",
  input: One,
});

/** Reads a customer's own order. */
export const GetMyOrder = query("shop.my_order.get", {
  ...own,
  summary: "Read an order of yours.",
  input: One,
  output: Order,
});

/** Lists a customer's own orders. */
export const ListMyOrders = query("shop.my_order.list", {
  ...own,
  summary: "List your orders, newest first.",
  input: Schema.Struct(filters),
  output: Page(Order),
});

/** Reads an order. */
export const GetOrder = query("shop.order.get", {
  ...reading,
  summary: "Read an order.",
  input: One,
  output: Order,
});

/** Lists the orders. */
export const ListOrders = query("shop.order.list", {
  ...reading,
  summary: "List the orders, newest first.",
  input: Schema.Struct({ account_id: maybe(Uuid), product_id: maybe(Uuid), ...filters }),
  output: Page(Order),
});

/** Lists an order's refunds. */
export const ListRefunds = query("shop.order.list_refunds", {
  ...reading,
  summary: "List the refunds of an order, newest first.",
  input: Schema.Struct({ id: Uuid, ...paging }),
  output: Page(Refund),
});

/** Cancels an order. */
export const CancelOrder = command("shop.order.cancel", {
  ...onOrder,
  access: "shop.work",
  summary: "Cancel an order that is unpaid.",
  input: One,
});

/** Notes that the package has been assigned. Whoever delivers on `OrderPaid` sends it. */
export const DeliverOrder = command("shop.order.deliver", {
  ...onOrder,
  access: "shop.work",
  summary: "Record that a paid order's package has been assigned.",
  input: One,
});

/** Marks an order as paid. */
export const MarkOrderPaid = command("shop.order.mark_paid", {
  ...settling,
  summary: "Mark an unpaid order as paid, for money that came by other means.",
  outlivesErasure: true,
  input: Schema.Struct({
    id: Uuid,
    reason: Reason,
    trade_no: maybe(text(100)).annotate({
      description: "The provider's number, so that a late callback is not taken for more money.",
    }),
  }),
});

/** Refunds an order. */
export const RefundOrder = command("shop.order.refund", {
  ...settling,
  summary: "Refund an amount of a paid order, or without one all that is left.",
  input: Schema.Struct({
    id: Uuid,
    amount: maybe(Amount),
    destination: withDefault(Destination, "wallet"),
    reason: Reason,
  }),
});

/** The timer of an unpaid order. */
export const ExpireOrder = command("shop.order.expire", {
  ...onOrder,
  access: "internal",
  summary: "Cancel an order that was not paid in time.",
  input: One,
  output: Empty,
});
