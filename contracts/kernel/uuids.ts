/** UUIDs are kept and sent in lower case, and read in either, since some platforms write capitals. */
import { Schema, SchemaGetter } from "effect";
import { matching } from "./fields.ts";

/** The pattern of a UUID in lower case. */
export const uuidPattern = "[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}";

const whole = (pattern: string): RegExp => new RegExp(`^(?:${pattern})$`, "u");

/** Text that fits a pattern with `uuidPattern` in it. `expected` completes "must be". */
export const withUuid = (pattern: string, expected: string): Schema.Codec<string, string> =>
  matching(whole(pattern.replaceAll("a-f", "a-fA-F")), expected).pipe(
    Schema.decodeTo(matching(whole(pattern), expected), {
      decode: SchemaGetter.toLowerCase(),
      encode: SchemaGetter.passthrough(),
    }),
  );

/** A UUID. */
export const Uuid = withUuid(uuidPattern, "a UUID");

/** A UUID that the system wrote. */
export const OwnUuid = Schema.toType(Uuid);

/** Whether `value` can be looked up in a `uuid` column. */
export const isUuid: (value: string) => boolean = Schema.is(Uuid);
