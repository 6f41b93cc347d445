/** Reading syncs and invoices, and single calls that staff make by hand. */
import { Effect } from "effect";
import { Conflict, NotFound, type Refusal } from "../../../contracts/kernel/index.ts";
import * as messages from "../../../contracts/order-sync/messages.ts";
import { findFile } from "../../../storage/files/files.ts";
import { fileViewer } from "../../../storage/files/links.ts";
import { codesOf, findSync, syncsPage } from "../../../storage/order-sync/syncs.ts";
import { readOrder } from "../../../storage/sales/orders.ts";
import {
  customerPayload,
  salesOrderPayload,
  tellDms,
  vehicleDetails,
} from "../../integrations/dms/orders.ts";
import { answer, handleOutside } from "../../runtime/handlers.ts";
import { advance } from "./driving.ts";
import { untouched } from "./saga.ts";
import { keyOf, wantedOf } from "./steps.ts";

const { DmsFailed, NoDms } = messages;
const [timeoutMs, lookUpTimeoutMs] = [150_000, 8000];

const forCaller = Effect.mapError(({ code, message }: Refusal) =>
  code === NoDms.code ? NoDms(message) : DmsFailed(message),
);

const invoiceOf = Effect.fnUntraced(function* (orderId: number, now: string) {
  const invoice = (yield* findSync(orderId))?.invoice;
  const file = invoice ? yield* findFile(invoice.file_id) : undefined;
  if (!invoice || file === undefined)
    return yield* NotFound(
      "This order has no invoice. The DMS issues it once the order is paid in full.",
    );
  const { url } = (yield* fileViewer(now))(file);
  return { invoice_no: invoice.number, invoice_pdf_url: url, issued_at: invoice.issued_at };
});

/** The handlers for that. */
export const byHandHandlers = [
  answer(messages.GetSync, function* ({ order_id }) {
    return (
      (yield* findSync(order_id)) ??
      (yield* NotFound("This order has not gone to a DMS.", "order_id"))
    );
  }),

  answer(messages.ListSyncs, function* (asked, { principal }) {
    return yield* syncsPage(asked, principal);
  }),

  answer(messages.GetInvoice, function* ({ order_id }, { now }) {
    return yield* invoiceOf(order_id, now);
  }),

  answer(messages.GetMyInvoice, function* ({ order_id }, { principal, now }) {
    return yield* invoiceOf((yield* readOrder(order_id, principal.id)).id, now);
  }),

  answer(messages.GetVehicleDetails, function* ({ vehicle_id }, { tenant }) {
    const details = yield* forCaller(vehicleDetails(tenant, vehicle_id)).pipe(
      Effect.timeoutOrElse({
        duration: lookUpTimeoutMs,
        orElse: () => Effect.fail(DmsFailed("The DMS did not answer in time.")),
      }),
    );
    if (details !== null) return { vehicle_id, details };
    return yield* NotFound(`The DMS has no vehicle ${vehicle_id}.`, "vehicle_id");
  }),

  handleOutside(messages.CreateCustomer, {
    timeoutMs,
    *call(customer, { tenant, id }) {
      const told = tellDms(tenant, "create_customer", {
        body: customerPayload(customer),
        idempotencyKey: id,
      });
      return yield* forCaller(Effect.flatMap(told, (read) => read("customer_id")));
    },
    *record(customer_key) {
      return { customer_key };
    },
  }),

  handleOutside(messages.ReserveVehicle, {
    timeoutMs,
    *call({ vehicle_id, without_release: withoutRelease }, { tenant, id }) {
      const call = { values: { vehicle_id }, body: { withoutRelease }, idempotencyKey: id };
      yield* forCaller(tellDms(tenant, "reserve_vehicle", call));
    },
    *record(_, { vehicle_id }) {
      return { vehicle_id };
    },
  }),

  // It uses the key that the saga would, so the two never make a sales order each.
  handleOutside(messages.CreateSalesOrder, {
    timeoutMs,
    *call({ order_id, customer_key, vehicle_code }, { tenant }) {
      const [order, saga] = [yield* readOrder(order_id), (yield* findSync(order_id)) ?? untouched];
      if (saga.sales_order !== null) return saga.sales_order;
      const [{ stage, terms }, codes] = [yield* wantedOf(order), yield* codesOf(order.vehicle_id)];
      if (stage === "ended" || codes === undefined)
        return yield* Conflict("This order has ended, or has no vehicle yet.");
      const told = tellDms(tenant, "create_sales_order", {
        body: salesOrderPayload(order, customer_key, {
          ...codes,
          vehicle: vehicle_code ?? codes.vehicle,
        }),
        idempotencyKey: keyOf(tenant, order_id, saga.round, {
          action: "create_sales_order",
          subject: terms,
        }),
      });
      return {
        id: yield* forCaller(Effect.flatMap(told, (read) => read("sales_order_id"))),
        terms,
      };
    },
    *record(made, { order_id, customer_key }, { now }) {
      const saga = (yield* findSync(order_id)) ?? untouched;
      const isAwaited = saga.step?.action === "create_sales_order";
      if (saga.sales_order === null && !isAwaited) {
        const taken = { customer_key, sales_order: made, course: "forward", error: null } as const;
        yield* advance(order_id, { ...saga, ...taken }, now);
      }
      return { sales_order_id: made.id };
    },
  }),
];
