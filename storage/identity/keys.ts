/** API keys. They are looked up before the tenant is known, so each statement names its tenant. */
import { randomBytes } from "node:crypto";
import { Effect } from "effect";
import type { ApiKey } from "../../contracts/identity/keys.ts";
import { pageStart, type Paging, type Principal } from "../../contracts/kernel/index.ts";
import { Keyring } from "../keyring.ts";
import { fragment, sql, type Sql } from "../postgres/sql.ts";

/** Makes a key with 256 random bits. */
export const generateKey = (): string => `csk_${randomBytes(32).toString("base64url")}`;

/** A key as it is stored. */
export interface KeyRecord extends ApiKey {
  readonly tenant: string;
  readonly ordinal: number;
  readonly role_id: number | null;
}

/** What a new key may do, and who makes it. */
export type KeyDetails = Pick<KeyRecord, "name" | "role_id" | "scope" | "calls_per_minute"> & {
  readonly creator: Principal | null;
};

/** The details of a first key, which may do everything. */
export const operatorKey = (name: string): KeyDetails => ({
  name,
  role_id: null,
  scope: {},
  calls_per_minute: null,
  creator: null,
});

const shown = fragment`
  *, scope ->> 'brain' as brain, (select name from staff_roles where id = role_id) as role,
  (select json_build_object('kind', api_keys.creator_kind, 'id', api_keys.creator_id,
      'name', coalesce(nullif(concat_ws(' ', person.first_name, person.last_name), ''), parent.name),
      'active', coalesce(person.status = 'active', parent.revoked_at is null))
    -- The command line and actors have names for ids.
    from (select substring(api_keys.creator_id from '^[0-9a-f-]{36}$')::uuid as id) creator
    left join user_accounts person on person.id = creator.id
    left join api_keys parent on (parent.tenant, parent.id) = (api_keys.tenant, creator.id)
    where api_keys.creator_id is not null) as created_by`;

/** Stores a key as its keyed hash. A key that somebody chose shows no prefix. */
export const insertKey = Effect.fnUntraced(function* (
  key: string,
  details: KeyDetails & Pick<ApiKey, "id" | "created_at">,
  configured = false,
) {
  const hash = (yield* Keyring).digest("api-key", key);
  return yield* sql.one<KeyRecord>`
    insert into api_keys (id, name, role_id, scope, calls_per_minute, created_at, prefix, hash, configured,
      creator_kind, creator_id)
    values (${details.id}, ${details.name}, ${details.role_id}, ${details.scope}::jsonb,
      ${details.calls_per_minute}, ${details.created_at}, ${configured ? "" : key.slice(0, 10)},
      ${hash}, ${configured}, ${details.creator?.kind ?? null}, ${details.creator?.id ?? null})
    returning ${shown}`;
});

/** The key with this hash in any tenant, revoked or not. */
export const keyByHash = (
  hash: string,
): Sql<Omit<KeyRecord, "brain" | "role" | "created_by"> | undefined> =>
  sql.first`select * from api_keys where hash = ${hash}`;

/** A page of the keys, or of those that somebody made, plus one row. */
export const keysPage = (creatorId: string | null, page: Paging): Sql<Array<KeyRecord>> => sql`
  select ${shown} from api_keys
  where tenant = current_tenant() and ordinal < ${pageStart(page)}
    and (${creatorId}::text is null or creator_id = ${creatorId})
  order by ordinal desc limit ${page.limit + 1}`;

/** Revokes a key. One that is already revoked keeps its time. */
export const revokeKey = (id: string, now: string): Sql<KeyRecord | undefined> => sql.first`
  update api_keys set revoked_at = coalesce(revoked_at, ${now})
  where tenant = current_tenant() and id = ${id}
  returning ${shown}`;

/** Whom a key stands for. */
export const principalOfKey = ({
  id,
  role_id,
  scope,
}: Pick<KeyRecord, "id" | "role_id" | "scope">): Principal => {
  if (role_id !== null) return { kind: "service", id, ...scope };
  return { kind: scope.brain === undefined ? "operator" : "brain", id, ...scope };
};

/** Revokes the keys that came from the environment. */
export const revokeConfiguredKeys = (now: string): Sql<void> => sql.write`
  update api_keys set revoked_at = ${now}
  where tenant = current_tenant() and configured and revoked_at is null`;

/** Waits for other starting processes, then says whether the tenant ever had a key. */
export const lockKeys: Sql<{ any: boolean }> = Effect.andThen(
  sql.write`select pg_advisory_xact_lock(hashtextextended('first key', 0))`,
  sql.one<{
    any: boolean;
  }>`select exists (select from api_keys where tenant = current_tenant()) as any`,
);
