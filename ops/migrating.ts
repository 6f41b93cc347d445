/** Migrating without a start. */
import { pendingMigrations } from "../storage/postgres/migrations.ts";
import type { Config } from "./config.ts";
import { withDatabase } from "./maintenance.ts";
import { migrationsOf, shippedModules, type Module } from "./modules.ts";
import { awaitingDatabase, migrateFor } from "./server.ts";

/** Applies the migrations that are missing, and gives their names. */
export const migrateDatabase = async (
  config: Config,
  modules: ReadonlyArray<Module>,
): Promise<ReadonlyArray<string>> =>
  (await withDatabase(config, (url) => migrateFor(url, [...shippedModules, ...modules]))).applied;

/** The names of the migrations that are missing. */
export const pendingIn = (
  config: Config,
  modules: ReadonlyArray<Module>,
): Promise<ReadonlyArray<string>> =>
  withDatabase(config, (url) =>
    awaitingDatabase(() => pendingMigrations(url, migrationsOf([...shippedModules, ...modules]))),
  );
