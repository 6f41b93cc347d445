/** An order for a vehicle, and its payments. Amounts are in minor units of the order's currency. */
import { Schema } from "effect";
import { Named } from "../catalogue/fields.ts";
import { Pricing } from "../catalogue/pricing.ts";
import { Currency, Instant, Localised, MinorUnits, RowId, Uuid } from "../kernel/index.ts";

const { NullOr } = Schema;
const [Words, Moment] = [NullOr(Schema.String), NullOr(Instant)];

/** The providers that take cards. */
export const Gateway = Schema.Literals(["paymob", "fawry", "moyasar", "hyperpay", "paytabs"]);
export type Gateway = typeof Gateway.Type;

/** How money is sent. `online` is the gateway's page with all that it offers. */
export const PaymentType = Schema.Literals(["online", "apple_pay", "bank_transfer"]);
export type PaymentType = typeof PaymentType.Type;

/** While a payment is `pending`, its link is open or its proof waits for review. */
export const PaymentStatus = Schema.Literals([
  "pending",
  "succeeded",
  "failed",
  "expired",
  "cancelled",
  "rejected",
  "reversed",
]);
export type PaymentStatus = typeof PaymentStatus.Type;

/** Why money that came did not all go to its order. */
export const Unapplied = Schema.Literals(["order_ended", "overpayment", "wrong_amount"]);
export type Unapplied = typeof Unapplied.Type;

/** One attempt to pay. */
export const Payment = Schema.Struct({
  id: RowId,
  /** What the gateway knows it by. */
  reference: Uuid,
  order_id: RowId,
  type: PaymentType,
  gateway: NullOr(Gateway),
  status: PaymentStatus,
  /** What was asked for, or once it has succeeded, what came. */
  amount: MinorUnits,
  currency: Currency,
  /** The part of it that went to the order. */
  applied: MinorUnits,
  unapplied: NullOr(Unapplied),
  payment_url: Words,
  transaction_id: Words,
  proof_file_id: NullOr(Uuid),
  comment: Words,
  created_at: Instant,
  expires_at: Moment,
  settled_at: Moment,
}).annotate({ identifier: "VehiclePayment" });
export type Payment = typeof Payment.Type;

/** Where an order stands. `cancelled` and `expired` are its ends. */
export const OrderStatus = Schema.Literals([
  "proposed",
  "pending_payment",
  "confirmed",
  "paid",
  "cancelled",
  "expired",
]);
export type OrderStatus = typeof OrderStatus.Type;

/** Who an order is for. Without an account, it is the person of its lead. */
export const Buyer = Schema.Struct({
  account_id: NullOr(Uuid),
  number: NullOr(Schema.Int),
  first_name: Words,
  last_name: Words,
  email: Words,
  mobile: Words,
});
export type Buyer = typeof Buyer.Type;

/** An order. Its `pricing` is fixed when it is made. */
export const Order = Schema.Struct({
  id: RowId,
  status: OrderStatus,
  channel: Schema.Literals(["self_serve", "staff", "assisted"]),
  title: Localised,
  customer: Buyer,
  lead_id: NullOr(RowId),
  assigned_sales: NullOr(Schema.Struct({ id: Uuid, number: Schema.Int, name: Schema.String })),
  variant_id: NullOr(RowId),
  exterior_color_id: NullOr(RowId),
  interior_color_id: NullOr(RowId),
  /** `null` until one is held for it. */
  vehicle: NullOr(
    Schema.Struct({ id: RowId, vin: Words, chassis: Words, model_year: NullOr(Schema.Int) }),
  ),
  currency: Currency,
  pricing: Pricing,
  /** The lender's offer that its consultant put forward. It binds neither side. */
  finance_offer: NullOr(Schema.Struct({ ...Named.fields, product_id: RowId, lender: Named })),
  /** What must be paid to confirm it. */
  deposit: MinorUnits,
  plan: Schema.Literals(["full", "partial"]),
  paid: MinorUnits,
  /** What is still owed. */
  balance: MinorUnits,
  /** The balance less the payments that are pending. */
  payable: MinorUnits,
  /** What has come and is not the dealership's to keep. */
  refundable: MinorUnits,
  refunded: MinorUnits,
  payments: Schema.Array(Payment),
  address: Words,
  city: NullOr(Named),
  notes: Words,
  /** When it expires, unless it is accepted or confirmed before. */
  hold_until: Moment,
  end_reason: Words,
  created_at: Instant,
  /** The same on the tenant's clocks, such as `2030-03-01T10:30:00`. */
  created_local_time: Schema.String,
  confirmed_at: Moment,
  paid_at: Moment,
  ended_at: Moment,
}).annotate({ identifier: "VehicleOrder" });
export type Order = typeof Order.Type;

/** An order, with the payment that a call has begun. */
export const Checkout = Schema.Struct({ order: Order, payment: NullOr(Payment) });
export type Checkout = typeof Checkout.Type;
