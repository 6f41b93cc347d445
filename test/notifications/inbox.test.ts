import { describe, expect, onTestFinished, test } from "vitest";
import { newTown, password, refused } from "../identity/people.ts";
import { startSystem } from "../support/system.ts";

const system = await startSystem({ product: "brains" });

const townWithMail = async () => {
  const town = await newTown(system);
  const tell = async (to: { id: string }, subject: string, more: object = {}) => {
    const notification = { type: "general", channels: ["in_app"], data: { subject, text: "Text" } };
    const sent = await town.operator.ok("/v1/notifications", {
      ...notification,
      recipients: [{ account_id: to.id }],
      ...more,
    });
    return sent.inbox_items[0];
  };
  return { ...town, tell };
};

const titles = ({ data }: { data: Array<{ title: string }> }) => data.map(({ title }) => title);

test("an inbox is paged, filtered, marked and emptied by its owner alone", async () => {
  const { customer, tell } = await townWithMail();
  const [me, other] = [await customer(), await customer()];
  const [one, two] = [
    await tell(me, "One"),
    await tell(me, "Two", { category: "bids" }),
    await tell(me, "Three"),
  ];
  const first = await me.ok("/v1/inbox?limit=2");
  expect([titles(first), first.total]).toEqual([["Three", "Two"], 3]);
  expect(titles(await me.ok(`/v1/inbox?cursor=${first.next_cursor}`))).toEqual(["One"]);
  expect(titles(await me.ok("/v1/inbox?category=bids"))).toEqual(["Two"]);

  const foreign = [
    await other.get(`/v1/inbox/${one}`),
    await other.post("/v1/inbox/read", { ids: [one] }),
    await other.delete(`/v1/inbox/${one}`),
  ];
  expect(foreign).toMatchObject(foreign.map(() => refused(404, "not_found")));
  expect(await other.ok("/v1/inbox/delete", { all: true })).toEqual({ count: 0 });
  expect(await me.post("/v1/inbox/read")).toMatchObject(refused(422, "invalid", "ids"));

  await me.ok("/v1/inbox/read", { ids: [one] });
  expect(titles(await me.ok("/v1/inbox?read=false"))).toEqual(["Three", "Two"]);
  expect(await me.ok("/v1/inbox/read", { all: true })).toEqual({ count: 2 });
  await me.delete(`/v1/inbox/${two}`);
  expect(titles(await me.ok("/v1/inbox?read=true"))).toEqual(["Three", "One"]);
});

test("an inbox keeps its latest thousand, takes no secret, and goes with its account", async () => {
  const { customer, tell, operator } = await townWithMail();
  const me = await customer();
  await tell(me, "Oldest");
  await tell(me, "Kept");
  await system.sql`update inboxes set latest = 1000 where account_id = ${me.id}`;
  await tell(me, "Newest");
  expect(titles(await me.ok("/v1/inbox"))).toEqual(["Newest", "Kept"]);

  const code = { type: "verification_code", data: { minutes: 5 }, secrets: { code: "480913" } };
  const asked = await operator.post("/v1/notifications", {
    ...code,
    channels: ["in_app"],
    recipients: [{ account_id: me.id }],
  });
  expect(asked).toMatchObject(refused(422, "invalid", "channels"));
  await me.delete("/v1/me");
  await expect
    .poll(() => system.sql`select from inbox_items where account_id = ${me.id}`)
    .toHaveLength(0);
});

test("a batch reaches each of its accounts once, in its language, while others overlap it", async () => {
  const { operator, name } = await townWithMail();
  const people = (from: number) =>
    Array.from({ length: 300 }, (_, index) => ({
      email: `p${from + index}@example.com`,
      language: index % 3 === 0 ? "ar" : "en",
    }));
  const imported = await Promise.all(
    [0, 300].map((from) => operator.ok("/v1/customers/import", { customers: people(from) })),
  );
  const ids = imported.flatMap(({ data }) => data.map(({ id }: { id: string }) => id));
  const batch = {
    type: "notify_dealers_about_new_auction",
    channels: ["in_app"],
    data: { vehicle: "Camry" },
  };
  const replies = await Promise.all(
    [[...ids, ...ids], ids.toReversed()].map((account_ids) =>
      operator.ok("/v1/notifications/batch", { ...batch, account_ids }),
    ),
  );
  expect(replies).toEqual([{ recipients: 600 }, { recipients: 600 }]);
  await expect.poll(() => system.sql`select from outbox where actor = 'batches'`).toHaveLength(0);

  expect(
    await system.sql`
    select number::int, title, count(*)::int from inbox_items where tenant = ${name} group by 1, 2 order by 1, 3`,
  ).toEqual(
    [1, 2].flatMap((number) => [
      { number, title: "مزاد جديد", count: 200 },
      { number, title: "New auction", count: 400 },
    ]),
  );
  const tooLong = {
    type: "general",
    channels: ["sms"],
    data: { subject: "S", text: "x".repeat(1601) },
    account_ids: ids,
  };
  expect(await operator.post("/v1/notifications/batch", tooLong)).toMatchObject(
    refused(422, "invalid", "data"),
  );
});

describe("a live stream", () => {
  const follow = async (
    url: string,
    key: string | undefined,
    headers: Record<string, string> = {},
  ) => {
    const leaving = new AbortController();
    onTestFinished(() => leaving.abort());
    const response = await fetch(`${url}/v1/inbox/stream`, {
      headers: { Authorization: `Bearer ${key}`, ...headers },
      signal: leaving.signal,
    });
    let text = "";
    const reading = async () => {
      for await (const chunk of response.body?.pipeThrough(new TextDecoderStream()) ?? [])
        text += chunk;
    };
    return {
      response,
      ended: reading().catch(() => {}),
      leave: () => leaving.abort(),
      lastId: () => String([...text.matchAll(/^id: (\d+)$/gmu)].at(-1)?.[1]),
      heard: () =>
        [...text.matchAll(/^event: notification\ndata: (.*)\n\n/gmu)].map(([, json = ""]) =>
          String(JSON.parse(json).title),
        ),
    };
  };

  test("gives what comes, from another gateway too, and resumes without a gap", async () => {
    const { customer, tell } = await townWithMail();
    const other = await system.join({ WORK_MODE: "gateway" });
    const [me, stranger] = [await customer(), await customer()];
    await tell(me, "Before");
    const there = await follow(String(other.connection.http), me.key);
    expect(there.response.headers.get("content-type")).toBe("text/event-stream");
    await tell(stranger, "Not mine");
    await tell(me, "Live");
    await expect.poll(there.heard, { timeout: 10_000 }).toEqual(["Live"]);
    await other.stop();
    await there.ended;

    const missed = Array.from({ length: 120 }, (_, index) => `Missed ${index}`);
    const meanwhile = Promise.all(missed.map((title) => tell(me, title)));
    const here = await follow(system.url(), me.key, { "Last-Event-ID": there.lastId() });
    await meanwhile;
    await expect.poll(() => here.heard().toSorted()).toEqual(missed.toSorted());
    expect(here.lastId()).toBe("122");
  });

  test("ends with its sign-in, and a person has twenty at most", async () => {
    const { customer, tell, signIn } = await townWithMail();
    const me = await customer();
    const streams = await Promise.all(
      Array.from({ length: 20 }, () => follow(system.url(), me.key)),
    );
    const status = async () => (await follow(system.url(), me.key)).response.status;
    expect(await status()).toBe(429);
    streams[0]?.leave();
    await expect.poll(status).toBe(200);

    await (await signIn({ email: me.email, password })).ok("/v1/auth/sign-out-all", {});
    await tell(me, "Too late");
    await Promise.all(streams.map(({ ended }) => ended));
    expect(streams.flatMap(({ heard }) => heard())).toEqual([]);
  });
});

test("MyBestDealNow's routes show and change the same inbox", async () => {
  const { customer, tell, name } = await townWithMail();
  const me = await customer();
  const action = {
    action_name: "OPEN_AUCTION_DETAILS",
    action_value: "7",
    image: "https://example.com/icon.png",
  };
  const notificationId = await tell(me, "", {
    type: "bid_accepted",
    data: { amount: "$25,000", vehicle: "a Camry" },
    ...action,
  });
  await tell(me, "Other");
  expect(await me.ok("/in-app?pageNumber=2&rowsPerPage=1&isRead=false")).toEqual({
    data: [
      {
        notificationId,
        userId: me.id,
        title: "Your bid was accepted",
        description: "Your bid of $25,000 for a Camry was accepted.",
        category: 1,
        isRead: false,
        ActionName: "OPEN_AUCTION_DETAILS",
        ActionValue: "7",
        image: action.image,
        createdAt: expect.any(String),
      },
    ],
    totalNumber: 2,
    hasPreviousPage: true,
    hasNextPage: false,
  });
  const totals = (...filters: Array<string>) =>
    Promise.all(filters.map(async (one) => (await me.ok(`/in-app?${one}`)).totalNumber));
  expect(await totals("category=0", "category=1", "category=Systems", "category=2")).toEqual([
    2, 1, 1, 0,
  ]);
  expect(await me.get("/in-app?category=9")).toMatchObject({ status: 400, body: { status: 400 } });

  expect(
    (await me.put("/in-app/mark-as-read", { notificationId, markAll: false })).body,
  ).toMatchObject({ status: 0 });
  expect(await totals("isRead=true")).toEqual([1]);
  await me.put("/in-app/mark-as-read", { markAll: true });
  const headers = { Authorization: `Bearer ${me.key}`, "X-Tenant": name };
  const remove = async (body: object) =>
    (
      await fetch(`${system.url()}/in-app/delete`, {
        method: "DELETE",
        headers,
        body: JSON.stringify(body),
      })
    ).status;
  expect([
    await remove({ notificationId }),
    await remove({ notificationId }),
    await remove({}),
  ]).toEqual([200, 404, 400]);
  expect(await totals("isRead=true", "isRead=false")).toEqual([1, 0]);
});

test("AutoConnect's routes give customers and admins their own inboxes", async () => {
  const { customer, staff, tell, operator } = await townWithMail();
  const [me, admin] = [await customer(), await staff(null)];
  const four = async (to: typeof me) => [
    await tell(to, "A"),
    await tell(to, "B"),
    await tell(to, "C"),
    await tell(to, "D"),
  ];
  const unread = async (who: typeof me, path: string) =>
    (await who.ok(path)).data.map(({ read_at }: { read_at: unknown }) => read_at === null);

  const [a, b, c] = await four(me);
  const mine = "/api/users/notifications";
  await me.patch(`${mine}/${a}`);
  await me.patch(`${mine}/mark-many-as-read`, { ids: [b] });
  await me.delete(`${mine}/${c}`);
  expect(await unread(me, mine)).toEqual([true, false, false]);
  await me.patch(`${mine}/mark-all-as-read`);
  expect(await unread(me, mine)).toEqual([false, false, false]);

  const [e, f, g] = await four(admin);
  const [short, long] = ["/api/admin/notifications", "/api/admin/notification/notifications"];
  await admin.put(`${long}/${e}`);
  await admin.delete(`${long}/${f}`);
  await admin.delete(`${short}/${g}`);
  expect(await unread(admin, long)).toEqual([true, false]);
  await admin.put(`${short}/mark-all-as-read`);
  expect(await unread(admin, short)).toEqual([false, false]);
  expect((await admin.ok(`${short}/${e}`)).data.title).toBe("A");
  expect([(await admin.get(mine)).status, (await operator.get(`${short}/${e}`)).status]).toEqual([
    403, 404,
  ]);
});
