/** The three ways in which an order comes about. */
import { Effect } from "effect";
import {
  concerning,
  Conflict,
  Forbidden,
  handOver,
  Invalid,
  NotFound,
  secondsAfter,
  toMinorUnits,
  type InputOf,
} from "../../../contracts/kernel/index.ts";
import { OutOfStock } from "../../../contracts/sales/errors.ts";
import { toCustomer } from "../../../contracts/sales/letters.ts";
import * as orders from "../../../contracts/sales/orders.ts";
import { salesSettings } from "../../../contracts/sales/settings.ts";
import { Deployment } from "../../../storage/deployment.ts";
import { readSettings } from "../../../storage/runtime/settings.ts";
import * as stored from "../../../storage/sales/orders.ts";
import { reserveVehicle } from "../../../storage/stock/reservations.ts";
import { handle, send, type Turn } from "../../runtime/handlers.ts";
import { addAttempt, checkOut } from "./attempts.ts";
import { accountIn } from "../../../storage/identity/references.ts";
import { passGate } from "./buyers.ts";
import { financeOfferFor } from "./finance-offers.ts";
import { cannotBe } from "./lifecycle.ts";
import { arriveAt, move, timeHold } from "./moves.ts";
import { noDeal, quote } from "./quotes.ts";

type Subject = Pick<
  stored.OrderState,
  "vehicle_id" | "variant_id" | "exterior_color_id" | "interior_color_id"
>;

/** Holds a vehicle for an order, and gives its id: `null` for a backorder. */
export const holdVehicle = Effect.fnUntraced(function* (id: number, subject: Subject, now: string) {
  const { vehicle_id, variant_id, exterior_color_id, interior_color_id } = subject;
  const ofVariant =
    variant_id === null ? null : { variant_id, exterior_color_id, interior_color_id };
  const wanted = vehicle_id === null ? ofVariant : { vehicle_id };
  const held = wanted === null ? undefined : yield* reserveVehicle(String(id), wanted, now);
  if (held !== undefined) return yield* Effect.as(send(...held.events), held.vehicle.id);
  if (vehicle_id === null && (yield* readSettings(salesSettings)).allow_backorders) return null;
  return yield* OutOfStock(
    vehicle_id === null
      ? "No vehicle of this variant is in stock in these colours."
      : "This vehicle is no longer on sale.",
  );
});

const draft = Effect.fnUntraced(function* (wish: orders.Wish, deal: orders.Deal, now: string) {
  const quoted = yield* quote(wish, deal);
  const { reservation_amount } = yield* readSettings(salesSettings);
  const deposit = Math.min(
    quoted.pricing.due,
    toMinorUnits(reservation_amount, quoted.pricing.currency),
  );
  const id = yield* stored.nextOrderId;
  yield* send(concerning({ vehicle_order: String(id) }));
  return { ...quoted, id, deposit, city_id: wish.city_id, plan: "full", created_at: now } as const;
});

/** What a customer's checkout adds to an order. */
const checkedOut = Effect.fnUntraced(function* (opening: orders.Opening, { principal, now }: Turn) {
  const { hold_seconds, max_unpaid_orders } = yield* readSettings(salesSettings);
  const { buyer, address, plan } = opening;
  const profile = yield* passGate(principal.id, { ...(address !== null && { address }), ...buyer });
  if ((yield* stored.orderIdsOf(principal.id, ["pending_payment"])).length >= max_unpaid_orders)
    return yield* Conflict(`You have ${max_unpaid_orders} unpaid orders. Pay or cancel one first.`);
  const hold_until = secondsAfter(now, hold_seconds);
  return { plan, hold_until, address: address ?? profile.address ?? null };
});

const firstAttempt = Effect.fnUntraced(function* (
  id: number,
  opening: orders.Opening,
  now: string,
) {
  const order = yield* stored.readOrder(id);
  const { type, plan, proof_of_payment } = opening;
  if (type === null || order.payable === 0) return null;
  const amount = plan === "partial" && order.deposit > 0 ? order.deposit : order.payable;
  return (yield* addAttempt(order, { type, proof_of_payment, amount }, now)).id;
});

type ByStaff = InputOf<typeof orders.CreateOrder>;

const partiesOf = Effect.fnUntraced(function* (made: ByStaff, { principal }: Turn) {
  const { lead_id, customer_id, sales_id, address, notes } = made;
  if (lead_id === null && customer_id === null)
    return yield* Invalid("lead_id is required, or else customer_id.", "lead_id");
  const named = lead_id === null ? null : yield* stored.holdLead(lead_id, principal);
  if (named === undefined) return yield* NotFound(`There is no lead ${lead_id}.`, "lead_id");
  const account_id =
    customer_id === null
      ? (named?.account_id ?? null)
      : yield* accountIn("customer_id", customer_id);
  const lead =
    named ??
    (account_id === null ? null : ((yield* stored.latestLeadOf(account_id, principal)) ?? null));
  if (lead === null && principal.markets !== undefined)
    return yield* Forbidden("This customer has no lead in your markets. Add one first.", "lead_id");
  const maker = principal.kind === "staff" ? principal.id : null;
  const usual = named?.assigned_to ?? maker ?? lead?.assigned_to ?? null;
  yield* send(concerning({ account: account_id, lead: lead && String(lead.id) }));
  return {
    account_id,
    lead_id: lead?.id ?? null,
    address,
    notes,
    sales_id: sales_id === null ? usual : yield* accountIn("sales_id", sales_id),
  };
});

/** Placing, making, proposing and accepting. */
export const orderingHandlers = [
  handle(orders.PlaceOrder, function* (asked, turn) {
    const { id, ...order } = yield* draft({ ...asked, chassis: null }, noDeal, turn.now);
    const lead = yield* stored.latestLeadOf(turn.principal.id, turn.principal);
    yield* stored.insertOrder(id, {
      ...order,
      ...(yield* checkedOut(asked, turn)),
      status: "pending_payment",
      channel: "self_serve",
      account_id: turn.principal.id,
      lead_id: lead?.id ?? null,
      sales_id: lead?.assigned_to ?? null,
      vehicle_id: yield* holdVehicle(id, order, turn.now),
    });
    const payment_id = yield* firstAttempt(id, asked, turn.now);
    return handOver(orders.OpenOrder.of({ order_id: id, payment_id }));
  }),

  handle(orders.CreateOrder, function* (made, turn) {
    const { id, ...order } = yield* draft(made, made, turn.now);
    yield* stored.insertOrder(id, {
      ...order,
      ...(yield* partiesOf(made, turn)),
      status: "confirmed",
      channel: "staff",
      confirmed_at: turn.now,
      vehicle_id: yield* holdVehicle(id, order, turn.now),
    });
    return handOver(orders.OpenOrder.of({ order_id: id, payment_id: null }));
  }),

  handle(orders.OpenOrder, function* ({ order_id, payment_id }, { now }) {
    const order = yield* stored.readOrder(order_id);
    if (order.ended_at === null) {
      yield* timeHold(order);
      yield* arriveAt(order, order.channel === "staff" ? "confirmed" : "pending_payment", now);
    }
    return checkOut(yield* move(order, "review", now), payment_id);
  }),

  handle(orders.ProposeOrder, function* (made, turn) {
    const { id, ...order } = yield* draft(made, made, turn.now);
    const { offer_seconds } = yield* readSettings(salesSettings);
    yield* stored.insertOrder(id, {
      ...order,
      ...(yield* partiesOf(made, turn)),
      status: "proposed",
      channel: "assisted",
      finance_offer: yield* financeOfferFor(made.finance_offer_id, order, turn.now),
      hold_until: secondsAfter(turn.now, offer_seconds),
    });
    return handOver(orders.SendOffer.of({ order_id: id }));
  }),

  handle(orders.SendOffer, function* ({ order_id }, { tenant, now }) {
    const order = yield* stored.readOrder(order_id);
    const [{ publicUrl }, settings] = [yield* Deployment, yield* readSettings(salesSettings)];
    const review_url =
      settings.review_url?.replaceAll("{ORDER_ID}", String(order_id)) ??
      `${publicUrl}/v1/sales/offers/${order.review_id}?tenant=${tenant}`;
    yield* timeHold(order);
    yield* arriveAt(order, "proposed", now);
    const channels = ["email", "sms", "whatsapp"] as const;
    yield* send(toCustomer(order, "vehicle_offer", { channels, secrets: { link: review_url } }));
    return { order, review_url };
  }),

  handle(orders.AcceptOffer, function* ({ order_id: id, ...opening }, turn) {
    const offer = yield* stored.readOrder(id, turn.principal.id);
    if (offer.status !== "proposed") return yield* cannotBe("accepted", offer.status);
    if (offer.hold_until !== null && offer.hold_until <= turn.now)
      return yield* cannotBe("accepted", "expired");
    const { address, ...terms } = yield* checkedOut(opening, turn);
    yield* stored.updateOrder(id, {
      ...terms,
      address: opening.address ?? offer.address ?? address,
      vehicle_id: yield* holdVehicle(id, offer, turn.now),
    });
    yield* move(yield* stored.readOrder(id), "accept", turn.now);
    const payment_id = yield* firstAttempt(id, opening, turn.now);
    const order = yield* stored.readOrder(id);
    yield* timeHold(order);
    return checkOut(order, payment_id);
  }),
];
