/** Syncs and imports of vehicles, and the history of their runs. */
import { Schema } from "effect";
import { fileRef } from "../files/fields.ts";
import {
  command,
  Empty,
  event,
  Instant,
  maybe,
  Page,
  paging,
  query,
  refusal,
  Uuid,
  withDefault,
} from "../kernel/index.ts";
import { creating, One } from "../kernel/rows.ts";
import { FeedError } from "./feed.ts";
import { DmsId } from "./sync-settings.ts";

const syncing = { actor: "vehicle_sync", access: "stock.sync" } as const;

/** The settings name no source, or not the one that was asked for. */
export const NoSource = refusal("not_configured", 409);
/** The feed could not be fetched, or not to its end. */
export const FeedFailed = refusal("feed_failed", 502);
/** The feed is empty, or lacks too much of what the last had. */
export const FeedDoubted = refusal("feed_doubted", 409);

const RunStatus = Schema.Literals(["running", "completed", "doubted", "failed"]);

/** One sync or import. Its id is that of the command which started it. */
export const SyncRun = Schema.Struct({
  id: Uuid,
  /** `import`, `file`, or `dms:` with the enterprise and the store. */
  source: Schema.String,
  status: RunStatus,
  /** Why it failed, was doubted, or marked nothing absent. */
  message: Schema.NullOr(Schema.String),
  /** The vehicles that the feed lists, with or without errors. */
  listed: Schema.Int,
  created: Schema.Int,
  updated: Schema.Int,
  absent: Schema.Int,
  error_count: Schema.Int,
  started_at: Instant,
  finished_at: Schema.NullOr(Instant),
}).annotate({ identifier: "SyncRun" });
export type SyncRun = typeof SyncRun.Type;

/** A run with the first hundred of its errors. */
export const SyncResult = Schema.Struct({
  ...SyncRun.fields,
  errors: Schema.Array(FeedError),
}).annotate({ identifier: "SyncResult" });
export type SyncResult = typeof SyncResult.Type;

const running = { ...syncing, ...creating("sync_run"), job: true, output: SyncResult };

/** Syncs from the source in the settings. */
export const SyncVehicles = command("stock.sync_run.create", {
  ...running,
  summary: "Sync the vehicles from the DMS or the file that the settings name.",
  input: Schema.Struct({
    from: maybe(Schema.Literals(["api", "file"])).annotate({
      description: "Refuses if the settings name the other kind of source.",
    }),
    enterprise_id: maybe(DmsId),
    store_id: maybe(DmsId),
    accept_missing: withDefault(Schema.Boolean, false).annotate({
      description: "Takes the feed as the whole stock, whatever it lacks, unless it is empty.",
    }),
  }),
  errors: [NoSource, FeedFailed, FeedDoubted],
});

/** Imports a file. */
export const ImportVehicleFile = command("stock.sync_run.import", {
  ...running,
  summary: "Add and update the vehicles of a workbook or a CSV file. It marks none absent.",
  input: Schema.Struct({
    file: fileRef({ type: "imports", takesGzip: true }),
    dealer_id: maybe(Uuid),
  }),
});

/** Sent by the schedule. */
export const SyncIfDue = command("stock.sync_run.start_if_due", {
  ...syncing,
  access: "internal",
  summary: "Start a sync if the last one is as old as the settings allow.",
  input: Empty,
  output: Empty,
  key: () => "schedule",
});

/** Lists the runs. */
export const ListSyncRuns = query("stock.sync_run.list", {
  ...syncing,
  summary: "List syncs and imports, newest first.",
  input: Schema.Struct({ status: maybe(RunStatus), ...paging }),
  output: Page(SyncRun),
});

/** Reads a run. */
export const GetSyncRun = query("stock.sync_run.get", {
  ...syncing,
  summary: "Read a sync or an import.",
  input: One,
  output: SyncResult,
});

/** Lists a run's errors. */
export const ListSyncErrors = query("stock.sync_run.list_errors", {
  ...syncing,
  summary: "List the errors of a sync or an import, in the order in which they were found.",
  input: Schema.Struct({ ...One.fields, ...paging }),
  output: Page(FeedError),
});

/** A run ended. It stands for all of its vehicles, which have no events of their own. */
export const SyncFinished = event("stock.sync_run.finished", {
  summary: "A sync or an import of vehicles ended.",
  public: "stock.sync",
  body: SyncRun,
  refs: ({ id }) => ({ sync_run: id }),
});
