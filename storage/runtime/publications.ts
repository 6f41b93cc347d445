import { Effect } from "effect";
import type { StoredEntry } from "../../contracts/audit/entry.ts";
import type { Receipt } from "../nats/events.ts";
import { sql, type Sql } from "../postgres/sql.ts";

/** How far this tenant's public events have been copied, and to which incarnation of the stream. */
export interface Publication {
  readonly incarnation: string;
  readonly position: number;
  readonly receipt: Receipt | null;
}

/** Takes the tenant's turn to publish; `undefined` while another process has it. */
export const lockPublication: Sql<Publication | undefined> = Effect.gen(function* () {
  const { mine } = yield* sql.one<{ mine: boolean }>`
    select pg_try_advisory_xact_lock(hashtextextended('publish ' || current_tenant(), 0)) as mine`;
  if (!mine) return undefined;
  const row =
    yield* sql.first<Publication>`select incarnation, position, receipt from publications`;
  return row ?? { incarnation: "", position: 0, receipt: null };
});

/** Records how far publishing has come. */
export const savePublication = ({
  incarnation,
  position,
  receipt,
}: Publication): Sql<void> => sql.write`
  insert into publications (incarnation, position, receipt)
  values (${incarnation}, ${position}, ${receipt}::json)
  on conflict (tenant) do update
  set incarnation = excluded.incarnation, position = excluded.position, receipt = excluded.receipt`;

/** A position at or before the first entry recorded since `since`. */
export const positionBefore = (since: string): Sql<number> =>
  sql.one<{ position: number }>`
    select coalesce(
      (select last_position from seals where sealed_at < ${since} order by number desc limit 1),
      0) as position`.pipe(Effect.map(({ position }) => position));

/** Records which of the events that this process knows are public. */
export const declareEvents = (
  open: ReadonlyArray<string>,
  internal: ReadonlyArray<string>,
): Sql<void> => sql.write`
  with withdrawn as (delete from public_events where name = any (${internal}::text[]))
  insert into public_events select name from unnest(${open}::text[]) name order by name
  on conflict do nothing`;

/** Up to `limit` public events, after one position and up to another. */
export const eventsBetween = (range: {
  readonly after: number;
  readonly through: number;
  readonly limit: number;
}): Sql<Array<StoredEntry>> => sql`
  select * from journal_texts
  where position > ${range.after} and position <= ${range.through}
    and kind = 'event' and name = any (array(select name from public_events)) and erasure is null
  order by position limit ${range.limit}`;
