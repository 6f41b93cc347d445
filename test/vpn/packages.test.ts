import { expect, test } from "vitest";
import { refused } from "../identity/people.ts";
import { settled } from "../runtime/teller.ts";
import { startSystem } from "../support/system.ts";
import { newNetwork, placeholderId } from "./network.ts";

const system = await startSystem({ product: "vpn_service" });
const pass = async (seconds: number) => {
  system.clock.advance(seconds);
  await settled(system);
};

test("a paid order is delivered on the terms bought, and traffic leads on to the next package", async () => {
  const network = await newNetwork(system);
  const { operator, series } = network;
  const { agent } = await network.newNode({ traffic_factor: "2" });
  const ann = await network.buyer(1000);
  expect(await ann.ok("/v1/me/vpn")).toEqual({ active: null, queued: [] });

  const first = await ann.order();
  const revised = { duration_seconds: "1d", available_group: 1, speed_limit_mbps: 5 };
  await operator.ok(`/v1/shop/series/${series.id}/packages`, revised);
  await ann.pay(first);
  await settled(system);
  const second = await network.sell(ann);
  expect([await ann.read(first), await ann.read(second)]).toMatchObject([
    { status: "delivered" },
    { status: "delivered" },
  ]);
  expect(await ann.ok("/v1/me/vpn")).toMatchObject({
    active: { order_id: first.id, title: "Pro 月付", traffic_limit_bytes: 2 ** 37 },
    queued: [{ order_id: second.id, duration_seconds: 86_400, expires_at: null }],
  });

  const [{ id, uuid }] = await agent.users();
  await agent.push({ [id]: [2 ** 35, 2 ** 35 - 1] });
  expect(await network.packagesOf(ann)).toMatchObject([
    { status: "active" },
    { status: "in_queue" },
  ]);
  await agent.push({ [id]: [0, 1] });
  expect(await network.packagesOf(ann)).toMatchObject([
    { status: "consumed", ended_by: "traffic", used_bytes: 2 ** 37 },
    { status: "active", used_bytes: 0 },
  ]);
  expect(await agent.users()).toMatchObject([{ id, uuid, speed_limit: 5 }]);
  expect((await ann.ok("/v1/me/vpn/packages?status=consumed")).data).toHaveLength(1);

  const events = await system.sql`
    select name from journal where key = ${ann.id} and kind = 'event' and actor = 'vpn_queues'
    order by sequence`;
  expect(events.map(({ name }) => name.replace("vpn.package.", ""))).toEqual(
    "queued activated queued ended activated".split(" "),
  );
});

test("the next package starts when time runs out, also across a restart", async () => {
  const network = await newNetwork(system);
  const ann = await network.subscriber({ duration_seconds: 100 });
  await network.grant(ann, { duration_seconds: 100 });
  await system.restart({}, () => system.clock.advance(500));
  const [first, second] = await network.packagesOf(ann);
  expect(first).toMatchObject({ ended_by: "time", ended_at: ann.held.expires_at });
  expect(second.status).toBe("active");
  expect(Date.parse(second.expires_at) - Date.parse(first.expires_at)).toBeGreaterThan(499_000);
});

test("nothing gives access past the expiry while its timer is late", async () => {
  const network = await newNetwork(system);
  const { agent } = await network.newNode();
  const ann = await network.subscriber({ duration_seconds: 60 });
  expect((await ann.ok("/v1/me/vpn/nodes")).data).toHaveLength(1);
  await system.sql`update outbox set ready_at = '2999-01-01' where timer like ${`%${ann.id}%`}`;
  await pass(61);
  expect(await network.packagesOf(ann)).toMatchObject([{ status: "active" }]);
  expect((await ann.ok("/v1/me/vpn")).active).toBeNull();
  expect((await ann.ok("/v1/me/vpn/nodes")).data).toEqual([]);
  expect(await agent.users()).toMatchObject([{ id: placeholderId }]);
});

test("a partial refund leaves the package, and the one that makes it whole cancels it", async () => {
  const network = await newNetwork(system);
  const ann = await network.buyer();
  const [first, second] = [await network.sell(ann), await network.sell(ann)];
  await network.sell(ann);
  await network.refund(first, { amount: 999 });
  await network.refund(second);
  expect(await network.packagesOf(ann)).toMatchObject([
    { status: "active" },
    { status: "cancelled", ended_by: "refund", activated_at: null },
    { status: "in_queue" },
  ]);
  await network.refund(first, { amount: 1 });
  expect(await network.packagesOf(ann)).toMatchObject([
    { status: "cancelled", ended_by: "refund" },
    { status: "cancelled" },
    { status: "active" },
  ]);
});

test("notices go before and at the end of the last package, by email only to those who want it", async () => {
  const network = await newNetwork(system);
  const terms = { duration_seconds: 300 };
  const [ann, bob, cat] = [
    await network.subscriber(terms),
    await network.subscriber(terms),
    await network.subscriber(terms),
  ];
  const choice = await bob.put("/v1/me/preferences", {
    send_login_email: false,
    receive_marketing_email: false,
    notify_package_expired: false,
  });
  expect(choice.status).toBe(200);
  await network.grant(cat);
  const notices = async ({ email }: { email: string }) =>
    (await network.received(email)).filter((type) => type.startsWith("package"));

  await pass(275);
  expect(await network.letter(ann.email, "package_expiring")).toContain(
    `Gift ends ${ann.held.expires_at.slice(0, 10)}`,
  );
  await pass(30);
  expect(await notices(ann)).toEqual(["package_expiring", "package_expired"]);
  expect([await notices(bob), await notices(cat)]).toEqual([[], []]);
});

test("staff cancel a package once, and grant only to customers", async () => {
  const network = await newNetwork(system);
  const { operator } = network;
  const ann = await network.subscriber();
  const grants = await Promise.all(Array.from({ length: 5 }, () => network.grant(ann)));
  expect(grants.map(({ status }) => status)).toEqual(Array(5).fill("in_queue"));

  const cancel = (id: string) =>
    operator.post(`/v1/vpn/packages/${id}/cancel`, { reason: "Abuse" });
  expect((await cancel(ann.held.id)).body).toMatchObject({
    status: "cancelled",
    ended_by: "staff",
  });
  expect(await cancel(ann.held.id)).toMatchObject(refused(409, "conflict"));
  expect(await cancel(ann.id)).toMatchObject(refused(404, "not_found"));
  const [, next, ...waiting] = await network.packagesOf(ann);
  expect(await operator.ok(`/v1/vpn/accounts/${ann.id}`)).toEqual({
    active: next,
    queued: waiting,
  });
  await expect(network.grant(await network.staff(null))).rejects.toThrow("No customer has");
  expect((await (await network.customer()).ok("/v1/me/vpn/packages")).data).toEqual([]);
});

test("deleting an account cancels its packages, and erases its credentials and history", async () => {
  const network = await newNetwork(system);
  const { operator } = network;
  const { muAgent } = await network.newNode({}, { compatibility: "ssp" });
  const ann = await network.subscriber();
  await network.grant(ann);
  const rule = await operator.ok("/v1/vpn/detect-rules", { name: "Mail", regex: ":25$" });
  await muAgent.traffic([{ user_id: ann.user, u: 1, d: 1 }]);
  await muAgent.detectLog([{ user_id: ann.user, list_id: rule.id }]);
  const kept = async () => [
    (await operator.ok("/v1/vpn/usage")).data.length,
    (await operator.ok("/v1/vpn/detections")).data.length,
    await network.userId(ann),
  ];
  expect(await kept()).toEqual([1, 1, ann.user]);

  expect((await operator.delete(`/v1/customers/${ann.id}?reason=Asked`)).status).toBeLessThan(300);
  expect(await muAgent.users()).toMatchObject([{ id: placeholderId }]);
  const ended = { status: "cancelled", ended_by: "account_deletion" };
  expect(await network.packagesOf(ann)).toMatchObject([ended, ended]);
  await muAgent.traffic([{ user_id: ann.user, u: 1, d: 1 }]);
  expect(await kept()).toEqual([0, 0, undefined]);
  await expect(network.grant(ann)).rejects.toThrow("No customer has");
  expect(await network.verify()).toMatchObject({ intact: true });
});
