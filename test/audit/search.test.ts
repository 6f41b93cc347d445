import { expect, test } from "vitest";
import { closing, company, tamper } from "../connector/company.ts";
import { settled } from "../runtime/teller.ts";
import { startSystem } from "../support/system.ts";

const system = await startSystem({ product: "brains" });

const setUp = async () => {
  const firm = await company(system);
  const search = (filter: Record<string, string>) =>
    firm.operator.ok(`/v1/audit/entries?${new URLSearchParams(filter)}`);
  const ids = async (filter: Record<string, string>) =>
    (await search(filter)).data.map(({ id }) => id);
  return { ...firm, search, ids };
};

/** Moves the clock on, and waits for the schedules that come due by that, since they are commands too. */
const skip = async (seconds: number) => {
  await settled(system);
  system.clock.advance(seconds);
  const due = async () =>
    (await system.sql`select from schedules where next_at <= ${system.clock.now()}`).length;
  await expect.poll(due).toBe(0);
  await settled(system);
};

/** Adds entries that say nothing, as a busy hour would. */
const crowd = (like: string, count: number) =>
  system.sql`
    insert into journal (recorded_at, id, correlation_id, version, tenant, kind, name, actor, key, outcome, principal, traceparent, refs, digest)
    select ${system.clock.now()}, gen_random_uuid(), id, 1, tenant, 'command', 'noise.make', 'noise', key, 'done', principal, traceparent, '{}', digest
    from journal, generate_series(1, ${count}) where id = ${like}`;

test("the journal is searched by actor, principal, kind, outcome and entity, a page at a time", async () => {
  const { start, act, search, ids, as } = await setUp();
  const [first, second] = [await start(), await start()];
  const refused = (await act("ads", first, "close", closing)).headers.get("callosum-message-id");
  const commands = { actor: "request", kind: "command" };
  expect(await ids(commands)).toEqual([refused, second, first]);
  expect(await ids({ principal: "ads" })).toEqual([refused]);
  expect(await ids({ principal: (await (await as("ads")).ok("/v1/access")).principal.id })).toEqual(
    [refused],
  );
  expect(await ids({ ...commands, principal: "operator" })).toEqual([second, first]);
  expect(await ids({ outcome: "refused" })).toEqual([refused]);
  expect(await ids({ ...commands, entity: second })).toEqual([second]);
  const { next_cursor: cursor } = await search({ ...commands, limit: "2" });
  expect(await ids({ ...commands, cursor })).toEqual([first]);
  expect((await (await as("ads")).get("/v1/audit/entries")).status).toBe(403);
});

test("a search by time finds its entries on the first page, however many came since", async () => {
  const { start, search, ids } = await setUp();
  const opened: Array<{ id: string; at: string }> = [];
  for (let count = 0; count < 3; count += 1) {
    opened.push({ at: system.clock.now().toISOString(), id: await start() });
    system.clock.advance(600);
  }
  const [first, second, third] = opened.map(({ id }) => id);
  await crowd(String(first), 50_001);
  const name = "connector.request.open";
  const [kind, from, to] = ["command", String(opened[1]?.at), String(opened[2]?.at)];
  expect(await search({ name, kind })).toEqual({ data: [], next_cursor: expect.any(String) });
  expect(await ids({ name, kind, cursor: (await search({ name, kind })).next_cursor })).toEqual([
    third,
    second,
    first,
  ]);
  expect(await search({ name, kind, from, to })).toMatchObject({
    data: [{ id: second }],
    next_cursor: null,
  });
  expect(await ids({ name, kind, to: from })).toEqual([first]);
  expect(await ids({ name, to: "2001-01-01T00:00:00Z" })).toEqual([]);
});

test("activity counts the last hour's commands, or as much of it as the newest entries cover", async () => {
  const { operator, start, act } = await setUp();
  const activity = async () => {
    const { from, to, steps } = await operator.ok("/v1/audit/activity");
    const sum = (key: string) => steps.reduce((total, step) => total + step[key], 0);
    const minutes = Math.round((Date.parse(to) - Date.parse(from)) / 60_000);
    return {
      minutes,
      commands: sum("commands"),
      refused: sum("refused"),
      last: steps.at(-1).commands,
    };
  };
  const id = await start();
  await skip(7200);
  expect(await activity()).toMatchObject({ minutes: 60, refused: 0 });
  const { commands } = await activity();
  await start();
  await act("operator", id, "close", closing);
  expect(await activity()).toMatchObject({
    commands: commands + 2,
    refused: 1,
    last: commands + 2,
  });

  await skip(600);
  await crowd(id, 20_000);
  expect(await activity()).toMatchObject({ minutes: 0, refused: 0 });
});

test("a lineage verifies until one of its entries is changed, and another's still does", async () => {
  const { operator, start } = await setUp();
  const [one, other] = [await start(), await start()];
  const verdict = (id: string) => operator.ok(`/v1/audit/lineage/${id}/verdict`);
  expect(await verdict(one)).toMatchObject({ intact: true, entries: 4, finding: null });
  await tamper(system, "update journal set outcome = 'refused' where id = $1", one);
  expect(await verdict(one)).toMatchObject({
    intact: false,
    finding: { problem: "altered", message_id: one },
  });
  expect(await verdict(other)).toMatchObject({ intact: true });
  expect((await operator.get("/v1/audit/lineage/nothing/verdict")).status).toBe(404);
});
