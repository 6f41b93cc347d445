import { describe, expect, onTestFinished, test } from "vitest";
import { migration } from "../../ops/index.ts";
import { openPool } from "../../storage/postgres/connections.ts";
import { migrate, tablesWithoutTenantIsolation } from "../../storage/postgres/migrations.ts";
import { newDatabase } from "../support/system.ts";
import { broken, shapes } from "./accounts.ts";
import { accountOf, deadLetter, idOf, respondAsync, startBank, times } from "./teller.ts";

const system = await startBank({}, "all");
const [north, south] = [await system.tenant(), await system.tenant()];

describe.each(shapes)("guarantee 10, tenants are separate (%s)", (shape) => {
  test("one account name and one Idempotency-Key mean two things in two tenants", async () => {
    const accounts = [north, south].map(({ operator }) =>
      accountOf(operator, shape, `shared-${shape}`),
    );
    await Promise.all(
      accounts.map((account, side) =>
        times(10, (index) =>
          account.credit(side + 1, {}, { "Idempotency-Key": `${shape}-${index}` }),
        ),
      ),
    );
    expect(await Promise.all(accounts.map((account) => account.balance()))).toEqual([10, 20]);
    for (const account of accounts) await expect.poll(account.statement).toHaveLength(10);
  });

  test("a timer is cancelled only in its own tenant", async () => {
    await accountOf(north.operator, shape, "planner").plan({ at: "2999-01-01T00:00:00Z" });
    await accountOf(south.operator, shape, "planner").plan({ at: null });
    expect((await north.operator.ok(`/v1/timers?actor=${shape}_account`)).data).toHaveLength(1);
    expect((await south.operator.ok("/v1/timers")).data).toEqual([]);
  });
});

describe("guarantee 10, tenants are separate", () => {
  test("another tenant's messages, entries, dead letters and keys do not exist", async () => {
    const account = accountOf(north.operator, "ordinary");
    const done = idOf(await account.credit(1));
    broken.credits.add("fire");
    await account.credit(1, { note: "fire" }, respondAsync);
    const letter = await deadLetter(system, north.operator, account.name);
    const [key] = (await north.operator.ok("/v1/keys")).data;

    const { operator } = south;
    const tries = [
      await operator.get(`/v1/messages/${done}`),
      await operator.get(`/v1/audit/entries/${done}`),
      await operator.get(`/v1/audit/lineage/${account.name}`),
      await operator.get(`/v1/audit/bundles/${done}`),
      await operator.post(`/v1/dead-letters/${letter.id}/retry`),
      await operator.post(`/v1/dead-letters/${letter.id}/discard`),
      await operator.delete(`/v1/keys/${key.id}`),
    ];
    expect(tries.map(({ status }) => status)).toEqual(tries.map(() => 404));
    expect((await operator.ok("/v1/dead-letters")).data).toEqual([]);
    expect((await operator.ok("/v1/keys")).data).not.toContainEqual(key);
    expect((await operator.ok("/v1/actors")).data).not.toContainEqual(
      expect.objectContaining({ dead_letters: 1 }),
    );
  });

  test("a handler cannot write another tenant's row", async () => {
    expect((await north.operator.post("/bank/plant", { tenant: south.name })).status).toBe(500);
    expect((await deadLetter(system, north.operator, "counter")).error).toContain(
      "row-level security",
    );
    expect((await north.operator.post("/bank/plant", { tenant: north.name })).status).toBe(200);
    expect(await system.sql`select tenant from accounts where name = 'planted'`).toEqual([
      { tenant: north.name },
    ]);
  });

  test("work in another tenant is a message sent there", async () => {
    expect((await north.operator.post("/bank/remit", { tenant: south.name })).status).toBe(204);
    await expect.poll(accountOf(south.operator, "decider", "remitted").balance).toBe(1);
    expect(await accountOf(north.operator, "decider", "remitted").balance()).toBe(0);
  });

  test.each([
    [{ tenant: "No such name" }, "cannot name a tenant"],
    [{ tenant: "default", timer: "later" }, "cannot leave its tenant"],
  ])("sending with %o fails its sender's turn", async (options, cause) => {
    const { operator } = await system.tenant();
    await operator.post("/bank/remit", options);
    expect((await deadLetter(system, operator, "counter")).error).toContain(cause);
  });

  test("every table is under forced row-level security, or is listed", async () => {
    const open = await system.sql`
      select relname from pg_class where relnamespace = 'public'::regnamespace and relkind in ('r', 'p')
        and not (relrowsecurity and relforcerowsecurity
          and exists (select from pg_policy where polrelid = pg_class.oid and polname = 'own_tenant'))`;
    expect(new Set(open.map(({ relname }) => relname))).toEqual(
      new Set(tablesWithoutTenantIsolation),
    );
  });

  test("every unique and foreign key of an isolated table includes the tenant", async () => {
    const keys = await system.sql`
      select key.name, tenant.attnum = any (key.columns) as has_tenant from (
        select indexrelid::regclass::text as name, indrelid as owner, indkey::int2[] as columns
        from pg_index where indisunique
        union all select conname, conrelid, conkey from pg_constraint where contype = 'f') key
      join pg_class on pg_class.oid = key.owner and relrowsecurity
      join pg_attribute tenant on attrelid = key.owner and attname = 'tenant'`;
    expect(keys.length).toBeGreaterThan(20);
    expect(keys.filter(({ has_tenant }) => !has_tenant)).toEqual([]);
  });

  test.each([
    ["a plain table", migration("leak/1")`create table leak (tenant text)`],
    [
      "security that is forced but off",
      migration(
        "leak/1",
      )`create table leak (tenant text); alter table leak force row level security`,
    ],
    [
      "a view with its owner's rights",
      migration("leak/1")`create view leak as select * from accounts`,
    ],
    [
      "a materialized view",
      migration("leak/1")`create materialized view leak as select * from accounts`,
    ],
  ])("a migration that adds %s is refused, and changes nothing", async (_, leak) => {
    await expect(migrate(system.environment.DATABASE_URL, [leak])).rejects.toThrow(
      /^The (table|view) leak /u,
    );
    expect(await system.sql`select to_regclass('leak') as found`).toEqual([{ found: null }]);
  });
});

test("a hosted database's user, who bypasses row security but is no superuser, is confined too", async () => {
  const url = new URL(await newDatabase());
  [url.username, url.password] = [`user_${url.pathname.slice(1)}`, "a-password"];
  const [user, database] = [system.sql(url.username), system.sql(url.pathname.slice(1))];
  await system.sql`create role ${user} login password 'a-password' createrole bypassrls`;
  // All that PostgreSQL gives such a user over a role that they have made.
  await system.sql`grant callosum_runtime to ${user} with admin true, inherit false, set false`;
  await system.sql`alter database ${database} owner to ${user}`;

  const { role } = await migrate(url.href, []);
  const pool = openPool(url.href, { max: 1, connection: { role } });
  onTestFinished(() => pool.end());
  expect(await pool`select current_user as name`).toEqual([{ name: "callosum_runtime" }]);
});
