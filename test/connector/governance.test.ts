import { expect, test } from "vitest";
import { startSystem } from "../support/system.ts";
import {
  closing,
  company,
  escalationTo,
  finding,
  onward,
  opening,
  refusal,
  ruling,
  withAds,
} from "./company.ts";

const system = await startSystem({ product: "brains" });

test("rule 1, Routing Before Execution: no task exists or can be made until a request is routed", async () => {
  const co = await company(system);
  await co.configure("research", { review_types: ["research"] });
  const [waiting, astray] = [await co.start(), await co.start({ request_type: "offer_review" })];

  for (const id of [waiting, astray]) {
    const task = { task_type: "implementation", assigned_brain: "research" };
    expect(await co.act("operator", id, "tasks", task)).toMatchObject(refusal(409));
    expect(await co.claim("research", { task_id: `${id}.1` })).toBe("");
    expect((await co.read(id)).tasks).toEqual([]);
  }

  await co.act("head_office", waiting, "review", ruling("accept"));
  expect(await co.claim("research")).toMatchObject({ parent_request_id: waiting });
});

test("rule 2, Primary Brain Must Be Visible: work of several Brains declares its primary", async () => {
  const co = await company(system);
  expect(
    await co.operator.post("/v1/requests", { ...opening, supporting_brains: ["ads"] }),
  ).toMatchObject(refusal(422, { field: "primary_brain" }));

  const id = await co.start({ ...withAds, primary_brain: "ads" });
  expect(await (await co.as("research")).ok(`/v1/requests/${id}`)).toMatchObject({
    primary_brain: "ads",
    current_owner: "ads",
  });
});

test("rule 3, Request Lineage Must Be Preserved: a child keeps its parent's ids, and cannot swap them", async () => {
  const co = await company(system);
  const ids = { offer_id: "desk", experiment_id: "price-test", intake_id: "form-7" };
  const parent_request_id = await co.start(ids);

  expect(await co.open({ parent_request_id })).toMatchObject({ ...ids, parent_request_id });
  for (const field of Object.keys(ids)) {
    expect(
      await co.operator.post("/v1/requests", { ...opening, parent_request_id, [field]: "other" }),
    ).toMatchObject(refusal(422, { field }));
  }
});

test("rule 4, Tasks Are Subordinate To Requests: a task waits and ends with its request", async () => {
  const co = await company(system);
  const id = await co.start(withAds);
  const { task_id, lease_id } = await co.claim("research");

  await co.act("affiliate", id, "escalate", escalationTo("head_office"));
  expect(await co.claim("ads")).toBe("");

  const { body } = await co.act("head_office", id, "decide", ruling("close"));
  expect(body.tasks).toMatchObject([{ task_status: "cancelled" }, { task_status: "cancelled" }]);
  expect(
    await co.operator.post(`/v1/tasks/${task_id}/result`, { lease_id, ...finding }),
  ).toMatchObject(refusal(409, { code: "lease_lost" }));
});

test("rule 5, Signals Trigger Action: a signal leads to work only through a request", async () => {
  const co = await company(system);
  await co.signal("passing_thought", { origin_brain: "research" });
  expect(await co.claim("affiliate")).toBe("");

  const { signal_id, request_id } = await co.signal("emerging_demand", {
    origin_brain: "research",
  });
  expect(await co.claim("affiliate")).toMatchObject({
    request: { request_id, signal_id, origin_brain: "research" },
  });
});

test("rule 6, Escalation Remains Inside Lineage: it is raised and decided on the same request", async () => {
  const co = await company(system);
  const id = await co.start();
  await co.act("research", id, "escalate", escalationTo("sit"));
  await co.act("sit", id, "decide", ruling("continue"));

  expect((await co.operator.ok("/v1/requests")).data).toMatchObject([
    {
      request_id: id,
      status: "routed",
      escalations: [{ ...escalationTo("sit"), decision: "continue" }],
    },
  ]);
  const { entries } = await co.operator.ok(`/v1/requests/${id}/lineage`);
  expect(entries.map(({ name }) => name)).toEqual(
    expect.arrayContaining(["connector.request.escalated", "connector.request.decided"]),
  );
});

test("rule 7, Result Return Is Mandatory: a request stays open until its result is with the origin", async () => {
  const co = await company(system);
  const id = await co.start();
  expect(await co.act("operator", id, "close", closing)).toMatchObject(refusal(409));

  await co.work("research");
  expect(await co.receipts("affiliate")).toMatchObject([{ request_id: id, results: [finding] }]);
  expect(await co.act("research", id, "close", closing)).toMatchObject(refusal(403));
  expect((await co.act("affiliate", id, "close", closing)).body.status).toBe("closed");
});

test("rule 8, HeadOffice Visibility Is Required: it sees the health and the end of requests between others", async () => {
  const co = await company(system);
  const [ended, troubled] = [await co.start(), await co.start()];
  await co.work("research");
  await co.act("affiliate", ended, "close", closing);
  await co.act("research", troubled, "escalate", escalationTo("sit"));

  const headOffice = await co.as("head_office");
  expect(await headOffice.ok(`/v1/requests/${ended}`)).toMatchObject(closing);
  expect(await headOffice.ok("/v1/overview")).toMatchObject({
    states: { closed: 1, escalated: 1 },
    escalations: [{ request_id: troubled, escalation_owner: "sit" }],
  });
});

test("rule 9, Connector Logic Must Be Expandable: a Brain added at run time is governed like the rest", async () => {
  const co = await company(system);
  await co.operator.ok("/v1/brains", { name: "legal", authority: ["contract_review"] });
  await co.operator.put("/v1/signal-rules/new_terms", {
    destination_brain: "legal",
    request_type: "contract_review",
  });

  const { request_id } = await co.signal("new_terms", { origin_brain: "affiliate" });
  expect(await co.work("legal")).toMatchObject({ request_id, status: "responded" });
  expect((await co.open({ destination_brain: "legal" })).status).toBe("escalated");
});

test("rule 10, Informal Cross Brain Communication Is Non Canonical: a Brain reaches another only through a request", async () => {
  const co = await company(system);
  const id = await co.start();
  const { task_id, lease_id } = await co.claim("research");
  const [ads, affiliate] = [await co.as("ads"), await co.as("affiliate")];
  const answer = { lease_id, ...finding };

  expect(await ads.post(`/v1/tasks/${task_id}/result`, answer)).toMatchObject(refusal(404));
  expect(await affiliate.post(`/v1/tasks/${task_id}/result`, answer)).toMatchObject(refusal(403));
  expect(
    await co.act("research", id, "tasks", {
      task_type: "creative_direction",
      assigned_brain: "ads",
    }),
  ).toMatchObject(refusal(422, { field: "assigned_brain" }));
  expect(
    await ads.post("/v1/requests", { ...onward, origin_brain: "ads", parent_request_id: id }),
  ).toMatchObject(refusal(422, { field: "parent_request_id" }));
  expect(await co.read(id)).toMatchObject({ results: [], related_task_ids: [task_id] });
});
