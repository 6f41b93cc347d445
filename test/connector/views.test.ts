import { describe, expect, test } from "vitest";
import { startSystem } from "../support/system.ts";
import {
  closing,
  company,
  day,
  escalationTo,
  onward,
  refusal,
  tamper,
  withAds,
} from "./company.ts";

const system = await startSystem({ product: "brains" });

const namesIn = ({ entries }) => entries.map(({ name }) => name.replace("connector.", ""));
const moment = () => system.clock.now().toISOString();

describe("lists", () => {
  test("each filter picks its requests", async () => {
    const co = await company(system);
    const closed = await co.start({ intake_id: "form-7", priority: "high" });
    await co.work("research");
    await co.act("affiliate", closed, "close", closing);
    await co.after(10);
    const between = moment();
    await co.after(10);
    const child = await co.start({ ...onward, parent_request_id: closed, experiment_id: "price" });
    const late = await co.start({
      ...withAds,
      origin_brain: "sit",
      primary_brain: "ads",
      offer_id: "desk",
      escalation_owner: "finance",
      due_at: new Date(Date.parse(moment()) + 600_000),
    });
    await co.after(601);

    for (const [query, ids] of Object.entries({
      "": [late, child, closed],
      "status=closed": [closed],
      "status=routed,escalated": [late, child],
      "request_type=experiment_design": [child],
      "origin_brain=sit": [late],
      "destination_brain=research": [late, closed],
      "primary_brain=ads": [late],
      "current_owner=experimentation": [child],
      "escalation_owner=finance": [late],
      "priority=high": [child, closed],
      "outcome_type=decision_recorded": [closed],
      "intake_id=form-7": [child, closed],
      "offer_id=desk": [late],
      "experiment_id=price": [child],
      [`parent_request_id=${closed}`]: [child],
      [`created_after=${between}`]: [late, child],
      [`created_before=${between}`]: [closed],
      "overdue=true": [late],
      "overdue=false": [child, closed],
      "priority=high&status=routed": [child],
    })) {
      const { data } = await co.operator.ok(`/v1/requests?${query}`);
      expect(
        data.map(({ request_id }) => request_id),
        query,
      ).toEqual(ids);
    }
    expect(await co.operator.get("/v1/requests?status=lost")).toMatchObject(refusal(422));
  });

  test("pages follow each other without a gap, while requests are added", async () => {
    const co = await company(system);
    const ids = [await co.start(), await co.start(), await co.start()];
    const first = await co.operator.ok("/v1/requests?limit=2");
    await co.start();
    const second = await co.operator.ok(`/v1/requests?limit=2&cursor=${first.next_cursor}`);
    expect([...first.data, ...second.data].map(({ request_id }) => request_id)).toEqual(
      ids.toReversed(),
    );
    expect(second.next_cursor).toBeNull();
  });

  test("the overview has states, owners, escalations, blockers, overdue requests and holds", async () => {
    const co = await company(system);
    const late = await co.start();
    await co.after(3 * day + 1);
    const frozen = await co.start({ offer_id: "desk" });
    await co.start();
    const { signal_id } = await co.signal("freeze_progression", {
      offer_id: "desk",
      origin_brain: "sit",
    });

    expect(await co.operator.ok("/v1/overview")).toMatchObject({
      states: {
        new: 0,
        under_review: 0,
        routed: 1,
        in_progress: 0,
        responded: 0,
        escalated: 1,
        blocked: 1,
        closed: 0,
      },
      owners: { head_office: 1, sit: 1, research: 1 },
      escalations: [{ request_id: late, trigger: "overdue" }],
      blockers: [{ request_id: frozen, blocker_id: signal_id }],
      overdue: [{ request_id: late }],
      holds: [{ signal_id }],
    });
  });
});

describe("sight", () => {
  test("a Brain sees nothing of a request until it has a part in it, and another tenant never", async () => {
    const co = await company(system);
    const id = await co.start();
    const [ads, stranger] = [await co.as("ads"), (await company(system)).operator];
    const paths = [`/v1/requests/${id}`, `/v1/requests/${id}/lineage`, `/v1/tasks/${id}.1`];
    for (const outsider of [ads, stranger]) {
      for (const path of paths) expect(await outsider.get(path)).toMatchObject(refusal(404));
      expect((await outsider.ok("/v1/requests")).data).toEqual([]);
      expect((await outsider.ok("/v1/overview")).owners).toEqual({});
    }
    expect(await ads.get("/v1/brains/affiliate/results")).toMatchObject(refusal(403));

    await co.act("research", id, "escalate", escalationTo("ads"));
    for (const path of paths) expect((await ads.get(path)).status).toBe(200);
    expect(await ads.get(`/v1/requests/${id}/replay`)).toMatchObject(refusal(403));
  });

  test("a lineage spans the family, and a Brain gets only its own requests' part of it", async () => {
    const co = await company(system);
    const parent = await co.start();
    await co.work("research");
    await co.settled();
    const child = (await co.act("affiliate", parent, "route-onward", onward)).body.request_id;
    await co.work("experimentation", { summary: "A secret plan." });
    await co.settled();
    const lineage = async (who, id) => (await co.as(who)).ok(`/v1/requests/${id}/lineage`);

    const working = [
      "request.opened",
      "request.routed",
      "task.created",
      "task.claim",
      "task.lease",
      "task.claimed",
      "task.return_result",
      "task.answered",
      "request.responded",
      "brain.receive_result",
    ];
    const ofParent = ["request.open", ...working, "request.route_onward", "request.closed"];
    const ofChild = ["request.open_onward", ...working];
    expect(namesIn(await lineage("head_office", child))).toEqual([...ofParent, ...ofChild]);
    expect(namesIn(await lineage("affiliate", parent))).toEqual([...ofParent, ...ofChild]);
    expect(namesIn(await lineage("research", parent))).toEqual(ofParent);
    expect(namesIn(await lineage("experimentation", child))).toEqual(ofChild);
    expect(JSON.stringify(await lineage("research", parent))).not.toContain("A secret plan.");
  });

  test("the lineage of a signal's request starts with the signal", async () => {
    const co = await company(system);
    const { request_id } = await co.signal("emerging_demand", { origin_brain: "research" });
    const lineage = await (await co.as("affiliate")).ok(`/v1/requests/${request_id}/lineage`);
    expect(namesIn(lineage).slice(0, 3)).toEqual([
      "signal.raise",
      "signal.raised",
      "request.open_for_signal",
    ]);
  });
});

describe("replay", () => {
  test("it rebuilds a request as it is, or as it was at a moment, and writes nothing", async () => {
    const co = await company(system);
    const opened = await co.open();
    const path = `/v1/requests/${opened.request_id}/replay`;
    await co.after(10);
    const answered = await co.work("research");
    await co.settled();
    const journal = () =>
      system.sql`select id from journal where tenant = ${co.name} order by position`;
    const before = await journal();

    expect(await co.operator.ok(path)).toMatchObject({
      verdict: "match",
      events: 6,
      request: answered,
    });
    expect((await co.operator.ok(`${path}?at=${opened.created_at}`)).request).toEqual(opened);
    expect(await co.operator.get(`${path}?at=2001-01-01T00:00:00Z`)).toMatchObject(
      refusal(422, { field: "at" }),
    );
    expect(await co.operator.get(`/v1/requests/${crypto.randomUUID()}/replay`)).toMatchObject(
      refusal(404),
    );
    expect(await journal()).toEqual(before);
  });

  test.each([
    ["update requests set priority = 'low' where request_id = $1", /^priority: .*"normal".*"low"/u],
    ["delete from requests where request_id = $1", /it is not stored/u],
    ["delete from journal where key = $1 and sequence = 2", /Event 2 is missing/u],
  ])("it names the mismatch after: %s", async (statement, difference) => {
    const co = await company(system);
    const id = await co.start();
    await tamper(system, statement, id);
    expect(await co.operator.ok(`/v1/requests/${id}/replay`)).toMatchObject({
      verdict: "mismatch",
      differences: [expect.stringMatching(difference)],
    });
  });

  test("it says erased, not mismatch, when the events are past their retention", async () => {
    const co = await company(system);
    const id = await co.start();
    expect((await co.operator.patch("/v1/settings/audit", { retention_days: 1 })).status).toBe(200);
    await co.operator.post("/v1/audit/verify", {}, { Prefer: "wait=20" });
    await co.after(day + 1);
    await co.operator.ok("/v1/audit/erase-expired", {});
    expect(await co.operator.ok(`/v1/requests/${id}/replay`)).toMatchObject({
      verdict: "erased",
      differences: [],
      request: null,
    });
  });
});
