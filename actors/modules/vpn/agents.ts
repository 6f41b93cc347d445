/** What node agents are told, and what becomes of their reports. */
import { Effect } from "effect";
import { concerning, Conflict, NotFound, secondsAfter } from "../../../contracts/kernel/index.ts";
import * as messages from "../../../contracts/vpn/agents.ts";
import { serverKey } from "../../../contracts/vpn/nodes.ts";
import { AdvanceQueue } from "../../../contracts/vpn/packages.ts";
import { vpnSettings } from "../../../contracts/vpn/settings.ts";
import { idFromDigest } from "../../../storage/ids.ts";
import { Keyring } from "../../../storage/keyring.ts";
import { readSettings } from "../../../storage/runtime/settings.ts";
import { admittedTo, deviceCounts, savePresence } from "../../../storage/vpn/agents.ts";
import { allRules, logDetections } from "../../../storage/vpn/detection.ts";
import { addToHour } from "../../../storage/vpn/hours.ts";
import { findServer, type ServerRecord } from "../../../storage/vpn/servers.ts";
import { credentialOf } from "../../../storage/vpn/subscribers.ts";
import { billTraffic } from "../../../storage/vpn/traffic.ts";
import { answer, handle, handleExchange, inTurn, send, type Turn } from "../../runtime/handlers.ts";
import { mbpsOf, modMuUser, placeholder, uniProxyUser, type User } from "./agent-users.ts";
import { noteHeartbeat } from "./health.ts";

const apiNames = { newv2b: "UniProxy", ssp: "mod_mu" };

const requireServer = Effect.fnUntraced(function* ({ server_id }: messages.Agent) {
  return (yield* findServer(server_id)) ?? (yield* NotFound("No node server has this node id."));
});

// The two APIs give some users different passwords, and subscriptions follow the server's choice.
const requireServed = Effect.fnUntraced(function* (agent: messages.Agent) {
  const server = yield* requireServer(agent);
  const { compatibility } = server.server_side_config;
  if (compatibility === agent.api) return server;
  return yield* Conflict(
    `This server's compatibility is ${compatibility}, so its agent must call ${apiNames[compatibility]}.`,
  );
});

const connectedDevices = Effect.fnUntraced(function* (now: string) {
  const { push_interval } = (yield* readSettings(vpnSettings)).uni_proxy_sync;
  return yield* deviceCounts(secondsAfter(now, -Math.max(100, push_interval + 40)));
});

const usersOf = Effect.fnUntraced(function* (server: ServerRecord, { tenant, now }: Turn) {
  const keys = yield* Keyring;
  const users = (yield* admittedTo(server.id, now)).map((row): User => ({
    ...row,
    ...credentialOf(keys, row),
  }));
  if (users.length === 0)
    users.push(placeholder(idFromDigest(keys.digest("vpn-node", `${tenant}/user/${server.id}`))));
  if (server.server_side_config.compatibility === "newv2b")
    return users.map((user) => uniProxyUser(server, user));
  const devices = yield* connectedDevices(now);
  return users.map((user) => modMuUser(server, user, devices[user.number] ?? 0));
});

const pairsIn = (lines: string): Array<Array<string>> =>
  lines === "" ? [] : lines.split("\n").map((line) => line.split(" "));

const about = ({ server_id }: messages.Agent) => concerning({ vpn_server: String(server_id) });

/** The agents' calls. */
export const agentHandlers = [
  answer(messages.GetSetup, function* (agent) {
    const server = yield* requireServed(agent);
    const { protocol } = server.server_side_config;
    if (protocol !== null && (agent.protocol ?? protocol) !== protocol)
      return yield* Conflict(`This server runs ${protocol}, and not ${agent.protocol}.`);
    return {
      ...(yield* readSettings(vpnSettings)).uni_proxy_sync,
      config: server.server_side_config,
      speed_limit_mbps: mbpsOf(server),
      rules: yield* allRules,
    };
  }),

  answer(messages.GetRules, function* () {
    return yield* allRules;
  }),

  handleExchange(messages.PullUsers, function* (agent, turn) {
    const users_json = JSON.stringify(yield* usersOf(yield* requireServed(agent), turn));
    return inTurn(serverKey(agent.server_id), function* ({ now }) {
      yield* send(about(agent));
      yield* noteHeartbeat(yield* requireServer(agent), now);
      return { users_json };
    });
  }),

  handle(messages.ReportTraffic, function* (report, { now }) {
    const { id } = yield* requireServer(report);
    const carried = report.traffic.reduce(
      (sum, [, upload, download]) => sum + upload + download,
      0,
    );
    yield* addToHour(id, carried, now);
    const { users, spent } = yield* billTraffic(id, report.traffic, now);
    for (const account_id of spent) yield* send(AdvanceQueue.of({ account_id }));
    return { users };
  }),

  handleExchange(messages.ReportDevices, function* (report, { tenant }) {
    const keys = yield* Keyring;
    const devices: Record<string, Array<string>> = {};
    for (const [user = "", address] of pairsIn(report.devices)) {
      const digest = keys.digest("vpn-node", `${tenant}/device/${user}/${address}`);
      (devices[user] ??= []).push(digest.slice(0, 16));
    }
    return inTurn(undefined, function* ({ now }) {
      yield* send(about(report));
      yield* savePresence((yield* requireServer(report)).id, devices, now);
      return {};
    });
  }),

  answer(messages.CountDevices, function* (agent, { now }) {
    yield* requireServer(agent);
    return yield* connectedDevices(now);
  }),

  handleExchange(messages.ReportDetections, function* (report) {
    return inTurn(undefined, function* ({ now }) {
      yield* send(about(report));
      yield* logDetections((yield* requireServer(report)).id, pairsIn(report.matches), now);
      return {};
    });
  }),
];
