import { Schema } from "effect";
import { settings } from "../kernel/index.ts";
import { Path, Place } from "../stock/sync-settings.ts";

const ofOrder = "api/sales-orders/{sales_order_id}";

/** Where a DMS takes orders, and where its replies have their ids. Every call but `get_vehicle` is a POST. */
export const orderSyncSettings = settings(
  "order_sync",
  {
    enabled: Schema.Boolean,
    paths: Schema.Struct({
      create_customer: Path,
      create_sales_order: Path,
      reserve_vehicle: Path,
      record_payment: Path,
      issue_invoice: Path,
      cancel_invoice: Path,
      reverse_payment: Path,
      release_vehicle: Path,
      cancel_sales_order: Path,
      get_vehicle: Path,
    }),
    fields: Schema.Struct({
      customer_id: Place,
      sales_order_id: Place,
      payment_id: Place,
      invoice_no: Place,
      invoice_issued_at: Place,
      /** In base64. */
      invoice_pdf: Place,
    }),
  },
  {
    enabled: true,
    paths: {
      create_customer: "api/customers",
      create_sales_order: "api/sales-orders",
      reserve_vehicle: "api/vehicles/{vehicle_id}/reserve",
      record_payment: `${ofOrder}/payments`,
      issue_invoice: `${ofOrder}/invoice`,
      cancel_invoice: `${ofOrder}/invoice/cancel`,
      reverse_payment: `${ofOrder}/payments/{payment_id}/reverse`,
      release_vehicle: "api/vehicles/{vehicle_id}/release",
      cancel_sales_order: `${ofOrder}/cancel`,
      get_vehicle: "api/vehicles/{vehicle_id}",
    },
    fields: {
      customer_id: "customer.customerId",
      sales_order_id: "salesOrderId",
      payment_id: "paymentId",
      invoice_no: "invoiceNo",
      invoice_issued_at: "issuedAt",
      invoice_pdf: "pdf",
    },
  },
  "sales.configure",
);
