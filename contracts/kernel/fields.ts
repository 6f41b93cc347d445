import { Effect, Schema, SchemaGetter } from "effect";

/** Text of a certain form. `expected` completes "must be". */
export const matching = (pattern: RegExp, expected: string): Schema.String =>
  Schema.String.check(Schema.isPattern(pattern, { expected }));

/** Text that says something: not blank, and at most `maxLength` characters. */
export const text = (maxLength: number): Schema.String =>
  matching(/\S/u, "text that is not blank").check(Schema.isMaxCodePoints(maxLength));

/** A machine name such as `head_office`. It is safe as one token of a NATS subject. */
export const Slug = matching(
  /^[a-z][a-z0-9_]{0,62}$/u,
  "a name of at most 63 lower-case letters, digits and underscores, starting with a letter",
);

/** The part of a web address that names a page, such as `land-cruiser`. */
export const UrlSlug = matching(
  /^(?=.{1,120}$)[\p{L}\p{N}]+(?:[-_][\p{L}\p{N}]+)*$/u,
  "at most 120 letters and digits, with dashes between words",
);

/** Whether `value` can name an actor or a tenant. */
export const isSlug = (value: string): boolean => Schema.is(Slug)(value);

/** A whole number within bounds. */
export const integer = (minimum: number, maximum: number): Schema.Int =>
  Schema.Int.check(Schema.isBetween({ minimum, maximum }));

/** A list of at most `maxLength` items. */
export const list = <S extends Schema.Top>(item: S, maxLength: number): Schema.$Array<S> =>
  Schema.Array(item).check(Schema.isMaxLength(maxLength));

/** A field that takes `value` when it is left out. */
export const withDefault = <S extends Schema.Codec<unknown, unknown>>(
  schema: S,
  value: S["Encoded"],
): Schema.withDecodingDefaultKey<S> =>
  schema.pipe(Schema.withDecodingDefaultKey<S>(Effect.succeed(value)));

/** A field that may be left out or be `null`, which mean the same. */
export const maybe = <S extends Schema.Codec<unknown, unknown>>(
  schema: S,
): Schema.withDecodingDefaultKey<Schema.NullOr<S>> => withDefault(Schema.NullOr(schema), null);

/** A moment as the system writes it: ISO 8601 in UTC with milliseconds, so it sorts as text. */
export const Instant = Schema.String.annotate({ format: "date-time" });

const writtenTime =
  /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?) ?(?:Z|UTC|([+-]\d\d)(?::?(\d\d))?)$/iu;

/** The `Instant` of a time as JSON, `psql` or `date` writes it, if there is such a time. */
const readTime = (written: string): string | undefined => {
  const [, day, time, hours = "+00", minutes = "00"] = writtenTime.exec(written) ?? [];
  const moment = new Date(`${day}T${time}${hours}:${minutes}`);
  const year = moment.getUTCFullYear();
  // `Date` rolls 30 February over into March, so the day is checked by a round trip.
  const isReal =
    day !== undefined && year >= 1970 && year <= 9999 && instant(Date.parse(day)).startsWith(day);
  return isReal ? moment.toISOString() : undefined;
};

/** A moment as a caller writes it: ISO 8601 with any offset. It becomes an `Instant`. */
export const WrittenInstant = Instant.check(
  Schema.makeFilter((written: string) => readTime(written) !== undefined, {
    expected: "a time with its zone, such as 2030-01-31T09:00:00Z",
  }),
).pipe(
  Schema.decodeTo(Instant, {
    decode: SchemaGetter.transform((written) => readTime(written) ?? written),
    encode: SchemaGetter.passthrough(),
  }),
);

/** The `Instant` of a time in milliseconds. */
export const instant = (epochMs: number): string => new Date(epochMs).toISOString();

/** The `Instant` that comes `count` seconds after another. */
export const secondsAfter = (start: string, count: number): string =>
  instant(Date.parse(start) + count * 1000);

// `Date` also takes the year 0 and years with a sign, which PostgreSQL does not.
const isCalendarDay = (day: string): boolean =>
  /^(?!0000)\d{4}-/u.test(day) && new Date(day).toJSON()?.slice(0, 10) === day;

/** A day of the calendar. */
export const Day = Schema.String.annotate({ format: "date" }).check(
  Schema.makeFilter(isCalendarDay, { expected: "a day such as 2030-01-31" }),
);

const readCalendarTime = (written: string): string | undefined => {
  if (!/^(?:19[7-9]|2[01]\d)\d-/u.test(written)) return undefined;
  if (isCalendarDay(written)) return written;
  return readTime(written) ?? readTime(`${written}Z`)?.slice(0, 19);
};

/**
 * A day or a time in the tenant's zone, as `2030-01-31` or `2030-01-31T09:00:00`. A time that is
 * written with a zone of its own becomes an `Instant`.
 */
export const CalendarTime = Schema.String.check(
  Schema.makeFilter((written: string) => readCalendarTime(written) !== undefined, {
    expected: "a day or a time from 1970 to 2199, such as 2030-01-31 or 2030-01-31T09:00:00",
  }),
).pipe(
  Schema.decodeTo(Schema.String, {
    decode: SchemaGetter.transform((written) => readCalendarTime(written) ?? written),
    encode: SchemaGetter.passthrough(),
  }),
);

/** The input or output of a message that has none. */
export const Empty = Schema.Record(Schema.String, Schema.Never);

const unitSeconds: Readonly<Record<string, number>> = { "": 1, s: 1, m: 60, h: 3600, d: 86_400 };

const readSeconds = (written: string | number): number => {
  const [, count = "", unit = ""] = /^(\d+)([smhd]?)$/u.exec(String(written)) ?? [];
  return Number(count) * (unitSeconds[unit] ?? 1);
};

/** A length of time, written as `300`, `"300"` or `"5m"`. It becomes a number of seconds. */
export const seconds = (minimum: number, maximum: number): Schema.Codec<number, string | number> =>
  Schema.Union([
    Schema.Int.annotate({ description: "In seconds, or such as 5m, 2h or 30d." }).check(
      Schema.isGreaterThanOrEqualTo(0),
    ),
    matching(/^\d{1,10}[smhd]?$/u, 'a number of seconds, or a length such as "5m", "2h" or "30d"'),
  ]).pipe(
    Schema.decodeTo(integer(minimum, maximum), {
      decode: SchemaGetter.transform(readSeconds),
      encode: SchemaGetter.transform((count) => count),
    }),
  );

/** Text that is tidied first, and must then be `schema`. */
export const tidied = (
  schema: Schema.String,
  tidy: (written: string) => string,
): Schema.Codec<string, string> =>
  Schema.String.pipe(
    Schema.decodeTo(schema, {
      decode: SchemaGetter.transform(tidy),
      encode: SchemaGetter.passthrough(),
    }),
  );

/** A domain in the one spelling that mail and browsers send: lower case, and ASCII. */
export const asciiDomain = (written: string): string =>
  /^[^\s/\\?#@:%]+$/u.test(written)
    ? (URL.parse(`https://${written}`)?.hostname ?? written)
    : written;

/** An email address. It is kept in lower case, with its domain in ASCII. */
export const Email = tidied(
  matching(
    /^[^\s@<>()[\]\\,;:"\p{C}]{1,64}@(?:[\p{L}\p{N}][\p{L}\p{M}\p{N}-]*\.)+\p{L}[\p{L}\p{M}\p{N}-]+$/u,
    "an email address",
  ).check(Schema.isMaxLength(254)),
  (written) =>
    written
      .trim()
      .toLowerCase()
      .normalize()
      .replace(/(?<=@)[^@]+$/u, asciiDomain),
);

/** An `http` or `https` URL. */
export const WebUrl = Schema.String.check(
  Schema.makeFilter((url: string) => /^https?:\/\/\S+$/iu.test(url) && URL.canParse(url), {
    expected: "a URL that starts with https:// or http://",
  }),
  Schema.isMaxLength(2000),
);

/** The languages in which the system writes to people. */
export const Language = Schema.Literals(["en", "ar"]);
export type Language = typeof Language.Type;
