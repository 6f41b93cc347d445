import { afterAll, describe, expect, test, vi } from "vitest";
import { concealText, deriveKeys } from "../../storage/keyring.ts";
import { tokenDigest } from "../../storage/vpn/subscribers.ts";
import { refused } from "../identity/people.ts";
import { settled, times } from "../runtime/teller.ts";
import { startCollector } from "../scale/collector.ts";
import { callerOf } from "../support/caller.ts";
import { eavesdrop } from "../support/eavesdropping.ts";
import { startSystem } from "../support/system.ts";
import { newNetwork, type Network } from "./network.ts";
import { namesIn, nodesIn } from "./subscription-parsers.ts";
import { configs, serverKey } from "./subscription-samples.ts";

const collector = await startCollector();
afterAll(collector.stop);
const system = await startSystem({
  product: "vpn_service",
  env: { OTEL_COLLECTOR: collector.url, LOG_LEVEL: "debug", CALLOSUM_TRUSTED_PROXIES: "127.0.0.1" },
});
/** An app names no tenant, and has no credential but its link. */
const app = system.withKey(undefined);
const gone = refused(404, "not_found");

const holderIn = async (network: Network, terms: object = {}) => {
  const person = await network.subscriber(terms);
  const { subscribe_token: token } = await person.ok("/v1/me/vpn/subscription");
  const fetch = (query = "client=clash", headers = {}) =>
    app.get(`/subscribe/${token}?${query}`, headers);
  const names = async (filters = "") => namesIn("clash", await fetch(`client=clash&${filters}`));
  return { ...person, token, fetch, names };
};

/** Gives a subscriber a token and a password, as an import does. */
const giveToken = ({ id }: { id: string }, token: string) => {
  const keys = deriveKeys(system.environment.CALLOSUM_SECRET);
  return system.sql`
    update vpn_subscribers set token = ${concealText(keys, token)},
      token_digest = ${tokenDigest(keys, token)}, proxy_password = ${concealText(keys, "hunter2")}
    where account_id = ${id}`;
};

const world = await newNetwork(system);
const worldServer = await world.newServer();
for (const [name, client_side_config, country, location, route_class] of [
  ["US", configs.vmess, "US", "north_america", "premium"],
  ["CN", configs.ss, "CN", "east_asia", "backbone"],
  ["AQ", configs.hy2, "AQ", "antarctic", "experimental"],
  ["Unknown", configs.trojan, null, null, null],
] as const)
  await world.newClient(worldServer, {
    name,
    client_side_config,
    metadata: { country, location, route_class },
  });
await world.newClient(worldServer, { name: "Of another group", available_groups: [2] });
await world.configure("telecom", { subscribe_link: { calls_per_minute: 1000 } });
const traveller = await holderIn(world);

describe("the format", () => {
  test.each([
    ["clash-verge/v2.4.7", "clash"],
    ["clash.meta/v1.19.2", "clash"],
    ["mihomo/1.19.0", "clash"],
    ["ClashMetaForAndroid/2.11.0", "clash"],
    ["Stash/2.4.6 Clash/1.9.0", "clash"],
    ["Shadowrocket/2052 CFNetwork/1331.0.7 Darwin/21.4.0", "clash"],
    ["Clash/1.0", "clash"],
    ["ClashforWindows/0.20.39", "clash_original"],
    ["SFA/1.12.12 (587; sing-box 1.12.12; language zh_CN)", "singbox"],
    ["SFI/1.12.2 (Build 2; sing-box 1.12.2)", "singbox"],
    ["v2rayN/7.13.2", "v2ray"],
    ["v2rayNG/1.8.29", "v2ray"],
    ["Quantumult%20X/1.5.2", "quantumultx"],
    ["Loon/636", "loon"],
    ["Surge iOS/2998", "surge"],
    ["Surfboard/2.15.0", "surfboard"],
    ["curl/8.5.0", "v2ray"],
  ] as const)("for %s is that of %s", async (agent, client) => {
    const response = await traveller.fetch("", { "User-Agent": agent });
    expect(namesIn(client, response)).toContain("US");
    expect(response.body).toEqual((await traveller.fetch(`client=${client}`)).body);
  });

  test("that is asked for wins over the User-Agent, in any spelling", async () => {
    const response = await traveller.fetch("client=SingBox&flag=1", { "User-Agent": "Clash/1.0" });
    expect(namesIn("singbox", response)).toEqual(["US", "CN", "AQ", "Unknown"]);
    expect(await traveller.fetch("client=netscape")).toMatchObject(
      refused(422, "invalid", "client"),
    );
  });

  test("clash is cut down for an app that has the original core", async () => {
    const response = await traveller.fetch("client=clash", { "User-Agent": "ClashX/1.118.0" });
    expect(namesIn("clash", response)).toEqual(["US", "CN", "Unknown"]);
  });
});

test.each([
  ["exclude_country=cn,RU", ["US", "AQ", "Unknown"]],
  ["exclude_country=CN&exclude_country=US", ["AQ", "Unknown"]],
  ["only_locations=NorthAmerica,Antarctica", ["US", "AQ"]],
  ["exclude_locations=east_asia", ["US", "AQ", "Unknown"]],
  ["only_route_classes=premium,backbone&exclude_country=US", ["CN"]],
  ["exclude_route_classes=Experimental&only_locations=", ["US", "CN", "Unknown"]],
])("the filter %s leaves %j", async (filters, names) => {
  expect(await traveller.names(filters)).toEqual(names);
});

test("a filter that leaves nothing is 404, and a misspelt one is named", async () => {
  expect(await traveller.fetch("only_locations=africa")).toMatchObject(gone);
  expect(await traveller.fetch("only_locations=mars")).toMatchObject(
    refused(422, "invalid", "only_locations.0"),
  );
});

test.each(["550e8400-e29b-41d4-a716-446655440000", "0123456789abcdef", "%00", "a".repeat(1000)])(
  "a token that nobody holds is 404 (%#)",
  async (token) => {
    expect(await app.get(`/subscribe/${token}`)).toMatchObject(gone);
  },
);

test("callers who arrive together each get their own tenant's nodes and their own credential", async () => {
  const other = await newNetwork(system);
  const { agent } = await other.newNode();
  const holders = [traveller, await holderIn(other), await holderIn(other)];
  const users = [...(await world.uniProxy(worldServer).users()), ...(await agent.users())];
  await times(30, async (index) => {
    const holder = holders[index % 3];
    const response = await holder?.fetch("client=clash", {
      "X-Tenant": world.name,
      Authorization: "Bearer stale",
    });
    expect(response && nodesIn("clash", response)[0]).toMatchObject({
      name: holder === traveller ? "US" : "HK 01",
      secret: users.find(({ id }) => id === holder?.user).uuid,
    });
  });
});

test("the links follow the templates, and a profile refreshes from the one that was called", async () => {
  const network = await newNetwork(system);
  await network.newNode();
  const { token, fetch, ok } = await holderIn(network);
  expect((await ok("/v1/me/vpn/subscription")).links).toMatchObject([
    { endpoint_name: "default", url: expect.stringMatching(`^http.*/subscribe/${token}$`) },
  ]);

  const endpoints = ["main", "backup"].map((endpoint_name) => ({
    endpoint_name,
    url_template: `https://${endpoint_name}.example/s/{SUBSCRIBE_TOKEN}`,
  }));
  await network.configure("telecom", {
    subscribe_link: { endpoints, profile_name: '快 "VPN"\r\nX: (y)' },
  });
  expect(await ok("/v1/me/vpn/subscription")).toEqual({
    subscribe_token: token,
    links: endpoints.map((one) => ({
      ...one,
      url: `https://${one.endpoint_name}.example/s/${token}`,
    })),
  });
  const from = (host: string) =>
    fetch("client=surge&exclude_country=CN", { "X-Forwarded-Host": host });
  const { body, headers } = await from("backup.example");
  expect(body).toContain(
    `CONFIG https://backup.example/s/${token}?client=surge&exclude_country=CN `,
  );
  expect((await from("stranger.example")).body).toContain("CONFIG https://main.example/");
  expect(Object.fromEntries(headers)).toMatchObject({
    "content-disposition": "attachment; filename*=UTF-8''%E5%BF%AB%20_VPN_%20X_%20%28y%29.conf",
    "profile-title": `base64:${Buffer.from('快 "VPN" X: (y)').toString("base64")}`,
    "profile-update-interval": "12",
    "cache-control": "no-store",
  });
});

describe("every process knows at once", async () => {
  const second = await system.join();
  afterAll(() => second.stop());
  const doors = [app, callerOf(() => second.connection.http ?? "", undefined)];
  /** What several calls through each door see, which must be the same. */
  const seenWith = async (token: string) => {
    const responses = await times(8, async (index) =>
      doors[index % 2]?.get(`/subscribe/${token}?client=clash`),
    );
    const seen = responses.map((one) =>
      one?.status === 200 ? namesIn("clash", one) : one?.status,
    );
    expect(seen).toEqual(seen.map(() => seen[0]));
    return seen[0];
  };
  const served = async (terms: object = {}) => {
    const network = await newNetwork(system);
    const node = await network.newNode();
    const holder = await holderIn(network, terms);
    expect(await seenWith(holder.token)).toEqual(["HK 01"]);
    return { ...network, ...node, holder, seen: () => seenWith(holder.token) };
  };

  test("of a node that is added, changed, under maintenance or removed", async () => {
    const { operator, newClient, server, client, seen } = await served();
    const twin = await newClient(server, { display_order: -1 });
    expect(await seen()).toEqual([`HK 01 (${twin.id})`, "HK 01"]);
    await operator.patch(`/v1/vpn/node-clients/${twin.id}`, { available_groups: [2] });
    expect(await seen()).toEqual(["HK 01"]);
    await operator.patch(`/v1/vpn/node-servers/${server.id}`, { maintenance: true });
    expect(await seen()).toBe(404);
    await operator.patch(`/v1/vpn/node-servers/${server.id}`, { maintenance: false });
    expect(await seen()).toEqual(["HK 01"]);
    await operator.delete(`/v1/vpn/node-clients/${client.id}`);
    expect(await seen()).toBe(404);
  });

  test("of a ban, its end, and a cancelled package", async () => {
    const { operator, holder, seen } = await served();
    await operator.ok(`/v1/customers/${holder.id}/ban`, { reason: "Abuse" });
    expect(await seen()).toBe(404);
    await operator.ok(`/v1/customers/${holder.id}/unban`, { reason: "Cleared" });
    expect(await seen()).toEqual(["HK 01"]);
    await operator.ok(`/v1/vpn/packages/${holder.held.id}/cancel`, { reason: "Asked for" });
    expect(await seen()).toBe(404);
  });

  test("of traffic that has run out", async () => {
    const { agent, holder, seen } = await served({ traffic_limit_bytes: 100 });
    await agent.push({ [holder.user]: [40, 60] });
    expect(await seen()).toBe(404);
  });

  test("of time that has run out, before the queue has moved", async () => {
    const { holder, seen } = await served();
    await system.sql`update vpn_packages set expires_at = ${system.clock.now()} where id = ${holder.held.id}`;
    expect(await seen()).toBe(404);
  });

  test("of a rotation", async () => {
    const { holder, seen } = await served();
    const { subscribe_token } = await holder.ok("/v1/me/vpn/subscription/rotate", {});
    expect(await seen()).toBe(404);
    expect(await seenWith(subscribe_token)).toEqual(["HK 01"]);
  });
});

const secretAt = async (token: string) =>
  nodesIn("clash", await app.get(`/subscribe/${token}?client=clash`))[0]?.secret;

test("staff rotate the token, the credential or both, and the agent follows", async () => {
  const network = await newNetwork(system);
  const { agent } = await network.newNode();
  const holder = await holderIn(network);
  const path = `/v1/vpn/subscriptions/${holder.id}`;
  const rotate = async (which: object) =>
    (await network.operator.ok(`${path}/rotate`, which)).subscribe_token;
  const uuids = [await secretAt(holder.token)];
  expect(await agent.users()).toMatchObject([{ uuid: uuids[0] }]);

  const token = await rotate({ credential: false });
  expect(await holder.fetch()).toMatchObject(gone);
  expect(await secretAt(token)).toBe(uuids[0]);
  expect(await rotate({ token: false })).toBe(token);
  uuids.push(await secretAt(token), await secretAt(await rotate({})));
  expect(new Set(uuids).size).toBe(3);
  expect(await agent.users()).toMatchObject([{ uuid: uuids[2] }]);

  expect(await network.operator.ok(path)).toEqual(await holder.ok("/v1/me/vpn/subscription"));
  expect((await holder.post(`${path}/rotate`)).status).toBe(403);
  expect(await world.operator.post(`${path}/rotate`)).toMatchObject(gone);
  expect(await world.operator.get(path)).toMatchObject(gone);
});

test("a notification that is bound to a rotation reaches the subscriber", async () => {
  const network = await newNetwork(system);
  const holder = await holderIn(network);
  const words = { name: "Rotated", body: "Your link has changed." };
  const { id } = await network.operator.ok("/v1/notification-templates", words);
  await network.operator.ok("/v1/notification-bindings", {
    name: "Rotations",
    channel: "in_app",
    triggers: ["vpn.subscription.rotated"],
    template_ids: [id],
  });
  await network.operator.ok(`/v1/vpn/subscriptions/${holder.id}/rotate`, {});
  await settled(system);
  expect((await holder.ok("/v1/inbox")).data).toMatchObject([{ body: words.body }]);
});

test("a link that is fetched too often waits, and no other does", async () => {
  const network = await newNetwork(system);
  await network.newNode();
  await network.configure("telecom", { subscribe_link: { calls_per_minute: 2 } });
  const [eager, other] = [await holderIn(network), await holderIn(network)];
  await times(2, () => eager.names());
  const response = await app.get(`/sub/${eager.token}/clash`, { "X-Tenant": world.name });
  expect(response).toMatchObject(refused(429, "rate_limited"));
  expect(Number(response.headers.get("retry-after"))).toBeGreaterThan(0);
  expect(await other.names()).toEqual(["HK 01"]);
});

describe("an address that gives 60 wrong tokens", () => {
  const from = (address: string) => (path: string) => app.get(path, { "X-Forwarded-For": address });
  const useUp = async (get: ReturnType<typeof from>, path: string, status: number) => {
    const responses = await times(60, (index) => get(`${path}wrong${index}`));
    expect(new Set(responses.map((one) => one.status))).toEqual(new Set([status]));
    const next = await get(`${path}wrong`);
    expect(next.status).toBe(429);
    expect(Number(next.headers.get("retry-after"))).toBeGreaterThan(0);
  };

  test("for links must wait, and locks out no subscriber who shares it", async () => {
    const [guesser, other] = [from("203.0.113.1"), from("203.0.113.2")];
    const [imported, short] = [await holderIn(world), await holderIn(world)];
    await giveToken(imported, "5e884898da280471");
    await giveToken(short, "abc123");
    await useUp(guesser, "/subscribe/", 404);
    expect((await guesser("/sub/abc123/clash")).status).toBe(429);
    expect((await guesser("/sub/5e884898da280471/clash")).status).toBe(200);
    expect((await guesser(`/subscribe/${traveller.token}`)).status).toBe(200);
    expect((await other("/sub/abc123/clash")).status).toBe(200);
    expect(await other("/subscribe/wrong")).toMatchObject(gone);
  });

  test("for agents must wait, and cannot tell a short right one by its answer", async () => {
    const network = await newNetwork(system);
    const [guesser, other] = [from("203.0.113.3"), from("203.0.113.4")];
    const { id } = await network.newServer();
    const uniProxy = `/agents/${network.name}/api/v1/server/UniProxy/config?node_id=${id}&token=`;
    await useUp(guesser, `/agents/${network.name}/mod_mu/func/detect_rules?key=`, 401);
    expect((await guesser(`${uniProxy}wrong`)).status).toBe(429);
    expect((await guesser(uniProxy + encodeURIComponent(network.token))).status).toBe(200);
    await network.configure("telecom", { vpn_server_token: "SSPanel" });
    expect((await guesser(`${uniProxy}SSPanel`)).status).toBe(429);
    const polls = await times(70, () => other(`${uniProxy}SSPanel`));
    expect(polls.filter(({ status }) => status !== 200)).toEqual([]);
  });

  test("has no other door at which to try them", async () => {
    const { token } = traveller;
    expect(await app.post("/v1/call/vpn.subscription.fetch", { token })).toMatchObject(gone);
  });
});

test("a secret that only the server has reaches the app, and one sent back hidden is kept", async () => {
  const network = await newNetwork(system);
  const { cipher } = configs.ss_2022;
  await network.newNode(
    { client_side_config: { ...configs.ss_2022, server_key: null } },
    { cipher, server_key: serverKey },
  );
  await network.newNode(
    { client_side_config: { ...configs.hy2, obfs_password: null } },
    { obfs: "salamander", obfs_password: "pepper" },
  );
  for (const client_side_config of [configs.wireguard, configs.ss_2022]) {
    const { client } = await network.newNode({ client_side_config });
    const back = { client_side_config: client.client_side_config };
    expect((await network.operator.patch(`/v1/vpn/node-clients/${client.id}`, back)).status).toBe(
      200,
    );
  }
  const twoKeys = {
    secret: expect.toSatisfy((secret: string) => secret.startsWith(`${serverKey}:`)),
  };
  expect(nodesIn("clash", await (await holderIn(network)).fetch())).toMatchObject([
    twoKeys,
    { fields: { "obfs-password": "pepper" } },
    { fields: { "pre-shared-key": configs.wireguard.pre_shared_key } },
    twoKeys,
  ]);
});

test("a link from SS-Panel works in each of its subtypes, with the password that each agent knows", async () => {
  const network = await newNetwork(system);
  const old = await network.newNode(
    { name: "Old", client_side_config: configs.ss },
    { compatibility: "ssp" },
  );
  const modern = await network.newNode({ name: "New", client_side_config: configs.ss });
  const { id } = await holderIn(network, { traffic_limit_bytes: 500 });
  const token = "9f86d081884c7d65";
  await giveToken({ id }, token);

  const [[{ passwd }], [{ uuid }]] = [await old.muAgent.users(), await modern.agent.users()];
  expect(passwd).toBe("hunter2");
  for (const subtype of [
    "clash",
    "singbox",
    "v2ray",
    "trojan",
    "sip002",
    "ss",
    "sip008",
    "v2rayjson",
  ] as const) {
    const nodes = nodesIn(
      subtype === "ss" ? "sip002" : subtype,
      await app.get(`/sub/${token}/${subtype}`),
    );
    expect(nodes.map(({ secret }) => secret)).toEqual([passwd, uuid]);
  }
  const summary = await app.ok(`/sub/${token}/json`);
  expect(summary).toMatchObject({ version: 4, total_traffic: 500, used_upload_traffic: 0 });
  const { pathname, search } = new URL(summary.sub_url["sing-box"]);
  expect(namesIn("singbox", await app.get(pathname + search))).toEqual(["Old", "New"]);
  expect(await app.get(`/sub/${token}/netscape`)).toMatchObject(gone);
});

test("no token or credential is in a log, trace, metric, stream or table", async () => {
  const heard = await eavesdrop(system);
  const holder = await holderIn(world);
  const secrets = [holder.token, await secretAt(holder.token)];
  // Only a reply to another process crosses NATS.
  const gateway = await system.join({ WORK_MODE: "gateway" });
  const remote = callerOf(() => gateway.connection.http ?? "", holder.key);
  const { body } = await remote.get(`/subscribe/${holder.token}?client=surge`);
  expect(body).toContain(holder.token);
  secrets.push(Buffer.from(body).toString("base64"));
  await remote.ok("/v1/me/vpn/subscription");
  await gateway.stop();
  await holder.fetch("client=netscape");
  const { subscribe_token } = await holder.ok("/v1/me/vpn/subscription/rotate", {});
  await holder.fetch();
  secrets.push(subscribe_token, await secretAt(subscribe_token));
  // Spans leave in order, so once this call's has come, so have those before it.
  await holder.ok("/v1/me/vpn/usage");
  await vi.waitUntil(() => JSON.stringify(collector.spans).includes("vpn.my_usage"), {
    timeout: 20_000,
  });
  await settled(system);

  const metrics = await system.operator.ok("/metrics");
  const everything = [await heard(), JSON.stringify(collector.spans), metrics].join("\n");
  expect(metrics).toContain("vpn.subscription.fetch");
  expect(everything).toContain("vpn.subscription.rotated");
  // The profile's reply was heard, and with it any other that was not sealed.
  expect(everything).toContain('"body_base64"');
  expect(everything).not.toContain("isClear");
  expect(secrets.filter((secret) => everything.includes(secret))).toEqual([]);
});
