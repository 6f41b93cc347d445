/** Customers' sign-in with an outside provider. */
import { Schema, Struct } from "effect";
import {
  command,
  Empty,
  exchange,
  matching,
  maybe,
  query,
  refusal,
  secret,
  text,
  tidied,
  uuidPattern,
  WebUrl,
} from "../kernel/index.ts";
import { changingOwn, own } from "./account.ts";
import { entering } from "./entry.ts";
import { Banned, LastMethod, StaleToken } from "./errors.ts";
import { newcomerFields, Token } from "./fields.ts";
import { Account, Arrival } from "./model.ts";

/** The provider did not sign the person in, or what it said cannot be believed. */
export const ProviderRefused = refusal("provider_refused", 422);
/** The provider could not be reached, or does not answer as its protocol says. */
export const ProviderUnavailable = refusal("provider_unavailable", 502);

/** The providers whose addresses are built in. */
export const Preset = Schema.Literals(["google", "microsoft", "github", "discord"]);
export type Preset = typeof Preset.Type;

const inLowerCase = (written: string): string => written.trim().toLowerCase();

const ProviderName = tidied(
  matching(/^[a-z0-9][a-z0-9_-]{0,62}$/u, "a name of letters, digits, - and _, such as google"),
  inLowerCase,
);

const Directory = tidied(
  matching(
    new RegExp(`^(common|organizations|consumers|${uuidPattern})$`, "u"),
    "a directory's id, or common, organizations or consumers",
  ),
  inLowerCase,
);

/** An outside provider of sign-in, as the settings name it. */
export const Provider = Schema.Struct({
  name: ProviderName,
  client_id: text(500),
  client_secret: secret(text(2000)),
  redirect_uri: WebUrl,
  /** Where a company's own provider has its discovery document. */
  issuer: Schema.optionalKey(WebUrl),
  /** Replaces the hosts of a built-in provider. */
  base_url: Schema.optionalKey(WebUrl),
  /** Whose Microsoft accounts are let in. */
  tenant: Schema.optionalKey(Directory),
}).check(
  Schema.makeFilter(({ name, issuer }) => Schema.is(Preset)(name) || issuer !== undefined, {
    expected: "google, microsoft, github or discord, or have the issuer of an OpenID provider",
  }),
  Schema.makeFilter(({ name, issuer }) => !Schema.is(Preset)(name) || issuer === undefined, {
    expected: "without issuer, since its name is built in: use base_url, or another name",
  }),
  Schema.makeFilter(({ issuer, base_url }) => issuer === undefined || base_url === undefined, {
    expected: "without base_url, which is for the built-in providers",
  }),
  Schema.makeFilter(({ name, tenant }) => name === "microsoft" || tenant === undefined, {
    expected: "without tenant, which is for microsoft",
  }),
);
export type Provider = typeof Provider.Type;

/** Where to send the browser. */
export const Departure = Schema.Struct({
  url: secret(Schema.String),
  state: secret(Schema.String).annotate({
    description: "Keep it in this browser, and finish only if the same one comes back.",
  }),
  expires_in: Schema.Int,
}).annotate({ identifier: "ProviderDeparture" });
export type Departure = typeof Departure.Type;

/** What the provider adds to `redirect_uri` when it sends the browser back. */
export const Callback = Schema.Struct({
  state: Token,
  code: maybe(secret(text(8192))),
  error: maybe(text(200)),
  iss: maybe(text(2000)),
});
export type Callback = typeof Callback.Type;

/** Lists the providers. */
export const ListProviders = query("identity.provider.list", {
  actor: "accounts",
  access: "public",
  summary: "List the providers with which customers can sign in.",
  input: Empty,
  output: Schema.Struct({ data: Schema.Array(Schema.Struct({ name: Schema.String })) }),
});

/** Starts a sign-in with a provider. */
export const StartProviderSignIn = exchange("identity.provider.start_sign_in", {
  ...entering,
  limit: "sign_in",
  summary: "Get the address of a provider's sign-in page.",
  input: Schema.Struct({
    provider: ProviderName,
    ...Struct.pick(newcomerFields, ["language", "referral_code"]),
  }),
  output: Departure,
  errors: [ProviderUnavailable],
});

/** Finishes it. */
export const FinishProviderSignIn = exchange("identity.provider.finish_sign_in", {
  ...entering,
  limit: "sign_in",
  summary: "Sign in with what a provider sent back. A newcomer gets an account.",
  input: Callback,
  output: Arrival,
  errors: [StaleToken, ProviderRefused, ProviderUnavailable, Banned],
});

/** Starts adding a provider to the caller's account. */
export const StartProviderLink = exchange("identity.provider.start_link", {
  ...own,
  access: "customer",
  limit: "sign_in",
  sensitive: true,
  summary: "Get the address of a provider's sign-in page, to add it to your account.",
  input: Schema.Struct({ provider: ProviderName }),
  output: Departure,
  errors: [ProviderUnavailable],
});

/** Finishes that. */
export const FinishProviderLink = exchange("identity.provider.finish_link", {
  ...own,
  access: "customer",
  limit: "sign_in",
  summary: "Add a provider to your account with what it sent back, in place of any earlier link.",
  input: Callback,
  output: Account,
  errors: [StaleToken, ProviderRefused, ProviderUnavailable],
});

/** Removes a provider from the caller's account. */
export const UnlinkProvider = command("identity.provider.unlink", {
  ...changingOwn,
  access: "customer",
  sensitive: true,
  summary: "Remove a provider from your account, unless it is your last way to sign in.",
  input: Schema.Struct({ provider: ProviderName }),
  output: Account,
  errors: [LastMethod],
});
