/** Makes, their models and the models' variants, and the lists that describe them. */
import { Schema, Struct } from "effect";
import { CompanyPhone } from "../dealers/phones.ts";
import {
  Currency,
  list,
  listing,
  Localised,
  LocalisedText,
  maybe,
  query,
  resource,
  RowId,
  Slug,
  text,
  UrlSlug,
  Uuid,
  withDefault,
} from "../kernel/index.ts";
import { kept, reading, shown, toAnybody } from "./actor.ts";
import { Code, flag, hex, image, Named, order, Price, PriceIfAny } from "./fields.ts";

const { NullOr, optionalKey } = Schema;
const ids = withDefault(list(RowId, 500), []);
const slug = optionalKey(UrlSlug.annotate({ description: "Without it, made from the name." }));
const trait = { name: Localised, code: maybe(Code), image };

/** Such as sedan and SUV. */
export const BodyTypes = resource("catalogue.body_type", {
  ...kept,
  noun: "body type",
  plural: "body types",
  fields: trait,
});

/** Such as petrol and electric. */
export const FuelTypes = resource("catalogue.fuel_type", {
  ...kept,
  noun: "fuel type",
  plural: "fuel types",
  fields: trait,
});

/** Such as automatic and manual. */
export const Transmissions = resource("catalogue.transmission", {
  ...kept,
  noun: "transmission",
  plural: "transmissions",
  fields: trait,
});

const make = {
  name: text(255),
  display_name: maybe(Localised),
  code: maybe(Code),
  slug,
  hidden: flag,
  logo: image,
  is_service_booking_enabled: flag,
  is_location_checkout_enabled: flag,
  primary_color_hex: hex,
  secondary_color_hex: hex,
  hotline_number: maybe(CompanyPhone),
  whats_app_number: maybe(CompanyPhone),
  explore_button: maybe(Slug),
  code_id: maybe(RowId),
};
const makeNames = { uuid: Uuid, slug: Schema.String };

/** Brands. */
export const Makes = resource("catalogue.make", {
  ...kept,
  noun: "make",
  plural: "makes",
  fields: make,
  derived: makeNames,
  filters: { hidden: Schema.Boolean },
});

/** The makes that the public sees. */
export const ShownMakes = listing("catalogue.shown_make", {
  ...shown,
  noun: "make",
  plural: "makes that are on show",
  row: Schema.Struct({
    id: RowId,
    ...Struct.omit(make, ["code", "code_id", "hidden"]),
    ...makeNames,
  }),
});

const Figure = maybe(text(64));

const model = {
  name: Localised,
  vehicle_make_id: RowId,
  code: maybe(Code),
  slug,
  hidden: flag,
  featured: flag,
  is_old: flag,
  order,
  description: maybe(LocalisedText),
  long_description: maybe(LocalisedText),
  image,
  body_type_ids: ids,
  hex_code: hex,
  year: Figure,
  max_speed: Figure,
  engine_power: Figure,
  drive_train: Figure,
  meta_title: maybe(Localised),
  meta_description: maybe(LocalisedText),
};
const aboutModel = {
  slug: Schema.String,
  vehicle_make: Schema.Struct({ id: RowId, name: Schema.String, slug: Schema.String }),
  /** The lowest price among the variants that the public sees. */
  price_from: PriceIfAny,
  currency: Currency,
};
const modelFilters = {
  vehicle_make_id: RowId,
  body_type_id: RowId,
  vehicle_group_id: RowId,
  featured: Schema.Boolean,
};

/** Product lines. */
export const Models = resource("catalogue.model", {
  ...kept,
  noun: "model",
  plural: "models",
  fields: model,
  derived: {
    ...aboutModel,
    exterior_color_ids: Schema.Array(RowId),
    interior_color_ids: Schema.Array(RowId),
  },
  filters: { ...modelFilters, hidden: Schema.Boolean },
});

/** Reads a model through its make. */
export const GetModelOfMake = query("catalogue.make.get_model", {
  ...reading,
  summary: "Read a model, if it is of this make.",
  input: Schema.Struct({ vehicle_make_id: RowId, id: RowId }),
  output: Models.Row,
});

/** The models that the public sees. */
export const ShownModels = listing("catalogue.shown_model", {
  ...shown,
  noun: "model",
  plural: "models that are on show",
  row: Schema.Struct({ id: RowId, ...Struct.omit(model, ["code", "hidden"]), ...aboutModel }),
  filters: modelFilters,
});

/** Finds a model by the address of its page. */
export const FindShownModel = query("catalogue.shown_model.get_by_slug", {
  ...toAnybody,
  summary: "Read a model that is on show, by its slug.",
  input: Schema.Struct({ slug: text(200) }),
  output: ShownModels.Row,
});

/** Models that are sold or reported together. */
export const VehicleGroups = resource("catalogue.vehicle_group", {
  ...kept,
  noun: "vehicle group",
  plural: "vehicle groups",
  fields: { name: Localised, vehicle_models: ids },
});

const variant = {
  name: Localised,
  display_name: maybe(Localised),
  vehicle_model_id: RowId,
  code: maybe(Code),
  hidden: flag,
  featured: flag,
  price: maybe(Price),
  /** Charged with the options, whichever are chosen. */
  addon_price: maybe(Price),
  retail_price: maybe(Price),
  financing_price: maybe(Price),
  model_year: Figure,
  transmission_id: maybe(RowId),
  body_type_id: maybe(RowId),
  fuel_type_id: maybe(RowId),
  warranty_months: Figure,
  warranty_mileage: Figure,
  image,
  is_parent: flag,
  parent_id: maybe(RowId),
};
const aboutVariant = {
  currency: Currency,
  vehicle_make_id: RowId,
  vehicle_model: Schema.Struct({ ...Named.fields, slug: Schema.String }),
  transmission: NullOr(Named),
  body_type: NullOr(Named),
  fuel_type: NullOr(Named),
};
const variantFilters = {
  vehicle_model_id: RowId,
  vehicle_make_id: RowId,
  body_type_id: RowId,
  fuel_type_id: RowId,
  transmission_id: RowId,
  featured: Schema.Boolean,
  parent_id: RowId,
  min_price: Price,
  max_price: Price,
};

/** Trims and grades. */
export const Variants = resource("catalogue.variant", {
  ...kept,
  noun: "variant",
  plural: "variants",
  fields: variant,
  derived: aboutVariant,
  filters: {
    ...variantFilters,
    hidden: Schema.Boolean,
    /** The variants that could be this one's children. */
    eligible_for: RowId,
  },
});

/** The variants that the public sees. */
export const ShownVariants = listing("catalogue.shown_variant", {
  ...shown,
  noun: "variant",
  plural: "variants that are on show",
  row: Schema.Struct({
    id: RowId,
    ...Struct.omit(variant, ["code", "hidden", "financing_price"]),
    ...aboutVariant,
  }),
  filters: { ...variantFilters, model_slug: text(200), color_id: RowId },
});
