/** Judges events in order, each in the light of those before it. It is pure. */
import type { AudienceEvent } from "../../../contracts/audience/model.ts";
import type { Outgoing } from "../../../contracts/kernel/index.ts";
import type { Turn } from "../../runtime/handlers.ts";
import { duplicateWindowMs, likenessOf, type Book } from "./book.ts";
import { Breach } from "./breach.ts";
import { breachOfCategory } from "./categories.ts";
import { countRejections, failureOf } from "./rejections.ts";
import { breachOfStates, evolve, memberIdOf, scorer } from "./states.ts";
import type { Submission } from "./structure.ts";

/** An event as it was written, and as it reads. */
export interface Arrival {
  readonly written: unknown;
  readonly read: Submission | Breach;
}

/** The event that is stored for an arrival, and why if it is the record of a rejection. */
export interface Ruling {
  readonly stored: AudienceEvent;
  readonly breach?: Breach;
}

interface Judgement {
  readonly book: Book;
  readonly rulings: ReadonlyArray<Ruling>;
  readonly send: ReadonlyArray<Outgoing>;
}

const duplicate = new Breach(
  "duplicate_event",
  "An event with this user_id, session_id and event_type was accepted within 3 seconds of this one.",
);

/** Gives a ruling on each arrival, and the book after them all. */
export const judge = (book: Book, arrivals: ReadonlyArray<Arrival>, turn: Turn): Judgement => {
  const { settings } = book;
  const [members, times] = [new Map(book.members), new Map(book.times)];
  const pointsOf = scorer(settings);

  const admit = (event: Submission): AudienceEvent | Breach => {
    const breach = breachOfCategory(event, settings) ?? breachOfStates(event);
    if (breach !== undefined) return breach;
    const [likeness, created_at] = [likenessOf(event), event.created_at ?? turn.now];
    const [atMs, others] = [Date.parse(created_at), times.get(likeness) ?? []];
    if (others.some((otherMs) => Math.abs(otherMs - atMs) <= duplicateWindowMs)) return duplicate;
    times.set(likeness, [...others, atMs]);

    const [id, points] = [turn.newId(), pointsOf(event)];
    const accepted = { ...event, id, points, validation_rule_id: null, created_at };
    // The sender's clock may be ahead, and no later event would move last_active_at back.
    const seen = created_at > turn.now ? { ...accepted, created_at: turn.now } : accepted;
    const member = evolve(members.get(memberIdOf(event)), seen, settings.thresholds);
    if (member !== undefined) members.set(member.id, member);
    return accepted;
  };

  const rulings = arrivals.map(({ written, read }): Ruling => {
    const outcome = read instanceof Breach ? read : admit(read);
    return outcome instanceof Breach
      ? { stored: failureOf(written, outcome, turn), breach: outcome }
      : { stored: outcome };
  });
  const rejected = rulings.filter(({ breach }) => breach !== undefined).length;
  const { window, send } = countRejections(book.window, rejected, settings, turn.now);
  const unsaved = [...book.unsaved, ...rulings.map(({ stored }) => stored)];
  return { book: { settings, members, times, window, unsaved }, rulings, send };
};
