import { createHash } from "node:crypto";
import { Readable } from "node:stream";
import { describeError } from "../outage.ts";
import { StoreOutage, type FileStore, type Span } from "./store.ts";

/** A bucket, and the key to it. */
export interface Bucket {
  readonly name: string;
  readonly region: string;
  /** Another server than Amazon's. */
  readonly endpoint: string | undefined;
  readonly accessKeyId: string;
  readonly secretAccessKey: string;
  readonly sessionToken: string | undefined;
}

const answerTimeoutMs = 20_000;

/** The URL below which a bucket's objects are. */
export const bucketUrl = ({ name, region, endpoint }: Bucket): string => {
  if (endpoint !== undefined) return `${endpoint.replace(/\/+$/u, "")}/${name}`;
  // Amazon's certificate does not cover a bucket with a dot as part of the host.
  return name.includes(".")
    ? `https://s3.${region}.amazonaws.com/${name}`
    : `https://${name}.s3.${region}.amazonaws.com`;
};

const call = async (
  bucket: Bucket,
  method: string,
  key: string,
  { body, span }: { readonly body?: Uint8Array; readonly span?: Span | undefined } = {},
): Promise<Response> => {
  const { AwsV4Signer } = await import("aws4fetch");
  const { url, headers } = await new AwsV4Signer({
    ...bucket,
    service: "s3",
    method,
    url: `${bucketUrl(bucket)}/${key}`,
    headers: {
      ...(span && { Range: `bytes=${span.start}-${span.end}` }),
      // Signed, so that S3 refuses bytes that changed on the way.
      "X-Amz-Content-Sha256": createHash("sha256")
        .update(body ?? "")
        .digest("hex"),
    },
  }).sign();
  const patience = new AbortController();
  const timer = setTimeout(() => patience.abort(), answerTimeoutMs);
  try {
    return await fetch(url, { method, headers, body, redirect: "manual", signal: patience.signal });
  } catch (cause) {
    throw new StoreOutage(`S3 cannot be reached: ${describeError(cause)}`, { cause });
  } finally {
    clearTimeout(timer);
  }
};

// A wrong key or bucket is an outage too: the operator mends it, and no message is at fault.
const requireAnswered = async (response: Response, harmless?: string): Promise<void> => {
  const code = /<Code>(\w+)<\/Code>/u.exec(await response.text().catch(() => ""))?.[1];
  if (!response.ok && (code === undefined || code !== harmless))
    throw new StoreOutage(`S3 answered ${response.status} ${code ?? "without a code"}`);
};

/** Keeps files in a bucket, which stays private. */
export const s3Store = (bucket: Bucket): FileStore => ({
  put: async (key, bytes) => requireAnswered(await call(bucket, "PUT", key, { body: bytes })),

  open: async (key, span) => {
    const response = await call(bucket, "GET", key, { span });
    if (!response.ok || response.body === null)
      return requireAnswered(response, "NoSuchKey").then(() => undefined);
    if (span !== undefined && response.status !== 206) {
      await response.body.cancel();
      throw new StoreOutage("S3 answered a Range with the whole file");
    }
    const sizeBytes = Number(response.headers.get("content-length"));
    return { sizeBytes, bytes: Readable.fromWeb(response.body) };
  },

  remove: async (key) => requireAnswered(await call(bucket, "DELETE", key), "NoSuchKey"),
});
