/** The parts of Stripe's events that matter here. The door drops the rest. */
import { Schema } from "effect";
import { command, Empty, integer, list, matching, maybe, MinorUnits } from "../kernel/index.ts";
import { actor, booksKey, ExternalId } from "./model.ts";

const { Literals, String: Text, Struct } = Schema;

const UnixTime = integer(0, 253_402_300_799);

const described = {
  id: ExternalId,
  created: UnixTime,
  metadata: maybe(Struct({ callosum_referral: maybe(Text), promotekit_referral: maybe(Text) })),
};
const customer = maybe(ExternalId);
const currency = matching(/^[a-z]{3}$/u, "a currency code such as usd");

const eventOf = <const Types extends ReadonlyArray<string>, Fields extends Schema.Struct.Fields>(
  types: Types,
  fields: Fields,
) =>
  Struct({
    id: ExternalId,
    type: Literals(types),
    created: UnixTime,
    data: Struct({ object: Struct(fields) }),
  });

// Every payment has an intent, also a subscription's and in every version of the API. An invoice
// no longer names its intent, so a refund could not be traced to it.
const heeded = [
  eventOf(["payment_intent.succeeded"], {
    ...described,
    customer,
    currency,
    amount_received: MinorUnits,
    receipt_email: maybe(Text),
  }),
  eventOf(["charge.refunded"], {
    payment_intent: maybe(ExternalId),
    currency,
    amount_refunded: MinorUnits,
  }),
  eventOf(["charge.dispute.closed", "charge.dispute.updated", "charge.dispute.funds_reinstated"], {
    id: ExternalId,
    payment_intent: maybe(ExternalId),
    currency,
    amount: MinorUnits,
    status: Text,
  }),
  eventOf(["checkout.session.completed"], {
    ...described,
    customer,
    payment_intent: maybe(ExternalId),
    client_reference_id: maybe(Text),
    customer_details: maybe(Struct({ email: maybe(Text) })),
    discounts: maybe(list(Struct({ promotion_code: maybe(ExternalId) }), 100)),
  }),
  eventOf(["customer.created", "customer.updated"], { ...described, email: maybe(Text) }),
  eventOf(["customer.subscription.created"], { ...described, customer }),
] as const;

/** An event that says something about a payment or a referral. */
export type StripeEvent = (typeof heeded)[number]["Type"];

const heededTypes: ReadonlyArray<string> = heeded.flatMap(({ fields }) => fields.type.literals);

// Stripe repeats whatever is refused, and in the end turns the endpoint off.
const Unheeded = Struct({
  id: ExternalId,
  type: Text.check(
    Schema.makeFilter((type: string) => !heededTypes.includes(type), {
      expected: "of an event whose data is as Stripe documents it",
    }),
  ),
});

/** Takes an event from Stripe. */
export const TakeStripeEvent = command("affiliate.stripe.take", {
  actor,
  access: "internal",
  summary: "Take an event from Stripe, with its Stripe-Signature.",
  input: Schema.Union([...heeded, Unheeded]),
  output: Empty,
  key: booksKey,
});
