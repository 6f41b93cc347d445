/** Calls a dealer management system or an ERP, with the token that its user's password gets. */
import { Effect, Predicate, Schema } from "effect";
import {
  dmsSettings,
  integrationSettings,
  type IntegrationConfig,
} from "../../../contracts/stock/sync-settings.ts";
import { readSettings } from "../../../storage/runtime/settings.ts";
import { below, jsonReader } from "../http.ts";
import {
  callWithSharedToken,
  failureOf,
  ProviderRefused,
  type SharedGrant,
} from "../shared-tokens.ts";

/** The settings of a DMS, with those that it cannot do without. */
export type DmsAccount = IntegrationConfig &
  Readonly<Record<"base_url" | "username" | "password", string>>;

/** The tenant's DMS, if it has one with credentials. */
export const findDms = Effect.gen(function* () {
  const { provider, config } = yield* readSettings(integrationSettings);
  const { base_url, username, password } = config;
  const isWhole = base_url !== null && username !== null && password !== null;
  const account: DmsAccount | undefined =
    provider === "dms_provider" && isWhole
      ? { ...config, base_url, username, password }
      : undefined;
  return account;
});

/** One call. Each `{name}` in its path is filled from `values`, or is the enterprise or the store. */
export interface DmsCall {
  readonly method: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  readonly path: string;
  readonly values?: Readonly<Record<string, string | number>>;
  readonly body?: object;
  readonly idempotencyKey?: string;
  /** A 404 is then an empty reply, and no failure. */
  readonly mayBeMissing?: boolean;
}

const limits = { timeoutMs: 60_000, maxReplyBytes: 32 * 1024 * 1024 };
const readJson = jsonReader(Schema.Unknown);

/** What some JSON has at a place such as `make.code`. */
export const valueAt = (json: unknown, place: string): unknown =>
  place
    .split(".")
    .reduce<unknown>(
      (value, name) =>
        Predicate.isObjectKeyword(value) && Object.hasOwn(value, name)
          ? Reflect.get(value, name)
          : undefined,
      json,
    );

const urlOf = (account: DmsAccount, path: string, values: DmsCall["values"] = {}): string => {
  const { base_url, enterprise_id, store_id } = account;
  const known = new Map(Object.entries({ enterprise_id, store_id, ...values }));
  const filled = path.replaceAll(/\{(\w+)\}/gu, (_, name: string) =>
    encodeURIComponent(known.get(name) ?? ""),
  );
  return below(base_url, filled.replace(/^\/*/u, "/"));
};

const grantOf = Effect.fnUntraced(function* (account: DmsAccount) {
  const { token_path, scope } = yield* readSettings(dmsSettings);
  const { username, password, client_id, client_secret } = account;
  const grant: SharedGrant = {
    provider: "The DMS",
    url: urlOf(account, token_path),
    account: [username, client_id, scope],
    secrets: [password, client_secret ?? ""],
    form: Effect.succeed({
      grant_type: "password",
      username,
      password,
      ...(client_id !== null && { client_id }),
      ...(client_secret !== null && { client_secret }),
      ...(scope !== null && { scope }),
    }),
  };
  return grant;
});

/** Makes a call, and gives the JSON of its reply, or `null` for an empty one. */
export const callDms = Effect.fnUntraced(function* (
  tenant: string,
  account: DmsAccount,
  { method, path, values, body, idempotencyKey, mayBeMissing = false }: DmsCall,
) {
  const url = new URL(urlOf(account, path, values));
  const reply = yield* callWithSharedToken(tenant, yield* grantOf(account), {
    ...limits,
    url,
    method,
    headers: {
      Accept: "application/json",
      ...(body && { "Content-Type": "application/json" }),
      ...(idempotencyKey !== undefined && { "Idempotency-Key": idempotencyKey }),
    },
    body: body && JSON.stringify(body),
  });
  if (mayBeMissing && reply.status === 404) return null;
  const answered = `The DMS answered ${method} ${url.pathname} with`;
  if (!reply.ok) return yield* failureOf(`${answered} status ${reply.status}.`, reply);
  const text = yield* Effect.promise(() => reply.text());
  const json = text === "" ? null : readJson(text);
  if (json === undefined) return yield* ProviderRefused(`${answered} something other than JSON.`);
  if (valueAt(json, "error") === true || valueAt(json, "success") === false)
    return yield* ProviderRefused(`${answered} an error.`);
  return json;
});
