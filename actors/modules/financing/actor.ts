import { SubmissionMoved } from "../../../contracts/financing/model.ts";
import { financingSettings } from "../../../contracts/financing/settings.ts";
import { withinMarkets } from "../../runtime/markets.ts";
import type { Behaviour } from "../../runtime/registry.ts";
import { applicationHandlers } from "./applications.ts";
import { bankTrafficHandlers } from "./bank-traffic.ts";
import { commentHandlers } from "./comments.ts";
import { decisionHandlers } from "./decisions.ts";
import { erasureHandlers } from "./erasure.ts";
import { orderHandlers } from "./orders.ts";
import { otherBankHandlers } from "./other-banks.ts";
import { panelBankHandlers } from "./panel-banks.ts";
import { paperworkHandlers } from "./paperwork.ts";
import { quotationDocumentHandlers } from "./quotation-documents.ts";
import { quotationHandlers } from "./quotations.ts";

/** Quotations, applications to lenders, and the financing of orders by banks. */
export const financing: Behaviour = {
  name: "financing",
  dependsOn: ["lenders", "sales"],
  settings: [financingSettings],
  events: [SubmissionMoved],
  handlers: withinMarkets([
    ...quotationHandlers,
    ...quotationDocumentHandlers,
    ...applicationHandlers,
    ...decisionHandlers,
    ...erasureHandlers,
    ...paperworkHandlers,
    ...commentHandlers,
    ...orderHandlers,
    ...panelBankHandlers,
    ...bankTrafficHandlers,
    ...otherBankHandlers,
  ]),
};
