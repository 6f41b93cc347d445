import { describe, expect, test } from "vitest";
import { refused } from "../identity/people.ts";
import { settled } from "../runtime/teller.ts";
import { eavesdrop } from "../support/eavesdropping.ts";
import { startSystem } from "../support/system.ts";
import { modMuAgent, uniProxyAgent } from "./agents.ts";
import { newNetwork, placeholderId } from "./network.ts";

const system = await startSystem({ product: "vpn_service" });
const ssp = { compatibility: "ssp" };
const privateKey = "kOz3bY0hVq1u7pXw9cR2mN5sT8fJ4dL6aE-gH_iKvBo";
const serverKey = "c2VydmVyLWtleS1vZi0xNg==";
const reality = {
  protocol: "vless",
  tls: 2,
  flow: "xtls-rprx-vision",
  tls_settings: { server_name: "www.example.com", private_key: privateKey, short_id: "0a1b" },
};
const idsOf = (users: Array<{ id: number }>) => users.map(({ id }) => id);

describe("the token", () => {
  test("opens only its own tenant's servers, and none until it is set", async () => {
    const [ours, theirs] = [await newNetwork(system), await newNetwork(system)];
    const { server } = await ours.newNode();
    const asking = (host: () => string, token: string) =>
      uniProxyAgent(host, token, server.id, "v2ray").users();
    await expect(asking(ours.host, theirs.token)).rejects.toThrow(/^401.*vpn_server_token/u);
    await expect(asking(theirs.host, theirs.token)).rejects.toThrow(/^404/u);
    await expect(asking(system.url, "")).rejects.toThrow(/^401/u);
    await expect(modMuAgent(ours.host, "wrong", server.id).users()).rejects.toThrow('401 {"ret":0');
    await expect(ours.modMu({ id: 999_999 }).info()).rejects.toThrow('200 {"ret":0');
  });

  test("works at the plain paths for the default tenant", async () => {
    await system.operator.patch("/v1/settings/telecom", { vpn_server_token: "the-default-token" });
    const { id } = await system.operator.ok("/v1/vpn/node-servers", { server_side_config: ssp });
    expect(await modMuAgent(system.url, "the-default-token", id).users()).toHaveLength(1);
  });

  test("is the only way to an agent's messages", async () => {
    const called = await system.operator.post("/v1/call/vpn.agent.get_setup", { server_id: 1 });
    expect(called).toMatchObject(refused(404, "not_found"));
  });

  test("is kept nowhere in clear, nor are keys, credentials and addresses", async () => {
    const heard = await eavesdrop(system);
    const network = await newNetwork(system);
    const { server, agent } = await network.newNode({}, reality);
    const { user } = await network.subscriber();
    const ss = { protocol: "Ss", server: "a.example", port: 1, cipher: "2022-blake3-aes-128-gcm" };
    await network.newNode(
      { client_side_config: { ...ss, server_key: serverKey } },
      { cipher: ss.cipher, server_key: serverKey },
    );
    await network.operator.ok("/v1/vpn/node-servers/verify", { config: reality });
    await network.uniProxy(server, "vless").config();
    const [{ uuid }] = await agent.users();
    await agent.push({ [user]: [1, 2] });
    await agent.alive({ [user]: ["203.0.113.77"] });
    await expect(agent.push({ [user]: "bad" })).rejects.toThrow(/^422/u);
    const everything = await heard();
    expect(everything).toContain("vpn.agent.report_traffic");
    const secrets = [network.token, encodeURIComponent(network.token), privateKey, serverKey, uuid];
    expect([...secrets, "203.0.113.77"].filter((one) => everything.includes(one))).toEqual([]);
  });
});

describe("configuration", () => {
  test("UniProxy gives each protocol what its agent reads", async () => {
    const network = await newNetwork(system);
    const configOf = async (type: Parameters<typeof network.uniProxy>[1], config: object) =>
      network.uniProxy(await network.newServer(config), type).config();
    const ws = { path: "/ws", headers: { Host: "cdn.example.com" } };

    expect(await configOf("v2ray", { network: "ws", networkSettings: ws, tls: 1 })).toMatchObject({
      server_port: 443,
      networkSettings: ws,
      network_settings: ws,
      base_config: { push_interval: 30, pull_interval: 60 },
    });
    expect((await configOf("vless", reality)).tls_settings).toEqual({
      ...reality.tls_settings,
      dest: "www.example.com",
      server_port: "443",
      xver: "0",
    });
    const ss = { cipher: "2022-blake3-aes-128-gcm", server_key: serverKey };
    expect(await configOf("shadowsocks", ss)).toMatchObject(ss);
    const hysteria = { obfs: "salamander", "obfs-password": "hush", up_mbps: 50 };
    expect(await configOf("hysteria2", hysteria)).toMatchObject(hysteria);
    for (const type of ["trojan", "tuic"] as const)
      expect(await configOf(type, { server_name: "a.example" })).toHaveProperty("server_name");
    await expect(configOf("trojan", reality)).rejects.toThrow("runs vless, and not trojan");
    await expect(configOf("v2ray", ssp)).rejects.toThrow("must call mod_mu");
  });

  test("UniProxy gives V2bX settings for any transport, and a server key only with a 2022 cipher", async () => {
    const { newServer, uniProxy } = await newNetwork(system);
    for (const network of ["tcp", "ws", "grpc"]) {
      const config = await uniProxy(await newServer({ network }), "vless").config();
      expect([config.networkSettings, config.network_settings]).toEqual([{}, {}]);
    }
    const classic = await newServer({ cipher: "aes-128-gcm", server_key: serverKey });
    expect(await uniProxy(classic, "shadowsocks").config()).not.toHaveProperty("server_key");
  });

  test("mod_mu gives Reality, and a finished Shadowsocks 2022 key", async () => {
    const network = await newNetwork(system);
    const fields = { speed_limit: 12_500_000 };
    const vless = await network.newNode({}, { ...ssp, ...reality, server_port: 8443 }, fields);
    expect(await vless.muAgent.info()).toMatchObject({
      node_speedlimit: 100,
      custom_config: {
        offset_port_node: "8443",
        enable_vless: "1",
        enable_reality: true,
        "reality-opts": {
          dest: "www.example.com:443",
          private_key: privateKey,
          short_ids: ["0a1b"],
        },
      },
    });
    await network.subscriber();
    const method = "2022-blake3-aes-128-gcm";
    const [user] = await (await network.newNode({}, { ...ssp, cipher: method })).muAgent.users();
    expect(user).toMatchObject({ method, passwd: btoa(user.uuid.slice(0, 16)) });
  });

  test("what has not changed gets 304, and a change comes through", async () => {
    const network = await newNetwork(system);
    const { server, agent } = await network.newNode();
    const { muAgent } = await network.newNode({}, ssp);
    const reads = [agent.config, agent.users, muAgent.info, muAgent.users, muAgent.rules];
    for (const [index, read] of reads.entries()) {
      await read();
      await read();
      expect((index < 2 ? agent : muAgent).lastStatus()).toBe(304);
    }
    const { user } = await network.subscriber();
    await network.operator.patch(`/v1/vpn/node-servers/${server.id}`, {
      server_side_config: { compatibility: "newv2b", server_port: 80 },
    });
    expect((await agent.config()).server_port).toBe(80);
    expect(idsOf([...(await agent.users()), ...(await muAgent.users())])).toEqual([user, user]);
  });
});

describe("users", () => {
  test("are those whose group a node client admits, at the lower speed limit", async () => {
    const network = await newNetwork(system);
    const { agent } = await network.newNode(
      { available_groups: [1, 2] },
      {},
      { speed_limit: 6_250_000 },
    );
    const slow = await network.subscriber({ speed_limit_mbps: 10, device_limit: 3 });
    const free = await network.subscriber({ available_group: 2 });
    await network.subscriber({ available_group: 3 });
    expect(await agent.users()).toMatchObject([
      { id: slow.user, speed_limit: 10, device_limit: 3 },
      { id: free.user, speed_limit: 50, device_limit: 0 },
    ]);
  });

  test("a node with nobody eligible still starts, and drops its last user", async () => {
    const network = await newNetwork(system);
    const [{ agent }, { muAgent }] = [await network.newNode(), await network.newNode({}, ssp)];
    const person = await network.subscriber({ traffic_limit_bytes: 10 });
    const [{ uuid }] = await agent.users();
    await agent.push({ [person.user]: [4, 6] });
    for (const users of [await agent.users(), await muAgent.users()]) {
      expect(idsOf(users)).toEqual([placeholderId]);
      expect(users[0].uuid).not.toBe(uuid);
    }
  });

  test("a ban takes access away until it is lifted", async () => {
    const network = await newNetwork(system);
    const { agent } = await network.newNode();
    const person = await network.subscriber();
    await network.operator.ok(`/v1/customers/${person.id}/ban`, { reason: "Abuse" });
    expect(idsOf(await agent.users())).toEqual([placeholderId]);
    await network.operator.ok(`/v1/customers/${person.id}/unban`, { reason: "Appeal" });
    expect(idsOf(await agent.users())).toEqual([person.user]);
  });

  test("devices are counted once across servers, until their report is stale", async () => {
    const network = await newNetwork(system);
    const [{ agent }, { muAgent }] = [await network.newNode(), await network.newNode({}, ssp)];
    const { user } = await network.subscriber({ device_limit: 2 });
    expect(await agent.aliveList()).toEqual({});
    await agent.alive({ [user]: ["203.0.113.5", "::ffff:203.0.113.6"] });
    await muAgent.aliveIp([
      { user_id: user, ip: "203.0.113.6" },
      { user_id: user, ip: "2001:db8::1" },
    ]);
    expect(await agent.aliveList()).toEqual({ [user]: 3 });
    expect(await muAgent.users()).toMatchObject([{ node_iplimit: 2, alive_ip: 3 }]);
    await agent.alive({});
    expect(await agent.aliveList()).toEqual({ [user]: 2 });
    system.clock.advance(101);
    expect(await agent.aliveList()).toEqual({});
  });
});

describe("traffic", () => {
  test("no fraction of a byte is lost over many small reports", async () => {
    const network = await newNetwork(system);
    const { agent } = await network.newNode({ traffic_factor: "0.1" });
    const person = await network.subscriber();
    for (let count = 0; count < 30; count += 1) await agent.push({ [person.user]: [1, 2] });
    expect((await person.ok("/v1/me/vpn")).active).toMatchObject({
      upload_bytes: 3,
      download_bytes: 6,
      used_bytes: 9,
    });
    expect((await person.ok("/v1/me/vpn/usage")).data).toEqual([
      { day: expect.any(String), upload_bytes: 30, download_bytes: 60, billed_bytes: 9 },
    ]);
  });

  test("the factor is the highest of the server's node clients that the user may take", async () => {
    const network = await newNetwork(system);
    const { server, agent } = await network.newNode({
      traffic_factor: "0.5",
      available_groups: [1, 2],
    });
    await network.newClient(server, { traffic_factor: "2.0", available_groups: [2] });
    const [budget, premium] = [
      await network.subscriber(),
      await network.subscriber({ available_group: 2 }),
    ];
    await agent.push({ [budget.user]: [0, 1000], [premium.user]: [0, 1000] });
    expect((await budget.ok("/v1/me/vpn")).active.used_bytes).toBe(500);
    expect((await premium.ok("/v1/me/vpn")).active.used_bytes).toBe(2000);
    expect((await premium.ok("/v1/me/vpn/nodes")).data).toMatchObject([
      { traffic_factor: "2.0" },
      { traffic_factor: "2.0" },
    ]);
  });

  test("strangers are skipped, repeats add up, and a faulty report bills nothing", async () => {
    const [network, other] = [await newNetwork(system), await newNetwork(system)];
    const [{ agent }, { muAgent }] = [await network.newNode(), await network.newNode({}, ssp)];
    const [person, stranger] = [await network.subscriber(), await other.subscriber()];
    const entry = (user_id: number, d = 5) => ({ user_id, u: 1, d });
    await muAgent.traffic(
      [person.user, person.user, stranger.user, placeholderId, 2 ** 40].map((id) => entry(id)),
    );
    await muAgent.traffic(null);
    await agent.push({});
    await expect(muAgent.traffic([entry(person.user), entry(person.user, -1)])).rejects.toThrow(
      /^422.*data\.1\.d/u,
    );
    await expect(agent.push({ [person.user]: [1, 1], alice: [1, 1] })).rejects.toThrow(
      /^422.*alice/u,
    );
    expect((await person.ok("/v1/me/vpn")).active.used_bytes).toBe(12);
    expect((await stranger.ok("/v1/me/vpn")).active.used_bytes).toBe(0);
  });

  test("staff page through the days of a customer, a server or all", async () => {
    const network = await newNetwork(system);
    const [one, two] = [await network.newNode(), await network.newNode()];
    const [ann, bob] = [await network.subscriber(), await network.subscriber()];
    await one.agent.push({ [ann.user]: [0, 1], [bob.user]: [0, 10] });
    system.clock.advance(86_400);
    await two.agent.push({ [ann.user]: [0, 100] });
    const read = (query: string) => network.operator.ok(`/v1/vpn/usage?${query}`);
    const billed = async (query: string) =>
      (await read(query)).data.map((day: { billed_bytes: number }) => day.billed_bytes);
    expect(await billed(`account_id=${ann.id}`)).toEqual([100, 1]);
    expect(await billed(`server_id=${one.server.id}`)).toEqual([11]);
    expect(await billed(`cursor=${(await read("limit=1")).next_cursor}`)).toEqual([11]);
  });

  test("servers that report the same 10,000 users at once lose nothing, and never deadlock", async () => {
    const network = await newNetwork(system);
    const nodes = [
      await network.newNode({ traffic_factor: "1.5" }),
      await network.newNode({ traffic_factor: "0.25" }, ssp),
    ] as const;
    const { id } = await network.subscriber();
    // Copies of one subscriber. Every hundredth runs out, so queues take their turns meanwhile.
    const users = await system.sql`
      with accounts as (
        insert into user_accounts (tenant, id, kind, status, password_version, sms_factor, recovery_hashes, scope, created_at)
        select ${network.name}, gen_random_uuid(), 'customer', 'active', 0, false, '{}', '{}', now()
        from generate_series(1, 10000) returning tenant, id, number
      ), packages as (
        insert into vpn_packages (tenant, id, account_id, title, duration_seconds, traffic_limit_bytes,
          available_group, status, created_at, activated_at, expires_at)
        select tenant, gen_random_uuid(), id, 'Bulk', 60, case when number % 100 = 0 then 1 end, 1,
          'active', now(), now(), now() + interval '1 year' from accounts
      )
      insert into vpn_subscribers (tenant, account_id, proxy_uuid, token, token_digest)
      select accounts.tenant, accounts.id, proxy_uuid, token, accounts.id
      from accounts, vpn_subscribers where account_id = ${id} returning number`;
    const numbers = users.map(({ number }) => number);
    expect(await nodes[0].agent.users()).toHaveLength(10_001);
    for (let round = 0; round < 2; round += 1) {
      await Promise.all([
        nodes[0].agent.push(Object.fromEntries(numbers.map((user) => [user, [1, 2]]))),
        nodes[1].muAgent.traffic(numbers.toReversed().map((user_id) => ({ user_id, u: 1, d: 2 }))),
      ]);
    }
    await settled(system);
    const outcomes = await system.sql`
      select status, count(*)::integer, bool_and(upload + download = 10.5) as exact
      from vpn_packages join vpn_meters on package_id = id where title = 'Bulk' group by 1 order by 1`;
    expect([...outcomes]).toMatchObject([
      { status: "active", count: 9900, exact: true },
      { status: "consumed", count: 100 },
    ]);
    expect(
      (await network.operator.ok("/v1/vpn/usage")).data[0].billed_bytes,
    ).toBeGreaterThanOrEqual(105_000);
    // A deadlock is retried in silence, and counted when its connection closes.
    await system.restart();
    const counted =
      await system.sql`select deadlocks::integer from pg_stat_database where datname = current_database()`;
    expect([...counted]).toEqual([{ deadlocks: 0 }]);
  }, 120_000);
});

describe("detect rules", () => {
  test.each(["(?<=a)b", "a(?!b)", "(a)\\1", "(", "a{1001}"])(
    "%s would crash an agent",
    async (regex) => {
      const made = await system.operator.post("/v1/vpn/detect-rules", { name: "Bad", regex });
      expect(made).toMatchObject(refused(422, "invalid", "regex"));
    },
  );

  test("reach both APIs, and their matches are logged for 90 days", async () => {
    const network = await newNetwork(system);
    const { operator } = network;
    const [{ agent }, { muAgent, server }] = [
      await network.newNode(),
      await network.newNode({}, ssp),
    ];
    const person = await network.subscriber();
    const { id } = await operator.ok("/v1/vpn/detect-rules", { name: "Trackers", regex: "x" });
    const regex = "(?i)(?P<site>tracker)\\.example\\z";
    await operator.patch(`/v1/vpn/detect-rules/${id}`, { regex });
    expect(await muAgent.rules()).toEqual([{ id, regex }]);
    expect((await agent.config()).routes).toMatchObject([{ match: [regex], action: "block" }]);

    await muAgent.detectLog([id, -1].map((list_id) => ({ list_id, user_id: person.user })));
    await operator.delete(`/v1/vpn/detect-rules/${id}`);
    expect((await operator.ok("/v1/vpn/detect-rules")).data).toEqual([]);
    const logged = async () =>
      (await operator.ok(`/v1/vpn/detections?account_id=${person.id}`)).data;
    expect(await logged()).toMatchObject([{ server_id: server.id, rule_name: "Trackers" }]);
    system.clock.advance(91 * 86_400);
    await expect.poll(logged, { timeout: 30_000 }).toEqual([]);
  });
});
