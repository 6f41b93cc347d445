import {
  CommissionRestored,
  CommissionReversed,
  PayoutCreated,
} from "../../../contracts/affiliate/books.ts";
import * as promoteKit from "../../../contracts/affiliate/promotekit.ts";
import { affiliateSettings } from "../../../contracts/affiliate/settings.ts";
import type { Behaviour } from "../../runtime/registry.ts";
import { affiliateHandlers } from "./affiliates.ts";
import { campaignHandlers } from "./campaigns.ts";
import { codeHandlers } from "./codes.ts";
import { commissionHandlers } from "./commissions.ts";
import { customerHandlers } from "./customers.ts";
import { ownHandlers } from "./own.ts";
import { payoutHandlers } from "./payouts.ts";
import { promoteKitHandler } from "./promotekit.ts";
import { referralHandlers } from "./referrals.ts";
import { stripeHandler } from "./stripe.ts";
import { trackingHandlers } from "./tracking.ts";

/** Affiliates and what they earn. It uses the shop, the wallet and the connector when they are on. */
export const affiliate: Behaviour = {
  name: "affiliate",
  settings: [affiliateSettings],
  events: [
    promoteKit.AffiliateCreated,
    promoteKit.AffiliateApproved,
    promoteKit.ReferralCreated,
    promoteKit.ReferralConverted,
    promoteKit.CommissionCreated,
    CommissionReversed,
    CommissionRestored,
    PayoutCreated,
  ],
  handlers: [
    ...campaignHandlers,
    ...affiliateHandlers,
    ...codeHandlers,
    ...referralHandlers,
    ...commissionHandlers,
    ...payoutHandlers,
    ...ownHandlers,
    ...customerHandlers,
    ...trackingHandlers,
    stripeHandler,
    promoteKitHandler,
  ],
};
