/** Erasing payloads: with age, and with their entity. */
import { EraseEntity, EraseExpired } from "../../../contracts/audit/messages.ts";
import { auditSettings } from "../../../contracts/audit/settings.ts";
import { secondsAfter } from "../../../contracts/kernel/index.ts";
import { eraseAbout, eraseOlderThan } from "../../../storage/audit/erasure.ts";
import { storedEnvelope } from "../../../storage/runtime/outbox.ts";
import { readSettings } from "../../../storage/runtime/settings.ts";
import { handle, send } from "../../runtime/handlers.ts";
import { Registry } from "../../runtime/registry.ts";

const erasuresPerTurn = 500;

/** The handlers that erase them. */
export const retentionHandlers = [
  handle(EraseEntity, function* (entity, turn) {
    const names = [...(yield* Registry).contracts.values()].flatMap((contract) =>
      contract.kind === "command" && contract.outlivesErasure === true ? contract.name : [],
    );
    // The call that asked for the erasure keeps its reply, which its sender may yet come for.
    const id = (yield* storedEnvelope(turn.id))?.correlation_id ?? turn.id;
    const erased = yield* eraseAbout(entity, { names, id }, erasuresPerTurn);
    if (erased === erasuresPerTurn) yield* send(EraseEntity.of(entity));
    return { erased };
  }),

  handle(EraseExpired, function* (_, { now }) {
    const { retention_days: days } = yield* readSettings(auditSettings);
    if (days === null) return { erased: 0 };
    const { erased, more } = yield* eraseOlderThan(
      secondsAfter(now, -days * 86_400),
      erasuresPerTurn,
    );
    if (more) yield* send(EraseExpired.of({}));
    return { erased };
  }),
];
