/** The backups of docs/operating.md: each is restored, and the restored system is checked. */
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { freePort } from "../../ops/embedded/ports.ts";
import { postgresUser } from "../../ops/embedded/postgres-programs.ts";
import { answersAt, startPostgres } from "../../ops/embedded/postgres.ts";
import { outputOf, run, spawnProcess, startProcess, type Process } from "../support/process.ts";
import { scratchFolder } from "../support/scratch.ts";
import { complaintIn, isRunning, opening, serversOf, workspace } from "./installation.ts";

const cwd = workspace();
const CALLOSUM_ADMIN_KEY = "the-operator-of-the-backups";
const at = (CALLOSUM_DATA_DIR: string, env = {}) => ({
  cwd,
  env: { CALLOSUM_DATA_DIR, CALLOSUM_ADMIN_KEY, CALLOSUM_MODULES: "brains", ...env },
});
const outside = (folder: string, DATABASE_URL: string) =>
  at(folder, { DATABASE_URL, CALLOSUM_SECRET: "the-secret-of-the-backups" });

const open = async ({ operator }: Process): Promise<string> =>
  (await operator.ok("/v1/requests", opening)).request_id;

const expectRestored = async (launch: ReturnType<typeof at>, ids: Array<string>) => {
  const restored = await startProcess(launch);
  for (const id of ids)
    expect((await restored.operator.get(`/v1/requests/${id}`)).status).toBe(200);
  await open(restored);
  expect(await outputOf(["audit", "verify"], launch)).toContain("The journal is intact");
  expect(await outputOf(["replay", "--all"], launch)).toContain("0 erased, 0 differ");
  await restored.stop();
};

const live = await startProcess(at("live"));
const acknowledged = [await open(live)];

test("a backup taken under load has all that was acknowledged before it", async () => {
  let isWriting = true;
  const writing = (async () => {
    while (isWriting && acknowledged.length < 2000) acknowledged.push(await open(live));
  })();
  await expect.poll(() => acknowledged.length).toBeGreaterThan(20);
  const before = [...acknowledged];
  const { folder } = JSON.parse(await outputOf(["backup", "backups/hot", "--json"], at("live")));
  isWriting = false;
  await writing;

  expect(acknowledged.length).toBeGreaterThan(before.length);
  expect(fs.readdirSync(folder)).toEqual(["postgres", "secrets.json"]);
  expect(fs.statSync(folder).mode & 0o777).toBe(0o700);
  await expectRestored(at(folder), before);
});

test("a backup has the files", async () => {
  const { url } = await live.operator.ok("/v1/files", {
    file: `data:;base64,${btoa("a note")}`,
    public: true,
  });
  await outputOf(["backup", "with-files"], at("live"));
  const restored = await startProcess(at("with-files"));
  expect(await restored.operator.ok(new URL(url).pathname)).toBe("a note");
  await restored.stop();
});

test("a backup replaces nothing, and says what it cannot do", async () => {
  const complaint = async (target: string, launch = at("live")) =>
    complaintIn(await run(["backup", target], launch));
  expect(await complaint(cwd)).toContain("Name a new folder");
  expect(await complaint("live/inner")).toContain("Name a new folder");
  expect(await complaint("new", at("empty"))).toContain("holds no database");
  expect(await complaint("new", outside("live", "postgres://127.0.0.1/x"))).toContain("pg_dump");
});

test("starting a copy of a folder leaves the original's servers alone", async () => {
  await outputOf(["backup", "snapshot"], at("live"));
  // What a snapshot of the disk would hold besides.
  for (const name of ["postgres/process.json", "nats/process.json", "connection.json"])
    fs.cpSync(join(cwd, "live", name), join(cwd, "snapshot", name));
  const servers = Object.values(serversOf(join(cwd, "live")));
  await (await startProcess(at("snapshot"))).stop();
  expect(servers.filter(isRunning)).toEqual(servers);
});

test("a stopped folder is backed up by the command", async () => {
  await live.stop();
  await outputOf(["backup", "cold"], at("live"));
  await expectRestored(at("cold"), acknowledged.slice(-5));
});

test("a stopped folder is backed up by tar", async () => {
  const script = "tar -cf live.tar -C live . && mkdir untarred && tar -xof live.tar -C untarred";
  await outputOf(["-c", script], { command: ["sh"], cwd });
  await expectRestored(at("untarred"), acknowledged.slice(-5));
});

test("an outside database is restored from a cold copy and the secret alone", async () => {
  const original = await startPostgres(join(cwd, "outside"), "password");
  const served = await startProcess(outside("first", original.url));
  const id = await open(served);
  await served.stop();
  await original.stop();

  fs.cpSync(join(cwd, "outside"), join(cwd, "outside-copy"), { recursive: true });
  const copy = await startPostgres(join(cwd, "outside-copy"), "password");
  onTestFinished(() => copy.stop());
  await expectRestored(outside("second", copy.url), [id]);
});

// pg_dump reads no server that is newer than itself, so this needs a whole PostgreSQL on the machine.
const programs = spawnSync("pg_config", ["--bindir"], { encoding: "utf8" }).stdout?.trim() ?? "";
const isInstalled = ["initdb", "pg_dump"].every((name) => fs.existsSync(join(programs, name)));

test.runIf(isInstalled)(
  "an outside database is restored from pg_dump while it serves",
  async () => {
    const home = scratchFolder();
    const { uid } = postgresUser;
    if (uid !== undefined) fs.chownSync(home, uid, uid);
    const tool = (name: string) => ({ command: [join(programs, name)], cwd: home, uid });
    await outputOf(["-D", "data", "-U", "admin", "-E", "UTF8", "--no-sync"], tool("initdb"));
    const port = String(await freePort());
    const server = spawnProcess(
      ["-D", "data", "-h", "127.0.0.1", "-p", port, "-k", ""],
      tool("postgres"),
    );
    onTestFinished(async () => {
      await server.stop("SIGINT");
      fs.rmSync(home, { recursive: true });
    });
    const urlOf = (database: string, user = "admin") =>
      `postgres://${user}@127.0.0.1:${port}/${database}`;
    await expect.poll(() => answersAt(urlOf("postgres"))).toBe(true);

    const psql = (statement: string) =>
      outputOf([urlOf("postgres"), "-c", statement], tool("psql"));
    await psql("create user shop");
    for (const name of ["dumped", "restored"]) await psql(`create database ${name} owner shop`);

    const served = await startProcess(outside("dumped", urlOf("dumped", "shop")));
    const id = await open(served);
    await outputOf(["--format=custom", "--file=dump", urlOf("dumped")], tool("pg_dump"));
    await served.stop();

    const flags = ["--no-owner", "--no-privileges", "--single-transaction"];
    await outputOf([...flags, `--dbname=${urlOf("restored", "shop")}`, "dump"], tool("pg_restore"));
    await expectRestored(outside("undumped", urlOf("restored", "shop")), [id]);
  },
);
