import { hash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { refused } from "../identity/people.ts";
import { startSystem } from "../support/system.ts";
import { clients, namesIn, nodesIn, parsers, type Parsed } from "./subscription-parsers.ts";
import { configs, everyNode, peerKey, realityKey, serverKey } from "./subscription-samples.ts";

const { operator, withKey } = await startSystem({ product: "vpn_service" });
const uuid = "11111111-2222-4333-8444-555555555555";

const preview = (client: string, nodes: Array<object>) =>
  operator.post("/v1/vpn/subscription-preview", { client, nodes });
const called = (name: string, client_side_config: object = configs.ss) => ({
  name,
  client_side_config,
});
const fieldsOf = async (client: Parsed, nodes: Array<object> = everyNode) =>
  Object.fromEntries(
    nodesIn(client, await preview(client, nodes)).map(({ name, fields }) => [name, fields]),
  );

const privateKey = hash("sha256", `wireguard:${uuid}`, "buffer");
privateKey[0] = Number(privateKey[0]) & 248;
privateKey[31] = (Number(privateKey[31]) & 127) | 64;
const secrets: Record<string, string> = {
  ss_2022: `${serverKey}:${btoa("11111111-2222-43")}`,
  ssr: "shared",
  wireguard: privateKey.toString("base64"),
};

const allBut = (names: string) =>
  Object.keys(configs).filter((name) => !names.split(" ").includes(name));
const neverInLines = "vmess_h2 vmess_grpc vmess_upgrade trojan_go_ss";
const neverInSurge = `${neverInLines} vmess_http vless_ws reality ss_plugin ssr`;
const supported: Record<Parsed, Array<string>> = {
  clash: allBut(""),
  clash_original: allBut("vmess_upgrade vless_ws reality trojan_go_ss ss_2022 hy2 tuic wireguard"),
  singbox: allBut("trojan_go_ss ssr socks_tls"),
  v2ray: allBut("trojan_go_ss ssr http https socks_tls"),
  trojan: allBut("trojan_go_ss ssr http https socks_tls"),
  quantumultx: allBut(`${neverInLines} hy2 tuic wireguard`),
  loon: allBut(`${neverInLines} ss_plugin tuic`),
  surge: allBut(neverInSurge),
  surge4: allBut(`${neverInSurge} ss_2022 hy2 tuic`),
  surfboard: allBut(`${neverInSurge} hy2 tuic`),
  sip002: ["ss", "ss_obfs", "ss_plugin", "ss_2022"],
  sip008: ["ss", "ss_obfs", "ss_plugin", "ss_2022"],
  ssr: ["ssr"],
  v2rayjson: "vmess vmess_ws vmess_http vmess_h2 vmess_grpc vless_ws trojan trojan_go ss".split(
    " ",
  ),
};

test.each(clients)(
  "%s gets each node that it supports, and no other in any group",
  async (client) => {
    const response = await preview(client, everyNode);
    const nodes = nodesIn(client, response);
    expect(nodes.map(({ name }) => name).toSorted()).toEqual(supported[client].toSorted());
    for (const node of nodes) {
      const server = node.name === "trojan" ? "2001:db8::1" : "node.example.com";
      expect(node).toMatchObject({ server, port: 443, secret: secrets[node.name] ?? uuid });
    }
    const omitted = everyNode.flatMap(({ name }, at) =>
      supported[client].includes(name) ? [] : [at],
    );
    expect(response.headers.get("callosum-omitted-nodes")).toBe(omitted.join(","));
  },
);

describe("a node's options reach the app in its own words", () => {
  test("Clash", async () => {
    expect(await fieldsOf("clash")).toMatchObject({
      vmess: { alterId: 0, cipher: "auto", tls: false },
      vmess_ws: {
        tls: true,
        servername: "sni.example.com",
        network: "ws",
        "ws-opts": { path: "/way", headers: { Host: "cdn.example.com" } },
      },
      vmess_grpc: { "grpc-opts": { "grpc-service-name": "tunnel" } },
      vmess_upgrade: { network: "ws", "ws-opts": { "v2ray-http-upgrade": true } },
      reality: {
        tls: true,
        flow: "xtls-rprx-vision",
        "client-fingerprint": "chrome",
        "reality-opts": { "public-key": realityKey, "short-id": "0123" },
      },
      trojan: { sni: "sni.example.com", "skip-cert-verify": true },
      trojan_go_ss: { "ss-opts": { enabled: true, method: "aes-128-gcm", password: "12345" } },
      ss_plugin: {
        plugin: "v2ray-plugin",
        "plugin-opts": { mode: "websocket", tls: true, path: "/way" },
      },
      ssr: { "protocol-param": `1:${uuid}` },
      hy2: {
        ports: "443,20000-55000",
        up: "100 Mbps",
        down: "1000 Mbps",
        "obfs-password": "007",
        cwnd: 32,
      },
      tuic: { uuid, alpn: ["h3"], "congestion-controller": "bbr" },
      wireguard: { ip: "10.64.0.2", "public-key": peerKey, reserved: [1, 2, 3] },
      https: { type: "http", tls: true, username: uuid },
    });
  });

  test("sing-box", async () => {
    expect(await fieldsOf("singbox")).toMatchObject({
      vmess_h2: {
        tls: { server_name: "cdn.example.com" },
        transport: { type: "http", host: ["cdn.example.com"] },
      },
      vless_ws: { transport: { path: "/way", max_early_data: 2048 } },
      reality: {
        tls: {
          utls: { fingerprint: "chrome" },
          reality: { public_key: realityKey, short_id: "0123" },
        },
      },
      ss_obfs: { plugin: "obfs-local", plugin_opts: "obfs=http;obfs-host=cdn.example.com" },
      hy2: { server_ports: ["443:443", "20000:55000"], down_mbps: 1000, obfs: { password: "007" } },
      wireguard: { address: ["10.64.0.2/32"], peers: [{ pre_shared_key: peerKey }] },
    });
  });

  test("share links", async () => {
    expect(await fieldsOf("v2ray")).toMatchObject({
      vmess_ws: {
        net: "ws",
        host: "cdn.example.com",
        path: "/way",
        tls: "tls",
        sni: "sni.example.com",
      },
      vmess_http: { net: "tcp", type: "http" },
      vmess_grpc: { net: "grpc", path: "tunnel" },
      vless_ws: { type: "ws", path: "/way?ed=2048", security: "tls" },
      reality: {
        security: "reality",
        pbk: realityKey,
        sid: "0123",
        fp: "chrome",
        sni: "front.example.com",
      },
      ss_plugin: { plugin: "v2ray-plugin;mode=websocket;tls;host=cdn.example.com;path=/way" },
      hy2: { obfs: "salamander", "obfs-password": "007", mport: "443,20000-55000" },
      wireguard: { publickey: peerKey, address: "10.64.0.2/32" },
    });
    expect(await fieldsOf("ssr")).toMatchObject({
      ssr: { protoparam: `1:${uuid}`, obfsparam: "cdn.example.com" },
    });
  });

  test("the line formats", async () => {
    expect(await fieldsOf("quantumultx")).toMatchObject({
      vmess_ws: {
        obfs: "wss",
        "obfs-host": "cdn.example.com",
        "obfs-uri": "/way",
        "tls-host": "sni.example.com",
      },
      reality: {
        obfs: "over-tls",
        "obfs-host": "front.example.com",
        "reality-base64-pubkey": realityKey,
      },
      trojan: { "over-tls": "true", "tls-verification": "false" },
    });
    expect(await fieldsOf("loon")).toMatchObject({
      vmess_ws: {
        transport: "ws",
        path: "/way",
        "over-tls": "true",
        "tls-name": "sni.example.com",
      },
      reality: { sni: "front.example.com", "public-key": realityKey, "short-id": "0123" },
      wireguard: { "interface-ip": "10.64.0.2", "public-key": peerKey, reserved: "[1,2,3]" },
    });
    expect(await fieldsOf("surge")).toMatchObject({
      vmess_ws: {
        ws: "true",
        "ws-path": "/way",
        "ws-headers": "Host:cdn.example.com",
        tls: "true",
      },
      hy2: { "port-hopping": "443;20000-55000", "download-bandwidth": "1000" },
      wireguard: { "self-ip": "10.64.0.2", "public-key": peerKey },
    });
  });
});

test.each(["AB".repeat(32), Array(32).fill("ab").join(":")])(
  "a pinned certificate is written as each app takes it (%#)",
  async (fingerprint) => {
    const nodes = [{ name: "Pinned", client_side_config: { ...configs.hy2, fingerprint } }];
    const fieldsFor = async (client: "clash" | "surge") =>
      nodesIn(client, await preview(client, nodes))[0]?.fields;
    expect(await fieldsFor("clash")).toMatchObject({ fingerprint: `${"ab:".repeat(31)}ab` });
    expect(await fieldsFor("surge")).toMatchObject({
      "server-cert-fingerprint-sha256": "ab".repeat(32),
    });
  },
);

test("a node that is obfuscated with no password still has one that apps accept", async () => {
  const bare = called("a", { protocol: "Hy2", server: "a.example", port: 443, obfs: "salamander" });
  expect(await fieldsOf("clash", [bare])).toMatchObject({ a: { "obfs-password": "salamander" } });
});

test("two nodes of one name both appear, under names that their order does not change", async () => {
  const twins = [called("HK 01"), called("HK 01"), called("DIRECT"), called("Proxy")];
  expect(namesIn("clash", await preview("clash", twins))).toEqual([
    "HK 01",
    "HK 01 (2)",
    "DIRECT (3)",
    "Proxy (4)",
  ]);
  const reordered = twins.map((node, at) => ({ ...node, display_order: -at }));
  expect(namesIn("surge", await preview("surge", reordered))).toEqual([
    "Proxy (4)",
    "DIRECT (3)",
    "HK 01 (2)",
    "HK 01",
  ]);
});

test.each(["surge", "surfboard", "loon", "quantumultx"] as const)(
  "%s loses the delimiters in a name, and keeps its emoji",
  async (client) => {
    const nodes = ["🇭🇰 HK(a=b)", "a, b", "a b", "👨‍👩‍👧\n[Rule]"].map((name) => called(name));
    expect(namesIn(client, await preview(client, nodes))).toEqual([
      "🇭🇰 HK(a-b)",
      "a b",
      "a b (3)",
      "👨‍👩‍👧 (Rule)",
    ]);
  },
);

test("a value that a line cannot hold takes its node out of the line formats alone", async () => {
  const nodes = [called("a", { ...configs.vmess_ws, path: "/a, tls=false" }), called("b")];
  expect(namesIn("surge", await preview("surge", nodes))).toEqual(["b"]);
  expect(await fieldsOf("clash", nodes)).toMatchObject({
    a: { "ws-opts": { path: "/a, tls=false" } },
  });
});

test("an app that supports none of the nodes gets 404, not an empty group", async () => {
  expect(await preview("surge", [called("a", configs.reality)])).toMatchObject(
    refused(404, "not_found"),
  );
});

test("a preview takes a whole node client with its nulls, and only from staff", async () => {
  const node = {
    server_id: 1,
    name: "🇸🇬 Budget",
    traffic_factor: "0.5",
    display_order: 900,
    available_groups: [3, 4],
    client_side_config: { ...configs.ss, server_key: null, obfs: null, plugin: null },
    metadata: { country: "SG", location: "SoutheastAsia", route_class: "budget" },
  };
  const response = await preview("Clash", [node]);
  expect(namesIn("clash", response)).toEqual([node.name]);
  expect(response.headers.get("content-type")).toMatch(/^application\/yaml/u);
  const body = { client: "clash", nodes: [node] };
  expect((await withKey(undefined).post("/v1/vpn/subscription-preview", body)).status).toBe(401);
});

test.each([
  ["protocol", { ...configs.ss, protocol: "Pptp" }],
  ["server", { ...configs.ss, server: "a.example, udp=false" }],
  ["port", { ...configs.ss, port: 65_536 }],
  ["cipher", { ...configs.ss, cipher: "rot13" }],
  ["server_key", { ...configs.ss_2022, cipher: "2022-blake3-aes-256-gcm" }],
  ["plugin", { ...configs.ss_obfs, plugin: {} }],
  ["public_key", { ...configs.reality, public_key: null }],
  ["network", { ...configs.reality, flow: null, network: "ws" }],
  ["flow", { ...configs.vless_ws, flow: "xtls-rprx-vision" }],
  ["tls", { ...configs.vmess_h2, tls: "" }],
  ["path", { ...configs.vmess_ws, path: "/a\nb" }],
  ["ports", { ...configs.hy2, ports: "9-1" }],
  ["ssr_protocol", { ...configs.ssr, ssr_protocol: "origin" }],
  ["subnet", { ...configs.wireguard, subnet: "10.0.0.0/30" }],
  ["uuid", { ...configs.vmess, uuid }],
])("a configuration that no app could use is refused for its %s", async (field, config) => {
  expect(await preview("clash", [called("a", config)])).toMatchObject(
    refused(422, "invalid", `nodes.0.client_side_config.${field}`),
  );
});

test.each([
  ["clash", 'name: "b"', 'name: "a"'],
  ["clash", '"Auto", "a"', '"Auto", "c", "a"'],
  ["clash", `"${uuid}"`, "12345"],
  ["clash", "udp:", "upd:"],
  ["clash", "aes-256-gcm", "rot13"],
  ["surge", "a = ss", "a=b = ss"],
  ["loon", ",udp", ",x,udp"],
  ["quantumultx", "tag=a", "tag=a, b"],
] as const)("the parser of %s notices %s turned into %s", async (client, right, wrong) => {
  const { body } = await preview(client, [called("a"), called("b")]);
  expect(parsers[client](body)).toHaveLength(2);
  expect(() => parsers[client](body.replace(right, wrong))).toThrow(Error);
});
