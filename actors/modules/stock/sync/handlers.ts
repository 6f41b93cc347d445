/** Starts syncs and imports, closes them, and shows their history. */
import { Effect } from "effect";
import {
  clipped,
  Invalid,
  NotFound,
  pageOf,
  secondsAfter,
  type InputOf,
} from "../../../../contracts/kernel/index.ts";
import { integrationSettings } from "../../../../contracts/stock/sync-settings.ts";
import * as sync from "../../../../contracts/stock/sync.ts";
import { findDealer } from "../../../../storage/dealers/standing.ts";
import { readFileBytes } from "../../../../storage/files/files.ts";
import { readSettings } from "../../../../storage/runtime/settings.ts";
import * as runs from "../../../../storage/stock/sync-runs.ts";
import { alarmSit } from "../../../runtime/alarms.ts";
import { answer, handle, handleOutside, send, type Turn } from "../../../runtime/handlers.ts";
import { schedule } from "../../../runtime/registry.ts";
import { judge } from "./plausibility.ts";
import { carryOut, type Ending } from "./run.ts";
import { feedOf, fileFeed, sourceName, type Integration } from "./sources.ts";

const longWork = { timeoutMs: 6 * 60 * 60 * 1000, callsAtOnce: 8 };
const errorsShown = 100;
/** A run starts a little after its tick, and must not miss a later tick for that. */
const slackSeconds = 300;

const existing = Effect.fnUntraced(function* (id: string) {
  return (yield* runs.findRun(id)) ?? (yield* NotFound(`No run has the id ${id}.`, "id"));
});

const resultOf = Effect.fnUntraced(function* (run: runs.Run) {
  const errors = yield* runs.errorsPage(run.id, { cursor: null, limit: errorsShown });
  return { ...run, errors: errors.slice(0, errorsShown) };
});

const close = Effect.fnUntraced(function* (ending: Ending, { now }: Turn) {
  if ((yield* runs.holdRun(ending.run, now)) === undefined) {
    const run = yield* existing(ending.run.id);
    // A later attempt has the run, and will close it.
    if (run.status === "running") return yield* Effect.die(new Error("The run is still at work."));
    return run;
  }
  const run = yield* runs.closeRun(ending.run, ending, now);
  yield* send(sync.SyncFinished.of(run));
  return run;
});

const tellSit = Effect.fnUntraced(function* ({ id, source, message }: runs.Run) {
  const summary = `Vehicle sync ${id} of ${source}: ${message}`;
  yield* alarmSit("vehicle_feed_doubted", clipped(source, 200), summary);
});

const requireDealer = Effect.fnUntraced(function* (id: string | null, field: string) {
  if (id !== null && (yield* findDealer(id)) === undefined)
    yield* Invalid(`${field} names no dealer.`, field);
});

/** The feed of a sync. It is refused if the settings are incomplete. */
const feedFor = Effect.fnUntraced(function* (
  tenant: string,
  integration: Integration,
  asked: InputOf<typeof sync.SyncVehicles>,
) {
  const feed = yield* feedOf(tenant, integration, asked);
  yield* requireDealer(integration.config.dealer_id, "integration.config.dealer_id");
  return feed;
});

/** Nobody hears the refusal of a scheduled sync, so it becomes a run that failed. */
const failToStart = Effect.fnUntraced(function* (source: string, message: string, turn: Turn) {
  const errand = { id: turn.id, source, dealer_id: null, with_prices: false };
  const run = yield* runs.openRun(errand, turn.now);
  if (run !== undefined) yield* tellSit(yield* close({ run, status: "failed", message }, turn));
});

const asConfigured = { from: null, enterprise_id: null, store_id: null, accept_missing: false };

/** Looks every quarter of an hour whether a sync is due. */
export const syncSchedule = schedule("*/15 * * * *", sync.SyncIfDue.of({}));

/** The handlers of syncs and imports. */
export const syncHandlers = [
  handleOutside(sync.SyncVehicles, {
    ...longWork,
    *call(asked, turn) {
      const integration = yield* readSettings(integrationSettings);
      const { dealer_id, sync_prices: with_prices } = integration.config;
      const feed = yield* feedFor(turn.tenant, integration, asked);
      const source = sourceName(integration, asked);
      const expectation = {
        before: yield* runs.listedBefore(source),
        maxMissingPercent: integration.max_missing_percent,
        acceptsMissing: asked.accept_missing,
      };
      const errand = { id: turn.id, source, dealer_id, with_prices };
      return yield* carryOut(turn, errand, feed, (tally) => judge(tally, expectation));
    },
    *record(ending, _, turn) {
      const run = yield* close(ending, turn);
      if (run.message !== null) yield* tellSit(run);
      if (run.status === "completed") return yield* resultOf(run);
      return (run.status === "doubted" ? sync.FeedDoubted : sync.FeedFailed)(run.message ?? "");
    },
  }),

  handleOutside(sync.ImportVehicleFile, {
    ...longWork,
    *call({ file, dealer_id }, turn) {
      yield* requireDealer(dealer_id, "dealer_id");
      const bytes = Effect.flatMap(readFileBytes(file), (found) =>
        found === undefined ? Effect.fail(Invalid("The file was deleted.")) : Effect.succeed(found),
      );
      const errand = { id: turn.id, source: runs.importSource, dealer_id, with_prices: true };
      return yield* carryOut(turn, errand, fileFeed(bytes), () => ({
        may: "write",
        message: null,
      }));
    },
    *record(ending, _, turn) {
      const run = yield* close(ending, turn);
      return run.status === "completed" ? yield* resultOf(run) : Invalid(run.message ?? "", "file");
    },
  }),

  handle(sync.SyncIfDue, function* (_, turn) {
    const integration = yield* readSettings(integrationSettings);
    const { provider, sync_every } = integration;
    if (provider === null || sync_every === null) return {};
    const source = sourceName(integration);
    const last = yield* runs.lastRun(source);
    if (last !== undefined && secondsAfter(last.started_at, sync_every - slackSeconds) > turn.now)
      return {};
    yield* Effect.matchEffect(feedFor(turn.tenant, integration, asConfigured), {
      onSuccess: () => send(sync.SyncVehicles.of(asConfigured)),
      onFailure: ({ message }) => failToStart(source, message, turn),
    });
    return {};
  }),

  answer(sync.ListSyncRuns, function* ({ status, ...page }) {
    return pageOf(yield* runs.runsPage(status, page), page);
  }),

  answer(sync.GetSyncRun, function* ({ id }) {
    return yield* resultOf(yield* existing(id));
  }),

  answer(sync.ListSyncErrors, function* ({ id, ...page }) {
    yield* existing(id);
    return pageOf(yield* runs.errorsPage(id, page), page);
  }),
];
