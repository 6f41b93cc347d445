/** Applications, their submissions, and the deal of one that is for an order. */
import { Effect } from "effect";
import type { Application, BankDeal, Status, Submission } from "../../contracts/financing/model.ts";
import { isUuid, type CountedPaging } from "../../contracts/kernel/index.ts";
import { journeysIn } from "../postgres/journeys.ts";
import { newestFirst } from "../postgres/pages.ts";
import { allOf, fragment, sql, type Fragment, type Sql } from "../postgres/sql.ts";
import { ofOrderIn, type Confined } from "../sales/markets.ts";

/** A deal with what its contract leaves out. */
export interface DealRecord extends BankDeal {
  readonly id: number;
  readonly token: string;
  readonly sequence: number;
  readonly order_total: number;
  readonly files: Readonly<Record<string, string>>;
}

/** A submission with what its contract leaves out. */
export interface SubmissionRecord extends Submission {
  readonly product_id: number | null;
  readonly created_at: string;
  readonly decided_at: string | null;
  readonly completed_at: string | null;
}

/** The row of an application. */
export interface ApplicationRow extends Omit<Application, "submissions"> {
  readonly deal: DealRecord | null;
  readonly created_by: string;
  readonly vehicle_make_id: number | null;
  readonly vehicle_model_id: number | null;
  readonly applicant: object | null;
  readonly age: number | null;
  readonly gender: string | null;
  readonly city: string | null;
  readonly salary: number | null;
  readonly nationality_id: number | null;
  readonly work_sector_id: number | null;
  readonly signoff_ref: string | null;
}

/** An application with all of its submissions. */
export interface ApplicationRecord extends ApplicationRow {
  readonly submissions: ReadonlyArray<SubmissionRecord>;
}

const place = { table: "finance_applications", view: "finance_application_records" };

/** The applications. */
export const applications = journeysIn<ApplicationRow>({
  ...place,
  noun: "application",
  written: [
    "channel",
    "status",
    "account_id",
    "distributor_id",
    "created_by",
    "order_id",
    "title",
    "vehicle_id",
    "variant_id",
    "vehicle_make_id",
    "vehicle_model_id",
    "sales_type",
    "currency",
    "price",
    "factory_warranty",
    "additional_specs",
    "applicant",
    "age",
    "gender",
    "city",
    "salary",
    "nationality_id",
    "work_sector_id",
    "signoff_ref",
    "created_at",
    "updated_at",
  ],
});

/** The submissions. */
export const submissions = journeysIn<SubmissionRecord>({
  noun: "submission",
  table: "finance_submissions",
  view: "finance_submission_records",
  written: [
    "application_id",
    "lender_id",
    "product_id",
    "offer_id",
    "status",
    "reason",
    "financed",
    "plan",
    "created_at",
    "updated_at",
    "decided_at",
    "completed_at",
  ],
});

/** The deals. */
export const deals = journeysIn<DealRecord>({
  noun: "deal",
  table: "bank_deals",
  written: [
    "stage",
    "round",
    "sequence",
    "bank_id",
    "bank_name",
    "down_payment",
    "order_total",
    "lpo",
    "decision_minutes",
    "files",
  ],
});

/** An application with its submissions. */
export const readApplication = Effect.fnUntraced(function* (id: number) {
  const record: ApplicationRecord = {
    ...(yield* applications.get(id)),
    submissions: yield* submissions.all({ application_id: id }),
  };
  return record;
});

/** The same, kept from other turns until this one ends. They come under many keys, so each must do this. */
export const lockApplication = Effect.fnUntraced(function* (id: number) {
  yield* sql`select from finance_applications where id = ${id} for no key update`;
  return yield* readApplication(id);
});

/** That an application is for no order, or for one of a caller's markets. */
export const ofApplicationIn = (caller: Confined): Fragment | false => {
  const ofOrder = ofOrderIn(caller, "order_id");
  return ofOrder && fragment`(order_id is null or ${ofOrder})`;
};

/** Which applications a list has. `null` lets all pass. */
export interface Chosen extends Confined {
  readonly status: Status | null;
  readonly order_id: number | null;
  readonly channel?: string | null;
  readonly account_id?: string | null;
  readonly distributor_id?: number | null;
  /** With it, `status` is that of one of this lender's submissions. */
  readonly lender_id?: number | null;
}

/** A page of the applications, newest first. */
export const applicationsPage = Effect.fnUntraced(function* (chosen: Chosen, page: CountedPaging) {
  const { status, order_id, channel = null, account_id = null } = chosen;
  const { distributor_id = null, lender_id = null } = chosen;
  const hasStatus = allOf([status !== null && fragment`status = ${status}`]);
  const found = yield* newestFirst<ApplicationRow>(
    place,
    allOf([
      ofApplicationIn(chosen),
      order_id !== null && fragment`order_id = ${order_id}`,
      channel !== null && fragment`channel = ${channel}`,
      account_id !== null && fragment`account_id = ${account_id}`,
      distributor_id !== null && fragment`distributor_id = ${distributor_id}`,
      lender_id === null
        ? hasStatus
        : fragment`id in (select application_id from finance_submissions where lender_id = ${lender_id} and ${hasStatus})`,
    ]),
    page,
  );
  const all = yield* sql<SubmissionRecord>`
    select * from finance_submission_records
    where application_id = any (${found.data.map(({ id }) => id)}::integer[]) order by id`;
  const data = found.data.map((row): ApplicationRecord => ({
    ...row,
    submissions: all.filter(({ application_id }) => application_id === row.id),
  }));
  return { ...found, data };
});

const idIn = Effect.map((row: { readonly id: number } | undefined) => row?.id);

/** The application that finances an order, or is on its way to. */
export const financingOf = (orderId: number): Sql<number | undefined> =>
  sql.first<{ id: number }>`
    select id from finance_applications
    where order_id = ${orderId} and status not in ('cancelled', 'rejected')`.pipe(idIn);

/** The application that a panel bank knows by a token. */
export const knownToBank = (code: string, token: string): Sql<number | undefined> =>
  sql.first<{ id: number }>`
    select deal.id from bank_deals deal
      join banks on banks.id = bank_id join finance_applications application on application.id = deal.id
    where token = ${isUuid(token) ? token : null} and code = ${code} and channel = 'panel_bank'`.pipe(
    idIn,
  );

/** The application that waits for a sign-off. */
export const awaitingSignoff = (ref: string): Sql<number | undefined> =>
  sql.first<{ id: number }>`select id from finance_applications where signoff_ref = ${ref}`.pipe(
    idIn,
  );
