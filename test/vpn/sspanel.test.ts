import { createHash, generateKeyPairSync, randomUUID } from "node:crypto";
import { hashSync } from "@node-rs/argon2";
import { afterAll, expect, test } from "vitest";
import type { Entry } from "../../ops/sspanel/archive.ts";
import { newTown, password } from "../identity/people.ts";
import { settled } from "../runtime/teller.ts";
import { endProcesses, run } from "../support/process.ts";
import { startSystem } from "../support/system.ts";
import { modMuAgent } from "./agents.ts";
import { newNetwork } from "./network.ts";
import * as panel from "./sspanel-panel.ts";
import { content, emailOf, gib, newToken, node, order, product, user } from "./sspanel-panel.ts";
import { namesIn, nodesIn } from "./subscription-parsers.ts";

const system = await startSystem({ product: "vpn_service" });
afterAll(endProcesses);

const newHome = async () => {
  const town = await newTown(system);
  await town.operator.patch("/v1/settings/telecom", { vpn_server_token: "the old muKey" });
  return {
    ...town,
    load: (path: string, ...flags: Array<string>) =>
      panel.importInto(system, town.name, path, ...flags),
    as: (id: number) => town.signIn({ email: emailOf(id) }),
    agent: (id: number) =>
      modMuAgent(() => `${system.url()}/agents/${town.name}`, "the old muKey", id),
    rows: async (table: string) =>
      (await system.sql`select from ${system.sql(table)} where tenant = ${town.name}`).length,
  };
};
const archive = (...entries: Array<Entry>) => panel.archiveOf(system, entries);
const oldLink = (token: string) => system.withKey(undefined).get(`/sub/${token}/clash`);
const found = (table: string, id: number, outcome: string, words: string) => ({
  table,
  id: String(id),
  outcome,
  reason: expect.stringContaining(words),
});

const tokens = { basic: newToken(), grouped: newToken(), banned: newToken(), lapsed: newToken() };
const uuid = randomUUID();
const reality = generateKeyPairSync("x25519").privateKey.export({ format: "jwk" });
const expired = { status: "expired", create_time: 1_600_000_000, update_time: 1_602_600_000 };
const applied = { ...expired, status: "activated" };
const home = await newHome();
const path = await archive(
  node(7, {
    traffic_rate: "1.5",
    node_speedlimit: 100,
    custom_config: { offset_port_node: "8443", offset_port_user: 443, network: "ws", path: "/v" },
  }),
  node(8, { sort: 14, node_class: 2, custom_config: { host: "t.example.com" } }),
  node(9, { sort: 2, node_group: 5, custom_config: "[]" }),
  node(10, { node_group: 6 }),
  node(11, { type: 0 }),
  node(12, { sort: 0 }),
  node(13, { server: "a.example.com;443;0;ws" }),
  node(14, {
    node_class: 2,
    custom_config: {
      enable_vless: "1",
      enable_reality: true,
      "reality-opts": {
        dest: "b.example.com:443",
        server_names: ["b.example.com"],
        private_key: reality.d,
        short_ids: ["ab"],
      },
    },
  }),
  node(15, {
    sort: 1,
    node_class: 2,
    custom_config: { method: "2022-blake3-aes-128-gcm", server_key: btoa("sixteen bytes ok") },
  }),
  product(1, { content: { ...content, class: 3, ip_limit: "2", speed_limit: 0 } }),
  product(2, { type: "bandwidth", content: { bandwidth: 5 } }),
  product(3, { limit: { class_required: "2", new_user_required: 0 } }),
  user(
    41,
    { uuid, user_name: "小明", money: "1234567.89", u: 100, d: 200, ref_by: 42, node_iplimit: 3 },
    {
      token: tokens.basic,
      orders: [
        order(8, "tabp", content, expired),
        order(1, "tabp", content, { status: "activated", update_time: 1_700_000_000 }),
        order(2, "tabp", { ...content, class: 2 }),
        order(3, "bandwidth", { bandwidth: 1 }),
        order(4, "time", { class: "1", class_time: 2 }),
        order(5, "topup", { amount: 0.1 }),
        order(6, "time", { class: 4, class_time: 2 }),
        order(10, "bandwidth", { bandwidth: 3 }, applied),
        order(11, "time", { class: 1, class_time: 7 }, applied),
      ],
    },
  ),
  user(42, { class: 2, node_group: 5, pass: hashSync(password) }, { token: tokens.grouped }),
  user(43, { is_banned: 1, money: "-3.50", ref_by: 999 }, { token: tokens.banned }),
  user(
    44,
    { class_expire: "1989-06-04 00:05:00", reg_date: "2020-01-01 08:00:00", d: 70, pass: "?" },
    { token: tokens.lapsed },
  ),
  user(
    45,
    { u: 10 * gib, pass: hashSync(password, { algorithm: 1 }) },
    { orders: [order(9, "tabp", content, expired), order(7, "tabp", content)] },
  ),
  user(46, { email: "not an address" }),
  user(47, { email: "USER41@example.com", money: "9.00" }),
);
const { report, stderr } = await home.load(path);
await settled(system);

test("the report counts what came over, and gives a reason for all else", () => {
  expect(stderr).toContain("7 of 7 users");
  expect(report.counts).toEqual({
    users: 5,
    packages: 11,
    invite_codes: 5,
    referrals: 1,
    products: 2,
    nodes: 7,
    credited: 123_456_799,
  });
  expect(report.findings).toEqual([
    found("product", 2, "skipped", "only traffic"),
    found("product", 3, "changed", "off sale"),
    found("order", 6, "skipped", "User 41 paid 5.00"),
    found("user", 43, "changed", "-3.50 becomes 0"),
    found("user", 44, "changed", "must be reset"),
    found("user", 46, "skipped", "email must be an email address"),
    found("user", 47, "skipped", "Another customer has this email"),
    found("referral", 43, "skipped", "user 999"),
    found("node", 12, "skipped", "a port for each user"),
    found("node", 13, "skipped", "must be a host name"),
    found("node", 15, "changed", "fetch the subscription again"),
  ]);
});

test("a user signs in to their exact balance, what was left, and what they had paid for", async () => {
  const customer = await home.as(41);
  expect((await customer.ok("/v1/me/wallet")).balances).toEqual([
    { currency: "CNY", available: 123_456_799, frozen: 0 },
  ]);
  expect((await customer.ok("/v1/me/wallet/history")).data).toHaveLength(2);
  expect(await customer.ok("/v1/me/vpn")).toMatchObject({
    active: {
      title: "Order 1",
      activated_at: "2023-11-14T22:13:20.000Z",
      expires_at: "2099-01-03T00:00:00.000Z",
      traffic_limit_bytes: 11 * gib,
      used_bytes: 300,
      device_limit: 3,
    },
    queued: [{ title: "Order 2", duration_seconds: 30 * 86_400, traffic_limit_bytes: 100 * gib }],
  });
  expect((await (await home.as(45)).ok("/v1/me/vpn")).active).toMatchObject({ title: "Order 7" });
});

test("past orders, and the traffic of a package that has run out, stay in the history", async () => {
  const { data } = await home.operator.ok("/v1/vpn/packages?status=consumed");
  expect(data.toReversed()).toMatchObject([
    {
      title: "Order 8",
      traffic_limit_bytes: 100 * gib,
      ended_by: "time",
      created_at: "2020-09-13T12:26:40.000Z",
      ended_at: "2020-10-13T14:40:00.000Z",
    },
    { title: "Order 11", duration_seconds: 7 * 86_400, traffic_limit_bytes: 0 },
    { title: "Order 10", traffic_limit_bytes: 3 * gib, ended_at: "2020-10-13T14:40:00.000Z" },
    { title: "SS-Panel", ended_by: "time", download_bytes: 70 },
    { title: "Order 9" },
    { title: "SS-Panel", ended_by: "traffic", upload_bytes: 10 * gib },
  ]);
});

test("old links open the nodes that class and group did, with the same credentials", async () => {
  expect(nodesIn("clash", await oldLink(tokens.basic))).toMatchObject([
    { name: "Node 7", port: 443, secret: uuid },
  ]);
  const grouped = await oldLink(tokens.grouped);
  expect(namesIn("clash", grouped)).toEqual([7, 8, 9, 14, 15].map((id) => `Node ${id}`));
  expect(grouped.body).toContain("proxy-secret-42");
  expect(grouped.body).toContain(reality.x);
  for (const token of [tokens.banned, tokens.lapsed])
    expect((await oldLink(token)).status).toBe(404);
  const banned = await home.anyone.post("/v1/auth/sign-in", { email: emailOf(43), password });
  expect(banned.status).toBe(403);
});

test("a running agent keeps its node's id and its users' ids", async () => {
  const agent = home.agent(7);
  expect(await agent.info()).toMatchObject({
    node_speedlimit: 100,
    custom_config: { offset_port_node: "8443", network: "ws", path: "/v" },
  });
  expect(await agent.users()).toMatchObject([{ id: 41, uuid }, { id: 42 }, { id: 45 }]);
  await agent.traffic([{ user_id: 42, u: 10, d: 20 }]);
  expect((await oldLink(tokens.grouped)).headers.get("subscription-userinfo")).toContain(
    "upload=15; download=30",
  );
  const later = await home.operator.ok("/v1/vpn/node-servers", {
    server_side_config: { compatibility: "ssp" },
  });
  expect(later.id).toBeGreaterThan(15);
});

test("products are on sale, in a group that reaches their class's nodes", async () => {
  const { data } = await home.operator.ok("/v1/shop/products");
  const [plan, ...others] = data.filter((one: { on_sale: boolean }) => one.on_sale);
  expect(others).toEqual([]);
  expect(plan).toMatchObject({
    title: "Plan 1",
    price: 1990,
    currency: "CNY",
    package: { traffic_limit_bytes: 100 * gib, device_limit: 2, speed_limit_mbps: null },
  });
  const open = await home.operator.ok(`/v1/vpn/node-clients?group=${plan.package.available_group}`);
  expect(open.data.map((one: { server_id: number }) => one.server_id)).toEqual([7, 8, 11, 14, 15]);
});

test("referrals and invite codes come over, and nobody is mailed or rewarded", async () => {
  for (const table of ["affiliate_commissions", "inbox_items"])
    expect(await home.rows(table)).toBe(0);
  expect(await home.received(emailOf(41))).toEqual([]);
  const inviter = await home.as(42);
  expect((await (await home.as(41)).ok("/v1/me/affiliate")).invited_by).toBe(inviter.id);

  const email = "newcomer@example.com";
  await home.anyone.ok("/v1/auth/register", { email, password, referral_code: "code42" });
  await home.anyone.ok("/v1/auth/codes/verify", { email, code: await home.code(email) });
  await settled(system);
  expect(await inviter.ok("/v1/me/affiliate")).toMatchObject({ referral_count: 2 });
});

test("the journal says who imported what, verifies, and holds no credential", async () => {
  expect((await home.operator.ok("/v1/audit/entries?actor=sspanel")).data).toMatchObject([
    {
      name: "vpn.sspanel.import",
      principal: { kind: "operator", id: expect.stringContaining("@") },
      body: { archive: { sha256: expect.stringMatching(/^[\da-f]{64}$/u) } },
      reply: { counts: report.counts },
    },
  ]);
  const verified = await run(["audit", "verify", "--url", system.url(), "--tenant", home.name], {
    env: system.environment,
  });
  expect(verified).toMatchObject({ code: 0 });
  const kept = await system.sql`
    select journal::text as row from journal union all select outbox::text from outbox
    union all select vpn_subscribers::text from vpn_subscribers`;
  for (const secret of [panel.phpHash, tokens.basic, uuid, "proxy-secret"])
    expect(JSON.stringify([kept, report])).not.toContain(secret);
});

test("a repeat changes nothing, and another archive is refused", async () => {
  expect((await home.load(path)).report).toMatchObject({ outcome: "repeated" });
  expect(await home.load(await archive(user(50)))).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("takes only one"),
  });
  expect(await home.rows("wallet_ledger")).toBe(2);
});

test("a dry run reports the same and leaves nothing, as does a failure after many batches", async () => {
  const other = await newHome();
  expect((await other.load(path, "--dry-run")).report).toEqual({ ...report, outcome: "dry_run" });
  const many = Array.from({ length: 1100 }, (_, index) => user(index + 1, { money: "1.00" }));
  const failing = await archive(product(1), ...many, user(2000, { pass: "ab".repeat(32) }));
  expect(await other.load(failing)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("--password-method"),
  });
  for (const table of ["user_accounts", "wallet_ledger", "shop_products", "vpn_servers", "outbox"])
    expect(await other.rows(table), table).toBe(0);
  const { counts } = (await other.load(failing, "--password-method", "sha256")).report;
  expect(counts).toMatchObject({ users: 1101, credited: 110_000 });
});

test.each([
  ["md5", "md5"],
  ["sha256", "sha256"],
  ["sha3", "sha3-256"],
])("a password that was hashed by %s with a salt still signs in", async (method, algorithm) => {
  const other = await newHome();
  const pass = createHash(algorithm).update(`${password}盐$`).digest("hex");
  await other.load(await archive(user(1, { pass })), "--password-method", method, "--salt", "盐$");
  expect((await other.as(1)).email).toBe(emailOf(1));
});

test("in a tenant that is in use, what is taken is renumbered and no node is opened", async () => {
  const network = await newNetwork(system);
  const { server, agent } = await network.newNode();
  const resident = await network.subscriber();
  const token = newToken();
  const { report: mapped } = await panel.importInto(
    system,
    network.name,
    await archive(
      node(server.id),
      user(resident.user, { email: "first@example.org" }, { token, code: "same" }),
      user(resident.user + 1, { email: "second@example.org" }, { token, code: "SAME" }),
    ),
  );
  const newId = Number(/NodeID to (\d+)/u.exec(mapped.findings.at(-1).reason)?.[1]);
  expect(mapped.findings).toHaveLength(3);
  expect(await network.modMu({ id: newId }).users()).toHaveLength(2);
  expect(await agent.users()).toMatchObject([{ id: resident.user }]);
  expect(namesIn("clash", await oldLink(token))).toEqual([`Node ${server.id}`]);
});

test("an imported package is warned of and ends on time", async () => {
  const other = await newHome();
  const inShanghai = new Date(Date.now() + (10 * 24 + 8) * 3_600_000).toISOString();
  await other.load(
    await archive(
      user(
        1,
        { class_expire: inShanghai.slice(0, 19).replace("T", " ") },
        { orders: [order(1, "tabp", content, expired)] },
      ),
    ),
  );
  const mailAfter = (days: number) => {
    system.clock.advance(days * 86_400);
    return other.received(emailOf(1));
  };
  expect(await mailAfter(7)).toEqual([]);
  expect(await mailAfter(2.5)).toEqual(["package_expiring"]);
  expect(await mailAfter(1)).toContain("package_expired");
});
