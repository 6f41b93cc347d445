/** The group's name and most fields are Helium's, so that its configuration files apply as they are. */
import { Schema } from "effect";
import { integer, list, seconds, secret, settings, text, WebUrl } from "../kernel/index.ts";

const [hour, day] = [3600, 86_400];

const Endpoint = Schema.Struct({
  endpoint_name: text(100),
  url_template: WebUrl.check(
    Schema.isPattern(/\{SUBSCRIBE_TOKEN\}/u, { expected: "a URL with {SUBSCRIBE_TOKEN} in it" }),
  ),
});

/** VPN nodes and subscription links. */
export const vpnSettings = settings(
  "telecom",
  {
    node_health_check: Schema.Struct({ offline_timeout: seconds(1, day) }),
    subscribe_link: Schema.Struct({
      endpoints: list(Endpoint, 20),
      profile_name: text(100),
      calls_per_minute: integer(1, 1_000_000),
    }),
    uni_proxy_sync: Schema.Struct({
      push_interval: seconds(1, hour),
      pull_interval: seconds(1, hour),
    }),
    traffic_spike: Schema.Struct({
      factor: Schema.NullOr(integer(1, 1000)),
      minimum_bytes: integer(0, Number.MAX_SAFE_INTEGER),
    }),
    vpn_server_token: Schema.NullOr(secret(text(512))),
  },
  {
    node_health_check: { offline_timeout: 600 },
    subscribe_link: { endpoints: [], profile_name: "VPN", calls_per_minute: 60 },
    uni_proxy_sync: { push_interval: 30, pull_interval: 60 },
    traffic_spike: { factor: 3, minimum_bytes: 10 * 2 ** 30 },
    vpn_server_token: null,
  },
  "vpn.configure",
);
