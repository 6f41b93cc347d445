import * as fs from "node:fs";
import { dirname, resolve, sep } from "node:path";
import { Effect } from "effect";
import { describeError } from "../storage/outage.ts";
import type { Config } from "./config.ts";
import { databaseFolder, secretsFile } from "./data-folder.ts";
import { copyDurably, copyRunningDatabase } from "./embedded/hot-copy.ts";
import { withDatabase } from "./maintenance.ts";

// The streams are left out because they are made again from the database.
const notBackedUp = new Set(["postgres", "nats", "lock", "connection.json"]);

/** Copies an embedded installation to a new folder, which can serve as a data folder. */
export const backUp = async (config: Config, named: string): Promise<string> => {
  const [source, target] = [config.dataFolder, resolve(named)];
  if (config.databaseUrl !== undefined)
    throw new Error("DATABASE_URL is set. Back that database up with pg_dump or pg_basebackup.");
  if (!fs.existsSync(databaseFolder(source)) || secretsFile.read(source) === undefined)
    throw new Error(`${source} holds no database. Set CALLOSUM_DATA_DIR to the folder that does.`);
  if (fs.existsSync(target) || target.startsWith(source + sep))
    throw new Error(`Cannot back up to ${target}. Name a new folder outside ${source}.`);

  fs.mkdirSync(dirname(target), { recursive: true });
  // Made under another name, so that half a backup is never taken for a whole one.
  const draft = fs.mkdtempSync(`${target}.unfinished-`);
  try {
    await withDatabase(config, (url) =>
      Effect.promise(() => copyRunningDatabase(url, databaseFolder(source), databaseFolder(draft))),
    );
    // After the database, so that every file which it has acknowledged is among those copied.
    await copyDurably(source, draft, (path) => !notBackedUp.has(path) && !path.includes(".draft-"));
    fs.renameSync(draft, target);
    return target;
  } catch (cause) {
    fs.rmSync(draft, { recursive: true, force: true });
    throw new Error(`No backup was made: ${describeError(cause)}`, { cause });
  }
};
