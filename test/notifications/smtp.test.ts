import { once } from "node:events";
import { createServer, type Socket } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { password } from "../identity/people.ts";
import { startSystem } from "../support/system.ts";
import { allowingLocalhost, code, email, newOffice } from "./office.ts";
import { login, newCertificate, reply, startSmtp } from "./smtp-server.ts";

const system = await startSystem({ product: "brains", ...allowingLocalhost });
const inSeconds = (count: number) => new Date(system.clock.now().getTime() + count * 1000);
const deferredOnce = { status: "pending", error: expect.any(String) };

test("a customer registers with the code that arrives over STARTTLS", async () => {
  const smtp = await startSmtp();
  const { anyone, mailbox } = await newOffice(system, { mailer: smtp.settings });
  await anyone.ok("/v1/auth/register", { email, password, first_name: "Reader" });
  await expect.poll(() => smtp.accepted).toMatchObject([{ to: [email], secure: true }]);
  expect(smtp.passwords).toEqual([login.password]);

  const sent = smtp.accepted[0]?.text.match(/\d{6}/u)?.[0];
  const signedIn = await anyone.ok("/v1/auth/codes/verify", { email, code: sent });
  expect(signedIn.account.email).toBe(email);
  expect(await mailbox()).toEqual([]);
});

test("Arabic arrives whole, from a sender with a name", async () => {
  const smtp = await startSmtp();
  const sender = "متجر, الرياض <noreply@shop.example>";
  const office = await newOffice(system, { mailer: { ...smtp.settings, sender } });
  const id = await office.notify({ recipients: [{ email, language: "ar" }] });
  await office.once(id, { status: "sent", driver: "smtp", provider_id: `<${id}@shop.example>` });
  expect(smtp.accepted).toMatchObject([
    {
      headers: { from: sender, subject: expect.stringContaining("رمز التحقق") },
      text: expect.stringContaining("5 دقائق"),
      html: expect.stringMatching(new RegExp(`dir="rtl".*${code}`, "su")),
    },
  ]);
});

test("a line break in a subject adds no header and no recipient", async () => {
  const smtp = await startSmtp();
  const office = await newOffice(system, { mailer: smtp.settings });
  const data = { subject: "Hello\r\nBcc: other@example.com", text: "One\r\n.\r\nTwo" };
  await office.once(await office.notify({ type: "general", data }), { status: "sent" });
  expect(smtp.accepted).toMatchObject([
    { to: [email], text: data.text, headers: { subject: "Hello Bcc: other@example.com" } },
  ]);
  expect(smtp.accepted[0]?.headers).not.toHaveProperty("bcc");

  const sender = "Shop\r\nBcc: other@example.com <noreply@shop.example>";
  expect(await office.operator.patch("/v1/settings/mailer", { sender })).toMatchObject({
    status: 422,
    body: { field: "sender" },
  });
});

test("a server without STARTTLS gets neither the password nor the mail, unless that is turned off", async () => {
  const smtp = await startSmtp({ disabledCommands: ["STARTTLS"], allowInsecureAuth: true });
  const office = await newOffice(system, { mailer: smtp.settings });
  const error = expect.stringContaining("STARTTLS");
  await office.once(await office.notify(), { status: "failed", error });
  expect([smtp.passwords, smtp.offered]).toEqual([[], []]);

  await office.configure("mailer", { starttls: false });
  await office.once(await office.notify(), { status: "sent" });
  expect(smtp.accepted).toMatchObject([{ secure: false }]);
});

test("a server whose certificate is not trusted gets no password", async () => {
  const smtp = await startSmtp(newCertificate());
  const office = await newOffice(system, { mailer: smtp.settings });
  const id = await office.notify({ expires_at: inSeconds(60) });
  await office.once(id, { status: "pending", error: expect.stringContaining("certificate") });
  system.clock.advance(60);
  await office.once(id, { status: "expired" });
  expect(smtp.passwords).toEqual([]);
});

test("nothing is lost or doubled across an outage and a restart", async () => {
  const smtp = await startSmtp();
  const office = await newOffice(system, { mailer: smtp.settings });
  await smtp.stop();
  const readers = ["a", "b", "c", "d", "e"].map((name) => `${name}@example.com`);
  const ids = await Promise.all(
    readers.map((to) => office.notify({ recipients: [{ email: to }] })),
  );
  // More attempts than the runtime gives a message before it parks it.
  await expect
    .poll(
      async () => {
        system.clock.advance(30);
        const all = await Promise.all(ids.map(office.delivery));
        return Math.min(...all.map(({ attempt_count }) => attempt_count));
      },
      { timeout: 20_000 },
    )
    .toBeGreaterThan(8);

  await system.restart({}, smtp.start);
  system.clock.advance(900);
  for (const id of ids) {
    const { attempts } = await office.once(id, { status: "sent", error: null });
    expect(attempts[0]).toMatchObject({ outcome: "deferred", error: expect.any(String) });
  }
  expect(smtp.accepted.flatMap(({ to }) => to).toSorted()).toEqual(readers);
  await office.idle();
});

test("a temporary refusal is tried again with the same Message-ID", async () => {
  const refusals = [reply(451, "Greylisted")];
  const smtp = await startSmtp({ refuse: () => refusals.pop() ?? null });
  const office = await newOffice(system, { mailer: smtp.settings });
  const { provider_id } = await office.once(await office.notify(), {
    status: "sent",
    attempts: [{ outcome: "deferred", error: expect.stringContaining("451") }, { outcome: "sent" }],
  });
  expect(smtp.offered.map(({ headers }) => headers["message-id"])).toEqual([
    provider_id,
    provider_id,
  ]);
});

test.for([
  ["recipient", "550", { onRcptTo: (_, __, done) => done(reply(550, "No such user")) }, {}],
  ["message", "554", { refuse: () => reply(554, "Spam") }, {}],
  ["password", "535", {}, { password: "another-password" }],
] satisfies Array<[string, string, Parameters<typeof startSmtp>[0], object]>)(
  "a rejected %s fails the delivery, and nothing is retried or parked",
  async ([, status, behaviour, changes]) => {
    const smtp = await startSmtp(behaviour);
    const office = await newOffice(system, { mailer: { ...smtp.settings, ...changes } });
    const id = await office.notify();
    await office.idle();
    expect(await office.delivery(id)).toMatchObject({
      status: "failed",
      attempt_count: 1,
      error: expect.stringContaining(status),
    });
  },
);

test("what expires during an outage is never sent", async () => {
  const smtp = await startSmtp();
  const office = await newOffice(system, { mailer: smtp.settings });
  await smtp.stop();
  const id = await office.notify({ expires_at: inSeconds(300) });
  await office.once(id, deferredOnce);
  system.clock.advance(300);
  await smtp.start();
  await office.once(id, { status: "expired", error: expect.stringContaining("ECONNREFUSED") });
  await office.idle();
  expect(smtp.offered).toEqual([]);
});

test("a server that never answers is hung up on", async () => {
  const sockets: Array<Socket> = [];
  const silent = createServer((socket) => sockets.push(socket.resume()));
  await once(silent.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void silent.close());
  const { port } = Object(silent.address());
  const office = await newOffice(system, {
    mailer: { host: "localhost", port, sender: "noreply@shop.example" },
  });
  const id = await office.notify({ expires_at: inSeconds(3) });
  await office.once(id, { status: "expired", error: "The provider did not answer in time." });
  expect(sockets.length).toBeGreaterThan(0);
  await expect.poll(() => sockets.every(({ closed }) => closed)).toBe(true);
});

test("mail that waits for an account is dropped when the account is deleted", async () => {
  const smtp = await startSmtp();
  const office = await newOffice(system);
  const customer = await office.customer();
  await office.configure("mailer", smtp.settings);
  await smtp.stop();
  const id = await office.notify({ recipients: [{ account_id: customer.id }] });
  await office.once(id, deferredOnce);
  await customer.delete("/v1/me");
  await expect
    .poll(() => office.operator.get(`/v1/notification-deliveries/${id}`))
    .toHaveProperty("status", 404);
  await smtp.start();
  system.clock.advance(900);
  await office.idle();
  expect(smtp.offered).toEqual([]);
});

test.for(["sender", "password", "username"])("a mailer without its %s says so", async (missing) => {
  const smtp = await startSmtp();
  const office = await newOffice(system, { mailer: { ...smtp.settings, [missing]: null } });
  const error = `The mailer settings are incomplete. Set ${missing}.`;
  await office.once(await office.notify(), { status: "failed", error });
  expect(await office.mailbox()).toEqual([]);
});

test("a tenant's mailer reaches no private host that the operator has not allowed", async () => {
  const smtp = await startSmtp();
  const mailer = { ...smtp.settings, host: "127.0.0.1" };
  const office = await newOffice(system, { mailer });
  const error = expect.stringContaining("CALLOSUM_ALLOWED_HOSTS");
  await office.once(await office.notify(), { status: "failed", error });
  expect(smtp.passwords).toEqual([]);
});

test("Helium's mailer file applies as written", async () => {
  const file = {
    host: "smtp.example.com",
    port: 587,
    username: "your-smtp-username",
    password: "your-smtp-password",
    sender: "noreply@your-domain.com",
    starttls: true,
  };
  const { operator } = await newOffice(system, { mailer: file });
  expect(await operator.ok("/v1/settings/mailer")).toMatchObject({ ...file, password: "[secret]" });
});
