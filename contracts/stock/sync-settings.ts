/** Where a tenant's vehicles come from. */
import { Predicate, Record as Records, Schema } from "effect";
import {
  integer,
  matching,
  seconds,
  secret,
  sentTo,
  settings,
  Uuid,
  WebUrl,
} from "../kernel/index.ts";
import { FeedRow } from "./feed.ts";

const { NullOr } = Schema;
const access = "stock.configure";

const Line = matching(/^[^\p{Cc}]{1,500}$/u, "one line of at most 500 characters");
const Pem = Schema.String.check(Schema.isMaxLength(16_000));
/** A path below a DMS's address. */
export const Path = matching(/^[^\s#]{1,500}$/u, "a path below base_url, such as api/vehicles");
/** Where some JSON has a value. */
export const Place = matching(
  /^[^.\s]+(\.[^.\s]+)*$/u,
  "names with dots between, such as make.code",
);
const Host = matching(
  /^([\w.-]{1,253}|[\da-fA-F:.]{2,45})$/u,
  "a host name, without a scheme or a port",
);

/** What a DMS calls an enterprise, a store or a record. It may become a part of a path. */
export const DmsId = matching(
  /^(?!\.+$)[^\p{Cc}/]{1,100}$/u,
  "an id of at most 100 characters, without a slash and not only of dots",
);

const credential = (schema: Schema.String) =>
  sentTo(["provider", "driver", "base_url", "host"], NullOr(secret(schema)));

const integration = settings(
  "integration",
  {
    provider: NullOr(Schema.Literals(["dms_provider", "erp", "excel"])),
    config: Schema.Struct({
      username: NullOr(Line),
      password: credential(Line),
      sync_prices: Schema.Boolean,
      dealer_id: NullOr(Uuid),

      base_url: NullOr(WebUrl),
      enterprise_id: NullOr(DmsId),
      store_id: NullOr(DmsId),
      client_id: NullOr(Line),
      client_secret: credential(Line),
      request_delay_ms: integer(0, 60_000),

      driver: NullOr(Schema.Literals(["ftp", "ftps", "sftp", "google", "local"])),
      file_name: NullOr(Line),
      host: NullOr(Host),
      port: NullOr(integer(1, 65_535)),
      certificate: NullOr(Pem),
      host_key: NullOr(
        matching(
          /^SHA256:[\w+/]{43}$/u,
          "a fingerprint as ssh-keygen -l shows it, such as SHA256:…",
        ),
      ),
      private_key: credential(Pem),
      client_email: NullOr(Line),
      file_id: NullOr(matching(/^[\w-]{1,200}$/u, "the id in a Drive file's URL")),
    }),
    /** `null` leaves syncing to staff. */
    sync_every: NullOr(seconds(900, 30 * 86_400)),
    max_missing_percent: integer(0, 100),
  },
  {
    provider: null,
    config: {
      username: null,
      password: null,
      sync_prices: false,
      dealer_id: null,
      base_url: null,
      enterprise_id: null,
      store_id: null,
      client_id: null,
      client_secret: null,
      request_delay_ms: 200,
      driver: null,
      file_name: null,
      host: null,
      port: null,
      certificate: null,
      host_key: null,
      private_key: null,
      client_email: null,
      file_id: null,
    },
    sync_every: 3600,
    max_missing_percent: 30,
  },
  access,
);

/** The dealer's system or file. The names are AutoConnect's, whose JSON applies as it is. */
export const integrationSettings: typeof integration = {
  ...integration,
  update: {
    ...integration.update,
    scrub: (body) =>
      Predicate.hasProperty(body, "integration") && Object.keys(body).length === 1
        ? body.integration
        : body,
  },
};

/** How to reach it. */
export type IntegrationConfig = typeof integration.defaults.config;

/** The paths and field names of a DMS or an ERP. */
export const dmsSettings = settings(
  "dms",
  {
    token_path: Path,
    scope: NullOr(Line),
    vehicles: Schema.Struct({
      path: Path,
      page_size: integer(1, 1000),
      first_page: integer(0, 1),
      /** `null` where the reply is the list itself. */
      items: NullOr(Place),
      total: NullOr(Place),
      fields: Schema.Struct(Records.map(FeedRow.fields, () => NullOr(Place))),
    }),
  },
  {
    token_path: "oauth/token",
    scope: null,
    vehicles: {
      path: "api/vehicles?enterprise_id={enterprise_id}&store_id={store_id}&page={page}&per_page={page_size}",
      page_size: 100,
      first_page: 1,
      items: "data",
      total: "meta.total",
      fields: Records.map(FeedRow.fields, (_, field) => field),
    },
  },
  access,
);
