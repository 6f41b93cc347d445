/** What callers can say to `affiliate`, and hear from it. */
export {
  ApproveAffiliate,
  ApproveAffiliates,
  BanAffiliate,
  CreateAffiliate,
  CreateCode,
  DeleteCode,
  GetAffiliate,
  GetStatistics,
  ListAffiliates,
  ListCodes,
  UnbanAffiliate,
  UpdateAffiliate,
} from "./affiliates.ts";
export {
  CommissionRestored,
  CommissionReversed,
  CreateCommission,
  CreatePayout,
  CreateReferral,
  GetCommission,
  GetReferral,
  ListCommissions,
  ListPayouts,
  ListReferrals,
  PayoutCreated,
  RefundCommission,
  ReviewReferral,
} from "./books.ts";
export {
  CreateCampaign,
  DeleteCampaign,
  GetCampaign,
  ListCampaigns,
  UpdateCampaign,
} from "./campaigns.ts";
export {
  CreateMyCode,
  DeleteMyCode,
  GetMyAffiliate,
  ListMyCodes,
  ListMyCommissions,
  ListMyPayouts,
  ListMyReferrals,
  UpdateMyAffiliate,
  Withdraw,
} from "./own.ts";
export {
  AffiliateApproved,
  AffiliateCreated,
  CommissionCreated,
  ReferralConverted,
  ReferralCreated,
} from "./promotekit.ts";
export { affiliateSettings } from "./settings.ts";
export { CountClick, TrackSignUp } from "./tracking.ts";
