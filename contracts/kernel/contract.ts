import type { Schema } from "effect";
import type { Access, Permission, Principal } from "./access.ts";
import type { RefusalKind } from "./refusal.ts";
import { shape, type Shape } from "./shape.ts";

/** The entities that a message concerns, as `{ type: id }`. Lineage follows them. */
export type Refs = Readonly<Record<string, string | ReadonlyArray<string | null> | null>>;

interface Declared {
  /** One sentence for the API documents. */
  readonly summary: string;
  /** Raised when the shape changes. An actor refuses to guess at a version newer than its own. */
  readonly version?: number;
}

interface CallDeclaration<In, Written, Out, Code extends string> extends Declared {
  /** The actor that answers. */
  readonly actor: string;
  readonly access: Access;
  /** Its handler confines whoever is bound to a Brain or another company. Without this they are refused. */
  readonly honoursScope?: boolean;
  /** A person must have proved lately who they are: a token alone may have been stolen. */
  readonly sensitive?: boolean;
  readonly input: Schema.Codec<In, Written>;
  readonly output: Schema.Codec<Out, unknown>;
  /** The refusals that it gives besides the common ones. */
  readonly errors?: ReadonlyArray<RefusalKind<Code>>;
}

interface CommandRules<In> {
  /** Picks the actor instance. Turns of one key run one at a time. */
  key(input: In, messageId: string, sender: Principal): string;
  refs?(input: In, messageId: string, sender: Principal): Refs;
  /** Runs at the door on the raw body, before anything is checked or stored. */
  scrub?(body: unknown): unknown;
  /** Its payload holds nothing personal, so the journal keeps it when its entity is erased. */
  readonly outlivesErasure?: boolean;
  /** The allowance of a visitor's or a customer's network address that it counts against. */
  readonly addressLimit?: "forms";
  /** A long poll: the door holds the command until `ready` answers true, or `seconds` pass. */
  holdUntil?(input: In): { readonly seconds: number; readonly ready: Question<boolean> };
}

/** What the doors do for an exchange. */
export interface ExchangeRules {
  /** The allowance of the caller's network address that it counts against. */
  readonly limit?: "sign_in" | "refresh" | "codes" | "registration";
  /** A credential that is no longer good counts as none, since this is how to get a new one. */
  readonly forgivesCredential?: boolean;
}

interface Call<In, Written, Out, Code extends string> extends Required<Declared> {
  readonly name: string;
  readonly actor: string;
  readonly access: Access;
  readonly honoursScope?: boolean;
  readonly sensitive?: boolean;
  readonly input: Shape<In, Written>;
  readonly output: Shape<Out>;
  readonly errors: ReadonlyArray<RefusalKind<Code>>;
}

/** A message that changes state. It is journalled, and takes effect once. */
export interface Command<
  In = unknown,
  Out = unknown,
  Code extends string = string,
  Written = unknown,
>
  extends Call<In, Written, Out, Code>, CommandRules<In> {
  readonly kind: "command";
  /** A job is long work: a door answers 202 unless the caller asks to wait. */
  readonly job: boolean;
  readonly exchange?: ExchangeRules;
  /** The command as a value, for a turn to send. */
  of(input: In, options?: SendOptions): Sending<Out>;
}

/** A message that reads. It is not journalled. */
export interface Query<
  In = unknown,
  Out = unknown,
  Code extends string = string,
  Written = unknown,
> extends Call<In, Written, Out, Code> {
  readonly kind: "query";
  of(input: In): Question<Out>;
}

/** A committed fact, numbered per key of the actor that emits it. */
export interface Event<Body = unknown, Name extends string = string> extends Required<Declared> {
  readonly kind: "event";
  readonly name: Name;
  readonly body: Shape<Body>;
  /** The permission needed to follow it from outside. Without one the event is internal. */
  readonly public?: Permission;
  refs?(body: Body): Refs;
  /** The event as a value, for a turn to emit. */
  of(body: Body): Fact<Body, Name>;
}

/** Anything that a caller can send. */
export type Callable = Command | Query;

/** Whether a contract's messages go through a mailbox: a command's do, unless it is an exchange. */
export const isQueued = (contract: Callable): contract is Command & { exchange: undefined } =>
  contract.kind === "command" && contract.exchange === undefined;

/** When and where a sent command runs. */
export interface SendOptions {
  /** Not before this `Instant`. */
  readonly at?: string;
  /** Names the timer within the sender's key. Setting it again replaces it. */
  readonly timer?: string;
  /** Another tenant than the sender's. The sender must have checked that this is allowed. */
  readonly tenant?: string;
}

/** A command on its way out of a turn. */
export interface Sending<Out = unknown> extends SendOptions {
  readonly kind: "command";
  readonly contract: Command<unknown, Out>;
  readonly input: unknown;
}

/** A query with its input. */
export interface Question<Out = unknown> {
  readonly contract: Query<unknown, Out>;
  readonly input: unknown;
}

/** An event on its way out of a turn. */
export interface Fact<Body = unknown, Name extends string = string> {
  readonly kind: "event";
  readonly contract: Event;
  readonly name: Name;
  readonly body: Body;
}

const checkedName = <Name extends string>(name: Name): Name => {
  if (!/^[a-z][a-z0-9_]*(\.[a-z][a-z0-9_]*)+$/u.test(name)) {
    throw new Error(`"${name}" is not a message name. Write it like "shop.order.pay".`);
  }
  return name;
};

const call = <In, Written, Out, Code extends string>(
  name: string,
  declared: CallDeclaration<In, Written, Out, Code>,
): Call<In, Written, Out, Code> => ({
  ...declared,
  name: checkedName(name),
  version: declared.version ?? 1,
  input: shape(declared.input),
  output: shape(declared.output),
  errors: declared.errors ?? [],
});

/** Declares a command. */
export const command = <In, Written, Out, Code extends string = never>(
  name: string,
  declared: CallDeclaration<In, Written, Out, Code> &
    CommandRules<NoInfer<In>> &
    Partial<Pick<Command, "job" | "exchange">>,
): Command<In, Out, Code, Written> => {
  const contract: Command<In, Out, Code, Written> = {
    ...declared,
    ...call(name, declared),
    kind: "command",
    job: declared.job ?? false,
    of: (input, options) => ({ ...options, kind: "command", contract, input }),
  };
  return contract;
};

/**
 * Declares an exchange: a command that carries a credential. It is answered while the caller waits,
 * and never queued, repeated or parked. The journal gets neither its secrets nor its reply.
 */
export const exchange = <In, Written, Out, Code extends string = never>(
  name: string,
  {
    limit,
    forgivesCredential,
    ...declared
  }: CallDeclaration<In, Written, Out, Code> & ExchangeRules & Pick<Command, "outlivesErasure">,
): Command<In, Out, Code, Written> =>
  command(name, { ...declared, key: (_, id) => id, exchange: { limit, forgivesCredential } });

/** Declares a query. */
export const query = <In, Written, Out, Code extends string = never>(
  name: string,
  declared: CallDeclaration<In, Written, Out, Code>,
): Query<In, Out, Code, Written> => {
  const contract: Query<In, Out, Code, Written> = {
    ...call(name, declared),
    kind: "query",
    of: (input) => ({ contract, input }),
  };
  return contract;
};

/** Declares an event. */
export const event = <Body, const Name extends string>(
  name: Name,
  declared: Declared & {
    readonly body: Schema.Codec<Body, unknown>;
    readonly public?: Permission;
    refs?(body: NoInfer<Body>): Refs;
  },
): Event<Body, Name> => {
  const contract: Event<Body, Name> = {
    ...declared,
    kind: "event",
    name: checkedName(name),
    version: declared.version ?? 1,
    body: shape(declared.body),
    of: (body) => ({ kind: "event", contract, name, body }),
  };
  return contract;
};

/** The input that a contract's handler receives. */
export type InputOf<C extends Callable> = C["input"]["schema"]["Type"];
/** The input that a caller writes. */
export type WrittenOf<C extends Callable> = C["input"]["schema"]["Encoded"];
/** A contract's reply. */
export type OutputOf<C extends Callable> = C["output"]["schema"]["Type"];
