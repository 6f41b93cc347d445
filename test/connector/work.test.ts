import { describe, expect, test } from "vitest";
import { startSystem } from "../support/system.ts";
import {
  approval,
  approved,
  closing,
  company,
  escalationTo,
  financialCheck,
  finding,
  onward,
  refusal,
  rejection,
  ruling,
  tamper,
  withAds,
} from "./company.ts";

const system = await startSystem({ product: "brains" });

describe("claiming", () => {
  test("tasks come by priority and then by age, and an empty queue answers 204", async () => {
    const co = await company(system);
    const ids: Array<string> = [];
    for (const priority of ["low", "normal", "critical", "normal", "high", "urgent"])
      ids.push(await co.start({ priority }));

    for (const index of [2, 5, 4, 1, 3, 0])
      expect((await co.claim("research")).parent_request_id).toBe(ids[index]);
    expect((await co.operator.post("/v1/brains/research/tasks/claim")).status).toBe(204);
  });

  test("claims at the same moment get each task once", async () => {
    const co = await company(system);
    const ids = await Promise.all(Array.from({ length: 20 }, () => co.start()));
    const claims = await Promise.all(Array.from({ length: 30 }, () => co.claim("research")));
    const claimed = claims.filter((task) => task !== "").map((task) => task.parent_request_id);
    expect(claimed).toHaveLength(20);
    expect(new Set(claimed)).toEqual(new Set(ids));
  });

  test("a long poll waits out its time, or ends with the task that comes meanwhile", async () => {
    const co = await company(system);
    const waiting = co.claim("research", { wait_seconds: 60 });
    const startedMs = performance.now();
    expect(await co.claim("ads", { wait_seconds: 1 })).toBe("");
    expect(performance.now() - startedMs).toBeGreaterThan(900);

    const id = await co.start();
    expect(await waiting).toMatchObject({ parent_request_id: id });
  });

  test("a Brain's key claims only its own Brain's tasks", async () => {
    const co = await company(system);
    const id = await co.start(withAds);
    for (const brain of ["ads", "head_office"]) {
      const key = await co.as(brain);
      expect(await key.post("/v1/brains/research/tasks/claim", { wait_seconds: 60 })).toMatchObject(
        refusal(403),
      );
      expect(
        (await key.post(`/v1/brains/${brain}/tasks/claim`, { task_id: `${id}.1` })).status,
      ).toBe(204);
    }
    expect(await co.operator.post("/v1/brains/nobody/tasks/claim")).toMatchObject(refusal(404));
  });
});

describe("leases", () => {
  test("an expired lease returns the task to the queue, and its late result is refused", async () => {
    const co = await company(system);
    await co.open();
    const { task_id, lease_id } = await co.claim("research");
    const late = (action, body) =>
      co.operator.post(`/v1/tasks/${task_id}/${action}`, { lease_id, ...body });

    system.clock.advance(301);
    expect(await late("result", finding)).toMatchObject(refusal(409, { code: "lease_lost" }));
    await co.settled();
    expect(await co.operator.ok(`/v1/tasks/${task_id}`)).toMatchObject({
      task_status: "queued",
      failures: 1,
    });

    expect((await co.claim("research")).task_id).toBe(task_id);
    expect(await late("result", finding)).toMatchObject(refusal(409, { code: "lease_lost" }));
    expect(await late("renew", {})).toMatchObject(refusal(409, { code: "lease_lost" }));
  });

  test("a renewed lease outlasts its first term, and expires after a restart too", async () => {
    const co = await company(system);
    const id = await co.start();
    const { task_id, lease_id } = await co.claim("research", { lease_seconds: 100 });
    await co.operator.ok(`/v1/tasks/${task_id}/renew`, { lease_id, lease_seconds: 1000 });
    await co.after(500);
    expect((await co.read(id)).status).toBe("in_progress");

    await system.restart({}, () => system.clock.advance(501));
    await co.reaches(id, "routed");
  });
});

describe("results", () => {
  test("a result must say what happened and what happens next", async () => {
    const co = await company(system);
    await co.open();
    const { task_id, lease_id } = await co.claim("research");
    const answer = (fields) =>
      co.operator.post(`/v1/tasks/${task_id}/result`, { lease_id, ...finding, ...fields });

    for (const summary of ["done", "Done.", " ALL DONE! ", "task completed", "ｏｋ", "…"])
      expect(await answer({ summary })).toMatchObject(refusal(422, { field: "summary" }));
    for (const next_step of [undefined, "", "n/a"])
      expect(await answer({ next_step })).toMatchObject(refusal(422, { field: "next_step" }));
    expect(await answer({ ...rejection, ...approval })).toMatchObject(
      refusal(422, { field: "result_kind" }),
    );
    expect((await answer({ summary: "تضاعف الطلب" })).status).toBe(200);
    expect(await answer({})).toMatchObject(refusal(409, { code: "lease_lost" }));
  });

  test("a request is responded with its last task, and the primary Brain's summary leads", async () => {
    const co = await company(system);
    const id = await co.start(withAds);
    expect(await co.work("research")).toMatchObject({
      status: "in_progress",
      current_owner: "ads",
    });
    expect(await co.receipts("affiliate")).toEqual([]);

    await co.work("ads", { summary: "Search ads fit best." });
    await co.act("affiliate", id, "close", closing);
    expect(await co.receipts("affiliate")).toMatchObject([
      { result_summary: finding.summary, results: [{ brain: "research" }, { brain: "ads" }] },
    ]);
  });

  test("the leading Brain adds tasks within the assignee's authority", async () => {
    const co = await company(system);
    const id = await co.start(withAds);
    const add = (who, task_type) => co.act(who, id, "tasks", { task_type, assigned_brain: "ads" });
    expect(await add("ads", "creative_direction")).toMatchObject(refusal(403));
    expect(await add("research", "financial_check")).toMatchObject(
      refusal(422, { field: "task_type" }),
    );
    expect((await add("research", "dashboard_update")).body.related_task_ids).toHaveLength(3);
  });

  test("a result that asks for evidence blocks until some comes, and the task is then redone", async () => {
    const co = await company(system);
    const id = await co.start();
    expect(await co.work("research", { result_type: "blocked_pending_evidence" })).toMatchObject({
      status: "blocked",
      current_owner: "affiliate",
      blockers: [{ kind: "evidence", brain: "research" }],
    });
    expect(await co.act("affiliate", id, "unblock", { reason: "Trust us." })).toMatchObject(
      refusal(403),
    );

    await co.act("affiliate", id, "evidence", { evidence_links: ["https://example.com/sales"] });
    expect((await co.work("research")).status).toBe("responded");
  });

  test("a request that is full of evidence takes no more, but can still be decided and finished", async () => {
    const co = await company(system);
    const id = await co.start();
    const add = (page) =>
      co.act("affiliate", id, "evidence", {
        evidence_links: Array.from({ length: 20 }, (_, line) => `${page}/${line}`),
      });
    for (let page = 0; page < 10; page++) expect((await add(page)).status).toBe(200);
    expect(await add(10)).toMatchObject(refusal(409));

    await co.act("research", id, "escalate", escalationTo("sit"));
    expect((await co.act("sit", id, "decide", ruling("continue"))).status).toBe(200);
    expect((await co.work("research")).status).toBe("responded");
  });
});

describe("closing", () => {
  test("a request does not close while an escalation is open, nor change once closed", async () => {
    const co = await company(system);
    const id = await co.start();
    await co.work("research");
    await co.act("affiliate", id, "escalate", escalationTo("sit"));
    expect(await co.act("operator", id, "close", closing)).toMatchObject(refusal(409));

    await co.act("sit", id, "decide", ruling("continue"));
    expect((await co.act("affiliate", id, "close", closing)).status).toBe(200);
    expect(await co.act("affiliate", id, "close", closing)).toMatchObject(refusal(409));
    expect(await co.act("affiliate", id, "escalate", escalationTo("sit"))).toMatchObject(
      refusal(409),
    );
    expect((await co.operator.ok("/v1/timers")).data).toEqual([]);
  });

  test("only HeadOffice closes as approved what a Brain has rejected", async () => {
    const co = await company(system);
    const id = await co.start();
    await co.work("research", rejection);
    expect(await co.act("affiliate", id, "close", approved)).toMatchObject(refusal(409));

    await co.act("affiliate", id, "escalate", {
      ...escalationTo("ads"),
      trigger: "conflicting_conclusions",
    });
    expect(
      await co.act("ads", id, "decide", {
        ...ruling("close"),
        outcome_type: approved.outcome_type,
      }),
    ).toMatchObject(refusal(409));
    await co.act("ads", id, "decide", ruling("continue"));
    expect(await co.act("affiliate", id, "close", approved)).toMatchObject(refusal(409));
    expect((await co.act("head_office", id, "close", approved)).status).toBe(200);
  });

  test("routing onward closes the request and opens a child with its lineage ids", async () => {
    const co = await company(system);
    const kept = { offer_id: "desk", intake_id: "form-7", priority: "high" };
    const id = await co.start(kept);
    expect(await co.act("affiliate", id, "route-onward", onward)).toMatchObject(refusal(409));
    await co.work("research");
    expect(
      await co.act("affiliate", id, "route-onward", { ...onward, destination_brain: "nobody" }),
    ).toMatchObject(refusal(422));
    expect((await co.read(id)).status).toBe("responded");

    expect(
      await co.act("affiliate", id, "route-onward", { ...onward, experiment_id: "price" }),
    ).toMatchObject({
      status: 201,
      body: {
        ...kept,
        ...onward,
        experiment_id: "price",
        parent_request_id: id,
        origin_brain: "affiliate",
        status: "routed",
      },
    });
    expect(await co.read(id)).toMatchObject({ status: "closed", outcome_type: "routed_onward" });
  });
});

describe("finance", () => {
  test("it approves an amount at its threshold by itself", async () => {
    const co = await company(system);
    const id = await co.start({ ...financialCheck, amount: 1_000_000 });
    expect((await co.reaches(id, "responded")).results).toMatchObject([
      { ...approval, summary: "USD 10,000.00 is within the threshold of USD 10,000.00." },
    ]);
  });

  test("it escalates one cent more, and approves that once HeadOffice allows it", async () => {
    const co = await company(system);
    const id = await co.start({ ...financialCheck, amount: 1_000_001, escalation_owner: "ads" });
    expect((await co.reaches(id, "escalated")).escalations).toMatchObject([
      { trigger: "financial_threshold_exceeded", escalation_owner: "head_office" },
    ]);

    await co.act("head_office", id, "decide", ruling("continue"));
    const { results, escalations } = await co.reaches(id, "responded");
    expect(results.at(-1)).toMatchObject({
      ...approval,
      summary: expect.stringContaining(escalations[0].escalation_id),
    });
  });

  test("it goes by the threshold that the operator has set", async () => {
    const co = await company(system);
    await co.configure("finance", { approval_threshold: { amount: 500, currency: "KWD" } });
    const id = await co.start({ ...financialCheck, amount: 501 });
    expect((await co.reaches(id, "escalated")).escalation_reason).toBe(
      "KWD 0.501 is above the threshold of KWD 0.500.",
    );
  });

  test.each([{}, { amount: 1, currency: "EUR" }])("it leaves %j to a person", async (sum) => {
    const co = await company(system);
    const id = await co.start({ ...financialCheck, ...sum });
    await co.settled();
    expect(await co.claim("finance")).toMatchObject({ request: { request_id: id, results: [] } });
  });
});

test("sit verifies the journal by itself, and escalates when an entry was altered", async () => {
  const co = await company(system);
  const check = { request_type: "integrity_check", destination_brain: "sit" };
  const first = await co.start(check);
  expect((await co.reaches(first, "responded")).result_summary).toMatch(
    /^The journal verifies: [1-9]\d* entries/u,
  );

  await tamper(system, `update journal set body = '{}' where id = $1`, first);
  expect(await co.reaches(await co.start(check), "escalated")).toMatchObject({
    results: [
      { result_type: "integrity_breach_detected", summary: expect.stringContaining(first) },
    ],
    escalations: [{ trigger: "data_integrity_compromised", escalation_owner: "head_office" }],
  });
});
