import { expect, test } from "vitest";
import { command, Empty, event, integer } from "../../contracts/index.ts";
import { handle, migration, Schema, send, sql, subscription } from "../../ops/index.ts";
import { startSystem } from "../support/system.ts";
import { deadLetter, settled } from "./teller.ts";

const count = 150;
const Called = event("roll.name.called", {
  summary: "A name was called.",
  body: Schema.Struct({ number: integer(0, count) }),
});
const CallRoll = command("roll.name.call_all", {
  actor: "roll",
  access: "roll.call",
  summary: "Call every name.",
  input: Empty,
  output: Empty,
  key: () => "roll",
});

const roll = {
  name: "roll",
  events: [Called],
  migrations: [
    migration("roll/1")`
      create table answers (tenant text, place serial, number integer);
      call isolate_tenants('answers');`,
  ],
  handlers: [
    handle(CallRoll, function* () {
      yield* send(...Array.from({ length: count }, (_, number) => Called.of({ number })));
      return {};
    }),
    handle(
      subscription(Called, { actor: "pupil", key: ({ number }) => String(number) }),
      function* ({ number }) {
        if (number === 0) throw new Error("The first is absent.");
        yield* sql`insert into answers (number) values (${number})`;
      },
      { attempts: 1, firstDelayMs: 0 },
    ),
  ],
};

const system = await startSystem({ product: "brains", modules: [roll] });

const transactions = async () =>
  Number(
    /commit_seconds_count\{actor="pupil"\} (\d+)/u.exec(await system.operator.ok("/metrics"))[1],
  );

test("events of one source for many keys wait and go on in order, at about a transaction each", async () => {
  await system.operator.ok("/v1/call/roll.name.call_all", {});
  const { id } = await deadLetter(system, system.operator, "0");
  const held = async () => (await system.sql`select from outbox where state = 'held'`).length;
  expect(await held()).toBe(count - 1);

  await system.operator.ok(`/v1/dead-letters/${id}/discard`, {});
  await expect.poll(held).toBe(0);
  await settled(system);
  const answers = await system.sql`select number from answers order by place`;
  expect(answers.map(({ number }) => number)).toEqual(
    Array.from({ length: count - 1 }, (_, at) => at + 1),
  );
  expect(await transactions()).toBeLessThan(1.5 * count);
});
