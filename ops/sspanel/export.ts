/** Reads an SS-Panel UIM database into an archive. */
import { createConnection, type Connection, type RowDataPacket } from "mysql2/promise";
import type { Progress } from "../../contracts/kernel/index.ts";
import { describeError } from "../../storage/outage.ts";
import { writeArchive, type Entry, type Row } from "./archive.ts";

const usersPerPage = 1000;

/** A table without all of its `needs` is left out. Of its `takes`, those that exist are read. */
const tables = {
  user: {
    needs: "id email pass",
    takes: `user_name passwd uuid u d transfer_enable money ref_by reg_date class_expire expire_in
      last_login_time class node_group node_speedlimit node_iplimit is_admin is_banned enable`,
  },
  node: {
    needs: "id server sort",
    takes: `name type custom_config traffic_rate node_class node_group node_speedlimit
      node_bandwidth_limit`,
  },
  product: { needs: "id type price content", takes: "name limit status stock" },
  order: {
    needs: "id user_id product_type product_content status",
    takes: "product_name price create_time update_time",
  },
  link: { needs: "id userid token", takes: "" },
  user_invite_code: { needs: "id user_id code", takes: "" },
};
type Table = keyof typeof tables;

/** What an export found. */
export interface Exported {
  readonly users: number;
  readonly nodes: number;
  readonly products: number;
  readonly warnings: ReadonlyArray<string>;
}

const rowsOf = async (panel: Connection, text: string, ...values: Array<unknown>) => {
  const [rows] = await panel.query<Array<Row & RowDataPacket>>(text, values);
  return rows;
};

/** The columns to read of each table that can be read. */
const inspect = async (panel: Connection) => {
  const found = await rowsOf(
    panel,
    `select c.table_name as owner, c.column_name as name, t.engine as engine
     from information_schema.columns c join information_schema.tables t on t.table_name = c.table_name
     where c.table_schema = database() and t.table_schema = database()`,
  );
  const columns = new Map<string, Array<string>>();
  const warnings: Array<string> = [];
  for (const [table, { needs, takes }] of Object.entries(tables)) {
    const own = found.filter(({ owner }) => owner === table);
    const has = (column: string): boolean => own.some(({ name }) => name === column);
    const lacking = needs.split(" ").filter((column) => !has(column));
    if (lacking.length === 0) columns.set(table, `${needs} ${takes}`.split(/\s+/u).filter(has));
    else if (own.length === 0) warnings.push(`There is no table ${table}.`);
    else warnings.push(`The table ${table} is left out, as it lacks ${lacking.join(", ")}.`);
    if (own.some(({ engine }) => engine !== "InnoDB"))
      warnings.push(
        `The table ${table} is not InnoDB, so it is whole only if the panel is stopped.`,
      );
  }
  if (!columns.has("user"))
    throw new Error(`This is no SS-Panel database. ${warnings[0]} Check the URL's last part.`);
  return { columns, warnings };
};

const connectTo = (uri: string): Promise<Connection> =>
  createConnection({ uri, typeCast: (field) => field.string("utf8") }).catch((cause: unknown) => {
    throw new Error(`Cannot reach the panel's database: ${describeError(cause)}.`, { cause });
  });

/** Writes the panel at `url`, as it is at one moment, to a new archive. It changes nothing there. */
export const exportPanel = async (
  url: string,
  path: string,
  time_zone: string,
  progress: (progress: Progress) => void,
): Promise<Exported> => {
  const panel = await connectTo(url);
  try {
    await panel.query("set session transaction isolation level repeatable read");
    await panel.query("start transaction with consistent snapshot, read only");
    const { columns, warnings } = await inspect(panel);
    const select = async (table: Table, rest: string, ...values: Array<unknown>) =>
      columns.has(table)
        ? rowsOf(panel, `select ?? from ?? ${rest}`, columns.get(table), table, ...values)
        : [];
    const ownedBy = async (ids: unknown, table: Table, owner: string, condition = "true") => {
      const rows = await select(table, `where ?? in (?) and ${condition} order by id`, owner, ids);
      const groups = Map.groupBy(rows, (row) => row[owner]);
      return ({ id }: Row): Array<Row> => groups.get(id) ?? [];
    };

    const nodes = await select("node", "order by id");
    const products = await select("product", "order by id");
    const [counted] = await rowsOf(panel, "select count(*) as users from `user`");
    const users = Number(counted?.["users"]);

    async function* entries(): AsyncGenerator<Entry> {
      for (const row of nodes) yield { table: "node", row };
      for (const row of products) yield { table: "product", row };
      for (let [done, after] = [0, -1n]; done < users; done += usersPerPage) {
        const page = await select("user", "where id > ? order by id limit ?", after, usersPerPage);
        const ids = page.map(({ id }) => BigInt(id ?? 0));
        const links = await ownedBy(ids, "link", "userid");
        const codes = await ownedBy(ids, "user_invite_code", "user_id");
        const orders = await ownedBy(
          ids,
          "order",
          "user_id",
          "(status = 'pending_activation' or (status in ('activated', 'expired') and product_type <> 'topup'))",
        );
        for (const row of page)
          yield { table: "user", row, links: links(row), codes: codes(row), orders: orders(row) };
        after = ids.at(-1) ?? after;
        progress({ done: done + page.length, total: users });
      }
    }
    await writeArchive(path, { exported_at: new Date().toISOString(), time_zone }, entries());
    return { users, nodes: nodes.length, products: products.length, warnings };
  } finally {
    await panel.end().catch(() => panel.destroy());
  }
};
