import { describe, expect, test } from "vitest";
import { startSystem } from "../support/system.ts";
import { newEmail, newMobile, newTown, otherThan, password, refused } from "./people.ts";

const system = await startSystem({
  product: "brains",
  env: { CALLOSUM_TRUSTED_PROXIES: "127.0.0.1", CALLOSUM_PUBLIC_URL: "https://api.example.com/" },
});

describe("registering by link", () => {
  test("makes the account of whoever reads the mail, once, and announces the referral", async () => {
    const { anyone, token, holderOf, name } = await newTown(system);
    const asked = { email: " New.Person@Example.COM ", referral_code: "FRIEND1", language: "ar" };
    await anyone.ok("/v1/auth/register/link", asked);
    const given = { token: await token("new.person@example.com", "registration_link"), password };

    const made = await anyone.post("/v1/auth/register/complete", { ...given, first_name: "نورة" });
    expect(made).toMatchObject({ status: 201, body: { status: "signed_in" } });
    expect(await holderOf(made.body).ok("/v1/me")).toMatchObject({
      email: "new.person@example.com",
      first_name: "نورة",
      language: "ar",
      permissions: [],
    });
    expect(await anyone.post("/v1/auth/register/complete", given)).toMatchObject(
      refused(422, "stale_token"),
    );
    expect(
      await system.sql`select body from journal where tenant = ${name} and kind = 'event'`,
    ).toEqual([
      { body: { account_id: made.body.account.id, by: "link", referral_code: "FRIEND1" } },
      { body: { account_id: made.body.account.id, sign_in_id: expect.any(String) } },
    ]);
  });

  test("keeps the link good after a short password, and not after thirty minutes", async () => {
    const { anyone, token } = await newTown(system);
    const email = newEmail();
    await anyone.ok("/v1/auth/register/link", { email });
    const given = { token: await token(email, "registration_link") };
    const complete = (chosen: string) =>
      anyone.post("/v1/auth/register/complete", { ...given, password: chosen });

    expect(await complete("short")).toMatchObject(refused(422, "invalid", "password"));
    system.clock.advance(1795);
    expect(await complete("short")).toMatchObject(refused(422, "invalid", "password"));
    system.clock.advance(5);
    expect(await complete(password)).toMatchObject(refused(422, "stale_token"));
  });

  test("sends one mail within the resend interval, and a later link replaces it", async () => {
    const { anyone, token, received } = await newTown(system);
    const email = newEmail();
    await anyone.ok("/v1/auth/register/link", { email });
    await anyone.ok("/v1/auth/register/link", { email });
    expect(await received(email)).toEqual(["registration_link"]);
    const first = await token(email, "registration_link");

    system.clock.advance(31);
    await anyone.ok("/v1/auth/register/link", { email });
    const second = await token(email, "registration_link");
    expect(
      (await anyone.post("/v1/auth/register/complete", { token: first, password })).status,
    ).toBe(422);
    expect(
      (await anyone.post("/v1/auth/register/complete", { token: second, password })).status,
    ).toBe(201);
  });

  test("gives no tokens where auto_login is off", async () => {
    const { anyone, token, configure, signIn } = await newTown(system);
    await configure("auth", { registration: { auto_login: false } });
    const email = newEmail();
    await anyone.ok("/v1/auth/register/link", { email });
    const made = await anyone.ok("/v1/auth/register/complete", {
      token: await token(email, "registration_link"),
      password,
    });

    expect(Object.keys(made)).toEqual(["status", "account"]);
    expect((await signIn({ email })).id).toBe(made.account.id);
  });

  test("links to the tenant's page or the gateway's, whatever Host the caller names", async () => {
    const { anyone, letter, configure, name } = await newTown(system);
    const [one, other] = [newEmail(), newEmail()];
    await anyone.post(
      "/v1/auth/register/link",
      { email: one },
      { "X-Forwarded-Host": "evil.example" },
    );
    expect(await letter(one, "registration_link")).toContain(
      `https://api.example.com/account#action=register&tenant=${name}&token=`,
    );
    expect((await anyone.get("/account")).body).toContain("register/complete");

    await configure("auth", { account_page_url: "https://app.example.com/join" });
    await anyone.ok("/v1/auth/register/link", { email: other });
    expect(await letter(other, "registration_link")).toContain(
      "https://app.example.com/join#action=register",
    );
  });
});

describe("registering with a password", () => {
  test.each([
    ["email", newEmail()],
    ["mobile", newMobile()],
  ])("makes no account until the %s is proved", async (field, value) => {
    const { anyone, code, signIn } = await newTown(system);
    const address = { [field]: value };
    await anyone.ok("/v1/auth/register", { ...address, password, last_name: "Lee" });
    expect(await anyone.post("/v1/auth/sign-in", { ...address, password })).toMatchObject(
      refused(403, "verification_required"),
    );

    const made = await anyone.ok("/v1/auth/codes/verify", { ...address, code: await code(value) });
    expect(made.account).toMatchObject({ ...address, last_name: "Lee", has_password: true });
    expect((await signIn(address)).id).toBe(made.account.id);
  });

  test("with both addresses leaves the second pending, where it signs nobody in", async () => {
    const { anyone, code, holderOf } = await newTown(system);
    const [email, mobile] = [newEmail(), newMobile()];
    await anyone.ok("/v1/auth/register", { email, mobile, password });
    const me = holderOf(
      await anyone.ok("/v1/auth/codes/verify", { email, code: await code(email) }),
    );
    expect(await me.ok("/v1/me")).toMatchObject({
      mobile: null,
      pending_mobile: mobile,
      pending_email: null,
    });
    expect((await anyone.post("/v1/auth/sign-in", { mobile, password })).status).toBe(401);

    await me.ok("/v1/auth/codes", {});
    const verified = await me.ok("/v1/auth/codes/verify", { code: await code(mobile) });
    expect(verified).toMatchObject({
      status: "verified",
      account: { mobile, pending_mobile: null },
    });
    expect((await anyone.post("/v1/auth/sign-in", { mobile, password })).status).toBe(200);
  });

  test("never gives the code's reader a password that a stranger chose", async () => {
    const { anyone, withKey, code } = await newTown(system);
    const stranger = withKey(undefined, { "X-Forwarded-For": "203.0.113.9" });
    const [email, mobile, chosen] = [newEmail(), newMobile(), "the stranger's own"];
    await stranger.ok("/v1/auth/register", { email, password: chosen });
    await stranger.ok("/v1/auth/register", { mobile, password: chosen });

    const byMobile = await anyone.ok("/v1/auth/codes/verify", { mobile, code: await code(mobile) });
    expect(byMobile.account.has_password).toBe(false);
    const proof = { email, code: await code(email) };
    expect(await anyone.post("/v1/auth/codes/verify", proof)).toMatchObject(
      refused(422, "invalid", "password"),
    );
    await anyone.ok("/v1/auth/codes/verify", { ...proof, password });
    for (const address of [{ email }, { mobile }])
      expect(
        (await stranger.post("/v1/auth/sign-in", { ...address, password: chosen })).status,
      ).toBe(401);
  });

  test.each([
    ["+966 50 123 4567", null],
    ["00966501234567", null],
    ["0501234567", "+966"],
    ["501234567", "966"],
    ["٠٥٠١٢٣٤٥٦٧", "sa"],
    ["\u202A+966-50-123-4567\u202C", "US"],
  ])("reads the number %s with the country %s", async (mobile, country_code) => {
    const { anyone, received } = await newTown(system);
    await anyone.ok("/v1/auth/register", { mobile, country_code, password });
    expect(await received("+966501234567")).toEqual(["verification_code"]);
  });

  test.each([
    [{}, "email"],
    [{ email: "nobody" }, "email"],
    [{ email: "a@example.com\r\nBcc: b@example.com" }, "email"],
    [{ mobile: "0501234567" }, "mobile"],
    [{ mobile: "12", country_code: "999" }, "mobile"],
    [{ mobile: "call +966501234567" }, "mobile"],
  ])("refuses %j, naming %s", async (address, field) => {
    const answer = await system
      .withKey(undefined)
      .post("/v1/auth/register", { ...address, password });
    expect(answer).toMatchObject(refused(422, "invalid", field));
  });
});

test("the domain lists hold for every way to an email address, subdomains included", async () => {
  const { anyone, configure, customer, received } = await newTown(system);
  const me = await customer();
  const statuses = async (email: string) => [
    (await anyone.post("/v1/auth/register/link", { email })).status,
    (await anyone.post("/v1/auth/register", { email, password })).status,
    (await me.patch("/v1/me", { email })).status,
  ];
  const lists = {
    white_list: ["Example.org"],
    enable_black_list: true,
    black_list: ["@spam.example.org"],
  };
  await configure("auth", { email_provider: { register_domain: lists } });
  expect(await statuses("a@example.net")).toEqual([200, 200, 200]);
  for (const email of ["a@x.SPAM.example.org", "a@\uFF53pam.example.org"])
    expect(await statuses(email)).toEqual([422, 422, 422]);

  await configure("auth", { email_provider: { register_domain: { enable_white_list: true } } });
  expect(await statuses("b@mail.example.org")).toEqual([200, 200, 200]);
  expect(await statuses("b@notexample.org")).toEqual([422, 422, 422]);
  const mobile = newMobile();
  expect((await anyone.post("/v1/auth/register", { mobile, password })).status).toBe(422);
  await anyone.ok("/v1/auth/codes", { mobile });
  expect(await received(mobile)).toEqual([]);
});

describe("a code to a mobile number", () => {
  test("alone makes an account, and later signs into the same one", async () => {
    const { anyone, code } = await newTown(system);
    const mobile = newMobile();
    const enter = async () => {
      await anyone.ok("/v1/auth/codes", { mobile });
      const typed = (await code(mobile)).replaceAll(
        /\d/gu,
        (digit) => `${"٠١٢٣٤٥٦٧٨٩"[Number(digit)]} `,
      );
      return anyone.ok("/v1/auth/codes/verify", { mobile, code: typed });
    };
    const first = await enter();
    expect(first).toMatchObject({ status: "signed_in", account: { mobile, has_password: false } });
    expect((await enter()).account.id).toBe(first.account.id);
  });

  test("is not sent to a stranger where by_mobile_code is off", async () => {
    const { anyone, configure, received } = await newTown(system);
    await configure("auth", { registration: { by_mobile_code: false } });
    const mobile = newMobile();
    await anyone.ok("/v1/auth/codes", { mobile });
    expect(await received(mobile)).toEqual([]);
  });

  test("lasts five minutes, takes three attempts, works once, and comes three times in five minutes", async () => {
    const { anyone, code } = await newTown(system);
    const mobile = newMobile();
    const fresh = async () => (await anyone.ok("/v1/auth/codes", { mobile }), code(mobile));
    const verify = async (given: string) =>
      (await anyone.post("/v1/auth/codes/verify", { mobile, code: given })).status;

    const first = await fresh();
    expect([await verify(otherThan(first)), await verify(otherThan(first))]).toEqual([422, 422]);
    expect([await verify(first), await verify(first)]).toEqual([200, 422]);

    const second = await fresh();
    await Promise.all([1, 2, 3].map(() => verify(otherThan(second))));
    expect(await verify(second)).toBe(422);

    const third = await fresh();
    const fourth = await anyone.post("/v1/auth/codes", { mobile });
    expect(fourth).toMatchObject(refused(429, "rate_limited"));
    expect(Number(fourth.headers.get("Retry-After"))).toBeGreaterThan(250);
    system.clock.advance(300);
    expect(await verify(third)).toBe(422);
    expect(await verify(await fresh())).toBe(200);
  });

  test("sent back by many at once is accepted once", async () => {
    const { anyone, code } = await newTown(system);
    const mobile = newMobile();
    await anyone.ok("/v1/auth/codes", { mobile });
    const proof = { mobile, code: await code(mobile) };
    const answers = await Promise.all(
      Array.from({ length: 8 }, () => anyone.post("/v1/auth/codes/verify", proof)),
    );
    expect(answers.filter(({ status }) => status === 200)).toHaveLength(1);
  });
});

test("a stranger on the same network gives nobody a password either", async () => {
  const { anyone, code } = await newTown(system);
  const [email, mobile, chosen] = [newEmail(), newMobile(), "the stranger's own"];
  await anyone.ok("/v1/auth/register", { email, password });
  await anyone.ok("/v1/auth/register", { email, password: chosen });
  expect(
    await anyone.post("/v1/auth/codes/verify", { email, code: await code(email) }),
  ).toMatchObject(refused(422, "invalid", "password"));

  await anyone.ok("/v1/auth/register", { mobile, password: chosen });
  await code(mobile);
  system.clock.advance(900);
  await anyone.ok("/v1/auth/codes", { mobile });
  expect(
    (await anyone.ok("/v1/auth/codes/verify", { mobile, code: await code(mobile) })).account
      .has_password,
  ).toBe(false);
});

test("registering twice with one password keeps it", async () => {
  const { anyone, code, signIn } = await newTown(system);
  const email = newEmail();
  await anyone.ok("/v1/auth/register", { email, password });
  await anyone.ok("/v1/auth/register", { email, password });
  const { account } = await anyone.ok("/v1/auth/codes/verify", { email, code: await code(email) });
  expect((await signIn({ email })).id).toBe(account.id);
});

test("one stranger's wrong codes do not lock the holder of a number out", async () => {
  const { anyone, withKey, code } = await newTown(system);
  const [mobile, stranger] = [
    newMobile(),
    withKey(undefined, { "X-Forwarded-For": "203.0.113.9" }),
  ];
  await Promise.all(
    Array.from({ length: 25 }, () => stranger.post("/v1/auth/codes/verify", { mobile, code: "1" })),
  );
  await anyone.ok("/v1/auth/codes", { mobile });
  expect(
    (await anyone.post("/v1/auth/codes/verify", { mobile, code: await code(mobile) })).status,
  ).toBe(200);
});

test("a new customer is welcomed once where the tenant asks for it, and an imported one never", async () => {
  const { operator, customer, configure, received, signIn } = await newTown(system);
  expect(await received((await customer()).email)).toEqual(["verification_code"]);

  await configure("auth", { registration: { send_welcome: true } });
  const [email, mobile, imported] = [newEmail(), newMobile(), newEmail()];
  await customer({ email });
  await customer({ mobile });
  await signIn({ email });
  await operator.ok("/v1/customers/import", { customers: [{ email: imported }] });
  expect(await received(email)).toEqual(["verification_code", "user_welcome"]);
  expect(await received(mobile)).toEqual(["verification_code", "user_welcome"]);
  expect(await received(imported)).toEqual([]);
});
