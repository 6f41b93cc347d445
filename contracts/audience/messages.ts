import { Schema } from "effect";
import {
  command,
  Empty,
  event,
  Instant,
  integer,
  list,
  maybe,
  Page,
  paging,
  query,
  refusal,
  text,
  Uuid,
  withDefault,
  WrittenInstant,
} from "../kernel/index.ts";
import {
  AudienceCategory,
  AudienceEvent,
  AudienceMember,
  AudienceState,
  AudienceVerdict,
} from "./model.ts";
import { scrubBatch, scrubEvent } from "./scrubbing.ts";

const { Int, NullOr, String: Text } = Schema;

/** The event broke a rule. The problem document has `validation_rule_id` and `rejection_reason`. */
export const AudienceEventRejected = refusal("event_rejected", 422);

// One key for a tenant, because a batch spans sessions and must not pass a single event of any of them.
const ingesting = { actor: "audience", access: "audience.ingest", key: () => "events" } as const;
const reading = { actor: "audience", access: "audience.read" } as const;

const description =
  "Its fields are session_id, event_type, event_category and event_source, and optionally user_id, " +
  "utm_source, utm_medium, utm_campaign, utm_term, utm_content, created_at and metadata.";

/** Takes in one event. The door passes any object, so that the actor can record its rejection. */
export const RecordAudienceEvent = command("audience.event.record", {
  ...ingesting,
  summary: "Send an audience event. One that breaks a rule gets 422, and its rejection is stored.",
  input: Schema.Record(Text, Schema.Unknown).annotate({ description }),
  output: AudienceVerdict,
  errors: [AudienceEventRejected],
  scrub: scrubEvent,
});

/** Takes in many events. */
export const RecordAudienceBatch = command("audience.event.record_batch", {
  ...ingesting,
  summary: "Send up to 500 audience events. Each gets a verdict, in the same order.",
  input: Schema.Struct({ events: list(Schema.Unknown.annotate({ description }), 500) }),
  output: Schema.Struct({ accepted: Int, rejected: Int, verdicts: Schema.Array(AudienceVerdict) }),
  scrub: scrubBatch,
});

/** Removes a deleted account from the audience, so many events at a time. */
export const ForgetAudienceUser = command("audience.member.forget", {
  ...ingesting,
  access: "internal",
  summary: "Remove a user's events, state and score.",
  input: Schema.Struct({ id: Uuid }),
  output: Empty,
  refs: ({ id }) => ({ account: id }),
});

/** Removes old events, so many at a time. It has a key of its own, so that no new event waits for it. */
export const TrimAudienceEvents = command("audience.event.trim", {
  actor: "audience",
  access: "internal",
  summary: "Remove the events that are past their retention, from after an ordinal on.",
  input: Schema.Struct({ after: Int }),
  output: Empty,
  key: () => "retention",
});

/** Lists the events. */
export const ListAudienceEvents = query("audience.event.list", {
  ...reading,
  summary: "List the audience events and the records of rejections, last received first.",
  input: Schema.Struct({
    user_id: maybe(Uuid),
    session_id: maybe(text(200)),
    event_type: maybe(text(100)),
    event_category: maybe(AudienceCategory),
    validation_rule_id: maybe(text(100)),
    ...paging,
  }),
  output: Page(AudienceEvent),
});

/** Reads an event. */
export const GetAudienceEvent = query("audience.event.get", {
  ...reading,
  summary: "Read an audience event, or the record of a rejection.",
  input: Schema.Struct({ id: Uuid }),
  output: AudienceEvent,
});

/** Lists the members. */
export const ListAudienceMembers = query("audience.member.list", {
  ...reading,
  summary: "List the members of the audience, newest first.",
  input: Schema.Struct({ state: maybe(AudienceState), ...paging }),
  output: Page(AudienceMember),
});

/** Reads a member. */
export const GetAudienceMember = query("audience.member.get", {
  ...reading,
  summary: "Read the state and score of a member of the audience.",
  input: Schema.Struct({ id: text(210) }),
  output: AudienceMember,
});

const report = <Fields extends Schema.Struct.Fields>(row: Fields) =>
  Schema.Struct({ data: Schema.Array(Schema.Struct(row)) });

const Period = Schema.Struct({
  from: maybe(WrittenInstant),
  until: maybe(WrittenInstant),
  limit: withDefault(integer(1, 100), 100),
});

/** Counts members by state. */
export const ReportAudienceStates = query("audience.report.states", {
  ...reading,
  summary: "Count the members in each state.",
  input: Empty,
  output: report({ state: AudienceState, name: Text, members: Int }),
});

/** Counts events by source. */
export const ReportAudienceSources = query("audience.report.sources", {
  ...reading,
  summary: "Count the events, members and points of the busiest sources, without system events.",
  input: Period,
  output: report({
    event_source: Text,
    utm_source: NullOr(Text),
    events: Int,
    members: Int,
    points: Int,
  }),
});

/** Counts rejections by rule. */
export const ReportAudienceRejections = query("audience.report.rejections", {
  ...reading,
  summary: "Count the rejections under each rule, most first.",
  input: Period,
  output: report({ validation_rule_id: Text, rejections: Int, last_at: Instant }),
});

/** Rejections have reached the number in the settings. It comes once a window. */
export const AudienceRejectionsSpiked = event("audience.rejections.spiked", {
  summary: "Many audience events were rejected in a short time.",
  public: reading.access,
  body: Schema.Struct({ rejections: Int, since: Instant }),
});
