import { Effect } from "effect";
import { credentialsChanged } from "../../../contracts/identity/events.ts";
import { CreateKey, ListKeys, RevokeKey } from "../../../contracts/identity/keys.ts";
import { brainRights } from "../../../contracts/identity/roles.ts";
import { Invalid, NotFound, pageOf, type Rights } from "../../../contracts/kernel/index.ts";
import {
  generateKey,
  insertKey,
  keysPage,
  revokeKey,
  type KeyDetails,
} from "../../../storage/identity/keys.ts";
import { rightsOfRole } from "../../../storage/identity/roles.ts";
import type { Sql } from "../../../storage/postgres/sql.ts";
import { answer, handle, send, type Turn } from "../../runtime/handlers.ts";
import { grant, requireHeld, requireKnownBrain, scopeOf, withKnownPartners } from "./grants.ts";

/** Makes a key, whose id is that of the message. */
export const issueKey = Effect.fnUntraced(function* (details: KeyDetails, { id, now }: Turn) {
  const key = generateKey();
  return { ...(yield* insertKey(key, { ...details, id, created_at: now })), key };
});

const rightsOfKey = ({ role_id, scope }: Pick<KeyDetails, "role_id" | "scope">): Sql<Rights> =>
  role_id === null
    ? Effect.succeed(scope.brain === undefined ? "all" : brainRights)
    : rightsOfRole(role_id);

/** API keys. */
export const keyHandlers = [
  handle(CreateKey, function* ({ brain, role, scope: given, ...details }, turn) {
    const { principal } = turn;
    const bound = brain === null ? {} : { brain };
    yield* requireKnownBrain(bound, "brain");
    if (role === null && given !== null)
      return yield* Invalid("A key with a scope needs a role.", "role");
    const wanted = role === null ? bound : { ...scopeOf(principal), ...given, ...bound };
    const scope = yield* withKnownPartners(wanted, principal);
    const role_id = yield* grant(principal, role, scope);
    yield* requireHeld(principal, yield* rightsOfKey({ role_id, scope }), scope);
    return yield* issueKey({ ...details, role_id, scope, creator: principal }, turn);
  }),

  answer(ListKeys, function* ({ created_by, ...page }) {
    return pageOf(yield* keysPage(created_by, page), page);
  }),

  handle(RevokeKey, function* ({ id }, { principal, now }) {
    const key = yield* revokeKey(id, now);
    if (key === undefined) return yield* NotFound(`No key has the id ${id}.`, "id");
    if (id !== principal.id) yield* requireHeld(principal, yield* rightsOfKey(key), key.scope);
    yield* send(credentialsChanged);
    return key;
  }),
];
