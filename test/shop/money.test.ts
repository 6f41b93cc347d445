import { expect, test } from "vitest";
import { fenOf } from "../../actors/integrations/epay/wire.ts";
import { discountOf } from "../../actors/modules/shop/discounts.ts";
import { chanceFor, seed } from "../faults/chance.ts";
import { times } from "../runtime/teller.ts";
import { startSystem } from "../support/system.ts";
import { expectMoneyConserved, newEconomy, play, shopMoves } from "./economy.ts";
import { newMarket } from "./market.ts";

const system = await startSystem({ product: "vpn_service" });

test(`concurrent purchases, cancels, refunds and redemptions conserve money (SEED=${seed})`, async () => {
  const market = await newMarket(system);
  const economy = await newEconomy(system, market, await times(3, () => market.buyer()));
  expect(await play(economy, shopMoves)).toEqual([]);
  await expectMoneyConserved(economy);
});

test(`an amount in yuan is read exactly, with or without its zeros (SEED=${seed})`, () => {
  const chance = chanceFor("yuan");
  for (let round = 0; round < 2000; round += 1) {
    const fen = chance.below(10 ** (1 + chance.below(9)));
    for (const written of [String(fen / 100), (fen / 100).toFixed(2), (fen / 100).toFixed(4)])
      expect([written, fenOf(written)]).toEqual([written, fen]);
  }
});

test.each([
  ["0.29", 100, 29],
  ["0.57", 100, 57],
  ["0.333", 1000, 333],
  ["0.5", 999, 499],
  ["1", 999, 999],
  ["1.00", 999, 999],
  ["0.9999999999999999999999999999", 1_000_000_000_000, 999_999_999_999],
])("a rate of %s takes from %i exactly %i", (rate, price, discount) => {
  expect(discountOf({ rate, amount: null }, price)).toBe(discount);
});
