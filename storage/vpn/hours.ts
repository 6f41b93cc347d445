/** Each server's traffic by the hour, in which spikes are looked for. */
import type { BusyHour } from "../../contracts/vpn/usage.ts";
import { sql, type Sql } from "../postgres/sql.ts";

const hourOf = (now: string): string => `${now.slice(0, 13)}:00:00.000Z`;

/** Adds to what a server has carried in this hour. */
export const addToHour = (serverId: number, bytes: number, now: string): Sql<void> => sql.write`
  insert into vpn_server_hours as known (server_id, since, carried)
  values (${serverId}, ${hourOf(now)}, ${String(bytes)}::text::numeric)
  on conflict (tenant, server_id, since) do update set carried = known.carried + excluded.carried`;

/** Takes each hour that has ended, once. It gives those whose week before reaches back a whole day. */
export const takeEndedHours = (now: string): Sql<Array<BusyHour>> => sql`
  with ended as (
    update vpn_server_hours set checked = true where not checked and since < ${hourOf(now)}
    returning server_id, since, carried)
  select server_id, since, whole_bytes(carried) as carried_bytes, whole_bytes(peak) as previous_peak_bytes
  from ended, lateral (
    select max(carried) as peak, min(since) as earliest from vpn_server_hours
    where server_id = ended.server_id and since < ended.since
      and since >= ended.since - interval '168 hours') week
  where earliest <= since - interval '24 hours'
  order by since, server_id`;

/** Removes the hours that no later one is held against. */
export const deleteOldHours = (now: string): Sql<void> => sql.write`
  delete from vpn_server_hours where since < ${hourOf(now)}::timestamptz - interval '168 hours'`;
