/** What staff and their programs do with referrals, commissions and payouts. */
import { Schema } from "effect";
import {
  command,
  Currency,
  Email,
  Empty,
  event,
  maybe,
  MinorUnits,
  Page,
  paging,
  query,
  text,
  Uuid,
  WrittenInstant,
} from "../kernel/index.ts";
import { One } from "../kernel/rows.ts";
import { Amount } from "../wallet/model.ts";
import { InsufficientRewards, NotEligible } from "./errors.ts";
import {
  actor,
  booksKey,
  by,
  Commission,
  ExternalId,
  Payout,
  Referral,
  SelfReferral,
} from "./model.ts";

const { Struct } = Schema;

const ofAffiliate = { affiliate_id: maybe(Uuid), ...paging };

/** Records a referral. */
export const CreateReferral = command("affiliate.referral.create", {
  ...by.manager,
  summary: "Record that an affiliate brought somebody, whose payments earn from signup_date on.",
  input: Struct({
    affiliate_id: Uuid,
    email: Email,
    stripe_customer_id: maybe(ExternalId),
    signup_date: maybe(WrittenInstant),
  }),
  output: Referral,
  errors: [NotEligible],
  key: booksKey,
  refs: ({ affiliate_id }) => ({ affiliate: affiliate_id }),
});

/** Rules on a self-referral. */
export const ReviewReferral = command("affiliate.referral.review", {
  ...by.manager,
  summary:
    "Clear a referral, which frees its commissions, or confirm a self-referral and void them.",
  input: Struct({ ...One.fields, self_referral: Schema.Literals(["cleared", "confirmed"]) }),
  output: Referral,
  key: booksKey,
  refs: ({ id }) => ({ referral: id }),
});

/** Goes on with the payments that came before their referral. */
export const CatchUp = command("affiliate.referral.catch_up", {
  actor,
  access: "internal",
  summary: "Reward more of the payments that were heard of before their referral.",
  input: One,
  output: Empty,
  key: booksKey,
  refs: ({ id }) => ({ referral: id }),
});

/** Reads a referral. */
export const GetReferral = query("affiliate.referral.get", {
  ...by.reader,
  summary: "Read a referral.",
  input: One,
  output: Referral,
});

/** Lists the referrals. */
export const ListReferrals = query("affiliate.referral.list", {
  ...by.reader,
  summary: "List the referrals, newest first.",
  input: Struct({ self_referral: maybe(SelfReferral), ...ofAffiliate }),
  output: Page(Referral),
});

/** Rewards a payment that was made elsewhere. */
export const CreateCommission = command("affiliate.commission.create", {
  ...by.payer,
  summary: "Reward a referral's payment. An amount goes before the affiliate's rate and limit.",
  input: Struct({
    referral_id: Uuid,
    revenue: Amount,
    currency: Currency,
    amount: maybe(Amount),
    external_id: maybe(ExternalId),
  }),
  output: Commission,
  errors: [NotEligible],
  key: booksKey,
  refs: ({ referral_id }) => ({ referral: referral_id }),
});

/** Reports a refund that was made elsewhere. */
export const RefundCommission = command("affiliate.commission.refund", {
  ...by.payer,
  summary:
    "Say how much of a commission's revenue has been refunded in all. Its share is reversed.",
  input: Struct({ ...One.fields, total_refunded: Amount }),
  output: Commission,
  key: booksKey,
  refs: ({ id }) => ({ commission: id }),
});

/** Reads a commission. */
export const GetCommission = query("affiliate.commission.get", {
  ...by.reader,
  summary: "Read a commission.",
  input: One,
  output: Commission,
});

/** Lists the commissions. */
export const ListCommissions = query("affiliate.commission.list", {
  ...by.reader,
  summary: "List the commissions, newest first.",
  input: Struct({ payout_status: maybe(Commission.fields.payout_status), ...ofAffiliate }),
  output: Page(Commission),
});

/** Records a payout. */
export const CreatePayout = command("affiliate.payout.create", {
  ...by.payer,
  summary: "Record that an affiliate was paid outside: an amount, or all that is available.",
  input: Struct({
    affiliate_id: Uuid,
    currency: Currency,
    amount: maybe(Amount),
    reference: maybe(text(200)),
  }),
  output: Payout,
  errors: [InsufficientRewards],
  key: ({ affiliate_id }) => affiliate_id,
  refs: ({ affiliate_id }, messageId) => ({ affiliate: affiliate_id, payout: messageId }),
});

/** Lists the payouts. */
export const ListPayouts = query("affiliate.payout.list", {
  ...by.reader,
  summary: "List the payouts and withdrawals, newest first.",
  input: Struct(ofAffiliate),
  output: Page(Payout),
});

const aboutReversal = {
  public: by.reader.access,
  body: Struct({
    commission_id: Uuid,
    affiliate_id: Uuid,
    currency: Currency,
    amount: MinorUnits,
    total_reversed: MinorUnits,
  }),
  refs: ({ commission_id }: { readonly commission_id: string }) => ({ commission: commission_id }),
};

/** Some of a commission has been taken back. */
export const CommissionReversed = event("affiliate.commission.reversed", {
  ...aboutReversal,
  summary: "A commission was reversed, in part or in whole.",
});

/** What was taken back of a commission has been given again. */
export const CommissionRestored = event("affiliate.commission.restored", {
  ...aboutReversal,
  summary: "A reversal was undone, because a lost dispute was won after all.",
});

/** An affiliate has been paid. */
export const PayoutCreated = event("affiliate.payout.created", {
  summary: "An affiliate withdrew to their wallet, or was paid outside.",
  public: by.reader.access,
  body: Payout,
  refs: ({ id, affiliate_id }) => ({ payout: id, affiliate: affiliate_id }),
});
