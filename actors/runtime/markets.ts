/** Keeps staff with a scope of markets from other markets' orders, in every module that takes one. */
import { Effect, Predicate } from "effect";
import { isPermission } from "../../contracts/kernel/index.ts";
import { requireOrderIn } from "../../storage/sales/markets.ts";
import type { Handler, Turn } from "./handlers.ts";

const check = (input: unknown, { principal }: Turn) =>
  Predicate.hasProperty(input, "order_id") && typeof input.order_id === "number"
    ? requireOrderIn(principal, input.order_id)
    : Effect.void;

const confined = (handler: Handler): Handler => {
  if (handler.message.kind === "subscription" || !isPermission(handler.message.access))
    return handler;
  switch (handler.shape) {
    case "query":
      return {
        ...handler,
        run: (input, turn) => Effect.andThen(check(input, turn), handler.run(input, turn)),
      };
    case "ordinary":
      return {
        ...handler,
        run: (input, turn) => Effect.andThen(check(input, turn), handler.run(input, turn)),
      };
    case "outside":
      return {
        ...handler,
        call: (input, turn) => Effect.andThen(check(input, turn), handler.call(input, turn)),
      };
    case "decider":
    case "exchange":
      throw new Error(`${handler.message.name} has a shape that cannot be confined to markets.`);
  }
};

/**
 * Has each call of staff that gives an `order_id` refuse another market's. A list, and a call that
 * comes to an order in another way, must see to that itself.
 */
export const withinMarkets = (handlers: ReadonlyArray<Handler>): Array<Handler> =>
  handlers.map(confined);
