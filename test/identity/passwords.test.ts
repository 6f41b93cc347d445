import { createHash } from "node:crypto";
import * as argon2 from "@node-rs/argon2";
import * as bcrypt from "@node-rs/bcrypt";
import { describe, expect, test } from "vitest";
import { startSystem } from "../support/system.ts";
import { newEmail, newMobile, newTown, password, refused } from "./people.ts";

const system = await startSystem({ product: "brains" });

const another = "another long password";

describe("a reset", () => {
  test("by link sets the password once, ends every sign-in, and signs nobody in", async () => {
    const { anyone, customer, token, letter } = await newTown(system);
    const me = await customer();
    await anyone.ok("/v1/auth/password-reset", { email: me.email });
    const given = { token: await token(me.email, "password_reset_link"), password: another };

    expect(await anyone.ok("/v1/auth/password-reset/complete", given)).toEqual({ ended: 1 });
    expect((await me.get("/v1/me")).status).toBe(401);
    expect((await anyone.post("/v1/auth/refresh", { refresh_token: me.refreshToken })).status).toBe(
      401,
    );
    expect((await anyone.post("/v1/auth/sign-in", { email: me.email, password })).status).toBe(401);
    expect(
      (await anyone.post("/v1/auth/sign-in", { email: me.email, password: another })).status,
    ).toBe(200);
    expect(await anyone.post("/v1/auth/password-reset/complete", given)).toMatchObject(
      refused(422, "stale_token"),
    );
    await letter(me.email, "password_changed");
  });

  test("by code works for staff, and its code proves nothing else", async () => {
    const { anyone, staff, code, signIn } = await newTown(system);
    const { email } = await staff(null);
    await anyone.ok("/v1/auth/password-reset", { email, by: "email_code" });
    const proof = { email, kind: "staff", code: await code(email, "password_reset_code") };
    expect((await anyone.post("/v1/auth/codes/verify", proof)).status).toBe(422);
    expect(
      (await anyone.post("/v1/auth/password-reset/verify", { ...proof, kind: "customer" })).status,
    ).toBe(422);

    const { token } = await anyone.ok("/v1/auth/password-reset/verify", proof);
    await anyone.ok("/v1/auth/password-reset/complete", { token, password: another });
    expect((await signIn({ email, password: another })).email).toBe(email);
  });

  test("that was sent to an address ends when the address is replaced", async () => {
    const { anyone, customer, token, code, letter } = await newTown(system);
    const [me, email] = [await customer(), newEmail()];
    await anyone.ok("/v1/auth/password-reset", { email: me.email });
    const old = await token(me.email, "password_reset_link");
    await me.ok("/v1/auth/codes", { email });
    await me.ok("/v1/auth/codes/verify", { email, code: await code(email) });

    expect(
      (await anyone.post("/v1/auth/password-reset/complete", { token: old, password })).status,
    ).toBe(422);
    await letter(me.email, "address_changed");
  });
});

test("a change needs the current password, and ends the other sign-ins", async () => {
  const { customer, signIn } = await newTown(system);
  const me = await customer();
  const elsewhere = await signIn({ email: me.email });
  for (const current_password of [null, "not the password"]) {
    expect(await me.put("/v1/me/password", { current_password, password: another })).toMatchObject(
      refused(422, "invalid", "current_password"),
    );
  }
  expect(
    (await me.put("/v1/me/password", { current_password: password, password: another })).body,
  ).toEqual({ ended: 1 });
  expect([(await me.get("/v1/me")).status, (await elsewhere.get("/v1/me")).status]).toEqual([
    200, 401,
  ]);
  expect((await signIn({ email: me.email, password: another })).id).toBe(me.id);
});

test("a password is the same however a keyboard composes its letters", async () => {
  const { customer, signIn } = await newTown(system);
  const me = await customer();
  await me.put("/v1/me/password", { current_password: password, password: "cafe\u0301 au lait" });
  expect((await signIn({ email: me.email, password: "caf\u00E9 au lait" })).id).toBe(me.id);
});

test("the last way to sign in cannot be removed", async () => {
  const { customer, staff, addMobile } = await newTown(system);
  const last = refused(409, "last_sign_in_method");
  const me = await customer();
  expect(await me.delete("/v1/me/methods/password")).toMatchObject(last);
  await addMobile(me);
  expect((await me.delete("/v1/me/methods/password")).body).toMatchObject({ has_password: false });
  expect(await me.delete("/v1/me/methods/mobile")).toMatchObject(last);
  expect(await me.post("/v1/me/second-factors/sms")).toMatchObject(last);
  await me.put("/v1/me/password", { password });
  expect((await me.delete("/v1/me/methods/mobile")).body).toMatchObject({ mobile: null });

  const withoutEmail = await customer({ mobile: newMobile() });
  expect(await withoutEmail.delete("/v1/me/methods/mobile")).toMatchObject(last);
  const colleague = await staff(null, { mobile: newMobile() });
  expect(await colleague.delete("/v1/me/methods/password")).toMatchObject(last);
});

describe("an imported hash", () => {
  const salt = "pe$pper";
  const hex = (algorithm: string) =>
    createHash(algorithm)
      .update(password + salt)
      .digest("hex");
  test.each([
    ["bcrypt as PHP writes it", bcrypt.hashSync(password, 4).replace("$2b$", "$2y$"), null],
    ["Argon2i", argon2.hashSync(password, { algorithm: 1, memoryCost: 1024 }), null],
    ["MD5", hex("md5").toUpperCase(), { method: "md5", salt }],
    ["SHA-256", hex("sha256"), { method: "sha256", salt }],
    ["SHA3-256", hex("sha3-256"), { method: "sha3", salt }],
  ])("of %s signs in, and becomes Argon2id", async (_, password_hash, legacy) => {
    const { operator, anyone, signIn } = await newTown(system);
    const email = newEmail();
    const { data } = await operator.ok("/v1/customers/import", {
      customers: [{ email, password_hash }],
      legacy,
    });
    const stored = async () =>
      (await system.sql`select password_hash from user_accounts where id = ${data[0].id}`)[0]?.[
        "password_hash"
      ];

    expect((await anyone.post("/v1/auth/sign-in", { email, password: another })).status).toBe(401);
    expect(await stored()).not.toMatch(/^\$argon2id/u);
    await Promise.all([signIn({ email }), signIn({ email })]);
    expect(await stored()).toMatch(/^\$argon2id\$v=19\$m=19456,t=2,p=1\$/u);
    expect((await signIn({ email })).id).toBe(data[0].id);
  });

  test("that cannot be checked refuses the whole import, and a repeat changes nobody", async () => {
    const { operator, customer, signIn } = await newTown(system);
    const [known, email] = [await customer(), newEmail()];
    for (const password_hash of [
      hex("md5"),
      `$2y$31$${"a".repeat(53)}`,
      "plain text",
      `$argon2id$v=19$m=1024,t=2,p=1$${"A".repeat(22)}$${"A".repeat(41)}`,
    ]) {
      const answer = await operator.post("/v1/customers/import", {
        customers: [{ email }, { email: newEmail(), password_hash }],
      });
      expect(answer).toMatchObject(refused(422, "invalid", "customers.1.password_hash"));
    }
    const customers = [
      { email },
      { email: known.email, password_hash: bcrypt.hashSync(another, 4) },
      { email },
    ];
    expect((await operator.ok("/v1/customers/import", { customers })).data).toMatchObject([
      { created: true },
      { id: known.id, created: false },
      { created: false },
    ]);
    expect((await signIn({ email: known.email })).id).toBe(known.id);
  });
});
