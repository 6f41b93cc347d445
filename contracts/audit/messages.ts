import { Schema } from "effect";
import {
  command,
  Empty,
  Instant,
  maybe,
  Page,
  paging,
  query,
  text,
  WrittenInstant,
} from "../kernel/index.ts";
import { One } from "../kernel/rows.ts";
import { Bundle, Entry, EntryHeader, Lineage, Verdict } from "./entry.ts";

const auditing = { actor: "audit", access: "audit.read" } as const;

/** A message id, or the id of an entity such as a request. */
const Subject = Schema.Struct({ id: text(200) });

/** Reads one journal entry. */
export const GetEntry = query("audit.entry.get", {
  ...auditing,
  summary: "Read the journal entry of one message.",
  input: One,
  output: Entry,
});

/** Reads the chain of causes and effects around a message or an entity. */
export const GetLineage = query("audit.lineage.get", {
  ...auditing,
  summary: "Read the chain of messages around a message or an entity.",
  input: Subject,
  output: Lineage,
});

/** Checks a lineage against the seals. */
export const VerifyLineage = query("audit.lineage.verify", {
  ...auditing,
  summary: "Check that each entry of a lineage is as it was sealed. It cannot see a removed one.",
  input: Subject,
  output: Verdict,
});

const searching = {
  entity: maybe(text(200)).annotate({ description: "The id of what was acted on." }),
  name: maybe(text(200)).annotate({ description: "The start of the message's name." }),
  from: maybe(WrittenInstant),
  to: maybe(WrittenInstant),
  ...paging,
};

/** Searches the journal. */
export const ListEntries = query("audit.entry.list", {
  ...auditing,
  summary: "Search the journal, newest first. A short page may have a next one.",
  input: Schema.Struct({
    actor: maybe(text(200)),
    principal: maybe(text(200)).annotate({ description: "The sender's id, kind or Brain." }),
    kind: maybe(EntryHeader.fields.kind),
    outcome: maybe(EntryHeader.fields.outcome),
    ...searching,
  }),
  output: Page(Entry),
});

/** The commands of the recent past, in sixty equal steps. */
export const Activity = Schema.Struct({
  from: Instant,
  to: Instant,
  steps: Schema.Array(Schema.Struct({ commands: Schema.Int, refused: Schema.Int })),
});
export type Activity = typeof Activity.Type;

/** Reads throughput and refusals. */
export const GetActivity = query("audit.activity.get", {
  ...auditing,
  summary: "Count the commands of the last hour, or of the last 20,000 entries if those are fewer.",
  input: Empty,
  output: Activity,
});

/** Reads the audit trail. */
export const ListTrail = query("audit.trail.list", {
  ...auditing,
  summary: "List the commands of staff and keys, newest first. A short page may have a next one.",
  input: Schema.Struct({
    sender: maybe(text(200)).annotate({ description: "The id of a member of staff or a key." }),
    ...searching,
  }),
  output: Page(Entry),
});

/** Seals what is pending, then checks the whole journal. */
export const VerifyJournal = command("audit.journal.verify", {
  ...auditing,
  summary: "Seal what is pending, then check every seal and every entry.",
  job: true,
  input: Schema.Struct({
    anchor: maybe(text(64)).annotate({ description: "The head of an earlier check." }),
  }),
  output: Verdict,
  key: (_, messageId) => messageId,
});

/** Exports a lineage for verification elsewhere. */
export const ExportBundle = query("audit.bundle.export", {
  ...auditing,
  summary: "Export a lineage as a bundle that verifies offline with the public key.",
  input: Subject,
  output: Bundle,
});

/** Reads the key that verifies seals. */
export const GetPublicKey = query("audit.public_key.get", {
  ...auditing,
  summary: "Read the Ed25519 public key that verifies the journal's seals.",
  input: Empty,
  output: Schema.Struct({ public_key: Schema.String }),
});

/** Erases payloads that are older than the retention period, a page at a time. */
export const EraseExpired = command("audit.journal.erase_expired", {
  actor: "audit",
  access: "audit.configure",
  summary:
    "Erase a page of the payloads that are past their retention, and go on until none is left.",
  input: Empty,
  output: Schema.Struct({ erased: Schema.Int }),
  key: () => "retention",
});

/** Erases what the journal holds of a person. */
export const EraseEntity = command("audit.entity.erase", {
  actor: "audit",
  access: "internal",
  summary: "Erase the payloads of the commands about an entity, whoever sent them.",
  /** A number is the id of many kinds of entity, so it needs its `type`. */
  input: Schema.Struct({ id: text(200), type: Schema.optionalKey(text(64)) }),
  output: Schema.Struct({ erased: Schema.Int }),
  key: ({ id }) => id,
});
