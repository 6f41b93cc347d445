/** AutoConnect's routes for syncs and jobs. */
import { Schema } from "effect";
import { MessageStatus, GetMessage } from "../../../contracts/runtime/messages.ts";
import { SyncVehicles, type SyncResult } from "../../../contracts/stock/sync.ts";
import { verbatim, wording, type Route } from "../../route.ts";
import { data, route } from "./family.ts";

const { Int } = Schema;

const counts = (message: string) =>
  wording(
    Schema.Struct({
      success: Schema.Literal(true),
      message: Schema.String,
      data: Schema.Struct({ synced_count: Int, created: Int, updated: Int, errors: Int }),
    }),
    ({ created, updated, error_count }: SyncResult) => ({
      success: true as const,
      message,
      data: { synced_count: created + updated, created, updated, errors: error_count },
    }),
  );

/** These callers expect the counts, so they get a 202 only after the longest wait. */
const waiting = (job: Route): Route => ({
  ...job,
  adapt: (call) => ({
    ...call,
    header: (name) => call.header(name) ?? (name === "prefer" ? "wait=60" : undefined),
  }),
});

/** AutoConnect's routes for syncs. */
export const autoconnectSyncRoutes = [
  route("POST /internal/integration/sync-vehicles", SyncVehicles, {
    fixed: { from: "api" },
    reply: counts("DMS Provider vehicle sync completed successfully"),
  }),
  route("POST /internal/integration/sync-vehicles-excel", SyncVehicles, {
    fixed: { from: "file" },
    takes: ["accept_missing"],
    reply: counts("Excel vehicle hierarchy synced successfully"),
  }),
].map(waiting);

/** How a job stands, for whoever started it. */
export const jobStatusRoute = route("GET /api/admin/jobs/status/{id}", GetMessage, {
  only: "staff",
  reply: data(verbatim(MessageStatus)),
});
