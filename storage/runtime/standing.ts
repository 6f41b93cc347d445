/** What a turn must know before it runs: whether it has its keys, and what became of its messages. */
import { Effect } from "effect";
import type { EntryHeader } from "../../contracts/audit/entry.ts";
import type { Envelope } from "../../contracts/kernel/index.ts";
import { sql, type Sql } from "../postgres/sql.ts";

/** A message that already had its turn. */
export interface Finished {
  readonly id: string;
  readonly outcome: EntryHeader["outcome"];
  readonly fingerprint: string | null;
  readonly reply: unknown;
  readonly erased: boolean;
}

/** A message that is in the outbox. */
export interface Waiting {
  readonly id: string;
  readonly state: "due" | "held" | "parked";
  readonly attempts: number;
  readonly fingerprint: string | null;
  readonly calling_until: string | null;
  readonly timer: string | null;
  /** The event of the same source that this actor must handle first. */
  readonly predecessor: string | null;
}

/** The standing of some messages for one actor. */
export interface Standing {
  /** The locks that another transaction holds. */
  readonly busy: ReadonlySet<string>;
  readonly finished: Map<string, Finished>;
  readonly waiting: ReadonlyMap<string, Waiting>;
  /** The number of each key's last event. */
  readonly sequences: Map<string, number>;
}

/** The locks that a message's turn needs: its key and, for an event, its place in line. */
export const locksOf = ({ actor, key, source }: Envelope): Array<string> =>
  source === undefined ? [`${actor}/${key}`] : [`${actor}/${key}`, `${actor}<${source}`];

/** Waits for the locks of a message, and holds them until the transaction ends. */
export const lock = (envelope: Envelope): Sql<void> => sql.write`
  select pg_advisory_xact_lock(hashtextextended(current_tenant() || '/' || name, 0))
  from unnest(${locksOf(envelope)}::text[]) as name`;

const byId = <Row extends { readonly id: string }>(rows: ReadonlyArray<Row>): Map<string, Row> =>
  new Map(rows.map((row) => [row.id, row]));

/**
 * Takes the locks that are free and queues the lookups; the inner effect gives the answers. The
 * lookups are statements of their own, so that they see all that the last holder committed.
 */
export const lockAndLookUp = Effect.fnUntraced(function* (
  actor: string,
  envelopes: ReadonlyArray<Envelope>,
) {
  const ids = envelopes.map(({ id }) => id);
  const busy = yield* sql.later<{ name: string }>`
    select name from unnest(${envelopes.flatMap(locksOf)}::text[]) as name
    where not pg_try_advisory_xact_lock(hashtextextended(current_tenant() || '/' || name, 0))`;
  const finished = yield* sql.later<Finished>`
    select id, outcome, fingerprint, reply, erasure is not null as erased
    from journal where id = any (${ids}::uuid[])`;
  const waiting = yield* sql.later<Waiting>`
    select id, state, attempts, fingerprint, calling_until, timer,
      (select id from outbox earlier
       where (earlier.tenant, earlier.actor, earlier.source) = (outbox.tenant, outbox.actor, outbox.source)
         and earlier.sequence < outbox.sequence
       order by sequence desc limit 1) as predecessor
    from outbox where tenant = current_tenant() and id = any (${ids}::uuid[])`;
  const sequences = yield* sql.later<{ key: string; sequence: number }>`
    select k.key, last.sequence
    from unnest(${envelopes.map(({ key }) => key)}::text[]) as k(key), lateral (
      select sequence from journal where actor = ${actor} and key = k.key and sequence is not null
      order by sequence desc limit 1) last`;

  return Effect.map(Effect.all([busy, finished, waiting, sequences]), (rows): Standing => ({
    busy: new Set(rows[0].map(({ name }) => name)),
    finished: byId(rows[1]),
    waiting: byId(rows[2]),
    sequences: new Map(rows[3].map(({ key, sequence }) => [key, sequence])),
  }));
});
