import { expect, test } from "vitest";
import { opening } from "../connector/company.ts";
import { idOf, natsOf } from "../runtime/teller.ts";
import { startSystem } from "../support/system.ts";
import { serviceOf } from "./service.ts";

const system = await startSystem({ product: "brains" });
const { operator } = system;
const { call, connection } = await serviceOf(system);

test("a plain NATS client opens a request and follows its events through a feed", async () => {
  const [own, stranger] = [await system.tenant(), await system.tenant()];
  const as = { Authorization: `Bearer ${own.operator.key}` };
  const traceparent = `00-${"a".repeat(32)}-${"b".repeat(16)}-01`;
  const feed = (await call("runtime.feed.create", { name: "crm", events: "connector.>" }, as)).body;
  await stranger.operator.ok("/v1/requests", opening);
  const opened = await call("connector.request.open", opening, { ...as, traceparent });
  const id = opened.body.request_id;
  expect([opened.body.status, idOf(opened)]).toEqual(["routed", id]);

  const consumer = await connection.jetstream().consumers.get(feed.stream, feed.consumer);
  const next = async () => {
    const message = await consumer.next({ expires: 20_000 });
    message?.ack();
    return { subject: message?.subject, ...JSON.parse(message?.string() ?? "{}") };
  };
  const about = { key: id, tenant: own.name, correlation_id: id, traceparent };
  expect([await next(), await next()]).toMatchObject([
    { ...about, sequence: 1, subject: `callosum.evt.${own.name}.connector.request.opened` },
    { ...about, sequence: 2, name: "connector.request.routed" },
  ]);
});

test("a repeat gets the first reply, whichever door it comes by", async () => {
  const key = { "idempotency-key": "either door" };
  const first = await call("connector.request.open", opening, key);
  expect((await operator.post("/v1/requests", opening, key)).body).toEqual(first.body);
});

test("an accepted command is followed by its id", async () => {
  const accepted = await call("connector.request.open", opening, { Prefer: "respond-async" });
  await expect
    .poll(async () => (await call("runtime.message.get", { id: idOf(accepted) })).body)
    .toMatchObject({ status: "done", reply: { request_id: idOf(accepted) } });
});

test("a refusal comes in the service headers, and as a problem document", async () => {
  const { status, headers, body } = await call("connector.request.open", opening, {
    Authorization: "Bearer wrong",
  });
  expect([status, body.code]).toEqual([401, "unauthenticated"]);
  expect(headers.get("Nats-Service-Error")).toBe(body.detail);
});

test("a call whose reply would land in a mailbox is dropped", async () => {
  const heard: Array<string> = [];
  const reply = "callosum.cmd.request.default.forged";
  connection.subscribe(reply, { callback: (_, message) => void heard.push(message.string()) });
  connection.publish("callosum.api.no.such", "{}", { reply });
  expect((await call("no.such", {})).status).toBe(404);
  expect(heard).toEqual([]);
});

test("a feed is listed, has one name, matches some event, and goes with its consumer", async () => {
  const { manager } = await natsOf(system);
  const made = await operator.post("/v1/feeds", {
    name: "alerts",
    events: "runtime.message.parked",
  });
  expect(made.status).toBe(201);
  expect((await operator.ok("/v1/feeds")).data).toEqual([made.body]);
  expect((await operator.post("/v1/feeds", { name: "alerts", events: ">" })).status).toBe(409);
  expect(
    (await operator.post("/v1/feeds", { name: "none", events: "nothing.>" })).body,
  ).toMatchObject({ status: 422, field: "events" });

  expect((await operator.delete("/v1/feeds/alerts")).body).toEqual(made.body);
  await expect(manager.consumers.info(made.body.stream, made.body.consumer)).rejects.toThrow(
    "not found",
  );
  expect((await operator.delete("/v1/feeds/alerts")).status).toBe(404);
});

test("a feed never inherits the filter of an earlier one of its name", async () => {
  const { manager } = await natsOf(system);
  const { stream, consumer } = await operator.ok("/v1/feeds", {
    name: "again",
    events: "connector.>",
  });
  // As after a deletion whose consumer has not been removed yet.
  await system.sql`delete from feeds where name = 'again'`;
  await operator.ok("/v1/feeds", { name: "again", events: "runtime.>" });
  expect((await manager.consumers.info(stream, consumer)).config.filter_subject).toBe(
    "callosum.evt.default.runtime.>",
  );
});
