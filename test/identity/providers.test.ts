import { once } from "node:events";
import { request } from "node:http";
import { json } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { startSystem } from "../support/system.ts";
import { newEmail, newTown, refused } from "./people.ts";
import { goTo, offer, personAt, startProvider, through } from "./provider-server.ts";

const system = await startSystem({
  product: "brains",
  env: { CALLOSUM_ALLOWED_HOSTS: "127.0.0.1" },
});
const providers = await Promise.all(
  ["google", "microsoft", "github", "discord", "company"].map((kind) =>
    startProvider(kind, system.clock),
  ),
);
const [google, microsoft, github, discord, company] = providers;
const elsewhere = await startProvider("company", system.clock);

const townWith = async (...offered) => {
  const made = await newTown(system);
  await offer(made, ...offered.map(({ setting }) => setting));
  return made;
};
const town = await townWith(...providers);
const { anyone } = town;

const accountOf = async (provider, person, { at = town, ...given } = {}) => {
  const { body } = await through(at.anyone, provider, person, given);
  expect(body).toMatchObject({ status: "signed_in" });
  return body.account;
};

describe.each(providers)("$name", (provider) => {
  test("makes a newcomer's account, and knows them again", async () => {
    const email = newEmail();
    const person = personAt(provider, email.toUpperCase());
    const { body } = await through(anyone, provider, person);
    const me = await town.holderOf(body).ok("/v1/me");
    expect(me).toMatchObject({
      kind: "customer",
      email,
      first_name: "Noor",
      has_password: false,
      providers: [provider.name],
    });
    expect((await accountOf(provider, person)).id).toBe(me.id);
  });

  test("opens the account of an address that it vouches for", async () => {
    const { id, email } = await town.customer();
    expect(await accountOf(provider, personAt(provider, email))).toMatchObject({
      id,
      providers: [provider.name],
    });
  });

  test("an unverified address opens no account, and does not show that there is one", async () => {
    const customer = await town.customer();
    for (const email of [customer.email, newEmail()]) {
      const account = await accountOf(provider, personAt(provider, email, false));
      expect(account).toMatchObject({ email: null, pending_email: email, has_password: false });
    }
    expect((await customer.ok("/v1/me")).providers).toEqual([]);
  });

  test("somebody without an address gets an account", async () => {
    const account = await accountOf(provider, personAt(provider, null));
    expect(account).toMatchObject({ email: null, pending_email: null });
  });
});

describe("whose account it is", () => {
  test("a pending address is nobody's", async () => {
    const email = newEmail();
    const squatter = await accountOf(discord, personAt(discord, email, false));
    expect((await accountOf(google, personAt(google, email))).id).not.toBe(squatter.id);
  });

  test("a subject keeps its account when its address becomes another customer's", async () => {
    const [person, other] = [personAt(google, newEmail()), await town.customer()];
    const { id, email } = await accountOf(google, person);
    person.claims.email = other.email;
    expect(await accountOf(google, person)).toMatchObject({ id, email });
  });

  test("an address that a provider gives to somebody else does not replace a link", async () => {
    const { email } = await accountOf(google, personAt(google, newEmail()));
    const successor = await through(anyone, google, personAt(google, email));
    expect(successor).toMatchObject(refused(409, "conflict"));
  });

  test("neither a lookalike address nor the text false vouches", async () => {
    const { email } = await town.customer({ email: "kim@example.com" });
    for (const person of [
      personAt(google, "\u212Aim@example.com"),
      personAt(google, email, "false"),
    ])
      expect((await accountOf(google, person)).email).toBeNull();
  });

  test("Microsoft's users are told apart by tid and oid, and only xms_edov vouches", async () => {
    const { email } = await town.customer();
    const person = personAt(microsoft, email, false, { xms_edov: undefined, email_verified: true });
    const first = await accountOf(microsoft, person);
    expect(first.email).toBeNull();
    const changed = (claims) => accountOf(microsoft, { claims: { ...person.claims, ...claims } });
    expect((await changed({ sub: "another" })).id).toBe(first.id);
    expect((await changed({ tid: "another" })).id).not.toBe(first.id);
  });

  test("a provider's name at another issuer has none of its links", async () => {
    const [at, person] = [await townWith(company), personAt(company, null)];
    const before = await accountOf(company, person, { at });
    await offer(at, elsewhere.setting);
    expect((await accountOf(elsewhere, person, { at })).id).not.toBe(before.id);
  });

  test("a verified address carries an account over to the new issuer", async () => {
    const at = await townWith(company);
    const { id, email } = await accountOf(company, personAt(company, newEmail()), { at });
    await offer(at, elsewhere.setting);
    expect((await accountOf(elsewhere, personAt(company, email), { at })).id).toBe(id);
  });

  test("the address of a member of staff gives only a customer's account", async () => {
    const staff = await town.staff("super_admin");
    const account = await accountOf(google, personAt(google, staff.email));
    expect(account).toMatchObject({ kind: "customer", role: null });
    expect((await staff.post("/v1/me/providers/google/start")).status).toBe(403);
  });

  test("several tabs at once make one account", async () => {
    const person = personAt(discord, null);
    const backs = await Promise.all([1, 2, 3, 4].map(() => goTo(anyone, discord, person)));
    const replies = await Promise.all(
      backs.map((back) => anyone.ok("/v1/auth/providers/finish", back)),
    );
    expect(new Set(replies.map(({ account }) => account.id)).size).toBe(1);
  });
});

describe("the rules of every way in", () => {
  test("a newcomer keeps the language and the referral code of the start", async () => {
    const person = personAt(google, newEmail(), true, { family_name: `A\0${"b".repeat(200)}` });
    const account = await accountOf(google, person, { language: "ar", referral_code: "FRIEND" });
    expect(account).toMatchObject({ language: "ar", last_name: `A ${"b".repeat(98)}` });
    const entries = await system.sql`select * from journal where tenant = ${town.name}`;
    const announced = entries
      .map((entry) => JSON.stringify(entry))
      .filter((text) => text.includes("customer.registered"));
    expect(announced.find((text) => text.includes("FRIEND"))).toContain(account.id);
  });

  test("the domain lists hold, and an unverified address is on no allow list", async () => {
    const at = await townWith(google);
    const { email_provider } = await at.operator.ok("/v1/settings/auth");
    const withLists = (lists) =>
      at.configure("auth", {
        email_provider: {
          ...email_provider,
          register_domain: { ...email_provider.register_domain, ...lists },
        },
      });
    const statusOf = async (...who) =>
      (await through(at.anyone, google, personAt(google, ...who))).status;
    await withLists({ enable_white_list: true, white_list: ["ours.example"] });
    expect(await statusOf("a@theirs.example")).toBe(422);
    expect(await statusOf("a@ours.example", false)).toBe(422);
    expect(await statusOf("a@ours.example")).toBe(200);
    await withLists({ enable_black_list: true, black_list: ["spam.example"] });
    expect(await statusOf("a@spam.example", false)).toBe(422);
  });

  test("the second factor is still asked for", async () => {
    const customer = await town.customer();
    const authenticator = await town.addAuthenticator(customer);
    const { body } = await through(anyone, github, personAt(github, customer.email));
    expect(body.status).toBe("second_factor_required");
    expect(body).not.toHaveProperty("access_token");
    const second = { challenge: body.challenge, code: authenticator.next() };
    expect((await anyone.ok("/v1/auth/second-factor", second)).account.id).toBe(customer.id);
  });

  test("a banned customer stays out, and gains no link", async () => {
    const person = personAt(google, newEmail());
    const { id, email } = await accountOf(google, person);
    await town.operator.ok(`/v1/customers/${id}/ban`, { reason: "Fraud" });
    expect(await through(anyone, google, person)).toMatchObject(refused(403, "banned"));
    const byAddress = await through(anyone, github, personAt(github, email));
    expect(byAddress).toMatchObject(refused(403, "banned"));
    await town.operator.ok(`/v1/customers/${id}/unban`, { reason: "Cleared" });
    expect((await accountOf(google, person)).providers).toEqual(["google"]);
  });
});

describe("a customer's own links", () => {
  const own = { at: "me" };

  test("a linked provider signs in, whatever its address, until it is unlinked", async () => {
    const [customer, person] = [await town.customer(), personAt(discord, newEmail(), false)];
    const { body } = await through(customer, discord, person, own);
    expect(body).toMatchObject({ email: customer.email, providers: ["discord"] });
    expect((await accountOf(discord, person)).id).toBe(customer.id);
    expect((await customer.delete("/v1/me/providers/Discord")).body.providers).toEqual([]);
    expect((await customer.delete("/v1/me/providers/discord")).status).toBe(404);
    expect((await town.received(customer.email)).slice(1)).toEqual([
      "provider_changed",
      "provider_changed",
    ]);
    expect((await accountOf(discord, person)).id).not.toBe(customer.id);
  });

  test("only the customer who started a link finishes it, and never as a sign-in", async () => {
    const [customer, other] = [await town.customer(), await town.customer()];
    const stale = refused(422, "stale_token", "state");
    const back = await goTo(customer, google, personAt(google, newEmail()), own);
    expect(await other.post("/v1/me/providers/finish", back)).toMatchObject(stale);
    expect(await anyone.post("/v1/auth/providers/finish", back)).toMatchObject(stale);
    expect((await anyone.post("/v1/me/providers/finish", back)).status).toBe(401);
    const signIn = await goTo(anyone, google, personAt(google, newEmail()));
    expect(await customer.post("/v1/me/providers/finish", signIn)).toMatchObject(stale);
    expect((await customer.ok("/v1/me/providers/finish", back)).providers).toEqual(["google"]);
    expect(await customer.post("/v1/me/providers/finish", back)).toMatchObject(stale);
  });

  test("another customer's link is not taken", async () => {
    const person = personAt(github, newEmail());
    const { id } = await accountOf(github, person);
    const taking = await through(await town.customer(), github, person, own);
    expect(taking).toMatchObject(refused(409, "conflict"));
    expect((await accountOf(github, person)).id).toBe(id);
  });

  test("linking and unlinking need fresh proof", async () => {
    const customer = await town.customer();
    await through(customer, google, personAt(google, null), own);
    system.clock.advance(301);
    const needed = refused(403, "fresh_proof_required");
    expect(await customer.post("/v1/me/providers/github/start")).toMatchObject(needed);
    expect(await customer.delete("/v1/me/providers/google")).toMatchObject(needed);
  });

  test("the last way in stays, and a provider that is gone is no way in", async () => {
    const at = await townWith(google, github);
    const customer = at.holderOf((await through(at.anyone, google, personAt(google, null))).body);
    const last = refused(409, "last_sign_in_method");
    expect(await customer.delete("/v1/me/providers/google")).toMatchObject(last);
    await through(customer, github, personAt(github, null), own);
    await offer(at, google.setting);
    expect(await customer.delete("/v1/me/providers/google")).toMatchObject(last);
    expect((await customer.delete("/v1/me/providers/github")).body.providers).toEqual(["google"]);
    await at.addMobile(customer);
    await offer(at, github.setting);
    expect(await customer.delete("/v1/me/methods/mobile")).toMatchObject(last);
    const twice = { oauth_providers: { providers: [github.setting, github.setting] } };
    expect((await at.operator.patch("/v1/settings/auth", twice)).status).toBe(422);
  });
});

describe("AutoConnect's routes", () => {
  const comeBack = async (email) => {
    const { data } = await anyone.ok("/api/users/callback-url/Google");
    return google.visit(data.url, personAt(google, email));
  };

  test("take a browser's query, with fields that they do not know", async () => {
    const email = newEmail();
    const query = new URLSearchParams({ ...(await comeBack(email)), scope: "email", authuser: 0 });
    const { body, headers } = await anyone.get(`/api/users/exchange-code?${String(query)}`);
    expect(body).toMatchObject({ success: true, data: { user: { email, email_verified: true } } });
    expect(headers.get("cache-control")).toBe("no-store");
    expect((await town.withKey(body.data.token).ok("/v1/me")).email).toBe(email);
  });

  test("take a GET body", async () => {
    const body = JSON.stringify(await comeBack(newEmail()));
    const headers = {
      "x-tenant": town.name,
      "content-type": "application/json",
      "content-length": body.length,
    };
    const sent = request(`${system.url()}/api/users/exchange-code`, { headers }).end(body);
    const [response] = await once(sent, "response");
    expect(await json(response)).toMatchObject({ data: { status: "signed_in" } });
  });

  test("name a missing state and an unknown driver", async () => {
    expect(await anyone.get("/api/users/exchange-code?code=architecto")).toMatchObject({
      status: 422,
      body: { success: false, errors: { state: ["state is required."] } },
    });
    expect(await anyone.get("/api/users/callback-url/architecto")).toMatchObject({
      status: 404,
      body: { errors: { driver: [expect.stringContaining("architecto")] } },
    });
  });
});
