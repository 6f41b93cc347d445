import {
  CallbackUnclaimed,
  CreditRefused,
  OrderAmended,
  PaymentReceived,
  reached,
} from "../../../contracts/sales/events.ts";
import * as settings from "../../../contracts/sales/settings.ts";
import { withinMarkets } from "../../runtime/markets.ts";
import type { Behaviour } from "../../runtime/registry.ts";
import { attemptHandlers } from "./attempts.ts";
import { buyerHandlers } from "./buyers.ts";
import { cardHandlers } from "./cards.ts";
import { creditHandlers } from "./credits.ts";
import { financedHandlers } from "./financed.ts";
import { orderingHandlers } from "./ordering.ts";
import { orderHandlers } from "./orders.ts";
import { receiptHandlers } from "./receipts.ts";

/** Orders for vehicles, and their payment. */
export const sales: Behaviour = {
  name: "sales",
  dependsOn: ["catalogue", "stock", "leads", "wallet"],
  settings: [
    settings.salesSettings,
    settings.paymobSettings,
    settings.fawrySettings,
    settings.moyasarSettings,
    settings.hyperpaySettings,
    settings.paytabsSettings,
  ],
  events: [
    ...Object.values(reached),
    OrderAmended,
    PaymentReceived,
    CreditRefused,
    CallbackUnclaimed,
  ],
  handlers: withinMarkets([
    ...buyerHandlers,
    ...orderingHandlers,
    ...orderHandlers,
    ...creditHandlers,
    ...attemptHandlers,
    ...cardHandlers,
    ...receiptHandlers,
    ...financedHandlers,
  ]),
};
