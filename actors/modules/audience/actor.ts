import {
  AudienceRejectionsSpiked,
  TrimAudienceEvents,
} from "../../../contracts/audience/messages.ts";
import { audienceSettings } from "../../../contracts/audience/settings.ts";
import { schedule, type Behaviour } from "../../runtime/registry.ts";
import { forgettingHandlers } from "./forgetting.ts";
import { intakeHandlers } from "./intake.ts";
import { signalSpike } from "./rejections.ts";
import { viewHandlers } from "./views.ts";

/** Audience events: their validation, the states that follow from them, and reports. */
export const audience: Behaviour = {
  name: "audience",
  events: [AudienceRejectionsSpiked],
  settings: [audienceSettings],
  schedules: [schedule("53 3 * * *", TrimAudienceEvents.of({ after: 0 }))],
  handlers: [...intakeHandlers, ...viewHandlers, ...forgettingHandlers, signalSpike],
};
