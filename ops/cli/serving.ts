/** `start`, `migrate` and `backup`. */
import type { Command } from "commander";
import { readConfig, type Config } from "../config.ts";
import { boundHeap } from "../heap.ts";
import { moduleSets, withSetsOpened } from "../module-sets.ts";
import type { Module } from "../modules.ts";
import type { Running } from "../start.ts";
import { demos } from "./demos/command.ts";
import { print, report } from "./output.ts";

const example = {
  request_type: "research",
  origin_brain: "affiliate",
  destination_brain: "research",
  purpose: "Size the market for standing desks",
  expected_outcome: "A demand estimate with sources",
};

const firstRequest = (http: string, key: string): Array<string> => [
  "Open a request:",
  "",
  `  curl ${http}/v1/requests -H "Authorization: Bearer ${key}" \\`,
  `    -H "Content-Type: application/json" -d '${JSON.stringify(example)}'`,
  "",
];

const demoHints = (isOn: (module: string) => boolean): Array<string> => {
  const commands = Object.entries(demos)
    .filter(([, { set }]) => moduleSets[set].every(isOn))
    .map(([name]) => `  npx callosum demo ${name}`);
  return commands.length === 0 ? [] : ["See it work, from a second terminal:", "", ...commands, ""];
};

const welcome = (
  { connection: { http }, probes, firstKey }: Running,
  { adminKey, modules }: Config,
): Array<string> => {
  const isOn = (module: string): boolean =>
    modules === undefined || withSetsOpened(modules).includes(module);
  const key = firstKey ?? (adminKey === undefined ? "$KEY" : "$CALLOSUM_ADMIN_KEY");
  const keyLines =
    firstKey === undefined
      ? adminKey === undefined
        ? ["", 'For a new operator key, run "npx callosum keys create <name>".']
        : []
      : ["", "The first operator key, shown only this once:", "", `  ${firstKey}`];
  const probeLines = probes === undefined ? [] : [`Probes and metrics are at ${probes}`];
  if (http === undefined) return ["Callosum is running its actors", ...probeLines, ...keyLines];
  return [
    `Callosum is listening on ${http}`,
    `The console is at ${http}/console, and the API reference at ${http}/docs`,
    ...probeLines,
    ...keyLines,
    "",
    ...demoHints(isOn),
    ...(isOn("connector") ? firstRequest(http, key) : []),
  ];
};

const askedToStop = (): Promise<void> =>
  new Promise((resolve) => {
    // Ctrl-C reaches this process and its launcher, which passes it on, so a signal may come twice.
    for (const cue of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(cue, () => resolve());
  });

const serve = async (modules: ReadonlyArray<Module>): Promise<void> => {
  const config = readConfig(process.env);
  const { start } = await import("../start.ts");
  // A signal during start-up ends the process at once; the embedded servers follow by themselves.
  const running = await start({ modules });
  const stopping = askedToStop();
  boundHeap();
  print(...welcome(running, config));
  await stopping;
  await running.stop();
};

const variables = `
Variables (docs/operating.md has all of them):
  LISTEN_ADDR         the HTTP address (default: 127.0.0.1:8080)
  CALLOSUM_DATA_DIR   the folder of the embedded servers (default: .callosum)
  CALLOSUM_ADMIN_KEY  the first operator key (default: generated, and shown once)
  CALLOSUM_MODULES    ${Object.keys(moduleSets).join(", ")}, or a list of modules (default: all)
  DATABASE_URL        an outside PostgreSQL; it needs CALLOSUM_SECRET
  NATS_URL            an outside NATS
  WORK_MODE           all, gateway, actors, or a list of actors (default: all)`;

type Printing = { readonly json?: boolean };

/** Adds the commands that run Callosum. They load the runtime only when they are used. */
export const addServing = (program: Command, modules: ReadonlyArray<Module>): void => {
  program
    .command("start")
    .description(
      "serve, with embedded PostgreSQL and NATS unless DATABASE_URL and NATS_URL are set",
    )
    .addHelpText("after", variables)
    .action(() => serve(modules));

  program
    .command("migrate")
    .description("bring the database up to date, and exit")
    .option("--dry-run", "only list the migrations that are missing")
    .option("--json", "print JSON")
    .action(async ({ dryRun = false, ...options }: Printing & { dryRun?: boolean }) => {
      const { migrateDatabase, pendingIn } = await import("../migrating.ts");
      const names = await (dryRun ? pendingIn : migrateDatabase)(readConfig(process.env), modules);
      const told = `${dryRun ? "Would apply" : "Applied"} ${names.join(", ")}.`;
      report(options, dryRun ? { pending: names } : { applied: names }, () => [
        names.length === 0 ? "The database is up to date." : told,
      ]);
    });

  program
    .command("backup <folder>")
    .description("copy the embedded database and its secrets to a new folder, running or not")
    .option("--json", "print JSON")
    .action(async (named: string, options: Printing) => {
      const { backUp } = await import("../backup.ts");
      const folder = await backUp(readConfig(process.env), named);
      report(options, { folder }, () => [
        `Backed up to ${folder}. To restore, start with CALLOSUM_DATA_DIR set to a copy of it.`,
      ]);
    });
};
