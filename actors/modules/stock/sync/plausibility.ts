/** Whether a feed can be believed. */

/** What reading a feed showed. */
export interface Tally {
  /** Rows without errors. */
  readonly sound: number;
  /** Those, and the rows with errors whose vehicle is known. */
  readonly listed: number;
  /** The source's vehicles that were on sale when the run began. */
  readonly onSale: number;
  /** Those of them that the feed names. */
  readonly stillListed: number;
  /** The first error that may hide a vehicle. */
  readonly blindSpot: string | undefined;
}

/** What a sync expects of its feed. */
export interface Expectation {
  /** How many vehicles its source has listed. */
  readonly before: number;
  readonly maxMissingPercent: number;
  readonly acceptsMissing: boolean;
}

/** What a run may do with its feed, and why not more. */
export interface Verdict {
  readonly may: "nothing" | "write" | "mark_absent";
  readonly message: string | null;
}

const doubted = (fault: string): Verdict => ({
  may: "nothing",
  message: `The feed ${fault}, so nothing was changed. If that is right, sync with accept_missing.`,
});

/** Judges the feed of a sync. */
export const judge = (
  { sound, listed, onSale, stillListed, blindSpot }: Tally,
  { before, maxMissingPercent, acceptsMissing }: Expectation,
): Verdict => {
  if (sound === 0)
    return { may: "nothing", message: "The feed has no usable vehicle, so nothing was changed." };
  if (acceptsMissing) return { may: "mark_absent", message: null };
  // In a very small stock, a single sale is more than the percentage.
  const mayLack = maxMissingPercent === 0 ? 0 : Math.max(1, (before * maxMissingPercent) / 100);
  if (before - listed > mayLack) return doubted(`lists ${listed} vehicles after ${before}`);
  if (onSale - stillListed > mayLack)
    return doubted(`lacks ${onSale - stillListed} of the ${onSale} vehicles on sale`);
  return blindSpot === undefined
    ? { may: "mark_absent", message: null }
    : {
        may: "write",
        message: `No vehicle was marked absent, since one may have been missed. ${blindSpot}`,
      };
};
