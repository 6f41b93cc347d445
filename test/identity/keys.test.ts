import { describe, expect, test } from "vitest";
import { mintCliToken } from "../../storage/identity/cli-token.ts";
import { deriveKeys } from "../../storage/keyring.ts";
import { opening } from "../connector/company.ts";
import { startSystem } from "../support/system.ts";
import { newTown } from "./people.ts";

const system = await startSystem({ product: "brains" });
const { operator } = system;
const anyone = system.withKey(undefined);
const newKey = (fields = {}) => operator.ok("/v1/keys", { name: "a test", ...fields });

describe("an API key", () => {
  test("is stored nowhere in clear, and is listed by its prefix", async () => {
    const { key, ...details } = await newKey();
    expect(key).toMatch(/^csk_[\w-]{43}$/u);
    expect((await operator.ok("/v1/keys")).data[0]).toEqual({
      ...details,
      prefix: key.slice(0, 10),
    });
    const stored = JSON.stringify([
      await system.sql`select * from api_keys`,
      await system.sql`select * from journal`,
      system.logs,
    ]);
    expect(stored).toContain(details.id);
    expect(stored).not.toContain(key);
    expect(stored).not.toContain(operator.key);
  });

  test.each([
    ["Authorization", "Bearer "],
    ["Authorization", "bearer  "],
    ["X-API-Key", ""],
    ["x-user-authorization", ""],
    ["x-user-authorization", "Bearer "],
  ])("is taken as %s: %s<key>", async (header, scheme) => {
    expect((await anyone.get("/v1/keys", { [header]: scheme + operator.key })).status).toBe(200);
  });

  test("is found beside the Authorization that a proxy uses", async () => {
    const headers = { Authorization: "Basic cHJveHk6cGFzcw==", "X-API-Key": operator.key ?? "" };
    expect((await anyone.get("/v1/keys", headers)).status).toBe(200);
  });

  test("is not looked for in a proxy's Authorization, so that visitors behind one get in", async () => {
    const headers = { Authorization: "Basic cHJveHk6cGFzcw==" };
    expect((await anyone.get("/v1/tenant", headers)).status).toBe(200);
    expect((await anyone.get("/v1/keys", headers)).status).toBe(401);
  });

  test("that is missing or unknown gets 401 with the reason", async () => {
    const missing = await anyone.get("/v1/keys");
    expect([missing.status, missing.headers.get("WWW-Authenticate")]).toEqual([401, "Bearer"]);
    expect((await system.withKey("csk_wrong").get("/v1/keys")).body).toMatchObject({
      status: 401,
      detail: expect.stringContaining("not known"),
    });
  });

  test("stops working with the answer to its revocation, which keeps its first time", async () => {
    const { key, id } = await newKey();
    await system.withKey(key).ok("/v1/keys");
    const revoked = (await operator.delete(`/v1/keys/${id}`)).body;
    expect((await system.withKey(key).get("/v1/keys")).body).toMatchObject({
      status: 401,
      detail: expect.stringContaining("revoked"),
    });
    system.clock.advance(60);
    expect((await operator.delete(`/v1/keys/${id}`)).body).toEqual({
      ...revoked,
      revoked_at: expect.any(String),
    });
    expect((await operator.ok("/v1/keys")).data[0]).toEqual(revoked);
  });

  test("that is bound to a Brain speaks for that Brain, and operates nothing", async () => {
    const affiliate = system.withKey((await newKey({ brain: "affiliate" })).key);
    expect((await affiliate.post("/v1/requests", opening)).status).toBe(201);
    expect((await affiliate.post("/v1/requests", { ...opening, origin_brain: "ads" })).status).toBe(
      403,
    );
    for (const path of [
      "/v1/keys",
      "/v1/tenants",
      "/v1/dead-letters",
      "/v1/audit/public-key",
      "/v1/settings/audit",
    ]) {
      expect((await affiliate.get(path)).status).toBe(403);
    }
    expect((await affiliate.post("/v1/keys", { name: "mine" })).status).toBe(403);
    expect((await operator.post("/v1/keys", { name: "x", brain: "nobody" })).body).toMatchObject({
      status: 422,
      field: "brain",
    });
  });

  test("over its rate limit gets 429 with Retry-After, and slows no other", async () => {
    const limited = system.withKey((await newKey({ calls_per_minute: 2 })).key);
    const replies = [
      await limited.get("/v1/keys"),
      await limited.get("/v1/keys"),
      await limited.get("/v1/keys"),
    ];
    expect(replies.map(({ status }) => status)).toEqual([200, 200, 429]);
    expect(Number(replies[2]?.headers.get("Retry-After"))).toBeGreaterThan(0);
    expect((await operator.get("/v1/keys")).status).toBe(200);
  });
});

test("the command line's token needs the root secret, a tenant and time left", async () => {
  const status = async (secret: string, tenant: string, lifeMs: number) => {
    const token = mintCliToken(deriveKeys(secret), tenant, system.clock.now().getTime() + lifeMs);
    return (await system.withKey(token).get("/v1/keys")).status;
  };
  const secret = system.environment.CALLOSUM_SECRET;
  expect(await status(secret, "default", 60_000)).toBe(200);
  const cli = mintCliToken(deriveKeys(secret), "default", system.clock.now().getTime() + 60_000);
  expect((await system.withKey(cli).ok("/v1/keys", { name: "mine" })).created_by).toEqual({
    kind: "operator",
    id: "cli",
    name: null,
    active: true,
  });
  expect(await status("another secret", "default", 60_000)).toBe(401);
  expect(await status(secret, "nobody", 60_000)).toBe(401);
  expect(await status(secret, "default", -1)).toBe(401);
});

test("only the default tenant's operators make tenants and see them all, each name once", async () => {
  const made = await operator.post("/v1/tenants", { tenant: "acme" });
  expect(made.status).toBe(201);
  expect((await operator.ok("/v1/tenants")).data).toMatchObject([
    { tenant: "acme" },
    { tenant: "default" },
  ]);
  expect((await operator.post("/v1/tenants", { tenant: "acme" })).status).toBe(409);
  const acme = system.withKey(made.body.operator_key.key);
  expect((await acme.ok("/v1/tenants")).data).toMatchObject([{ tenant: "acme" }]);
  expect((await acme.post("/v1/tenants", { tenant: "other" })).status).toBe(403);
});

test("a key names its maker, and shows when they have left, which it outlives", async () => {
  const town = await newTown(system);
  const [sam] = [await town.staff("super_admin"), await town.staff("super_admin")];
  const made = await sam.ok("/v1/keys", { name: "Sam's" });
  const second = await system.withKey(made.key).ok("/v1/keys", { name: "by a key" });
  const makersOf = async (query = "") =>
    (await town.operator.ok(`/v1/keys${query}`)).data.map(({ created_by }) => created_by);
  const bySam = { kind: "staff", id: sam.id, name: "Staff", active: true };
  const byKey = { kind: "operator", id: made.id, name: "Sam's", active: true };
  expect([second.created_by, made.created_by]).toEqual([byKey, bySam]);
  expect(await makersOf()).toEqual([byKey, bySam, null]);

  await town.operator.patch(`/v1/staff/${sam.id}`, { status: "banned" });
  expect(await makersOf(`?created_by=${sam.id}`)).toEqual([{ ...bySam, active: false }]);
  await town.operator.delete(`/v1/staff/${sam.id}`);
  await system.withKey(made.key).delete(`/v1/keys/${made.id}`);
  expect(await makersOf()).toEqual([
    { ...byKey, active: false },
    { ...bySam, name: null, active: false },
    null,
  ]);
});

test("a new CALLOSUM_ADMIN_KEY ends the old one", async () => {
  const next = "another-operator-key-for-the-tests";
  await system.restart({ CALLOSUM_ADMIN_KEY: next });
  expect((await operator.get("/v1/keys")).status).toBe(401);
  expect((await system.withKey(next).get("/v1/keys")).status).toBe(200);
});
