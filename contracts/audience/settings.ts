import { Schema } from "effect";
import { integer, list, seconds, settings, text } from "../kernel/index.ts";

const Weight = integer(0, 1000);
const Score = integer(1, 1_000_000);

/** What events are worth, what states take, when rejections are a spike, and how long events stay. */
export const audienceSettings = settings(
  "audience",
  {
    weights: Schema.Struct({
      content_view: Weight,
      scroll_depth_75: Weight,
      multi_internal_click: Weight,
      video_completion_75: Weight,
      repeat_session_30d: Weight,
      long_form_completion: Weight,
      email_subscribe: Weight,
    }),
    other_weights: list(Schema.Struct({ event_type: text(100), weight: Weight }), 100),
    thresholds: Schema.Struct({
      engaged: Score,
      repeat: Score,
      subscriber: Score,
      advocate: Score,
      core: Score,
    }),
    /** A content view must reach one of the two. */
    qualified_view: Schema.Struct({
      duration_seconds: integer(0, 86_400),
      scroll_depth_percent: integer(0, 100),
    }),
    retention_rule_ids: list(text(100), 100),
    spike: Schema.Struct({ rejections: integer(1, 1_000_000), within: seconds(10, 86_400) }),
    retention_days: Schema.NullOr(integer(1, 36_500)),
  },
  {
    weights: {
      content_view: 1,
      scroll_depth_75: 2,
      multi_internal_click: 2,
      video_completion_75: 3,
      repeat_session_30d: 3,
      long_form_completion: 4,
      email_subscribe: 6,
    },
    other_weights: [],
    thresholds: { engaged: 1, repeat: 4, subscriber: 10, advocate: 10, core: 30 },
    qualified_view: { duration_seconds: 20, scroll_depth_percent: 30 },
    retention_rule_ids: ["inactive_30d", "inactive_60d", "inactive_90d"],
    spike: { rejections: 100, within: 300 },
    retention_days: null,
  },
);

/** The values of the audience settings. */
export type AudienceSettings = typeof audienceSettings.defaults;
