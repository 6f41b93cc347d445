import { connect, headers } from "nats";
import { expect, onTestFinished, test } from "vitest";
import { newEmail, newMobile, newTown, refused } from "../identity/people.ts";
import { startSystem } from "../support/system.ts";
import { allowingLocalhost } from "./office.ts";
import { startBrevo } from "./provider-servers.ts";
import { startSmtp } from "./smtp-server.ts";

const system = await startSystem({ product: "brains", ...allowingLocalhost });
const usual = {
  send_login_email: false,
  receive_marketing_email: false,
  notify_package_expired: true,
};
const words = { subject: "Offer", text: "Half price" };

const townWithReader = async () => {
  const town = await newTown(system);
  const me = await town.customer();
  await me.ok("/device/register", { deviceId: "phone", fcmToken: `token-${me.id}`, platform: 0 });
  /** The channels on which a type reaches them. */
  const reaches = async (type: string) => {
    const reached = [];
    for (const channel of ["email", "push", "in_app"]) {
      const sent = await town.operator.ok("/v1/notifications", {
        type,
        channels: [channel],
        data: words,
        recipients: [{ account_id: me.id }],
      });
      if (sent.deliveries.length + sent.inbox_items.length > 0) reached.push(channel);
    }
    return reached.join(" ");
  };
  return { ...town, me, reaches };
};

test("preferences have defaults without a row, and are set three flags at a time", async () => {
  const { me } = await townWithReader();
  expect(await me.ok("/v1/me/preferences")).toMatchObject({
    ...usual,
    push: { bid_accepted: true },
  });
  expect(
    await system.sql`select from notification_preferences where account_id = ${me.id}`,
  ).toHaveLength(0);
  const { notify_package_expired: _, ...two } = usual;
  expect(await me.put("/v1/me/preferences", two)).toMatchObject(
    refused(422, "invalid", "notify_package_expired"),
  );
  expect(
    await me.patch("/v1/me/preferences/push", { push: { password_changed: false } }),
  ).toMatchObject(refused(422, "invalid", "push.password_changed"));
});

test("each flag and toggle governs its own types, and none governs security mail", async () => {
  const { me, reaches } = await townWithReader();
  const all = "email push in_app";
  const now = () =>
    Promise.all(["marketing", "package_expired", "bid_accepted", "password_changed"].map(reaches));
  expect(await now()).toEqual(["", all, all, all]);

  await me.put("/settings", { notificationType: 5, isEnabled: false });
  await me.put("/v1/me/preferences", {
    ...usual,
    receive_marketing_email: true,
    notify_package_expired: false,
  });
  expect(await now()).toEqual([all, "in_app", "email in_app", all]);
  expect((await me.ok("/v1/me/preferences")).push).toMatchObject({
    bid_accepted: false,
    marketing: true,
  });

  await me.put("/settings", { pushNotifications: { BidAccepted: true, Marketing: false } });
  expect(await me.ok("/settings")).toMatchObject({
    status: 0,
    pushNotifications: { BidAccepted: true, Marketing: false },
  });
  expect(
    (await me.put("/settings", { notificationType: "ResetPassword", isEnabled: false })).status,
  ).toBe(400);
  expect((await me.delete("/device/phone")).body.status).toBe(0);
  expect((await me.delete("/device/phone")).status).toBe(404);
  expect(await reaches("bid_accepted")).toBe("email in_app");
});

test("a sign-in is mailed to whoever asks for that", async () => {
  const { me, signIn, received, letter } = await townWithReader();
  await signIn({ email: me.email });
  expect(await received(me.email)).toEqual(["verification_code"]);
  await me.put("/v1/me/preferences", { ...usual, send_login_email: true });
  await signIn({ email: me.email });
  expect(await letter(me.email, "new_sign_in")).toContain("from 127.0.0.1");
});

test("marketing goes only to accounts that asked for it, and one POST to its link ends it", async () => {
  const { me, operator, reaches, letter } = await townWithReader();
  const stranger = {
    type: "marketing",
    channels: ["email"],
    data: words,
    recipients: [{ email: newEmail() }],
  };
  expect((await operator.ok("/v1/notifications", stranger)).deliveries).toEqual([]);
  await me.put("/v1/me/preferences", {
    ...usual,
    receive_marketing_email: true,
    send_login_email: true,
  });
  await reaches("marketing");
  const link =
    system.url() +
    String(/\/unsubscribe\?token=\S+/u.exec(await letter(me.email, "marketing"))?.[0]);

  const oneClick = (url: string) =>
    fetch(url, { method: "POST", body: new URLSearchParams({ "List-Unsubscribe": "One-Click" }) });
  expect(await (await fetch(link)).text()).toContain("<button>Unsubscribe</button>");
  for (const forged of [`${link}0`, link.replace(me.id, crypto.randomUUID())])
    expect((await oneClick(forged)).status).toBe(422);
  expect(await reaches("marketing")).not.toBe("");
  expect((await oneClick(link)).status).toBe(200);
  expect(await me.ok("/v1/me/preferences")).toMatchObject({
    receive_marketing_email: false,
    send_login_email: true,
  });
  expect(await reaches("marketing")).toBe("");
});

test("a service on NATS sends to one or many, and looks up preferences and tokens", async () => {
  const { me, operator } = await townWithReader();
  const { host, username: user, password: pass } = new URL(system.natsUrl);
  const service = await connect({ servers: host, user, pass });
  onTestFinished(() => service.close());
  const call = async (name: string, body: object) => {
    const labels = headers();
    labels.set("Authorization", `Bearer ${operator.key}`);
    return (
      await service.request(`callosum.api.notifications.${name}`, JSON.stringify(body), {
        headers: labels,
        timeout: 20_000,
      })
    ).json();
  };
  const [account_ids, welcome] = [
    [me.id, crypto.randomUUID()],
    { type: "user_welcome", channels: ["in_app"] },
  ];
  await call("send", { ...welcome, recipients: [{ account_id: me.id, name: "Sam" }] });
  await call("send_batch", { ...welcome, account_ids });
  await expect
    .poll(async () => (await me.ok("/v1/inbox")).data)
    .toMatchObject([
      { body: expect.stringContaining("Hello Customer,") },
      { body: expect.stringContaining("Hello Sam,") },
    ]);
  expect(await call("preferences.look_up", { account_ids })).toMatchObject({
    data: [{ account_id: me.id, ...usual }],
  });
  expect(await call("device.list_tokens", { account_ids })).toMatchObject({
    data: [{ token: `token-${me.id}`, platform: "android" }],
  });
});

test("every type has words in both languages, with only what it needs", async () => {
  const { operator } = await newTown(system);
  const [me] = (await operator.ok("/v1/customers/import", { customers: [{ email: newEmail() }] }))
    .data;
  await system.sql`insert into notification_preferences select tenant, id, true, true, true, '{}' from user_accounts where id = ${me.id}`;
  const samples = { minutes: 5, link: "https://example.com/a" };
  /** Starts with nothing, and adds each field that a refusal names. */
  const sendLeast = async (notification, given = { data: {}, secrets: {} }) => {
    const { status, body } = await operator.post("/v1/notifications", {
      ...notification,
      ...given,
    });
    if (status < 300) return;
    const [part, name] = body.field.split(".");
    if (!(part in given) || name in given[part])
      throw new Error(`${notification.type}: ${body.detail}`);
    given[part][name] = samples[name] ?? "Some words";
    await sendLeast(notification, given);
  };
  const { data: types } = await operator.ok("/v1/notification-types");
  for (const { type } of types) {
    const recipients = ["en", "ar"].map((language) => ({
      account_id: me.id,
      language,
      email: newEmail(),
    }));
    await sendLeast({ type, channels: ["email"], recipients });
    const [arabic, english] = await Promise.all(
      recipients
        .toReversed()
        .map(async ({ email }) => (await operator.ok(`/v1/mailbox?to=${email}`)).data[0]),
    );
    expect([type, english.subject + english.text]).toEqual([
      type,
      expect.stringMatching(/^[^{}\p{Script=Arabic}]{12,}$/u),
    ]);
    if (!["general", "marketing"].includes(type))
      expect([type, arabic.subject]).toEqual([type, expect.stringMatching(/\p{Script=Arabic}/u)]);
  }
  expect(types.length).toBeGreaterThan(20);
});

test("CarsPoint's routes send a mail, an SMS and a code, each within its limit", async () => {
  const { operator, anyone, letter, code } = await newTown(system);
  const [email, phoneNumber, other] = [newEmail(), newMobile(), newMobile()];
  const statuses = async (count: number, path: string, body: object) => {
    const all = [];
    for (let sent = 0; sent < count; sent += 1)
      all.push((await operator.post(`/notification/${path}`, body)).status);
    return all.join(" ");
  };
  expect(await statuses(6, "email", { to: email, subject: "Hello", message: "By mail" })).toBe(
    "200 200 200 200 200 429",
  );
  expect(await statuses(1, "sms", { to: other })).toBe("400");
  expect(await statuses(3, "sms", { to: other, message: "By SMS" })).toBe("200 200 429");
  expect(await statuses(1, "otp", { phoneNumber })).toBe("200");
  await anyone.ok("/v1/auth/codes/verify", { mobile: phoneNumber, code: await code(phoneNumber) });
  expect(await statuses(3, "otp", { phoneNumber })).toBe("200 200 429");
  expect([await letter(email, "general"), await letter(other, "general")]).toEqual([
    "By mail",
    "By SMS",
  ]);
});

test("marketing by SMTP and by Brevo has the headers of one-click unsubscribing", async () => {
  const [{ me, configure, reaches }, smtp, brevo] = [
    await townWithReader(),
    await startSmtp(),
    await startBrevo(),
  ];
  await me.put("/v1/me/preferences", { ...usual, receive_marketing_email: true });
  await configure("brevo", brevo.settings);
  await reaches("marketing");
  await expect
    .poll(() => brevo.accepted)
    .toMatchObject([{ headers: { "List-Unsubscribe": expect.stringContaining(me.id) } }]);
  await configure("mailer", smtp.settings);
  await reaches("marketing");
  await expect
    .poll(() => JSON.stringify(smtp.accepted))
    .toMatch(/List-Unsubscribe-Post.{1,5}List-Unsubscribe=One-Click/iu);
});
