/** Removing old events, with the indexes that the intake has anyway. */
import { newId } from "../ids.ts";
import { sql, type Sql } from "../postgres/sql.ts";

/**
 * Of the next `limit` events after an ordinal, removes those that arrived before a time. An event's
 * id starts with the time of its arrival, whereas `created_at` is its sender's word. Gives the
 * anonymous sessions that lost events.
 */
export const deleteOldEvents = (
  beforeMs: number,
  after: number,
  limit: number,
): Sql<{ count: number; last: number; sessions: Array<string> }> => sql.one`
  with gone as (
    delete from audience_events where id = any (array(
      select id from (
        select id from audience_events where ordinal > ${after} order by ordinal limit ${limit}) oldest
      where id < ${newId(beforeMs)}))
    returning ordinal, user_id, session_id)
  select count(*), coalesce(max(ordinal), 0) as last,
    array(select distinct session_id from gone where user_id is null) as sessions
  from gone`;

/** Removes the members of those anonymous sessions that have no event left. */
export const deleteEmptySessions = (sessions: ReadonlyArray<string>): Sql<void> => sql.write`
  delete from audience_members where id = any (array(
    select 'session:' || session from unnest(${sessions}::text[]) as session
    where not exists (
      select from audience_events where user_id is null and session_id = session offset 0)))`;
