/** Copies public events from the journal to their stream, and refills the stream if any of it is lost. */
import { Clock, Effect, Latch } from "effect";
import { instant } from "../../contracts/kernel/index.ts";
import { settledPosition } from "../../storage/audit/journal.ts";
import { isLost, publishEvents } from "../../storage/nats/events.ts";
import {
  ensureEventStream,
  ensureFeed,
  eventMaxAgeMs,
  removeFeed,
} from "../../storage/nats/topology.ts";
import { Database, noTenant } from "../../storage/postgres/database.ts";
import { keepRunning } from "../../storage/repeating.ts";
import { allFeeds } from "../../storage/runtime/feeds.ts";
import {
  declareEvents,
  eventsBetween,
  lockPublication,
  positionBefore,
  savePublication,
} from "../../storage/runtime/publications.ts";
import { allTenants } from "../../storage/runtime/tenants.ts";
import { Registry } from "./registry.ts";

const pageSize = 500;
/** The most positions looked through in one step, so that a stretch without public events is bounded too. */
const maxSpan = 100_000;
const sweepEveryMs = 1000;
const feedCheckEveryMs = 10_000;

/** Publishes one page, and says whether the tenant has reached `through`. */
const publishPage = Effect.fnUntraced(function* (
  tenant: string,
  incarnation: string,
  through: number,
) {
  const reached = yield* lockPublication;
  if (reached === undefined) return false;

  let { position: after, receipt } = reached;
  const isNew = reached.incarnation !== incarnation;
  if (isNew || (receipt !== null && (yield* isLost(receipt)))) {
    if (!isNew)
      yield* Effect.logWarning(`The stream lost events of ${tenant}, and is filled again`);
    for (const feed of yield* allFeeds) {
      // A consumer that outlived the loss would pass over the places that it had already read.
      if (!isNew) yield* removeFeed(tenant, feed.name);
      yield* ensureFeed(tenant, feed);
    }
    receipt = null;
    const oldestKept = instant((yield* Clock.currentTimeMillis) - eventMaxAgeMs);
    after = Math.min(after, yield* positionBefore(oldestKept));
  } else if (after >= through) {
    return true;
  }

  const end = Math.min(through, after + maxSpan);
  const entries = yield* eventsBetween({ after, through: end, limit: pageSize });
  receipt = (yield* publishEvents(entries)) ?? receipt;
  const position = entries[pageSize - 1]?.position ?? end;
  yield* savePublication({ incarnation, position, receipt });
  return position >= through;
});

/** Makes again the consumer of any feed that JetStream has lost. */
const restoreFeeds = Effect.gen(function* () {
  const database = yield* Database;
  for (const tenant of yield* database.read(noTenant, allTenants)) {
    for (const feed of yield* database.read(tenant, allFeeds)) yield* ensureFeed(tenant, feed);
  }
});

const declareOwnEvents = Effect.gen(function* () {
  const events = [...(yield* Registry).events.values()];
  const names = (isPublic: boolean): Array<string> =>
    events.filter((event) => (event.public !== undefined) === isPublic).map(({ name }) => name);
  yield* declareEvents(names(true), names(false));
});

/** Runs the publisher until the scope closes. Call the result when a tenant has new public events. */
export const runPublisher = Effect.gen(function* () {
  const database = yield* Database;
  yield* database.transaction(noTenant, declareOwnEvents);
  const news = yield* Latch.make();
  const behind = new Set<string>();
  let swept = { atMs: -Infinity, mark: "" };

  const step = Effect.gen(function* () {
    if (behind.size === 0) yield* Effect.timeoutOption(news.await, sweepEveryMs);
    news.closeUnsafe();
    const tenants = new Set(behind);
    behind.clear();

    const { incarnation, lastSequence } = yield* ensureEventStream;
    const through = yield* database.read(noTenant, settledPosition);
    // The sweep finds what a process committed and then died before it could publish, and
    // what the stream has lost.
    const mark = `${incarnation} ${lastSequence} ${through}`;
    if (mark !== swept.mark && performance.now() - swept.atMs >= sweepEveryMs) {
      for (const tenant of yield* database.read(noTenant, allTenants)) tenants.add(tenant);
      swept = { atMs: performance.now(), mark };
    }
    for (const tenant of tenants) {
      if (!(yield* database.transaction(tenant, publishPage(tenant, incarnation, through))))
        behind.add(tenant);
    }
  }).pipe(Effect.onError(() => Effect.sync(() => (swept = { atMs: -Infinity, mark: "" }))));

  yield* keepRunning("The event publisher", "25 millis", step);
  yield* keepRunning("The check of feeds", 0, Effect.delay(restoreFeeds, feedCheckEveryMs));
  return (tenant: string): void => {
    behind.add(tenant);
    news.openUnsafe();
  };
});
