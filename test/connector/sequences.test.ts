import * as fc from "fast-check";
import { expect, test } from "vitest";
import { evolve } from "../../actors/brains/request/evolve.ts";
import { readRequestFact } from "../../contracts/connector/events.ts";
import { startSystem } from "../support/system.ts";
import { company, type Company } from "./company.ts";
import { sequence, type Move } from "./moves.ts";

const system = await startSystem({ product: "brains" });
// Time passes only between moves, or a lease could run out between two reads of one check.
system.clock.stopAt(new Date());

const seed = Number(process.env.SEED ?? 20_260_331);
const numRuns = Number(process.env.RUNS ?? 8);

/** From each status, the others that it can change to, and by which events. */
const transitions = {
  new: {
    under_review: "review_required",
    routed: "routed",
    escalated: "escalated",
    blocked: "blocked",
    closed: "closed",
  },
  under_review: {
    routed: "routed",
    in_progress: "routed",
    escalated: "escalated",
    blocked: "blocked",
    closed: "closed",
  },
  routed: {
    in_progress: "claimed",
    under_review: "review_required",
    escalated: "escalated",
    blocked: "blocked",
    closed: "closed",
  },
  in_progress: {
    routed: "expired answered reopened",
    responded: "responded",
    under_review: "review_required",
    escalated: "escalated",
    blocked: "blocked",
    closed: "closed",
  },
  responded: {
    in_progress: "created reopened",
    routed: "reopened",
    under_review: "review_required",
    escalated: "escalated",
    blocked: "blocked",
    closed: "closed",
  },
  // Within the turn of a decision, a request passes through the status that it was escalated from.
  escalated: {
    new: "decided",
    under_review: "decided",
    routed: "decided",
    in_progress: "decided",
    responded: "decided",
    blocked: "decided",
  },
  blocked: {
    new: "unblocked",
    under_review: "unblocked",
    routed: "unblocked",
    in_progress: "unblocked",
    responded: "unblocked",
    escalated: "escalated",
    closed: "closed",
  },
  closed: {},
};

/** The statuses in which a command can succeed. */
const allowedIn = {
  claim: "routed in_progress",
  review: "under_review",
  escalate: "under_review routed in_progress responded blocked",
  decide: "escalated",
  unblock: "blocked escalated",
  evidence: "under_review routed in_progress responded blocked escalated",
  tasks: "routed in_progress responded",
  close: "under_review responded blocked",
  "route-onward": "under_review responded",
};

const reached = new Set<string>();
const succeeded = new Set<string>();

const requestsOf = async (co: Company) => (await co.operator.ok("/v1/requests?limit=100")).data;

const allowed = (action: string, { status }) => {
  expect(allowedIn[action].split(" "), action).toContain(status);
  succeeded.add(action);
};

/** Makes a move, and gives the response if there was one. */
const play = async (
  co: Company,
  step: Move,
  requests,
  leases: Array<{ task_id: string; lease_id: string }>,
) => {
  switch (step.kind) {
    case "open":
      return (await co.as("affiliate")).post("/v1/requests", step.body);
    case "signal":
      return co.operator.post("/v1/signals", { ...step.body, ...step.subject });
    case "wait":
      return system.clock.advance(step.seconds);
    case "lift": {
      const [hold] = (await co.operator.ok("/v1/signals?holding=true")).data;
      return (
        hold && co.operator.post(`/v1/signals/${hold.signal_id}/lift`, { reason: "It is over." })
      );
    }
    case "claim": {
      const response = await (await co.as(step.brain)).post(`/v1/brains/${step.brain}/tasks/claim`);
      if (response.status !== 200) return response;
      allowed(
        "claim",
        requests.find(({ request_id }) => request_id === response.body.parent_request_id),
      );
      leases.push(response.body);
      return response;
    }
    case "lease": {
      const lease = step.action === "renew" ? leases.at(-1) : leases.pop();
      return (
        lease &&
        co.operator.post(`/v1/tasks/${lease.task_id}/${step.action}`, {
          ...step.body,
          lease_id: lease.lease_id,
        })
      );
    }
    case "act": {
      const fitting = requests.filter(({ status }) => allowedIn[step.action].includes(status));
      const choice = step.target < 8 && fitting.length > 0 ? fitting : requests;
      const request = choice[step.target % choice.length];
      if (request === undefined) return undefined;
      const who = { owner: request.current_owner ?? "operator", origin: request.origin_brain }[
        step.caller
      ];
      const response = await co.act(who ?? step.caller, request.request_id, step.action, step.body);
      if (response.status < 300) allowed(step.action, request);
      return response;
    }
  }
};

const checkAtRest = async (co: Company, requests) => {
  const claimable = requests
    .filter(({ status }) => status === "routed" || status === "in_progress")
    .flatMap(({ tasks }) => tasks.filter(({ task_status }) => task_status === "queued"))
    .map(({ task_id, assigned_brain }) => `${assigned_brain} ${task_id}`);
  const queue = await system.sql`select brain, task_id from task_queue where tenant = ${co.name}`;
  expect(new Set(queue.map(({ brain, task_id }) => `${brain} ${task_id}`))).toEqual(
    new Set(claimable),
  );

  const timers =
    await system.sql`select envelope ->> 'key' as id from outbox where tenant = ${co.name} and timer is not null`;
  for (const {
    request_id,
    status,
    tasks,
    escalations,
    blockers,
    outcome_type,
    current_owner,
  } of requests) {
    const undecided = escalations.filter(({ decision }) => decision === null);
    const hasWork = tasks.some(({ task_status }) =>
      ["queued", "in_progress"].includes(task_status),
    );
    expect(status).not.toBe("new");
    expect(status === "escalated").toBe(undecided.length > 0);
    expect(status === "blocked").toBe(undecided.length === 0 && blockers.length > 0);
    expect([outcome_type !== null, current_owner === null]).toEqual([
      status === "closed",
      status === "closed",
    ]);
    if (["routed", "in_progress", "responded", "closed"].includes(status))
      expect(hasWork).toBe(status === "routed" || status === "in_progress");
    // Whatever is not with its origin or with HeadOffice has a timer that will bring it there.
    const isAtTheTop = undecided.some(({ escalation_owner }) => escalation_owner === "head_office");
    if (status !== "closed" && status !== "responded" && !isAtTheTop)
      expect(timers.map(({ id }) => id)).toContain(request_id);
  }
};

const checkHistory = async (co: Company, stored) => {
  const { request_id } = stored;
  const events = await system.sql`
    select name, body from journal
    where tenant = ${co.name} and actor = 'request' and key = ${request_id} and kind = 'event' order by sequence`;
  let request;
  let isRouted = false;
  for (const { name, body } of events) {
    const [from, event] = [request?.status ?? "new", name.split(".").at(-1)];
    request = evolve(request, readRequestFact(name, body));
    reached.add(request.status);
    isRouted ||= event === "routed";
    if (!isRouted) expect(request.tasks).toEqual([]);
    if (request.status !== from)
      expect(
        transitions[from][request.status]?.split(" ") ?? [],
        `${from} to ${request.status}`,
      ).toContain(event);
  }
  const replay = await co.operator.ok(`/v1/requests/${request_id}/replay`);
  expect([replay.verdict, replay.request]).toEqual(["match", stored]);
};

const run = async (steps: Array<Move>) => {
  const co = await company(system);
  await co.configure("research", { review_priorities: ["urgent"], max_task_failures: 2 });
  const leases = [];
  let requests = [];
  for (const step of steps) {
    const response = await play(co, step, requests, leases);
    expect(response?.status ?? 200).toBeLessThan(500);
    await co.after(0.125);
    requests = await requestsOf(co);
    await checkAtRest(co, requests);
  }
  for (const request of requests) await checkHistory(co, request);
  expect((await co.operator.ok("/v1/dead-letters")).data).toEqual([]);
};

test(
  `random sequences reach only legal states, and replay as they are stored (SEED=${seed})`,
  { timeout: numRuns * 30_000 },
  async () => {
    // Shrinking would take minutes, since each try runs on real servers.
    await fc.assert(fc.asyncProperty(sequence, run), { seed, numRuns, endOnFailure: true });

    expect(reached).toEqual(new Set(Object.keys(transitions)));
    expect(succeeded).toEqual(new Set(Object.keys(allowedIn)));
  },
);
