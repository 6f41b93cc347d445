/** Stripe's events. Each adds to what is known of a payment or a person, so their order does not matter. */
import { Effect } from "effect";
import { TakeStripeEvent, type StripeEvent } from "../../../contracts/affiliate/stripe.ts";
import { concerning, instant } from "../../../contracts/kernel/index.ts";
import { findCode, findStripeCode } from "../../../storage/affiliate/codes.ts";
import * as payments from "../../../storage/affiliate/payments.ts";
import { handle, send, type Turn } from "../../runtime/handlers.ts";
import { addressOf } from "./addresses.ts";
import { earnerOf } from "./codes.ts";
import { refund, settleDispute } from "./commissions.ts";
import { attribute, catchUp } from "./referrals.ts";

/** What an event says of a buyer. */
interface Sighting {
  readonly customer: string | null;
  readonly email: string | null;
  readonly payment?: payments.PaymentNews | undefined;
  /** What may be an affiliate's code, the likeliest first. */
  readonly codes: ReadonlyArray<string | null | undefined>;
  readonly promotions?: ReadonlyArray<string> | undefined;
  /** When the buyer gave the code, in Unix seconds. It is before they paid. */
  readonly since: number;
}

/** An event that may take money back, or return it. */
type Reversal = Extract<StripeEvent, { type: `charge.${string}` }>;

const isReversal = (event: StripeEvent): event is Reversal => event.type.startsWith("charge.");

const timeOf = (unixSeconds: number): string => instant(unixSeconds * 1000);
const paymentOf = (external_id: string): payments.PaymentId => ({ source: "stripe", external_id });

/** Stripe counts ISK and UGX in hundredths and MGA in wholes, unlike ISO 4217. */
const inIsoUnits = (amount: number, currency: string): number => {
  if (currency === "isk" || currency === "ugx") return Math.floor(amount / 100);
  return currency === "mga" ? amount * 100 : amount;
};

const sightingIn = (event: Exclude<StripeEvent, Reversal>): Sighting => {
  const { metadata, created: since } = event.data.object;
  const codes = [metadata?.callosum_referral, metadata?.promotekit_referral];
  switch (event.type) {
    case "payment_intent.succeeded": {
      const { id, customer, currency, amount_received, receipt_email } = event.data.object;
      const payment = {
        ...paymentOf(id),
        revenue: inIsoUnits(amount_received, currency),
        currency: currency.toUpperCase(),
        paid_at: timeOf(event.created),
      };
      return { customer, email: addressOf(receipt_email), payment, codes, since };
    }
    case "checkout.session.completed": {
      const session = event.data.object;
      return {
        customer: session.customer,
        email: addressOf(session.customer_details?.email),
        payment: session.payment_intent ? paymentOf(session.payment_intent) : undefined,
        codes: [...codes, session.client_reference_id],
        promotions: session.discounts?.flatMap(({ promotion_code }) => promotion_code ?? []),
        since,
      };
    }
    case "customer.subscription.created":
      return { customer: event.data.object.customer, email: null, codes, since };
    case "customer.created":
    case "customer.updated": {
      const { id, email } = event.data.object;
      const changedAt = event.type === "customer.created" ? since : event.created;
      return { customer: id, email: addressOf(email), codes, since: changedAt };
    }
  }
};

const claimantIn = Effect.fnUntraced(function* ({ codes, promotions = [] }: Sighting) {
  const named = yield* Effect.forEach(codes, (code) =>
    code ? findCode(code, null) : Effect.undefined,
  );
  const promoted = promotions.length > 0 ? yield* findStripeCode(promotions) : undefined;
  const earners = yield* Effect.forEach([...named, promoted], earnerOf);
  // PromoteKit reports the referrals of its own affiliates.
  return earners.find((one) => one !== undefined && one.source !== "promotekit");
});

const follow = Effect.fnUntraced(function* (seen: Sighting, turn: Turn) {
  const { customer, email, payment } = seen;
  if (customer !== null && email !== null)
    yield* payments.noteStripeCustomer(customer, email, timeOf(seen.since));
  const told = { account_id: null, email, stripe_customer_id: customer };
  const known = payment ? yield* payments.notePayment({ ...payment, ...told }) : told;
  const onFile = yield* payments.findStripeCustomer(known.stripe_customer_id);
  const buyer = { ...known, email: onFile?.email ?? known.email };

  const affiliate = yield* claimantIn(seen);
  const signup_date = timeOf(seen.since);
  const referral = yield* attribute(
    buyer,
    affiliate && { affiliate, source: "stripe", signup_date },
    turn,
  );
  if (payment) yield* send(concerning({ payment: payment.external_id }));
  if (referral === undefined) return;
  // A guest's payment may name nobody, and then only this ties it to its referral.
  if (payment) yield* payments.notePayment({ ...payment, referral_id: referral.id });
  yield* catchUp(referral, turn);
});

const takeBack = Effect.fnUntraced(function* (event: Reversal) {
  const { payment_intent, currency } = event.data.object;
  if (payment_intent === null) return;
  const payment = paymentOf(payment_intent);
  yield* send(concerning({ payment: payment_intent }));
  if (event.type === "charge.refunded") {
    yield* refund(payment, inIsoUnits(event.data.object.amount_refunded, currency));
  } else {
    const { id, amount, status } = event.data.object;
    if (status === "lost") yield* settleDispute(payment, id, inIsoUnits(amount, currency));
    if (status === "won") yield* settleDispute(payment, id, 0);
  }
});

/** Takes Stripe's events. */
export const stripeHandler = handle(TakeStripeEvent, function* (event, turn) {
  if (!("data" in event)) return {};
  if (isReversal(event)) yield* takeBack(event);
  else yield* follow(sightingIn(event), turn);
  return {};
});
