import type { ServerResponse } from "node:http";
import { finished, pipeline } from "node:stream";
import type { Refusal } from "../../contracts/kernel/index.ts";
import { problemDocument, problemHeaders } from "../problems.ts";

/** An HTTP response that is ready to be sent. */
export interface Response {
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string | Uint8Array;
  /** A body that comes over time, in place of `body`. `close` is called once, however it ends. */
  readonly stream?: {
    readonly frames: AsyncIterable<string | Uint8Array>;
    readonly close: () => void;
  };
}

/** A JSON response. */
export const json = (status: number, value: unknown, headers?: Response["headers"]): Response => ({
  status,
  headers: { "Content-Type": "application/json", ...headers },
  body: JSON.stringify(value),
});

/** A response of plain text. */
export const plainText: typeof json = (status, value, headers) => ({
  status,
  headers: { "Content-Type": "text/plain; charset=utf-8", ...headers },
  body: String(value),
});

/** The response for a refusal. */
export const problem = (refusal: Refusal, headers?: Response["headers"]): Response =>
  json(refusal.status, problemDocument(refusal), {
    "Content-Type": "application/problem+json",
    ...problemHeaders(refusal),
    ...headers,
  });

/** Sends a response. */
export const write = (to: ServerResponse, { status, headers, body, stream }: Response): void => {
  const length =
    status === 204 || status === 304 || stream
      ? undefined
      : { "Content-Length": Buffer.byteLength(body) };
  to.writeHead(status, {
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
    ...length,
    ...headers,
  });
  if (stream === undefined) return void to.end(body);
  // Piping to a caller who has already left would throw.
  if (to.destroyed) return stream.close();
  finished(to, stream.close);
  if (to.req.method === "HEAD") return void to.end();
  pipeline(stream.frames, to, () => {});
};
