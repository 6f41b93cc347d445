/** Reading, changing and ending orders. */
import { Effect } from "effect";
import { catalogueSettings } from "../../../contracts/catalogue/settings.ts";
import { StatusChanged, CustomerRegistered } from "../../../contracts/identity/events.ts";
import {
  Conflict,
  formatMoney,
  NotFound,
  perAccount,
  toMinorUnits,
} from "../../../contracts/kernel/index.ts";
import { internal } from "../../../contracts/sales/actor.ts";
import { OrderAmended } from "../../../contracts/sales/events.ts";
import * as orders from "../../../contracts/sales/orders.ts";
import { salesSettings } from "../../../contracts/sales/settings.ts";
import type { Vehicle } from "../../../contracts/stock/model.ts";
import { readSettings } from "../../../storage/runtime/settings.ts";
import { forgetParticulars } from "../../../storage/sales/buyers.ts";
import * as stored from "../../../storage/sales/orders.ts";
import { releaseVehicle, sellVehicle } from "../../../storage/stock/reservations.ts";
import { answer, handle, send, subscription } from "../../runtime/handlers.ts";
import { accountIn } from "../../../storage/identity/references.ts";
import { cannotBe, hasEnded } from "./lifecycle.ts";
import { move } from "./moves.ts";
import { holdVehicle } from "./ordering.ts";
import { namedVehicle, noDeal, quote, titleOf, withDeal } from "./quotes.ts";
import { mentionOf } from "./telling.ts";

const swapVehicle = Effect.fnUntraced(function* (
  { id, status, vehicle_id: before }: stored.OrderRecord,
  vehicle: Vehicle,
  now: string,
) {
  if (status === "paid" && before !== null) return yield* cannotBe("given another vehicle", status);
  const { id: vehicle_id, variant_id, exterior_color_id, interior_color_id } = vehicle;
  const subject = { vehicle_id, variant_id, exterior_color_id, interior_color_id };
  if (status !== "proposed") {
    yield* send(...((yield* releaseVehicle(String(id), now))?.events ?? []));
    yield* holdVehicle(id, subject, now);
  }
  if (status === "paid") yield* send(...((yield* sellVehicle(String(id), now))?.events ?? []));
  return { ...subject, title: titleOf(vehicle) };
});

const reprice = Effect.fnUntraced(function* (order: stored.OrderRecord, deal: orders.Deal) {
  const { status, currency, paid, deposit } = order;
  const pricing = yield* withDeal(order.pricing, deal);
  if (pricing.due === order.pricing.due) return { pricing };
  if (status === "paid") return yield* cannotBe("priced anew", status);
  const pending = order.payments.filter((payment) => payment.status === "pending");
  const amount = pending.reduce((sum, payment) => sum + payment.amount, paid);
  if (pricing.due >= amount) return { pricing, deposit: Math.min(deposit, pricing.due) };
  return yield* Conflict(
    `The price would be less than the ${formatMoney({ amount, currency })} that is paid or pending.`,
  );
});

const toAccount = perAccount(internal.actor);

/** The handlers for that. */
export const orderHandlers = [
  answer(orders.QuoteOrder, function* (wish) {
    return (yield* quote({ ...wish, chassis: null }, noDeal)).pricing;
  }),

  answer(orders.GetDeposit, function* () {
    const { currency } = yield* readSettings(catalogueSettings);
    const { reservation_amount } = yield* readSettings(salesSettings);
    return { amount: toMinorUnits(reservation_amount, currency), currency };
  }),

  answer(orders.GetOffer, function* ({ review_id }) {
    return (
      (yield* stored.findOffer(review_id)) ?? (yield* NotFound("This link leads to no open offer."))
    );
  }),

  answer(orders.GetOrder, function* ({ order_id }) {
    return yield* stored.readOrder(order_id);
  }),

  answer(orders.GetMyOrder, function* ({ order_id }, { principal }) {
    return yield* stored.readOrder(order_id, principal.id);
  }),

  answer(
    orders.ListOrders,
    function* (
      { status, lead_id, customer_id, sales_id: consultant, ...page },
      { principal: { markets } },
    ) {
      const account_id =
        customer_id === null ? undefined : yield* accountIn("customer_id", customer_id);
      const sales_id = consultant === null ? undefined : yield* accountIn("sales_id", consultant);
      return yield* stored.ordersPage({ status, lead_id, account_id, sales_id, markets }, page);
    },
  ),

  answer(orders.ListMyOrders, function* ({ status, ...page }, { principal }) {
    return yield* stored.ordersPage({ status, account_id: principal.id }, page);
  }),

  answer(orders.GetConsultantStatistics, function* ({ sales_id }, { principal }) {
    return yield* stored.figuresOf(yield* accountIn("sales_id", sales_id), principal);
  }),

  handle(orders.UpdateOrder, function* (changes, { now }) {
    const { order_id, sales_id, address, notes } = changes;
    const before = yield* stored.readOrder(order_id);
    if (hasEnded(before.status)) return yield* cannotBe("changed", before.status);
    const vehicle = yield* namedVehicle(changes, before.vehicle_id);
    yield* stored.updateOrder(order_id, {
      address,
      notes,
      sales_id: sales_id && (yield* accountIn("sales_id", sales_id)),
      ...(vehicle &&
        vehicle.id !== before.vehicle_id &&
        (yield* swapVehicle(before, vehicle, now))),
      ...(yield* reprice(before, changes)),
    });
    const after = yield* stored.readOrder(order_id);
    yield* send(OrderAmended.of(mentionOf(after)));
    return yield* move(after, "review", now);
  }),

  handle(orders.CancelOrder, function* ({ order_id, reason }, { now }) {
    return yield* move(yield* stored.readOrder(order_id), "cancel", now, reason);
  }),

  handle(orders.CancelMyOrder, function* ({ order_id, reason }, { principal, now }) {
    return yield* move(yield* stored.readOrder(order_id, principal.id), "withdraw", now, reason);
  }),

  handle(orders.ExpireOrder, function* ({ order_id }, { now }) {
    const order = yield* stored.readOrder(order_id);
    if (order.hold_until !== null && order.hold_until <= now) yield* move(order, "expire", now);
    return {};
  }),

  handle(subscription(CustomerRegistered, toAccount), function* ({ account_id }) {
    yield* stored.claimOrders(account_id);
  }),

  // The orders stay, as the record of a sale. Those that are unpaid expire by themselves.
  handle(subscription(StatusChanged, toAccount), function* ({ account_id, status }) {
    if (status !== "deleted") return;
    yield* forgetParticulars(account_id);
    yield* stored.forgetAddresses(account_id);
  }),
];
