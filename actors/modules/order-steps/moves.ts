/** Takes an order through its steps. */
import { Effect } from "effect";
import { Conflict, NotFound, Refusal, concerning } from "../../../contracts/kernel/index.ts";
import * as progress from "../../../contracts/order-steps/progress.ts";
import { aboutOrder } from "../../../contracts/sales/actor.ts";
import { reached } from "../../../contracts/sales/events.ts";
import { findFile } from "../../../storage/files/files.ts";
import {
  addComment,
  findComment,
  type StoredComment,
} from "../../../storage/order-steps/comments.ts";
import { definitionsFor } from "../../../storage/order-steps/definitions.ts";
import { runsOf, saveRun, type Run } from "../../../storage/order-steps/runs.ts";
import { reachesOrder } from "../../../storage/sales/markets.ts";
import { readOrder, type OrderRecord } from "../../../storage/sales/orders.ts";
import {
  answer,
  handle,
  send,
  subscription,
  type Handler,
  type Turn,
} from "../../runtime/handlers.ts";
import type { Entry } from "./entries.ts";
import { begin, currentOf, decide, type Move, type Outcome } from "./lifecycle.ts";
import { printings } from "./printing.ts";
import { tellOfReply, tellOfStep } from "./telling.ts";
import { progressOf } from "./view.ts";

const maxCommentsOfParty = 200;

const ownerIn = (by: progress.Party, { principal }: Turn): string | undefined =>
  by === "customer" ? principal.id : undefined;

const readLiveOrder = Effect.fnUntraced(function* (id: number, owner?: string) {
  const order = yield* readOrder(id, owner);
  if (order.ended_at !== null)
    yield* Conflict(`The order is ${order.status}, so its steps stay as they are.`);
  return order;
});

/** Saves an outcome, and sends all that follows from it. */
const commit = Effect.fnUntraced(function* (
  order: OrderRecord,
  {
    before,
    runs,
    reached: moved,
    comments = [],
  }: Outcome & { readonly before: ReadonlyArray<Run>; readonly comments?: ReadonlyArray<string> },
  turn: Turn,
) {
  for (const [place, run] of runs.entries())
    if (run !== before[place]) yield* saveRun(run, { orderId: order.id, place, now: turn.now });
  const about = { order_id: order.id, account_id: order.account_id };
  for (const [index, run] of moved.entries()) {
    yield* send(progress.stepReached[run.status].of({ ...about, step_id: run.step_id }));
    if (run.status === "open" || run.status === "approved")
      yield* send(...printings(order.id, run, "automatic"));
    yield* tellOfStep(order, { run, comments: index === 0 ? comments : [] }, turn);
  }
  if (moved.length > 0 && currentOf(runs) === undefined)
    yield* send(progress.StepsCompleted.of(about));
});

const beginOnce = Effect.fnUntraced(function* (order: OrderRecord, turn: Turn) {
  if ((yield* runsOf(order.id)).length > 0) return;
  yield* commit(
    order,
    { before: [], ...begin(yield* definitionsFor(order.channel !== "staff")) },
    turn,
  );
});

const comment = Effect.fnUntraced(function* (
  said: Omit<StoredComment, "id" | "author_id" | "created_at">,
  { principal, now }: Turn,
) {
  const added = yield* addComment(
    { ...said, author_id: principal.id, created_at: now },
    maxCommentsOfParty,
  );
  return added ?? (yield* Conflict(`A step takes ${maxCommentsOfParty} comments from each side.`));
});

const make = Effect.fnUntraced(function* (
  {
    order_id,
    comments = [],
  }: { readonly order_id: number; readonly comments?: ReadonlyArray<string> },
  move: Move,
  turn: Turn,
) {
  const order = yield* readLiveOrder(order_id, ownerIn(move.by, turn));
  // So that what was written leaves the journal with the customer's account.
  yield* send(concerning({ account: ownerIn(move.by, turn) ?? null }));
  const before = yield* runsOf(order_id);
  const outcome = decide(before, move);
  if (outcome instanceof Refusal) return yield* outcome;
  for (const { step_id } of outcome.reached.slice(0, 1))
    for (const body of comments)
      yield* comment({ order_id, step_id, parent_id: null, author: move.by, body }, turn);
  yield* commit(order, { ...outcome, before, comments }, turn);
  return yield* progressOf(order, move.by, turn.now);
});

const entriesOf = Effect.fnUntraced(function* ({ values, files }: progress.Entries) {
  const entries = Object.entries(values).map(([name, value]): [string, Entry] => [
    name,
    value === null ? null : String(value),
  ]);
  for (const [name, file] of Object.entries(files))
    entries.push([name, { file, isImage: typeof (yield* findFile(file))?.width === "number" }]);
  return entries;
});

const handlersOf = ({ party: by, ...calls }: typeof progress.byStaff): Array<Handler> => [
  answer(calls.list, function* ({ order_id }, turn) {
    return yield* progressOf(yield* readOrder(order_id, ownerIn(by, turn)), by, turn.now);
  }),

  handle(calls.save, function* (given, turn) {
    const entries = yield* entriesOf(given);
    return yield* make(given, { kind: "save", by, stepId: given.step_id, entries }, turn);
  }),

  handle(calls.submit, function* (given, turn) {
    const { step_id: stepId, status: verdict, comments } = given;
    return yield* make(
      given,
      { kind: "submit", by, stepId, verdict, hasComment: comments.length > 0 },
      turn,
    );
  }),

  handle(calls.reply, function* ({ comment_id, comment: body }, turn) {
    const parent = yield* findComment(comment_id, ownerIn(by, turn) ?? null);
    if (parent === undefined || !(yield* reachesOrder(turn.principal, parent.order_id)))
      return yield* NotFound(`There is no comment ${comment_id}.`, "comment_id");
    const { order_id, step_id } = parent;
    const reply = yield* comment(
      { order_id, step_id, parent_id: comment_id, author: by, body },
      turn,
    );
    yield* send(concerning({ ...aboutOrder(parent), account: ownerIn(by, turn) ?? null }));
    yield* tellOfReply(reply);
    return reply;
  }),
];

/** The handlers for that. */
export const moveHandlers = [
  ...handlersOf(progress.byCustomer),
  ...handlersOf(progress.byStaff),

  handle(subscription(reached.confirmed, { actor: "order_steps" }), function* ({ order_id }, turn) {
    const order = yield* readOrder(order_id);
    if (order.ended_at === null) yield* beginOnce(order, turn);
  }),

  handle(progress.BeginSteps, function* ({ order_id }, turn) {
    const order = yield* readLiveOrder(order_id);
    yield* beginOnce(order, turn);
    return yield* progressOf(order, "staff", turn.now);
  }),
];
