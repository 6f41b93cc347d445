/** The move from a real MariaDB. */
import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { existsSync, readFileSync, rmSync, statSync } from "node:fs";
import { userInfo } from "node:os";
import { join } from "node:path";
import { createConnection } from "mysql2/promise";
import { afterAll, expect, test } from "vitest";
import { freePort } from "../../ops/embedded/ports.ts";
import { readArchive } from "../../ops/sspanel/archive.ts";
import { exportPanel } from "../../ops/sspanel/export.ts";
import { newTown } from "../identity/people.ts";
import { endProcesses, outputOf, run } from "../support/process.ts";
import { scratchFolder } from "../support/scratch.ts";
import { startSystem } from "../support/system.ts";
import { content, gib, importInto, newToken, phpHash } from "../vpn/sspanel-panel.ts";
import { nodesIn } from "../vpn/subscription-parsers.ts";
import { env, listening, loopback } from "./programs.ts";

const system = await startSystem();
const [folder, port] = [scratchFolder(), await freePort()];
const socketPath = join(folder, "socket");
const own = ["--no-defaults", `--datadir=${join(folder, "data")}`, `--user=${userInfo().username}`];
await outputOf([...own, "--auth-root-authentication-method=normal", "--skip-test-db"], {
  command: ["mariadb-install-db"],
  env,
});
const place = [`--bind-address=${loopback}`, `--port=${port}`, `--socket=${socketPath}`];
await listening(port, "mariadbd", ...own, ...place, "--skip-name-resolve");
const root = await createConnection({ socketPath, user: "root", multipleStatements: true });
await root.query(`create user reader@'${loopback}' identified by 'p@ss word'`);
afterAll(async () => {
  await root.end();
  await endProcesses();
  rmSync(folder, { recursive: true });
});

/** Makes a panel with 2,500 idle users, and gives a URL that may only read it. */
const newPanel = async (name: string) => {
  await root.query(
    `create database ${name} character set utf8mb4; use ${name};
     grant select on ${name}.* to reader@'${loopback}';
     ${readFileSync(join(import.meta.dirname, "sspanel.sql"), "utf8")}
     insert into user (id, email, pass, uuid, money)
     select seq * 2, concat('idle', seq, '@example.com'), ?, uuid(), 0.01 from seq_1_to_2500`,
    [phpHash],
  );
  return `mysql://reader:p%40ss%20word@${loopback}:${port}/${name}`;
};
const insert = (table: string, row: object) => root.query("insert into ?? set ?", [table, row]);
const exporting = (url: string, path: string, ...flags: Array<string>) =>
  run(["sspanel", "export", path, ...flags], { env: { SSPANEL_DATABASE_URL: url } });

test("a migrated user signs in, and fetches their old link", async () => {
  const url = await newPanel("panel");
  const [email, uuid, token] = ["ming@example.com", randomUUID(), newToken()];
  await insert("user", {
    id: 4001,
    email,
    user_name: "小明 🚀",
    pass: phpHash,
    uuid,
    u: 5 * gib,
    d: 7,
    transfer_enable: 100 * gib,
    money: "9999999999.99",
    ref_by: 5000,
    class: 1,
    class_expire: "2099-07-01 12:00:00",
  });
  await insert("link", { userid: 4001, token });
  await insert("user_invite_code", { user_id: 4001, code: "0a1b2c3d4e" });
  const bought = { user_id: 4001, product_type: "tabp", product_content: JSON.stringify(content) };
  for (const status of ["expired", "activated", "pending_activation", "pending_payment"])
    await insert("order", { ...bought, product_name: status, status });
  for (const type of ["bandwidth", "topup"])
    await insert("order", {
      ...bought,
      product_type: type,
      product_name: type,
      status: "activated",
    });
  await insert("product", {
    type: "tabp",
    name: "月付",
    price: 19.9,
    content: bought.product_content,
  });
  const custom_config = JSON.stringify({ offset_port_node: "8443", network: "ws", path: "/v" });
  const node = { sort: 11, server: "hk.example.com", custom_config, traffic_rate: 0.1 };
  await insert("node", { ...node, name: "🇭🇰 香港", node_class: 1 });
  await insert("node", { ...node, name: "Premium", node_class: 2 });

  const path = join(folder, "panel.jsonl.gz");
  expect(await exporting(url, path, "--time-zone", "Europe/Berlin")).toMatchObject({ code: 0 });
  expect(statSync(path).mode & 0o777).toBe(0o600);
  const town = await newTown(system);
  expect((await importInto(system, town.name, path)).report).toMatchObject({
    counts: { users: 2501, nodes: 2, products: 1, referrals: 1, credited: 999_999_999_999 + 2500 },
    findings: [],
  });

  const customer = await town.signIn({ email });
  expect(await customer.ok("/v1/me/affiliate")).toMatchObject({
    first_name: "小明 🚀",
    codes: [{ code: "0a1b2c3d4e" }],
  });
  expect((await customer.ok("/v1/me/vpn")).queued).toMatchObject([{ title: "pending_activation" }]);
  expect((await customer.ok("/v1/me/vpn/packages?status=consumed")).data).toMatchObject([
    { title: "bandwidth" },
    { title: "expired" },
  ]);
  expect((await customer.ok("/v1/me/vpn/nodes")).data).toMatchObject([{ traffic_factor: "0.1" }]);
  const profile = await system.withKey(undefined).get(`/sub/${token}/clash`);
  expect(nodesIn("clash", profile)).toMatchObject([{ name: "🇭🇰 香港", port: 8443, secret: uuid }]);
  expect(profile.headers.get("subscription-userinfo")).toBe(
    `upload=${5 * gib}; download=7; total=${100 * gib}; expire=${Date.parse("2099-07-01T10:00:00Z") / 1000}`,
  );
});

test("what the panel writes during an export is not in the archive", async () => {
  const [url, path] = [await newPanel("busy"), join(folder, "busy.jsonl.gz")];
  const change = "update busy.user set money = 77; delete from busy.user where id = 5000";
  await exportPanel(url, path, "UTC", () => {
    execFileSync("mariadb", [
      "--no-defaults",
      "--user=root",
      `--socket=${socketPath}`,
      "-e",
      change,
    ]);
  });
  const balances = (await Array.fromAsync(readArchive(path))).map(({ row }) => row["money"]);
  expect(balances).toEqual(Array.from({ length: 2500 }, () => "0.01"));
});

test("an older panel is read without the columns and tables that it lacks", async () => {
  const [url, path] = [await newPanel("older"), join(folder, "older.jsonl.gz")];
  await root.query(`
    alter table user drop is_banned, drop node_iplimit, drop last_login_time, add enable int default 1;
    update user set enable = 0, reg_date = '0000-00-00' where id = 2;
    drop table product, user_invite_code; alter table \`order\` drop product_content`);
  expect((await exporting(url, path)).stdout).toContain(
    "order is left out, as it lacks product_content",
  );
  const town = await newTown(system);
  expect((await importInto(system, town.name, path)).report.counts.users).toBe(2500);
  expect(
    await system.sql`select email from user_accounts where tenant = ${town.name} and status = 'banned'`,
  ).toEqual([{ email: "idle1@example.com" }]);
});

test("a wrong password or database is named, and leaves no file", async () => {
  const [url, path] = [await newPanel("other"), join(folder, "none.jsonl.gz")];
  expect(await exporting(url.replace("p%40ss", "wrong"), path)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("Access denied"),
  });
  await root.query("drop table user");
  expect((await exporting(url, path)).stderr).toContain("no SS-Panel database");
  expect(existsSync(path)).toBe(false);
});
