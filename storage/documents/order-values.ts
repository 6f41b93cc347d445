/** What a template can say of an order. */
import { Effect, Record } from "effect";
import type { PriceLine, Pricing } from "../../contracts/catalogue/pricing.ts";
import { localeSettings } from "../../contracts/identity/settings.ts";
import { dayAt, formatMoney, inLanguage, type Language } from "../../contracts/kernel/index.ts";
import type { Order, Payment } from "../../contracts/sales/model.ts";
import { findTenant } from "../identity/tenants.ts";
import { allOf, sql, type Sql } from "../postgres/sql.ts";
import { readSettings } from "../runtime/settings.ts";
import { ofOrderIn, type Confined } from "../sales/markets.ts";

/** For whom and when values are written. */
export interface Occasion {
  readonly language: Language;
  readonly company: string;
  /** The date of a moment where the dealership is. */
  readonly dayOf: (instant: string | null) => string | null;
  readonly now: string;
}

/** The occasion of a turn. */
export const occasionOf = Effect.fnUntraced(function* (
  { tenant, now }: { readonly tenant: string; readonly now: string },
  language: Language,
) {
  const { time_zone } = yield* readSettings(localeSettings);
  const occasion: Occasion = {
    language,
    now,
    company: (yield* findTenant([tenant], tenant))?.name ?? tenant,
    dayOf: (instant) => (instant === null ? null : dayAt(instant, time_zone)),
  };
  return occasion;
});

type Reader<Of> = (subject: Of, occasion: Occasion) => unknown;

const money =
  <Of extends { readonly currency: string }>(amountOf: (subject: Of) => number) =>
  (subject: Of): string =>
    formatMoney({ amount: amountOf(subject), currency: subject.currency });

const isCharge = ({ kind }: PriceLine): boolean => kind !== "discount" && kind !== "credit";
const ifAny = (amount: number, { currency }: Pricing): string | null =>
  amount === 0 ? null : formatMoney({ amount, currency });

const ofOccasion: Record<string, Reader<unknown>> = {
  company: (_, { company }) => company,
  today: (_, { dayOf, now }) => dayOf(now),
};

const ofPricing: Record<string, Reader<Pricing>> = {
  lines: ({ lines, currency }, { language }) =>
    lines.filter(isCharge).map(({ kind, name, amount }) => ({
      kind,
      name: inLanguage(name, language),
      amount: formatMoney({ amount, currency }),
    })),
  discount: (pricing) => ifAny(pricing.discount, pricing),
  net: money(({ net }) => net),
  vat_percent: ({ vat_rate }) => `${Number(`${vat_rate}e2`)}%`,
  vat: money(({ vat }) => vat),
  total: money(({ total }) => total),
  credit: (pricing) => ifAny(pricing.credit, pricing),
  due: money(({ due }) => due),
};

const ofPayment: Record<string, Reader<Payment>> = {
  payment_id: ({ id }) => id,
  payment_type: ({ type }) => type,
  payment_status: ({ status }) => status,
  payment_amount: money(({ amount }) => amount),
  payment_date: ({ settled_at, created_at }, { dayOf }) => dayOf(settled_at ?? created_at),
  payment_reference: ({ transaction_id, reference }) => transaction_id ?? reference,
};

const read = <Of>(readers: Record<string, Reader<Of>>, subject: Of, occasion: Occasion) =>
  Record.map(readers, (reader) => reader(subject, occasion));

const ofOrder: Record<string, Reader<Order>> = {
  order_id: ({ id }) => id,
  order_status: ({ status }) => status,
  order_date: ({ created_at }, { dayOf }) => dayOf(created_at),
  customer_name: ({ customer }) => [customer.first_name, customer.last_name].join(" ").trim(),
  customer_email: ({ customer }) => customer.email,
  customer_mobile: ({ customer }) => customer.mobile,
  consultant: ({ assigned_sales }) => assigned_sales?.name ?? null,
  vehicle: ({ title }, { language }) => inLanguage(title, language),
  vin: ({ vehicle }) => vehicle?.vin ?? null,
  chassis: ({ vehicle }) => vehicle?.chassis ?? null,
  model_year: ({ vehicle }) => vehicle?.model_year ?? null,
  address: ({ address }) => address,
  city: ({ city }, { language }) => city && inLanguage(city.name, language),
  deposit: money(({ deposit }) => deposit),
  paid: money(({ paid }) => paid),
  balance: money(({ balance }) => balance),
  refundable: ({ refundable, pricing }) => ifAny(refundable, pricing),
  refunded: ({ refunded, pricing }) => ifAny(refunded, pricing),
  payments: ({ payments }, occasion) =>
    payments
      .filter(({ status }) => status === "succeeded")
      .map((payment) => read(ofPayment, payment, occasion)),
};

type Values = Record<string, unknown>;

/** The values of a price. */
export const pricingValues = (pricing: Pricing, occasion: Occasion): Values => ({
  ...read(ofOccasion, null, occasion),
  ...read(ofPricing, pricing, occasion),
});

/** The values of an order. */
export const orderValues = (order: Order, occasion: Occasion): Values => ({
  ...pricingValues(order.pricing, occasion),
  ...read(ofOrder, order, occasion),
});

/** The values of one payment. */
export const paymentValues = (payment: Payment, occasion: Occasion): Values =>
  read(ofPayment, payment, occasion);

/** The names of an order's values. */
export const orderVariables = Object.keys({ ...ofOccasion, ...ofOrder, ...ofPricing });

/** The names of a payment's values. */
export const paymentVariables = Object.keys(ofPayment);

/** The newest order, on which a template can be tried. */
export const latestOrderId = (caller: Confined): Sql<number | null> =>
  sql.one<{ id: number | null }>`
  select max(id) as id from vehicle_orders where ${allOf([ofOrderIn(caller, "id")])}`.pipe(
    Effect.map(({ id }) => id),
  );

/** The order that a payment is for. */
export const orderIdOfPayment = (id: number): Sql<number | undefined> =>
  sql.first<{ order_id: number }>`select order_id from vehicle_payments where id = ${id}`.pipe(
    Effect.map((row) => row?.order_id),
  );
