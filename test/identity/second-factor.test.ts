import { describe, expect, test } from "vitest";
import { startSystem } from "../support/system.ts";
import { newEmail, newMobile, newTown, otherThan, password, refused } from "./people.ts";

const system = await startSystem({ product: "brains" });

const halfway = { status: "second_factor_required" };

describe("an authenticator", () => {
  test("counts once it is confirmed, and each of its codes works once", async () => {
    const { customer, anyone, addAuthenticator } = await newTown(system);
    const me = await customer();
    const begin = () => anyone.ok("/v1/auth/sign-in", { email: me.email, password });
    const { uri } = await me.ok("/v1/me/second-factors/totp", {});
    expect(uri).toMatch(/^otpauth:\/\/totp\/.*secret=[A-Z2-7]{32}/u);
    expect((await me.post("/v1/me/second-factors/totp/confirm", { code: "12345" })).status).toBe(
      422,
    );
    expect((await begin()).status).toBe("signed_in");

    const { next } = await addAuthenticator(me);
    const [first, second, code] = [await begin(), await begin(), next()];
    expect(first).toEqual({
      ...halfway,
      challenge: expect.any(String),
      methods: ["totp", "recovery_code"],
      expires_in: 300,
    });
    const finish = ({ challenge }: { challenge: string }, given: string) =>
      anyone.post("/v1/auth/second-factor", { challenge, code: given });
    expect((await finish(first, code)).body).toMatchObject({ status: "signed_in" });
    expect(await finish(second, code)).toMatchObject(refused(422, "wrong_code"));
    expect(await finish(first, next())).toMatchObject(refused(422, "stale_token"));
  });

  test("allows three attempts a sign-in and twenty a day, after which a recovery code still works", async () => {
    const { customer, anyone, addAuthenticator } = await newTown(system);
    const me = await customer();
    const { next, recovery_codes } = await addAuthenticator(me);
    const attempts = async (...codes: Array<string>) => {
      const { challenge } = await anyone.ok("/v1/auth/sign-in", { email: me.email, password });
      const results = [];
      for (const code of codes)
        results.push(
          (await anyone.post("/v1/auth/second-factor", { challenge, code })).body.code ?? "in",
        );
      return results;
    };
    expect(await attempts("1", "2", "3", next())).toEqual([
      "wrong_code",
      "wrong_code",
      "wrong_code",
      "stale_token",
    ]);
    for (let round = 0; round < 5; round += 1) await attempts("1", "2", "3");
    expect(await attempts("1", "2", next())).toEqual(["wrong_code", "wrong_code", "rate_limited"]);
    expect(await attempts(recovery_codes[0].toUpperCase())).toEqual(["in"]);
    system.clock.advance(86_400);
    expect(await attempts(recovery_codes[0], next())).toEqual(["wrong_code", "in"]);
  });

  test("has recovery codes that new ones replace, and that go with it", async () => {
    const { customer, addAuthenticator, signIn } = await newTown(system);
    const me = await customer();
    const old = (await addAuthenticator(me)).recovery_codes;
    const { recovery_codes } = await me.ok("/v1/me/recovery-codes", {});
    expect(new Set([...old, ...recovery_codes]).size).toBe(20);
    expect((await me.post("/v1/me/proof", { code: old[0] })).status).toBe(422);
    expect((await me.post("/v1/me/proof", { code: recovery_codes[0] })).status).toBe(200);

    expect((await me.delete("/v1/me/second-factors/totp")).body.second_factors).toEqual([]);
    expect((await me.post("/v1/me/recovery-codes")).status).toBe(409);
    expect((await signIn({ email: me.email })).id).toBe(me.id);
  });
});

describe("SMS as the second factor", () => {
  const withSms = async () => {
    const town = await newTown(system);
    const me = await town.customer();
    expect((await me.post("/v1/me/second-factors/sms")).status).toBe(409);
    const mobile = await town.addMobile(me);
    return { ...town, me, mobile, ...(await me.ok("/v1/me/second-factors/sms", {})) };
  };

  test("sends a code at sign-in, three in five minutes, of which the latest counts", async () => {
    const { anyone, me, mobile, code } = await withSms();
    const { challenge, methods } = await anyone.ok("/v1/auth/sign-in", { mobile, password });
    expect(methods).toEqual(["sms", "recovery_code"]);
    await code(mobile);
    const again = async () => (
      await anyone.ok("/v1/auth/second-factor/code", { challenge }),
      code(mobile)
    );
    await again();
    const latest = await again();
    expect((await anyone.post("/v1/auth/second-factor/code", { challenge })).status).toBe(429);

    expect((await anyone.post("/v1/auth/codes/verify", { mobile, code: latest })).status).toBe(422);
    expect(
      (await anyone.post("/v1/auth/second-factor", { challenge, code: otherThan(latest) })).status,
    ).toBe(422);
    expect(
      (await anyone.ok("/v1/auth/second-factor", { challenge, code: latest })).account.id,
    ).toBe(me.id);
    expect((await me.delete("/v1/me/methods/mobile")).status).toBe(409);
  });

  test("is not also the first: the phone alone neither signs in nor resets", async () => {
    const { anyone, me, mobile, code, recovery_codes } = await withSms();
    await anyone.ok("/v1/auth/codes", { mobile });
    const { challenge, methods } = await anyone.ok("/v1/auth/codes/verify", {
      mobile,
      code: await code(mobile),
    });
    expect(methods).toEqual(["recovery_code"]);
    expect((await anyone.post("/v1/auth/second-factor/code", { challenge })).status).toBe(409);
    await me.ok("/v1/me/proof/code", {});
    const bySms = await code(mobile);
    expect((await anyone.post("/v1/auth/second-factor", { challenge, code: bySms })).status).toBe(
      422,
    );

    await anyone.ok("/v1/auth/password-reset", { email: me.email, by: "sms_code" });
    const { token } = await anyone.ok("/v1/auth/password-reset/verify", {
      email: me.email,
      code: await code(mobile, "password_reset_code"),
    });
    const reset = async (second_factor_code: string | null) =>
      (
        await anyone.post("/v1/auth/password-reset/complete", {
          token,
          password,
          second_factor_code,
        })
      ).status;
    expect([await reset(null), await reset(bySms), await reset(recovery_codes[0])]).toEqual([
      422, 422, 200,
    ]);
  });
});

test("no family, code or reset is a way round the second factor", async () => {
  const { customer, staff, anyone, addMobile, addAuthenticator, code, token } =
    await newTown(system);
  const [me, boss] = [await customer(), await staff("super_admin")];
  const mobile = await addMobile(me);
  await addAuthenticator(me);
  await addAuthenticator(boss);
  await anyone.ok("/v1/auth/password-reset", { email: me.email });
  const reset = await anyone.ok("/api/users/reset-password", {
    token: await token(me.email, "password_reset_link"),
    password,
  });
  await anyone.ok("/api/users/send-verify-mobile", { mobile });
  await anyone.ok("/api/admin/admins/send-verification-code", { email: boss.email });

  const answers = [
    await anyone.ok("/v1/auth/sign-in", { email: me.email, password }),
    await anyone.ok("/v1/call/identity.sign_in.password", { email: boss.email, password }),
    await anyone.ok("/auth/login", { phone: mobile, password }),
    await anyone.ok("/api/users/login", { email: me.email, password }),
    await anyone.ok("/api/users/verify-mobile", { mobile, code: await code(mobile) }),
    await anyone.ok("/api/admin/auth/login", { email: boss.email, password }),
    await anyone.ok("/api/admin/admins/verify", {
      email: boss.email,
      code: await code(boss.email),
    }),
  ];
  for (const answer of answers)
    expect(JSON.stringify(answer)).toMatch(/second_factor_required|"requires2FA":true/u);
  expect(JSON.stringify([reset, answers])).not.toMatch(/eyJ|csr_|"(user|account)"/u);
});

describe("a sensitive change", () => {
  test("needs fresh proof, which a refresh does not give", async () => {
    const { customer, anyone, holderOf } = await newTown(system);
    const first = await customer();
    system.clock.advance(300);
    const me = holderOf(await anyone.ok("/v1/auth/refresh", { refresh_token: first.refreshToken }));
    const answers = [
      await me.post("/v1/me/second-factors/totp"),
      await me.post("/v1/me/second-factors/sms"),
      await me.post("/v1/me/recovery-codes"),
      await me.delete("/v1/me/second-factors/totp"),
      await me.delete("/v1/me/methods/password"),
      await me.patch("/v1/me", { email: newEmail() }),
      await me.put("/api/users", { mobile: newMobile() }),
      await me.post("/v1/auth/codes", { mobile: newMobile() }),
      await me.delete("/v1/me"),
    ];
    expect(answers).toMatchObject(answers.map(() => refused(403, "fresh_proof_required")));
    expect((await me.patch("/v1/me", { first_name: "Sam", email: me.email })).status).toBe(200);

    expect(await me.post("/v1/me/proof", { password: "not the password" })).toMatchObject(
      refused(422, "invalid", "password"),
    );
    await me.ok("/v1/me/proof", { password });
    expect((await me.post("/v1/me/second-factors/totp")).status).toBe(200);
  });

  test("takes the second factor as proof where there is one, and a sent code where there is no password", async () => {
    const { customer, addAuthenticator, code } = await newTown(system);
    const [guarded, plain] = [await customer(), await customer({ mobile: newMobile() })];
    const { next } = await addAuthenticator(guarded);
    await plain.delete("/v1/me/methods/password");
    system.clock.advance(300);

    expect(await guarded.post("/v1/me/proof", { password })).toMatchObject(
      refused(422, "invalid", "code"),
    );
    expect((await guarded.post("/v1/me/proof/code")).status).toBe(409);
    await guarded.ok("/v1/me/proof", { code: next() });
    expect((await guarded.delete("/v1/me/second-factors/totp")).status).toBe(200);

    expect((await plain.put("/v1/me/password", { password })).status).toBe(403);
    await plain.ok("/v1/me/proof/code", {});
    await plain.ok("/v1/me/proof", { code: await code(plain.mobile) });
    expect((await plain.put("/v1/me/password", { password })).status).toBe(200);
  });
});
