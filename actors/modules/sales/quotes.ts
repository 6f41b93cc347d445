/** Turns what somebody wishes for into an order's vehicle and price. */
import { Effect } from "effect";
import { NotPriced } from "../../../contracts/catalogue/choice.ts";
import {
  priceOf,
  sumOf,
  type PriceLine,
  type Pricing,
} from "../../../contracts/catalogue/pricing.ts";
import { catalogueSettings } from "../../../contracts/catalogue/settings.ts";
import {
  clipped,
  formatMoney,
  Invalid,
  NotFound,
  toMinorUnits,
  type Localised,
} from "../../../contracts/kernel/index.ts";
import type { Deal, Wish } from "../../../contracts/sales/orders.ts";
import type { Vehicle } from "../../../contracts/stock/model.ts";
import { resolveChoice } from "../../../storage/catalogue/choices.ts";
import { feeLines } from "../../../storage/catalogue/fees.ts";
import { readSettings } from "../../../storage/runtime/settings.ts";
import { findVehicle, idByChassis, ownPriceOf } from "../../../storage/stock/vehicles.ts";
import { withOffer } from "../../runtime/offers.ts";

/** A price as the catalogue has it. */
export const noDeal: Deal = { vehicle_price: null, special_discount: null, trade_in_credit: null };

/** The vehicle that is named, if one is. It must be on show, or be the one that an order has. */
export const namedVehicle = Effect.fnUntraced(function* (
  { vehicle_id, chassis }: Pick<Wish, "vehicle_id" | "chassis">,
  own: number | null = null,
) {
  if (vehicle_id === null && chassis === null) return undefined;
  const id = vehicle_id ?? (yield* idByChassis(chassis ?? "", null));
  const vehicle = id === undefined ? undefined : yield* findVehicle(id);
  if (vehicle !== undefined && (vehicle.is_shown || vehicle.id === own)) return vehicle;
  const field = vehicle_id === null ? "chassis" : "vehicle_id";
  return yield* NotFound(`No vehicle on show has this ${field}.`, field);
});

/** What the lines of a deal are called. */
export const labels = {
  discount: { en: "Special discount", ar: "خصم خاص" },
  credit: { en: "Trade-in credit", ar: "رصيد الاستبدال" },
};

/** A price with what staff have agreed. A part of the deal that is `null` stays as it is. */
export const withDeal = Effect.fnUntraced(function* (pricing: Pricing, deal: Deal) {
  const minor = (decimal: string): number => toMinorUnits(decimal, pricing.currency);
  const { vehicle_price, special_discount: discount, trade_in_credit: credit } = deal;
  let lines = pricing.lines.map((line) =>
    line.kind === "base" && vehicle_price !== null
      ? { ...line, amount: minor(vehicle_price) }
      : line,
  );
  for (const [kind, agreed] of [
    ["discount", discount],
    ["credit", credit],
  ] as const) {
    if (agreed === null) continue;
    const line = { kind, id: null, name: labels[kind], amount: minor(agreed), taxable: false };
    const others = lines.filter((one) => one.kind !== kind || one.id !== null);
    lines = line.amount > 0 ? [...others, line] : others;
  }
  const priced = priceOf(lines, pricing);
  // Cutting them down would give a vehicle away for a slip of the finger, or swallow a part of a trade-in.
  const [discounts, credits] = [sumOf(lines, "discount"), sumOf(lines, "credit")];
  if (discounts === priced.discount && credits === priced.credit) return priced;
  const [what, most] =
    discounts > priced.discount ? ["discounts", priced.discount] : ["credits", priced.credit];
  const lowering = discount === null ? "vehicle_price" : "special_discount";
  return yield* Invalid(
    `The ${what} would be more than the price of ${formatMoney({ amount: most, currency: pricing.currency })}.`,
    what === "credits" && credit !== null ? "trade_in_credit" : lowering,
  );
});

/** What a vehicle is called in an order. */
export const titleOf = ({ vehicle_model: model, variant, ...vehicle }: Vehicle): Localised => {
  if (model !== null && variant !== null) return joined(model.name, variant.name);
  const words = vehicle.title ?? [vehicle.make_name, vehicle.model_name].join(" ").trim();
  return { en: clipped(words || `Vehicle ${vehicle.id}`, 255) };
};

const joined = (model: Localised, variant: Localised): Localised => {
  const inOne = (language: "en" | "ar"): string =>
    clipped([model, variant].map((name) => name[language] ?? name.en ?? name.ar).join(" "), 255);
  return { en: inOne("en"), ar: inOne("ar") };
};

const ofListing = Effect.fnUntraced(function* (wish: Wish, vehicle: Vehicle, price: string | null) {
  const { accessories, warranty_id, delivery_option_id } = wish;
  if (accessories.length > 0 || (warranty_id ?? delivery_option_id) !== null)
    return yield* Invalid(
      "This vehicle is of no variant, so it is sold without options.",
      "vehicle_id",
    );
  if (price === null) return yield* NotPriced("This vehicle has no price yet.", "vehicle_id");
  const { currency, vehicle_make_id } = vehicle;
  const [name, amount] = [titleOf(vehicle), toMinorUnits(price, currency)];
  const base: PriceLine = { kind: "base", id: null, name, amount, taxable: true };
  const fees = yield* feeLines({ vehicle_make_id, vehicle_model_id: null }, { amount, currency });
  return { title: name, lines: [base, ...fees] };
});

const ofVariant = Effect.fnUntraced(function* (
  wish: Wish & { readonly variant_id: number },
  unit: Parameters<typeof resolveChoice>[1],
) {
  const { variant, lines } = yield* resolveChoice(wish, unit);
  const title = joined(variant.vehicle_model.name, variant.display_name ?? variant.name);
  return { title, lines: yield* withOffer(lines, variant, unit?.used) };
});

/** What an order for a wish is of, and costs. */
export const quote = Effect.fnUntraced(function* (wish: Wish, deal: Deal) {
  const vehicle = yield* namedVehicle(wish);
  const { variant_id, exterior_color_id, interior_color_id } = vehicle ?? wish;
  const price =
    deal.vehicle_price ?? (vehicle === undefined ? null : yield* ownPriceOf(vehicle.id));
  const unit = { price, used: vehicle?.used ?? false, colours: vehicle };
  // A vehicle that is named comes as it stands, whether or not its colours are still offered.
  const colours = vehicle && { exterior_color_id: null, interior_color_id: null };
  const priced =
    variant_id === null
      ? vehicle && (yield* ofListing(wish, vehicle, price))
      : yield* ofVariant({ ...wish, ...colours, variant_id }, unit);
  if (priced === undefined)
    return yield* Invalid("variant_id is required, or else a vehicle.", "variant_id");
  const pricing = yield* withDeal(
    priceOf(priced.lines, yield* readSettings(catalogueSettings)),
    deal,
  );
  const look = { variant_id, exterior_color_id, interior_color_id };
  return { ...look, vehicle_id: vehicle?.id ?? null, title: priced.title, pricing };
});
