import { expect, test } from "vitest";
import { startSystem } from "../support/system.ts";
import { closing, company, finding, opening } from "./company.ts";

const system = await startSystem({ product: "brains" });

test("a request is opened, worked on, returned to its origin and closed", async () => {
  const { brain } = await company(system);
  const [affiliate, research] = [await brain("affiliate"), await brain("research")];

  const opened = await affiliate.post("/v1/requests", opening);
  const id = opened.body.request_id;
  expect(opened.status).toBe(201);
  expect(opened.headers.get("Callosum-Message-Id")).toBe(id);
  expect(opened.body).toMatchObject({
    status: "routed",
    current_owner: "research",
    priority: "normal",
  });

  const claimed = await research.post("/v1/brains/research/tasks/claim", { worker: "analyst" });
  const { task_id, lease_id } = claimed.body;
  expect(claimed.body).toMatchObject({
    parent_request_id: id,
    task_type: "research",
    assigned_employee_or_system: "analyst",
    request: { status: "in_progress", purpose: opening.purpose },
  });

  const answered = await research.post(`/v1/tasks/${task_id}/result`, { lease_id, ...finding });
  expect(answered.body).toMatchObject({
    status: "responded",
    current_owner: "affiliate",
    result_summary: finding.summary,
  });
  await expect
    .poll(async () => (await affiliate.ok("/v1/brains/affiliate/results")).data)
    .toMatchObject([{ request_id: id, results: [finding] }]);

  const closed = await affiliate.post(`/v1/requests/${id}/close`, closing);
  expect(closed.body).toMatchObject({ status: "closed", current_owner: null, ...closing });
  expect(await affiliate.ok(`/v1/requests/${id}`)).toEqual(closed.body);
});
