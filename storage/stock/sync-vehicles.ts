/** What a run does to the vehicles. Each that it meets gets the run's start as its `last_synced`. */
import { Effect } from "effect";
import type { FeedError } from "../../contracts/stock/feed.ts";
import { lockCatalogue } from "../catalogue/register.ts";
import { followPrices, resolveLineup } from "../catalogue/resolve.ts";
import { fragment, sql, type Fragment, type Sql } from "../postgres/sql.ts";
import { importSource, type Batch, type Run } from "./sync-runs.ts";

interface Match {
  readonly id: number;
  readonly source: string | null;
  readonly dealer_id: string | null;
  readonly status: string;
  readonly type: string | null;
}

const sourceOf = ({ source }: Run): string | null => (source === importSource ? null : source);

// Apart from the lock, because under row-level security a subquery in a condition uses no index.
const findIds = (
  vehicles: Batch["vehicles"],
): Sql<Array<{ row: number; id: number | null }>> => sql`
  select "row", coalesce(
    (select id from vehicles where vin = given.vin and deleted_at is null order by came_back limit 1),
    (select id from vehicles
      where chassis_key = given.key and deleted_at is null and (vin is null or given.vin is null)
      order by came_back, vin is not null limit 1)) as id
  from (
    select *, upper(chassis) as key
    from json_to_recordset(${JSON.stringify(vehicles, ["row", "vin", "chassis"])}::text::json)
      as written ("row" integer, vin text, chassis text)
    offset 0) given`;

/** The vehicles that some rows name, by row. They are locked. */
const lockMatches = Effect.fnUntraced(function* (vehicles: Batch["vehicles"]) {
  const found = yield* findIds(vehicles);
  const locked = yield* sql<Match>`
    select id, source, dealer_id, status, type from vehicles
    where id = any (${found.flatMap(({ id }) => id ?? [])}::integer[]) and deleted_at is null
    order by id for no key update`;
  const byId = new Map<number | null, Match>(locked.map((match) => [match.id, match]));
  return new Map(
    found.flatMap(({ row, id }) => {
      const match = byId.get(id);
      return match === undefined ? [] : [[row, match] as const];
    }),
  );
});

const objection = (run: Run, { source, dealer_id, type }: Match): string | undefined => {
  if (type === "customer") return "belongs to a customer";
  if (dealer_id !== run.dealer_id) return "belongs to another dealer";
  if (source !== null && source !== sourceOf(run)) return `is kept by the source ${source}`;
  return undefined;
};

const givenColumns = fragment`
  vin text, chassis text, model_year integer, price numeric, vehicle_make_id integer,
  variant_id integer, exterior_color_id integer, interior_color_id integer`;
const givenPrice = fragment`trim_scale(nullif(round(given.price, 6), 0))`;

const insertVehicles = (run: Run, rows: ReadonlyArray<object>, now: string): Sql<unknown> => sql`
  insert into vehicles (vin, chassis, model_year, price, vehicle_make_id, variant_id, exterior_color_id,
    interior_color_id, dealer_id, source, last_synced, created_at, updated_at)
  select vin, chassis, model_year, ${givenPrice}, vehicle_make_id, variant_id, exterior_color_id,
    interior_color_id, ${run.dealer_id}::uuid, ${sourceOf(run)}::text, ${run.started_at}::timestamptz,
    ${now}::timestamptz, ${now}::timestamptz
  from json_to_recordset(${rows}::json) as given (${givenColumns})`;

// Each vehicle looks its values up by id. A join, planned while the table is small, compares all pairs.
const updateVehicles = (
  run: Run,
  byId: ReadonlyMap<number, object>,
  now: string,
): Sql<unknown> => sql`
  update vehicles kept
  set (vin, chassis, model_year, price, vehicle_make_id, variant_id, exterior_color_id, interior_color_id) = (
      select coalesce(given.vin, kept.vin), coalesce(given.chassis, kept.chassis),
        coalesce(given.model_year, kept.model_year), coalesce(${givenPrice}, kept.price),
        given.vehicle_make_id, given.variant_id,
        coalesce(given.exterior_color_id, kept.exterior_color_id),
        coalesce(given.interior_color_id, kept.interior_color_id)
      from jsonb_to_record(${Object.fromEntries(byId)}::jsonb -> kept.id::text) as given (${givenColumns})),
    status = case when ${sourceOf(run)}::text is null then status else 'available' end,
    source = ${sourceOf(run)}, last_synced = ${run.started_at}, updated_at = ${now}
  where id = any (${[...byId.keys()]}::integer[]) and status in ('available', 'unavailable')`;

const findNamed = (identities: ReadonlyArray<string>): Sql<Array<{ id: number }>> => sql`
  select found.id
  from (select name, upper(name) as key from unnest(${identities}::text[]) name offset 0) given,
    lateral (
      select id from vehicles where vin = given.name and deleted_at is null
      union all select id from vehicles where chassis_key = given.key offset 0) found`;

const touch = Effect.fnUntraced(function* (
  run: Run,
  ids: ReadonlyArray<number>,
  identities: ReadonlyArray<string>,
) {
  const named = yield* findNamed(identities);
  yield* sql`
    update vehicles set last_synced = ${run.started_at}
    where id = any (${[...ids, ...named.map(({ id }) => id)]}::integer[]) and source = ${run.source}`;
});

const onSaleBy = (run: Run): Fragment => fragment`
  source = ${run.source} and dealer_id is not distinct from ${run.dealer_id}::uuid
    and status = 'available' and deleted_at is null`;

/** How many vehicles a run could mark absent. */
export const countOnSale = (run: Run): Sql<number> =>
  sql.one<{ count: number }>`select count(*) from vehicles where ${onSaleBy(run)}`.pipe(
    Effect.map(({ count }) => count),
  );

/** How many of those a batch names. */
export const countListed = Effect.fnUntraced(function* (run: Run, { vehicles, spared }: Batch) {
  const found = [...(yield* findIds(vehicles)), ...(yield* findNamed(spared))];
  const { count } = yield* sql.one<{ count: number }>`
    select count(*) filter (where ${onSaleBy(run)}) as count from vehicles
    where id = any (${found.flatMap(({ id }) => id ?? [])}::integer[])`;
  return count;
});

/** Adds and updates the vehicles of a batch. One that is reserved or sold stays as it is. */
export const writeBatch = Effect.fnUntraced(function* (
  run: Run,
  { vehicles, spared }: Batch,
  now: string,
) {
  // Taken first, so that two runs neither add one vehicle twice nor wait for each other's rows.
  yield* lockCatalogue;
  const matches = yield* lockMatches(vehicles);
  const errors: Array<FeedError> = [];
  const [taken, leftAlone]: [Array<Batch["vehicles"][number]>, Array<number>] = [[], []];
  for (const vehicle of vehicles) {
    const match = matches.get(vehicle.row);
    const column = vehicle.vin === null ? "chassis" : "vin";
    const why = match && objection(run, match);
    if (why !== undefined)
      errors.push({ row: vehicle.row, column, message: `${column} names a vehicle that ${why}.` });
    if (match && (why !== undefined || match.status === "reserved" || match.status === "sold"))
      leftAlone.push(match.id);
    else taken.push(vehicle);
  }

  const placed = taken.length === 0 ? [] : yield* resolveLineup(taken, now);
  const rows = taken.map(({ row, vin, chassis, model_year, price }, at) => ({
    ...placed[at],
    id: matches.get(row)?.id,
    vin,
    chassis,
    model_year,
    price: run.with_prices ? price : null,
  }));
  const fresh = rows.filter(({ id }) => id === undefined);
  const known = new Map(
    rows.flatMap((row) => (row.id === undefined ? [] : [[row.id, row] as const])),
  );
  if (fresh.length > 0) yield* insertVehicles(run, fresh, now);
  if (known.size > 0) yield* updateVehicles(run, known, now);
  if (leftAlone.length + spared.length > 0) yield* touch(run, leftAlone, spared);
  return { created: fresh.length, updated: matches.size - errors.length, errors };
});

/** Marks some of the source's vehicles that the run has not met as unavailable, and gives their ids. */
export const markAbsent = (
  run: Run,
  afterId: number,
  limit: number,
  now: string,
): Sql<Array<{ id: number }>> => sql`
  update vehicles set status = 'unavailable', updated_at = ${now}
  where id = any (array(
    select id from vehicles
    where id > ${afterId} and ${onSaleBy(run)} and last_synced is distinct from ${run.started_at}::timestamptz
    order by id limit ${limit} for no key update))
  returning id`;

/** Offers each variant the lowest price among its new vehicles that a feed or an import has put on sale. */
export const priceVariants = Effect.fnUntraced(function* (now: string) {
  const lowest = yield* sql<{ variant_id: number; price: string }>`
    select variant_id, min(price)::text as price from vehicles
    where last_synced is not null and variant_id is not null and status = 'available' and not used
      and not hidden and deleted_at is null and price > 0
    group by variant_id`;
  yield* followPrices(new Map(lowest.map(({ variant_id, price }) => [variant_id, price])), now);
});
