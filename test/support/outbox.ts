import type { System } from "./system.ts";

/**
 * Those of some rows of the outbox that are ready for their turn. The clock is read after the rows:
 * read before, it would miss a message that a turn sent in between, as that turn's own went.
 */
export const dueNow = (system: System, rows) =>
  rows.filter(({ ready_at }) => ready_at <= system.clock.now());
