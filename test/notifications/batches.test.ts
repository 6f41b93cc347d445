import { expect, test } from "vitest";
import { newEmail, newMobile, refused } from "../identity/people.ts";
import { startSystem } from "../support/system.ts";
import { allowingLocalhost, newOffice } from "./office.ts";
import { startBrevo } from "./provider-servers.ts";

const system = await startSystem({ product: "brains", ...allowingLocalhost });
const batch = "/v1/notifications/batch";
const optedIn = {
  send_login_email: false,
  receive_marketing_email: true,
  notify_package_expired: true,
};

test("a message that cannot be written for one person fails on the record, and the others go", async () => {
  const { operator, mailbox, idle } = await newOffice(system);
  const body = `${"x".repeat(1590)} {{ name }}`;
  await operator.ok("/v1/notification-templates", { name: "Long", type: "user_welcome", body });
  const names = ["Al", "Abdulrahman Alotaibi", "Bo"];
  const recipients = names.map((name) => ({ name, mobile: newMobile() }));
  await operator.ok(batch, { type: "user_welcome", channels: ["sms"], recipients });
  await idle();
  expect(await mailbox()).toMatchObject([2, 0].map((index) => ({ to: recipients[index]?.mobile })));
  expect((await operator.ok("/v1/notification-deliveries?status=failed")).data).toMatchObject([
    { error: expect.stringContaining("this one has 1611") },
  ]);
});

test("a template that keeps failing leaves a failed delivery for everybody", async () => {
  const { operator, idle } = await newOffice(system);
  const body = "{% if name %}{% for i in (1..99999999) %}x{% endfor %}{% endif %}";
  await operator.ok("/v1/notification-templates", { name: "Endless", type: "user_welcome", body });
  const recipients = Array.from({ length: 20 }, (_, n) => ({ name: `P${n}`, email: newEmail() }));
  await operator.ok(batch, { type: "user_welcome", channels: ["email"], recipients });
  await idle();
  expect(
    (await operator.ok("/v1/notification-deliveries?status=failed&limit=100")).data,
  ).toHaveLength(20);
});

test("the link that unsubscribes counts towards the length of an SMS", async () => {
  const { operator, customer } = await newOffice(system);
  const me = await customer();
  await me.put("/v1/me/preferences", optedIn);
  const offer = {
    type: "marketing",
    channels: ["sms"],
    data: { subject: "Offer", text: "x".repeat(1590) },
    recipients: [{ account_id: me.id, mobile: newMobile() }],
  };
  for (const path of ["/v1/notifications", batch])
    expect(await operator.post(path, offer)).toMatchObject(refused(422, "invalid", "data"));
});

test("a batch of security mail keeps to the rate limit, and a code passes it", async () => {
  const brevo = await startBrevo();
  const office = await newOffice(system, { brevo: { ...brevo.settings, emails_per_minute: 1 } });
  const recipients = [1, 2, 3].map(() => ({ email: newEmail() }));
  await office.operator.ok(batch, { type: "password_changed", channels: ["email"], recipients });
  await expect.poll(() => brevo.accepted.length).toBeGreaterThan(0);
  await office.once(await office.notify(), { status: "sent" });
  expect(
    (await office.operator.ok("/v1/notification-deliveries?status=pending")).data,
  ).toMatchObject([
    { urgent: false, attempt_count: 0 },
    { urgent: false, attempt_count: 0 },
  ]);
});

test("marketing that still waits is not sent to somebody who has since opted out", async () => {
  const [brevo, office] = [await startBrevo(), await newOffice(system)];
  const me = await office.customer();
  await me.put("/v1/me/preferences", optedIn);
  await office.configure("brevo", { ...brevo.settings, emails_per_minute: 1 });
  const offer = (subject: string) =>
    office.notify({
      type: "marketing",
      data: { subject, text: "Half price" },
      secrets: {},
      recipients: [{ account_id: me.id }],
    });
  await office.once(await offer("First"), { status: "sent" });
  const waiting = await offer("Second");
  await me.put("/v1/me/preferences", { ...optedIn, receive_marketing_email: false });
  system.clock.advance(60);
  await office.once(waiting, { status: "failed", error: expect.stringContaining("no longer") });
  expect(brevo.accepted).toMatchObject([{ subject: "First" }]);
});
