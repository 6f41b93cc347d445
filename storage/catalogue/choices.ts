/** Checks what a buyer picks against the public catalogue, and finds what each part costs. */
import { Effect } from "effect";
import { NotPriced, type Choice, type Look } from "../../contracts/catalogue/choice.ts";
import type { PriceLine } from "../../contracts/catalogue/pricing.ts";
import {
  Invalid,
  toMinorUnits,
  type Localised,
  type Refusal,
} from "../../contracts/kernel/index.ts";
import { paletteOf } from "./colours.ts";
import { feeLines } from "./fees.ts";
import { shownVariants } from "./lineup.ts";
import { fittingAccessories, warrantiesOf } from "./options.ts";
import { ofVariant } from "./owners.ts";
import { deliveriesIn, shownCities } from "./places.ts";

const pick = <Offer extends { readonly id: number }>(
  offers: ReadonlyArray<Offer>,
  id: number | null,
  field: string,
  where = "with this variant",
): Effect.Effect<Offer | null, Refusal<"invalid">> => {
  const offer = id === null ? null : offers.find((one) => one.id === id);
  return offer === undefined
    ? Effect.fail(Invalid(`${field} names ${id}, which is not offered ${where}.`, field))
    : Effect.succeed(offer);
};

/** A variant that is on show, with the colours that the public may choose for it. */
export const shownPaletteOf = Effect.fnUntraced(function* (variantId: number) {
  const variant = yield* shownVariants.get(variantId, { field: "variant_id" });
  const { exterior_colors, interior_colors } = yield* paletteOf(ofVariant(variantId));
  return {
    variant,
    exterior_colors: exterior_colors.filter(({ hidden }) => !hidden),
    interior_colors: interior_colors.filter(({ hidden }) => !hidden),
  };
});

/** The variant and the colours of a look. It is refused unless all are on offer. */
export const resolveLook = Effect.fnUntraced(function* (look: Look) {
  const { variant, exterior_colors, interior_colors } = yield* shownPaletteOf(look.variant_id);
  return {
    variant,
    exterior_color: yield* pick(exterior_colors, look.exterior_color_id, "exterior_color_id"),
    interior_color: yield* pick(interior_colors, look.interior_color_id, "interior_color_id"),
  };
});

const deliveryOf = Effect.fnUntraced(function* ({ city_id, delivery_option_id }: Choice) {
  if (city_id === null) {
    if (delivery_option_id === null) return null;
    return yield* Invalid("city_id is required with a delivery option.", "city_id");
  }
  yield* shownCities
    .get(city_id)
    .pipe(Effect.mapError(({ message }) => Invalid(message, "city_id")));
  const offers = yield* deliveriesIn(city_id, { withHidden: false });
  return yield* pick(offers, delivery_option_id, "delivery_option_id", "in this city");
});

/** The vehicle that a choice is priced for, where it is one in stock. */
export interface Unit {
  /** Its own, and not one that it inherits. */
  readonly price: string | null;
  readonly used: boolean;
  /** The colours that it has. They are charged whether or not they are still on show. */
  readonly colours?: Pick<Look, "exterior_color_id" | "interior_color_id"> | undefined;
}

const coloursOf = Effect.fnUntraced(function* (
  variantId: number,
  has: NonNullable<Unit["colours"]>,
) {
  const { exterior_colors, interior_colors } = yield* paletteOf(ofVariant(variantId));
  return [
    ...exterior_colors.filter(({ id }) => id === has.exterior_color_id),
    ...interior_colors.filter(({ id }) => id === has.interior_color_id),
  ];
});

/** What a choice is made of, and its charges for `priceOf`. */
export const resolveChoice = Effect.fnUntraced(function* (choice: Choice, unit?: Unit) {
  const look = yield* resolveLook(choice);
  const { variant } = look;
  const base = unit?.price ?? variant.price;
  if (base === null) return yield* NotPriced("This variant has no price yet.", "variant_id");

  const fitting = yield* fittingAccessories(
    variant,
    unit?.used ? "used" : "new",
    choice.accessories,
  );
  for (const id of choice.accessories) yield* pick(fitting, id, "accessories");
  const warranties = yield* warrantiesOf(variant.vehicle_model_id, { withHidden: false });
  const warranty = yield* pick(warranties, choice.warranty_id, "warranty_id");
  const delivery = yield* deliveryOf(choice);

  const line = (kind: PriceLine["kind"], id: number, name: Localised, price: string): PriceLine => {
    return { kind, id, name, amount: toMinorUnits(price, variant.currency), taxable: true };
  };
  const name = variant.display_name ?? variant.name;
  const colours = unit?.colours
    ? yield* coloursOf(variant.id, unit.colours)
    : [look.exterior_color, look.interior_color].filter((colour) => colour !== null);
  const options = [
    line("option", variant.id, name, variant.addon_price ?? "0"),
    ...colours.map((colour) => line("option", colour.id, colour.name, colour.addon_price)),
  ];
  const itself = line("base", variant.id, name, base);
  const lines = [
    itself,
    // A vehicle's own price is for it as it stands.
    ...options.filter(({ amount }) => amount > 0 && (unit?.price ?? null) === null),
    ...fitting.map((one) => line("accessory", one.id, one.name, one.price)),
    ...(warranty ? [line("warranty", warranty.id, warranty.title, warranty.price)] : []),
    ...(delivery ? [line("delivery", delivery.id, delivery.name, delivery.price)] : []),
    ...(yield* feeLines(variant, { amount: itself.amount, currency: variant.currency })),
  ];
  return { ...look, lines };
});
