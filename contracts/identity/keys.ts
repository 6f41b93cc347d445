import { Schema } from "effect";
import {
  command,
  Instant,
  integer,
  maybe,
  Page,
  paging,
  Principal,
  query,
  Scope,
  secret,
  Slug,
  text,
  Uuid,
} from "../kernel/index.ts";
import { creating, One, onRow } from "../kernel/rows.ts";
import { RoleRef } from "./fields.ts";

const Creator = Schema.Struct({
  kind: Principal.fields.kind,
  id: Schema.String,
  name: Schema.NullOr(Schema.String),
  active: Schema.Boolean.annotate({
    description: "False for a member of staff who is banned or deleted, and for a revoked key.",
  }),
});

/** An API key, without the key itself. It is an operator's unless it has a Brain or a role. */
export const ApiKey = Schema.Struct({
  id: Uuid,
  name: Schema.String,
  brain: Schema.NullOr(Schema.String),
  role: Schema.NullOr(Schema.String),
  scope: Scope,
  /** The first characters of the key, to tell keys apart. */
  prefix: Schema.String,
  calls_per_minute: Schema.NullOr(Schema.Int),
  /** The member of staff or the key that made it, as they are now. A tenant's first key has none. */
  created_by: Schema.NullOr(Creator),
  created_at: Instant,
  revoked_at: Schema.NullOr(Instant),
}).annotate({ identifier: "ApiKey" });
export type ApiKey = typeof ApiKey.Type;

/** A key, at the one time that it is shown. */
export const NewApiKey = Schema.Struct({ ...ApiKey.fields, key: secret(Schema.String) });

const keeping = { actor: "keys", access: "identity.keys" } as const;

/** Makes an API key. */
export const CreateKey = command("identity.key.create", {
  ...keeping,
  sensitive: true,
  summary: "Make an API key: an operator's, a Brain's, or one with a role. It is shown only here.",
  input: Schema.Struct({
    name: text(200),
    brain: maybe(Slug),
    role: maybe(RoleRef),
    scope: maybe(Scope).annotate({ description: "Confines a key that has a role." }),
    calls_per_minute: maybe(integer(1, 100_000_000)),
  }),
  output: NewApiKey,
  ...creating("key"),
});

/** Lists the API keys. */
export const ListKeys = query("identity.key.list", {
  ...keeping,
  summary: "List the API keys, newest first.",
  input: Schema.Struct({
    created_by: maybe(text(64)).annotate({ description: "The id of a member of staff or a key." }),
    ...paging,
  }),
  output: Page(ApiKey),
});

/** Revokes an API key. */
export const RevokeKey = command("identity.key.revoke", {
  ...keeping,
  summary: "Revoke an API key.",
  input: One,
  output: ApiKey,
  ...onRow("key"),
});
