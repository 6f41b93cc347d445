import { Command } from "commander";
import { expect, test, vi } from "vitest";
import { addMailbox } from "../../ops/cli/mailbox.ts";
import { refused } from "../identity/people.ts";
import { startSystem } from "../support/system.ts";
import { code, codeByMail, email, mobile, newOffice } from "./office.ts";

const system = await startSystem({ product: "brains" });
const link = "https://shop.example/account#action=reset&tenant=shop&token=abc";
const bothChannels = { channels: ["email", "sms"] };

const withCode = { data: { minutes: 5 }, secrets: { code } };
const withLink = { data: { minutes: 30 }, secrets: { link } };
const types = {
  verification_code: withCode,
  password_reset_code: withCode,
  registration_link: withLink,
  password_reset_link: withLink,
  staff_invitation: withLink,
  already_registered: {},
  password_changed: {},
  second_factor_changed: {},
  address_changed: {},
};

const officeNamed = async (name: string) => {
  const office = await newOffice(system);
  expect((await system.operator.patch(`/v1/tenants/${office.name}`, { name })).status).toBe(200);
  return office;
};

test.for(Object.entries(types))(
  "%s is written in both languages for both channels",
  async ([type, values]) => {
    const office = await officeNamed("Shop 920012345");
    for (const language of [null, "ar"]) {
      const recipients = [{ email, mobile, language }];
      await office.notify({ type, recipients, data: {}, secrets: {}, ...values, ...bothChannels });
      const [sms, mail] = await office.mailbox();
      expect(sms).toMatchObject({ type, channel: "sms", to: mobile, subject: null, html: null });
      expect(mail).toMatchObject({ type, channel: "email", to: email });
      expect(mail.html).toContain(language === "ar" ? 'dir="rtl"' : 'dir="ltr"');
      for (const said of [sms.text, mail.text, mail.subject, mail.html]) {
        expect(said).toContain("Shop");
        expect(/\p{Script=Arabic}/u.test(said)).toBe(language === "ar");
      }
      for (const { text } of [sms, mail]) {
        if (values === withCode) expect(text.match(/\d{6,}/gu)).toEqual([code]);
        if (values === withLink) expect(text.split("\n")).toContain(link);
      }
    }
  },
);

test.for([
  [1, "1 minute."],
  [90, "90 minutes"],
  [120, "2 hours"],
  [10_080, "7 days"],
] as const)("%i minutes read as %s", async ([minutes, words]) => {
  const office = await newOffice(system);
  await office.notify({ type: "staff_invitation", ...withLink, data: { minutes } });
  expect((await office.mailbox())[0].text).toContain(words);
});

test("users' text stays text in HTML, and is never a template", async () => {
  const office = await officeNamed("<b>Tom & Co</b>");
  const text = "<script>1</script>\n{{ tenant }} {% include 'package.json' %}";
  await office.notify({ type: "general", data: { subject: "A & B", text } });
  await office.notify({
    type: "registration_link",
    ...withLink,
    secrets: { link: `${link}"><i>` },
  });
  const [linked, general] = await office.mailbox();
  expect(general).toMatchObject({ subject: "A & B", text });
  expect(general.html).toContain("&lt;script&gt;1&lt;/script&gt;<br />\n{{ tenant }}");
  expect(linked.text).toContain("<b>Tom & Co</b>");
  expect(linked.html).toContain("&lt;b&gt;Tom &amp; Co&lt;/b&gt;");
  expect(linked.html).toContain('token=abc&#34;&gt;&lt;i&gt;">');
});

test.for([
  ["type", { type: "birthday" }],
  ["type", { type: "constructor" }],
  ["secrets.code", { secrets: {} }],
  ["data.minutes", { data: {} }],
  ["data.text", { type: "general", data: { subject: "Hello" } }],
  ["secrets.link", { type: "registration_link", secrets: { link: "javascript:alert(1)" } }],
  ["recipients.1", { recipients: [{ email }, {}] }],
  ["recipients.0.mobile", { recipients: [{ mobile: "0501234567" }] }],
  [
    "recipients.0.device_tokens.0",
    { recipients: [{ device_tokens: ["😀😀"] }], channels: ["push"] },
  ],
  ["expires_at", { expires_at: "soon" }],
  ["data", { type: "general", data: { subject: "Hi", text: "x".repeat(1601) }, ...bothChannels }],
] as const)("a wrong %s is named, and nothing is sent", async ([field, changes]) => {
  const { operator, mailbox } = await newOffice(system);
  const answer = await operator.post("/v1/notifications", { ...codeByMail, ...changes });
  expect(answer).toMatchObject(refused(422, "invalid", field));
  expect(await mailbox()).toEqual([]);
});

test("an account gives its address and language, and an address is written to once", async () => {
  const office = await newOffice(system);
  const customer = await office.customer();
  await customer.patch("/v1/me", { language: "ar" });
  const recipients = [{ account_id: customer.id }, { email: customer.email }];
  await office.notify({ type: "password_changed", recipients, ...bothChannels });
  expect(await office.mailbox()).toMatchObject([
    { type: "password_changed", to: customer.email, html: expect.stringContaining("rtl") },
    { type: "verification_code" },
  ]);
});

test("what has expired before its turn is recorded and not sent", async () => {
  const office = await newOffice(system);
  const id = await office.notify({ expires_at: "2020-01-01T03:00:00+03:00" });
  expect(await office.delivery(id)).toMatchObject({ status: "expired", attempts: [] });
  expect(await office.mailbox()).toEqual([]);
});

test("the lists are paged, newest first, and find an address however it is typed", async () => {
  const office = await newOffice(system);
  const tagged = "reader+news@example.com";
  const first = await office.notify({ recipients: [{ email: tagged }] });
  const second = await office.notify({ channels: ["sms"] });
  for (const path of ["/v1/mailbox", "/v1/notification-deliveries"]) {
    const page = (query: string) => office.operator.ok(`${path}?${query}`);
    const { data, next_cursor } = await page("limit=1");
    expect(data).toMatchObject([{ id: second }]);
    expect(await page(`cursor=${next_cursor}`)).toMatchObject({ data: [{ id: first }] });
    expect((await page(`to=${tagged.toUpperCase()}`)).data).toMatchObject([{ id: first }]);
    expect((await page(`to=${mobile}`)).data).toMatchObject([{ id: second }]);
  }
  expect((await office.operator.ok("/v1/notification-deliveries?status=failed")).data).toEqual([]);
});

test("a tenant sees only its own, and reading deliveries does not open the mailbox", async () => {
  const [office, other] = [await newOffice(system), await newOffice(system)];
  await other.configure("twilio", { sender: "Other" });
  const id = await office.notify({ channels: ["sms"] });
  expect(await other.mailbox()).toEqual([]);
  expect((await other.operator.ok("/v1/notification-deliveries")).data).toEqual([]);
  expect((await other.operator.get(`/v1/notification-deliveries/${id}`)).status).toBe(404);

  await office.operator.ok("/v1/roles", { name: "Reader", permissions: ["notifications.read"] });
  const reader = await office.staff("Reader");
  expect(await reader.ok(`/v1/notification-deliveries/${id}`)).toMatchObject({ driver: "console" });
  expect((await reader.get("/v1/mailbox")).status).toBe(403);
});

test("a deleted account leaves nothing, not even the code that it registered with", async () => {
  const office = await newOffice(system);
  const [leaving, staying] = [await office.customer(), await office.customer()];
  const recipients = [{ account_id: leaving.id, email: leaving.email }];
  await office.notify({ recipients });
  await office.idle();
  await leaving.delete("/v1/me");
  await expect.poll(() => office.mailbox()).toMatchObject([{ to: staying.email }]);

  expect(await office.notify({ recipients })).toBeUndefined();
  const { data } = await office.operator.ok("/v1/notification-deliveries");
  expect(data).toMatchObject([{ account_id: staying.id }]);
});

test("the command line shows a code, without terminal controls", async () => {
  const office = await newOffice(system);
  await office.notify(bothChannels);
  await office.notify({ type: "general", data: { subject: "Hi", text: "a\u001B[2Jb" } });
  const printed = async (...options: Array<string>) => {
    const program = new Command();
    addMailbox(program);
    const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
    const target = ["--url", system.url(), "--key", String(office.operator.key)];
    await program.parseAsync(["mailbox", ...target, ...options], { from: "user" });
    const text = write.mock.calls.map(([chunk]) => chunk).join("");
    write.mockRestore();
    return text;
  };
  expect(await printed("--to", email)).toMatch(new RegExp(`\n  ${code}\n.*\n  a \\[2Jb`, "su"));
  expect(JSON.parse(await printed("--to", mobile, "--json")).data).toMatchObject([{ to: mobile }]);
  expect(await printed("--to", "nobody@example.com")).toContain("There are no messages");
});

test("a console message lasts a day, and its delivery 90", async () => {
  const office = await newOffice(system);
  const id = await office.notify();
  const rowsIn = (table: string) => () =>
    system.sql`select from ${system.sql(table)} where id = ${id}`;
  system.clock.advance(86_000);
  expect(await office.mailbox()).toHaveLength(1);
  system.clock.advance(401);
  expect(await office.mailbox()).toEqual([]);
  system.clock.advance(3600);
  await expect.poll(rowsIn("console_messages")).toHaveLength(0);
  expect(await rowsIn("deliveries")()).toHaveLength(1);
  system.clock.advance(89 * 86_400);
  await expect.poll(rowsIn("deliveries")).toHaveLength(0);
});

test("a short value in the data does not cut up the words of a refusal", async () => {
  const { operator } = await newOffice(system);
  const given = { type: "general", channels: ["email"], recipients: [{ email }] };
  const { body } = await operator.post("/v1/notifications", { ...given, data: { subject: "a" } });
  expect(body.detail).toBe("data.text is required.");
});
