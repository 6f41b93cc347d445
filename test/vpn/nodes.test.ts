import { describe, expect, test } from "vitest";
import { deriveKeys } from "../../storage/keyring.ts";
import { storedClientConfig } from "../../storage/vpn/clients.ts";
import { refused } from "../identity/people.ts";
import { settled } from "../runtime/teller.ts";
import { startSystem } from "../support/system.ts";
import { everyRow } from "../support/tables.ts";
import { newNetwork } from "./network.ts";

const system = await startSystem({ product: "vpn_service" });
const [servers, clients] = ["/v1/vpn/node-servers", "/v1/vpn/node-clients"];
const cipher = "2022-blake3-aes-128-gcm";
const serverKey = "c2VydmVyLWtleS1vZi0xNg==";
const namesIn = ({ data }: { data: Array<{ name: string }> }) => data.map(({ name }) => name);
const pass = async (seconds: number) => {
  system.clock.advance(seconds);
  await settled(system);
};

describe("management", () => {
  test("a node client is kept as it was written, and holds its server", async () => {
    const { operator, newServer, newClient } = await newNetwork(system);
    const server = await newServer({}, { speed_limit: 10_000_000_000 });
    const written = {
      name: "🇺🇸 US Premium West",
      traffic_factor: "2.0",
      display_order: 100,
      available_groups: [1, 2],
      client_side_config: {
        protocol: "Vmess",
        hostname: "us.example.com",
        port: 443,
        network: "ws",
      },
      metadata: { country: "US", location: "north_america", route_class: "premium" },
    };
    const { id } = await newClient(server, written);
    await operator.patch(`${clients}/${id}`, { available_groups: [3] });
    expect(await operator.ok(`${clients}/${id}`)).toMatchObject({
      ...written,
      available_groups: [3],
    });

    expect(await operator.patch(`${clients}/${id}`, { server_id: 999_999 })).toMatchObject(
      refused(422, "invalid", "server_id"),
    );
    await expect(newClient(server, { traffic_factor: 1.1 })).rejects.toThrow("traffic_factor");
    await expect((await newNetwork(system)).newClient(server)).rejects.toThrow("No node server");
    expect(await operator.delete(`${servers}/${server.id}`)).toMatchObject(
      refused(409, "conflict"),
    );
    await operator.delete(`${clients}/${id}`);
    expect((await operator.delete(`${servers}/${server.id}`)).body.speed_limit).toBe(
      10_000_000_000,
    );
    expect(await operator.get(`${servers}/${server.id}`)).toMatchObject(refused(404, "not_found"));
  });

  test("a reader sees no secret and changes nothing, and others see nothing", async () => {
    const network = await newNetwork(system);
    const { server } = await network.newNode(
      {
        client_side_config: {
          protocol: "Ss",
          server: "a.example",
          port: 1,
          cipher,
          server_key: serverKey,
        },
      },
      { cipher, server_key: serverKey },
    );
    await network.operator.ok("/v1/roles", { name: "Reader", permissions: ["vpn.read"] });
    const reader = await network.staff("Reader");
    for (const path of [servers, clients]) {
      expect(JSON.stringify(await reader.ok(path))).toContain('"server_key":"[secret]"');
      expect((await reader.post(`${path}/verify`, { config: {} })).status).toBe(403);
      expect((await reader.delete(`${path}/${server.id}`)).status).toBe(403);
      for (const outsider of [await network.staff("support_bot"), await network.customer()])
        expect((await outsider.get(path)).status).toBe(403);
    }
  });

  test("a configuration that is sent back as it was read keeps its secret", async () => {
    const network = await newNetwork(system);
    const server = await network.newServer({ cipher, server_key: serverKey });
    const change = (fields: object) =>
      network.operator.patch(`${servers}/${server.id}`, {
        server_side_config: { ...server.server_side_config, ...fields },
      });
    await change({ server_port: 8388 });
    expect(await network.uniProxy(server, "shadowsocks").config()).toMatchObject({
      server_port: 8388,
      server_key: serverKey,
    });
    expect(await change({ cipher: "2022-blake3-aes-256-gcm" })).toMatchObject(
      refused(422, "invalid", "server_side_config.server_key"),
    );
    await expect(network.newServer(server.server_side_config)).rejects.toThrow("no stored secret");
  });

  test("a node client's secret is kept in the same way", async () => {
    const { operator, newNode } = await newNetwork(system);
    const hysteria = { protocol: "Hy2", server: "a.example", port: 443, obfs: "salamander" };
    const { client } = await newNode({
      client_side_config: { ...hysteria, obfs_password: "hush" },
    });
    const changed = await operator.patch(`${clients}/${client.id}`, {
      client_side_config: { ...client.client_side_config, port: 8443 },
    });
    expect(changed.body.client_side_config).toMatchObject({
      port: 8443,
      obfs_password: "[secret]",
    });
    const [row] =
      await system.sql`select client_side_config from vpn_clients where id = ${client.id}`;
    const keys = deriveKeys(system.environment.CALLOSUM_SECRET);
    expect(keys.reveal(storedClientConfig, row?.client_side_config)).toHaveProperty(
      "obfs_password",
      "hush",
    );
  });

  test("a node client's configuration may be JSON text, under the same rules", async () => {
    const { operator, newNode, name } = await newNetwork(system);
    const config = { protocol: "Hy2", server: "a.example", port: 443, obfs: "salamander" };
    const asText = (fields: object) =>
      JSON.stringify({ ...config, obfs_password: "hush-hush", ...fields });
    const { client } = await newNode({ client_side_config: asText({}) });
    expect(client.client_side_config).toMatchObject({ port: 443, obfs_password: "[secret]" });

    for (const [client_side_config, field] of [
      [asText({ port: 0 }), "client_side_config.port"],
      [asText({ protocol: "Pigeon" }), "client_side_config.protocol"],
      [asText({ obfs_password: "hush-hush\0" }), "client_side_config"],
      [asText({}).slice(0, -1), "client_side_config"],
    ]) {
      const reply = await operator.patch(`${clients}/${client.id}`, { client_side_config });
      expect(reply).toMatchObject(refused(422, "invalid", field));
      expect(reply.body.detail).not.toContain("hush");
    }
    expect(await everyRow(system.sql, name)).not.toContain("hush-hush");
  });

  test.each([
    [servers, { compatibility: "newv2b", network: "ws", tls: 1 }, null],
    [servers, { compatibility: "other" }, "compatibility"],
    [servers, { compatibility: "ssp", server_port: 0 }, "server_port"],
    [servers, { compatibility: "ssp", sever_port: 1 }, "sever_port"],
    [servers, { compatibility: "newv2b", tls: 2 }, "tls_settings.private_key"],
    [servers, { compatibility: "newv2b", protocol: "shadowsocks" }, "cipher"],
    [servers, { compatibility: "newv2b", cipher, server_key: "short" }, "server_key"],
    [servers, { compatibility: "newv2b", flow: "xtls-rprx-vision" }, "flow"],
    [clients, '{"protocol":"Vmess","hostname":"test.example.com","port":443}', null],
    [clients, { protocol: "Vmess", hostname: "test.example.com" }, "port"],
  ])("%s checks %j", async (path, config, field) => {
    const verdict = await system.operator.ok(`${path}/verify`, { config });
    expect(verdict).toMatchObject({ valid: field === null, field });
  });

  test("text that is not JSON is no valid configuration", async () => {
    const verdict = await system.operator.ok(`${clients}/verify`, { config: '{"protocol":' });
    expect(verdict).toMatchObject({
      valid: false,
      detail: expect.stringContaining("ends too early"),
    });
  });
});

test("a customer lists their group's nodes in order, apart from those in maintenance", async () => {
  const network = await newNetwork(system);
  const { server } = await network.newNode({ name: "Third", display_order: 100_000 });
  await network.newNode({ name: "First", display_order: -100_000 });
  await network.newClient(server, { name: "Fourth", display_order: 100_000 });
  await network.newNode({ name: "Second" });
  await network.newNode({ name: "Closed", available_groups: [2] });
  const ann = await network.subscriber();
  const page = await ann.ok("/v1/me/vpn/nodes?limit=1");
  expect(page.data).toEqual([
    {
      id: expect.any(Number),
      name: "First",
      protocol: "Vmess",
      traffic_factor: "1.0",
      metadata: { country: null, location: null, route_class: null },
      health: "unseen",
    },
  ]);
  const rest = () => ann.ok(`/v1/me/vpn/nodes?cursor=${page.next_cursor}`);
  expect(namesIn(await rest())).toEqual(["Second", "Third", "Fourth"]);
  await network.operator.patch(`${servers}/${server.id}`, { maintenance: true });
  expect(namesIn(await rest())).toEqual(["Second"]);
  expect(namesIn(await network.operator.ok(`${clients}?group=2`))).toEqual(["Closed"]);
});

describe("health", () => {
  const watched = async (fields: object = {}) => {
    const { operator, newNode } = await newNetwork(system);
    const { server, agent } = await newNode({}, {}, fields);
    await agent.users();
    const signals = async () => {
      await settled(system);
      return (await operator.ok("/v1/signals")).data.toReversed();
    };
    const path = `${servers}/${server.id}`;
    return { operator, agent, path, signals, health: async () => (await operator.ok(path)).health };
  };

  test("silence opens one request to a Brain, and the next call is a recovery", async () => {
    const { agent, health, signals } = await watched({ name: "Tokyo" });
    await pass(500);
    await agent.users();
    expect(agent.lastStatus()).toBe(304);
    await pass(500);
    expect(await health()).toBe("online");
    await pass(101);
    expect(await health()).toBe("offline");
    await pass(601);
    await agent.users();
    expect(await health()).toBe("online");
    expect(await signals()).toMatchObject([
      {
        signal_type: "vpn_node_offline",
        summary: expect.stringContaining("(Tokyo)"),
        request_id: expect.any(String),
      },
      { signal_type: "vpn_node_recovered", request_id: null },
    ]);
  });

  test("a server in maintenance signals only if it stays silent afterwards", async () => {
    const { operator, path, health, signals } = await watched({ maintenance: true });
    await pass(601);
    expect([await health(), await signals()]).toEqual(["offline", []]);
    await operator.patch(path, { maintenance: false });
    await pass(601);
    expect(await signals()).toMatchObject([{ signal_type: "vpn_node_offline" }]);
  });

  test("the panel's own downtime is not held against a server", async () => {
    const { health } = await watched();
    await system.restart({}, () => system.clock.advance(3600));
    await settled(system);
    expect(await health()).toBe("online");
    await pass(601);
    expect(await health()).toBe("offline");
  });
});

test("an hour far above a server's busiest of the week is a spike, which is told once", async () => {
  const { name, operator, configure, newNode, subscriber } = await newNetwork(system);
  await configure("telecom", { traffic_spike: { minimum_bytes: 1000 } });
  const { user } = await subscriber();
  const [busy, quiet] = [await newNode({ traffic_factor: "2" }), await newNode()];
  const spikes = async () => {
    const due = () => system.sql`
      select from schedules where tenant = ${name} and next_at <= ${system.clock.now()}`;
    await expect.poll(due, { timeout: 20_000 }).toHaveLength(0);
    await settled(system);
    const { data } = await operator.ok(
      "/v1/audit/entries?kind=event&name=vpn.node_server.traffic_spiked",
    );
    return data.map(({ body }: { body: object }) => body);
  };
  /** Reports in two halves, and lets some hours pass. */
  const carry = async (bytes: number, quietBytes: number, hours: number) => {
    await busy.agent.push({ [user]: [bytes / 2, 0] });
    await busy.agent.push({ [user]: [0, bytes / 2] });
    await quiet.agent.push({ [user]: [0, quietBytes] });
    system.clock.advance(hours * 3600);
    return spikes();
  };
  system.clock.advance(3600 - (Math.floor(system.clock.now().getTime() / 1000) % 3600) + 600);

  expect(await carry(10, 1, 1)).toEqual([]);
  expect(await carry(1000, 1, 25), "on the first day").toEqual([]);
  expect(await carry(3000, 999, 1), "at the factor, or below the minimum").toEqual([]);
  const spike = { server_id: busy.server.id, carried_bytes: 9002, previous_peak_bytes: 3000 };
  expect(await carry(9002, 1, 1)).toMatchObject([spike]);
  expect(await carry(9002, 1, 1)).toMatchObject([spike]);
  expect((await operator.ok("/v1/signals")).data).toMatchObject([
    { signal_type: "vpn_traffic_spike", request_id: expect.any(String) },
  ]);
  await configure("telecom", { traffic_spike: { factor: null } });
  expect(await carry(90_000, 1, 1), "when it is off").toHaveLength(1);
});

test("the API document has an agent's token in the query, and its report as the body", async () => {
  const { paths } = await system.operator.ok("/openapi.json");
  const { parameters, requestBody } = paths["/mod_mu/users/traffic"].post;
  expect(parameters).toContainEqual(expect.objectContaining({ name: "key", in: "query" }));
  expect(Object.keys(requestBody.content["application/json"].schema.properties)).toEqual(["data"]);
});
