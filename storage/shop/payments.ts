import { pageStart, type InputOf } from "../../contracts/kernel/index.ts";
import type { Callback, ListPayments, Payment } from "../../contracts/shop/payments.ts";
import { anyRow } from "../postgres/counts.ts";
import { sql, type Sql } from "../postgres/sql.ts";

/** The payment that an earlier copy of a callback recorded. */
export const findPayment = (told: typeof Callback.Type): Sql<Payment | undefined> => sql.first`
  select * from shop_payments
  where out_trade_no = ${told.out_trade_no} and trade_no = ${told.trade_no} and pid = ${told.pid}`;

/** Whether a payment with this number came for any order of an account, and went to the wallet. */
export const wasCredited = (accountId: string, tradeNo: string): Sql<boolean> =>
  sql`
    select id from shop_payments
    where out_trade_no = any (array(select id::text from shop_orders where account_id = ${accountId}))
      and trade_no = ${tradeNo} and unapplied is not null`.pipe(anyRow);

/** Records a payment to a merchant. */
export const insertPayment = (made: Payment, pid: string): Sql<void> => sql.write`
  insert into shop_payments (id, provider_id, pid, trade_no, out_trade_no, order_id, channel, amount,
    currency, unapplied, created_at)
  values (${made.id}, ${made.provider_id}, ${pid}, ${made.trade_no}, ${made.out_trade_no},
    ${made.order_id}, ${made.channel}, ${made.amount}, ${made.currency}, ${made.unapplied},
    ${made.created_at})`;

/** A page of the payments, plus one row. */
export const paymentsPage = (
  filter: InputOf<typeof ListPayments>,
): Sql<Array<Payment & { ordinal: number }>> => sql`
  select * from shop_payments
  where ordinal < ${pageStart(filter)}
    and (${filter.order_id}::text is null or ${filter.order_id} in (out_trade_no, order_id::text))
    and trade_no = coalesce(${filter.trade_no}, trade_no)
    and coalesce((unapplied is null) = ${filter.applied}, true)
  order by ordinal desc limit ${filter.limit + 1}`;
