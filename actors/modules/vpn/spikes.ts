/** Telling when a server carries far more than usual. */
import { signalling } from "../../../contracts/connector/signals.ts";
import { vpnSettings } from "../../../contracts/vpn/settings.ts";
import { CheckTraffic, ServerTrafficSpiked } from "../../../contracts/vpn/usage.ts";
import { readSettings } from "../../../storage/runtime/settings.ts";
import { deleteOldHours, takeEndedHours } from "../../../storage/vpn/hours.ts";
import { handle, send } from "../../runtime/handlers.ts";
import { sendIfOn } from "../../runtime/optional.ts";

/** The measure is the week's busiest hour and not its mean, which every evening would pass. */
export const checkTraffic = handle(CheckTraffic, function* (_, { now }) {
  const { factor, minimum_bytes } = (yield* readSettings(vpnSettings)).traffic_spike;
  for (const hour of yield* takeEndedHours(now)) {
    const { server_id, since, carried_bytes: carried, previous_peak_bytes: peak } = hour;
    if (factor === null || carried < minimum_bytes || carried <= factor * peak) continue;
    yield* send(ServerTrafficSpiked.of(hour));
    yield* sendIfOn(
      signalling({
        signal_type: "vpn_traffic_spike",
        origin_brain: "sit",
        source: "anomaly_detection",
        summary: `VPN node server ${server_id} carried ${carried} bytes in the hour from ${since}, and at most ${peak} in an hour of the week before.`,
        topic: `vpn_server:${server_id}`,
      }),
    );
  }
  yield* deleteOldHours(now);
  return {};
});
