import { expect, test } from "vitest";
import { closing, company } from "../connector/company.ts";
import { startSystem } from "../support/system.ts";

const system = await startSystem({ product: "brains" });

// A connection keeps the plan that it made for a young table until the table is first analysed.
test("turns on a young database find their rows by id, not by reading all of the tenant's", async () => {
  const { operator, open, work } = await company(system);
  const [callers, rounds] = [16, 8];
  const caller = async () => {
    for (let round = 0; round < rounds; round += 1) {
      await open();
      const { request_id } = await work("research");
      await operator.ok(`/v1/requests/${request_id}/close`, closing);
    }
  };
  await Promise.all(Array.from({ length: callers }, caller));
  // A connection reports its counts when it ends.
  await system.restart();

  const tables = await system.sql`
    select relname, idx_tup_fetch::float / n_tup_ins as reads_per_row from pg_stat_user_tables
    where relname in ('journal', 'requests', 'task_queue')`;
  expect(tables).toHaveLength(3);
  expect(tables.filter(({ reads_per_row }) => reads_per_row > 15)).toEqual([]);
});
