import { TrimDetections } from "../../../contracts/vpn/detection.ts";
import { ServerCameOnline, ServerWentOffline } from "../../../contracts/vpn/nodes.ts";
import { PackageActivated, PackageEnded, PackageQueued } from "../../../contracts/vpn/packages.ts";
import { vpnSettings } from "../../../contracts/vpn/settings.ts";
import { SubscriptionRotated } from "../../../contracts/vpn/subscriptions.ts";
import { CheckTraffic, ServerTrafficSpiked } from "../../../contracts/vpn/usage.ts";
import { schedule, type Behaviour } from "../../runtime/registry.ts";
import { agentHandlers } from "./agents.ts";
import { clientHandlers } from "./clients.ts";
import { detectionHandlers } from "./detection.ts";
import { noticeSilence } from "./health.ts";
import { packageHandlers } from "./packages.ts";
import { serverHandlers } from "./servers.ts";
import { checkTraffic } from "./spikes.ts";
import { linkHandlers } from "./subscriptions/links.ts";
import { profileHandlers } from "./subscriptions/profiles.ts";
import { usageHandlers } from "./usage.ts";

/** Packages, nodes, their agents, and subscriptions. */
export const vpn: Behaviour = {
  name: "vpn",
  dependsOn: ["shop"],
  settings: [vpnSettings],
  events: [
    PackageQueued,
    PackageActivated,
    PackageEnded,
    ServerWentOffline,
    ServerCameOnline,
    ServerTrafficSpiked,
    SubscriptionRotated,
  ],
  schedules: [
    schedule("41 3 * * *", TrimDetections.of({})),
    schedule("2 * * * *", CheckTraffic.of({})),
  ],
  handlers: [
    ...packageHandlers,
    ...serverHandlers,
    ...clientHandlers,
    ...agentHandlers,
    ...usageHandlers,
    ...detectionHandlers,
    noticeSilence,
    checkTraffic,
    ...profileHandlers,
    ...linkHandlers,
  ],
};
