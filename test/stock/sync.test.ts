import { mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { fillCatalogue } from "../catalogue/range.ts";
import { callerOf } from "../support/caller.ts";
import { run } from "../support/process.ts";
import { scratchFolder } from "../support/scratch.ts";
import { startSystem } from "../support/system.ts";
import { saved } from "./feed-samples.ts";
import { car, cars, dealership, fileOf, tableOf, vinOf } from "./sync-dealership.ts";
import { login, startDms, startDrive, startFtp, startSftp } from "./sync-servers.ts";

const feeds = scratchFolder();
const system = await startSystem({
  env: { CALLOSUM_ALLOWED_HOSTS: "127.0.0.1", CALLOSUM_FEED_DIR: feeds },
});
afterAll(() => rmSync(feeds, { recursive: true }));

const refused = (code: string, words: string) => ({ code, detail: expect.stringContaining(words) });
const available = (count: number) => Array(count).fill("available");
const soon = (read: () => unknown) => expect.poll(read, { timeout: 20_000 });

/** A dealership that syncs from its folder. */
const withFolder = async (config = {}) => {
  const shop = await dealership(system);
  const folder = join(feeds, shop.name);
  mkdirSync(folder);
  await shop.setUp("excel", {
    driver: "local",
    file_name: "stock.csv",
    sync_prices: true,
    ...config,
  });
  const syncOf = (feed: Array<object> | string, body?: object) => {
    writeFileSync(join(folder, "stock.csv"), typeof feed === "string" ? feed : fileOf(feed));
    return shop.sync(body);
  };
  return { ...shop, folder, syncOf };
};

const withDms = async (vehicles: Array<object>) => {
  const [shop, dms] = [await dealership(system), await startDms({ "store-001": vehicles })];
  await shop.setUp("dms_provider", dms.config);
  return { ...shop, dms };
};

describe("what a sync does", () => {
  test("it builds the catalogue, and the configurator prices what it made", async () => {
    const shop = await withFolder();
    const other = car(3, { variant_code: null, variant_name: "فل كامل", exterior_code: "w1" });
    expect(await shop.syncOf([...cars(2), other])).toMatchObject({
      status: "completed",
      created: 3,
      updated: 0,
    });
    const [first] = await shop.vehicles();
    expect(first).toMatchObject({
      vin: vinOf(1),
      chassis: "C1",
      model_year: 2025,
      price: "100001",
    });
    expect(await shop.list("catalogue/exterior-colors")).toMatchObject([
      { code: "W1", name: "Polar White" },
    ]);
    expect(await shop.list("catalogue/variants")).toMatchObject([
      { code: "SM", name: { en: "Smart" }, price: "100001" },
      { code: null, name: { ar: "فل كامل" }, price: "100003" },
    ]);
    const { variant_id, exterior_color_id, interior_color_id } = first;
    const configured = await shop.staff.ok("/v1/call/showroom.configuration.price", {
      variant_id,
      exterior_color_id,
      interior_color_id,
    });
    expect(configured).toMatchObject({ in_stock: true, variant: { price: "100001" } });
  });

  test("it finds what staff wrote by code or name, and overwrites none of it", async () => {
    const shop = await withFolder();
    const { smart, white, add, model } = await fillCatalogue(shop.staff);
    const bare = await add("variants", { vehicle_model_id: model.id, name: { en: "N Line" } });
    const theirs = {
      make_code: "HYU",
      make_name: "HYUNDAI",
      model_code: "tuc",
      model_name: "Other",
    };
    await shop.syncOf([
      car(1, { ...theirs, exterior_code: null, exterior_name: "أبيض" }),
      car(2, { ...theirs, variant_code: "NL", variant_name: "n line" }),
      car(3, { ...theirs, variant_code: "NL2", variant_name: "N Line" }),
    ]);
    const [one, two, three] = await shop.vehicles();
    expect([one.variant_id, one.exterior_color_id, two.variant_id]).toEqual([
      smart.id,
      white.id,
      bare.id,
    ]);
    expect(three.variant_id).toBeGreaterThan(bare.id);
    expect(await shop.list("catalogue/models")).toMatchObject([{ name: model.name, code: "TUC" }]);
    expect(await shop.staff.ok(`/v1/catalogue/variants/${smart.id}`)).toMatchObject({
      price: "100000",
    });
  });

  test("a variant's price follows the feed until staff set it, and no price moves without sync_prices", async () => {
    const shop = await withFolder();
    const prices = async (price: string) => {
      await shop.syncOf([car(1, { price })]);
      return [(await shop.vehicles())[0].price, (await shop.list("catalogue/variants"))[0].price];
    };
    expect(await prices("100")).toEqual(["100", "100"]);
    expect(await prices("120.5")).toEqual(["120.5", "120.5"]);
    expect(await prices("0")).toEqual(["120.5", "120.5"]);
    await shop.staff.patch(`/v1/catalogue/variants/${(await shop.vehicles())[0].variant_id}`, {
      price: 99,
    });
    expect(await prices("130")).toEqual(["130", "99"]);
    await shop.setUp("excel", { sync_prices: false });
    expect(await prices("140")).toEqual(["130", "99"]);
  });

  test("an absent vehicle is unavailable until it is back, and a reserved or sold one never changes", async () => {
    const shop = await withFolder();
    await shop.syncOf(cars(10));
    const [first, second] = await shop.vehicles();
    await shop.staff.patch(`/v1/vehicles/${first.id}`, { status: "reserved" });
    await shop.staff.patch(`/v1/vehicles/${second.id}`, { status: "sold" });
    expect(await shop.syncOf(cars(10).slice(3))).toMatchObject({ absent: 1, updated: 7 });
    expect(await shop.statuses()).toEqual(["reserved", "sold", "unavailable", ...available(7)]);
    await shop.syncOf(cars(10).map((one) => ({ ...one, price: "5" })));
    expect(await shop.statuses()).toEqual(["reserved", "sold", ...available(8)]);
    expect((await shop.vehicles()).slice(0, 3).map(({ price }) => price)).toEqual([
      "100001",
      "100002",
      "5",
    ]);
  });

  test("a vehicle whose row has an error is not absent, and an unreadable row marks none", async () => {
    const shop = await withFolder();
    const byChassis = car(9, { vin: null, chassis: "x9" });
    await shop.syncOf([...cars(5), byChassis]);
    const flawed = [
      car(1, { price: "#N/A" }),
      car(2, { price: "123456789012" }),
      car(3),
      car(4),
      { ...byChassis, model_year: "soon" },
    ];
    const result = await shop.syncOf(flawed);
    expect(result).toMatchObject({ absent: 1, error_count: 3 });
    expect(await shop.statuses()).toEqual([...available(4), "unavailable", "available"]);
    expect(await shop.staff.ok(`/v1/vehicle-syncs/${result.id}`)).toEqual(result);
    const page = await shop.staff.ok(`/v1/vehicle-syncs/${result.id}/errors?limit=2`);
    expect(page.data).toMatchObject([
      { row: 2, column: "price" },
      { row: 3, column: "price" },
    ]);
    expect(
      await shop.list(`vehicle-syncs/${result.id}/errors?cursor=${page.next_cursor}`),
    ).toMatchObject([{ row: 6 }]);

    const blind = await shop.syncOf([
      ...cars(3),
      car(4, { vin: "1.23E+16" }),
      car(9, { chassis: "X9" }),
    ]);
    expect(blind).toMatchObject({
      status: "completed",
      created: 0,
      absent: 0,
      message: expect.stringContaining("Row 5"),
    });
    expect((await shop.vehicles()).at(-1).vin).toBe(vinOf(9));
  });

  test("a failed, empty or much shorter feed changes nothing and opens a request to SIT, until staff accept it", async () => {
    const shop = await withFolder();
    await shop.syncOf(cars(10));
    const before = await shop.vehicles();
    const short = [car(1, { price: "1" }), car(11)];
    expect(await shop.syncOf(short)).toMatchObject(refused("feed_doubted", "2 vehicles after 10"));
    expect(await shop.syncOf([], { accept_missing: true })).toMatchObject(
      refused("feed_doubted", "no usable"),
    );
    expect(await shop.syncOf(`${fileOf(cars(9))}"cut off`)).toMatchObject({ code: "feed_failed" });
    expect(await shop.vehicles()).toEqual(before);
    await soon(() => shop.list("requests")).toMatchObject([{ destination_brain: "sit" }]);

    expect(await shop.syncOf(short, { accept_missing: true })).toMatchObject({
      created: 1,
      absent: 9,
    });
    expect(await shop.syncOf(short)).toMatchObject({ status: "completed" });
    const history = (await shop.list("vehicle-syncs")).map(({ status }) => status);
    expect(history).toEqual([
      "completed",
      "completed",
      "failed",
      "doubted",
      "doubted",
      "completed",
    ]);
  });

  test("a vehicle that was sold and came back is found as the used car that it is now", async () => {
    const shop = await withFolder();
    await shop.syncOf(cars(1));
    const [{ id, vin }] = await shop.vehicles();
    await shop.staff.patch(`/v1/vehicles/${id}`, { status: "sold" });
    const used = await shop.staff.ok("/v1/vehicles/ingest", { vin, mileage: 40_000 });
    expect(await shop.syncOf([car(1, { price: "60000" })])).toMatchObject({ updated: 1 });
    expect(await shop.staff.ok(`/v1/vehicles/${used.id}`)).toMatchObject({ price: "60000" });
    expect(await shop.staff.ok(`/v1/vehicles/${id}`)).toMatchObject({ price: "100001" });
  });

  test("new vehicles do not make up for those that are missing", async () => {
    const shop = await withFolder();
    await shop.syncOf(cars(10));
    const others = cars(20).slice(10);
    const likeChassis = others.map((one, at) => ({ ...one, chassis: car(at + 1).chassis }));
    for (const feed of [others, likeChassis])
      expect(await shop.syncOf(feed)).toMatchObject(refused("feed_doubted", "lacks 10 of the 10"));
    expect(await shop.syncOf(cars(14).slice(4))).toMatchObject(refused("feed_doubted", "lacks 4"));
    expect(await shop.statuses()).toEqual(available(10));

    expect(await shop.syncOf(cars(13).slice(3))).toMatchObject({ created: 3, absent: 3 });
    const flawed = cars(13).map((one, at) => (at < 9 ? { ...one, model_year: "soon" } : one));
    expect(await shop.syncOf(flawed.slice(3))).toMatchObject({ error_count: 6, absent: 0 });
    expect(await shop.syncOf(others, { accept_missing: true })).toMatchObject({ absent: 7 });
  });

  test("vehicles that are listed twice do not make up for those that are missing", async () => {
    const shop = await withFolder();
    await shop.syncOf(cars(10));
    expect(await shop.syncOf([...cars(5), ...cars(5)])).toMatchObject(
      refused("feed_doubted", "5 vehicles after 10"),
    );
    expect(await shop.statuses()).toEqual(available(10));
    const twins = ["x9", "X9"].map((chassis) => car(11, { vin: null, chassis }));
    expect(await shop.syncOf([...cars(10), ...twins])).toMatchObject({
      listed: 11,
      created: 1,
      errors: [{ row: 13, column: "chassis" }],
    });
  });

  test("a feed that was not taken as whole does not lower what is expected of the next", async () => {
    const shop = await withFolder();
    await shop.syncOf(cars(10));
    expect(await shop.syncOf([...cars(7), car(8, { vin: "1.23E+16" })])).toMatchObject({
      status: "completed",
      absent: 0,
    });
    expect(await shop.syncOf(cars(5))).toMatchObject(
      refused("feed_doubted", "5 vehicles after 10"),
    );
  });

  test("one sale from a small stock is believed, unless no shrinking is", async () => {
    const shop = await withFolder();
    await shop.syncOf(cars(3));
    expect(await shop.syncOf(cars(1))).toMatchObject({ code: "feed_doubted" });
    expect(await shop.syncOf(cars(2))).toMatchObject({ absent: 1 });
    await shop.staff.patch("/v1/settings/integration", { max_missing_percent: 0 });
    expect(await shop.syncOf(cars(1))).toMatchObject({ code: "feed_doubted" });
  });

  test("it takes over neither another source's vehicle nor a dealer's", async () => {
    const shop = await withDms(cars(2));
    const dealer = await shop.staff.ok("/v1/dealers", {
      name: "North Motors",
      email: "north@example.com",
    });
    await shop.upload(fileOf([car(4)]), { dealer_id: dealer.id });
    await shop.upload(fileOf([car(5)]));
    await shop.sync();
    shop.dms.stores.second = [car(2, { price: "1" }), car(3), car(4, { price: "1" }), car(5)];
    expect(await shop.sync({ store_id: "second" })).toMatchObject({
      created: 1,
      updated: 1,
      absent: 0,
      errors: [
        { row: 1, message: expect.stringContaining("dms:ent-12345/store-001") },
        { row: 3, message: expect.stringContaining("another dealer") },
      ],
    });
    expect((await shop.vehicles()).map(({ price }) => price)).not.toContain("1");
  });
});

describe("a DMS", () => {
  test("AutoConnect's call reads every page and answers with the counts", async () => {
    const shop = await withDms(cars(5));
    const asked = { enterprise_id: "ent-12345", store_id: "store-001" };
    expect(await shop.staff.ok("/internal/integration/sync-vehicles", asked)).toEqual({
      success: true,
      message: "DMS Provider vehicle sync completed successfully",
      data: { synced_count: 5, created: 5, updated: 0, errors: 0 },
    });
    expect(shop.dms.pagesAsked).toEqual([1, 2, 3]);
    expect(await shop.staff.post("/internal/integration/sync-vehicles-excel")).toMatchObject({
      status: 409,
      body: { success: false, code: "not_configured" },
    });
    expect(
      (await system.withKey(undefined).post("/internal/integration/sync-vehicles")).status,
    ).toBe(401);
  });

  test("settings map its fields, and without a total it is read to an empty page", async () => {
    const shop = await withDms(
      [1, 2, 3].map((number) => ({
        ...car(number),
        vin: null,
        unit: { id: vinOf(number) },
        net: "1.234",
      })),
    );
    shop.dms.envelope = (units) => ({ result: { units } });
    await shop.staff.patch("/v1/settings/dms", {
      vehicles: { items: "result.units", fields: { vin: "unit.id", price: "net" } },
    });
    expect(await shop.sync()).toMatchObject({ created: 3 });
    expect((await shop.vehicles())[2]).toMatchObject({ vin: vinOf(3), price: "1.234" });
  });

  test("a passing error is waited out, and a list that is not read to its end changes nothing", async () => {
    const { dms, ...shop } = await withDms(cars(8));
    const hiccups = [[503, {}]];
    dms.onPage = () => hiccups.pop();
    expect(await shop.sync()).toMatchObject({ created: 8 });
    for (const [last, words] of [
      [[403, {}], "status 403"],
      [[200, { data: [] }], "gave only 6"],
      [[200, { data: cars(2) }], "repeats"],
      [[200, Buffer.from("<html>")], "other than JSON"],
    ]) {
      dms.onPage = (page) => (page === 4 ? last : undefined);
      expect(await shop.sync()).toMatchObject(refused("feed_failed", words));
    }
    dms.onPage = (page) => {
      if (page === 2) dms.stores["store-001"] = cars(8).slice(1);
    };
    expect(await shop.sync()).toMatchObject({ status: "completed", absent: 0, error_count: 1 });
    expect(await shop.statuses()).toEqual(available(8));
  });

  test("a vehicle that comes again on a later page may have taken another's place", async () => {
    const { dms, ...shop } = await withDms(cars(8));
    await shop.sync();
    dms.stores["store-001"] = cars(8).with(2, car(2));
    expect(await shop.sync()).toMatchObject({
      absent: 0,
      message: expect.stringContaining("changed while its pages were read"),
    });
    expect(await shop.statuses()).toEqual(available(8));
  });

  test("processes share one token and renew it once, and no secret is kept in clear", async () => {
    const { dms, ...shop } = await withDms(cars(1));
    const second = await system.join();
    onTestFinished(() => second.stop());
    const callers = [shop.staff, callerOf(() => second.connection.http, shop.staff.key)];
    const syncAll = () =>
      Promise.all(
        [2, 3, 4, 5, 6, 7].map((number) => {
          dms.stores[number] = [car(number)];
          return callers[number % 2].ok("/internal/integration/sync-vehicles", {
            store_id: String(number),
          });
        }),
      );
    await syncAll();
    expect(dms.tokensIssued).toBe(1);
    dms.token = "revoked";
    await syncAll();
    expect(dms.tokensIssued).toBe(2);
    expect(await shop.list("catalogue/makes")).toHaveLength(1);

    const kept =
      await system.sql`select t::text from provider_tokens t union all select s::text from settings s union all select j::text from journal j`;
    expect(JSON.stringify([kept, system.logs])).not.toMatch(
      new RegExp(`${dms.token}|${login.password}`, "u"),
    );
    for (const change of [{ provider: "excel" }, { config: { host: "elsewhere.test" } }])
      expect((await shop.staff.patch("/v1/settings/integration", change)).body).toMatchObject({
        field: "config.password",
      });
    await shop.setUp("dms_provider", { password: "wrong" });
    expect(await shop.sync()).toMatchObject(refused("feed_failed", "invalid_grant"));
  });

  test("a job shows its progress, keeps a second sync out, and goes on after a restart", async () => {
    const { dms, ...shop } = await withDms(cars(5));
    dms.onPage = (page) => (page === 2 ? new Promise(() => {}) : undefined);
    const started = await shop.staff.post("/v1/vehicle-syncs");
    expect(started.status).toBe(202);
    const job = async () => (await shop.staff.ok(`/api/admin/jobs/status/${started.body.id}`)).data;
    await soon(job).toMatchObject({ status: "pending", progress: { done: 0, total: 2 } });
    expect(await shop.sync()).toMatchObject(refused("conflict", "is running"));
    expect(await shop.vehicles()).toEqual([]);
    expect((await shop.staff.get("/api/admin/jobs/status/architecto")).status).toBe(404);

    await system.restart({}, () => {
      dms.onPage = () => undefined;
      system.clock.advance(15);
    });
    await soon(job).toMatchObject({ status: "done", reply: { listed: 5, created: 5 } });
  }, 60_000);
});

describe("files", () => {
  const workbook = saved("xlsx", tableOf(cars(3)));
  const file_name = "vehicle-hierarchy-import.xlsx";
  const remote = { host: "127.0.0.1", ...login, file_name, sync_prices: true };
  writeFileSync(join(feeds, file_name), workbook);

  test("by FTP, with AutoConnect's settings and call", async () => {
    const [shop, { port }] = [await dealership(system), await startFtp(feeds)];
    expect(await shop.setUp("excel", { driver: "ftp", port, ...remote })).toMatchObject({
      config: { password: "[secret]" },
    });
    expect(await shop.staff.ok("/internal/integration/sync-vehicles-excel", {})).toMatchObject({
      message: "Excel vehicle hierarchy synced successfully",
      data: { synced_count: 3, created: 3, updated: 0 },
    });
    await shop.setUp("excel", { file_name: "missing.xlsx" });
    expect(await shop.sync()).toMatchObject(refused("feed_failed", "missing.xlsx"));
    await shop.setUp("excel", { password: "mistaken" });
    expect(await shop.sync()).toMatchObject(refused("feed_failed", "530"));
  });

  test("by FTPS, only from a server whose certificate is trusted", async () => {
    const { port, certificate, logins } = await startFtp(feeds, { withTls: true });
    const change = (config: object) =>
      system.operator.patch("/v1/settings/integration", {
        provider: "excel",
        sync_every: null,
        config,
      });
    const sync = async () =>
      (await system.operator.post("/internal/integration/sync-vehicles-excel")).body;
    await change({ ...remote, driver: "ftps", host: "localhost", port });
    expect(await sync()).toMatchObject({
      success: false,
      message: expect.stringContaining("certificate"),
    });
    await change({ certificate });
    expect(await sync()).toMatchObject({ data: { created: 3 } });
    expect(logins).toEqual([{ isSecure: true }]);
  });

  test("by SFTP, with a password or a key, and only from the server that is pinned", async () => {
    const [shop, { port, host_key, private_key, attempts }] = [
      await dealership(system),
      await startSftp(feeds),
    ];
    await shop.setUp("excel", { driver: "sftp", port, ...remote });
    expect(await shop.sync()).toMatchObject(
      refused(
        "feed_failed",
        `${host_key}. If its owner confirms that key, set integration.config.host_key`,
      ),
    );
    expect(attempts).toEqual([]);
    await shop.setUp("excel", { host_key });
    expect(await shop.sync()).toMatchObject({ created: 3 });
    await shop.setUp("excel", { password: null, private_key, file_name: "missing.xlsx" });
    expect(await shop.sync()).toMatchObject(refused("feed_failed", "No such file"));
    await shop.setUp("excel", { file_name });
    expect(await shop.sync()).toMatchObject({ updated: 3 });
    await shop.setUp("excel", { host_key: `SHA256:${"a".repeat(43)}` });
    expect(await shop.sync()).toMatchObject(refused("feed_failed", host_key));
  });

  test("from Drive, by name or by id, also a Google Sheet", async () => {
    const shop = await dealership(system);
    const account = await startDrive([
      {
        id: "plain",
        name: "Omar's stock.csv",
        mimeType: "text/csv",
        bytes: Buffer.from(fileOf(cars(2))),
      },
      {
        id: "sheet",
        name: "Stock",
        mimeType: "application/vnd.google-apps.spreadsheet",
        bytes: workbook,
      },
    ]);
    await shop.setUp("excel", { driver: "google", ...account, file_name: "Omar's stock.csv" });
    expect(await shop.sync()).toMatchObject({ created: 2 });
    await shop.setUp("excel", { file_id: "sheet" });
    expect(await shop.sync()).toMatchObject({ created: 1, updated: 2 });
    await shop.setUp("excel", { file_id: "unshared" });
    expect(await shop.sync()).toMatchObject(
      refused("feed_failed", `Share it with ${account.client_email}`),
    );
  });

  test("no source reaches a private host that the operator has not allowed", async () => {
    const [shop, ftp] = [await dealership(system), await startFtp(feeds)];
    const there = {
      ...remote,
      host: "localhost",
      port: ftp.port,
      base_url: `http://localhost:${ftp.port}`,
    };
    for (const [provider, driver] of [
      ["excel", "ftp"],
      ["excel", "sftp"],
      ["erp", null],
    ]) {
      await shop.setUp(provider, { ...there, driver });
      expect(await shop.sync()).toMatchObject(refused("feed_failed", "CALLOSUM_ALLOWED_HOSTS"));
    }
    expect(ftp.logins).toEqual([]);
  });

  test("a tenant reads nothing outside its folder", async () => {
    const shop = await withFolder();
    symlinkSync(join(feeds, file_name), join(shop.folder, "link.xlsx"));
    for (const name of [`../${file_name}`, join(feeds, file_name), "link.xlsx"]) {
      await shop.setUp("excel", { file_name: name });
      expect(await shop.sync()).toMatchObject(refused("feed_failed", "has no readable file"));
    }
  });
});

describe("an import", () => {
  test("adds and updates, changes no status, and takes nothing of a broken file", async () => {
    const shop = await dealership(system);
    await shop.upload(fileOf(cars(3)));
    await shop.staff.patch(`/v1/vehicles/${(await shop.vehicles())[0].id}`, {
      status: "unavailable",
    });
    expect(await shop.upload(fileOf([car(1, { price: "7" }), car(4)]))).toMatchObject({
      created: 1,
      updated: 1,
      absent: 0,
    });
    expect(await shop.upload(`${fileOf([car(5)])}"cut off`)).toMatchObject({
      status: 422,
      field: "file",
    });
    expect(await shop.upload(Buffer.from("1f8b0800", "hex"))).toMatchObject(
      refused("invalid", "gzip"),
    );
    expect(await shop.statuses()).toEqual(["unavailable", ...available(3)]);
  });

  test("that fails between two batches goes on there, and counts each vehicle once", async () => {
    const shop = await dealership(system);
    await system.sql.unsafe(
      `alter table vehicles add constraint stumble check (vin <> '${vinOf(1500)}')`,
    );
    const result = shop.upload(fileOf(cars(2100)));
    await soon(() => shop.list("vehicle-syncs")).toMatchObject([
      { status: "running", created: 1000 },
    ]);
    await soon(() => system.logs.join()).toContain("stumble");
    await system.sql`alter table vehicles drop constraint stumble`;
    expect(await result).toMatchObject({ status: "completed", created: 2100, updated: 0 });
  }, 60_000);

  test("finds its vehicles by their keys, not by reading all of the tenant's", async () => {
    const shop = await dealership(system);
    const rowsRead = async () => {
      // A connection reports its counts when it ends.
      await system.restart();
      const [{ count }] =
        await system.sql`select idx_tup_fetch::integer as count from pg_stat_user_tables where relname = 'vehicles'`;
      return count;
    };
    const before = await rowsRead();
    await shop.upload(fileOf(cars(1500)));
    expect(await shop.upload(fileOf(cars(1500)))).toMatchObject({ updated: 1500 });
    expect((await rowsRead()) - before).toBeLessThan(1500 * 30);
  }, 60_000);

  test("from the command line reports its rows' errors, and exits with 1 for them", async () => {
    const shop = await dealership(system);
    const importing = (rows: Array<object>, ...flags: Array<string>) =>
      run(["vehicles", "import", "-", "--url", system.url(), "--key", shop.staff.key, ...flags], {
        input: fileOf(rows),
        cwd: feeds,
      });
    const good = await importing(cars(2));
    expect(good).toMatchObject({
      code: 0,
      stdout: "Added 2 vehicles and updated 0, with 0 errors.\n",
    });
    const bad = await importing([car(2), car(3, { price: "ask" })], "--json");
    expect([bad.code, JSON.parse(bad.stdout)]).toMatchObject([
      1,
      { updated: 1, errors: [{ row: 3, column: "price" }] },
    ]);
  }, 60_000);
});

test("the schedule syncs when the last run is old enough, and tells SIT if it cannot start", async () => {
  const lacking = await withFolder({ file_name: null });
  const dealerless = await withFolder({ dealer_id: crypto.randomUUID() });
  const [due, manual] = [await withFolder(), await withFolder()];
  await manual.staff.patch("/v1/settings/integration", { sync_every: null });
  for (const shop of [due, manual]) {
    await shop.syncOf(cars(1));
    writeFileSync(join(shop.folder, "stock.csv"), fileOf(cars(2)));
  }
  await system.sql`delete from settings where module = 'integration' and tenant not in (${due.name}, ${manual.name}, ${lacking.name}, ${dealerless.name})`;
  system.clock.advance(3600);
  await soon(due.statuses).toEqual(available(2));
  expect(await manual.list("vehicle-syncs")).toHaveLength(1);
  for (const [shop, setting] of [
    [lacking, "config.file_name"],
    [dealerless, "config.dealer_id"],
  ]) {
    await soon(() => shop.list("requests")).toMatchObject([{ destination_brain: "sit" }]);
    expect(await shop.list("vehicle-syncs")).toMatchObject([
      { status: "failed", message: expect.stringContaining(setting) },
    ]);
  }
}, 60_000);
