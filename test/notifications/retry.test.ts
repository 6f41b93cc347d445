import { expect, test } from "vitest";
import { refused } from "../identity/people.ts";
import { startSystem } from "../support/system.ts";
import { allowingLocalhost, code, newOffice } from "./office.ts";
import { startBrevo } from "./provider-servers.ts";

const system = await startSystem({ product: "brains", ...allowingLocalhost });
const bulk = { type: "user_welcome", data: {}, secrets: {} };

const failedDelivery = async (changes = {}) => {
  const brevo = await startBrevo();
  const office = await newOffice(system, { brevo: { ...brevo.settings, api_key: "wrong" } });
  const id = await office.notify(changes);
  await office.once(id, { status: "failed" });
  return {
    ...office,
    brevo,
    id,
    retry: () => office.operator.post(`/v1/notification-deliveries/${id}/retry`),
  };
};

test.for([{}, bulk])(
  "a failed delivery is sent once by a retry, and keeps its attempts: %o",
  async (changes) => {
    const { brevo, id, configure, once, retry } = await failedDelivery(changes);
    await configure("brevo", brevo.settings);
    const statuses = (await Promise.all([retry(), retry()])).map(({ status }) => status);
    expect(statuses.toSorted((a, b) => a - b)).toEqual([200, 409]);
    await once(id, { status: "sent", attempts: [{ outcome: "failed" }, { outcome: "sent" }] });
    expect(brevo.accepted).toHaveLength(1);
    expect(await system.sql`select content from deliveries where id = ${id}`).toEqual([
      { content: null },
    ]);
  },
);

test("when its provider has been taken away, a retry puts it in the mailbox", async () => {
  const { configure, retry, mailbox } = await failedDelivery();
  await configure("brevo", { email_sender: null });
  expect((await retry()).body).toMatchObject({ status: "sent", driver: "console" });
  expect(await mailbox()).toMatchObject([{ text: expect.stringContaining(code) }]);
});

test("a failed delivery that has expired is not retried, and its content is forgotten", async () => {
  const { id, retry } = await failedDelivery();
  const kept = async () =>
    (await system.sql`select from deliveries where id = ${id} and content is not null`).length;
  expect(await kept()).toBe(1);
  system.clock.advance(6 * 86_400);
  expect(await retry()).toMatchObject(refused(409, "conflict"));
  await expect.poll(kept).toBe(0);
});
