/** Reaching the database for work that needs no running Callosum, and does not disturb one. */
import { join } from "node:path";
import { Effect } from "effect";
import type { Config } from "./config.ts";
import { connectionFile } from "./data-folder.ts";
import { openDatabase } from "./dependencies.ts";
import { answersAt } from "./embedded/postgres.ts";
import { isServedFrom } from "./embedded/service.ts";
import { loggingLayer } from "./logging.ts";

// A Callosum that is running has the folder to itself, but its database can be reached.
const runningDatabase = async ({ dataFolder }: Config): Promise<string | undefined> => {
  const url = connectionFile.read(dataFolder)?.postgres;
  // A folder that was copied still names the server of the original.
  if (url === undefined || !isServedFrom(join(dataFolder, "postgres"))) return undefined;
  return (await answersAt(url)) ? url : undefined;
};

/** Runs `work` with the database's URL. An embedded one that is not running is started for it. */
export const withDatabase = async <A>(
  config: Config,
  work: (url: string) => Effect.Effect<A>,
): Promise<A> =>
  openDatabase({
    ...config,
    databaseUrl: config.databaseUrl ?? (await runningDatabase(config)),
  }).pipe(
    Effect.flatMap(work),
    Effect.scoped,
    Effect.provide(loggingLayer(config.logLevel)),
    Effect.runPromise,
  );
