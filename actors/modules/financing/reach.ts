/** Which applications a caller reaches, and what they are shown of one. */
import { Effect } from "effect";
import type { Dossier } from "../../../contracts/financing/model.ts";
import { Forbidden, NotFound, type Principal } from "../../../contracts/kernel/index.ts";
import { scheduleOf } from "../../../contracts/lenders/instalments.ts";
import { linkedFiles } from "../../../storage/files/links.ts";
import { revealPerson } from "../../../storage/financing/applicants.ts";
import * as stored from "../../../storage/financing/applications.ts";
import { bondsOf } from "../../../storage/lenders/standing.ts";
import { reachesOrder } from "../../../storage/sales/markets.ts";
import { statusOf } from "./submission-lifecycle.ts";

type Record = stored.ApplicationRecord;

/** An application with only the submissions that a caller reaches, which may be none. */
export const seenBy = Effect.fnUntraced(function* (caller: Principal, application: Record) {
  const { lender_id, distributor_id } = yield* bondsOf(caller);
  const isTheirs =
    (caller.kind !== "customer" || caller.id === application.account_id) &&
    (distributor_id === null || distributor_id === application.distributor_id) &&
    (yield* reachesOrder(caller, application.order_id));
  const submissions = application.submissions.filter(
    (one) => isTheirs && (lender_id === null || lender_id === one.lender_id),
  );
  return { ...application, submissions, status: statusOf(submissions) };
});

/** An application, whole and as the caller sees it. Somebody else's is refused as if there were none. */
export const reachApplication = Effect.fnUntraced(function* (
  caller: Principal,
  id: number,
  read: typeof stored.readApplication = stored.readApplication,
) {
  const whole = yield* read(id);
  const seen = yield* seenBy(caller, whole);
  if (seen.submissions.length === 0) return yield* NotFound(`There is no application ${id}.`);
  return { whole, seen };
});

/** The same for a submission. */
export const reachSubmission = Effect.fnUntraced(function* (
  caller: Principal,
  id: number,
  read: typeof stored.readApplication = stored.readApplication,
) {
  const whole = yield* read((yield* stored.submissions.get(id)).application_id);
  const seen = yield* seenBy(caller, whole);
  const submission = seen.submissions.find((one) => one.id === id);
  if (submission === undefined) return yield* NotFound(`There is no submission ${id}.`);
  return { whole, seen, submission };
});

/** Refuses a lender what is for the applicant and their seller, and a distributor what is for the lender. */
export const requireSide = Effect.fnUntraced(function* (
  caller: Principal,
  side: "lender" | "applicant",
) {
  if (side === "applicant" && caller.lender !== undefined)
    yield* Forbidden("This is for the applicant and their seller to do.");
  if (side === "lender" && caller.distributor !== undefined)
    yield* Forbidden("This is for the lender to decide.");
});

/** An application with its particulars. */
export const dossierOf = Effect.fnUntraced(function* (application: Record, now: string) {
  const papers = Object.entries(application.deal?.files ?? {});
  const files = yield* linkedFiles(
    papers.map(([, id]) => id),
    now,
  );
  const dossier: Dossier = {
    ...application,
    applicant: application.applicant && (yield* revealPerson(application.applicant)),
    schedules: application.submissions.flatMap(({ id, plan }) =>
      plan === null ? [] : [{ submission_id: id, payments: scheduleOf(plan) }],
    ),
    files: papers.flatMap(([purpose, id]) =>
      files.filter((file) => file.id === id).map((file) => ({ purpose, file })),
    ),
  };
  return dossier;
});
