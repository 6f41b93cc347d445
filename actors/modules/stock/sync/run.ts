/**
 * The work of a run. It first stores the whole feed and judges it, and only then writes vehicles.
 * Each step is a short transaction, so that after a crash the run goes on where it stood.
 */
import { Clock, Effect } from "effect";
import { Conflict, instant } from "../../../../contracts/kernel/index.ts";
import type { FeedError } from "../../../../contracts/stock/feed.ts";
import { FeedFailed } from "../../../../contracts/stock/sync.ts";
import { Database } from "../../../../storage/postgres/database.ts";
import type { Sql } from "../../../../storage/postgres/sql.ts";
import { maxErrors, type FeedEntry } from "../../../../storage/stock/feed-file.ts";
import * as runs from "../../../../storage/stock/sync-runs.ts";
import {
  countListed,
  countOnSale,
  markAbsent,
  priceVariants,
  writeBatch,
} from "../../../../storage/stock/sync-vehicles.ts";
import type { CallingTurn } from "../../../runtime/handlers.ts";
import type { Tally, Verdict } from "./plausibility.ts";
import type { Feed } from "./sources.ts";

/** How a run's work ended. */
export interface Ending extends Pick<runs.Run, "status" | "message"> {
  readonly run: runs.Run;
}

const absentAtOnce = 2000;

const step = Effect.fnUntraced(function* <A>(
  { tenant }: CallingTurn,
  run: runs.Run,
  work: (now: string, current: runs.Run) => Sql<A>,
) {
  const now = instant(yield* Clock.currentTimeMillis);
  const ifHeld = Effect.gen(function* () {
    const current = yield* runs.holdRun(run, now);
    if (current === undefined) return yield* Conflict("Another run has taken this one's place.");
    return yield* work(now, current);
  });
  return yield* (yield* Database).transaction(tenant, ifHeld);
});

const inWords = ({ row, message }: FeedError): string =>
  row === null ? message : `Row ${row}: ${message}`;

/** The stock keeps prices of ten digits, and a file may have longer ones. */
const withinLimits = (entry: FeedEntry): FeedEntry => {
  if (entry.kind === "error" || Number(entry.vehicle.price) < 9_999_999_999) return entry;
  const { row, vehicle } = entry;
  const error = { row, column: "price", message: "price is too large. It may have 10 digits." };
  return { kind: "error", error, identity: vehicle.vin ?? vehicle.chassis, isFatal: false };
};

const store = Effect.fnUntraced(function* (turn: CallingTurn, run: runs.Run, feed: Feed) {
  const onSale = yield* step(turn, run, () =>
    Effect.andThen(runs.clearRun(run.id), countOnSale(run)),
  );
  let tally: Tally = { sound: 0, listed: 0, onSale, stillListed: 0, blindSpot: undefined };
  let errorCount = 0;
  yield* feed(
    Effect.fnUntraced(function* (given) {
      const entries = given.map(withinLimits);
      const vehicles = entries.flatMap((one) =>
        one.kind === "vehicle" ? [{ ...one.vehicle, row: one.row }] : [],
      );
      const faults = entries.filter((one) => one.kind === "error");
      const firstMentions = faults.filter(({ repeats }) => repeats === undefined);
      const spared = [...new Set(firstMentions.flatMap(({ identity }) => identity ?? []))];
      const errors = faults.map(({ error }) => error);
      const stillListed = yield* step(turn, run, () =>
        runs
          .addBatch(run.id, { vehicles, spared })
          .pipe(
            Effect.andThen(runs.addErrors(run.id, errors)),
            Effect.andThen(
              onSale === 0 ? Effect.succeed(0) : countListed(run, { vehicles, spared }),
            ),
          ),
      );

      const fatal = faults.find(({ isFatal }) => isFatal);
      if (fatal !== undefined) yield* FeedFailed(inWords(fatal.error));
      if ((errorCount += errors.length) > maxErrors)
        yield* FeedFailed(`The feed has more than ${maxErrors} errors.`);
      const blind = faults.find(({ identity }) => identity === null);
      tally = {
        sound: tally.sound + vehicles.length,
        listed: tally.listed + vehicles.length + spared.length,
        onSale,
        stillListed: tally.stillListed + stillListed,
        blindSpot: tally.blindSpot ?? (blind && inWords(blind.error)),
      };
      yield* turn.report({ done: 0, total: tally.listed });
    }),
  );
  return tally;
});

const writeNext = Effect.fnUntraced(function* (now: string, run: runs.Run) {
  const next = yield* runs.takeBatch(run.id);
  if (next === undefined) return undefined;
  const { errors, ...counts } = yield* writeBatch(run, next.batch, now);
  yield* runs.addErrors(run.id, errors);
  yield* runs.addCounts(run.id, counts);
  return { done: run.created + run.updated + counts.created + counts.updated, total: run.listed };
});

const markNext = Effect.fnUntraced(function* (now: string, run: runs.Run, afterId: number) {
  const marked = run.marks_absent ? yield* markAbsent(run, afterId, absentAtOnce, now) : [];
  yield* runs.addCounts(run.id, { absent: marked.length });
  return marked.length === 0 ? undefined : Math.max(...marked.map(({ id }) => id));
});

const write = Effect.fnUntraced(function* (turn: CallingTurn, run: runs.Run) {
  for (;;) {
    const progress = yield* step(turn, run, writeNext);
    if (progress === undefined) break;
    yield* turn.report(progress);
  }
  for (let lastId: number | undefined = 0; lastId !== undefined;) {
    const afterId: number = lastId;
    lastId = yield* step(turn, run, (now, current) => markNext(now, current, afterId));
  }
  if (run.with_prices) yield* step(turn, run, priceVariants);
});

/** Starts or resumes a run, and works until it can be closed. */
export const carryOut = Effect.fnUntraced(function* (
  turn: CallingTurn,
  errand: runs.Errand,
  feed: Feed,
  judge: (tally: Tally) => Verdict,
) {
  const run = yield* (yield* Database).transaction(turn.tenant, runs.openRun(errand, turn.now));
  if (run === undefined)
    return yield* Conflict(`A sync of ${errand.source} is running. Wait for its end.`);
  const ending = (status: Ending["status"], message: string | null): Ending => ({
    run,
    status,
    message,
  });

  return yield* Effect.gen(function* () {
    if (!run.is_accepted) {
      if (run.source !== errand.source)
        return ending("failed", "The settings changed during the run.");
      const { may, message } = judge(yield* store(turn, run, feed));
      if (may === "nothing") return ending("doubted", message);
      yield* step(turn, run, () => runs.acceptRun(run.id, may === "mark_absent", message));
    }
    yield* write(turn, run);
    return ending("completed", null);
  }).pipe(Effect.catch(({ message }) => Effect.succeed(ending("failed", message))));
});
