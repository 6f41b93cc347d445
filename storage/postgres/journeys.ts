/** The rows of something that goes from status to status, each under an actor's key. */
import { Effect } from "effect";
import {
  NotFound,
  type CountedPage,
  type CountedPaging,
  type Refusal,
} from "../../contracts/kernel/index.ts";
import { newestFirst } from "./pages.ts";
import { allOf, columns, matching, Name, sql, type Db, type Fragment, type Sql } from "./sql.ts";

/** Values that a row must have. One that is `null` or left out lets every row pass. */
export type Matching<Row> = { readonly [Column in keyof Row]?: Row[Column] | null | undefined };

/** The reads and writes of one table. */
export interface Journeys<Row> {
  /** A row that does not match, such as another customer's, is refused as if there were none. */
  get(id: number, only?: Matching<Row>): Effect.Effect<Row, Refusal<"not_found">, Db>;
  /** The rows that match, oldest first. It is for a match that few have. */
  all(only: Matching<Row>): Sql<Array<Row>>;
  page(only: Matching<Row>, paging: CountedPaging, also?: Fragment | false): Sql<CountedPage<Row>>;
  /** A column that is left out takes its default. */
  insert(values: Partial<Row>): Sql<Row>;
  update(id: number, changes: Partial<Row>): Sql<Row>;
}

/** Makes them. The table has an integer `id`, and a column for each of `written`. */
export const journeysIn = <Row extends { readonly id: number }>(place: {
  readonly noun: string;
  readonly table: string;
  readonly view?: string;
  readonly written: ReadonlyArray<keyof Row & string>;
}): Journeys<Row> => {
  const { noun, written, view: viewName = place.table } = place;
  const [table, view, names] = [new Name(place.table), new Name(viewName), columns(written)];
  const reread = ({ id }: { id: number }): Sql<Row> =>
    sql.one`select * from ${view} where id = ${id}`;

  return {
    get: Effect.fnUntraced(function* (id, only = {}) {
      const row =
        yield* sql.first<Row>`select * from ${view} where id = ${id} and ${matching(only)}`;
      return row ?? (yield* NotFound(`There is no ${noun} ${id}.`));
    }),

    all: (only) => sql`select * from ${view} where ${matching(only)} order by id`,

    page: (only, paging, also = false) =>
      newestFirst<Row>(
        { table: place.table, view: viewName },
        allOf([matching(only), also]),
        paging,
      ),

    insert: (values) => {
      const given = columns(
        ["id" as const, ...written].filter((name) => values[name] !== undefined),
      );
      return sql.one<{ id: number }>`
        insert into ${table} (${given})
        select ${given} from jsonb_populate_record(null::${table}, ${values}::jsonb)
        returning id`.pipe(Effect.flatMap(reread));
    },

    update: (id, changes) =>
      sql.write`
        update ${table} stored
        set (${names}) = (select ${names} from jsonb_populate_record(stored, ${changes}::jsonb))
        where id = ${id}`.pipe(Effect.andThen(reread({ id }))),
  };
};
