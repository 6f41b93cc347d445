import { tradeInSettings } from "../../../contracts/trade-in/guide.ts";
import { TradeInMoved } from "../../../contracts/trade-in/messages.ts";
import { guidePrices, valuationRules } from "../../../storage/trade-in/guide.ts";
import { withinMarkets } from "../../runtime/markets.ts";
import type { Behaviour } from "../../runtime/registry.ts";
import { resourceHandlers } from "../../runtime/resources.ts";
import { creditHandlers } from "./credits.ts";
import { erasureHandlers } from "./erasure.ts";
import { inspectionHandlers } from "./inspections.ts";
import { requestHandlers } from "./requests.ts";

/** Customers' vehicles in part payment of an order. */
export const tradeIn: Behaviour = {
  name: "trade_in",
  dependsOn: ["sales"],
  settings: [tradeInSettings],
  events: [TradeInMoved],
  handlers: withinMarkets([
    ...resourceHandlers(guidePrices),
    ...resourceHandlers(valuationRules),
    ...requestHandlers,
    ...inspectionHandlers,
    ...creditHandlers,
    ...erasureHandlers,
  ]),
};
