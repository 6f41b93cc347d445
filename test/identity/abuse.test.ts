import { callerOf } from "../support/caller.ts";
import { describe, expect, onTestFinished, test } from "vitest";
import { startSystem } from "../support/system.ts";
import { newEmail, newMobile, newTown, password, refused } from "./people.ts";

const system = await startSystem({ product: "brains" });

test("no answer says whether an address has an account", async () => {
  const { anyone, customer, addMobile, staff } = await newTown(system);
  const me = await customer();
  const known = {
    email: me.email,
    mobile: await addMobile(me),
    colleague: (await staff(null)).email,
  };
  const unknown = { email: newEmail(), mobile: newMobile(), colleague: newEmail() };
  system.clock.advance(300);

  const transcript = async ({ email, mobile, colleague }: typeof known) => {
    const guess = { password: "a guess at the password", code: "no code" };
    const calls = [{ email }, { mobile }, { email: colleague, kind: "staff" }].flatMap(
      (address) => [
        ...Array.from({ length: 4 }, () => ["/v1/auth/password-reset", address] as const),
        ["/v1/auth/password-reset/verify", { ...address, code: guess.code }] as const,
        ["/v1/auth/codes", address] as const,
        ["/v1/auth/codes/verify", { ...address, code: guess.code }] as const,
        ["/auth/login", { ...address, phone: address.mobile, password: guess.password }] as const,
        ["/api/users/register", { ...address, password: guess.password }] as const,
        ["/v1/auth/sign-in", { ...address, password: guess.password }] as const,
        ["/v1/auth/register/link", { email }] as const,
      ],
    );
    const answers = [];
    for (const [path, body] of calls) {
      const answer = await anyone.post(path, body);
      answers.push(
        `${path} ${answer.status} ${JSON.stringify(answer.body).replaceAll(/\b(29\d|300)\b/gu, "300")}`,
      );
    }
    return answers;
  };
  const answers = await transcript(known);
  expect(answers).toEqual(await transcript(unknown));
  expect(new Set(answers.map((answer) => answer.split(" ")[1]))).toEqual(
    new Set(["200", "401", "403", "422", "429"]),
  );
  expect((await anyone.post("/v1/auth/sign-in", { email: known.email, password })).status).toBe(
    200,
  );
});

test("ten wrong passwords, in any family and all at once, close an address for fifteen minutes", async () => {
  const { anyone, customer, token } = await newTown(system);
  const [{ email }, other] = [await customer(), await customer()];
  const paths = ["/v1/auth/sign-in", "/api/users/login", "/auth/login"];
  const guesses = async (address: string) => {
    const sent = Array.from({ length: 15 }, (_, index) =>
      anyone.post(String(paths[index % 3]), { email: address, password: `guess ${index}` }),
    );
    return (await Promise.all(sent)).filter(({ status }) => status === 401).length;
  };
  const signIn = (address: string) => anyone.post("/v1/auth/sign-in", { email: address, password });
  expect([await guesses(email), await guesses(newEmail())]).toEqual([10, 10]);
  expect(await signIn(email)).toMatchObject(refused(429, "rate_limited"));
  expect((await signIn(other.email)).status).toBe(200);
  system.clock.advance(900);
  expect((await signIn(email)).status).toBe(200);

  expect(await guesses(email)).toBe(10);
  await anyone.ok("/v1/auth/password-reset", { email });
  await anyone.ok("/v1/auth/password-reset/complete", {
    token: await token(email, "password_reset_link"),
    password,
  });
  expect((await signIn(email)).status).toBe(200);
});

test("a stolen token gets ten guesses at the password", async () => {
  const me = await (await newTown(system)).customer();
  for (let guess = 0; guess < 5; guess += 1) {
    await me.post("/v1/me/proof", { password: "a guess" });
    await me.put("/v1/me/password", { current_password: "a guess", password });
  }
  expect(await me.post("/v1/me/proof", { password })).toMatchObject(refused(429, "rate_limited"));
});

test("new codes do not give new guesses for ever", async () => {
  const { anyone, code } = await newTown(system);
  const mobile = newMobile();
  for (let guess = 0; guess < 20; guess += 1)
    await anyone.post("/v1/auth/codes/verify", { mobile, code: "1" });
  await anyone.ok("/v1/auth/codes", { mobile });
  expect(
    await anyone.post("/v1/auth/codes/verify", { mobile, code: await code(mobile) }),
  ).toMatchObject(refused(429, "rate_limited"));
});

describe("a network address", () => {
  const limited = async (url: () => string) => {
    const { configure, name } = await newTown(system);
    await configure("auth", { address_limits: { sign_in: 2, codes: 2, registration: 2 } });
    return async (path: string, ...forwarded: Array<string>) => {
      const statuses = [];
      for (const from of forwarded) {
        const body = { email: newEmail(), ...(path === "codes" ? {} : { password }) };
        const headers = { "X-Tenant": name, "X-Forwarded-For": from };
        statuses.push(
          (await callerOf(url, undefined).post(`/v1/auth/${path}`, body, headers)).status,
        );
      }
      return statuses.map((status) => status === 429);
    };
  };

  test.each(["sign-in", "codes", "register"])(
    "is limited on %s, whatever it claims to forward",
    async (path) => {
      const refusals = await limited(system.url);
      expect(await refusals(path, "203.0.113.1", "203.0.113.2", "203.0.113.3")).toEqual([
        false,
        false,
        true,
      ]);
    },
  );

  test("behind trusted proxies is the last that they did not add, and for IPv6 its whole /64", async () => {
    const behind = await system.join({
      WORK_MODE: "gateway",
      CALLOSUM_TRUSTED_PROXIES: "127.0.0.1, 10.0.0.0/8",
    });
    onTestFinished(() => behind.stop());
    const refusals = await limited(() => String(behind.connection.http));
    expect(
      await refusals(
        "codes",
        "203.0.113.1",
        "198.51.100.1, 203.0.113.1:4711, 10.1.2.3",
        "203.0.113.2",
        "junk, ::ffff:203.0.113.1",
      ),
    ).toEqual([false, false, false, true]);
    expect(
      await refusals("codes", "2001:db8::1", "[2001:db8::2]:80", "2001:db8:0:1::1", "2001:db8::3"),
    ).toEqual([false, false, false, true]);
  });
});

test("a browser gets CORS headers only for the origins of the setting", async () => {
  const origin = "https://app.example.com";
  const preflight = async (from: string) => {
    const headers = {
      Origin: from,
      "Access-Control-Request-Method": "POST",
      "Access-Control-Request-Headers": "authorization",
    };
    const response = await fetch(`${system.url()}/auth/login`, { method: "OPTIONS", headers });
    return ["origin", "headers", "credentials"].map((name) =>
      response.headers.get(`access-control-allow-${name}`),
    );
  };
  expect(await preflight(origin)).toEqual([null, null, null]);
  await system.operator.patch("/v1/settings/cors", {
    allowed_origins: ["https://App.example.com/"],
  });
  expect(await preflight(origin)).toEqual([origin, "authorization", null]);
  expect(await preflight(`${origin}.evil.example`)).toEqual([null, null, null]);
  const { status, headers } = await system.withKey(undefined).get("/v1/me", { Origin: origin });
  expect([status, headers.get("access-control-allow-origin"), headers.get("vary")]).toEqual([
    401,
    origin,
    "Origin",
  ]);

  const { configure, name } = await newTown(system);
  const own = "https://shop.example.org";
  await configure("cors", { allowed_origins: ["*"] });
  expect(await preflight(own)).toEqual([null, null, null]);
  await system.operator.patch(`/v1/tenants/${name}`, { domains: ["shop.example.org"] });
  expect(await preflight(own)).toEqual([own, "authorization", null]);
});

test("signing in as a customer neither clears nor dodges the count of the staff at that address", async () => {
  const { anyone, staff, customer } = await newTown(system);
  const { email } = await staff("super_admin");
  const me = await customer({ email });
  const own = { email, password: "the customer's own" };
  await me.put("/v1/me/password", { current_password: password, password: own.password });
  for (let round = 0; round < 5; round += 1) {
    await anyone.post("/api/admin/auth/login", { email, password: "a guess" });
    await anyone.ok("/auth/login", own);
  }
  expect((await anyone.post("/api/admin/auth/login", { email, password })).status).toBe(429);
  expect((await anyone.post("/auth/login", own)).status).toBe(200);
});

test("an account cannot have itself warned without end", async () => {
  const { customer, received } = await newTown(system);
  const me = await customer({ mobile: newMobile() });
  for (let round = 0; round < 12; round += 1) await me.ok("/v1/me/second-factors/sms", {});
  expect(await received(me.mobile)).toHaveLength(1 + 10);
});
