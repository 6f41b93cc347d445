import { pageStart, type InputOf, type Paging } from "../../contracts/kernel/index.ts";
import type { ListOrders, Order, Refund } from "../../contracts/shop/orders.ts";
import { matching, sql, type Sql } from "../postgres/sql.ts";

/** Stores a new order. */
export const insertOrder = (made: Order, couponId: string | null): Sql<void> => sql.write`
  insert into shop_orders (id, account_id, product_id, package_id, title, price, discount, currency,
    coupon_id, status, created_at, expires_at)
  values (${made.id}, ${made.account_id}, ${made.product_id}, ${made.package.id}, ${made.title},
    ${made.price}, ${made.discount}, ${made.currency}, ${couponId}, ${made.status},
    ${made.created_at}, ${made.expires_at})`;

/** Stores what can change of an order. */
export const saveOrder = (order: Order): Sql<void> => sql.write`
  update shop_orders set status = ${order.status}, payment_method = ${order.payment_method},
    trade_no = ${order.trade_no}, total_refunded = ${order.total_refunded},
    cancelled_by = ${order.cancelled_by}, paid_at = ${order.paid_at},
    delivered_at = ${order.delivered_at}, cancelled_at = ${order.cancelled_at}
  where id = ${order.id}`;

/** The order with this id, with the package that was bought. */
export const findOrder = (id: string): Sql<Order | undefined> => sql.first`
  select * from shop_order_records where id = ${id}`;

/** The order of an account that the payment with this number has paid. */
export const orderPaidBy = (
  accountId: string,
  tradeNo: string,
): Sql<Order | undefined> => sql.first`
  select * from shop_order_records where account_id = ${accountId} and trade_no = ${tradeNo}
  order by ordinal limit 1`;

/** How many orders of an account are unpaid. */
export const countUnpaid = (accountId: string): Sql<{ count: number }> => sql.one`
  select count(*) from shop_orders where account_id = ${accountId} and status = 'unpaid'`;

/** A page of the orders, plus one row. */
export const ordersPage = (
  filter: InputOf<typeof ListOrders>,
): Sql<Array<Order & { ordinal: number }>> => {
  const { account_id, product_id, status, limit } = filter;
  return sql`
    select * from shop_order_records
    where ${matching({ account_id })} and ordinal < ${pageStart(filter)}
      and status = coalesce(${status}, status) and product_id = coalesce(${product_id}, product_id)
    order by ordinal desc limit ${limit + 1}`;
};

/** Records a refund. */
export const insertRefund = (made: Refund): Sql<void> => sql.write`
  insert into shop_refunds (id, order_id, amount, destination, reason, created_at)
  values (${made.id}, ${made.order_id}, ${made.amount}, ${made.destination}, ${made.reason}, ${made.created_at})`;

/** A page of an order's refunds, plus one row. */
export const refundsPage = (
  orderId: string,
  page: Paging,
): Sql<Array<Refund & { ordinal: number }>> => sql`
  select * from shop_refunds where order_id = ${orderId} and ordinal < ${pageStart(page)}
  order by ordinal desc limit ${page.limit + 1}`;
