/** The payments that the shop and Stripe have reported, whether or not they earned anything. */
import type { Referral } from "../../contracts/affiliate/model.ts";
import { sql, type Sql } from "../postgres/sql.ts";
import type { Buyer } from "./referrals.ts";

/** What names a payment. */
export interface PaymentId {
  readonly source: "shop" | "stripe";
  readonly external_id: string;
}

/** A payment that is known to have been made. As it is read, `refunded` includes lost disputes. */
export interface Payment extends PaymentId, Buyer {
  readonly revenue: number;
  readonly currency: string;
  readonly paid_at: string;
  readonly refunded: number;
}

/** Some of what there is to know of a payment. */
export type PaymentNews = PaymentId & Partial<Payment> & { readonly referral_id?: string };

/** Adds to what is known of a payment, and gives whose it is. Refunds only grow, so an old one changes nothing. */
export const notePayment = (
  news: PaymentNews,
): Sql<Buyer & { referral_id: string | null; refunded: number }> => sql.one`
  insert into affiliate_payments as known
  select * from jsonb_populate_record(null::affiliate_payments,
    jsonb_build_object('tenant', current_tenant(), 'refunded', 0, 'disputed', 0,
      'disputes', '{}'::jsonb, 'judged', false) || ${news}::jsonb)
  on conflict (external_id, source, tenant) do update set
    account_id = coalesce(known.account_id, excluded.account_id),
    email = coalesce(known.email, excluded.email),
    stripe_customer_id = coalesce(known.stripe_customer_id, excluded.stripe_customer_id),
    referral_id = coalesce(known.referral_id, excluded.referral_id),
    revenue = coalesce(known.revenue, excluded.revenue),
    currency = coalesce(known.currency, excluded.currency),
    paid_at = coalesce(known.paid_at, excluded.paid_at),
    refunded = greatest(known.refunded, excluded.refunded)
  returning account_id, email, stripe_customer_id, referral_id, refunded + disputed as refunded`;

/** Notes what a dispute took of a payment. A win takes 0, and is final, even if the loss is heard of after it. */
export const noteDispute = (
  { source, external_id }: PaymentId,
  disputeId: string,
  taken: number,
): Sql<void> => sql.write`
  insert into affiliate_payments as known (source, external_id, refunded, judged, disputed, disputes)
  values (${source}, ${external_id}, 0, false, ${taken},
    jsonb_build_object(${disputeId}::text, ${taken}::bigint))
  on conflict (external_id, source, tenant) do update set
    disputed = known.disputed + excluded.disputed
      - coalesce((known.disputes ->> ${disputeId}::text)::bigint, 0),
    disputes = known.disputes || excluded.disputes
  where excluded.disputed = 0 or known.disputes -> ${disputeId}::text is null`;

/**
 * Takes a referral's payments that have not been judged, oldest first. Stripe's times are whole
 * seconds, so the sign-up is cut to one too.
 */
export const takePayments = (referral: Referral, limit: number): Sql<Array<Payment>> => sql`
  with taken as (
    update affiliate_payments set judged = true, referral_id = ${referral.id}
    where (external_id, source) in (
      select external_id, source from affiliate_payments
      where not judged and paid_at >= date_trunc('second', ${referral.signup_date}::timestamptz)
        and coalesce(referral_id, ${referral.id}) = ${referral.id}
        and (referral_id = ${referral.id} or account_id = ${referral.account_id} or email = ${referral.email}
          or stripe_customer_id = any (${referral.stripe_customer_id}::text || array(
            select id from affiliate_stripe_customers where email = ${referral.email})))
      order by paid_at, external_id limit ${limit})
    returning *)
  select source, external_id, account_id, email, stripe_customer_id, revenue, currency, paid_at,
    refunded + disputed as refunded
  from taken order by paid_at, external_id`;

/** Whether somebody with this address is known to Stripe, and has paid. */
export const hasPaid = (email: string): Sql<{ paid: boolean }> => sql.one`
  select exists (
    select from affiliate_payments where not judged and (email = ${email} or stripe_customer_id = any (
      array(select id from affiliate_stripe_customers where email = ${email})))) as paid`;

/** Remembers the address of a Stripe customer, unless a later one is known. */
export const noteStripeCustomer = (id: string, email: string, asOf: string): Sql<void> => sql.write`
  insert into affiliate_stripe_customers as known (id, email, as_of) values (${id}, ${email}, ${asOf})
  on conflict (id, tenant) do update set email = excluded.email, as_of = excluded.as_of
  where (excluded.as_of, excluded.email) > (known.as_of, known.email)`;

/** The address of a Stripe customer. */
export const findStripeCustomer = (
  id: string | null,
): Sql<{ email: string } | undefined> => sql.first`
  select email from affiliate_stripe_customers where id = ${id}`;
