import { Effect } from "effect";
import type { StoredEntry } from "../../contracts/audit/entry.ts";
import { Keyring } from "../keyring.ts";
import { sql } from "../postgres/sql.ts";
import { erasureMark } from "./digests.ts";
import { entriesBetween } from "./journal.ts";
import { chainHead } from "./seals.ts";
import { isAuthentic } from "./verification.ts";

const erase = Effect.fnUntraced(function* (entries: ReadonlyArray<StoredEntry>) {
  const keys = yield* Keyring;
  // Erasing an entry that was tampered with would destroy the evidence, and vouch for the rest of it.
  const marks = entries
    .filter((entry) => entry.erasure === null && isAuthentic(keys, entry))
    .map((entry) => ({ id: entry.id, mark: erasureMark(keys, entry) }));
  yield* sql.write`
    update journal set body = null, reply = null, erasure = m.mark
    from json_to_recordset(${marks}::json) as m(id uuid, mark text) where journal.id = m.id`;
  return marks.length;
});

/** Erases the payloads of up to `limit` sealed entries from before `cutoff`, oldest first. */
export const eraseOlderThan = Effect.fnUntraced(function* (cutoff: string, limit: number) {
  const reached = yield* sql.first<{
    erased_through: number;
  }>`select erased_through from retention`;
  const head = yield* chainHead;
  const next = yield* entriesBetween(reached?.erased_through ?? 0, head.last_position, limit);
  const firstKept = next.findIndex((entry) => entry.recorded_at >= cutoff);
  const expired = firstKept === -1 ? next : next.slice(0, firstKept);
  const last = expired.at(-1);
  if (last === undefined) return { erased: 0, more: false };

  const erased = yield* erase(expired);
  yield* sql.write`
    insert into retention (erased_through) values (${last.position})
    on conflict (tenant) do update set erased_through = excluded.erased_through`;
  return { erased, more: expired.length === limit };
});

/** Erases the payloads of up to `limit` commands about an entity, but for some names and one message. */
export const eraseAbout = Effect.fnUntraced(function* (
  { id: entity, type }: { readonly id: string; readonly type?: string },
  kept: { readonly names: ReadonlyArray<string>; readonly id: string },
  limit: number,
) {
  const ref = type === undefined ? null : `${type}:${entity}`;
  return yield* erase(
    yield* sql<StoredEntry>`
      select entry.* from journal_refs, lateral (
        select * from journal_texts where id = message_id offset 0) entry
      where entity = ${entity} and kind = 'command' and erasure is null
        and name <> all (${kept.names}::text[]) and id <> ${kept.id}
        and (${ref}::text is null or ${ref} = any (refs))
      limit ${limit}`,
  );
});
