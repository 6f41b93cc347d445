import { describe, expect, test } from "vitest";
import { startSystem } from "../support/system.ts";
import {
  approval,
  approved,
  company,
  day,
  escalationTo,
  refusal,
  rejection,
  ruling,
  withAds,
} from "./company.ts";

const system = await startSystem({ product: "brains" });

describe("by a Brain", () => {
  test("an escalation needs a reason and another Brain as its owner, and comes one at a time", async () => {
    const co = await company(system);
    const id = await co.start();
    const raise = (body) => co.act("research", id, "escalate", body);
    expect(await raise({ escalation_owner: "sit" })).toMatchObject(
      refusal(422, { field: "escalation_reason" }),
    );
    for (const escalation_owner of [undefined, "nobody", "research"])
      expect(await raise({ ...escalationTo("sit"), escalation_owner })).toMatchObject(
        refusal(422, { field: "escalation_owner" }),
      );

    expect((await raise(escalationTo("sit"))).body).toMatchObject({
      status: "escalated",
      current_owner: "sit",
      ...escalationTo("sit"),
    });
    expect(await raise(escalationTo("ads"))).toMatchObject(refusal(409));
  });

  test.each([
    ["sit", "sit"],
    ["sit", "head_office"],
    ["human_executive", "operator"],
  ])("one that %s owns is decided by %s, and by no party", async (owner, decider) => {
    const co = await company(system);
    const id = await co.start();
    await co.act("research", id, "escalate", escalationTo(owner));
    for (const party of ["research", "affiliate"])
      expect(await co.act(party, id, "decide", ruling("continue"))).toMatchObject(refusal(403));
    expect(await co.act("finance", id, "decide", ruling("continue"))).toMatchObject(refusal(404));

    expect((await co.act(decider, id, "decide", ruling("continue"))).body.status).toBe("routed");
    expect(await co.act(decider, id, "decide", ruling("continue"))).toMatchObject(refusal(409));
  });

  test.each([
    ["sit", "sit", "research"],
    ["operator", "head_office", "sit"],
  ])("a block by %s is lifted by %s, not by %s", async (blocker, lifter, other) => {
    const co = await company(system);
    const id = await co.start();
    await co.act("research", id, "escalate", escalationTo("sit"));
    expect((await co.act(blocker, id, "decide", ruling("block"))).body).toMatchObject({
      status: "blocked",
      current_owner: lifter,
    });
    expect(await co.claim("research")).toBe("");

    const reason = "The claims are withdrawn.";
    expect(await co.act(other, id, "unblock", { reason })).toMatchObject(refusal(403));
    await co.act(lifter, id, "unblock", { reason });
    expect((await co.claim("research")).parent_request_id).toBe(id);
  });

  test("a decision to close takes authority over every open escalation, and the origin is told", async () => {
    const co = await company(system);
    const id = await co.start();
    await co.work("research");
    await co.act("research", id, "escalate", escalationTo("ads"));
    await co.signal("enforce_escalation", { origin_brain: "sit", request_id: id });
    expect(await co.act("ads", id, "decide", ruling("close"))).toMatchObject(refusal(403));

    const outcome = { outcome_type: "rejected_progression" };
    expect(
      (await co.act("operator", id, "decide", { ...ruling("close"), ...outcome })).body,
    ).toMatchObject({
      ...outcome,
      escalations: [{ decision: "close" }, { decision: "close" }],
    });
    expect(await co.receipts("affiliate")).toMatchObject([outcome, { outcome_type: null }]);
  });

  test("a result of the type escalated goes to HeadOffice, and its task is redone afterwards", async () => {
    const co = await company(system);
    const id = await co.start();
    expect(
      await co.work("research", { result_type: "escalated", trigger: "compliance_exposure" }),
    ).toMatchObject({
      tasks: [{ escalation_flag: true }],
      escalations: [{ trigger: "compliance_exposure", escalation_owner: "head_office" }],
    });
    await co.act("head_office", id, "decide", ruling("continue"));
    expect((await co.work("research")).status).toBe("responded");
  });

  test("a willing Brain cannot overrule a demand for evidence", async () => {
    const co = await company(system);
    const id = await co.start();
    await co.work("research", { result_type: "blocked_pending_evidence" });
    await co.act("affiliate", id, "escalate", {
      ...escalationTo("ads"),
      trigger: "conflicting_conclusions",
    });
    expect((await co.act("ads", id, "decide", ruling("continue"))).body.status).toBe("blocked");
  });
});

describe("by itself", () => {
  test("an overdue request escalates to its named owner, and gets a new deadline when it goes on", async () => {
    const co = await company(system);
    const [answered, late] = [await co.start(), await co.start({ escalation_owner: "sit" })];
    await co.work("research");
    await co.after(3 * day - 600);
    expect((await co.read(late)).status).toBe("routed");

    await co.after(601);
    expect((await co.read(answered)).status).toBe("responded");
    expect((await co.read(late)).escalations).toMatchObject([
      { trigger: "overdue", escalation_owner: "sit" },
    ]);

    expect((await co.act("sit", late, "decide", ruling("continue"))).body.status).toBe("routed");
    await co.after(3 * day + 1);
    expect((await co.read(late)).escalations).toHaveLength(2);
  });

  test("a review that nobody gives becomes overdue", async () => {
    const co = await company(system);
    await co.configure("research", { review_types: ["research"], overdue_after_seconds: 600 });
    const id = await co.start();
    await co.after(601);
    expect((await co.read(id)).escalations).toMatchObject([
      { trigger: "overdue", escalation_owner: "head_office" },
    ]);
  });

  test("a request that stays blocked escalates, and again only after another full wait", async () => {
    const co = await company(system);
    const id = await co.start();
    await co.work("research", { result_type: "blocked_pending_evidence" });
    await co.after(2 * day + 1);
    expect((await co.read(id)).escalations).toMatchObject([
      { trigger: "unresolved_blocker", escalation_owner: "head_office" },
    ]);

    await co.act("head_office", id, "decide", ruling("continue"));
    await co.after(day);
    expect((await co.read(id)).status).toBe("blocked");
    await co.after(day + 1);
    expect((await co.read(id)).status).toBe("escalated");
  });

  test("an escalation that its owner leaves undecided goes to HeadOffice, once", async () => {
    const co = await company(system);
    const id = await co.start();
    await co.act("research", id, "escalate", escalationTo("ads"));
    await co.after(2 * day + 1);
    await co.after(10 * day);
    expect((await co.read(id)).escalations).toMatchObject([
      { escalation_owner: "ads" },
      { escalation_owner: "head_office", trigger: "overdue" },
    ]);
  });

  test("the third failure of a task escalates, and expired leases count", async () => {
    const co = await company(system);
    const id = await co.start();
    const failure = { result_type: "failed_execution" };
    await co.work("research", failure);
    expect((await co.work("research", failure)).status).toBe("routed");
    await co.claim("research");
    await co.after(301);
    expect((await co.read(id)).escalations).toMatchObject([
      { trigger: "repeated_task_failure", task_id: `${id}.1` },
    ]);

    await co.act("head_office", id, "decide", ruling("continue"));
    expect((await co.work("research", failure)).status).toBe("routed");
  });

  test("a request that fails without end can at last only be closed", async () => {
    const co = await company(system);
    await co.configure("research", { max_task_failures: 10 });
    const id = await co.start();
    const decisions: Array<number> = [];
    for (let round = 0; round < 6; round++) {
      for (let failure = 0; failure < 10; failure++)
        await co.work("research", { result_type: "failed_execution" });
      decisions.push((await co.act("operator", id, "decide", ruling("continue"))).status);
    }
    expect(decisions).toEqual([200, 200, 200, 200, 200, 409]);
    expect((await co.act("operator", id, "decide", ruling("close"))).body.status).toBe("closed");
  });

  test.each([rejection, { result_type: "blocked_pending_evidence" }])(
    "an approval against %j goes to arbitration, which can overrule the objection",
    async (objection) => {
      const co = await company(system);
      const id = await co.start(withAds);
      await co.work("research", approval);
      expect((await co.work("ads", objection)).escalations).toMatchObject([
        { trigger: "conflicting_conclusions", escalation_owner: "head_office" },
      ]);

      expect((await co.act("head_office", id, "decide", ruling("continue"))).body.status).toBe(
        "responded",
      );
      expect((await co.act("affiliate", id, "close", approved)).status).toBe(200);
    },
  );
});
