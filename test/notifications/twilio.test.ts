import { expect, test } from "vitest";
import { startSystem } from "../support/system.ts";
import { allowingLocalhost, code, mobile, newOffice } from "./office.ts";
import { error, startTwilio, unassigned } from "./twilio-server.ts";

const system = await startSystem({ product: "brains", ...allowingLocalhost });
const bySms = { channels: ["sms"] };

test("a code goes out as Twilio documents, and is valid no longer than itself", async () => {
  const twilio = await startTwilio();
  const office = await newOffice(system, { twilio: twilio.settings });
  const expires_at = new Date(system.clock.now().getTime() + 300_000);
  const id = await office.notify({
    ...bySms,
    recipients: [{ mobile, language: "ar" }],
    expires_at,
  });
  const { provider_id } = await office.once(id, { status: "sent", driver: "twilio" });
  expect(twilio.accepted).toEqual([
    {
      sid: provider_id,
      To: mobile,
      From: twilio.settings.sender,
      Body: expect.stringMatching(new RegExp(`^رمز التحقق.*\n${code}\n`, "u")),
      ValidityPeriod: expect.toSatisfy((seconds) => seconds > 200 && seconds <= 300),
    },
  ]);
});

test("a messaging service can be the sender", async () => {
  const twilio = await startTwilio();
  const sender = `MG${"0".repeat(32)}`;
  const office = await newOffice(system, { twilio: { ...twilio.settings, sender } });
  await office.once(await office.notify(bySms), { status: "sent" });
  expect(twilio.accepted).toMatchObject([{ MessagingServiceSid: sender }]);
});

test("too many requests and an outage are waited out", async () => {
  const twilio = await startTwilio(error(429, 20429, "Too Many Requests"), [503, {}]);
  const office = await newOffice(system, { twilio: twilio.settings });
  await office.once(await office.notify(bySms), {
    status: "sent",
    attempts: [
      { outcome: "deferred", error: "Twilio error 20429: Too Many Requests" },
      { outcome: "deferred", error: "Twilio answered with status 503." },
      { outcome: "sent" },
    ],
  });
  expect(twilio.accepted).toHaveLength(1);
});

test.for([
  ["a bad number", unassigned, {}, "21211: The 'To' number [secret] is not"],
  ["a wrong token", mobile, { auth_token: "another" }, "20003"],
] as const)("%s fails at once, and is not parked", async ([, to, changes, said]) => {
  const twilio = await startTwilio();
  const office = await newOffice(system, { twilio: { ...twilio.settings, ...changes } });
  const id = await office.notify({ ...bySms, recipients: [{ mobile: to }] });
  await office.idle();
  const error = expect.stringContaining(said);
  expect(await office.delivery(id)).toMatchObject({ status: "failed", error });
  expect(twilio.requests).toHaveLength(1);
});

test.for([
  [{ sid: "SM1", status: "failed", error_code: 30_007 }, "30007"],
  [{ hello: "world" }, "base_url"],
] as const)("a 2xx reply of %j is no success", async ([body, said]) => {
  const twilio = await startTwilio([201, body]);
  const office = await newOffice(system, { twilio: twilio.settings });
  const error = expect.stringContaining(said);
  await office.once(await office.notify(bySms), { status: "failed", error });
});

test("half an account says what it lacks", async () => {
  const { settings } = await startTwilio();
  const office = await newOffice(system, {
    twilio: { ...settings, auth_token: null, sender: null },
  });
  const error = "The twilio settings are incomplete. Set auth_token and sender.";
  await office.once(await office.notify(bySms), { status: "failed", error });
  expect(await office.mailbox()).toEqual([]);
});

test("a private base URL is the operator's to use, and no tenant's", async () => {
  const twilio = await startTwilio();
  const base_url = twilio.settings.base_url.replace("localhost", "127.0.0.1");
  const sms = { ...twilio.settings, base_url };
  const office = await newOffice(system, { twilio: sms });
  const error = expect.stringContaining("CALLOSUM_ALLOWED_HOSTS");
  await office.once(await office.notify(bySms), { status: "failed", error });
  expect(twilio.requests).toEqual([]);

  await system.operator.patch("/v1/settings/twilio", sms);
  const notification = { ...bySms, type: "password_changed", recipients: [{ mobile }] };
  await system.operator.ok("/v1/notifications", notification);
  await expect.poll(() => twilio.accepted).toHaveLength(1);
});
