import { Data, Schema } from "effect";
import { redact } from "./secret.ts";

/** Why a message was refused, as it is stored and sent. */
export const Problem = Schema.Struct({
  status: Schema.Int,
  code: Schema.String,
  detail: Schema.String,
  field: Schema.optionalKey(Schema.String),
  retry_after_seconds: Schema.optionalKey(Schema.Int),
  extensions: Schema.optionalKey(Schema.Record(Schema.String, Schema.String)),
});
export type Problem = typeof Problem.Type;

/** A deliberate "no". A handler fails with one; the turn's changes are undone and it is journalled. */
export class Refusal<Code extends string = string> extends Data.TaggedError("Refusal")<{
  readonly status: number;
  readonly code: Code;
  readonly message: string;
  readonly field?: string | undefined;
  /** When it is worth trying again. */
  readonly retryAfterSeconds?: number | undefined;
  /** Further members of its problem document. */
  readonly extensions?: Problem["extensions"];
}> {
  get problem(): Problem {
    const { status, code, message: detail, field, retryAfterSeconds, extensions } = this;
    return {
      status,
      code,
      detail,
      ...(field !== undefined && { field }),
      ...(retryAfterSeconds !== undefined && { retry_after_seconds: retryAfterSeconds }),
      ...(extensions !== undefined && { extensions }),
    };
  }

  /** The problem as it may be stored or sent on: a handler's words may quote, or cut, what it was given. */
  problemWithout(secrets: ReadonlyArray<string>): Problem {
    return { ...this.problem, detail: redact(this.message, secrets).toWellFormed() };
  }

  /** The refusal that a stored problem describes. */
  static of({ detail, retry_after_seconds, ...problem }: Problem): Refusal {
    const { status, code, field, extensions } = problem;
    return new Refusal({
      status,
      code,
      field,
      message: detail,
      retryAfterSeconds: retry_after_seconds,
      extensions,
    });
  }
}

/** One kind of refusal. Call it with what was wrong and what to do, and the field at fault. */
export interface RefusalKind<Code extends string = string> {
  (message: string, field?: string): Refusal<Code>;
  readonly code: Code;
  readonly status: number;
}

/** Declares a kind of refusal with its stable code and HTTP status. */
export const refusal = <const Code extends string>(code: Code, status: number): RefusalKind<Code> =>
  Object.assign(
    (message: string, field?: string) => new Refusal({ status, code, message, field }),
    { code, status },
  );

/** The caller is known but may not do this. */
export const Forbidden = refusal("forbidden", 403);
/** The thing named does not exist, or the caller may not know of it. */
export const NotFound = refusal("not_found", 404);
/** The input is readable but wrong. */
export const Invalid = refusal("invalid", 422);
/** The thing is not in a state that allows this. */
export const Conflict = refusal("conflict", 409);

/** The refusals that any handler may give without declaring them. */
export type CommonCode = "forbidden" | "not_found" | "invalid" | "conflict" | "rate_limited";

/** The body cannot be parsed. */
export const Unreadable = refusal("unreadable", 400);
/** The credential is missing, wrong or revoked. */
export const Unauthenticated = refusal("unauthenticated", 401);
/** The body is over the limit. */
export const TooLarge = refusal("too_large", 413);
/** An idempotency key came back with another message. */
const KeyReused = refusal("idempotency_key_reused", 422);
/** The path exists, but not with this method. */
export const WrongMethod = refusal("method_not_allowed", 405);
/** The message was parked and then discarded by an operator. */
export const Discarded = refusal("discarded", 409);
/** The handler failed. A command is then a dead letter. */
export const Failed = refusal("failed", 500);
/** The system is overloaded or a dependency is down. */
export const Unavailable = refusal("unavailable", 503);
/** The wait ran out. A command is committed and will still run. */
export const TimedOut = refusal("timed_out", 504);

/** The refusal for an idempotency key that came back with another message. */
export const keyReused = (): Refusal =>
  KeyReused("This Idempotency-Key was first used with another message. Use a new key.");

/** What the sender of a parked command is told. */
export const parked = (id: string): Refusal =>
  Failed(`Message ${id} kept failing and is parked. An operator can retry or discard it.`);

/** The refusal for a caller that is over its rate limit. */
export const rateLimited = (retryAfterSeconds: number, of = "calls"): Refusal<"rate_limited"> =>
  new Refusal({
    status: 429,
    code: "rate_limited",
    message: `Too many ${of}. Try again in ${retryAfterSeconds} s.`,
    retryAfterSeconds,
  });
