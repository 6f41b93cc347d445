/** Traffic by the day, and its spikes. */
import { Schema } from "effect";
import {
  command,
  Empty,
  event,
  Instant,
  maybe,
  Page,
  paging,
  query,
  Uuid,
} from "../kernel/index.ts";
import { nodeActor, NodeId } from "./nodes.ts";

/** The bytes that were carried on a day in UTC, and what they came to at their traffic factors. */
export const DailyUsage = Schema.Struct({
  day: Schema.String.annotate({ format: "date" }),
  upload_bytes: Schema.Int,
  download_bytes: Schema.Int,
  billed_bytes: Schema.Int,
}).annotate({ identifier: "VpnDailyUsage" });
export type DailyUsage = typeof DailyUsage.Type;

/** Lists a customer's own traffic. */
export const ListMyUsage = query("vpn.my_usage.list", {
  actor: nodeActor,
  access: "customer",
  summary: "List your traffic by the day, newest first.",
  input: Schema.Struct(paging),
  output: Page(DailyUsage),
});

/** Lists traffic. */
export const ListUsage = query("vpn.usage.list", {
  actor: nodeActor,
  access: "vpn.read",
  summary: "List the traffic of a customer, a server or all by the day, newest first.",
  input: Schema.Struct({ account_id: maybe(Uuid), server_id: maybe(NodeId), ...paging }),
  output: Page(DailyUsage),
});

/** Looks for spikes. */
export const CheckTraffic = command("vpn.usage.check", {
  actor: nodeActor,
  access: "internal",
  summary: "Hold each server's traffic in the hours that have ended against its week before.",
  input: Empty,
  output: Empty,
  key: () => "spikes",
});

/** An hour of a server, from `since`, and its busiest hour of the week before. */
export const BusyHour = Schema.Struct({
  server_id: NodeId,
  since: Instant,
  carried_bytes: Schema.Int,
  previous_peak_bytes: Schema.Int,
});
export type BusyHour = typeof BusyHour.Type;

/** A server has carried far more than usual. */
export const ServerTrafficSpiked = event("vpn.node_server.traffic_spiked", {
  summary: "A node server carried far more in an hour than in any of the week before.",
  public: "vpn.read",
  body: BusyHour,
  refs: ({ server_id }) => ({ vpn_server: String(server_id) }),
});
