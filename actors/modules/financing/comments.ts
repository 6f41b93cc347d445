/** What a lender and the seller say to each other about a submission. */
import { Effect } from "effect";
import type { Submission } from "../../../contracts/financing/model.ts";
import * as messages from "../../../contracts/financing/paperwork.ts";
import { concerning, Forbidden, Invalid, type Principal } from "../../../contracts/kernel/index.ts";
import {
  comments,
  commentPages,
  deleteComment,
  ofCommentIn,
} from "../../../storage/financing/paperwork.ts";
import { bondsOf, partnerKinds } from "../../../storage/lenders/standing.ts";
import { answer, handle, send } from "../../runtime/handlers.ts";
import { stepOf } from "./paperwork.ts";
import { reachSubmission } from "./reach.ts";
import { tellPartner } from "./telling.ts";

/** The step that a topic names, or `null` for the whole submission. */
const stepIn = Effect.fnUntraced(function* (
  { about, about_id }: messages.Topic,
  submission: Submission,
  now: string,
) {
  if (about === null && about_id === null) return null;
  if (about === null || about_id === null)
    return yield* Invalid("Give about and about_id together.", "about");
  if (about === "steps") return (yield* stepOf(submission, about_id, now)).id;
  if (about_id === (about === "applications" ? submission.application_id : submission.id))
    return null;
  return yield* Invalid(`Submission ${submission.id} is not of ${about} ${about_id}.`, "about_id");
});

const reachComment = Effect.fnUntraced(function* (caller: Principal, id: number) {
  const comment = yield* comments.get(id, yield* bondsOf(caller));
  yield* reachSubmission(caller, comment.submission_id);
  return comment;
});

const notYours = () => Forbidden("Only its author rewords or removes a comment.");

/** The handlers for that. */
export const commentHandlers = [
  handle(messages.CreateComment, function* ({ submission_id, body, ...topic }, { principal, now }) {
    const { whole, submission } = yield* reachSubmission(principal, submission_id);
    const side = partnerKinds.find((kind) => principal[kind] !== undefined) ?? "staff";
    const comment = yield* comments.insert({
      submission_id,
      step_id: yield* stepIn(topic, submission, now),
      author_id: principal.id,
      side,
      body,
      created_at: now,
      updated_at: now,
    });
    yield* send(concerning({ finance_application: String(whole.id), account: whole.account_id }));
    for (const kind of partnerKinds)
      if (kind !== side) yield* tellPartner(kind, comment[`${kind}_id`], whole.id, "comment");
    return comment;
  }),

  answer(messages.ListComments, function* (asked, { principal, now }) {
    const { submission_id } = asked;
    if (submission_id === null && asked.about !== null)
      return yield* Invalid("about needs a submission_id.", "submission_id");
    const reached =
      submission_id === null ? null : yield* reachSubmission(principal, submission_id);
    const step_id = reached && (yield* stepIn(asked, reached.submission, now));
    return yield* commentPages.page(
      { ...(yield* bondsOf(principal)), submission_id, step_id },
      asked,
      ofCommentIn(principal),
    );
  }),

  answer(messages.GetComment, function* ({ id }, { principal }) {
    return yield* reachComment(principal, id);
  }),

  handle(messages.UpdateComment, function* ({ id, ...changes }, { principal, now }) {
    const comment = yield* reachComment(principal, id);
    const body = changes.body ?? comment.body;
    if (body !== comment.body && comment.author_id !== principal.id) return yield* notYours();
    const is_resolved = changes.is_resolved ?? comment.is_resolved;
    return yield* comments.update(id, { body, is_resolved, updated_at: now });
  }),

  handle(messages.DeleteComment, function* ({ id }, { principal }) {
    const comment = yield* reachComment(principal, id);
    if (comment.author_id !== principal.id) return yield* notYours();
    yield* deleteComment(id);
    return comment;
  }),
];
