/** Single vehicles: reading, locking and writing them. */
import { Effect } from "effect";
import { Conflict } from "../../contracts/kernel/index.ts";
import type { Mention } from "../../contracts/stock/events.ts";
import {
  VehicleChanges,
  type PhotoStatus,
  type Ref,
  type Vehicle,
} from "../../contracts/stock/model.ts";
import { idAndNumber } from "../dealers/standing.ts";
import { columns, fragment, sql, type Db, type Fragment, type Sql } from "../postgres/sql.ts";
import { refusingBrokenRules, type Violation } from "../postgres/violations.ts";

/** The columns that a write sets. */
export interface Values extends Omit<VehicleChanges, "reserved" | "dealer_id" | "vehicle_make_id"> {
  readonly dealer_id?: string | null;
  readonly vehicle_make_id?: number | null;
  readonly sku?: string;
  readonly photo_status?: PhotoStatus | null;
}

/** A vehicle's own row, with nothing that it inherits. */
export type StoredVehicle = Required<Omit<Values, "sku">> & Mention;

const written = [
  ...Object.keys(VehicleChanges.fields).filter((field) => field !== "reserved"),
  "sku",
  "photo_status",
];
const names = columns(written);
const checked = refusingBrokenRules({
  noun: "vehicle",
  fields: Object.fromEntries(written.map((field) => [field, field])),
  rules: { vehicles_vin_key: () => Conflict("Another vehicle has this vin.", "vin") },
});

/** The condition for the row with this id or `uuid`. */
export const isNamedBy = (ref: Ref): Fragment => {
  const [uuid, id] = idAndNumber(ref);
  return uuid === null ? fragment`id = ${id}` : fragment`uuid = ${uuid}`;
};

/** The record of a vehicle that is not deleted. */
export const findVehicle = (ref: Ref): Sql<Vehicle | undefined> =>
  sql.first`select * from vehicle_records where ${isNamedBy(ref)}`;

/** The record of a vehicle that the turn has locked or made. */
export const readVehicle = (id: number): Sql<Vehicle> =>
  sql.one`select * from vehicle_records where id = ${id}`;

/** The records of some vehicles, in the order of their ids here. */
export const readVehicles = (ids: ReadonlyArray<number>): Sql<Array<Vehicle>> => sql`
  select record.* from unnest(${ids}::integer[]) with ordinality as wanted (id, place)
    -- The offset keeps this a look-up by id, whatever the planner believes of the table.
    cross join lateral (select * from vehicle_records where id = wanted.id offset 0) record
  order by place`;

/** The price that a vehicle has itself. Its record shows its variant's where it has none. */
export const ownPriceOf = (id: number): Sql<string | null> =>
  sql.one<{ price: string | null }>`select price::text from vehicles where id = ${id}`.pipe(
    Effect.map(({ price }) => price),
  );

/** The id of the newest vehicle with a chassis number or VIN, one of this dealer before any other. */
export const idByChassis = (chassis: string, dealerId: string | null): Sql<number | undefined> =>
  sql.first<{ id: number }>`
    select id from vehicles
    where deleted_at is null and (chassis_key = upper(${chassis}) or vin = upper(${chassis}))
    order by coalesce(dealer_id = ${dealerId}, false) desc, id desc limit 1`.pipe(
    Effect.map((row) => row?.id),
  );

/** Locks a vehicle that is not deleted. */
export const lockVehicle = (ref: Ref): Sql<StoredVehicle | undefined> =>
  sql.first`select * from vehicles where ${isNamedBy(ref)} and deleted_at is null for no key update`;

/** Locks many, in the order of their ids, so that two such turns cannot wait for each other. */
export const lockVehicles = (refs: ReadonlyArray<Ref>): Sql<Array<StoredVehicle>> => {
  const both = refs.map(idAndNumber);
  return sql`
    select vehicle.* from (
      select unnest(${both.flatMap(([, id]) => id ?? [])}::integer[]) as id
      union
      select (select id from vehicles where uuid = named)
      from unnest(${both.flatMap(([uuid]) => uuid ?? [])}::uuid[]) named
      order by id) wanted
    cross join lateral (
      select * from vehicles where id = wanted.id and deleted_at is null for no key update) vehicle`;
};

const blank = {
  status: "available",
  used: false,
  certified: false,
  featured: false,
  hidden: false,
};

/** Adds vehicles. */
export const insertVehicles = (
  rows: ReadonlyArray<Values>,
  now: string,
): Effect.Effect<Array<Mention>, Violation, Db> =>
  checked(sql<Mention>`
    insert into vehicles (${names}, created_at, updated_at)
    select ${names}, ${now}, ${now} from jsonb_populate_recordset(null::vehicles,
      ${JSON.stringify(rows.map((row) => ({ ...blank, ...row })))}::text::jsonb)
    returning id, uuid, dealer_id, status, order_id`);

/** Changes the given columns of each of some vehicles. */
export const updateVehicles = (
  changes: ReadonlyArray<Values & { readonly id: number }>,
  now: string,
): Effect.Effect<Array<Mention>, Violation, Db> =>
  checked(sql<Mention>`
    update vehicles stored set updated_at = ${now},
      (${names}) = (select ${names} from jsonb_populate_record(stored,
        ${Object.fromEntries(changes.map((change) => [change.id, change]))}::jsonb -> stored.id::text))
    where id = any (${changes.map(({ id }) => id)}::integer[])
    returning id, uuid, dealer_id, status, order_id`);

/** Lets a used car have the VIN of a vehicle that was sold. That one stays, as the record of its sale. */
export const markAsComeBack = (vin: string): Sql<void> => sql.write`
  update vehicles set came_back = true where vin = ${vin} and deleted_at is null and status = 'sold'`;

/** Marks vehicles as deleted. */
export const markDeleted = (ids: ReadonlyArray<number>, now: string): Sql<void> => sql.write`
  update vehicles set deleted_at = ${now}, updated_at = ${now} where id = any (${ids}::integer[])`;

/** Runs a part of a turn whose refusal undoes that part alone. */
export const undoneIfRefused = <A, E, R>(
  part: Effect.Effect<A, E, R>,
): Effect.Effect<A, E, R | Db> =>
  sql.write`savepoint item`.pipe(
    Effect.andThen(part),
    Effect.tapError(() => sql`rollback to savepoint item`),
  );
