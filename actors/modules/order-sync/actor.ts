import { InvoiceIssued } from "../../../contracts/order-sync/messages.ts";
import { orderSyncSettings } from "../../../contracts/order-sync/settings.ts";
import { withinMarkets } from "../../runtime/markets.ts";
import type { Behaviour } from "../../runtime/registry.ts";
import { byHandHandlers } from "./by-hand.ts";
import { drivingHandlers } from "./driving.ts";

/** Keeps a dealer management system in step with each confirmed order. */
export const orderSync: Behaviour = {
  name: "order_sync",
  dependsOn: ["sales", "stock"],
  settings: [orderSyncSettings],
  events: [InvoiceIssued],
  handlers: withinMarkets([...drivingHandlers, ...byHandHandlers]),
};
