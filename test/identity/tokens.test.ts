import { decodeJwt, jwtVerify, SignJWT, UnsecuredJWT } from "jose";
import { connect, headers } from "nats";
import { callerOf, type Caller } from "../support/caller.ts";
import { describe, expect, onTestFinished, test } from "vitest";
import { startSystem } from "../support/system.ts";
import { newEmail, newTown, password, refused } from "./people.ts";

const system = await startSystem({ product: "brains" });

const claimsOf = (token = "") => decodeJwt(token);
const refresh = (caller: Caller, refresh_token: string) =>
  caller.post("/v1/auth/refresh", { refresh_token });

describe("an access token", () => {
  test("is a JWT of fifteen minutes, taken in each header", async () => {
    const { customer, anyone } = await newTown(system);
    const me = await customer();
    const { sub, exp = 0, iat = 0 } = claimsOf(me.key);
    expect([sub, exp - iat]).toEqual([me.id, 900]);
    expect((await anyone.get("/v1/me", { "x-user-authorization": String(me.key) })).status).toBe(
      200,
    );

    system.clock.advance(900);
    expect(await me.get("/v1/me")).toMatchObject(refused(401, "unauthenticated"));
    expect((await refresh(me, me.refreshToken)).status).toBe(200);
  });

  test("is no refresh token, nor the other way round, and a challenge is neither", async () => {
    const { customer, anyone, withKey, addAuthenticator } = await newTown(system);
    const me = await customer();
    await addAuthenticator(me);
    const { challenge } = await anyone.ok("/v1/auth/sign-in", { email: me.email, password });

    for (const token of [String(me.key), challenge])
      expect(await refresh(anyone, token)).toMatchObject(refused(401, "signed_out"));
    for (const token of [me.refreshToken, challenge])
      expect((await withKey(token).get("/v1/me")).status).toBe(401);
    const asReset = await anyone.post("/v1/auth/password-reset/complete", {
      token: challenge,
      password,
    });
    expect(asReset).toMatchObject(refused(422, "stale_token"));
  });

  test("of a customer is none of staff, nor the other way round, even with one address", async () => {
    const { customer, staff, anyone } = await newTown(system);
    const boss = await staff("super_admin");
    const shopper = await customer({ email: boss.email });
    expect(shopper.id).not.toBe(boss.id);

    expect((await shopper.get("/v1/staff")).status).toBe(403);
    expect((await shopper.post("/api/admin/auth/logout")).status).toBe(403);
    expect((await boss.get("/api/users")).status).toBe(403);
    expect((await boss.delete("/v1/me")).status).toBe(403);
    expect(
      (await anyone.post("/api/admin/auth/refresh", { refresh_token: shopper.refreshToken }))
        .status,
    ).toBe(401);
    expect(
      (await anyone.post("/api/users/refresh", { refresh_token: boss.refreshToken })).status,
    ).toBe(401);
  });

  test("can be checked with the tenant's secret, and cannot be made with it", async () => {
    const { customer, configure, withKey, signIn } = await newTown(system);
    const [me, other] = [await customer(), await customer()];
    const secret = "a secret that the tenant shares with its services";
    await configure("auth", {
      jwt: { secret, issuer: "https://example.com", access_audience: "shop" },
    });
    expect((await me.get("/v1/me")).status).toBe(401);

    const key = Buffer.from(secret);
    const again = await signIn({ email: me.email });
    const { payload } = await jwtVerify(String(again.key), key, {
      issuer: "https://example.com",
      audience: "shop",
    });
    const signed = (changes: object, by = key) =>
      new SignJWT({ ...payload, ...changes }).setProtectedHeader({ alg: "HS256" }).sign(by);
    const status = async (token: string) => (await withKey(token).get("/v1/me")).status;
    expect(await status(await signed({}))).toBe(200);
    for (const changes of [
      { sub: other.id, sid: claimsOf(other.key)["sid"] },
      { kind: "staff" },
      { exp: 2 ** 32 },
      { aud: "other" },
    ])
      expect(await status(await signed(changes))).toBe(401);
    expect(await status(await signed({}, Buffer.alloc(32)))).toBe(401);
    expect(await status(new UnsecuredJWT(payload).encode())).toBe(401);
  });
});

describe("a refresh token", () => {
  test("used by two tabs at once has one successor, and both stay signed in", async () => {
    const { customer, anyone, holderOf } = await newTown(system);
    const me = await customer();
    const tabs = await Promise.all([1, 2, 3, 4].map(() => refresh(anyone, me.refreshToken)));

    expect(tabs.map(({ status }) => status)).toEqual([200, 200, 200, 200]);
    const successors = new Set(tabs.map(({ body }) => body.refresh_token));
    expect(successors.size).toBe(1);
    expect(successors).not.toContain(me.refreshToken);
    for (const { body } of tabs) expect((await holderOf(body).get("/v1/me")).status).toBe(200);

    const later = await refresh(anyone, tabs[0]?.body.refresh_token);
    expect((await refresh(anyone, me.refreshToken)).body.refresh_token).toBe(
      later.body.refresh_token,
    );
  });

  test("used again after the grace ends its whole sign-in, and no other", async () => {
    const { customer, anyone, holderOf, signIn } = await newTown(system);
    const me = await customer();
    const elsewhere = await signIn({ email: me.email });
    const next = holderOf(
      (await anyone.post("/v1/auth/refresh", {}, { "x-refresh-token": me.refreshToken })).body,
    );
    system.clock.advance(11);

    expect(await refresh(anyone, me.refreshToken)).toMatchObject(refused(401, "signed_out"));
    expect((await next.get("/v1/me")).status).toBe(401);
    expect((await refresh(anyone, next.refreshToken)).status).toBe(401);
    expect((await refresh(anyone, elsewhere.refreshToken)).status).toBe(200);
  });

  test("is not answered from a stored reply", async () => {
    const { customer, anyone } = await newTown(system);
    const me = await customer();
    const headers = { "Idempotency-Key": "one", Prefer: "respond-async" };
    const send = () => anyone.post("/v1/auth/refresh", { refresh_token: me.refreshToken }, headers);
    const first = await send();
    expect(first.status).toBe(200);
    expect(
      (await anyone.ok(`/v1/messages/${first.headers.get("Callosum-Message-Id")}`)).reply,
    ).toBeNull();
    await me.ok("/v1/auth/sign-out", {});
    expect((await send()).status).toBe(401);
  });

  test("ends with its sign-in: after thirty days, or ten for staff", async () => {
    const { customer, staff, anyone } = await newTown(system);
    let tokens = [(await customer()).refreshToken, (await staff(null)).refreshToken];
    const statusesAfter = async (days: number) => {
      system.clock.advance(days * 86_400);
      const answers = await Promise.all(tokens.map((token) => refresh(anyone, token)));
      tokens = answers.map(({ body }) => body.refresh_token ?? "ended");
      return answers.map(({ status }) => status);
    };
    expect([
      await statusesAfter(9),
      await statusesAfter(1),
      await statusesAfter(19),
      await statusesAfter(1),
    ]).toEqual([
      [200, 200],
      [200, 401],
      [200, 401],
      [401, 401],
    ]);
  });
});

test("a person sees their devices, and signs out one, this one or all", async () => {
  const { customer, withKey, holderOf, signIn } = await newTown(system);
  const [first, stranger] = [await customer(), await customer()];
  const onPhone = withKey(undefined, { "User-Agent": "Phone/1.0" });
  const phone = holderOf(await onPhone.ok("/v1/auth/sign-in", { email: first.email, password }));
  const [third, fourth] = [
    await signIn({ email: first.email }),
    await signIn({ email: first.email }),
  ];
  const signedIn = () =>
    Promise.all(
      [first, phone, third, fourth, stranger].map(
        async (one) => (await one.get("/v1/me")).status === 200,
      ),
    );

  const { data } = await first.ok("/v1/me/sign-ins");
  expect(data).toMatchObject([
    {},
    {},
    { user_agent: "Phone/1.0", address: "127.0.0.1", current: false },
    { current: true },
  ]);
  expect((await stranger.delete(`/v1/me/sign-ins/${data[2].id}`)).status).toBe(404);
  await first.delete(`/v1/me/sign-ins/${data[2].id}`);
  expect(await signedIn()).toEqual([true, false, true, true, true]);
  await first.ok("/v1/auth/sign-out", {});
  expect(await signedIn()).toEqual([false, false, true, true, true]);
  expect(await third.ok("/v1/auth/sign-out-all", {})).toEqual({ ended: 2 });
  expect(await signedIn()).toEqual([false, false, false, false, true]);
  expect((await refresh(fourth, fourth.refreshToken)).status).toBe(401);
});

test("a ban and a sign-out reach another gateway", async () => {
  const { customer, operator } = await newTown(system);
  const other = await system.join({ WORK_MODE: "gateway" });
  onTestFinished(() => other.stop());
  const people = [await customer(), await customer()];
  const there = () =>
    Promise.all(
      people.map(
        async ({ key }) =>
          (await callerOf(() => String(other.connection.http), key).get("/v1/me")).status,
      ),
    );
  expect(await there()).toEqual([200, 200]);

  await operator.ok(`/v1/customers/${people[0]?.id}/ban`, { reason: "Abuse" });
  await people[1]?.ok("/v1/auth/sign-out", {});
  await expect.poll(there).toEqual([401, 401]);
});

test("a service on NATS signs a customer in and calls for them", async () => {
  const { customer, name } = await newTown(system);
  const { email, id } = await customer();
  const { host, username: user, password: pass } = new URL(system.natsUrl);
  const service = await connect({ servers: host, user, pass });
  onTestFinished(() => service.close());
  const call = async (contract: string, body: object, header: string, value: string) => {
    const labels = headers();
    labels.set(header, value);
    const reply = await service.request(`callosum.api.${contract}`, JSON.stringify(body), {
      headers: labels,
      timeout: 20_000,
    });
    return JSON.parse(reply.string());
  };
  const { access_token } = await call(
    "identity.sign_in.password",
    { email, password },
    "X-Tenant",
    name,
  );
  expect(await call("identity.me.get", {}, "x-user-authorization", access_token)).toMatchObject({
    id,
  });
});

test("the clean-ups remove what has ended, and nothing else", async () => {
  const { customer, anyone, signIn, name } = await newTown(system);
  const me = await customer();
  await (await signIn({ email: me.email })).ok("/v1/auth/sign-out", {});
  await refresh(anyone, me.refreshToken);
  await anyone.ok("/v1/auth/register", { email: newEmail(), password });
  const left = async () => {
    const counts = ["sign_ins", "refresh_tokens", "challenges", "registrations"].map(
      (table) => system.sql`select from ${system.sql(table)} where tenant = ${name}`,
    );
    return (await Promise.all(counts)).map((rows) => rows.length);
  };
  const after = (hours: number) => (system.clock.advance(hours * 3600), expect.poll(left));
  expect(await left()).toEqual([2, 3, 2, 1]);

  await after(3).toEqual([2, 3, 1, 1]);
  await after(48).toEqual([2, 3, 0, 0]);
  await after(7 * 24).toEqual([1, 1, 0, 0]);
  await after(22 * 24).toEqual([0, 0, 0, 0]);
  expect(await system.sql`select from throttles where tenant = ${name}`).toHaveLength(0);
});
