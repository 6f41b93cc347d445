/** Forgetting applicants, with their account or when they ask. */
import { Effect } from "effect";
import { EraseEntity } from "../../../contracts/audit/messages.ts";
import { actor } from "../../../contracts/financing/actor.ts";
import { EraseApplicant } from "../../../contracts/financing/applications.ts";
import { EraseQuotation } from "../../../contracts/financing/quotations.ts";
import { StatusChanged } from "../../../contracts/identity/events.ts";
import { perAccount, Refusal } from "../../../contracts/kernel/index.ts";
import * as stored from "../../../storage/financing/applications.ts";
import { entriesOf, forgetPaperwork } from "../../../storage/financing/paperwork.ts";
import { quotations, replaceDocuments } from "../../../storage/financing/quotations.ts";
import { discardFiles } from "../../runtime/discarding.ts";
import { handle, send, subscription, type Turn } from "../../runtime/handlers.ts";
import { isLive } from "./deal-lifecycle.ts";
import { hasDeal, moveDeal } from "./deal-moves.ts";
import { reachQuotation } from "./quotations.ts";
import { reachApplication } from "./reach.ts";
import { afterMove } from "./submission-lifecycle.ts";
import { saveSubmissions } from "./telling.ts";

/** The figures of an application stay, as the record of a deal. */
const forget = Effect.fnUntraced(function* (id: number, turn: Turn) {
  yield* stored.applications.update(id, { applicant: null, salary: null, city: null });
  const application = yield* stored.lockApplication(id);
  const { submissions, deal } = application;
  yield* send(EraseEntity.of({ type: "finance_application", id: String(id) }));
  yield* discardFiles(Object.values(deal?.files ?? {}));
  for (const submission of submissions) {
    yield* discardFiles((yield* entriesOf(submission.id)).map(({ file_id }) => file_id));
    yield* forgetPaperwork(submission.id);
  }
  if (application.status === "accepted") return;
  if (hasDeal(application)) {
    if (isLive(application.deal)) yield* moveDeal(application, "cancel", turn);
    return;
  }
  const after = afterMove(
    submissions,
    submissions.map((one) => one.id),
    "cancelled",
  );
  if (!(after instanceof Refusal)) yield* saveSubmissions(application, after, turn.now);
});

/** The handlers for that. */
export const erasureHandlers = [
  handle(EraseApplicant, function* ({ id }, turn) {
    yield* reachApplication(turn.principal, id);
    yield* forget(id, turn);
    return yield* stored.readApplication(id);
  }),

  handle(EraseQuotation, function* ({ id }, turn) {
    const { signed_file_id } = yield* quotations.get(id);
    yield* discardFiles([signed_file_id, ...(yield* replaceDocuments(id, []))]);
    yield* quotations.update(id, { customer: null, internal_notes: null, signed_file_id: null });
    yield* send(EraseEntity.of({ type: "finance_quotation", id: String(id) }));
    return yield* reachQuotation(id, turn);
  }),

  handle(subscription(StatusChanged, perAccount(actor)), function* ({ account_id, status }, turn) {
    if (status !== "deleted") return;
    for (const { id } of yield* stored.applications.all({ account_id })) yield* forget(id, turn);
  }),
];
