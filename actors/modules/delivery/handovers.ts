/** From a confirmed order to a warranty that runs. */
import { Effect } from "effect";
import * as messages from "../../../contracts/delivery/messages.ts";
import {
  concerning,
  Conflict,
  objectionTo,
  type InputOf,
} from "../../../contracts/kernel/index.ts";
import { OrderAmended, reached } from "../../../contracts/sales/events.ts";
import { takeSeat } from "../../../storage/appointments/slots.ts";
import { deliveries, type DeliveryRecord } from "../../../storage/delivery/records.ts";
import { linkedFiles } from "../../../storage/files/links.ts";
import { localDay } from "../../../storage/identity/calendar.ts";
import { ofOrderIn } from "../../../storage/sales/markets.ts";
import { readOrder } from "../../../storage/sales/orders.ts";
import { tradeIns } from "../../../storage/trade-in/trade-ins.ts";
import { tellAboutVehicle } from "../../integrations/dms/after-sales.ts";
import { answer, handle, handleOutside, send, subscription } from "../../runtime/handlers.ts";
import { rules } from "./lifecycle.ts";
import { deliveryOf, holderOf, move, watchWarranty } from "./moves.ts";

const schedule = Effect.fnUntraced(function* (
  before: DeliveryRecord,
  { date, slot_id }: InputOf<typeof messages.ScheduleDelivery>,
  now: string,
) {
  yield* objectionTo("delivery", before.status, rules.schedule) ?? Effect.void;
  const appointment = yield* takeSeat(
    holderOf(before.id),
    { purpose: "handover", date, slot_id },
    now,
  );
  return yield* move(before, { type: "schedule", appointment }, now);
});

const sign = Effect.fnUntraced(function* (
  before: DeliveryRecord,
  { signed_by: by, signature: file }: InputOf<typeof messages.SignDelivery>,
  now: string,
) {
  return yield* move(before, { type: "sign", by, file, day: yield* localDay(now) }, now);
});

/** The handlers for that. */
export const handoverHandlers = [
  ...[reached.confirmed, OrderAmended, reached.cancelled].map((news) =>
    handle(subscription(news, { actor: messages.actor }), function* ({ order_id }, { now }) {
      if ((yield* readOrder(order_id)).confirmed_at !== null)
        yield* move(yield* deliveryOf(order_id, now), { type: "follow" }, now);
    }),
  ),

  handle(messages.ScheduleMyDelivery, function* (asked, { principal, now }) {
    return yield* schedule(yield* deliveryOf(asked.order_id, now, principal.id), asked, now);
  }),

  handle(messages.ScheduleDelivery, function* (asked, { now }) {
    return yield* schedule(yield* deliveryOf(asked.order_id, now), asked, now);
  }),

  handle(messages.RecordPdi, function* ({ order_id, pdi, note }, { now }) {
    return yield* move(yield* deliveryOf(order_id, now), { type: "inspect", pdi, note }, now);
  }),

  handle(messages.HandOverVehicle, function* ({ order_id }, { now }) {
    const awaitedTradeIns = (yield* tradeIns.all({ order_id }))
      .filter(({ received_at }) => received_at === null)
      .map(({ id }) => id);
    return yield* move(
      yield* deliveryOf(order_id, now),
      { type: "hand_over", awaitedTradeIns },
      now,
    );
  }),

  handle(messages.SignMyDelivery, function* (signed, { principal, now }) {
    return yield* sign(yield* deliveryOf(signed.order_id, now, principal.id), signed, now);
  }),

  handle(messages.SignDelivery, function* (signed, { now }) {
    return yield* sign(yield* deliveryOf(signed.order_id, now), signed, now);
  }),

  handleOutside(messages.StartWarranty, {
    timeoutMs: 90_000,
    *call({ order_id }, { tenant }) {
      const { status, vin, warranty, warranty_from: day } = yield* deliveries.get(order_id);
      if (status !== "completed" || vin === null || day === null || warranty?.status === "done")
        return yield* Conflict("This delivery has no warranty that waits to be started.");
      const { customer: owner } = yield* readOrder(order_id);
      // Tries can run at the same time, so they share one key.
      const idempotencyKey = `warranty:${tenant}:${order_id}`;
      return yield* tellAboutVehicle(tenant, "start_warranty", { vin, day, owner, idempotencyKey });
    },
    *record(warranty, { order_id }) {
      const before = yield* deliveries.get(order_id);
      yield* send(concerning({ account: before.account_id }));
      if (before.warranty?.status === "done") return before;
      return yield* Effect.tap(deliveries.update(order_id, { warranty }), watchWarranty);
    },
  }),

  answer(messages.GetMyDelivery, function* ({ order_id }, { principal }) {
    return yield* deliveries.get(order_id, { account_id: principal.id });
  }),

  answer(messages.GetDelivery, function* ({ order_id }, { now }) {
    const found = yield* deliveries.get(order_id);
    return { ...found, files: yield* linkedFiles([found.signature_file_id], now) };
  }),

  answer(messages.ListDeliveries, function* ({ status, date, ...paging }, { principal }) {
    return yield* deliveries.page({ status, date }, paging, ofOrderIn(principal, "id"));
  }),
];
