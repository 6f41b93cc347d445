import { isUuid, type CountedPage, type InputOf } from "../../contracts/kernel/index.ts";
import type { Payment } from "../../contracts/sales/model.ts";
import type { Callback, ListPayments } from "../../contracts/sales/payments.ts";
import { newestFirst } from "../postgres/pages.ts";
import { allOf, columns, fragment, sql, type Fragment, type Sql } from "../postgres/sql.ts";
import { ofOrderIn, type Confined } from "./markets.ts";

/** A payment with what its contract leaves out. */
export interface PaymentRecord extends Payment {
  readonly provider_reference: string | null;
  readonly reversed_at: string | null;
}

const names = columns([
  "order_id",
  "type",
  "gateway",
  "provider_reference",
  "status",
  "amount",
  "currency",
  "applied",
  "unapplied",
  "payment_url",
  "transaction_id",
  "proof_file_id",
  "comment",
  "created_at",
  "expires_at",
  "settled_at",
  "reversed_at",
]);

/** The payments of some orders, oldest first. */
export const paymentsOf = (orderIds: ReadonlyArray<number>): Sql<Array<PaymentRecord>> => sql`
  select * from vehicle_payments where order_id = any (${orderIds}::integer[]) order by id`;

/** The payment with an id. */
export const findPayment = (id: number): Sql<PaymentRecord | undefined> =>
  sql.first`select * from vehicle_payments where id = ${id}`;

/** The condition that a payment is the one that a gateway's callback names. */
export const namedBy = ({
  gateway,
  reference,
  provider_reference,
}: Omit<Callback, "report">): Fragment => fragment`
  gateway = ${gateway} and (provider_reference = ${provider_reference}
    or reference = ${reference !== null && isUuid(reference) ? reference : null})`;

/** The order's payment that a gateway's callback names. */
export const findNamed = (named: Omit<Callback, "report">): Sql<PaymentRecord | undefined> =>
  sql.first`select * from vehicle_payments where ${namedBy(named)} order by id limit 1`;

/** Adds a payment. */
export const insertPayment = (values: Partial<PaymentRecord>): Sql<PaymentRecord> => sql.one`
  insert into vehicle_payments (${names})
  select ${names} from jsonb_populate_record(null::vehicle_payments, ${{ applied: 0, ...values }}::jsonb)
  returning *`;

/** Changes a payment. Only a turn under its order's key may. */
export const updatePayment = (
  id: number,
  changes: Partial<PaymentRecord>,
): Sql<PaymentRecord> => sql.one`
  update vehicle_payments stored
  set (${names}) = (select ${names} from jsonb_populate_record(stored, ${changes}::jsonb))
  where id = ${id} returning *`;

/** A page of the payments, newest first. */
export const paymentsPage = (
  asked: InputOf<typeof ListPayments>,
  caller: Confined,
): Sql<CountedPage<Payment>> =>
  newestFirst<Payment>(
    { table: "vehicle_payments", view: "vehicle_payments" },
    allOf([
      ofOrderIn(caller, "order_id"),
      asked.status !== null && fragment`status = ${asked.status}`,
      asked.type !== null && fragment`type = ${asked.type}`,
    ]),
    asked,
  );
