/** A stand-in for S3: one bucket, Signature Version 4 worked out from the request, and S3's errors. */
import { createHash, createHmac } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import { buffer } from "node:stream/consumers";
import { afterAll } from "vitest";

const sha256 = (data: string | Buffer) => createHash("sha256").update(data).digest("hex");
const hmac = (key: string | Buffer, text: string) =>
  createHmac("sha256", key).update(text).digest();
const authorization =
  /^AWS4-HMAC-SHA256 Credential=(\w+)\/([^,]+), ?SignedHeaders=([^,]+), ?Signature=(\w+)$/u;
const [keyId, secret, region, bucket] = [
  "TESTKEY",
  "a/secret+of-the-tests",
  "me-south-1",
  "uploads",
];

const faultIn = (
  { method, url = "", headers }: IncomingMessage,
  body: Buffer,
): [number, string] | undefined => {
  const [, id, scope = "", signed = "", signature] =
    authorization.exec(headers.authorization ?? "") ?? [];
  const names = signed.split(";");
  const mustBeSigned = Object.keys(headers).filter((name) => /^(host$|x-amz-)/u.test(name));
  if (id === undefined || mustBeSigned.some((name) => !names.includes(name)))
    return [403, "AccessDenied"];
  if (id !== keyId) return [403, "InvalidAccessKeyId"];
  const [time, payload] = [String(headers["x-amz-date"]), headers["x-amz-content-sha256"]];
  if (scope !== `${time.slice(0, 8)}/${region}/s3/aws4_request`)
    return [400, "AuthorizationHeaderMalformed"];
  const lines = names.map((name) => `${name}:${String(headers[name]).trim()}\n`).join("");
  const canonical = [method, url, "", lines, signed, payload].join("\n");
  const key = scope.split("/").reduce<string | Buffer>(hmac, `AWS4${secret}`);
  if (
    hmac(key, ["AWS4-HMAC-SHA256", time, scope, sha256(canonical)].join("\n")).toString("hex") !==
    signature
  )
    return [403, "SignatureDoesNotMatch"];
  if (payload !== sha256(body)) return [400, "XAmzContentSHA256Mismatch"];
  if (method === "PUT" && headers["content-length"] === undefined)
    return [411, "MissingContentLength"];
  return url.startsWith(`/${bucket}/`) ? undefined : [404, "NoSuchBucket"];
};

export const startS3 = async () => {
  const objects = new Map<string, Buffer>();
  const state = { isSlowingDown: false, refused: 0 };
  const server = createServer(async (request, response) => {
    const { method, url = "" } = request;
    const body = await buffer(request);
    const fail = (status: number, code: string) => {
      state.refused += 1;
      response
        .writeHead(status, { "Content-Type": "application/xml" })
        .end(`<?xml version="1.0" encoding="UTF-8"?>\n<Error><Code>${code}</Code></Error>`);
    };
    const fault = faultIn(request, body);
    if (fault !== undefined) return fail(...fault);
    if (state.isSlowingDown) return fail(503, "SlowDown");
    if (method === "GET") {
      const object = objects.get(url);
      if (object === undefined) return fail(404, "NoSuchKey");
      const [, first, last] = /^bytes=(\d+)-(\d+)$/u.exec(request.headers.range ?? "") ?? [];
      if (first === undefined) return void response.end(object);
      if (Number(first) >= object.length) return fail(416, "InvalidRange");
      const end = Math.min(Number(last), object.length - 1);
      response.statusCode = 206;
      response.setHeader("Content-Range", `bytes ${first}-${end}/${object.length}`);
      return void response.end(object.subarray(Number(first), end + 1));
    }
    if (method === "PUT") objects.set(url, body);
    else objects.delete(url);
    response.writeHead(method === "PUT" ? 200 : 204).end();
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  afterAll(() => void server.close());
  const env = {
    STORAGE_PROVIDER: "s3",
    S3_ENDPOINT: `http://127.0.0.1:${Object(server.address()).port}`,
    S3_BUCKET: bucket,
    AWS_REGION: region,
    AWS_ACCESS_KEY_ID: keyId,
    AWS_SECRET_ACCESS_KEY: secret,
  };
  return { objects, state, env };
};
