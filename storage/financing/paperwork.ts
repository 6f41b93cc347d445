/** Steps, what is handed in for them, and comments. */
import { Steps, type Comment, type Step } from "../../contracts/financing/paperwork.ts";
import type { Bonds } from "../lenders/standing.ts";
import { journeysIn } from "../postgres/journeys.ts";
import { tableOf } from "../postgres/resources.ts";
import { fragment, sql, type Fragment, type Sql } from "../postgres/sql.ts";
import type { Confined } from "../sales/markets.ts";
import { ofApplicationIn } from "./applications.ts";

/** The steps. */
export const steps = tableOf(Steps, { table: "finance_steps", orderBy: "order" });

/** The steps of a lender's submissions, in order. */
export const stepsOf = (lenderId: number | null): Sql<Array<Step>> => sql`
  select * from finance_steps where lender_id is null or lender_id = ${lenderId} order by "order", id`;

/** What was handed in for one entity. */
export interface Entry {
  readonly submission_id: number;
  readonly step_id: number;
  readonly name: string;
  readonly value: string | null;
  readonly file_id: string | null;
}

/** All that was handed in for a submission. */
export const entriesOf = (submissionId: number): Sql<Array<Entry>> => sql`
  select * from finance_entries where submission_id = ${submissionId}`;

/** Stores an entry in place of any earlier. */
export const saveEntry = ({
  submission_id,
  step_id,
  name,
  value,
  file_id,
}: Entry): Sql<void> => sql.write`
  insert into finance_entries (submission_id, step_id, name, value, file_id)
  values (${submission_id}, ${step_id}, ${name}, ${value}, ${file_id})
  on conflict (submission_id, step_id, name, tenant)
    do update set value = excluded.value, file_id = excluded.file_id`;

/** Removes a submission's entries and comments. */
export const forgetPaperwork = (submissionId: number): Sql<void> => sql.write`
  with entries as (delete from finance_entries where submission_id = ${submissionId})
  delete from finance_comments where submission_id = ${submissionId}`;

const view = "finance_comment_records";

/** The comments, for writing and for reading one. */
export const comments = journeysIn<Comment & Bonds>({
  noun: "comment",
  table: "finance_comments",
  view,
  written: [
    "submission_id",
    "step_id",
    "author_id",
    "side",
    "body",
    "is_resolved",
    "created_at",
    "updated_at",
  ],
});

/** The same for pages, which are picked by columns that only the view has. */
export const commentPages = journeysIn<Comment & Bonds>({
  noun: "comment",
  table: view,
  written: ["body"],
});

/** That a comment is on an application which a caller's markets reach. */
export const ofCommentIn = (caller: Confined): Fragment | false => {
  const reached = ofApplicationIn(caller);
  return (
    reached &&
    fragment`submission_id in (select id from finance_submissions
      where application_id in (select id from finance_applications where ${reached}))`
  );
};

/** Removes a comment. */
export const deleteComment = (id: number): Sql<void> =>
  sql.write`delete from finance_comments where id = ${id}`;
