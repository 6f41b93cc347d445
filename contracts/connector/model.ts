/** A request and its parts. */
import { Schema } from "effect";
import { Instant, MinorUnits, Uuid, uuidPattern, withUuid } from "../kernel/index.ts";
import {
  OutcomeType,
  Priority,
  ResultKind,
  ResultType,
  Ruling,
  SourceOrigin,
  Status,
  Trigger,
} from "./vocabulary.ts";

const { Array: ArrayOf, Boolean: Flag, Int, NullOr, String: Text } = Schema;

/** The request's id, a dot, and the task's number within it. */
export const TaskId = withUuid(`${uuidPattern}\\.\\d{1,3}`, "the task_id of a task");

/** The request that a task belongs to. */
export const requestOfTask = (taskId: string): string => taskId.slice(0, taskId.indexOf("."));

/** One Brain's share of a request. */
export const Task = Schema.Struct({
  task_id: TaskId,
  parent_request_id: Uuid,
  task_type: Text,
  assigned_brain: Text,
  assigned_employee_or_system: NullOr(Text),
  task_status: Schema.Literals(["queued", "in_progress", "completed", "cancelled"]),
  execution_notes: NullOr(Text),
  evidence_links: ArrayOf(Text),
  started_at: NullOr(Instant),
  completed_at: NullOr(Instant),
  lease_expires_at: NullOr(Instant),
  result_id: NullOr(Uuid),
  escalation_flag: Flag,
  /** Failed executions and expired leases since it was last allowed to go on. */
  failures: Int,
  awaits_evidence: Flag,
}).annotate({ identifier: "Task" });

/** What a worker returned for a task. */
export const Result = Schema.Struct({
  result_id: Uuid,
  task_id: TaskId,
  brain: Text,
  result_type: ResultType,
  result_kind: NullOr(ResultKind),
  summary: Text,
  next_step: Text,
  evidence_links: ArrayOf(Text),
  returned_by: Text,
  returned_at: Instant,
}).annotate({ identifier: "Result" });
export type Result = typeof Result.Type;

/** An escalation as it is raised. */
export const raising = {
  escalation_id: Uuid,
  trigger: Trigger,
  escalation_reason: Text,
  escalation_owner: Text,
  /** The task that waits for the decision, if one does. */
  task_id: NullOr(TaskId),
  raised_by: Text,
};

/** A transfer of authority over a request. It is open until it has a decision. */
export const Escalation = Schema.Struct({
  ...raising,
  raised_at: Instant,
  decision: NullOr(Ruling),
  decision_reason: NullOr(Text),
  decided_by: NullOr(Text),
  decided_at: NullOr(Instant),
}).annotate({ identifier: "Escalation" });
export type Escalation = typeof Escalation.Type;

/** Something that keeps a request from going on. */
export const Blocker = Schema.Struct({
  /** The id of the escalation, task or signal behind it. */
  blocker_id: Text,
  kind: Schema.Literals(["decision", "evidence", "signal"]),
  reason: Text,
  /** The Brain that blocks. */
  brain: Text,
  since: Instant,
}).annotate({ identifier: "Blocker" });
export type Blocker = typeof Blocker.Type;

/** What is declared when a request is opened. */
export const declaration = {
  request_type: Text,
  origin_brain: Text,
  destination_brain: Text,
  primary_brain: Text,
  supporting_brains: ArrayOf(Text),
  source_origin: SourceOrigin,
  priority: Priority,
  purpose: Text,
  expected_outcome: Text,
  escalation_conditions: NullOr(Text),
  amount: NullOr(MinorUnits),
  currency: NullOr(Text),
  intake_id: NullOr(Text),
  offer_id: NullOr(Text),
  experiment_id: NullOr(Text),
  parent_request_id: NullOr(Uuid),
  signal_id: NullOr(Uuid),
  review_owner: NullOr(Text),
  escalation_owner: NullOr(Text),
  evidence_links: ArrayOf(Text),
  due_at: Instant,
  created_by: Text,
};

/** A governed handoff from one Brain to another. */
export const Request = Schema.Struct({
  request_id: Uuid,
  status: Status,
  /** Who has to act next. */
  current_owner: NullOr(Text),
  ...declaration,
  related_task_ids: ArrayOf(TaskId),
  result_summary: NullOr(Text),
  escalation_reason: NullOr(Text),
  outcome_type: NullOr(OutcomeType),
  closure_reason: NullOr(Text),
  created_at: Instant,
  updated_at: Instant,
  tasks: ArrayOf(Task),
  results: ArrayOf(Result),
  escalations: ArrayOf(Escalation),
  blockers: ArrayOf(Blocker),
}).annotate({ identifier: "Request" });
export type Request = typeof Request.Type;

const TaskState = Schema.Struct({ ...Task.fields, lease_id: NullOr(Uuid) });
/** A task with its lease, which tells the workers of its Brain apart. */
export type TaskState = typeof TaskState.Type;

/** A request as it is stored, and as its events rebuild it. */
export const RequestState = Schema.Struct({
  ...Request.fields,
  tasks: ArrayOf(TaskState),
  /** The status that it has when nothing escalates or blocks it. */
  stage: Schema.Literals(["new", "under_review", "routed", "responded", "closed"]),
  /** The escalation owner that it was opened with. */
  named_escalation_owner: NullOr(Text),
  /** When it last got evidence that it did not have. */
  evidenced_at: NullOr(Instant),
  /** The Brains that have a part in it, and so may see it. */
  parties: ArrayOf(Text),
});
export type RequestState = typeof RequestState.Type;
