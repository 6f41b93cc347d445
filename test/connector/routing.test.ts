import { describe, expect, test } from "vitest";
import { startSystem } from "../support/system.ts";
import {
  approved,
  closing,
  company,
  day,
  escalationTo,
  opening,
  refusal,
  ruling,
  withAds,
} from "./company.ts";

const system = await startSystem({ product: "brains" });

describe("Brains", () => {
  test("a tenant starts with seven Brains, each with its authority", async () => {
    const { operator } = await company(system);
    const { data } = await operator.ok("/v1/brains");
    expect(Object.fromEntries(data.map(({ name, authority }) => [name, authority]))).toEqual({
      head_office: ["directive_review", "arbitration"],
      research: ["research"],
      affiliate: ["offer_review"],
      ads: ["campaign_review", "creative_direction"],
      experimentation: ["experiment_design"],
      finance: ["financial_check"],
      sit: ["enforcement_review", "integrity_check"],
    });
    expect(await operator.ok("/v1/brains/finance")).toEqual({
      name: "finance",
      authority: ["financial_check"],
      review_types: [],
      review_priorities: [],
      review_owner: "head_office",
      approval_threshold: { amount: 1_000_000, currency: "USD" },
      overdue_after_seconds: 3 * day,
      blocked_after_seconds: 2 * day,
      lease_seconds: 300,
      max_task_failures: 3,
    });
  });

  test("a change of policy rules the next request, and leaves the rest of the policy", async () => {
    const co = await company(system);
    await co.configure("research", { authority: ["survey"] });
    await co.configure("research", { overdue_after_seconds: 60 });

    const survey = await co.open({ request_type: "survey" });
    expect(survey.status).toBe("routed");
    expect(Date.parse(survey.due_at) - Date.parse(survey.created_at)).toBe(60_000);
    expect((await co.open()).status).toBe("escalated");
  });

  test("a Brain needs a free name and a review owner that exists", async () => {
    const { operator } = await company(system);
    const add = (fields) =>
      operator.post("/v1/brains", { name: "legal", authority: [], ...fields });
    expect(await add({ name: "ads" })).toMatchObject(refusal(409, { field: "name" }));
    expect(await add({ name: "human_executive" })).toMatchObject(refusal(422, { field: "name" }));
    expect(await add({ review_owner: "nobody" })).toMatchObject(
      refusal(422, { field: "review_owner" }),
    );
    expect(await operator.patch("/v1/brains/legal", {})).toMatchObject(refusal(404));
    expect((await add({ review_owner: "legal" })).status).toBe(201);
  });

  test("no Brain's key changes policy, not even HeadOffice's", async () => {
    const key = await (await company(system)).as("head_office");
    expect(await key.patch("/v1/brains/finance", { approval_threshold: null })).toMatchObject(
      refusal(403),
    );
    expect(await key.post("/v1/brains", { name: "legal", authority: [] })).toMatchObject(
      refusal(403),
    );
    expect(await key.delete("/v1/signal-rules/emerging_demand")).toMatchObject(refusal(403));
  });
});

describe("opening", () => {
  test("a flawed opening is refused by its field, and leaves no request", async () => {
    const co = await company(system);
    const flaws: Array<[string, object]> = [
      ...Object.keys(opening).map((field): [string, object] => [field, { [field]: undefined }]),
      ...[
        "origin_brain",
        "destination_brain",
        "primary_brain",
        "review_owner",
        "escalation_owner",
      ].map((field): [string, object] => [field, { [field]: "nobody" }]),
      ["supporting_brains", { ...withAds, supporting_brains: ["nobody"] }],
      ["purpose", { purpose: "  " }],
      ["amount", { amount: 12.5 }],
      ["amount", { currency: "USD" }],
      ["due_at", { due_at: "2001-01-01T00:00:00Z" }],
      ["parent_request_id", { parent_request_id: crypto.randomUUID() }],
    ];
    for (const [field, flaw] of flaws) {
      expect(await co.operator.post("/v1/requests", { ...opening, ...flaw })).toMatchObject(
        refusal(422, { field }),
      );
    }
    expect((await co.operator.ok("/v1/requests")).data).toEqual([]);
  });

  test("a request keeps what was declared, the largest amount included", async () => {
    const co = await company(system);
    const declared = {
      ...withAds,
      source_origin: "research_insight",
      priority: "urgent",
      amount: Number.MAX_SAFE_INTEGER,
      currency: "EGP",
      review_owner: "sit",
      escalation_owner: "human_executive",
      escalation_conditions: "Any health claim",
      evidence_links: ["https://example.com/trend"],
    };
    const id = await co.start({ ...declared, due_at: "2999-01-01T02:00:00+02:00" });
    expect(await co.read(id)).toMatchObject({
      ...opening,
      ...declared,
      due_at: "2999-01-01T00:00:00.000Z",
    });
  });

  test("a Brain's key opens requests only in its own name, and not with itself as escalation owner", async () => {
    const co = await company(system);
    for (const brain of ["ads", "head_office"]) {
      expect(await (await co.as(brain)).post("/v1/requests", opening)).toMatchObject(
        refusal(403, { field: "origin_brain" }),
      );
    }
    const affiliate = await co.as("affiliate");
    expect(
      await affiliate.post("/v1/requests", { ...opening, escalation_owner: "affiliate" }),
    ).toMatchObject(refusal(422, { field: "escalation_owner" }));
  });
});

describe("routing", () => {
  test("each working Brain gets one task, of its own kind", async () => {
    const co = await company(system);
    const { tasks } = await co.open({ ...withAds, supporting_brains: ["ads", "research", "ads"] });
    expect(tasks).toMatchObject([
      { assigned_brain: "research", task_type: "research", task_status: "queued" },
      { assigned_brain: "ads", task_type: "campaign_review", task_status: "queued" },
    ]);
  });

  test("a type outside the destination's authority goes to HeadOffice, which can redirect it", async () => {
    const co = await company(system);
    const request = await co.open({ destination_brain: "ads", escalation_owner: "sit" });
    expect(request).toMatchObject({
      status: "escalated",
      escalation_owner: "head_office",
      escalations: [{ trigger: "authority_boundary_crossed" }],
      tasks: [],
    });

    const redirect = { ...ruling("continue"), destination_brain: "research" };
    expect(
      (await co.act("head_office", request.request_id, "decide", redirect)).body,
    ).toMatchObject({
      status: "routed",
      primary_brain: "research",
      tasks: [{ assigned_brain: "research" }],
    });
  });

  test("a redirection is HeadOffice's alone, and is never dropped for another open escalation", async () => {
    const co = await company(system);
    const id = await co.start({ destination_brain: "ads" });
    await co.signal("enforce_escalation", { origin_brain: "sit", request_id: id });
    const redirect = { ...ruling("continue"), destination_brain: "research" };

    expect(await co.act("head_office", id, "decide", redirect)).toMatchObject(refusal(409));
    expect(await co.act("sit", id, "decide", redirect)).toMatchObject(refusal(403));
    await co.act("sit", id, "decide", ruling("continue"));
    expect((await co.act("head_office", id, "decide", redirect)).body.current_owner).toBe(
      "research",
    );
  });

  test("an escalation to a willing Brain does not route what HeadOffice has blocked", async () => {
    const co = await company(system);
    const id = await co.start({ destination_brain: "ads" });
    await co.act("head_office", id, "decide", ruling("block"));
    await co.act("affiliate", id, "escalate", escalationTo("ads"));

    expect((await co.act("ads", id, "decide", ruling("continue"))).body).toMatchObject({
      status: "blocked",
      tasks: [],
    });
    expect((await co.act("head_office", id, "unblock", { reason: "Fine now." })).body.status).toBe(
      "routed",
    );
  });
});

describe("review", () => {
  test.each([{ review_types: ["research"] }, { review_priorities: ["normal"] }])(
    "with %j a request waits for the policy's reviewer, whomever it names",
    async (policy) => {
      const co = await company(system);
      await co.configure("research", { ...policy, review_owner: "sit" });
      const id = await co.start({ review_owner: "affiliate" });
      expect(await co.read(id)).toMatchObject({ status: "under_review", current_owner: "sit" });

      expect(await co.act("affiliate", id, "review", ruling("accept"))).toMatchObject(refusal(403));
      expect((await co.act("sit", id, "review", ruling("accept"))).body.status).toBe("routed");
      expect(await co.act("sit", id, "review", ruling("accept"))).toMatchObject(refusal(409));
    },
  );

  test("a rejection closes the request, and the origin is told", async () => {
    const co = await company(system);
    await co.configure("research", { review_types: ["research"] });
    const id = await co.start();
    await co.act("head_office", id, "review", { decision: "reject", reason: "Asked last week." });
    expect(await co.receipts("affiliate")).toMatchObject([
      { request_id: id, outcome_type: "rejected_progression", result_summary: "Asked last week." },
    ]);
  });

  test("a supporting Brain's review policy counts, and HeadOffice reviews for two owners", async () => {
    const co = await company(system);
    await co.configure("ads", { review_types: ["campaign_review"], review_owner: "sit" });
    expect(await co.open(withAds)).toMatchObject({ status: "under_review", review_owner: "sit" });

    await co.configure("research", { review_types: ["research"], review_owner: "finance" });
    expect((await co.open(withAds)).review_owner).toBe("head_office");
  });

  test("work that needs review cannot be slipped in as an added task", async () => {
    const co = await company(system);
    await co.configure("ads", { review_types: ["creative_direction"] });
    const id = await co.start(withAds);
    const task = { task_type: "creative_direction", assigned_brain: "ads" };
    expect(await co.act("research", id, "tasks", task)).toMatchObject(
      refusal(403, { field: "task_type" }),
    );
    expect((await co.act("head_office", id, "tasks", task)).status).toBe(201);
  });

  test("a request under review is not routed by an escalation, and its origin can only withdraw it", async () => {
    const co = await company(system);
    await co.configure("research", { review_types: ["research"] });
    const id = await co.start();
    await co.act("affiliate", id, "escalate", escalationTo("ads"));
    expect((await co.act("ads", id, "decide", ruling("continue"))).body.status).toBe(
      "under_review",
    );

    expect(await co.act("affiliate", id, "close", approved)).toMatchObject(refusal(409));
    expect(await co.act("affiliate", id, "close", closing)).toMatchObject(refusal(409));
    expect(
      (await co.act("affiliate", id, "close", { ...closing, outcome_type: "withdrawn" })).status,
    ).toBe(200);
  });
});

test("only HeadOffice opens a request as its directive", async () => {
  const { brain } = await company(system);
  const directive = { ...opening, source_origin: "head_office_directive" };
  const claimed = await (await brain("affiliate")).post("/v1/requests", directive);
  expect(claimed.body).toMatchObject({ status: 403, field: "source_origin" });
  const given = await (
    await brain("head_office")
  ).post("/v1/requests", { ...directive, origin_brain: "head_office" });
  expect(given.status).toBe(201);
});
