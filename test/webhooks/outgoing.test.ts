import { Webhook } from "svix";
import { expect, test } from "vitest";
import { healthAfter } from "../../actors/modules/webhooks/progress.ts";
import { refused } from "../identity/people.ts";
import { settled, times } from "../runtime/teller.ts";
import { startSystem } from "../support/system.ts";
import { bell, newEndpoint, ring, startReceiver } from "./receiver.ts";

const system = await startSystem({
  product: "brains",
  modules: [bell],
  env: { CALLOSUM_ALLOWED_HOSTS: "127.0.0.1" },
});
const day = 86_400;

const setUp = async () => {
  const { operator, name } = await system.tenant();
  return { operator, name, endpoint: await newEndpoint(operator) };
};

/** The library verifies by the real clock, so once ours has moved it is asked to sign instead. */
const signedBy = (
  secret: string,
  { headers, body }: { headers: Record<string, string>; body: string },
) =>
  new Webhook(secret).sign(
    String(headers["svix-id"]),
    new Date(Number(headers["svix-timestamp"]) * 1000),
    body,
  );

test("svix verifies a delivery by either set of headers, and secret fields stay hidden", async () => {
  const { operator, endpoint } = await setUp();
  await ring(operator, "جرس 🔔");
  const [delivery] = await endpoint.logs([{ status: "delivered", attempts: [{ status: 200 }] }]);
  const [secret, { body, headers }] = [await endpoint.secret(), endpoint.calls[0] ?? expect.fail()];
  expect(secret).toMatch(/^whsec_/u);
  for (const prefix of ["svix-", "webhook-"]) {
    const own = Object.entries(headers).filter(([name]) => name.startsWith(prefix));
    expect(() => new Webhook(secret).verify(body, Object.fromEntries(own))).not.toThrow();
    expect(() => new Webhook(secret).verify(`${body} `, Object.fromEntries(own))).toThrow();
  }
  expect(JSON.parse(body)).toEqual({
    type: "bell.rang",
    data: { note: "جرس 🔔", pin: "[secret]" },
  });
  expect(headers["webhook-id"]).toBe(delivery.id);
  expect(await operator.ok(`${endpoint.path}/deliveries/${delivery.id}`)).toMatchObject({ body });

  const stored = await system.sql`
    select j::text as row from journal j union all select e::text from webhook_endpoints e`;
  const everything = JSON.stringify([stored, system.logs]);
  expect(everything).not.toContain(secret.slice(6, 30));
  expect(everything).not.toContain("in-the-url");
});

test("an event costs no turn in a tenant where no endpoint has chosen it", async () => {
  const { operator, name, endpoint } = await setUp();
  const other = await system.tenant();
  await ring(other.operator);
  await ring(operator);
  await endpoint.logs([{ status: "delivered" }]);
  await operator.delete(endpoint.path);
  await ring(operator);
  await settled(system);
  expect(
    await system.sql`
      select tenant from journal where actor = 'webhook_events' and tenant in (${name}, ${other.name})`,
  ).toEqual([{ tenant: name }]);
});

test("slow endpoints get few calls at once, and delay no other", async () => {
  const { operator, endpoint: quick } = await setUp();
  const slow = await newEndpoint(operator);
  await ring(operator);
  await slow.logs([{ status: "delivered" }]);
  const gate = Promise.withResolvers<{ status: number }>();
  slow.answer = () => gate.promise;
  await times(40, () => ring(operator));
  await expect.poll(() => quick.calls.length).toBe(41);
  expect(slow.calls).toHaveLength(1 + 4);
  gate.resolve({ status: 200 });
  await slow.logs(Array.from({ length: 41 }, () => ({ status: "delivered", attempt_count: 1 })));
  expect(slow.calls).toHaveLength(41);
});

test("ten endpoints that hang at the same moment delay no other", async () => {
  const { operator, endpoint: quick } = await setUp();
  const hanging = await times(10, () => newEndpoint(operator));
  await ring(operator);
  for (const endpoint of hanging) await endpoint.logs([{ status: "delivered" }]);
  await system.sql`update webhook_endpoints set pace = 'quick'`;
  const gate = Promise.withResolvers<{ status: number }>();
  for (const endpoint of hanging) endpoint.answer = () => gate.promise;
  await times(4, () => ring(operator));
  await expect.poll(() => hanging.flatMap(({ calls }) => calls).length).toBe(10 * (1 + 4));
  await ring(operator);
  await expect.poll(() => quick.calls.length).toBe(6);
  gate.resolve({ status: 200 });
  // One attempt each, so none had to time out to make room.
  const once = Array.from({ length: 6 }, () => ({ status: "delivered", attempt_count: 1 }));
  for (const endpoint of hanging) await endpoint.logs(once);
});

test("an answer that takes two seconds marks its endpoint as slow, and a success clears its failures", () => {
  const at = "2030-01-09T00:00:00.000Z";
  const before = {
    pace: "quick",
    failing_since: "2030-01-01T00:00:00.000Z",
    disabled_reason: null,
  } as const;
  const after = (duration_ms: number) =>
    healthAfter(before, { at, duration_ms, status: 200, detail: "" });
  expect(after(2000)).toEqual({ pace: "slow", failing_since: null, disabled_reason: null });
  expect(after(1999).pace).toBe("quick");
});

test("an endpoint that is known to be slow is called by an actor of its own", async () => {
  const { operator, name, endpoint } = await setUp();
  await system.sql`update webhook_endpoints set pace = 'slow' where id = ${endpoint.id}`;
  await ring(operator);
  await endpoint.logs([{ status: "delivered" }]);
  await ring(operator);
  await endpoint.logs([{ status: "delivered" }, { status: "delivered" }]);
  const senders = await system.sql`
    select actor from journal where tenant = ${name} and actor like '%sender' order by position`;
  expect(senders.map(({ actor }) => actor)).toEqual(["webhook_slow_sender", "webhook_sender"]);
});

test("after a 500 and a restart the same id and body come again, freshly signed", async () => {
  const { operator, endpoint } = await setUp();
  endpoint.answer = () => ({ status: endpoint.calls.length === 1 ? 500 : 200 });
  await ring(operator);
  await endpoint.logs([{ attempt_count: 1 }]);
  await system.restart({}, () => system.clock.advance(5));
  await endpoint.logs([
    {
      status: "delivered",
      attempts: [{ status: 500, detail: "said so at [secret][secret]" }, { status: 200 }],
    },
  ]);
  const [first = expect.fail(), second = expect.fail()] = endpoint.calls;
  expect([second.headers["svix-id"], second.body]).toEqual([first.headers["svix-id"], first.body]);
  expect(second.headers["svix-timestamp"]).not.toBe(first.headers["svix-timestamp"]);
  for (const call of endpoint.calls)
    expect(call.headers["svix-signature"]).toBe(signedBy(await endpoint.secret(), call));
});

test("a failing delivery follows Svix's schedule, and can then be retried by hand", async () => {
  const { operator, endpoint } = await setUp();
  endpoint.answer = () => ({ status: 503 });
  await ring(operator);
  for (const [index, pause] of [5, 300, 1800, 7200, 18_000, 36_000, 36_000].entries()) {
    const [{ attempts, next_attempt_at }] = await endpoint.logs([{ attempt_count: index + 1 }]);
    const pauseSeconds = (Date.parse(next_attempt_at) - Date.parse(attempts[index].at)) / 1000;
    expect(pauseSeconds).toBeGreaterThanOrEqual(pause);
    expect(pauseSeconds).toBeLessThan(pause + 15);
    system.clock.advance(pause);
  }
  const [{ id }] = await endpoint.logs([
    { status: "failed", attempt_count: 8, next_attempt_at: null },
  ]);
  endpoint.answer = () => ({ status: 204 });
  await operator.ok(`${endpoint.path}/deliveries/${id}/retry`, {});
  await endpoint.logs([{ id, status: "delivered", attempt_count: 9 }]);
});

test("Retry-After and abort-message are heeded, and a redirect is not followed", async () => {
  const { operator, endpoint: busy } = await setUp();
  const [aborting, moved] = [await newEndpoint(operator), await newEndpoint(operator)];
  const elsewhere = await startReceiver();
  busy.answer = () => ({ status: 429, headers: { "Retry-After": "600" } });
  aborting.answer = () => ({ status: 400, headers: { "webhook-delivery": "abort-message" } });
  moved.answer = () => ({ status: 307, headers: { Location: elsewhere.url } });
  await ring(operator);
  const [{ next_attempt_at, created_at }] = await busy.logs([{ attempt_count: 1 }]);
  expect(Date.parse(next_attempt_at) - Date.parse(created_at)).toBeGreaterThanOrEqual(600_000);
  await aborting.logs([{ status: "failed", attempt_count: 1 }]);
  const [{ attempts, status }] = await moved.logs([{ attempt_count: 1 }]);
  expect([status, attempts[0].detail]).toEqual(["pending", expect.stringContaining("redirect")]);
  expect(elsewhere.calls).toEqual([]);
  for (const { path } of [busy, moved]) await operator.delete(path);
});

test("a rotated secret signs beside the new one for a day", async () => {
  const { operator, endpoint } = await setUp();
  const old = await endpoint.secret();
  await operator.ok(`${endpoint.path}/secret/rotate`, {});
  const current = await endpoint.secret();
  for (const [index, secrets] of [[current, old], [current]].entries()) {
    system.clock.advance(index === 0 ? day - 600 : 600);
    await ring(operator);
    await expect.poll(() => endpoint.calls.length).toBe(index + 1);
    await settled(system);
    const call = endpoint.calls[index] ?? expect.fail();
    expect(call.headers["webhook-signature"]).toBe(
      secrets.map((one) => signedBy(one, call)).join(" "),
    );
  }
  expect(current).not.toBe(old);
});

test("410 turns an endpoint off, and what it missed is replayed once it is on again", async () => {
  const { operator, endpoint } = await setUp();
  const watcher = await newEndpoint(operator, ["webhooks.endpoint.disabled"]);
  await ring(operator, "early");
  await endpoint.logs([{ status: "delivered" }]);
  endpoint.answer = () => ({ status: 410 });
  await ring(operator, "refused");
  await watcher.logs([{ status: "delivered" }]);
  expect(await operator.ok(endpoint.path)).toMatchObject({
    enabled: false,
    disabled_reason: "gone",
  });
  await ring(operator, "missed");
  const log = await endpoint.logs(["delivered", "failed", "missed"].map((status) => ({ status })));

  const [replay, since] = [`${endpoint.path}/replay`, log[0].created_at];
  expect(await operator.post(replay, { since })).toMatchObject(refused(409, "conflict"));
  endpoint.answer = () => ({ status: 200 });
  await operator.patch(endpoint.path, { enabled: true });
  expect(await operator.ok(replay, { since: log[2].created_at })).toMatchObject({ queued: 1 });
  expect(await operator.ok(replay, { since })).toEqual({ queued: 1, next_cursor: null });
  await endpoint.logs([1, 2, 1].map((attempt_count) => ({ status: "delivered", attempt_count })));
  expect(await operator.ok(replay, { since, include_delivered: true })).toMatchObject({
    queued: 3,
  });
  await expect.poll(() => endpoint.calls.length).toBe(7);
});

test("a replay takes a thousand at a time", async () => {
  const { operator, name, endpoint } = await setUp();
  const gate = Promise.withResolvers<{ status: number }>();
  endpoint.answer = () => gate.promise;
  const since = system.clock.now();
  await system.sql`
    insert into webhook_deliveries (tenant, id, endpoint_id, event_type, body, status, created_at)
    select ${name}, gen_random_uuid(), ${endpoint.id}, 'bell.rang', '{}', 'missed', ${since}
    from generate_series(1, 1003)`;
  const { queued, next_cursor: cursor } = await operator.ok(`${endpoint.path}/replay`, { since });
  const rest = await operator.ok(`${endpoint.path}/replay`, { since, cursor });
  expect([queued, rest]).toEqual([1000, { queued: 3, next_cursor: null }]);
  await operator.patch(endpoint.path, { enabled: false });
  gate.resolve({ status: 200 });
  const pending = async () =>
    (await operator.ok(`${endpoint.path}/deliveries?status=pending`)).data;
  await expect.poll(pending).toEqual([]);
  expect(endpoint.calls.length).toBeLessThanOrEqual(1);
});

test("five days of nothing but failures turn an endpoint off, and its log goes after thirty", async () => {
  const { operator, endpoint } = await setUp();
  endpoint.answer = () => ({ status: 500 });
  await ring(operator);
  await endpoint.logs([{ attempt_count: 1 }]);
  system.clock.advance(5 * day - 60);
  await endpoint.logs([{ attempt_count: 2 }]);
  expect(await operator.ok(endpoint.path)).toMatchObject({ enabled: true });
  system.clock.advance(300);
  await endpoint.logs([{ attempt_count: 3, status: "missed" }]);
  expect(await operator.ok(endpoint.path)).toMatchObject({ disabled_reason: "failing" });

  await ring(operator);
  const [, young] = await endpoint.logs([{}, { status: "missed" }]);
  system.clock.advance(26 * day);
  await endpoint.logs([{ id: young.id }]);
  const { body } = await operator.patch(endpoint.path, { enabled: true });
  expect(body).toMatchObject({ enabled: true, disabled_reason: null, failing_since: null });
});

test("an old delivery that was queued again stays until it is through", async () => {
  const { operator, name, endpoint } = await setUp();
  endpoint.answer = () => ({ status: 503, headers: { "Retry-After": "36000" } });
  await system.sql`
    insert into webhook_deliveries (tenant, id, endpoint_id, event_type, body, status, created_at)
    select ${name}, gen_random_uuid(), ${endpoint.id}, 'bell.rang', '{}', 'missed',
      ${system.clock.now()}::timestamptz - interval '30 days'
    from generate_series(1, 2)`;
  const [{ id }] = await endpoint.logs([{}, {}]);
  await operator.ok(`${endpoint.path}/deliveries/${id}/retry`, {});
  await endpoint.logs([{ attempt_count: 1 }, {}]);
  // Waiting, and so not under way, when the log is next cleared.
  await system.sql`
    update webhook_deliveries set next_attempt_at = next_attempt_at + interval '1 day' where id = ${id}`;
  system.clock.advance(day);
  await endpoint.logs([{ id, status: "pending" }]);
});
