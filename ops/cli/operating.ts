/** `call`, `keys`, `dead-letters` and `actors`. */
import type { Command } from "commander";
import { CreateKey, ListKeys, RevokeKey, type ApiKey } from "../../contracts/identity/keys.ts";
import {
  DiscardDeadLetter,
  ListActors,
  ListDeadLetters,
  RetryDeadLetter,
} from "../../contracts/runtime/messages.ts";
import { callByName } from "../http-caller.ts";
import { wholeNumber } from "./arguments.ts";
import { readBytes } from "./files.ts";
import { everyPage, plain, printJson, progressOf, report, scopeInWords, table } from "./output.ts";
import { clientOf, serverCommand, targetOf, type Reaching } from "./target.ts";

const addCall = (program: Command): void => {
  serverCommand(
    program,
    "call <contract> [json]",
    "call any contract; the input is JSON, @file, or - for standard input",
  )
    .option("--idempotency-key <key>", "make a repeat of this call harmless")
    .action(
      async (contract: string, json = "{}", options: Reaching & { idempotencyKey?: string }) => {
        const input = String(json);
        const body = /^(@|-$)/u.test(input) ? await readBytes(input.replace(/^@/u, "")) : input;
        const { idempotencyKey } = options;
        printJson(
          await callByName(targetOf(options), contract, body, {
            idempotencyKey,
            onProgress: progressOf("done"),
          }),
        );
      },
    );
};

interface KeyOptions extends Reaching {
  readonly brain?: string;
  readonly role?: string;
  readonly dealer?: string;
  readonly distributor?: string;
  readonly lender?: string;
  readonly market?: ReadonlyArray<string>;
  readonly callsPerMinute?: number;
}

const creatorInWords = ({ id, name, active }: NonNullable<ApiKey["created_by"]>): string =>
  `${name ?? id}${active ? "" : " (no longer active)"}`;

const addKeys = (keys: Command): void => {
  serverCommand(keys, "list", "list the keys", true).action(async (options: Reaching) => {
    const client = clientOf(options);
    const data = await everyPage((page) => client.call(ListKeys, page));
    report(options, { data }, () =>
      table(
        data.map(
          ({
            id,
            name,
            brain,
            role,
            scope: { brain: _, ...scope },
            prefix,
            created_by,
            revoked_at,
          }) => ({
            id,
            name,
            "speaks for": brain ?? (role === null ? "operator" : null),
            role,
            scope: scopeInWords(scope),
            prefix,
            revoked: revoked_at,
            "made by": created_by && creatorInWords(created_by),
          }),
        ),
        "There are no keys.",
      ),
    );
  });

  serverCommand(keys, "create [name]", "make a key, an operator's unless it has a Brain or a role")
    .option("--brain <name>", "the one Brain that it speaks for")
    .option("--role <role>", "the role whose permissions it has")
    .option("--dealer <id>", "confine that role to one dealer")
    .option("--distributor <id>", "confine it to one distributor")
    .option("--lender <id>", "confine it to one lender")
    .option(
      "--market <name>",
      "confine it to a market; may be repeated",
      (market: string, earlier: Array<string> | undefined) => [...(earlier ?? []), market],
    )
    .option("--calls-per-minute <number>", "its rate limit", wholeNumber)
    .action(async (name: string | undefined, options: KeyOptions) => {
      const { brain, role, dealer, distributor, lender, market: markets } = options;
      const scope = { dealer, distributor, lender, markets };
      const made = await clientOf(options).call(CreateKey, {
        name: name ?? brain ?? role ?? "operator",
        brain,
        role,
        scope: Object.values(scope).some((value) => value !== undefined) ? scope : null,
        calls_per_minute: options.callsPerMinute,
      });
      const holder = made.brain ?? (made.role === null ? "an operator" : `the role ${made.role}`);
      report(options, made, () => [
        `Key ${made.id} for ${plain(holder)}, shown only this once:`,
        made.key,
      ]);
    });

  serverCommand(keys, "revoke <id>", "revoke a key").action(
    async (id: string, options: Reaching) => {
      const revoked = await clientOf(options).call(RevokeKey, { id });
      report(options, revoked, () => [`Revoked "${plain(revoked.name)}".`]);
    },
  );
};

const addDeadLetters = (letters: Command): void => {
  serverCommand(letters, "list", "list the parked messages", true)
    .option("--actor <name>", "only this actor's")
    .action(async (options: Reaching & { actor?: string }) => {
      const client = clientOf(options);
      const data = await everyPage((page) =>
        client.call(ListDeadLetters, { ...page, actor: options.actor }),
      );
      report(options, { data }, () =>
        table(
          data.map(({ id, name, actor, parked_at, holding, error }) => ({
            id,
            name,
            actor,
            parked: parked_at,
            holding,
            error,
          })),
          "There are no dead letters.",
        ),
      );
    });

  for (const [verb, done, contract] of [
    ["retry", "Sent again", RetryDeadLetter],
    ["discard", "Discarded", DiscardDeadLetter],
  ] as const) {
    serverCommand(letters, `${verb} <id>`, `${verb} a parked message`).action(
      async (id: string, options: Reaching) => {
        const letter = await clientOf(options).call(contract, { id });
        report(options, letter, () => [`${done}: ${letter.name} ${letter.id}.`]);
      },
    );
  }
};

const addActors = (program: Command): void => {
  serverCommand(program, "actors", "list the actors, and what waits for each").action(
    async (options: Reaching) => {
      const actors = await clientOf(options).call(ListActors, {});
      report(options, actors, () =>
        table(
          actors.data.map(({ actor, depth, oldest_age_ms, timers, dead_letters, instances }) => ({
            actor,
            waiting: depth,
            "oldest ms": oldest_age_ms,
            timers,
            "dead letters": dead_letters,
            instances: instances.join(", ") || null,
          })),
          "There are no actors.",
        ),
      );
    },
  );
};

/** Adds the commands of operators. */
export const addOperating = (program: Command): void => {
  addCall(program);
  addKeys(program.command("keys").description("create, list and revoke API keys"));
  addDeadLetters(
    program.command("dead-letters").description("list, retry and discard parked messages"),
  );
  addActors(program);
};
