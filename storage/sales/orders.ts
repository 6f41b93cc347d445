import { Effect } from "effect";
import { localeSettings } from "../../contracts/identity/settings.ts";
import { clockMsAt, instant, NotFound, type CountedPaging } from "../../contracts/kernel/index.ts";
import type { Order, OrderStatus } from "../../contracts/sales/model.ts";
import type { ConsultantFigures } from "../../contracts/sales/orders.ts";
import { inMarketsOf } from "../leads/records.ts";
import { newestFirst } from "../postgres/pages.ts";
import { allOf, columns, fragment, sql, type Sql } from "../postgres/sql.ts";
import { readSettings } from "../runtime/settings.ts";
import { ofOrderIn, type Confined } from "./markets.ts";
import { paymentsOf, type PaymentRecord } from "./payments.ts";

/** An order with what its contract leaves out. */
export interface OrderRecord extends Order {
  readonly review_id: string;
  readonly account_id: string | null;
  readonly sales_id: string | null;
  readonly vehicle_id: number | null;
  readonly city_id: number | null;
  readonly payments: ReadonlyArray<PaymentRecord>;
}

const written = [
  "status",
  "channel",
  "title",
  "account_id",
  "lead_id",
  "sales_id",
  "variant_id",
  "exterior_color_id",
  "interior_color_id",
  "vehicle_id",
  "city_id",
  "pricing",
  "finance_offer",
  "deposit",
  "plan",
  "paid",
  "refunded",
  "address",
  "notes",
  "hold_until",
  "end_reason",
  "created_at",
  "confirmed_at",
  "paid_at",
  "ended_at",
] as const;

/** The columns of an order. */
export type OrderState = Pick<OrderRecord, (typeof written)[number]>;

const names = columns(written);

type OrderRow = Omit<OrderRecord, "payments" | "created_local_time">;

const completed = Effect.fnUntraced(function* (orders: ReadonlyArray<OrderRow>) {
  const { time_zone } = yield* readSettings(localeSettings);
  const payments = yield* paymentsOf(orders.map(({ id }) => id));
  return orders.map((order): OrderRecord => ({
    ...order,
    created_local_time: instant(clockMsAt(order.created_at, time_zone)).slice(0, 19),
    payments: payments.filter(({ order_id }) => order_id === order.id),
  }));
});

/** An order. With an `owner`, one of somebody else's is refused as if there were none. */
export const readOrder = Effect.fnUntraced(function* (id: number, owner?: string) {
  const rows = yield* sql<OrderRow>`select * from vehicle_order_records where id = ${id}`;
  const [order] = yield* completed(rows);
  if (order !== undefined && (owner ?? order.account_id) === order.account_id) return order;
  return yield* NotFound(`There is no order ${id}.`, "order_id");
});

/** The offer that a link names, while it is open. */
export const findOffer = (reviewId: string): Sql<OrderRow | undefined> =>
  sql.first`select * from vehicle_order_records where review_id = ${reviewId} and status = 'proposed'`;

/** The id for a new order, so that its vehicle can be held before it is written. */
export const nextOrderId: Sql<number> = sql.one<{ id: number }>`
  select nextval(pg_get_serial_sequence('vehicle_orders', 'id')) as id`.pipe(
  Effect.map(({ id }) => id),
);

/** Adds an order. */
export const insertOrder = (id: number, state: Partial<OrderState>): Sql<void> => sql.write`
  insert into vehicle_orders (id, ${names})
  select ${id}, ${names}
  from jsonb_populate_record(null::vehicle_orders, ${{ paid: 0, refunded: 0, ...state }}::jsonb)`;

/** Changes an order. Only a turn under its key may change its status or its money. */
export const updateOrder = (id: number, changes: Partial<OrderState>): Sql<void> => sql.write`
  update vehicle_orders stored
  set (${names}) = (select ${names} from jsonb_populate_record(stored, ${changes}::jsonb))
  where id = ${id}`;

/** Which orders a list has. */
export interface OrderFilter extends Confined {
  readonly status: OrderStatus | null;
  readonly account_id?: string | undefined;
  readonly sales_id?: string | undefined;
  readonly lead_id?: number | null;
}

/** A page of the orders, newest first. */
export const ordersPage = Effect.fnUntraced(function* (
  { status, account_id, sales_id, lead_id = null, markets }: OrderFilter,
  page: CountedPaging,
) {
  const chosen = allOf([
    ofOrderIn({ markets }, "id"),
    status !== null && fragment`status = ${status}`,
    account_id !== undefined && fragment`account_id = ${account_id}`,
    sales_id !== undefined && fragment`sales_id = ${sales_id}`,
    lead_id !== null && fragment`lead_id = ${lead_id}`,
  ]);
  const place = { table: "vehicle_orders", view: "vehicle_order_records" };
  const found = yield* newestFirst<OrderRow>(place, chosen, page);
  return { ...found, data: yield* completed(found.data) };
});

/** The ids of a customer's orders that have some statuses. */
export const orderIdsOf = (
  accountId: string,
  statuses: ReadonlyArray<OrderStatus>,
): Sql<Array<number>> =>
  sql<{ id: number }>`
    select id from vehicle_orders where account_id = ${accountId} and status = any (${statuses}::text[])`.pipe(
    Effect.map((rows) => rows.map(({ id }) => id)),
  );

/** Gives a customer the orders that staff made for a lead with an address that they have verified. */
export const claimOrders = (accountId: string): Sql<void> => sql.write`
  update vehicle_orders orders set account_id = account.id from leads, user_accounts account
  where account.id = ${accountId} and leads.id = lead_id and orders.account_id is null
    and (leads.email = account.email or leads.mobile = account.mobile)`;

/** Erases where a customer's vehicles were to go, and what staff noted of them. */
export const forgetAddresses = (accountId: string): Sql<void> => sql.write`
  update vehicle_orders set address = null, notes = null where account_id = ${accountId}`;

/** What a consultant has in hand, and has sold, in a caller's markets. */
export const figuresOf = (salesId: string, caller: Confined): Sql<ConsultantFigures> => sql.one`
  with own as (select * from vehicle_orders where sales_id = ${salesId} and ${allOf([ofOrderIn(caller, "id")])}),
    assigned as (select id from leads where assigned_to = ${salesId} and ${allOf([inMarketsOf(caller)])})
  select (select count(*) from assigned) as leads,
    (select count(*) from assigned where exists (
      select from vehicle_orders where lead_id = assigned.id and status in ('confirmed', 'paid')))
      as converted_leads,
    (select coalesce(json_object_agg(status, count), '{}')
      from (select status, count(*) from own group by 1) counted) as orders,
    (select coalesce(json_agg(summed order by currency), '[]') from (
      select pricing ->> 'currency' as currency, sum((pricing ->> 'total')::bigint) as amount
      from own where status in ('confirmed', 'paid') group by 1) summed) as sales`;

/** What an order needs to know of a lead. */
export interface LeadOfOrder {
  readonly id: number;
  /** The lead's own account, or the customer who has verified its address. */
  readonly account_id: string | null;
  readonly assigned_to: string | null;
}

/** A lead of a caller's markets, which stays until the turn ends. */
export const holdLead = (id: number, caller: Confined): Sql<LeadOfOrder | undefined> => sql.first`
  select id, assigned_to, coalesce(account_id, (
    select id from user_accounts account
    where kind = 'customer' and (account.email = leads.email or account.mobile = leads.mobile)
    order by account.mobile = leads.mobile desc nulls last limit 1)) as account_id
  from leads where id = ${id} and ${allOf([inMarketsOf(caller)])} for key share`;

/** A customer's latest lead in a caller's markets, by their account or by an address that they have verified. */
export const latestLeadOf = (
  accountId: string,
  caller: Confined,
): Sql<LeadOfOrder | undefined> => sql.first`
  select leads.id, account.id as account_id, assigned_to from leads, user_accounts account
  where account.id = ${accountId} and ${allOf([inMarketsOf(caller)])}
    and (leads.account_id = account.id or leads.email = account.email or leads.mobile = account.mobile)
  order by leads.id desc limit 1 for key share of leads`;
