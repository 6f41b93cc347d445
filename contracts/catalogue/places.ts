/** Where vehicles are shown, serviced and delivered. */
import { Schema, Struct } from "effect";
import { CompanyPhone } from "../dealers/phones.ts";
import {
  Currency,
  Decimal,
  Email,
  list,
  listing,
  Localised,
  LocalisedText,
  maybe,
  query,
  resource,
  RowId,
  withDefault,
} from "../kernel/index.ts";
import { Latitude, Longitude } from "../kernel/places.ts";
import { kept, reading, shown, toAnybody } from "./actor.ts";
import { Code, flag, Named, order, Price } from "./fields.ts";

const position = { latitude: maybe(Latitude), longitude: maybe(Longitude) };
const city = { name: Localised, code: maybe(Code), ...position };

/** The cities that are served. */
export const Cities = resource("catalogue.city", {
  ...kept,
  noun: "city",
  plural: "cities",
  fields: { ...city, hidden: flag, order },
  filters: { hidden: Schema.Boolean, delivery_option_id: RowId },
});

/** The cities that the public sees. */
export const ShownCities = listing("catalogue.shown_city", {
  ...shown,
  noun: "city",
  plural: "cities that are on show",
  row: Schema.Struct({ id: RowId, ...city }),
  filters: { delivery_option_id: RowId },
});

const LocationType = Schema.Literals(["showroom", "service_center", "bodyshop", "parts", "yard"]);
const location = {
  name: Localised,
  location_type: withDefault(LocationType, "showroom"),
  city_id: RowId,
  code: maybe(Code),
  address: maybe(LocalisedText),
  working_hours: maybe(LocalisedText),
  phone: maybe(CompanyPhone),
  email: maybe(Email),
  ...position,
};
const locationFilters = { location_type: LocationType, city_id: RowId };

/** Branches. */
export const Locations = resource("catalogue.location", {
  ...kept,
  noun: "location",
  plural: "locations",
  fields: { ...location, hidden: flag },
  derived: { city: Named },
  filters: { ...locationFilters, hidden: Schema.Boolean },
});

/** The locations that the public sees. */
export const ShownLocations = listing("catalogue.shown_location", {
  ...shown,
  noun: "location",
  plural: "locations that are on show",
  row: Schema.Struct({ id: RowId, ...Struct.omit(location, ["code"]), city: Named }),
  filters: locationFilters,
});

const delivery = {
  name: Localised,
  description: maybe(LocalisedText),
  price: withDefault(Price, "0"),
};

/** Ways to hand a vehicle over. */
export const DeliveryOptions = resource("catalogue.delivery_option", {
  ...kept,
  noun: "delivery option",
  plural: "delivery options",
  fields: {
    ...delivery,
    hidden: flag,
    /** Where it is offered. A city's own price replaces the usual one. */
    cities: withDefault(list(Schema.Struct({ id: RowId, price: maybe(Price) }), 500), []),
  },
  derived: { currency: Currency },
});

/** The delivery options that the public sees. */
export const ShownDeliveryOptions = listing("catalogue.shown_delivery_option", {
  ...shown,
  noun: "delivery option",
  plural: "delivery options that are on show",
  row: Schema.Struct({ id: RowId, ...delivery, currency: Currency }),
});

/** A delivery option with its price in one city. */
export const CityDelivery = Schema.Struct({
  id: RowId,
  ...delivery,
  price: Decimal,
  currency: Currency,
});
export type CityDelivery = typeof CityDelivery.Type;

const ofCity = {
  input: Schema.Struct({ id: RowId }),
  output: Schema.Struct({ data: Schema.Array(CityDelivery) }),
};

/** Lists a city's delivery options for staff. */
export const ListCityDeliveries = query("catalogue.city.list_delivery_options", {
  ...reading,
  ...ofCity,
  summary: "List the delivery options of a city, hidden ones too, with their prices there.",
});

/** Lists a city's delivery options for the public. */
export const ListShownDeliveries = query("catalogue.shown_city.list_delivery_options", {
  ...toAnybody,
  ...ofCity,
  summary: "List the ways to have a vehicle delivered in a city.",
});
