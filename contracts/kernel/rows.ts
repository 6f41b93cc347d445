/** How commands on one row pick their key and name their entity. */
import { Schema } from "effect";
import type { Refs } from "./contract.ts";
import { Uuid } from "./uuids.ts";

/** The input that names a row. */
export const One = Schema.Struct({ id: Uuid });

interface Rules<In> {
  readonly key: (input: In, messageId: string) => string;
  readonly refs: (input: In, messageId: string) => Refs;
}

/** For a command that takes the `id` of a row. */
export const onRow = (entity: string): Rules<typeof One.Type> => ({
  key: ({ id }) => id,
  refs: ({ id }) => ({ [entity]: id }),
});

/** For a command that makes a row, whose id is that of the message. */
export const creating = (entity: string): Rules<unknown> => ({
  key: (_, messageId) => messageId,
  refs: (_, messageId) => ({ [entity]: messageId }),
});
