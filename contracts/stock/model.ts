/** A vehicle: what is written of it, and what staff and the public read. */
import { Schema, Struct } from "effect";
import { Code, Named, Price, PriceIfAny } from "../catalogue/fields.ts";
import { Tier } from "../dealers/model.ts";
import { imageUrl } from "../files/fields.ts";
import {
  Instant,
  integer,
  list,
  matching,
  RowId,
  Slug,
  text,
  tidied,
  Uuid,
  uuidPattern,
  withUuid,
  WrittenInstant,
} from "../kernel/index.ts";
import { Status } from "./status.ts";

/** Names a vehicle, a make or a dealer by either of its ids. */
export const Ref = Schema.Union([
  RowId,
  withUuid(`\\d{1,9}|${uuidPattern}`, "an id: a whole number, or a UUID"),
]);
export type Ref = typeof Ref.Type;

const lowered = (written: string): string => written.trim().toLowerCase();

/** What a vehicle is filtered by, with or without a variant. They may be written in any case. */
export const traits = {
  body_type: tidied(Slug, (written) => lowered(written).replaceAll(/[ -]+/gu, "_")),
  fuel_type: tidied(
    matching(/^(petrol|diesel|hybrid|electric)$/u, "petrol, diesel, hybrid or electric"),
    lowered,
  ),
  transmission: tidied(matching(/^(automatic|manual)$/u, "automatic or manual"), lowered),
};

/** A VIN, kept in upper case. Older and imported vehicles have fewer than 17 characters. */
export const Vin = tidied(text(64), (written) => written.trim().toUpperCase());

/** The year of a vehicle's model. */
export const Year = integer(1885, 2200);

/** What an odometer shows. */
export const Mileage = integer(0, 10_000_000);

/** A picture of a vehicle. */
export const Image = imageUrl("cars");

/** The most photos that a vehicle has. */
export const maxPhotos = 50;

const clearable = Struct.map(
  {
    dealer_id: Ref,
    variant_id: RowId,
    vehicle_make_id: Ref,
    make_name: text(100),
    model_name: text(100),
    title: text(255),
    description: text(10_000),
    vin: Vin,
    chassis: Code,
    model_year: Year,
    price: Price,
    mileage: Mileage,
    ...traits,
    transmission_id: RowId,
    color: text(64),
    exterior_color_id: RowId,
    interior_color_id: RowId,
    location_id: RowId,
    condition_grade: text(16),
    history: text(10_000),
    retail_price: Price,
    financing_price: Price,
    vehicle_code: Code,
    stockbook_number: integer(0, 2_147_483_647),
    plate_no: text(32),
    user_id: RowId,
    ownership_type: integer(0, 2_147_483_647),
    type: text(32),
    state: text(255),
    reserved_date: WrittenInstant,
    last_synced: WrittenInstant,
  },
  Schema.NullOr,
);

/** What is written of a vehicle. A field that is left out stays as it is, and `null` clears one. */
export const VehicleChanges = Schema.Struct({
  ...clearable,
  status: Status,
  reserved: Schema.Boolean,
  used: Schema.Boolean,
  certified: Schema.Boolean,
  featured: Schema.Boolean,
  hidden: Schema.Boolean,
}).mapFields(Struct.map(Schema.optionalKey));
export type VehicleChanges = typeof VehicleChanges.Type;

/** What is written of a new one. */
export const NewVehicle = Schema.Struct({
  ...VehicleChanges.fields,
  images: Schema.optionalKey(list(Image, maxPhotos)),
});
export type NewVehicle = typeof NewVehicle.Type;

/** What a photo shows. */
export const Angle = Schema.Literals([
  "front",
  "rear",
  "left",
  "right",
  "interior",
  "dashboard",
  "engine",
  "spin",
  "detail",
]);
export type Angle = typeof Angle.Type;

/** How far the photo set of an ingested car is. */
export const PhotoStatus = Schema.Literals(["awaiting_photography", "in_photography", "ready"]);
export type PhotoStatus = typeof PhotoStatus.Type;

/** The parts of a body to which an imperfection is mapped. */
export const Panel = Schema.Literals([
  "front_bumper",
  "rear_bumper",
  "bonnet",
  "roof",
  "boot",
  "windscreen",
  "rear_window",
  "front_left_wing",
  "front_right_wing",
  "rear_left_wing",
  "rear_right_wing",
  "front_left_door",
  "front_right_door",
  "rear_left_door",
  "rear_right_door",
  "left_mirror",
  "right_mirror",
  "lights",
  "wheels",
  "underbody",
  "interior",
]);

/** How bad an imperfection is. */
export const Severity = Schema.Literals(["minor", "moderate", "severe"]);

const [Words, Whole] = [Schema.NullOr(Schema.String), Schema.NullOr(Schema.Int)];
const Colour = Schema.NullOr(Schema.Struct({ ...Named.fields, hexcode: Words }));

/** A vehicle as the public sees it. Its price, names and traits are its variant's where it has none. */
export const ShownVehicle = Schema.Struct({
  id: RowId,
  uuid: Uuid,
  sku: Words,
  vin: Words,
  title: Words,
  description: Words,
  status: Status,
  featured: Schema.Boolean,
  used: Schema.Boolean,
  certified: Schema.Boolean,
  dealer_id: Schema.NullOr(Uuid),
  dealer: Schema.NullOr(
    Schema.Struct({ id: Uuid, number: Schema.Int, name: Schema.String, tier: Tier }),
  ),
  vehicle_make_id: Whole,
  vehicle_make: Schema.NullOr(Schema.Struct({ id: RowId, uuid: Uuid, name: Schema.String })),
  vehicle_model: Schema.NullOr(Named),
  variant_id: Whole,
  variant: Schema.NullOr(Named),
  make_name: Words,
  model_name: Words,
  model_year: Whole,
  price: PriceIfAny,
  currency: Schema.String,
  mileage: Whole,
  body_type: Words,
  fuel_type: Words,
  transmission: Words,
  color: Words,
  exterior_color: Colour,
  interior_color: Colour,
  location: Schema.NullOr(Named),
  condition_grade: Words,
  history: Words,
  photos: Schema.Array(
    Schema.Struct({ id: RowId, url: Schema.String, angle: Schema.NullOr(Angle) }),
  ),
  imperfections: Schema.Array(
    Schema.Struct({
      id: RowId,
      panel: Panel,
      kind: Schema.String,
      severity: Severity,
      description: Words,
      photo_id: Whole,
    }),
  ),
  created_at: Instant,
  updated_at: Instant,
}).annotate({ identifier: "ShownVehicle" });
export type ShownVehicle = typeof ShownVehicle.Type;

/** The whole record. */
export const Vehicle = Schema.Struct({
  ...ShownVehicle.fields,
  hidden: Schema.Boolean,
  is_shown: Schema.Boolean,
  photo_status: Schema.NullOr(PhotoStatus),
  reserved: Schema.Boolean,
  reserved_date: Schema.NullOr(Instant),
  order_id: Words,
  chassis: Words,
  exterior_color_id: Whole,
  interior_color_id: Whole,
  transmission_id: Whole,
  location_id: Whole,
  retail_price: PriceIfAny,
  financing_price: PriceIfAny,
  vehicle_code: Words,
  stockbook_number: Whole,
  plate_no: Words,
  user_id: Whole,
  ownership_type: Whole,
  type: Words,
  state: Words,
  source: Words,
  last_synced: Schema.NullOr(Instant),
}).annotate({ identifier: "Vehicle" });
export type Vehicle = typeof Vehicle.Type;
