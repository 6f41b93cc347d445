import { everyRow } from "../support/tables.ts";
import { expect, test } from "vitest";
import { startSystem } from "../support/system.ts";
import { newEmail, newTown, password, refused } from "./people.ts";

const system = await startSystem();

test("a customer keeps a profile, and a new address is pending until it is proved", async () => {
  const { customer, code, anyone } = await newTown(system);
  const [me, other, email] = [await customer(), await customer(), newEmail()];
  const profile = {
    last_name: "O'Neil <b>",
    language: "ar",
    address: { city: "الرياض" },
    secondary_email: "b@example.com",
  };
  expect((await me.patch("/v1/me", { ...profile, email })).body).toMatchObject({
    ...profile,
    first_name: "Customer",
    email: me.email,
    pending_email: email,
  });
  expect((await me.patch("/v1/me", { role: "super_admin" })).status).toBe(422);

  await me.ok("/v1/auth/codes", { email });
  const proof = { email, code: await code(email) };
  expect((await other.post("/v1/auth/codes/verify", proof)).status).toBe(422);
  expect((await anyone.post("/v1/auth/codes/verify", proof)).status).toBe(422);
  expect((await me.ok("/v1/auth/codes/verify", proof)).account).toMatchObject({
    email,
    pending_email: null,
  });
  expect((await anyone.post("/v1/auth/sign-in", { email: me.email, password })).status).toBe(401);

  await other.ok("/v1/auth/codes", { email });
  expect(
    await other.post("/v1/auth/codes/verify", { email, code: await code(email) }),
  ).toMatchObject(refused(409, "conflict", "email"));
});

test("support actions need a reason, which the audit trail shows with who gave it", async () => {
  const { operator, customer, staff, anyone, addAuthenticator, signIn } = await newTown(system);
  const [me, agent, bot] = [
    await customer(),
    await staff("customer_support"),
    await staff("support_bot"),
  ];
  await addAuthenticator(me);
  const actions = [
    "search",
    `${me.number}/ban`,
    `${me.id}/unban`,
    `${me.id}/remove-second-factor`,
  ].map((path) => `/v1/customers/${path}`);
  for (const path of actions)
    expect(await agent.post(path, { reason: " " })).toMatchObject(
      refused(422, "invalid", "reason"),
    );
  const [search = "", ban = "", unban = "", removeFactor = ""] = actions;

  const found = await agent.ok(search, { search: me.email.toUpperCase(), reason: "Ticket 1" });
  expect(found.data).toMatchObject([{ id: me.id, second_factors: ["totp"] }]);
  expect((await bot.ok(search, { search: "%", reason: "Ticket 1" })).data).toEqual([]);
  expect((await bot.post(ban, { reason: "Abuse" })).status).toBe(403);
  expect(
    (await agent.post(`/v1/customers/${bot.id}/ban`, { reason: "Not a customer" })).status,
  ).toBe(404);
  await agent.ok(ban, { reason: "Abuse" });
  expect((await me.get("/v1/me")).status).toBe(401);
  expect(await anyone.post("/v1/auth/sign-in", { email: me.email, password })).toMatchObject(
    refused(403, "banned"),
  );
  expect(
    (await anyone.post("/v1/auth/sign-in", { email: me.email, password: "a wrong guess" })).status,
  ).toBe(401);
  await agent.ok(unban, { reason: "Appeal" });
  await agent.ok(removeFactor, { reason: "Lost the phone" });
  expect((await signIn({ email: me.email })).id).toBe(me.id);

  const trail = async (filter: string) => {
    const page = await operator.ok(`/v1/audit/trail?${filter}`);
    return {
      ...page,
      reasons: page.data.map(({ body }: { body: { reason?: string } }) => body.reason),
    };
  };
  expect((await trail(`sender=${agent.id}`)).reasons).toEqual([
    "Lost the phone",
    "Appeal",
    "Abuse",
    "Not a customer",
    "Ticket 1",
  ]);
  const first = await trail(`entity=${me.id}&limit=2`);
  expect(first.reasons).toEqual(["Lost the phone", "Appeal"]);
  expect(await trail(`entity=${me.id}&cursor=${first.next_cursor}`)).toMatchObject({
    reasons: ["Abuse", "Ticket 1"],
    next_cursor: null,
  });
  expect((await trail("name=identity.customer.search")).data).toMatchObject([
    { reply: null },
    { principal: { kind: "staff", id: agent.id } },
  ]);
  expect((await trail("from=2100-01-01T00:00:00Z")).data).toEqual([]);
});

test("staff put customers into groups, and a group with members stays", async () => {
  const { operator, customer } = await newTown(system);
  const [me] = [await customer(), await customer()];
  await operator.put("/v1/customer-groups/2", { name: "Gold" });
  await operator.put("/v1/customer-groups/2", { name: "Premium" });
  expect((await operator.ok("/v1/customer-groups")).data).toEqual([{ id: 2, name: "Premium" }]);
  expect(await operator.put(`/v1/customers/${me.id}/groups`, { groups: [2, 3] })).toMatchObject(
    refused(422, "invalid", "groups"),
  );
  await operator.put(`/v1/customers/${me.id}/groups`, { groups: [2, 2] });

  expect((await me.ok("/v1/me")).groups).toEqual([2]);
  expect(
    (await operator.ok("/v1/customers/search", { group: 2, reason: "Campaign" })).data,
  ).toMatchObject([{ id: me.id }]);
  expect((await operator.delete("/v1/customer-groups/2")).status).toBe(409);
  await operator.delete(`/v1/customers/${me.id}?reason=Asked+by+mail`);
  expect((await operator.delete("/v1/customer-groups/2")).status).toBe(200);
});

test("a deleted account leaves nothing personal, the journal verifies, and the address is free", async () => {
  const { operator, customer, addMobile, anyone, name, received } = await newTown(system);
  const me = await customer();
  const mobile = await addMobile(me);
  await me.patch("/v1/me", { last_name: "Unforgettable", address: { street: "Memory Lane" } });
  await operator.ok(`/v1/customers/${me.id}/unban`, { reason: "Kept for good" });
  await received(mobile);
  const traces = async () => {
    const rows = await everyRow(system.sql, name);
    return [me.email, mobile, "Unforgettable", "Memory Lane", "Kept for good"].filter((text) =>
      rows.includes(text),
    );
  };
  expect(await traces()).toHaveLength(5);

  expect((await me.delete("/v1/me")).status).toBe(204);
  expect((await me.get("/v1/me")).status).toBe(401);
  await expect.poll(traces).toEqual(["Kept for good"]);
  const verdict = await operator.post("/v1/audit/verify", {}, { Prefer: "wait=30" });
  expect(verdict.body).toMatchObject({ intact: true });
  expect(verdict.body.erased).toBeGreaterThan(0);
  expect((await anyone.post("/v1/auth/sign-in", { email: me.email, password })).status).toBe(401);
  expect((await customer({ email: me.email })).id).not.toBe(me.id);
});

test("what staff wrote to a customer goes with the account, and their reasons stay", async () => {
  const { operator, customer, name } = await newTown(system);
  const me = await customer();
  const { id } = await me.ok("/v1/me/tickets", { subject: "Help", description: "I am lost" });
  await operator.ok(`/v1/tickets/${id}/messages`, { body: "You live in Memory Lane" });
  await operator.ok(`/v1/customers/${me.id}/ban`, { reason: "Rude" });
  await operator.ok("/v1/call/identity.customer.delete", { id: me.id, reason: "Asked to" });
  const traces = async () => {
    const rows = await everyRow(system.sql, name);
    return ["Memory Lane", "Rude", "Asked to"].filter((text) => rows.includes(text));
  };
  await expect.poll(traces).toEqual(["Rude", "Asked to"]);
  const trail = await operator.ok(`/v1/audit/trail?entity=${me.id}&name=support.`);
  expect(trail.data).toMatchObject([{ principal: { kind: "operator" }, body: null }]);
});

test("a lead that staff entered is erased from the journal, and the erasure can be repeated", async () => {
  const { operator } = await newTown(system);
  const { id } = await operator.ok("/v1/call/leads.lead.create", {
    first_name: "Unforgettable",
    mobile: "+966501234567",
  });
  const erase = () => operator.post(`/v1/leads/${id}/erase`, {}, { "Idempotency-Key": "once" });
  expect((await erase()).status).toBe(200);
  await expect
    .poll(async () => (await operator.ok("/v1/audit/trail?name=leads.lead.create")).data)
    .toMatchObject([{ body: null, reply: null }]);
  expect(await erase()).toMatchObject({ status: 200, body: { id } });
});

test("a customer is found by id, by address, by a national number and by part of a name", async () => {
  const { operator, customer } = await newTown(system);
  const [me] = [await customer({ mobile: "+966501234567" }), await customer()];
  await me.patch("/v1/me", { last_name: "Al-Rashid" });
  for (const search of [me.id, me.mobile, "050 123 4567", "rashid"])
    expect(
      (await operator.ok("/v1/customers/search", { search, reason: "Ticket" })).data,
    ).toMatchObject([{ id: me.id }]);
});
