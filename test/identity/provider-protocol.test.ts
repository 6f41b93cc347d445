import { generateKeyPair, UnsecuredJWT } from "jose";
import { OAuth2Server } from "oauth2-mock-server";
import { afterEach, describe, expect, onTestFinished, test } from "vitest";
import { startSystem } from "../support/system.ts";
import { newEmail, newTown, refused } from "./people.ts";
import {
  client,
  directory,
  goTo,
  offer,
  personAt,
  signed,
  startProvider,
  through,
} from "./provider-server.ts";

const system = await startSystem({
  product: "brains",
  env: { CALLOSUM_ALLOWED_HOSTS: "127.0.0.1", LOG_LEVEL: "debug" },
});
const providers = await Promise.all(
  ["google", "microsoft", "github", "discord", "company"].map((kind) =>
    startProvider(kind, system.clock),
  ),
);
const [google, microsoft, github, , company] = providers;
afterEach(() => providers.forEach((provider) => (provider.broken = {})));

const townWith = async (...settings) => {
  const made = await newTown(system);
  await offer(made, ...settings);
  return made;
};
const { anyone } = await townWith(...providers.map(({ setting }) => setting));

const finish = (back, caller = anyone) => caller.post("/v1/auth/providers/finish", back);
const someone = (provider) => personAt(provider, newEmail());
const stale = refused(422, "stale_token", "state");
const saying = (status, code, words) => ({
  status,
  body: { code, detail: expect.stringContaining(words) },
});
const declined = (words) => saying(422, "provider_refused", words);
const down = (words) => saying(502, "provider_unavailable", words);

describe("settings", () => {
  test("Helium's entries apply as written, and only their names are public", async () => {
    const names = ["Google", "GitHub", "microsoft", "DISCORD"];
    const town = await townWith(...names.map((name) => ({ name, ...client })));
    expect(await town.anyone.ok("/v1/auth/providers")).toEqual({
      data: names.map((name) => ({ name: name.toLowerCase() })),
    });
    expect(JSON.stringify(await town.operator.ok("/v1/settings/auth"))).not.toContain("with+signs");

    // Making the URL of a built-in provider calls nobody.
    const started = await Promise.all(
      names.map((name) => town.anyone.ok(`/v1/auth/providers/${name}/start`, {})),
    );
    expect(started.map(({ url }) => url.split("?")[0])).toEqual([
      "https://accounts.google.com/o/oauth2/v2/auth",
      "https://github.com/login/oauth/authorize",
      "https://login.microsoftonline.com/common/oauth2/v2.0/authorize",
      "https://discord.com/oauth2/authorize",
    ]);
    const [{ url, state, expires_in }] = started;
    expect([new URL(url).searchParams.get("state"), expires_in]).toEqual([state, 300]);
  });

  test.each([
    [{ name: "okta" }, "issuer"],
    [{ name: "google", issuer: company.base }, "base_url"],
    [{ name: "okta", issuer: company.base, base_url: company.base }, "base_url"],
    [{ name: "google", tenant: "common" }, "tenant"],
    [{ name: "microsoft", tenant: "../other" }, "directory"],
  ])("an entry that cannot work is refused: %j", async (entry, words) => {
    const oauth_providers = { providers: [{ ...client, ...entry }], challenge_expiration: "300" };
    const reply = await system.operator.patch("/v1/settings/auth", { oauth_providers });
    expect(reply).toMatchObject(saying(422, "invalid", words));
  });

  test("a provider that is not configured says so, at the start and at the finish", async () => {
    const town = await townWith(google.setting);
    const back = await goTo(town.anyone, google, someone(google));
    await offer(town);
    const missing = saying(404, "not_found", "oauth_providers");
    expect(await town.anyone.post("/v1/auth/providers/google/start")).toMatchObject(missing);
    expect(await finish(back, town.anyone)).toMatchObject(missing);
  });

  test("a tenant's provider cannot be on a private host that is not allowed", async () => {
    const issuer = company.base.replace("127.0.0.1", "localhost");
    const town = await townWith({ ...company.setting, issuer });
    const before = company.calls;
    const reply = await town.anyone.post("/v1/auth/providers/company/start");
    expect(reply).toMatchObject(down("CALLOSUM_ALLOWED_HOSTS"));
    expect(company.calls).toBe(before);
  });

  const personal = "9188040d-6c67-4c5b-b112-36a304b66dad";
  test.each([
    [directory, directory, personal],
    ["organizations", directory, personal],
    ["consumers", personal, directory],
  ])("the Microsoft tenant %s lets in only its own", async (tenant, own, other) => {
    const town = await townWith({ ...microsoft.setting, tenant });
    const from = (tid) => through(town.anyone, microsoft, personAt(microsoft, null, true, { tid }));
    expect(await from(other)).toMatchObject(declined("iss"));
    expect((await from(own)).status).toBe(200);
  });
});

describe("a state", () => {
  test("works once", async () => {
    const { url } = await anyone.ok("/v1/auth/providers/google/start", {});
    const backs = await Promise.all([1, 2, 3].map(() => google.visit(url, someone(google))));
    const replies = await Promise.all(backs.slice(1).map((back) => finish(back)));
    expect(replies.filter(({ status }) => status === 200)).toHaveLength(1);
    expect(await finish(backs[0])).toMatchObject(stale);
  });

  test("must be this tenant's, and in time, before the provider is asked", async () => {
    const back = await goTo(anyone, google, someone(google));
    const [other, before] = [await townWith(google.setting), google.calls];
    expect(await finish({ ...back, state: "made-up" })).toMatchObject(stale);
    expect(await finish(back, other.anyone)).toMatchObject(stale);
    expect(await finish({ state: back.state })).toMatchObject(refused(422, "invalid", "code"));
    system.clock.advance(301);
    expect(await finish(back)).toMatchObject(stale);
    expect(google.calls).toBe(before);
  });

  test("ends with the provider's error", async () => {
    const back = await goTo(anyone, google, someone(google));
    const denied = { state: back.state, error: "access_denied" };
    expect(await finish(denied)).toMatchObject(declined("access_denied"));
    expect(await finish(back)).toMatchObject(stale);
  });

  test("takes no callback from another issuer", async () => {
    const from = async (iss) => finish({ ...(await goTo(anyone, company, someone(company))), iss });
    expect(await from(google.base)).toMatchObject(declined("another issuer"));
    expect((await from(company.base)).status).toBe(200);
  });
});

describe.each(providers)("$name", (provider) => {
  const badCode = provider === github ? "bad_verification_code" : "invalid_grant";

  test("the code of another visit fails PKCE, and is then used up", async () => {
    const one = await goTo(anyone, provider, someone(provider));
    const other = await goTo(anyone, provider, someone(provider));
    expect(await finish({ ...one, code: other.code })).toMatchObject(declined(badCode));
    expect(await finish(other)).toMatchObject(declined(badCode));
  });

  test("a wrong client secret or redirect_uri is refused by name", async () => {
    for (const [wrong, error] of [
      [{ client_secret: "another" }, "invalid_client"],
      [{ redirect_uri: "https://app.example.com/other" }, badCode],
    ]) {
      const town = await townWith(provider.setting);
      const back = await goTo(town.anyone, provider, someone(provider));
      await offer(town, { ...provider.setting, ...wrong });
      expect(await finish(back, town.anyone)).toMatchObject(declined(error));
    }
  });
});

const strangersKey = (await generateKeyPair("RS256")).privateKey;
describe.each([google, microsoft, company])("an ID token of $name", (provider) => {
  const changed = (changes) => (claims) => signed({ ...claims, ...changes });
  const sharedKey = new TextEncoder().encode(client.client_secret);
  test.each([
    ["another key", "signature", (claims) => signed(claims, strangersKey)],
    ["a shared key", "signature", (claims) => signed(claims, sharedKey, "HS256")],
    ["no signature", "signature", (claims) => new UnsecuredJWT(claims).encode()],
    ["another issuer", "iss", changed({ iss: "https://other.example" })],
    ["another audience", "aud", changed({ aud: "other" })],
    ["another party", "azp", changed({ aud: [client.client_id, "other"], azp: "other" })],
    ["a past expiry", "exp", (claims) => signed({ ...claims, exp: claims.iat - 120 })],
    ["no expiry", "exp", changed({ exp: undefined })],
    ["another nonce", "nonce", changed({ nonce: "other" })],
    ["no nonce", "nonce", changed({ nonce: undefined })],
    ["no subject", "sub", changed({ sub: undefined })],
    ["nothing in it", "no ID token", () => undefined],
  ])("with %s is refused", async (_, part, forge) => {
    const reply = await through(anyone, provider, { ...someone(provider), forge });
    expect(reply).toMatchObject(declined(part));
  });
});

test("Google's issuer may come without its scheme", async () => {
  const person = personAt(google, null);
  const { body } = await through(anyone, google, person);
  person.claims.iss = new URL(google.base).host;
  expect((await through(anyone, google, person)).body.account.id).toBe(body.account.id);
});

test("user info about another subject is refused", async () => {
  const person = personAt(company, newEmail(), true, { sub: "other" });
  expect(await through(anyone, company, person)).toMatchObject(declined("another sub"));
});

describe("a provider that is out of order", () => {
  test.each([
    [google, "token", () => [503, "<html>"], "the status 503"],
    [google, "token", () => [200, "<html>"], "something unexpected"],
    [google, "token", ({ request }) => (request.socket.destroy(), [200, {}]), "ECONNRESET"],
    [google, "keys", () => [302, {}, { location: "/elsewhere" }], "redirect"],
    [github, "emails", () => [403, {}], "/user/emails answered"],
    [company, "discovery", () => [200, { issuer: company.base }], "something unexpected"],
  ])("is named as the cause (%#)", async (provider, endpoint, answer, words) => {
    const back = await goTo(anyone, provider, someone(provider));
    provider.broken = { [endpoint]: answer };
    expect(await finish(back)).toMatchObject(down(words));
  });

  test("cannot pass for another issuer", async () => {
    const path = `${company.base}/.well-known/openid-configuration`;
    const document = { ...(await (await fetch(path)).json()), issuer: google.base };
    company.broken = { discovery: () => [200, document] };
    expect(await anyone.post("/v1/auth/providers/company/start")).toMatchObject(down("itself"));
  });
});

test("an OpenID provider that somebody else wrote signs a customer in", async () => {
  const server = new OAuth2Server();
  await server.issuer.keys.generate("ES256");
  await server.start(0, "127.0.0.1");
  onTestFinished(() => server.stop());
  const [issuer, email] = [`http://127.0.0.1:${server.address().port}/`, newEmail()];
  server.issuer.url = issuer;
  server.service.on("beforeUserinfo", ({ body }) =>
    Object.assign(body, { email, email_verified: true }),
  );
  const town = await townWith({ name: "Acme", ...client, issuer });
  const { url } = await town.anyone.ok("/v1/auth/providers/acme/start", {});
  const { headers } = await fetch(url, { redirect: "manual" });
  const back = Object.fromEntries(new URL(headers.get("location")).searchParams);
  expect((await finish(back, town.anyone)).body).toMatchObject({
    account: { email, providers: ["acme"] },
  });
});

test("no secret, code, state, verifier, nonce or token is in a table, a log or a refusal", async () => {
  const refusals = [];
  for (const provider of providers) {
    const { data } = await anyone.ok(`/api/users/callback-url/${provider.name}`);
    const back = await provider.visit(data.url, someone(provider));
    await anyone.ok(`/api/users/exchange-code?${String(new URLSearchParams(back))}`);
    const again = await goTo(anyone, provider, someone(provider));
    refusals.push((await finish({ ...again, code: back.code })).body);
  }
  const tables = await system.sql`
    select schemaname, tablename from pg_tables
    where schemaname not in ('pg_catalog', 'information_schema')`;
  const rows = await Promise.all(
    tables.map(
      ({ schemaname, tablename }) =>
        system.sql`select t::text from ${system.sql(schemaname)}.${system.sql(tablename)} t`,
    ),
  );
  const all = JSON.stringify([rows, system.logs, refusals]);
  expect(all).toContain("identity.provider.finish_sign_in");
  const secrets = providers.flatMap((provider) => provider.secrets);
  expect(secrets.filter((secret) => all.includes(secret))).toEqual([]);
});
