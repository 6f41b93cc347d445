/** The state machine of a member of the audience. */
import {
  AudienceState,
  stateNames,
  type AudienceEvent,
  type AudienceMember,
} from "../../../contracts/audience/model.ts";
import type { AudienceSettings } from "../../../contracts/audience/settings.ts";
import { Breach, isAbsent } from "./breach.ts";
import type { Submission } from "./structure.ts";

const ladder = AudienceState.literals;

/** A longer jump takes the id of the first of these that it spans. */
const forbiddenJumps = [
  { from: "S0", to: "S5" },
  { from: "S0", to: "S3" },
  { from: "S1", to: "S4" },
] as const;

const stateIn = (written: unknown): AudienceState | undefined =>
  typeof written === "string"
    ? ladder.find(
        (state) => state === written.toUpperCase() || stateNames[state] === written.toLowerCase(),
      )
    : undefined;

/**
 * Judges the move that an event declares, from S0 unless it says otherwise. The member's real state
 * is left out of it, or the verdict would tell it to a write-only key.
 */
export const breachOfStates = ({ metadata }: Submission): Breach | undefined => {
  const { prior_state, new_state } = metadata;
  if (isAbsent(new_state)) return undefined;
  const [prior, next] = [isAbsent(prior_state) ? "S0" : stateIn(prior_state), stateIn(new_state)];
  if (prior === undefined || next === undefined)
    return new Breach("state_unknown", "metadata.prior_state and new_state must be S0 to S5.");
  const jump = forbiddenJumps.find(({ from, to }) => prior <= from && next >= to);
  return (
    jump &&
    new Breach(
      `state_jump_${jump.from}_${jump.to}`.toLowerCase(),
      `Nobody goes straight from ${prior} to ${next}. States rise one step at a time.`,
    )
  );
};

/** Whose event it is: its user's, or without one its session's. */
export const memberIdOf = ({ user_id, session_id }: Submission): string =>
  user_id ?? `session:${session_id}`;

/** Makes the function that says what an accepted event adds to its member's score. */
export const scorer = (settings: AudienceSettings): ((event: Submission) => number) => {
  const weights = new Map([
    ...settings.other_weights.map(({ event_type, weight }) => [event_type, weight] as const),
    ...Object.entries(settings.weights),
  ]);
  return ({ event_category: category, event_type }) =>
    category === "engagement" || category === "subscription" || category === "advocacy"
      ? (weights.get(event_type) ?? 0)
      : 0;
};

const newcomer = (event: AudienceEvent): AudienceMember => ({
  id: memberIdOf(event),
  state: "S0",
  engagement_score: 0,
  first_session_id: event.session_id,
  has_returned: false,
  is_subscribed: false,
  has_advocated: false,
  last_active_at: event.created_at,
});

type Thresholds = AudienceSettings["thresholds"];

const stepUp = (member: AudienceMember, thresholds: Thresholds): AudienceState => {
  const next = ladder[ladder.indexOf(member.state) + 1];
  if (next === undefined || next === "S0") return member.state;
  const { has_returned, is_subscribed, has_advocated } = member;
  const shown = { S1: true, S2: has_returned, S3: is_subscribed, S4: has_advocated, S5: true };
  const isEarned = shown[next] && member.engagement_score >= thresholds[stateNames[next]];
  return isEarned ? next : member.state;
};

// The score falls below the threshold of the state that is left, or the next event would undo the step.
const stepDown = (member: AudienceMember, thresholds: Thresholds): AudienceMember => {
  const { state, engagement_score } = member;
  if (state === "S0") return member;
  return {
    ...member,
    state: ladder[ladder.indexOf(state) - 1] ?? state,
    engagement_score: Math.min(engagement_score, thresholds[stateNames[state]] - 1),
  };
};

/** A member after an accepted event: at most one step from where they were. */
export const evolve = (
  known: AudienceMember | undefined,
  event: AudienceEvent,
  thresholds: Thresholds,
): AudienceMember | undefined => {
  const { event_category: category, event_type: type, created_at } = event;
  if (category === "system") return known;
  if (category === "retention") {
    const declared = stateIn(event.metadata["new_state"]);
    return known && declared && declared < known.state ? stepDown(known, thresholds) : known;
  }

  const before = known ?? newcomer(event);
  const isLeaving = category === "subscription" && /unsubscribe/iu.test(type);
  const after = {
    ...before,
    engagement_score: before.engagement_score + event.points,
    has_returned:
      before.has_returned ||
      type === "repeat_session_30d" ||
      event.session_id !== before.first_session_id,
    is_subscribed: category === "subscription" ? !isLeaving : before.is_subscribed,
    has_advocated: before.has_advocated || category === "advocacy",
    last_active_at: created_at > before.last_active_at ? created_at : before.last_active_at,
  };
  if (!isLeaving) return { ...after, state: stepUp(after, thresholds) };
  return after.state === "S3" ? { ...after, state: "S2" } : after;
};
