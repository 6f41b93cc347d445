import * as sync from "../../../contracts/order-sync/messages.ts";
import { route } from "../../route.ts";

/** The native routes of the DMS order sync. */
export const nativeOrderSyncRoutes = [
  route("GET /v1/sales/syncs", sync.ListSyncs),
  route("GET /v1/sales/orders/{order_id}/sync", sync.GetSync),
  route("POST /v1/sales/orders/{order_id}/sync/retry", sync.RetrySync),
  route("GET /v1/sales/dms/vehicles/{vehicle_id}", sync.GetVehicleDetails),
  route("GET /v1/sales/orders/{order_id}/invoice", sync.GetInvoice),
  route("GET /v1/me/vehicle-orders/{order_id}/invoice", sync.GetMyInvoice),
];
