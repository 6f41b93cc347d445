import { randomUUID } from "node:crypto";
import { describe, expect, onTestFinished, test } from "vitest";
import { RecordAudienceEvent } from "../../contracts/audience/messages.ts";
import { createClient } from "../../ops/client.ts";
import { serviceOf } from "../gateway/service.ts";
import { newTown, refused } from "../identity/people.ts";
import { deadLetter, idOf, respondAsync, settled, times } from "../runtime/teller.ts";
import { callerOf, type Caller } from "../support/caller.ts";
import { eavesdrop } from "../support/eavesdropping.ts";
import { startSystem } from "../support/system.ts";
import { batch, check, engage, land, lapse, share, single, subscribe, view } from "./events.ts";

const system = await startSystem({ product: "brains", env: { LOG_LEVEL: "debug" } });
const service = await serviceOf(system);
const none = undefined;

const rulesOf = async (caller: Caller, events: Array<unknown>) =>
  (await caller.ok(batch, { events })).verdicts.map(
    (verdict: { validation_rule_id?: string }) => verdict.validation_rule_id ?? "accepted",
  );
const report = async (caller: Caller, name: string) =>
  (await caller.ok(`/v1/audience/reports/${name}`)).data;
const at = (ms: number) => new Date(Date.UTC(2026, 0, 1) + ms).toISOString();
const jump = (prior_state: unknown, new_state: string) => lapse({ prior_state, new_state });
const padded = (sizeBytes: number) =>
  land({ landing_page: "x".repeat(sizeBytes - '{"landing_page":""}'.length) });

const breaking: Array<[rule: string, event: object]> = [
  ["session_id_required", {}],
  ["session_id_required", land({}, { session_id: "  " })],
  ["event_type_required", view({}, { event_type: none })],
  ["event_category_required", view({}, { event_category: null })],
  ["event_source_required", view({}, { event_source: "" })],
  ["event_category_unknown", view({}, { event_category: "marketing" })],
  ["event_type_too_short", engage("ab")],
  ["session_id_too_short", view({}, { session_id: "1234567" })],
  ["user_id_invalid", view({}, { user_id: "42" })],
  ["created_at_invalid", view({}, { created_at: "2026-02-30T00:00:00Z" })],
  ["metadata_not_object", view({}, { metadata: "{not json" })],
  ["metadata_not_object", view({}, { metadata: [] })],
  ["metadata_too_large", padded(8193)],
  ["metadata_too_large", view({ note: "é".repeat(4100) })],
  ["field_invalid", view({}, { utm_source: 7 })],
  ["field_invalid", view({}, { event_type: "t".repeat(101) })],
  ["field_unknown", view({}, { content_id: "c1" })],
  ["category_misuse", land({}, { event_type: "email_subscribe" })],
  ["category_misuse", share({}, { event_type: "long_form_completion" })],
  ["engagement_content_required", view({ content_id: none })],
  ["content_view_measure_required", view({ duration_seconds: none })],
  ["content_view_measure_required", view({ duration_seconds: "long" })],
  ["content_view_unqualified", view({ duration_seconds: 19.9, scroll_depth_percent: 29 })],
  ["content_view_unqualified", view({ duration_seconds: 19 })],
  ["content_view_unqualified", view({ duration_seconds: none, scroll_depth_percent: 0 })],
  ["subscription_channel_required", subscribe({ channel: none })],
  ["subscription_consent_required", subscribe({ consent_recorded: none })],
  ["subscription_consent_required", subscribe({ consent_recorded: false })],
  ["subscription_consent_required", subscribe({ consent_recorded: "true" })],
  ["subscription_email_hash_required", subscribe({ email_hash: none })],
  ["subscription_email_hash_required", subscribe({ email_hash: "ab".repeat(16) })],
  ["advocacy_platform_required", share({ platform: none })],
  ["advocacy_share_type_required", share({ share_type: "" })],
  ["advocacy_outbound_target_required", share({}, { event_type: "referral_click" })],
  ["advocacy_like", share({ share_type: "Like" })],
  ["advocacy_like", share({}, { event_type: "post_liked" })],
  ["advocacy_like", share({}, { event_type: "postLiked" })],
  ["advocacy_like", share({ share_type: "LikeButton" })],
  ["advocacy_share_type_required", share({ share_type: ["like"] })],
  ["advocacy_platform_required", share({ platform: false })],
  ["engagement_content_required", view({ content_id: {} })],
  ["attribution_utm_incomplete", land({ utm_campaign: "spring", utm_source: "x" })],
  ["retention_prior_state_required", lapse({ prior_state: none })],
  ["retention_new_state_required", lapse({ new_state: none })],
  ["retention_inactivity_days_required", lapse({ inactivity_days: none })],
  ["retention_inactivity_days_required", lapse({ inactivity_days: -1 })],
  ["retention_rule_id_required", lapse({ rule_id: none })],
  ["retention_rule_unknown", lapse({ rule_id: "whim" })],
  ["attribution_landing_page_required", land({ landing_page: none })],
  ["attribution_utm_incomplete", land({}, { utm_campaign: "spring", utm_source: "x" })],
  ["attribution_utm_incomplete", land({}, { utm_campaign: "spring", utm_medium: "cpc" })],
  ["system_validation_rule_id_required", check({ validation_rule_id: none })],
  ["system_validation_result_required", check({ validation_result: none })],
  ["system_source_system_required", check({ source_system: none })],
  ["system_score_forbidden", check({ engagement_score: 5 })],
  ["state_unknown", jump("S1", "S9")],
  ["state_jump_s0_s3", jump("S0", "S3")],
  ["state_jump_s0_s3", jump("anonymous", "s4")],
  ["state_jump_s0_s3", subscribe({ new_state: "S3" })],
  ["state_jump_s1_s4", jump("S1", "S4")],
  ["state_jump_s1_s4", share({ prior_state: "S1", new_state: "S5" })],
  ["state_jump_s0_s5", jump("S0", "S5")],
];

const keeping = () => [
  view({ duration_seconds: 20, scroll_depth_percent: 0 }),
  view({ duration_seconds: none, scroll_depth_percent: 30 }),
  view({ duration_seconds: "", scroll_depth_percent: 30 }),
  view({ content_id: none, page_path: "/a" }, { user_id: randomUUID().toUpperCase() }),
  engage("abc", { session_id: randomUUID().slice(0, 8), user_id: null }),
  subscribe(),
  subscribe({ email_hash: none, channel: "push" }, { event_type: "push_subscribe" }),
  share({ outbound_target: "https://example.com" }, { event_type: "referral_click" }),
  share({ share_type: "lookalike" }),
  view({ content_id: 0 }),
  land({ utm_campaign: "spring", utm_source: "x" }, { utm_medium: "cpc" }),
  lapse({ inactivity_days: 0 }),
  jump("S2", "S3"),
  land({}, { utm_campaign: "spring", utm_source: "x", utm_medium: "cpc" }),
  land({ landing_page: "https://medium.com/@jo.ann/logo@2x.png?v=lib@1.2.3&off=5%" }),
  land({ quote: '"\\' }, { utm_term: "NULL", utm_content: '{"a",\\ é}\n' }),
  padded(8192),
  check({ validation_result: false }),
];

describe("a rule", () => {
  test.each(breaking)("%s rejects, and the rejection is stored (%#)", async (rule, event) => {
    const { status, body } = await system.operator.post(single, event);
    expect({ status, ...body }).toMatchObject({
      status: 422,
      code: "event_rejected",
      validation_rule_id: rule,
      rejection_reason: expect.stringMatching(/\w+ \w+/u),
    });
    const [stored] = (await system.operator.ok(`${single}?limit=1`)).data;
    expect(stored).toMatchObject({ event_category: "system", event_type: "event_validation_fail" });
    expect(stored.metadata).toEqual({
      validation_rule_id: rule,
      validation_result: "fail",
      rejection_reason: body.rejection_reason,
      source_system: /^(event_source_required|session_id_required\{\})/u.test(
        rule + JSON.stringify(event),
      )
        ? "unknown"
        : "web",
      original_payload_snapshot: JSON.parse(JSON.stringify(event)),
    });
  });

  test("lets pass what just keeps it, and the event is stored as it was sent", async () => {
    const { operator } = await system.tenant();
    for (const event of keeping()) {
      const { status, body } = await operator.post(single, event);
      expect({ event, status }).toEqual({ event, status: 201 });
      const stored = await operator.ok(`${single}/${body.id}`);
      expect(stored).toMatchObject({
        ...JSON.parse(JSON.stringify(event)),
        user_id: stored.user_id,
      });
      expect(Math.abs(Date.parse(stored.created_at) - +system.clock.now())).toBeLessThan(30_000);
    }
  });

  test("is the same in a batch, where each event has its own verdict", async () => {
    const { operator } = await system.tenant();
    const events = [...breaking.map(([, event]) => event), null, "text", ...keeping()];
    expect(await rulesOf(operator, events)).toEqual([
      ...breaking.map(([rule]) => rule),
      "event_not_object",
      "event_not_object",
      ...keeping().map(() => "accepted"),
    ]);
    expect((await operator.ok(`${single}?limit=100`)).data).toHaveLength(events.length);
  });

  test("is the same over NATS, and a repeated call stores no second rejection", async () => {
    const event = view({ duration_seconds: 1 });
    const keyed = { "Idempotency-Key": randomUUID() };
    for (let call = 0; call < 2; call += 1) {
      expect(await service.call("audience.event.record", event, keyed)).toMatchObject({
        status: 422,
        body: { validation_rule_id: "content_view_unqualified" },
      });
    }
    const { data } = await system.operator.ok(`${single}?session_id=${event.session_id}`);
    expect(data).toHaveLength(1);
  });
});

test("the typed client is told the rule", async () => {
  const client = createClient({ url: system.url(), key: system.operator.key });
  const refusal = await client.call(RecordAudienceEvent, {}).catch((error) => error);
  expect(refusal.extensions).toEqual({
    validation_rule_id: "session_id_required",
    rejection_reason: refusal.message,
  });
});

test("what cannot be stored rejects its own event, with a record, and no other", async () => {
  const { operator } = await system.tenant();
  const events = [
    view({ title: "a\0b" }),
    view({ title: "cut 😀".slice(0, -1) }),
    view({ "a\0": 1 }),
    view({}, { session_id: "session\0one" }),
    view({ post_id: 2 ** 60 }),
    view({ given: JSON.parse('{"__proto__":1}') }),
    view({ deep: JSON.parse("[".repeat(1000) + "]".repeat(1000)) }),
  ];
  const rules = events.map(() => "value_unstorable");
  expect(await rulesOf(operator, [...events, view()])).toEqual([...rules, "accepted"]);
  for (const event of events)
    expect((await operator.post(single, event)).body.validation_rule_id).toBe("value_unstorable");
  expect(await report(operator, "rejections")).toMatchObject([{ rejections: 2 * events.length }]);
});

test("a deleted account takes its events, rejections and score with it", async () => {
  const { operator, customer } = await newTown(system);
  const [ann, ben] = [await customer(), await customer()];
  const views = () => Array.from({ length: 500 }, () => view({}, { user_id: ann.id }));
  for (const events of [views(), views(), [{ user_id: ann.id }, view({}, { user_id: ben.id })]])
    await operator.ok(batch, events);
  await operator.delete(`/v1/customers/${ann.id}?reason=Asked`);
  await settled(system);
  expect((await operator.ok(single)).data).toMatchObject([{ user_id: ben.id }]);
  expect((await operator.ok("/v1/audience/members")).data).toMatchObject([{ id: ben.id }]);
});

test("a batch takes 500 events and no more, also as a bare list", async () => {
  const { operator } = await system.tenant();
  const events = Array.from({ length: 501 }, () => view());
  expect(await operator.post(batch, { events })).toMatchObject(refused(422, "invalid", "events"));
  expect(await operator.ok(batch, events.slice(1))).toMatchObject({ accepted: 500, rejected: 0 });
  expect(await operator.ok(batch, { events: [] })).toMatchObject({ verdicts: [] });
  expect(await report(operator, "sources")).toMatchObject([{ events: 500, members: 500 }]);
});

test("a huge event leaves only the start of itself", async () => {
  const { verdicts } = await system.operator.ok(batch, [view({ note: "a@".repeat(400_000) })]);
  const { metadata } = await system.operator.ok(`${single}/${verdicts[0].id}`);
  expect(metadata.validation_rule_id).toBe("metadata_too_large");
  expect(metadata.original_payload_snapshot).toHaveLength(16_384);
});

describe("the three-second rule", () => {
  test("compares user, session, type and the time of accepted events, in any order", async () => {
    const { operator } = await system.tenant();
    for (const isOneBatch of [true, false]) {
      const session_id = randomUUID();
      const fired = (ms: number, more = {}) =>
        view({}, { session_id, created_at: at(ms), ...more });
      const cases: Array<[object, string]> = [
        [fired(0, { metadata: {} }), "engagement_content_required"],
        [fired(0), "accepted"],
        [fired(3000, { user_id: null }), "duplicate_event"],
        [fired(-3000), "duplicate_event"],
        [fired(3001), "accepted"],
        [fired(-3001), "accepted"],
        [fired(0, { user_id: session_id }), "accepted"],
        [fired(1, { user_id: session_id.toUpperCase() }), "duplicate_event"],
        [fired(0, { session_id: randomUUID() }), "accepted"],
        [fired(0, { event_type: "scroll_depth_75" }), "accepted"],
      ];
      const events = cases.map(([event]) => event);
      const rules: Array<string> = [];
      for (const part of isOneBatch ? [events] : events.map((event) => [event]))
        rules.push(...(await rulesOf(operator, part)));
      expect(rules).toEqual(cases.map(([, rule]) => rule));
    }
  });

  test("goes by the clock when no time is given, and stays within a tenant", async () => {
    const [{ operator }, other, event] = [await system.tenant(), await system.tenant(), view()];
    await operator.ok(single, event);
    expect(await rulesOf(operator, [event])).toEqual(["duplicate_event"]);
    expect(await rulesOf(other.operator, [event])).toEqual(["accepted"]);
    system.clock.advance(3.1);
    expect(await rulesOf(operator, [event])).toEqual(["accepted"]);
  });

  test("holds when single and batch calls race through two processes", async () => {
    const second = await system.join();
    onTestFinished(() => second.stop());
    const { operator } = await system.tenant();
    const doors = [operator, callerOf(() => second.connection.http ?? "", operator.key)];
    const user_id = randomUUID();
    const events = Array.from({ length: 8 }, () => view({}, { user_id, created_at: at(0) }));
    await times(80, async (index) => {
      const door = doors[index % 2] ?? operator;
      return index % 5 === 4
        ? door.ok(batch, events.toReversed())
        : door.post(single, events[(index >> 1) % 8]);
    });
    expect(await report(operator, "sources")).toMatchObject([{ events: 8 }]);
    expect(await report(operator, "rejections")).toMatchObject([
      { validation_rule_id: "duplicate_event", rejections: 64 + 16 * 8 - 8 },
    ]);
    expect(await operator.ok(`/v1/audience/members/${user_id}`)).toMatchObject({
      engagement_score: 8,
    });
  });
});

test("no email address reaches a table, a stream, a log or a reply", async () => {
  const all = await eavesdrop(system);
  const email = "zebulon.q@hidden.example";
  const events = [
    subscribe({ email }),
    subscribe({ email_hash: email }),
    view({ deep: [{ list: [`Write to <${email.toUpperCase()}>.`] }] }),
    view({ [email]: true }),
    view({ quoted: '"zebulon"@hidden.example', abroad: "zebulon@hidden.рф" }),
    land({ landing_page: `/a?to=${encodeURIComponent(email)}&b=%E0%A4%A` }),
    land({ landing_page: `/r?u=${encodeURIComponent(`/a?to=${encodeURIComponent(email)}`)}` }),
    land({ landing_page: "/a?to=zebulon%2Bx%40hidden%2Eexample" }),
    view({ html: "zebulon&#64;hidden.example", json: String.raw`"zebulon\u0040hidden.example"` }),
    view({ wide: "zebulon＠hidden.example" }),
    land({}, { utm_content: encodeURIComponent(email) }),
    view({}, { session_id: email }),
    view({}, { event_source: email }),
  ];
  const others = [{ [email]: 1 }, view({}, { [email]: 1 }), view({}, { user_id: email })];
  const { operator } = await system.tenant();
  expect(await rulesOf(operator, events)).toEqual(events.map(() => "raw_email"));
  const replies = await Promise.all([
    ...[
      ...events,
      ...others,
      view({ [email]: "\0", wide: email.replaceAll("", "\0") }),
      [email],
    ].map((event) => operator.post(single, event)),
    operator.post(single, view({ email }), { Prefer: "respond-async" }),
    operator.post(batch, { events: [email], [email]: 1 }),
    operator.post(batch, [email, ...others]),
  ]);
  const everything = (await all()) + JSON.stringify(replies);
  expect(everything).toContain("Write to <[email removed]>.");
  expect(everything.match(/.{0,60}(zebulon|hidden\W+example).{0,60}/iu)?.[0]).toBeUndefined();
});

test("a write-only key sends from a web page, follows its own messages, and reads no more than a stranger", async () => {
  const town = await newTown(system);
  const Origin = "https://blog.example.com";
  await system.operator.patch("/v1/settings/cors", { allowed_origins: [Origin] });
  await town.operator.ok("/v1/roles", { name: "Page", permissions: ["audience.ingest"] });
  const { key } = await town.operator.ok("/v1/keys", { name: "Blog", role: "Page" });
  const page = callerOf(system.url, key, { Origin });

  const { headers } = await fetch(system.url() + single, {
    method: "OPTIONS",
    headers: { Origin, "Access-Control-Request-Headers": "authorization,content-type" },
  });
  expect(headers.get("Access-Control-Allow-Origin")).toBe(Origin);
  expect(headers.get("Access-Control-Allow-Headers")).toContain("authorization");
  const sent = await page.post(single, view());
  const replies = [sent, await page.post(single, {}), await page.post(batch, [view()])];
  expect(
    replies.map((one) => [one.status, one.headers.get("Access-Control-Allow-Origin")]),
  ).toEqual([201, 422, 200].map((status) => [status, Origin]));
  expect(sent.body).toEqual({ id: expect.any(String), accepted: true });
  expect((await town.anyone.post(single, view())).status).toBe(401);
  const queued = await page.post(single, view(), { Prefer: "respond-async" });
  expect(queued.status).toBe(202);
  await settled(system);
  expect((await page.ok(`/v1/messages/${idOf(queued)}`)).reply).toMatchObject({ accepted: true });
  const others = await town.operator.post(single, view());
  expect((await page.get(`/v1/messages/${idOf(others)}`)).status).toBe(404);

  const { paths } = await system.operator.ok("/openapi.json");
  const readable = Object.keys(paths).filter(
    (path) => /^\/(v1|api)\//u.test(path) && paths[path].get,
  );
  expect(readable).toEqual(expect.arrayContaining([single, "/v1/roles", "/v1/settings/audience"]));
  const open: Array<string> = [];
  for (const path of readable) {
    const filled = path.replaceAll(/\{\w+\}/gu, sent.body.id);
    if ((await page.get(filled)).status < 400 && (await town.anyone.get(filled)).status >= 400)
      open.push(path);
  }
  expect(open).toEqual([]);
});

describe("a member", () => {
  const follow = async (operator: Caller, user_id: string, events: Array<object>) => {
    const path: Array<string> = [];
    for (const event of events) {
      await operator.ok(single, { ...event, user_id });
      const { state, engagement_score } = await operator.ok(`/v1/audience/members/${user_id}`);
      path.push(`${state} ${engagement_score}`);
    }
    return path;
  };

  test("climbs one step at a time by the default weights, and lapses one step", async () => {
    const { operator } = await system.tenant();
    const life: Array<[object, string]> = [
      [land(), "S0 0"],
      [subscribe(), "S1 6"],
      [check({}, { event_type: "long_form_completion" }), "S1 6"],
      [lapse({ prior_state: "S1", new_state: "S2" }), "S1 6"],
      [engage("long_form_completion"), "S2 10"],
      [view(), "S3 11"],
      [engage("scroll_depth_75"), "S3 13"],
      [share(), "S4 13"],
      [engage("multi_internal_click"), "S4 15"],
      [engage("video_completion_75"), "S4 18"],
      [engage("repeat_session_30d"), "S4 21"],
      [engage("constructor"), "S4 21"],
      [subscribe(), "S4 27"],
      [engage("video_completion_75"), "S5 30"],
      [lapse({ prior_state: "S5", new_state: "S0" }), "S4 29"],
    ];
    const events = life.map(([event]) => event);
    expect(await follow(operator, randomUUID(), events)).toEqual(life.map(([, after]) => after));
  });

  test.each(["emailUnsubscribe", "UNSUBSCRIBED"])("who sends %s is no subscriber", async (type) => {
    const { operator } = await system.tenant();
    const user_id = randomUUID();
    await operator.ok(batch, [
      subscribe({}, { user_id }),
      subscribe({}, { user_id, event_type: type }),
    ]);
    expect((await operator.ok(`/v1/audience/members/${user_id}`)).is_subscribed).toBe(false);
  });

  test("whose clock is ahead was not active in the future", async () => {
    const { operator } = await system.tenant();
    await operator.ok(single, view({}, { created_at: "2199-01-01T00:00:00Z" }));
    const [{ last_active_at }] = (await operator.ok("/v1/audience/members")).data;
    expect(Date.parse(last_active_at)).toBeLessThanOrEqual(system.clock.now().getTime());
  });

  test("is judged by the tenant's settings", async () => {
    const { operator, configure } = await newTown(system);
    await configure("audience", {
      weights: { content_view: 5 },
      other_weights: [{ event_type: "quiz_done", weight: 7 }],
      thresholds: { engaged: 12 },
      qualified_view: { duration_seconds: 5 },
      retention_rule_ids: ["gone"],
    });
    const events = [view({ duration_seconds: 5 }), engage("quiz_done"), subscribe()];
    expect(await follow(operator, randomUUID(), events)).toEqual(["S0 5", "S1 12", "S2 18"]);
    expect(await rulesOf(operator, [lapse(), lapse({ rule_id: "gone" })])).toEqual([
      "retention_rule_unknown",
      "accepted",
    ]);
  });
});

test("reports count by state, source and rule, and system events add nothing", async () => {
  const { operator } = await system.tenant();
  const [user_id, old] = [randomUUID(), land({}, { event_source: "app", created_at: at(0) })];
  await operator.ok(batch, [
    view({}, { user_id, utm_source: "mail" }),
    subscribe({}, { user_id, utm_source: "mail" }),
    old,
    check({}, { event_type: "event_validation_fail" }),
    {},
    {},
    view({ duration_seconds: 1 }),
  ]);
  const states = await report(operator, "states");
  expect(states.map(({ members }: { members: number }) => members)).toEqual([1, 0, 1, 0, 0, 0]);
  expect(states[2]).toEqual({ state: "S2", name: "repeat", members: 1 });
  const [web, app] = [
    { event_source: "web", utm_source: "mail", events: 2, members: 1, points: 7 },
    { event_source: "app", utm_source: null, events: 1, members: 1, points: 0 },
  ];
  expect(await report(operator, "sources")).toEqual([web, app]);
  expect(await report(operator, `sources?from=${at(0)}&until=${at(1)}`)).toEqual([app]);
  expect(await report(operator, "rejections")).toMatchObject([
    { validation_rule_id: "session_id_required", rejections: 2 },
    { validation_rule_id: "content_view_unqualified", rejections: 1 },
  ]);
  expect(await report(operator, `rejections?until=${at(0)}`)).toEqual([]);
  expect((await operator.ok("/v1/audience/members?state=S0")).data).toMatchObject([
    { id: `session:${old.session_id}` },
  ]);
  const count = async (filter: string) => (await operator.ok(`${single}?${filter}`)).data.length;
  expect(await count(`user_id=${user_id}`)).toBe(2);
  expect(await count("event_category=system")).toBe(4);
  expect(await count("event_type=session_start")).toBe(1);
  expect(await count("validation_rule_id=session_id_required")).toBe(2);
});

describe("a spike of rejections", () => {
  test("opens a request to the SIT Brain, with one signal a window", async () => {
    const { operator, configure } = await newTown(system);
    await configure("audience", { spike: { rejections: 3, within: "5m" } });
    const signalsAfter = async (events: Array<object>) => {
      await operator.ok(batch, events);
      await settled(system);
      return (await operator.ok("/v1/signals")).data;
    };
    expect(await signalsAfter([{}, {}, view()])).toEqual([]);
    system.clock.advance(300);
    await operator.post(single, {});
    expect(await signalsAfter([{}])).toEqual([]);
    await operator.post(single, {});
    const [signal, ...more] = await signalsAfter([{}, {}, {}]);
    expect([signal, ...more]).toMatchObject([{ signal_type: "audience_rejection_spike" }]);
    expect(await operator.ok(`/v1/requests/${signal.request_id}`)).toMatchObject({
      destination_brain: "sit",
    });
    system.clock.advance(300);
    expect(await signalsAfter([{}, {}, {}])).toHaveLength(2);
  });

  test("is only an event when the connector is off", async () => {
    await system.restart({ CALLOSUM_MODULES: "audience" });
    onTestFinished(() => system.restart());
    const { name, operator } = await system.tenant();
    const events = [view(), ...Array.from({ length: 100 }, () => ({}))];
    expect(await operator.ok(batch, events)).toMatchObject({ accepted: 1, rejected: 100 });
    await settled(system);
    expect(await system.sql`select from outbox where tenant = ${name}`).toHaveLength(0);
    const spikes = await system.sql`
      select from journal where tenant = ${name} and name = 'audience.rejections.spiked'`;
    expect(spikes).toHaveLength(2);
  });
});

test("a batch that the database refuses stores nothing, and is parked with the true cause", async () => {
  const { operator } = await system.tenant();
  await system.sql`alter table audience_events add constraint no_jam check (event_source <> 'jam')`;
  const events = [view(), view({}, { event_source: "jam" })];
  expect((await operator.post(batch, events, respondAsync)).status).toBe(202);
  expect((await deadLetter(system, operator, "events")).error).toContain("no_jam");
  expect((await operator.ok("/v1/audience/members")).data).toEqual([]);
});

test("text is stored as it was sent, whatever it would mean in a list", async () => {
  const { operator } = await system.tenant();
  for (const sources of [
    ["NULL", "null", "{a,b}", " spaced ", "مصر"],
    ['a "quote"', "back\\slash", "two\nlines\t\u0001", "NULL", '\\"', "\\n"],
  ]) {
    const events = sources.map((utm_source) =>
      view({}, { utm_source, session_id: `${utm_source.trim()} session` }),
    );
    await operator.ok(batch, events);
    const { data } = await operator.ok(`/v1/audience/events?limit=${sources.length}`);
    expect(data.map(({ utm_source }) => utm_source).toReversed()).toEqual(sources);
    expect(new Set(await rulesOf(operator, events))).toEqual(new Set(["duplicate_event"]));
    system.clock.advance(4);
  }
});

test("retention removes what arrived too long ago, with its sessions, where it is set", async () => {
  const [pruned, kept] = [await newTown(system), await newTown(system)];
  await pruned.configure("audience", { retention_days: 30 });
  const [user_id, session_id] = [randomUUID(), "a-long-session"];
  const old = [view({}, { user_id }), view({}, { session_id }), {}];
  for (const { operator } of [pruned, kept])
    await operator.ok(batch, [...old, view({}, { created_at: "2199-01-01T00:00:00Z" })]);
  await times(3, () =>
    pruned.operator.ok(
      batch,
      Array.from({ length: 400 }, () => view()),
    ),
  );
  system.clock.advance(29 * 86_400);
  const recent = await pruned.operator.ok(single, view({}, { session_id, created_at: at(0) }));
  system.clock.advance(2 * 86_400);

  const idsOf = async ({ operator }: typeof kept, list: string) =>
    (await operator.ok(`/v1/audience/${list}`)).data.map(({ id }: { id: string }) => id);
  await expect.poll(() => idsOf(pruned, "events"), { timeout: 20_000 }).toEqual([recent.id]);
  await settled(system);
  expect(await idsOf(pruned, "members")).toEqual([`session:${session_id}`, user_id]);
  expect(await idsOf(kept, "events")).toHaveLength(4);
});
