/** Giving commissions, and taking them back. Every turn that does so has the key of the books. */
import { Effect } from "effect";
import * as books from "../../../contracts/affiliate/books.ts";
import { NotEligible } from "../../../contracts/affiliate/errors.ts";
import type { Affiliate, Commission } from "../../../contracts/affiliate/model.ts";
import { CommissionCreated, ReferralConverted } from "../../../contracts/affiliate/promotekit.ts";
import { affiliateSettings } from "../../../contracts/affiliate/settings.ts";
import {
  Conflict,
  formatMoney,
  Invalid,
  NotFound,
  pageOf,
  Refusal,
  secondsAfter,
  type Money,
} from "../../../contracts/kernel/index.ts";
import { Notify } from "../../../contracts/notifications/messages.ts";
import { readAffiliate } from "../../../storage/affiliate/affiliates.ts";
import * as stored from "../../../storage/affiliate/commissions.ts";
import { noteDispute, notePayment, type PaymentId } from "../../../storage/affiliate/payments.ts";
import {
  findReferral,
  saveReferral,
  type ReferralRecord,
} from "../../../storage/affiliate/referrals.ts";
import { readSettings } from "../../../storage/runtime/settings.ts";
import { answer, handle, send, type Turn } from "../../runtime/handlers.ts";
import { commissionData } from "./announcements.ts";
import { readTerms } from "./policies.ts";
import { afterRecovery, afterRefund, rewardFor, voided } from "./rewards.ts";

/** A payment that may earn. `amount` is a commission that staff have fixed. */
type Sale = Pick<
  Commission,
  "source" | "external_id" | "revenue" | "currency" | "paid_at" | "refunded"
> & { readonly amount?: number | null };

/** Stores a commission's new standing, and announces what that takes back or restores. */
export const reverse = Effect.fnUntraced(function* (before: Commission, after: Commission) {
  if (after === before) return after;
  yield* stored.saveReversal(after);
  const { id: commission_id, affiliate_id, currency, reversed: total_reversed } = after;
  const amount = total_reversed - before.reversed;
  const change = {
    commission_id,
    affiliate_id,
    currency,
    amount: Math.abs(amount),
    total_reversed,
  };
  if (amount > 0) yield* send(books.CommissionReversed.of(change));
  if (amount < 0) yield* send(books.CommissionRestored.of(change));
  return after;
});

/** Takes note of all that has been refunded of a payment, also before its commission exists. */
export const refund = Effect.fnUntraced(function* (payment: PaymentId, refunded: number) {
  const known = yield* notePayment({ ...payment, refunded });
  for (const commission of yield* stored.commissionsFor(payment.source, payment.external_id))
    yield* reverse(commission, afterRefund(commission, known.refunded));
});

/** Takes note of what a dispute took, which counts as a refund on top of the payment's others. */
export const settleDispute = Effect.fnUntraced(function* (
  payment: PaymentId,
  disputeId: string,
  taken: number,
) {
  const { refunded: before } = yield* notePayment(payment);
  yield* noteDispute(payment, disputeId, taken);
  const { refunded: after } = yield* notePayment(payment);
  for (const one of yield* stored.commissionsFor(payment.source, payment.external_id))
    yield* reverse(
      one,
      after < before ? afterRecovery(one, before, after) : afterRefund(one, after),
    );
});

/** Stripe reports in any order, so a payment takes the place of a later one that was heard of first. */
const makeRoom = Effect.fnUntraced(function* (referralId: string, sale: Sale) {
  const later = sale.source === "stripe" ? yield* stored.lastAfter(referralId, sale) : undefined;
  if (later !== undefined) yield* reverse(later, voided(later));
  return later !== undefined;
});

const conversionNotice = ({ account_id, email }: Affiliate, reward: Money) =>
  Notify.of({
    type: "referral_converted",
    recipients: [{ account_id, email: account_id ? null : email, mobile: null, language: null }],
    channels: account_id ? ["in_app", "email"] : ["email"],
    data: { amount: formatMoney(reward) },
    secrets: {},
    expires_at: null,
  });

const convert = Effect.fnUntraced(function* (
  referral: ReferralRecord,
  affiliate: Affiliate,
  reward: Money,
) {
  if (referral.subscription_status !== "signed_up") return referral;
  const converted = yield* saveReferral({ ...referral, subscription_status: "active" });
  yield* send(ReferralConverted.of({ ...converted, affiliate }));
  // PromoteKit writes to its own affiliates.
  if (affiliate.new_paid_referral_notifications && affiliate.source !== "promotekit")
    yield* send(conversionNotice(affiliate, reward));
  return converted;
});

/** Rewards a referral's payment. Gives the referral as it then is with the commission, or why there is none. */
export const reward = Effect.fnUntraced(function* (
  referral: ReferralRecord,
  sale: Sale,
  { now, newId }: Turn,
) {
  const affiliate = yield* readAffiliate(referral.affiliate_id);
  if (!affiliate.earns) return NotEligible("The affiliate is banned, or not approved.");
  if (referral.self_referral === "confirmed") return NotEligible("This is a self-referral.");
  if (affiliate.source === "promotekit" && sale.source === "stripe")
    return NotEligible("PromoteKit reports what this payment earns.");

  const { terms } = yield* readTerms(affiliate);
  const { revenue, currency, amount: given = null } = sale;
  const amount = given ?? rewardFor(terms, { amount: revenue, currency });
  if (amount === 0) return NotEligible("By the affiliate's terms this payment earns nothing.");
  const limit = given === null ? terms.trigger_time_per_user : null;
  const isFull = limit !== null && (yield* stored.countRewarded(referral.id)).count >= limit;
  if (isFull && !(yield* makeRoom(referral.id, sale)))
    return NotEligible(
      `Only ${limit} payments of a referral earn. Give an amount to go past that.`,
    );

  const { holding_period } = yield* readSettings(affiliateSettings);
  const made = yield* stored.insertCommission({
    ...sale,
    id: newId(),
    affiliate_id: affiliate.id,
    referral_id: referral.id,
    amount,
    reward_rate: given === null ? terms.reward_rate : null,
    payout_id: null,
    // The payer's clock may be ahead.
    available_at: secondsAfter(sale.paid_at < now ? sale.paid_at : now, holding_period),
    created_at: now,
  });
  const converted = yield* convert(referral, affiliate, made);
  yield* send(CommissionCreated.of(commissionData(made, affiliate, converted)));
  return {
    referral: converted,
    commission: yield* reverse(made, afterRefund(made, sale.refunded)),
  };
});

function* read({ id }: { readonly id: string }) {
  const commission = yield* stored.findCommission(id);
  return commission ?? (yield* NotFound("There is no commission with this id.", "id"));
}

/** Commissions, for staff. */
export const commissionHandlers = [
  handle(books.CreateCommission, function* ({ referral_id, ...sale }, turn) {
    const referral = yield* findReferral(referral_id);
    if (referral === undefined)
      return yield* NotFound("There is no referral with this id.", "referral_id");
    const [earlier] = sale.external_id ? yield* stored.commissionsFor("api", sale.external_id) : [];
    if (earlier !== undefined)
      return yield* Conflict(`The commission ${earlier.id} is for this payment.`, "external_id");
    const paid: Sale = { ...sale, source: "api", paid_at: turn.now, refunded: 0 };
    const rewarded = yield* reward(referral, paid, turn);
    return rewarded instanceof Refusal ? yield* rewarded : rewarded.commission;
  }),

  handle(books.RefundCommission, function* ({ id, total_refunded }) {
    const commission = yield* read({ id });
    if (total_refunded > commission.revenue)
      return yield* Invalid(`No more than ${commission.revenue} was paid.`, "total_refunded");
    return yield* reverse(commission, afterRefund(commission, total_refunded));
  }),

  answer(books.GetCommission, read),

  answer(books.ListCommissions, function* (filter) {
    return pageOf(yield* stored.commissionsPage(filter), filter);
  }),
];
