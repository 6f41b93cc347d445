import { Effect, Predicate } from "effect";
import {
  AudienceEventRejected,
  RecordAudienceBatch,
  RecordAudienceEvent,
} from "../../../contracts/audience/messages.ts";
import type { AudienceVerdict } from "../../../contracts/audience/model.ts";
import { Refusal } from "../../../contracts/kernel/index.ts";
import { decider, type Store } from "../../runtime/handlers.ts";
import { loadBook, saveBook, type Book } from "./book.ts";
import type { Breach } from "./breach.ts";
import { judge, type Arrival, type Ruling } from "./judgement.ts";
import { readEvent } from "./structure.ts";

const arrivalOf = (written: unknown): Arrival => ({ written, read: readEvent(written) });

const groundsOf = ({ rule, reason }: Breach) => ({
  validation_rule_id: rule,
  rejection_reason: reason,
});

const verdictOf = ({ stored: { id }, breach }: Ruling): AudienceVerdict =>
  breach === undefined ? { id, accepted: true } : { id, accepted: false, ...groundsOf(breach) };

const refusalOf = (breach: Breach): Refusal<typeof AudienceEventRejected.code> => {
  const { status, code } = AudienceEventRejected;
  return new Refusal({ status, code, message: breach.reason, extensions: groundsOf(breach) });
};

const save: Store<Book>["save"] = (changes) =>
  Effect.forEach(changes, ({ before, after }) => saveBook(before, after), { discard: true });

// Loading and deciding both need a message's events read, which is too much work to do twice.
const readMessages = new WeakMap<object, ReadonlyArray<Arrival>>();

/** The decider of messages that hold events, and the reading of one such message. */
const intake = (
  eventsIn: (input: object) => ReadonlyArray<unknown>,
  pace: Pick<Store<Book>, "maxTurns"> = {},
) => {
  const arrivalsIn = (input: unknown): ReadonlyArray<Arrival> => {
    if (!Predicate.isObject(input)) return [];
    const arrivals = readMessages.get(input) ?? eventsIn(input).map(arrivalOf);
    readMessages.set(input, arrivals);
    return arrivals;
  };
  const load: Store<Book>["load"] = (_, inputs) =>
    Effect.map(loadBook(inputs.flatMap(arrivalsIn).map(({ read }) => read)), (book) => () => book);
  return [decider<Book>({ load, save, ...pace }), arrivalsIn] as const;
};

const [singles, arrivalIn] = intake((event) => [event]);
const [batches, arrivalsIn] = intake(
  (batch) => ("events" in batch && Array.isArray(batch.events) ? batch.events : []),
  { maxTurns: 4 },
);

/** Taking in events. */
export const intakeHandlers = [
  singles.on(RecordAudienceEvent, (before, written, turn) => {
    const { book, rulings, send } = judge(before, arrivalIn(written), turn);
    const [ruling] = rulings;
    if (ruling === undefined) throw new Error("An event got no ruling.");
    const reply = ruling.breach === undefined ? verdictOf(ruling) : refusalOf(ruling.breach);
    return { state: book, reply, send };
  }),

  batches.on(RecordAudienceBatch, (before, batch, turn) => {
    const { book, rulings, send } = judge(before, arrivalsIn(batch), turn);
    const verdicts = rulings.map(verdictOf);
    const accepted = verdicts.filter((verdict) => verdict.accepted).length;
    const reply = { accepted, rejected: verdicts.length - accepted, verdicts };
    return { state: book, reply, send };
  }),
];
