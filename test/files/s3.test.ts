import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { readConfig } from "../../ops/config.ts";
import { bucketUrl } from "../../storage/files/s3.ts";
import { refused } from "../identity/people.ts";
import { startSystem } from "../support/system.ts";
import { startS3 } from "./s3-server.ts";
import { browserOf, dataUrl, pdf } from "./samples.ts";

const s3 = await startS3();
const system = await startSystem({ product: "brains", env: s3.env });
const { operator } = system;
const { open } = browserOf(system);
const keysOf = (id: string) => [...s3.objects.keys()].filter((key) => key.includes(id));

test("a file goes to the bucket and not to the disk, and one that the bucket lost is not found", async () => {
  const { id, url } = await operator.ok("/v1/files", { file: dataUrl(pdf) });
  expect((await open(url)).bytes).toEqual(pdf);
  expect(existsSync(`${system.environment.CALLOSUM_DATA_DIR}/files`)).toBe(false);
  expect(s3.objects.delete(String(keysOf(id)[0]))).toBe(true);
  expect((await open(url)).status).toBe(404);
});

test("a part of a file is read from the bucket", async () => {
  const { url } = await operator.ok("/v1/files", { file: dataUrl(pdf) });
  expect(await open(url, { headers: { Range: "bytes=1-3" } })).toMatchObject({
    status: 206,
    bytes: pdf.subarray(1, 4),
  });
});

test("while the bucket fails callers are told to repeat, and a deletion waits", async () => {
  const { id, url } = await operator.ok("/v1/files", { file: dataUrl(pdf) });
  const upload = () =>
    operator.post("/v1/files", { file: dataUrl("later") }, { "Idempotency-Key": "one" });
  s3.state.isSlowingDown = true;
  expect(await upload()).toMatchObject(refused(503, "unavailable"));
  expect((await open(url)).status).toBe(503);
  const before = s3.state.refused;
  expect((await operator.delete(`/v1/files/${id}`)).status).toBe(204);
  await expect.poll(() => s3.state.refused).toBeGreaterThan(before);

  s3.state.isSlowingDown = false;
  expect(String((await open((await upload()).body.url)).bytes)).toBe("later");
  await expect.poll(() => (system.clock.advance(1), keysOf(id))).toEqual([]);
});

test.each([
  ["AWS_SECRET_ACCESS_KEY", "SignatureDoesNotMatch"],
  ["AWS_ACCESS_KEY_ID", "InvalidAccessKeyId"],
  ["AWS_REGION", "AuthorizationHeaderMalformed"],
  ["S3_BUCKET", "NoSuchBucket"],
])("a wrong %s is reported as %s, never as a missing file", async (name, code) => {
  const { fileStore } = readConfig({ ...s3.env, [name]: "wrong" }).deployment;
  await expect(fileStore.put("a", pdf)).rejects.toThrow(code);
  await expect(fileStore.open("a")).rejects.toThrow(code);
});

test("S3 without a bucket does not start, and Amazon's address needs no endpoint", () => {
  expect(() => readConfig({ ...s3.env, S3_BUCKET: "" })).toThrow("S3_BUCKET must be set");
  const bucket = {
    region: "eu-west-1",
    endpoint: undefined,
    accessKeyId: "",
    secretAccessKey: "",
    sessionToken: undefined,
  };
  expect(bucketUrl({ ...bucket, name: "cars" })).toBe("https://cars.s3.eu-west-1.amazonaws.com");
  expect(bucketUrl({ ...bucket, name: "a.b" })).toBe("https://s3.eu-west-1.amazonaws.com/a.b");
});
