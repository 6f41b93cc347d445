/** A whole Callosum in the test's process, on a database and a NATS server of its own. */
import { randomUUID } from "node:crypto";
import { rmSync } from "node:fs";
import { Layer } from "effect";
import postgres from "postgres";
import { afterAll, inject } from "vitest";
import { catalogue } from "../../actors/runtime/registry.ts";
import { readConfig, type Environment } from "../../ops/config.ts";
import { enabledModules } from "../../ops/duties.ts";
import { startNats } from "../../ops/embedded/nats.ts";
import { loggingLayer } from "../../ops/logging.ts";
import { shippedModules, type Module } from "../../ops/modules.ts";
import { launch } from "../../ops/start.ts";
import { callerOf } from "./caller.ts";
import { movableClock } from "./clock.ts";
import { noteReplies } from "./replies.ts";
import { scratchFolder } from "./scratch.ts";

const adminKey = "an-operator-key-for-the-tests";
const uniqueName = () => `t${randomUUID().replaceAll("-", "")}`;

const onServer = async (statement) => {
  const server = postgres(inject("postgresUrl"), { max: 1 });
  await statement(server).finally(() => server.end());
};

/** The URL of a new database, which is empty unless it is a copy of `migrated`. */
export const newDatabase = async (template = "template1") => {
  const name = uniqueName();
  await onServer((sql) => sql`create database ${sql(name)} template ${sql(template)}`);
  return inject("postgresUrl").replace(/[^/]*$/u, name);
};

/** Starts a system that lasts for the test file. Call it at the top level. */
export const startSystem = async ({
  product = "all",
  modules = [],
  env = {},
  clock = movableClock(),
  prepare,
}: {
  /** The shipped modules that are on. Fewer start and run faster. */
  product?: "all" | "brains" | "vpn_service";
  modules?: Array<Module>;
  env?: Environment;
  clock?: ReturnType<typeof movableClock>;
  /** Fills the database and the data folder before the first start. */
  prepare?: (databaseUrl: string, folder: string) => Promise<void>;
} = {}) => {
  const folder = scratchFolder();
  const [databaseUrl, nats] = await Promise.all([
    newDatabase(prepare === undefined ? "migrated" : undefined),
    startNats(folder, "test-password"),
  ]);
  const environment = {
    LISTEN_ADDR: "127.0.0.1:0",
    CALLOSUM_DATA_DIR: folder,
    CALLOSUM_ADMIN_KEY: adminKey,
    CALLOSUM_SECRET: "a-root-secret-for-the-tests",
    DATABASE_URL: databaseUrl,
    NATS_URL: nats.url,
    ...(product !== "all" && {
      CALLOSUM_MODULES: [product, ...modules.map(({ name }) => name)].join(),
    }),
    ...env,
  };
  await prepare?.(databaseUrl, folder);
  const logs: Array<string> = [];

  /** Starts one more process on the same servers. Its starter stops it. */
  const join = (overrides: Environment = {}) => {
    const config = readConfig({ ...environment, ...overrides });
    const logging = loggingLayer(config.logLevel, { write: (line) => void logs.push(line) });
    return launch(config, [...shippedModules, ...modules], Layer.merge(logging, clock.layer));
  };
  let running = await join();
  const url = () => running.connection.http ?? "";
  noteReplies(url);
  /** The database as its superuser, who passes row-level security. */
  const sql = postgres(databaseUrl, { max: 2, onnotice: () => {} });

  afterAll(async () => {
    await running.stop();
    await Promise.all([sql.end(), nats.stop()]);
    await onServer(
      (server) => server`drop database ${server(databaseUrl.split("/").at(-1))} with (force)`,
    );
    rmSync(folder, { recursive: true });
    // A worker never unloads a test file, and would keep all of this until the last one is done.
    running = { ...running, stop: () => Promise.resolve() };
    logs.length = 0;
  });

  let stranded: Array<string> = [];
  const withKey = (key: string | undefined) => callerOf(url, key);
  const operator = withKey(adminKey);
  return {
    url,
    /** Where a link that the system gave out leads. Its public URL does not know the port that it got. */
    at: (link: string) => url() + link.replace(/^https?:\/\/[^/]+/u, ""),
    environment,
    clock,
    logs,
    sql,
    join,
    withKey,
    operator,
    natsUrl: nats.url,
    /** The messages that the last restart left waiting for a module that it turned off. */
    stranded: () => stranded,
    /** Stops the process and starts it again, with `whileDown` in between. */
    restart: async (overrides?: Environment, whileDown?: () => unknown) => {
      await running.stop();
      await whileDown?.();
      const { modules: named } = readConfig({ ...environment, ...overrides });
      const { actors } = catalogue(enabledModules([...shippedModules, ...modules], named));
      const waiting = await sql`select id, actor from outbox`;
      stranded = waiting.filter(({ actor }) => !actors.has(actor)).map(({ id }) => id);
      running = await join(overrides);
    },
    /** A new tenant, so that a test sees nothing of the others'. */
    tenant: async () => {
      const { tenant, operator_key } = await operator.ok("/v1/tenants", { tenant: uniqueName() });
      const own = withKey(operator_key.key);
      return {
        name: tenant,
        operator: own,
        brain: async (brain: string) =>
          withKey((await own.ok("/v1/keys", { name: brain, brain })).key),
      };
    },
  };
};

export type System = Awaited<ReturnType<typeof startSystem>>;
