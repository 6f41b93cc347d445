import { describe, expect, test } from "vitest";
import { opening } from "../connector/company.ts";
import { shapes } from "./accounts.ts";
import {
  accountOf,
  idOf,
  natsOf,
  reaches,
  respondAsync,
  stall,
  startBank,
  streamTexts,
} from "./teller.ts";

const system = await startBank();
const { operator } = system;

const isCommitted = async (id: string) =>
  (await system.sql`select from outbox where id = ${id} union select from journal where id = ${id}`)
    .length === 1;

const deleteStreams = async () => {
  const { manager } = await natsOf(system);
  for (const stream of ["CALLOSUM_COMMANDS", "CALLOSUM_EVENTS"])
    await manager.streams.delete(stream);
};

describe.each(shapes)("guarantee 2, acknowledged means committed (%s)", (shape) => {
  test.each([
    [202, respondAsync],
    [504, { Prefer: "wait=1" }],
  ])("a %i comes after a commit, and the outcome can be collected", async (status, prefer) => {
    const account = accountOf(operator, shape);
    await account.credit(1);
    const release = await stall(system, account.name);
    const response = await account.credit(5, {}, prefer);
    const id = idOf(response);
    expect(response.status).toBe(status);
    expect(response.headers.get("Location") ?? response.body.detail).toContain(
      `/v1/messages/${id}`,
    );
    expect(await isCommitted(id)).toBe(true);
    expect(await operator.ok(`/v1/messages/${id}`)).toMatchObject({
      status: "pending",
      reply: null,
    });

    await release();
    expect((await reaches(operator, id, "done")).reply).toEqual({
      balance: 6,
      receipt: `receipt-for-${id}`,
    });
    expect(await account.balance()).toBe(6);
  });

  test("a refusal is collected like any outcome, and only by its sender", async () => {
    const id = idOf(await accountOf(operator, shape).credit(-1, {}, respondAsync));
    expect((await reaches(operator, id, "refused")).problem).toMatchObject({ code: "overdrawn" });
    const colleague = system.withKey((await operator.ok("/v1/keys", { name: "colleague" })).key);
    expect((await colleague.get(`/v1/messages/${id}`)).status).toBe(404);
    expect((await system.withKey(undefined).get(`/v1/messages/${id}`)).status).toBe(401);
  });
});

describe("guarantee 2, acknowledged means committed", () => {
  test("a command that cannot be committed gets 503, not 202", async () => {
    const account = accountOf(operator, "decider");
    await system.sql`
      create function disk_full() returns trigger language plpgsql as
        $$ begin raise exception 'disk full' using errcode = '53100'; end $$;
      create trigger disk_full before insert on outbox execute function disk_full()`.simple();
    const response = await account.credit(5, {}, respondAsync);
    await system.sql`drop trigger disk_full on outbox`;
    expect([response.status, response.headers.get("Retry-After")]).toEqual([503, "1"]);
    expect(response.body.detail).toContain("same Idempotency-Key");
    expect(await isCommitted(idOf(response))).toBe(false);
  });

  test("deleting the streams loses no accepted command", async () => {
    const accounts = shapes.map((shape) => accountOf(operator, shape));
    await system.restart({ WORK_MODE: "gateway" });
    for (const account of [...accounts, ...accounts, ...accounts]) {
      expect((await account.credit(1, {}, respondAsync)).status).toBe(202);
    }
    await system.restart({}, async () => {
      await deleteStreams();
      system.clock.advance(5);
    });
    for (const account of accounts) await expect.poll(account.statement).toEqual([1, 2, 3]);
  });

  test("streams deleted under a running process come back, with the public events and the feeds", async () => {
    const accounts = shapes.map((shape) => accountOf(operator, shape));
    const feed = await operator.ok("/v1/feeds", { name: "ledger", events: "bank.>" });
    for (const account of accounts) await account.credit(1);
    await deleteStreams();
    const replies = await Promise.all(
      accounts.map((account) => account.credit(1, {}, { Prefer: "wait=40" })),
    );
    expect(replies.map(({ body }) => body.balance)).toEqual([2, 2]);

    for (const account of accounts) {
      await expect.poll(account.statement).toEqual([1, 2]);
      const published = async () =>
        (await streamTexts(system, "CALLOSUM_EVENTS"))
          .map((text) => JSON.parse(text))
          .filter(({ key }) => key === account.name)
          .map(({ sequence }) => sequence);
      await expect.poll(published, { interval: 200 }).toEqual([1, 2]);
    }
    const { manager } = await natsOf(system);
    expect(
      (await manager.consumers.info(feed.stream, feed.consumer)).num_pending,
    ).toBeGreaterThanOrEqual(4);
  });
});

test("a process publishes the public events that only another version, or another set of modules, knows", async () => {
  const own = await system.tenant();
  const { request_id } = await own.operator.ok("/v1/requests", opening);
  await system.restart({ CALLOSUM_MODULES: "identity" }, deleteStreams);
  const published = async () =>
    (await streamTexts(system, "CALLOSUM_EVENTS").catch(() => []))
      .map((text) => JSON.parse(text))
      .flatMap(({ key, name }) => (key === request_id ? name : []));
  await expect
    .poll(published)
    .toEqual(["connector.request.opened", "connector.request.routed", "connector.task.created"]);
  await system.restart();
});
