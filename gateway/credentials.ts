/** Finds out whom a credential stands for. */
import { Effect } from "effect";
import {
  Forbidden,
  instant,
  Unauthenticated,
  type Principal,
  type Rights,
} from "../contracts/kernel/index.ts";
import {
  claimsOf,
  isCurrent,
  looksLikeJwt,
  type Claims,
} from "../storage/identity/access-tokens.ts";
import { dormantPartner } from "../storage/identity/scopes.ts";
import { readAccount } from "../storage/identity/accounts.ts";
import { tenantOfCliToken } from "../storage/identity/cli-token.ts";
import { keyByHash, principalOfKey } from "../storage/identity/keys.ts";
import { rightsOf, rightsOfRole } from "../storage/identity/roles.ts";
import { liveSignIn } from "../storage/identity/sign-ins.ts";
import { noTenant } from "../storage/postgres/database.ts";
import { tenantExists } from "../storage/runtime/tenants.ts";
import { makeMemo } from "./memo.ts";
import type { Services } from "./services.ts";

/** Who is calling. */
export interface Caller {
  readonly tenant: string;
  readonly principal: Principal;
  readonly rights: Rights;
  readonly callsPerMinute: number | null;
  /** When a person last showed a password or a code. A key is its own proof, and has none. */
  readonly provedAt?: string;
}

/** Reads a header of either door, by its name in lower case. */
export type HeaderReader = (name: string) => string | undefined;

/** Finds the holder of a credential. Rejects with a refusal for one that is not good. */
export type Authenticate = (credential: string) => Promise<Caller>;

const bearer = /^bearer\s+/iu;

/** A browser sends these with every call once a proxy in front has asked for a login. */
const forProxy = /^(?:basic|digest|negotiate|ntlm)\s/iu;

/** The credential in some headers, if there is one. */
export const credentialIn = (header: HeaderReader): string | undefined => {
  const authorization = header("authorization") ?? "";
  const bare = forProxy.test(authorization) ? undefined : authorization;
  const given = bearer.test(authorization)
    ? authorization
    : header("x-api-key") || header("x-user-authorization") || bare;
  return given?.replace(bearer, "").trim() || undefined;
};

const requireAdmitted = Effect.fnUntraced(function* (principal: Principal) {
  const partner = yield* dormantPartner(principal);
  if (partner !== undefined)
    yield* Forbidden(`This credential is of a ${partner} that is not active. Ask an operator.`);
});

const holderOfToken = Effect.fnUntraced(function* (token: string, claims: Claims, now: string) {
  const { tenant, kind, sub: id, sid: sign_in } = claims;
  if (!(yield* isCurrent(token, claims, now)))
    return yield* Unauthenticated("The access token is no longer valid. Refresh it.");
  const signIn = yield* liveSignIn(sign_in, now);
  const account = signIn && (yield* readAccount(id));
  if (account?.status !== "active")
    return yield* Unauthenticated("This sign-in has ended. Sign in again.");
  const rights = yield* rightsOfRole(account.role_id);
  const principal = { kind, id, ...account.scope, sign_in };
  yield* requireAdmitted(principal);
  return {
    tenant,
    principal,
    rights,
    callsPerMinute: null,
    provedAt: signIn?.proved_at,
  } satisfies Caller;
});

/** Makes the authenticator of one gateway. */
export const makeAuthenticator = Effect.fnUntraced(function* (services: Services) {
  const { keys, database, clock, run } = services;
  const remembered = yield* makeMemo<Caller & { readonly expiresMs?: number }>(services);

  const ofToken = async (token: string): Promise<Caller & { readonly expiresMs: number }> => {
    const claims = claimsOf(keys, token);
    if (claims === undefined) throw Unauthenticated("The access token was not issued here.");
    const now = instant(clock.currentTimeMillisUnsafe());
    const caller = await run(database.read(claims.tenant, holderOfToken(token, claims, now)));
    return { ...caller, expiresMs: claims.exp * 1000 };
  };

  const ofKey = async (credential: string): Promise<Caller> => {
    const tenant = tenantOfCliToken(keys, credential, clock.currentTimeMillisUnsafe());
    if (tenant !== undefined) {
      const known = await run(database.read(noTenant, tenantExists(tenant)));
      if (!known) throw Unauthenticated(`No tenant is named ${tenant}.`);
      const principal = { kind: "operator", id: "cli" } as const;
      return { tenant, principal, rights: "all", callsPerMinute: null };
    }
    const key = await run(database.read(noTenant, keyByHash(keys.digest("api-key", credential))));
    if (key === undefined)
      throw Unauthenticated(
        "The API key or access token is not known. Check it for typing errors.",
      );
    if (key.revoked_at !== null)
      throw Unauthenticated("The API key was revoked. Ask an operator for a new one.");
    const principal = principalOfKey(key);
    const admitted = Effect.andThen(requireAdmitted(principal), rightsOf(principal));
    const rights = await run(database.read(key.tenant, admitted));
    return { tenant: key.tenant, principal, rights, callsPerMinute: key.calls_per_minute };
  };

  const authenticate: Authenticate = async (credential) => {
    const caller = await remembered(credential, () =>
      looksLikeJwt(credential) ? ofToken(credential) : ofKey(credential),
    );
    if (caller.expiresMs !== undefined && caller.expiresMs <= clock.currentTimeMillisUnsafe())
      throw Unauthenticated("The access token is no longer valid. Refresh it.");
    return caller;
  };
  return authenticate;
});
