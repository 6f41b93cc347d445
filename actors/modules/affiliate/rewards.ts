/** The arithmetic of commissions. It is pure, and all in whole numbers. */
import type { Affiliate, Campaign, Commission } from "../../../contracts/affiliate/model.ts";
import { times, type Money } from "../../../contracts/kernel/index.ts";

/** What an affiliate earns by: a rate, or else a fixed reward, so many times for each referral. */
export interface Terms {
  readonly reward_rate: string | null;
  readonly fixed_reward: Money | null;
  readonly trigger_time_per_user: number | null;
}

/** An affiliate's own terms, and for what they leave open those of the campaign. */
export const termsOf = (affiliate: Affiliate, campaign: Campaign | undefined): Terms => {
  const reward_rate = affiliate.reward_rate ?? campaign?.reward_rate ?? null;
  const [amount, currency] = [campaign?.fixed_amount ?? null, campaign?.currency ?? null];
  return {
    reward_rate,
    fixed_reward:
      reward_rate !== null || amount === null || currency === null ? null : { amount, currency },
    trigger_time_per_user:
      affiliate.trigger_time_per_user ?? campaign?.trigger_time_per_user ?? null,
  };
};

/** What a payment earns. A fixed reward is only for its own currency, and never more than was paid. */
export const rewardFor = ({ reward_rate, fixed_reward }: Terms, paid: Money): number => {
  if (reward_rate !== null) return times(paid.amount, reward_rate);
  return fixed_reward?.currency === paid.currency ? Math.min(fixed_reward.amount, paid.amount) : 0;
};

type Reversible = Pick<Commission, "revenue" | "refunded" | "amount" | "reversed" | "voided">;

// The share is taken of the total, so the roundings of several refunds do not add up.
const withRefunded = <C extends Reversible>(commission: C, refunded: number): C => {
  if (refunded === commission.refunded) return commission;
  const { revenue, amount, voided } = commission;
  const share = Number((BigInt(amount) * BigInt(refunded)) / BigInt(revenue));
  return { ...commission, refunded, reversed: voided ? amount : share };
};

/** A commission once so much of its revenue has been refunded in all. An old or repeated total changes nothing. */
export const afterRefund = <C extends Reversible>(commission: C, totalRefunded: number): C =>
  withRefunded(
    commission,
    Math.max(commission.refunded, Math.min(totalRefunded, commission.revenue)),
  );

/** A commission once the total taken of its payment has fallen. What staff reported beyond that total stays. */
export const afterRecovery = (commission: Commission, before: number, after: number): Commission =>
  withRefunded(
    commission,
    Math.min(commission.revenue, after + Math.max(0, commission.refunded - before)),
  );

/** A commission that should not have been given. */
export const voided = (commission: Commission): Commission => ({
  ...commission,
  voided: true,
  reversed: commission.amount,
});
