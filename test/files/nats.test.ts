/** A service sends files as data URLs, and the door stores them as it does over HTTP. */
import { expect, test } from "vitest";
import { serviceOf } from "../gateway/service.ts";
import { refused } from "../identity/people.ts";
import { startSystem } from "../support/system.ts";
import { browserOf, dataUrl, pdf, picture } from "./samples.ts";

const system = await startSystem({ product: "brains" });
const { call } = await serviceOf(system);
const { open } = browserOf(system);

const setUp = async () => {
  const { name, operator } = await system.tenant();
  const upload = (body: object, headers = {}) =>
    call("files.file.upload", body, { Authorization: `Bearer ${operator.key}`, ...headers });
  const rows = () => system.sql`select id from stored_files where tenant = ${name}`;
  return { name, operator, upload, rows };
};

test("a file sent over NATS is stored in the sender's tenant, and travels on by reference", async () => {
  const { name, operator, upload } = await setUp();
  const file = dataUrl(pdf, "application/pdf;name=offer.pdf");
  const { status, body } = await upload({ file, entity: "order:42" });
  expect([status, body]).toMatchObject([200, { name: "offer.pdf", public: false }]);
  expect((await open(body.url)).bytes).toEqual(pdf);
  expect((await operator.ok("/v1/files?entity=order:42")).data).toMatchObject([{ id: body.id }]);
  expect((await call("files.file.get", { id: body.id })).status).toBe(404);

  const journal = JSON.stringify(await system.sql`select * from journal where tenant = ${name}`);
  expect(journal).toContain(body.id);
  expect(journal).not.toContain(pdf.toString("base64"));
});

test("an image sent over NATS is fitted, and gets a thumbnail", async () => {
  const { upload } = await setUp();
  const file = dataUrl(await picture(4096, 64).png().toBuffer());
  const { body } = await upload({ file, public: true });
  expect(body).toMatchObject({ content_type: "image/png", width: 2048, height: 32 });
  expect((await open(body.thumbnail_url)).headers["content-type"]).toBe("image/webp");
});

test("a repeat of an upload stores one file, whichever door it comes by", async () => {
  const { operator, upload, rows } = await setUp();
  const [input, key] = [{ file: dataUrl(pdf) }, { "Idempotency-Key": "one" }];
  const { body } = await upload(input, key);
  expect((await operator.post("/v1/files", input, key)).body).toEqual(body);
  expect(await upload({ file: dataUrl("other") }, key)).toMatchObject(
    refused(422, "idempotency_key_reused"),
  );
  expect(await rows()).toEqual([{ id: body.id }]);
});

test("an upload that is refused over NATS stores nothing", async () => {
  const { upload, rows } = await setUp();
  expect(await upload({ file: dataUrl("<svg/>") })).toMatchObject(refused(422, "bad_file", "file"));
  expect(await upload({ file: "data:,plain" })).toMatchObject(refused(422, "invalid", "file"));
  expect((await upload({ file: dataUrl(pdf) }, { Authorization: "Bearer no" })).status).toBe(401);
  expect(await rows()).toHaveLength(0);
});
