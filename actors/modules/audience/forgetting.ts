import { ForgetAudienceUser, TrimAudienceEvents } from "../../../contracts/audience/messages.ts";
import { audienceSettings } from "../../../contracts/audience/settings.ts";
import { StatusChanged } from "../../../contracts/identity/events.ts";
import { deleteEventsOf } from "../../../storage/audience/events.ts";
import { deleteMember } from "../../../storage/audience/members.ts";
import { deleteEmptySessions, deleteOldEvents } from "../../../storage/audience/retention.ts";
import { readSettings } from "../../../storage/runtime/settings.ts";
import { handle, send, subscription } from "../../runtime/handlers.ts";

/** The tenant's new events wait for each turn that forgets a user. */
const eventsPerTurn = 1000;

/** A deleted account takes its events, its state and its score with it. Events also go with age. */
export const forgettingHandlers = [
  handle(
    subscription(StatusChanged, { actor: "audience", key: ({ account_id }) => account_id }),
    function* ({ account_id, status }) {
      if (status === "deleted") yield* send(ForgetAudienceUser.of({ id: account_id }));
    },
  ),

  handle(ForgetAudienceUser, function* ({ id }) {
    const { count } = yield* deleteEventsOf(id, eventsPerTurn);
    yield* count === eventsPerTurn ? send(ForgetAudienceUser.of({ id })) : deleteMember(id);
    return {};
  }),

  handle(TrimAudienceEvents, function* ({ after }, { now }) {
    const { retention_days: days } = yield* readSettings(audienceSettings);
    if (days === null) return {};
    const beforeMs = Date.parse(now) - days * 86_400_000;
    const { count, last, sessions } = yield* deleteOldEvents(
      Math.max(0, beforeMs),
      after,
      eventsPerTurn,
    );
    yield* deleteEmptySessions(sessions);
    if (count > 0) yield* send(TrimAudienceEvents.of({ after: last }));
    return {};
  }),
];
