import { stepReached, StepsCompleted } from "../../../contracts/order-steps/progress.ts";
import { withinMarkets } from "../../runtime/markets.ts";
import type { Behaviour } from "../../runtime/registry.ts";
import { definitionHandlers } from "./definitions.ts";
import { erasureHandlers } from "./erasure.ts";
import { letterHandlers } from "./letters.ts";
import { moveHandlers } from "./moves.ts";
import { printingHandlers } from "./printing.ts";

/** The paperwork between an order and its handover. */
export const orderSteps: Behaviour = {
  name: "order_steps",
  dependsOn: ["sales", "documents"],
  events: [...Object.values(stepReached), StepsCompleted],
  handlers: withinMarkets([
    ...definitionHandlers,
    ...letterHandlers,
    ...moveHandlers,
    ...printingHandlers,
    ...erasureHandlers,
  ]),
};
