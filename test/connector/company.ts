import { expect } from "vitest";
import type { Caller } from "../support/caller.ts";
import { dueNow } from "../support/outbox.ts";
import type { System } from "../support/system.ts";

export const day = 86_400;

export const opening = {
  request_type: "research",
  origin_brain: "affiliate",
  destination_brain: "research",
  purpose: "Size the market for standing desks",
  expected_outcome: "A demand estimate",
};

export const finding = {
  result_type: "recommendation_delivered",
  summary: "Demand has doubled in a year.",
  next_step: "Shortlist three offers.",
};

export const closing = {
  outcome_type: "decision_recorded",
  closure_reason: "The question is answered.",
};

export const approval = { result_type: "approved_for_next_stage" };
export const rejection = { result_type: "decision_recorded", result_kind: "rejected_progression" };
export const approved = { ...closing, outcome_type: "approved_for_next_stage" };
export const withAds = { primary_brain: "research", supporting_brains: ["ads"] };
export const financialCheck = { request_type: "financial_check", destination_brain: "finance" };

export const onward = {
  request_type: "experiment_design",
  destination_brain: "experimentation",
  purpose: "Test the offer",
  expected_outcome: "A test plan",
};

export const escalationTo = (escalation_owner: string) => ({
  escalation_owner,
  escalation_reason: "The vendor makes health claims.",
});

export const ruling = (decision: string) => ({ decision, reason: "The risk has been weighed." });

/** Matches a reply that refuses. */
export const refusal = (status: number, problem = {}) => ({ status, body: problem });

/** A tenant of its own with the founding Brains, and the everyday steps of a request. */
export const company = async (system: System) => {
  const tenant = await system.tenant();
  const { operator } = tenant;
  const read = (id: string) => operator.ok(`/v1/requests/${id}`);
  const claim = (brain: string, body = {}) => operator.ok(`/v1/brains/${brain}/tasks/claim`, body);
  const open = (fields = {}) => operator.ok("/v1/requests", { ...opening, ...fields });
  const keys = new Map<string, Caller>([["operator", operator]]);
  const as = async (who: string) => {
    const caller = keys.get(who) ?? (await tenant.brain(who));
    keys.set(who, caller);
    return caller;
  };
  const due = async () =>
    dueNow(
      system,
      await system.sql`
    select ready_at from outbox where tenant = ${tenant.name} and state <> 'parked'`,
    );
  /** Waits until no message of the tenant is due. */
  const settled = () => expect.poll(async () => (await due()).length, { interval: 5 }).toBe(0);

  return {
    ...tenant,
    as,
    read,
    claim,
    open,
    settled,
    /** Opens a request, and gives its id. */
    start: async (fields = {}): Promise<string> => (await open(fields)).request_id,
    /** Sends a command about a request with a Brain's key, or the operator's. Gives the response. */
    act: async (who: string, id: string, action: string, body: object) =>
      (await as(who)).post(`/v1/requests/${id}/${action}`, body),
    /** Claims a Brain's next task and answers it. Gives the request. */
    work: async (brain: string, result = {}) => {
      const { task_id, lease_id } = await claim(brain);
      return operator.ok(`/v1/tasks/${task_id}/result`, { lease_id, ...finding, ...result });
    },
    /** Waits for a request to have a status, and gives it. */
    reaches: async (id: string, status: string) => {
      await expect.poll(async () => (await read(id)).status).toBe(status);
      return read(id);
    },
    /** Moves the clock, and waits for all that this sets off. */
    after: async (seconds: number) => {
      system.clock.advance(seconds);
      await settled();
    },
    /** Raises a signal, by default HeadOffice's, and waits for all that it sets off. */
    signal: async (signal_type: string, fields = {}) => {
      const observed = { signal_type, origin_brain: "head_office", summary: "Look at this." };
      const signal = await operator.ok("/v1/signals", { ...observed, ...fields });
      await settled();
      return signal;
    },
    configure: async (brain: string, policy: object) => {
      expect((await operator.patch(`/v1/brains/${brain}`, policy)).status).toBe(200);
    },
    /** What has come back to a Brain, newest first. */
    receipts: async (brain: string) => {
      await settled();
      return (await operator.ok(`/v1/brains/${brain}/results`)).data;
    },
  };
};

export type Company = Awaited<ReturnType<typeof company>>;

/** Changes the database as an intruder with its superuser's password could. */
export const tamper = (system: System, statement: string, ...values: Array<string>) =>
  system.sql.begin(async (sql) => {
    await sql`set local session_replication_role = replica`;
    expect((await sql.unsafe(statement, values)).count).toBeGreaterThan(0);
  });
