/** Which orders a scope of markets reaches. An order is of its lead's market. */
import { Effect } from "effect";
import { NotFound, type Principal } from "../../contracts/kernel/index.ts";
import { inMarketsOf } from "../leads/records.ts";
import { fragment, Name, sql, type Fragment, type Sql } from "../postgres/sql.ts";

/** Whoever may be confined to some markets. */
export type Confined = Pick<Principal, "markets">;

/** That a column names an order of a caller's markets. */
export const ofOrderIn = (caller: Confined, column: string): Fragment | false => {
  const inMarkets = inMarketsOf(caller);
  return (
    inMarkets &&
    fragment`${new Name(column)} in (
      select id from vehicle_orders where lead_id in (select id from leads where ${inMarkets}))`
  );
};

/** Whether an order is of a caller's markets. Something that is for no order always is. */
export const reachesOrder = (caller: Confined, id: number | null): Sql<boolean> => {
  const inMarkets = inMarketsOf(caller);
  if (inMarkets === false || id === null) return Effect.succeed(true);
  return sql`
    select from leads where id = (select lead_id from vehicle_orders where id = ${id}) and ${inMarkets}`.pipe(
    Effect.map((rows) => rows.length > 0),
  );
};

/** Refuses another market's order as if there were none. */
export const requireOrderIn = Effect.fnUntraced(function* (caller: Confined, id: number | null) {
  if (!(yield* reachesOrder(caller, id))) yield* NotFound(`There is no order ${id}.`, "order_id");
});
