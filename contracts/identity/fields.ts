import { Schema } from "effect";
import {
  Email,
  integer,
  Language,
  matching,
  maybe,
  secret,
  text,
  tidied,
  uuidPattern,
  WebUrl,
  westernDigits,
  withUuid,
} from "../kernel/index.ts";

/** Customers and staff are apart: one address can have an account of each kind. */
export const AccountKind = Schema.Literals(["customer", "staff"]);
export type AccountKind = typeof AccountKind.Type;

/** A password. How short a new one may be is a setting. */
export const Password = secret(Schema.String.check(Schema.isMinLength(1), Schema.isMaxLength(256)));

/** A token that the system gave out. */
export const Token = secret(tidied(text(4096), (written) => written.trim()));

/** A code as a person types it: any case, with spaces or dashes, in Western or Arabic digits. */
export const Code = secret(
  tidied(text(64), (written) => westernDigits(written).replaceAll(/[\s-]/gu, "").toLowerCase()),
);

/** A mobile number as a person writes it. */
export const WrittenMobile = text(40);

/** The country of a number that is written without one: `+966`, `966` or `SA`. */
export const CountryCode = matching(
  /^((\+|00)?\d{1,3}|[A-Za-z]{2})$/u,
  "a calling code such as +966, or a country such as SA",
);

/** The input fields that give an address. They are secret, since people mistype passwords into them. */
export const addressFields = {
  email: maybe(secret(Email)),
  mobile: maybe(secret(WrittenMobile)),
  country_code: maybe(CountryCode),
};

/** An address as a caller gives it. */
export type WrittenAddress = Schema.Struct.Type<typeof addressFields>;

/** An account's UUID, or its number. */
export const AccountRef = withUuid(`${uuidPattern}|[1-9]\\d{0,14}`, "an account's id or number");

/** A role's name, or its id. */
export const RoleRef = Schema.Union([text(100), integer(1, Number.MAX_SAFE_INTEGER)]);
export type RoleRef = typeof RoleRef.Type;

/** Why a member of staff did something. It goes into the journal. */
export const Reason = text(1000);

const PostalPart = Schema.optionalKey(Schema.NullOr(Schema.String.check(Schema.isMaxLength(200))));

/** What people say about themselves. */
export const Profile = Schema.Struct({
  first_name: Schema.NullOr(text(100)),
  last_name: Schema.NullOr(text(100)),
  language: Schema.NullOr(Language),
  secondary_email: Schema.NullOr(Email),
  secondary_mobile: Schema.NullOr(WrittenMobile),
  avatar: Schema.NullOr(WebUrl),
  address: Schema.NullOr(
    Schema.Struct({
      country: PostalPart,
      region: PostalPart,
      city: PostalPart,
      area: PostalPart,
      street: PostalPart,
    }),
  ),
});
export type Profile = typeof Profile.Type;

/** The input fields with which a new customer introduces themselves. */
export const newcomerFields = {
  // Secret, so that they stay out of the entries from before there is an account to erase them with.
  first_name: maybe(secret(text(100))),
  last_name: maybe(secret(text(100))),
  language: maybe(Language),
  referral_code: maybe(text(64)),
};

/** What a new customer says of themselves. */
export type Newcomer = Schema.Struct.Type<typeof newcomerFields>;
