/** The rules of each category of event. */
import type { AudienceCategory } from "../../../contracts/audience/model.ts";
import type { AudienceSettings } from "../../../contracts/audience/settings.ts";
import { Breach, isAbsent, isText } from "./breach.ts";
import type { Submission } from "./structure.ts";

type Rules = (event: Submission, settings: AudienceSettings) => Breach | undefined;

const isAmount = (value: unknown): value is number => typeof value === "number" && value >= 0;
const isName = (value: unknown): boolean => isText(value) || typeof value === "number";
const isLike = (value: unknown): boolean =>
  isText(value) &&
  /(?:^|[^a-z])(?:un)?like[sd]?(?:$|[^a-z])/iu.test(value.replaceAll(/(?<=[a-z])(?=[A-Z])/gu, " "));

const has = ({ metadata }: Submission, field: string): boolean =>
  isName(metadata[field]) ||
  (field === "validation_result" && typeof metadata[field] === "boolean");

const lacking = (event: Submission, ...fields: ReadonlyArray<string>): Breach | undefined => {
  const field = fields.find((name) => !has(event, name));
  return field === undefined
    ? undefined
    : new Breach(
        `${event.event_category}_${field}_required`,
        `This event needs metadata.${field}, as text or a number.`,
      );
};

const contentView: Rules = ({ metadata }, { qualified_view: least }) => {
  const written = [metadata["duration_seconds"], metadata["scroll_depth_percent"]];
  const [duration, depth] = written.map((measure) => (isAbsent(measure) ? 0 : measure));
  if (written.every(isAbsent) || !isAmount(duration) || !isAmount(depth)) {
    return new Breach(
      "content_view_measure_required",
      "A content_view needs metadata.duration_seconds or scroll_depth_percent, as numbers from 0 up.",
    );
  }
  if (duration >= least.duration_seconds || depth >= least.scroll_depth_percent) return undefined;
  return new Breach(
    "content_view_unqualified",
    `A content_view counts from ${least.duration_seconds} seconds or ${least.scroll_depth_percent}% of scroll depth.`,
  );
};

const engagement: Rules = (event, settings) => {
  if (!has(event, "content_id") && !has(event, "page_path")) {
    const reason = "An engagement event needs metadata.content_id or page_path.";
    return new Breach("engagement_content_required", reason);
  }
  return event.event_type === "content_view" ? contentView(event, settings) : undefined;
};

const subscription: Rules = (event) => {
  const { consent_recorded, email_hash } = event.metadata;
  if (consent_recorded !== true) {
    const reason = "A subscription event needs metadata.consent_recorded to be true.";
    return new Breach("subscription_consent_required", reason);
  }
  const isHash = isText(email_hash) && /^[\da-f]{64}$/iu.test(email_hash);
  const reason = "An email_subscribe needs metadata.email_hash: a SHA-256 as 64 hex digits.";
  return (
    lacking(event, "channel") ??
    (event.event_type === "email_subscribe" && !isHash
      ? new Breach("subscription_email_hash_required", reason)
      : undefined)
  );
};

const advocacy: Rules = (event) => {
  if (isLike(event.event_type) || isLike(event.metadata["share_type"]))
    return new Breach("advocacy_like", "A like is not advocacy. Send it as engagement.");
  const target = event.event_type === "referral_click" ? ["outbound_target"] : [];
  return lacking(event, "platform", "share_type", ...target);
};

const retention: Rules = (event, { retention_rule_ids }) => {
  const lack = lacking(event, "prior_state", "new_state", "inactivity_days", "rule_id");
  if (lack !== undefined) return lack;
  if (!isAmount(event.metadata["inactivity_days"])) {
    const reason = "metadata.inactivity_days must be a number from 0 up.";
    return new Breach("retention_inactivity_days_required", reason);
  }
  const reason = "metadata.rule_id is not among the retention_rule_ids of the audience settings.";
  return retention_rule_ids.some((id) => id === event.metadata["rule_id"])
    ? undefined
    : new Breach("retention_rule_unknown", reason);
};

const attribution: Rules = (event) => {
  const tagged = (field: "utm_campaign" | "utm_source" | "utm_medium"): boolean =>
    event[field] !== null || has(event, field);
  return (
    lacking(event, "landing_page") ??
    (tagged("utm_campaign") && !(tagged("utm_source") && tagged("utm_medium"))
      ? new Breach("attribution_utm_incomplete", "utm_campaign needs utm_source and utm_medium.")
      : undefined)
  );
};

const system: Rules = (event) =>
  lacking(event, "validation_rule_id", "validation_result", "source_system") ??
  ((event.metadata["engagement_score"] ?? 0) === 0
    ? undefined
    : new Breach("system_score_forbidden", "A system event cannot add to engagement_score."));

const rules: Record<AudienceCategory, Rules> = {
  engagement,
  subscription,
  advocacy,
  retention,
  attribution,
  system,
};

/** The types that would dodge their rules in another category, or pass for more than they are. */
const homes = new Map<string, AudienceCategory>([
  ["content_view", "engagement"],
  ["scroll_depth_75", "engagement"],
  ["multi_internal_click", "engagement"],
  ["video_completion_75", "engagement"],
  ["long_form_completion", "engagement"],
  ["email_subscribe", "subscription"],
  ["referral_click", "advocacy"],
]);

/** The first rule of its category that an event breaks. */
export const breachOfCategory: Rules = (event, settings) => {
  const { event_type, event_category } = event;
  const home = homes.get(event_type) ?? event_category;
  return home === event_category || event_category === "system"
    ? rules[event_category](event, settings)
    : new Breach("category_misuse", `${event_type} belongs to the category ${home}.`);
};
