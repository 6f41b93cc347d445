import { Schema } from "effect";
import { Principal } from "./access.ts";
import type { Refs } from "./contract.ts";
import { Slug } from "./fields.ts";
import type { Problem } from "./refusal.ts";
import { OwnUuid } from "./uuids.ts";

/** Where a waiting door listens, and which of its calls this is. */
const ReplyAddress = Schema.Struct({ subject: Schema.String, call: Schema.Int });
export type ReplyAddress = typeof ReplyAddress.Type;

/** Where a call came from, as far as its door can tell. */
export const Device = Schema.Struct({
  address: Schema.NullOr(Schema.String),
  /** What counts as one caller: an IPv4 address, or an IPv6 /64. */
  network: Schema.NullOr(Schema.String),
  user_agent: Schema.NullOr(Schema.String),
});
export type Device = typeof Device.Type;

/** A message on its way to an actor. */
export const Envelope = Schema.Struct({
  id: OwnUuid,
  kind: Schema.Literals(["command", "query", "event"]),
  name: Schema.String,
  version: Schema.Int,
  tenant: Slug,
  actor: Slug,
  key: Schema.String,
  principal: Principal,
  /** The first message of the chain. */
  correlation_id: OwnUuid,
  /** The message whose turn sent this one. */
  causation_id: Schema.NullOr(OwnUuid),
  sent_at: Schema.String,
  traceparent: Schema.String,
  /** The input, with its secret fields encrypted. */
  body: Schema.Unknown,
  /** A keyed digest of name and input, where the id comes from an idempotency key. */
  fingerprint: Schema.optional(Schema.String),
  reply_to: Schema.optional(ReplyAddress),
  /** Only an exchange has it, since its envelope is stored nowhere. */
  device: Schema.optional(Device),
  /** Failed attempts so far. Only a copy of an outbox row has it, and is void once the row changes. */
  attempt: Schema.optional(Schema.Int),
  /** For an event: the actor and key that emitted it. */
  source: Schema.optional(Schema.String),
  /** Set along a chain that reports a dead letter, so that its own failure reports nothing. */
  quiet: Schema.optional(Schema.Boolean),
});
export type Envelope = typeof Envelope.Type;

/** How a message ended, as far as is known. */
export type Outcome =
  | {
      readonly status: "done";
      readonly reply: unknown;
      /** Its secrets are not encrypted, because it is neither stored nor leaves the process. */
      readonly isClear?: true;
    }
  | { readonly status: "refused" | "parked"; readonly problem: Problem }
  | { readonly status: "pending"; readonly progress?: Progress | null };

/** How far a job has come. */
export const Progress = Schema.Struct({ done: Schema.Int, total: Schema.Int });
export type Progress = typeof Progress.Type;

/** References as the journal keeps them: `type:id`. */
export const flattenRefs = (refs: Refs | undefined): Array<string> =>
  refs === undefined
    ? []
    : Object.entries(refs).flatMap(([type, ids]) =>
        [ids].flat().flatMap((id) => (id === null ? [] : [`${type}:${id}`])),
      );
