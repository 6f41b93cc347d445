/** Keeping a dealer management system in step with an order. */
import { Schema } from "effect";
import { FileView } from "../files/messages.ts";
import {
  command,
  CountedPage,
  countedPaging,
  Email,
  Empty,
  event,
  Instant,
  maybe,
  query,
  refusal,
  RowId,
  secret,
  text,
  Uuid,
  withDefault,
} from "../kernel/index.ts";
import { aboutOrder, OfOrder, onOrder } from "../sales/actor.ts";
import { DmsId } from "../stock/sync-settings.ts";

const { NullOr } = Schema;
const Words = NullOr(Schema.String);

/** The actor. */
export const actor = "order_sync";

/** The settings name no DMS, or lack its credentials. */
export const NoDms = refusal("dms_not_configured", 503);

/** The DMS refused a call, or could not be reached. */
export const DmsFailed = refusal("dms_failed", 502);

/** One call to the DMS. The last four undo the four before them. */
export const Step = Schema.Struct({
  action: Schema.Literals([
    "create_customer",
    "create_sales_order",
    "reserve_vehicle",
    "record_payment",
    "issue_invoice",
    "cancel_invoice",
    "reverse_payment",
    "release_vehicle",
    "cancel_sales_order",
  ]),
  /** What it is about: a vehicle's code, a payment's id, or the terms of a sales order. */
  subject: Schema.String,
});
export type Step = typeof Step.Type;

/** What the DMS has of an order, and what is under way. */
export const Saga = Schema.Struct({
  customer_key: Words,
  /** `terms` tells whether the order has changed since. */
  sales_order: NullOr(Schema.Struct({ id: Schema.String, terms: Schema.String })),
  reserved_vehicle: Words,
  payments: Schema.Array(Schema.Struct({ id: Schema.String, dms_id: Schema.String })),
  invoice: NullOr(Schema.Struct({ number: Schema.String, issued_at: Instant, file_id: Uuid })),
  /** It is stored before it is called, and stays until its outcome is known. */
  step: NullOr(Step),
  attempts: Schema.Int,
  /** Counts fresh starts, each of which has idempotency keys of its own. */
  round: Schema.Int,
  /** `undoing` follows a refusal. `stuck` waits for a person. */
  course: Schema.Literals(["forward", "undoing", "stuck"]),
  error: Words,
});
export type Saga = typeof Saga.Type;

/** `failed` says that the DMS refused, and that what it had of the order is undone. */
export const SyncStatus = Schema.Literals(["working", "synced", "failed", "stuck"]);
export type SyncStatus = typeof SyncStatus.Type;

/** An order's sync. */
export const OrderSync = Schema.Struct({
  order_id: RowId,
  status: SyncStatus,
  ...Saga.fields,
  updated_at: Instant,
}).annotate({ identifier: "OrderSync" });
export type OrderSync = typeof OrderSync.Type;

const reading = { actor, access: "sales.read" } as const;
const operating = { actor, access: "sales.sync" } as const;
const calling = { ...operating, errors: [NoDms, DmsFailed], key: (_: unknown, id: string) => id };

/** Makes the call that is stored. */
export const RunStep = command("order_sync.step.run", {
  actor,
  ...onOrder,
  access: "internal",
  summary: "Make the next call to the DMS about an order.",
  input: Schema.Struct({ ...OfOrder.fields, step: Step, round: Schema.Int }),
  output: Empty,
});

/** Tries again. */
export const RetrySync = command("order_sync.order.retry", {
  ...operating,
  ...onOrder,
  summary: "Take up an order's sync after it has failed or is stuck, or start it late.",
  input: OfOrder,
  output: OrderSync,
  errors: [NoDms],
});

/** Reads a sync. */
export const GetSync = query("order_sync.order.get", {
  ...reading,
  summary: "Read what the DMS has of an order.",
  input: OfOrder,
  output: OrderSync,
});

/** Lists the syncs. */
export const ListSyncs = query("order_sync.order.list", {
  ...reading,
  summary: "List the orders that have gone to the DMS, newest first.",
  input: Schema.Struct({ status: maybe(SyncStatus), ...countedPaging }),
  output: CountedPage(OrderSync),
});

/** A tax invoice, with a link that lasts a short while. */
export const Invoice = Schema.Struct({
  invoice_no: Schema.String,
  invoice_pdf_url: FileView.fields.url,
  issued_at: Instant,
});

/** Reads an invoice. */
export const GetInvoice = query("order_sync.order.get_invoice", {
  ...reading,
  summary: "Read the tax invoice that the DMS issued for an order.",
  input: OfOrder,
  output: Invoice,
});

/** Reads one's own. */
export const GetMyInvoice = query("order_sync.my_invoice.get", {
  actor,
  access: "customer",
  summary: "Read the tax invoice of one of your orders.",
  input: OfOrder,
  output: Invoice,
});

/** An invoice has come. */
export const InvoiceIssued = event("order_sync.invoice.issued", {
  summary: "The DMS issued an order's tax invoice.",
  public: "sales.read",
  body: Schema.Struct({ ...OfOrder.fields, invoice_no: Schema.String }),
  refs: aboutOrder,
});

/** Somebody for the DMS to know. */
export const DmsCustomer = Schema.Struct({
  first_name: maybe(text(200)),
  last_name: maybe(text(200)),
  email: maybe(Email),
  mobile: maybe(text(40)),
  national_id: maybe(secret(text(40))),
  driving_license_no: maybe(secret(text(40))),
  gender: maybe(text(20)),
  marital_status: maybe(text(20)),
  date_of_birth: maybe(secret(text(10))),
});
export type DmsCustomer = typeof DmsCustomer.Type;

/** Makes a customer by hand. */
export const CreateCustomer = command("order_sync.customer.create", {
  ...calling,
  summary: "Create a customer in the DMS, apart from any order.",
  input: DmsCustomer.check(
    Schema.makeFilter(({ email, mobile }: DmsCustomer) => (email ?? mobile) !== null, {
      expected: "about somebody with an email or a mobile",
    }),
  ),
  output: Schema.Struct({ customer_key: Schema.String }),
});

/** Makes a sales order by hand. */
export const CreateSalesOrder = command("order_sync.order.create_sales_order", {
  ...calling,
  ...onOrder,
  summary: "Create an order's sales order in the DMS now. One that it has is not made again.",
  input: Schema.Struct({ ...OfOrder.fields, customer_key: DmsId, vehicle_code: maybe(DmsId) }),
  output: Schema.Struct({ sales_order_id: Schema.String }),
});

/** Reserves a vehicle by hand. */
export const ReserveVehicle = command("order_sync.vehicle.reserve", {
  ...calling,
  summary: "Reserve a vehicle in the DMS by its code there, apart from any order.",
  input: Schema.Struct({ vehicle_id: DmsId, without_release: withDefault(Schema.Boolean, false) }),
  output: Schema.Struct({ vehicle_id: Schema.String }),
});

/** Asks the DMS about a vehicle. */
export const GetVehicleDetails = query("order_sync.vehicle.get", {
  ...operating,
  summary: "Read what the DMS has of a vehicle, by its code there.",
  input: Schema.Struct({ vehicle_id: DmsId }),
  output: Schema.Struct({
    vehicle_id: Schema.String,
    details: Schema.Json.annotate({ description: "The DMS's reply, or the `data` in it." }),
  }),
  errors: [NoDms, DmsFailed],
});
