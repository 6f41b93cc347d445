/** Calls a contract by its name over HTTP, and follows it to its outcome. It runs in browsers too. */
import { Predicate, Result, Schema } from "effect";
import { Problem, Refusal, type Progress } from "../contracts/kernel/index.ts";
import { MessageStatus } from "../contracts/runtime/messages.ts";

/** Where Callosum is, and as whom to call it. */
export interface Target {
  readonly url: string;
  /** An API key or an access token. */
  readonly key?: string | undefined;
  /** The tenant of a caller who has neither. */
  readonly tenant?: string | undefined;
}

/** What can be said about one call. */
export interface CallOptions {
  /** A repeat with the same key gives the first reply, and does nothing again. */
  readonly idempotencyKey?: string | undefined;
  readonly signal?: AbortSignal | undefined;
  /** Hears how far a job has come. */
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

const followEveryMs = 200;
const whenBusyMs = 1000;
const pause = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));
const readStatus = Schema.decodeUnknownSync(MessageStatus);

const standardMembers = new Set(["type", "title", ...Object.keys(Problem.fields)]);

// A problem document has its extensions beside its other members.
const readProblem = (document: unknown) => {
  const members = Predicate.isObject(document) ? document : {};
  const further = Object.entries(members).filter(
    ([name, value]) => !standardMembers.has(name) && typeof value === "string",
  );
  return Schema.decodeUnknownResult(Problem)(
    further.length === 0 ? members : { ...members, extensions: Object.fromEntries(further) },
  );
};

const replyIn = async (response: Response): Promise<unknown> => {
  const text = await response.text();
  const body = Result.try((): unknown => (text === "" ? null : JSON.parse(text)));
  if (response.ok && Result.isSuccess(body)) return body.success;
  const problem = Result.flatMap(body, readProblem);
  if (Result.isSuccess(problem)) throw Refusal.of(problem.success);
  throw new Error(
    `${new URL(response.url).origin} answered ${response.status}, but not as Callosum does. Check the URL.`,
  );
};

/** Sends a JSON body to a contract, and gives the reply. Rejects with a `Refusal` for a "no". */
export const callByName = async (
  { url, key, tenant }: Target,
  contract: string,
  body: string | Uint8Array<ArrayBuffer>,
  { idempotencyKey, signal, onProgress }: CallOptions = {},
): Promise<unknown> => {
  const base = url.replace(/\/+$/u, "");
  const headers = new Headers(key === undefined ? {} : { Authorization: `Bearer ${key}` });
  if (tenant !== undefined) headers.set("X-Tenant", tenant);
  const sending = new Headers([...headers, ["Content-Type", "application/json"]]);
  if (idempotencyKey !== undefined) sending.set("Idempotency-Key", idempotencyKey);
  const response = await fetch(`${base}/v1/call/${encodeURIComponent(contract)}`, {
    method: "POST",
    headers: sending,
    body,
    signal,
  });

  // Both statuses mean that the command is committed and will have its turn.
  const id = response.headers.get("Callosum-Message-Id");
  if (id === null || (response.status !== 202 && response.status !== 504)) return replyIn(response);
  await response.body?.cancel();
  for (;;) {
    const standing = await fetch(`${base}/v1/messages/${id}`, { headers, signal });
    // These refuse the question alone. Taken for the command's outcome, they would have it sent twice.
    if (standing.status === 429 || standing.status === 503) {
      await standing.body?.cancel();
      await pause(whenBusyMs);
      continue;
    }
    const { status, progress, reply, problem } = readStatus(await replyIn(standing));
    if (problem !== null) throw Refusal.of(problem);
    if (status === "done") return reply;
    if (progress !== null) onProgress?.(progress);
    await pause(followEveryMs);
  }
};
