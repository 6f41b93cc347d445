import { Schema } from "effect";
import { imageUrl } from "../files/fields.ts";
import {
  Email,
  Instant,
  integer,
  list,
  matching,
  maybe,
  text,
  tidied,
  Uuid,
  WebUrl,
  withDefault,
} from "../kernel/index.ts";
import { Latitude, Longitude } from "../kernel/places.ts";
import { tidyPhone } from "./phones.ts";

/** A dealer's level, from the lowest. A higher one is listed first. */
export const Tier = Schema.Literals(["bronze", "silver", "gold", "platinum"]);
export type Tier = typeof Tier.Type;

/** An inactive dealer is hidden from the public, and its keys and users reach nothing. */
export const DealerStatus = Schema.Literals(["active", "inactive"]);
export type DealerStatus = typeof DealerStatus.Type;

/** How far a dealer serves. */
export const RadiusKm = Schema.Finite.check(Schema.isBetween({ minimum: 1, maximum: 1000 }));

/** A number whose meaning the tenant's apps agree on, such as that of a brand. */
export const Numbered = integer(0, 1_000_000);

/** The most addresses that a dealer has. */
export const maxAddresses = 50;

const [Text, Decimal] = [Schema.NullOr(Schema.String), Schema.NullOr(Schema.Finite)];

/** Where a dealer is. */
const Location = Schema.Struct({
  line1: Text,
  city: Text,
  state: Text,
  zip_code: Text,
  country: Text,
  latitude: Decimal,
  longitude: Decimal,
}).annotate({ identifier: "DealerLocation" });

/** One of a dealer's addresses. */
export const Address = Schema.Struct({
  ...Location.fields,
  type: Schema.Int,
  is_primary: Schema.Boolean,
  radius_km: Decimal,
}).annotate({ identifier: "DealerAddress" });
export type Address = typeof Address.Type;

/** The fields of a location, as a caller writes them. */
export const locationFields = {
  line1: text(300),
  city: text(100),
  state: text(100),
  zip_code: tidied(text(20), (written) => written.trim()),
  country: text(100),
  latitude: Latitude,
  longitude: Longitude,
};

/** An address as a caller writes it. Without coordinates it gets those of its US ZIP code. */
const NewAddress = Schema.Struct({
  line1: maybe(locationFields.line1),
  city: maybe(locationFields.city),
  state: maybe(locationFields.state),
  zip_code: maybe(locationFields.zip_code),
  country: maybe(locationFields.country),
  latitude: maybe(Latitude),
  longitude: maybe(Longitude),
  type: withDefault(Numbered, 1),
  is_primary: withDefault(Schema.Boolean, false),
  radius_km: maybe(RadiusKm),
});

/** A dealer as the public sees it. */
export const ShownDealer = Schema.Struct({
  id: Uuid,
  number: Schema.Int,
  name: Schema.String,
  tier: Tier,
  phone: Text,
  website: Text,
  logo: Text,
  social_handles: Schema.Record(Schema.String, Schema.String),
  years_of_experience: Schema.NullOr(Schema.Int),
  dealership_types: Schema.Array(Schema.Int),
  brands: Schema.Array(Schema.Int),
  location: Schema.NullOr(Location),
}).annotate({ identifier: "ShownDealer" });
export type ShownDealer = typeof ShownDealer.Type;

/** A dealer. `location` is its primary address. */
export const Dealer = Schema.Struct({
  ...ShownDealer.fields,
  code: Schema.String,
  status: DealerStatus,
  email: Schema.String,
  contact_name: Text,
  radius_km: Decimal,
  addresses: Schema.Array(Address),
  created_at: Instant,
  updated_at: Instant,
  updated_by: Schema.String,
}).annotate({ identifier: "Dealer" });
export type Dealer = typeof Dealer.Type;

/** The fields of a dealer, as a caller writes them. */
export const dealerFields = {
  name: text(200),
  email: Email,
  code: tidied(
    matching(/^[A-Z0-9][A-Z0-9_-]{0,31}$/u, "at most 32 letters, digits, hyphens and underscores"),
    (written) => written.trim().toUpperCase(),
  ),
  tier: Tier,
  status: DealerStatus,
  contact_name: text(200),
  phone: tidied(matching(/^(?=(?:\D*\d){5})\+?[\d ().x-]{5,30}$/u, "a phone number"), tidyPhone),
  website: WebUrl,
  logo: imageUrl("dealers"),
  social_handles: Schema.Record(Schema.String, text(300)).check(Schema.isMaxProperties(20)),
  years_of_experience: integer(0, 300),
  dealership_types: list(Numbered, 50),
  brands: list(Numbered, 200),
  radius_km: RadiusKm,
  addresses: list(NewAddress, maxAddresses),
};

/** A dealer to be made. */
export const NewDealer = Schema.Struct({
  name: dealerFields.name,
  email: dealerFields.email,
  code: maybe(dealerFields.code),
  tier: withDefault(Tier, "bronze"),
  status: withDefault(DealerStatus, "active"),
  contact_name: maybe(dealerFields.contact_name),
  phone: maybe(dealerFields.phone),
  website: maybe(dealerFields.website),
  logo: maybe(dealerFields.logo),
  social_handles: withDefault(dealerFields.social_handles, {}),
  years_of_experience: maybe(dealerFields.years_of_experience),
  dealership_types: withDefault(dealerFields.dealership_types, []),
  brands: withDefault(dealerFields.brands, []),
  radius_km: maybe(RadiusKm),
  addresses: withDefault(dealerFields.addresses, []),
});
export type NewDealer = typeof NewDealer.Type;
