/** What callers can say to `order_sync`, and hear from it. */
export {
  CreateCustomer,
  CreateSalesOrder,
  GetInvoice,
  GetMyInvoice,
  GetSync,
  GetVehicleDetails,
  InvoiceIssued,
  ListSyncs,
  ReserveVehicle,
  RetrySync,
} from "./messages.ts";
export { orderSyncSettings } from "./settings.ts";
