import { migration } from "../postgres/migrations.ts";
import { syncMigration } from "./sync-schema.ts";
import { stockViews } from "./views.ts";

const vehicles = migration("stock/vehicles/1")`
  create table vehicles (
    tenant text references tenants,
    id integer generated always as identity,
    uuid uuid not null default gen_random_uuid(),
    dealer_id uuid,
    -- A listing or a used car may be of no variant in the catalogue, and then names its make alone.
    variant_id integer,
    vehicle_make_id integer,
    vin text,
    chassis text,
    model_year integer,
    -- Without a price of its own, a vehicle costs what its variant does.
    price numeric check (price >= 0),
    used boolean not null default false,
    exterior_color_id integer,
    interior_color_id integer,
    location_id integer,
    hidden boolean not null default false,
    status text not null default 'available'
      check (status in ('available', 'unavailable', 'reserved', 'sold')),
    -- The feed that it came from, which alone may find it absent.
    source text,
    last_synced timestamptz,
    created_at timestamptz not null,
    updated_at timestamptz not null,
    deleted_at timestamptz,
    -- It was sold and came back as a used car, which is a row of its own with the same VIN.
    came_back boolean not null default false,
    order_id text,
    reserved_date timestamptz,
    featured boolean not null default false,
    certified boolean not null default false,
    mileage integer check (mileage >= 0),
    transmission_id integer,
    -- These five stand in where the catalogue says nothing.
    body_type text,
    fuel_type text,
    transmission text,
    make_name text,
    model_name text,
    -- Null for a vehicle that was not ingested as a used car, and so needs no photo set.
    photo_status text check (photo_status in ('awaiting_photography', 'in_photography', 'ready')),
    -- A vehicle of the type 'customer' is somebody's own, and is not on show.
    type text,
    sku text,
    title text,
    color text,
    condition_grade text,
    retail_price numeric check (retail_price >= 0),
    financing_price numeric check (financing_price >= 0),
    vehicle_code text,
    stockbook_number integer,
    plate_no text,
    -- The number of its owner's account.
    user_id bigint,
    ownership_type integer,
    state text,
    -- Stored, because row-level security keeps a condition on upper(chassis) from using an index.
    chassis_key text generated always as (upper(chassis)) stored,
    public_words text generated always as (lower(
      coalesce(title, '') || ' ' || coalesce(make_name, '') || ' ' || coalesce(model_name, '') || ' ' ||
      coalesce(model_year::text, '') || ' ' || coalesce(color, '') || ' ' || coalesce(sku, '') || ' ' ||
      coalesce(vin, ''))) stored,
    internal_words text generated always as (lower(
      coalesce(chassis, '') || ' ' || coalesce(plate_no, '') || ' ' || coalesce(vehicle_code, '') || ' ' ||
      coalesce(stockbook_number::text, ''))) stored,
    description text,
    history text,
    constraint held_by_order
      check (order_id is null or (status in ('reserved', 'sold') and deleted_at is null)),
    primary key (tenant, id),
    unique (uuid, tenant),
    foreign key (tenant, dealer_id) references dealers,
    foreign key (tenant, variant_id) references variants,
    foreign key (tenant, vehicle_make_id) references makes,
    foreign key (tenant, exterior_color_id) references exterior_colors,
    foreign key (tenant, interior_color_id) references interior_colors,
    foreign key (tenant, location_id) references locations,
    foreign key (tenant, transmission_id) references transmissions
  );
  -- A VIN is kept in upper case. Without the condition on it, a young table's rows would be looked
  -- up by reading all of this index.
  create unique index vehicles_vin_key
    on vehicles (vin, tenant, (case when came_back and status in ('sold', 'unavailable') then id else 0 end))
    where vin is not null and deleted_at is null;
  create index on vehicles (variant_id, exterior_color_id, interior_color_id)
    where variant_id is not null;
  create unique index on vehicles (order_id, tenant) where order_id is not null;
  create unique index on vehicles (sku, tenant) where sku is not null;
  create index on vehicles (chassis_key) where chassis_key is not null;
  create index on vehicles (dealer_id) where dealer_id is not null;
  create index on vehicles (user_id) where user_id is not null;
  call isolate_tenants('vehicles');

  create table vehicle_photos (
    tenant text,
    id integer generated always as identity,
    vehicle_id integer not null,
    url text not null,
    angle text,
    primary key (vehicle_id, id, tenant),
    foreign key (tenant, vehicle_id) references vehicles
  );
  call isolate_tenants('vehicle_photos');

  create table imperfections (
    tenant text,
    id integer generated always as identity,
    vehicle_id integer not null,
    panel text not null,
    kind text not null,
    severity text not null check (severity in ('minor', 'moderate', 'severe')),
    description text,
    photo_id integer,
    primary key (vehicle_id, id, tenant),
    foreign key (tenant, vehicle_id) references vehicles,
    foreign key (vehicle_id, photo_id, tenant) references vehicle_photos
  );
  call isolate_tenants('imperfections');

  create table sku_counters (
    tenant text references tenants,
    prefix text,
    last integer not null,
    primary key (tenant, prefix)
  );
  call isolate_tenants('sku_counters');
`;

/** The vehicles in stock. */
export const stockMigrations = [vehicles, stockViews, syncMigration];
