import { Effect } from "effect";
import type { CountedPage, InputOf } from "../../contracts/kernel/index.ts";
import type {
  ListSyncs,
  OrderSync,
  Saga,
  SyncStatus,
} from "../../contracts/order-sync/messages.ts";
import { newestFirst } from "../postgres/pages.ts";
import { allOf, fragment, sql, type Sql } from "../postgres/sql.ts";
import { ofOrderIn, type Confined } from "../sales/markets.ts";

interface Row {
  readonly id: number;
  readonly status: SyncStatus;
  readonly saga: Saga;
  readonly updated_at: string;
}

const syncOf = ({ id, status, saga, updated_at }: Row): OrderSync => ({
  ...saga,
  order_id: id,
  status,
  updated_at,
});

/** An order's sync, if it has begun. */
export const findSync = (orderId: number): Sql<OrderSync | undefined> =>
  Effect.map(
    sql.first<Row>`select * from order_syncs where id = ${orderId}`,
    (row) => row && syncOf(row),
  );

/** Stores it. Only a turn under the order's key may. */
export const saveSync = ({
  order_id,
  status,
  updated_at,
  ...saga
}: OrderSync): Sql<void> => sql.write`
  insert into order_syncs (id, status, saga, updated_at)
  values (${order_id}, ${status}, ${saga}::jsonb, ${updated_at})
  on conflict (tenant, id) do update
    set status = excluded.status, saga = excluded.saga, updated_at = excluded.updated_at`;

/** A page of the syncs, newest order first. */
export const syncsPage = (
  asked: InputOf<typeof ListSyncs>,
  caller: Confined,
): Sql<CountedPage<OrderSync>> =>
  newestFirst<Row>(
    { table: "order_syncs", view: "order_syncs" },
    allOf([ofOrderIn(caller, "id"), asked.status !== null && fragment`status = ${asked.status}`]),
    asked,
  ).pipe(Effect.map((page) => ({ ...page, data: page.data.map(syncOf) })));

/** What the DMS calls a customer, if an earlier order has told it of them. */
export const knownCustomerKey = (accountId: string | null): Sql<string | null> =>
  sql.first<{ key: string }>`
    select saga ->> 'customer_key' as key from vehicle_orders join order_syncs using (id)
    where account_id = ${accountId} and saga ->> 'customer_key' is not null order by id desc limit 1`.pipe(
    Effect.map((row) => row?.key ?? null),
  );

/** What the DMS calls a vehicle and its colours. */
export interface VehicleCodes {
  readonly vehicle: string;
  readonly exterior: string | null;
  readonly interior: string | null;
}

/** Those codes. */
export const codesOf = (vehicleId: number | null): Sql<VehicleCodes | undefined> => sql.first`
  select coalesce(vehicle_code, vin, chassis, id::text) as vehicle,
    (select code from exterior_colors where id = exterior_color_id) as exterior,
    (select code from interior_colors where id = interior_color_id) as interior
  from vehicles where id = ${vehicleId}`;
