import { DeliveryMoved } from "../../../contracts/delivery/messages.ts";
import { OwnershipMoved } from "../../../contracts/delivery/ownership.ts";
import { afterSalesSettings } from "../../../contracts/delivery/settings.ts";
import { withinMarkets } from "../../runtime/markets.ts";
import type { Behaviour } from "../../runtime/registry.ts";
import { erasureHandlers } from "./erasure.ts";
import { handoverHandlers } from "./handovers.ts";
import { ownerHandlers } from "./owners.ts";

/** Handing sold vehicles over, and knowing who has them. */
export const delivery: Behaviour = {
  name: "delivery",
  dependsOn: ["sales", "appointments"],
  settings: [afterSalesSettings],
  events: [DeliveryMoved, OwnershipMoved],
  handlers: withinMarkets([...handoverHandlers, ...ownerHandlers, ...erasureHandlers]),
};
