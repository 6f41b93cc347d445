/** The everyday steps of the tests that run on the bank. */
import { randomUUID } from "node:crypto";
import { jetstreamManager } from "@nats-io/jetstream";
import { connect } from "@nats-io/transport-node";
import { afterEach, expect, onTestFinished, vi } from "vitest";
import { connectionOptions } from "../../storage/nats/bus.ts";
import type { Caller } from "../support/caller.ts";
import { dueNow } from "../support/outbox.ts";
import { startSystem, type System } from "../support/system.ts";
import { broken, type Shape } from "./accounts.ts";
import { bank, provider } from "./bank.ts";

export const respondAsync = { Prefer: "respond-async" };

/** Starts a system with the bank, and mends after each test what the test broke. */
export const startBank = (env = {}, product: "brains" | "all" = "brains") => {
  afterEach(() => {
    broken.credits.clear();
    broken.statements.clear();
    provider.calls = [];
    provider.answer = () => Promise.resolve("sent");
  });
  return startSystem({ product, modules: [bank], env });
};

export const idOf = (response: { headers: Headers }) =>
  response.headers.get("Callosum-Message-Id") ?? "";

export const times = <A>(count: number, make: (index: number) => Promise<A>) =>
  Promise.all(Array.from({ length: count }, (_, index) => make(index)));

export const upTo = (count: number) => Array.from({ length: count }, (_, index) => index + 1);

/** An account, new unless it is named. */
export const accountOf = (caller: Caller, shape: Shape, name: string = randomUUID()) => {
  const read = () => caller.ok(`/bank/accounts/${name}`);
  return {
    name,
    credit: (amount: number, fields = {}, headers = {}) =>
      caller.post(`/bank/${shape}/${name}/credit`, { amount, ...fields }, headers),
    plan: (fields = {}) => caller.ok(`/bank/${shape}/${name}/plan`, fields),
    balance: async () => (await read()).balance,
    statement: async () => (await read()).statement,
  };
};

/** Waits for a message to have a status, and gives all that is said of it. */
export const reaches = async (caller: Caller, id: string, status: string) => {
  await expect.poll(async () => (await caller.ok(`/v1/messages/${id}`)).status).toBe(status);
  return caller.ok(`/v1/messages/${id}`);
};

/** Moves the clock through the retries of a message until it is parked, and gives its dead letter. */
export const deadLetter = async (system: System, caller: Caller, key: string) => {
  const find = async () =>
    (await caller.ok("/v1/dead-letters")).data.find(
      (letter: { key: string }) => letter.key === key,
    );
  await expect
    .poll(() => {
      system.clock.advance(1);
      return find();
    })
    .toBeDefined();
  return find();
};

/** Waits until nothing is left that is ready for its turn. */
export const settled = (system: System) =>
  vi.waitFor(
    async () => {
      const due = dueNow(
        system,
        await system.sql`select id, ready_at from outbox where state = 'due'`,
      );
      expect(due.filter(({ id }) => !system.stranded().includes(id))).toHaveLength(0);
    },
    { timeout: 20_000, interval: 25 },
  );

/** Makes every write to an account wait, until the result is called. */
export const stall = async (system: System, name: string) => {
  const connection = await system.sql.reserve();
  await connection`begin`;
  await connection`select from accounts where name = ${name} for update`;
  let held = true;
  const release = async () => {
    if (!held) return;
    held = false;
    await connection`rollback`;
    connection.release();
  };
  onTestFinished(release);
  return release;
};

/** The runtime's own view of NATS, for the length of the test. */
export const natsOf = async (system: System) => {
  const connection = await connect(connectionOptions(system.natsUrl));
  onTestFinished(() => connection.close());
  return { connection, manager: await jetstreamManager(connection) };
};

/** Every message of a stream, as text. */
export const streamTexts = async (system: System, stream: string) => {
  const { manager } = await natsOf(system);
  const { first_seq, messages } = (await manager.streams.info(stream)).state;
  return times(
    messages,
    async (index) =>
      (await manager.streams.getMessage(stream, { seq: first_seq + index }))?.string() ?? "",
  );
};
