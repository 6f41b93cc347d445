/** Orders and payments in AutoConnect's fields. Its amounts are JSON numbers in major units. */
import { Schema, Struct } from "effect";
import { Named } from "../../../contracts/catalogue/fields.ts";
import { sumOf, type PriceLine, type Pricing } from "../../../contracts/catalogue/pricing.ts";
import { inMajorUnits, Instant, Localised, timesRounded } from "../../../contracts/kernel/index.ts";
import { Order, Payment, type OrderStatus } from "../../../contracts/sales/model.ts";
import { wording } from "../../route.ts";

const { NullOr } = Schema;
const [Amount, Words] = [Schema.Finite, NullOr(Schema.String)];
const Item = Schema.Struct({ id: NullOr(Schema.Int), name: Localised, price: Amount });

const itemsOf = ({ lines, currency }: Pricing, kind: PriceLine["kind"]): Array<typeof Item.Type> =>
  lines
    .filter((line) => line.kind === kind)
    .map(({ id, name, amount }) => ({ id, name, price: inMajorUnits(amount, currency) }));

const Breakdown = Schema.Struct({
  vehicle_price: Amount,
  addons: Amount,
  accessories: Amount,
  warranty: Amount,
  delivery: Amount,
  additional_fees: Amount,
  discount: Amount,
  vat: Amount,
  trade_in_credit: Amount,
});

const breakdownOf = (pricing: Pricing): typeof Breakdown.Type => {
  const major = (amount: number): number => inMajorUnits(amount, pricing.currency);
  const of = (kind: PriceLine["kind"]): number => major(sumOf(pricing.lines, kind));
  return {
    vehicle_price: of("base"),
    addons: of("option"),
    accessories: of("accessory"),
    warranty: of("warranty"),
    delivery: of("delivery"),
    additional_fees: of("fee"),
    discount: major(pricing.discount),
    vat: major(pricing.vat),
    trade_in_credit: major(pricing.credit),
  };
};

/** What an order would cost. */
export const fees = wording(
  Schema.Struct({
    vehicle_price: Amount,
    vat_rate: Amount,
    vat_amount: Amount,
    total: Amount,
    currency: Schema.String,
    addon_prices: Schema.Array(Item),
    additional_fees: Schema.Array(Item),
    delivery_fees: Amount,
    fees_breakdown: Breakdown,
  }),
  (pricing: Pricing) => {
    const fees_breakdown = breakdownOf(pricing);
    return {
      vehicle_price: fees_breakdown.vehicle_price,
      vat_rate: timesRounded(1_000_000, pricing.vat_rate) / 10_000,
      vat_amount: fees_breakdown.vat,
      total: inMajorUnits(pricing.total, pricing.currency),
      currency: pricing.currency,
      addon_prices: itemsOf(pricing, "option"),
      additional_fees: itemsOf(pricing, "fee"),
      delivery_fees: fees_breakdown.delivery,
      fees_breakdown,
    };
  },
);

const kept = [
  "id",
  "order_id",
  "transaction_id",
  "comment",
  "proof_file_id",
  "created_at",
] as const;

/** A payment as AutoConnect shows it. */
export const ShownPayment = Schema.Struct({
  ...Struct.pick(Payment.fields, kept),
  amount: Amount,
  type: Schema.String,
  status: Schema.String,
}).annotate({ identifier: "AutoConnectPayment" });

/** Words a payment. */
export const paymentOf = (payment: Payment): typeof ShownPayment.Type => ({
  ...Struct.pick(payment, kept),
  amount: inMajorUnits(payment.amount, payment.currency),
  type: payment.type === "apple_pay" ? "online" : payment.type,
  status: payment.status === "succeeded" ? "success" : payment.status,
});

const statuses: Readonly<Record<OrderStatus, readonly [name: string, message: Localised]>> = {
  proposed: ["Awaiting Review", { en: "Awaiting your review", ar: "بانتظار مراجعتك" }],
  pending_payment: ["Pending Payment", { en: "Awaiting payment", ar: "بانتظار الدفع" }],
  confirmed: ["Confirmed", { en: "Order confirmed", ar: "تم تأكيد الطلب" }],
  paid: [
    "Confirmed",
    { en: "Order confirmed and paid in full", ar: "تم تأكيد الطلب وسداده بالكامل" },
  ],
  cancelled: ["Cancelled", { en: "Order cancelled", ar: "تم إلغاء الطلب" }],
  expired: ["Expired", { en: "Order expired", ar: "انتهت صلاحية الطلب" }],
};
const awaitingTransfer = {
  en: "Awaiting bank transfer confirmation",
  ar: "بانتظار تأكيد التحويل البنكي",
};
const longDate = new Intl.DateTimeFormat("en-US", { dateStyle: "full", timeZone: "UTC" });

/** An order as AutoConnect shows it. */
export const ShownOrder = Schema.Struct({
  id: Schema.Int,
  title: Localised,
  status: Schema.String,
  status_message: Localised,
  date: Schema.String,
  created_at: Instant,
  currency: Schema.String,
  order_value: Amount,
  /** What the customer chose to pay first. */
  amount: Amount,
  paid_amount: Amount,
  remaining_balance: Amount,
  is_payable: Schema.Boolean,
  full_or_partial: Order.fields.plan,
  trans_id: Words,
  vehicle_price: Amount,
  delivery_fees: Amount,
  vat: Amount,
  warranty: NullOr(Item),
  warranty_price: Amount,
  accessories: Schema.Array(Item),
  addon_prices_breakdown: Schema.Array(Item),
  fees_breakdown: Breakdown,
  city: NullOr(Named),
  address: Words,
  notes: Words,
  user: Schema.Struct({
    id: NullOr(Schema.Int),
    ...Struct.omit(Order.fields.customer.fields, ["account_id", "number"]),
  }),
  vehicle: NullOr(
    Schema.Struct({
      id: Schema.Int,
      chassis: Words,
      model_year: NullOr(Schema.Int),
      price: Amount,
    }),
  ),
  assigned_sales: NullOr(Schema.Struct({ id: Schema.Int, name: Schema.String })),
  payments: Schema.Array(ShownPayment),
}).annotate({ identifier: "AutoConnectOrder" });

/** Words an order. */
export const orderOf = (order: Order): typeof ShownOrder.Type => {
  const { pricing, payments, vehicle, assigned_sales: consultant, plan } = order;
  const { account_id: _, number, ...person } = order.customer;
  const major = (amount: number): number => inMajorUnits(amount, order.currency);
  const fees_breakdown = breakdownOf(pricing);
  const { vehicle_price } = fees_breakdown;
  const [status, usualMessage] = statuses[order.status];
  const isInReview = payments.some(
    (one) => one.type === "bank_transfer" && one.status === "pending",
  );
  return {
    ...Struct.pick(order, ["id", "title", "created_at", "currency", "city", "address", "notes"]),
    status,
    status_message:
      order.status === "pending_payment" && isInReview ? awaitingTransfer : usualMessage,
    date: longDate.format(new Date(`${order.created_local_time}Z`)),
    order_value: major(pricing.due),
    amount: major(plan === "partial" ? order.deposit : pricing.due),
    paid_amount: major(order.paid),
    remaining_balance: major(order.balance),
    is_payable: order.balance > 0 && order.status !== "proposed",
    full_or_partial: plan,
    trans_id: payments.findLast((one) => one.applied > 0)?.transaction_id ?? null,
    vehicle_price,
    delivery_fees: fees_breakdown.delivery,
    vat: fees_breakdown.vat,
    warranty: itemsOf(pricing, "warranty")[0] ?? null,
    warranty_price: fees_breakdown.warranty,
    accessories: itemsOf(pricing, "accessory"),
    addon_prices_breakdown: itemsOf(pricing, "option"),
    fees_breakdown,
    user: { id: number, ...person },
    vehicle: vehicle && {
      ...Struct.pick(vehicle, ["id", "model_year"]),
      chassis: vehicle.chassis ?? vehicle.vin,
      price: vehicle_price,
    },
    assigned_sales: consultant && { id: consultant.number, name: consultant.name },
    payments: payments.map(paymentOf),
  };
};
