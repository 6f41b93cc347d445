/** `callosum`: define actors of your own, and run them beside Callosum's. */
import type * as starting from "./start.ts";

export { Effect, Schema } from "effect";
export {
  answer,
  decider,
  handle,
  handleOutside,
  send,
  subscription,
  type Store,
  type Turn,
} from "../actors/runtime/handlers.ts";
export { schedule } from "../actors/runtime/registry.ts";
export { cancelTimer, handOver } from "../contracts/kernel/index.ts";
export { route } from "../gateway/route.ts";
export { signedRoute } from "../gateway/signed-route.ts";
export { findFile, readFileBytes } from "../storage/files/files.ts";
export { fileViewer } from "../storage/files/links.ts";
export { Outage } from "../storage/outage.ts";
export { migration } from "../storage/postgres/migrations.ts";
export { onViolation, sql } from "../storage/postgres/sql.ts";
export { readSettings } from "../storage/runtime/settings.ts";
export { commandLine } from "./cli/program.ts";
export type { Module } from "./modules.ts";
export type { Running } from "./start.ts";

/** Starts Callosum in this process, as `callosum start` does, with your modules beside its own. */
export const start: typeof starting.start = async (options) =>
  // The shipped modules take a second to load, which a command that only calls a server can spare.
  (await import("./start.ts")).start(options);
