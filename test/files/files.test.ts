import { readdirSync } from "node:fs";
import { createServer, request } from "node:http";
import { connect } from "node:net";
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { newTown, refused } from "../identity/people.ts";
import { startSystem } from "../support/system.ts";
import { browserOf, dataUrl, part, pdf, picture } from "./samples.ts";

const system = await startSystem({ env: { CALLOSUM_ALLOWED_HOSTS: "127.0.0.1" } });
const { post, open } = browserOf(system);
const town = await newTown(system);
const { operator } = town;
const png = await picture().png().toBuffer();
const onDisk = (id: string) =>
  readdirSync(`${system.environment.CALLOSUM_DATA_DIR}/files`, {
    recursive: true,
    encoding: "utf8",
  }).filter((path) => path.includes(id));
const holderOf = async (...permissions: Array<string>) => {
  const { name } = await operator.ok("/v1/roles", { name: permissions.join(" "), permissions });
  return town.staff(name);
};

test("a public file is served to anybody under its type, and may be cached", async () => {
  const { status, body } = await post(operator, "/v1/files", {
    file: part(png),
    type: "cars",
    public: "true",
  });
  expect([status, new URL(body.url).pathname]).toEqual([
    201,
    `/uploads/cars/${body.id}.${town.name}.png`,
  ]);
  const { headers, bytes } = await open(body.url);
  expect(headers).toMatchObject({
    "content-type": "image/png",
    "cache-control": "public, max-age=3600",
    "content-length": String(bytes.length),
  });
  expect((await open(body.url, { headers: { "If-None-Match": `W/${headers.etag}` } })).status).toBe(
    304,
  );
  expect((await open(body.url, { method: "HEAD" })).headers["content-length"]).toBe(
    String(body.size_bytes),
  );
  for (const wrong of [
    body.url.replace(".png", ".html"),
    body.url.replace(town.name, "default"),
    "http://a/uploads/a/..%2F..%2Fsecrets.json",
    "http://a/uploads/%00/%00",
  ])
    expect((await open(wrong)).status).toBe(404);
});

test("more downloads than fit at once can follow one another", async () => {
  const { url } = await operator.ok("/v1/files", { file: dataUrl(pdf) });
  for (let round = 0; round < 27; round += 1) {
    const answers = await Promise.all(
      Array.from({ length: 20 }, (_, n) => open(url, { method: n % 2 ? "HEAD" : "GET" })),
    );
    expect(answers.filter(({ status }) => status !== 200)).toEqual([]);
  }
});

test("readers who hang up before the answer harm nothing", async () => {
  const { url } = await operator.ok("/v1/files", { file: dataUrl(pdf), public: true });
  const hangUp = async () => {
    const socket = connect(Number(new URL(system.url()).port), "127.0.0.1");
    socket.write(`GET ${new URL(url).pathname} HTTP/1.1\r\nHost: a\r\n\r\n`, () =>
      socket.destroy(),
    );
    await once(socket, "close");
  };
  for (let round = 0; round < 30; round += 1) {
    await Promise.all(Array.from({ length: 20 }, hangUp));
    expect((await open(url)).status).toBe(200);
  }
});

test("a private file opens only by its own link, until that expires", async () => {
  const file = await operator.ok("/v1/files", { file: dataUrl(png) });
  const other = await operator.ok("/v1/files", { file: dataUrl(png) });
  expect(await open(file.url)).toMatchObject({
    status: 200,
    headers: { "cache-control": "no-store" },
  });
  const [bare] = file.url.split("?");
  for (const wrong of [
    bare,
    bare + new URL(other.url).search,
    file.url.replace("expires=", "expires=9"),
    `${file.url}&signature=a`,
  ])
    expect((await open(wrong)).status).toBe(404);
  system.clock.advance(901);
  expect((await open(file.url)).status).toBe(403);
  expect((await open((await operator.ok(`/v1/files/${file.id}`)).url)).status).toBe(200);
});

test.each([
  ["bytes=2-4", 206, "bytes 2-4/10", "234"],
  ["bytes=7-", 206, "bytes 7-9/10", "789"],
  ["bytes=0-0", 206, "bytes 0-0/10", "0"],
  ["Bytes=8-99999999999999999999", 206, "bytes 8-9/10", "89"],
  ["bytes=-2", 206, "bytes 8-9/10", "89"],
  ["bytes=-50", 206, "bytes 0-9/10", "0123456789"],
  ["bytes=10-", 416, "bytes */10", "range_not_satisfiable"],
  ["bytes=-0", 416, "bytes */10", "range_not_satisfiable"],
  ["bytes=4-2", 200, undefined, "0123456789"],
  ["bytes=0-1,4-5", 200, undefined, "0123456789"],
  ["bytes=-", 200, undefined, "0123456789"],
  ["lines=1-2", 200, undefined, "0123456789"],
])("Range: %s gets %i", async (Range, status, part, body) => {
  const { url } = await operator.ok("/v1/files", { file: dataUrl("0123456789") });
  const { headers, bytes, ...answer } = await open(url, { headers: { Range } });
  expect([answer.status, headers["content-range"]]).toEqual([status, part]);
  expect(status === 416 ? JSON.parse(String(bytes)).code : String(bytes)).toBe(body);
});

test("a download is resumed only by its own tag, and only with its link", async () => {
  const { url, thumbnail_url } = await operator.ok("/v1/files", { file: dataUrl(png) });
  const whole = await open(url);
  expect(whole.headers["accept-ranges"]).toBe("bytes");
  const resumed = (link: string, tag: unknown) =>
    open(link, { headers: { Range: "bytes=5-", "If-Range": String(tag) } });
  expect((await resumed(url, whole.headers.etag)).bytes).toEqual(whole.bytes.subarray(5));
  expect(await resumed(url, '"another"')).toMatchObject({ status: 200, bytes: whole.bytes });
  expect((await resumed(url.split("?")[0], whole.headers.etag)).status).toBe(404);
  const thumbnail = await open(thumbnail_url);
  expect((await resumed(thumbnail_url, thumbnail.headers.etag)).bytes).toEqual(thumbnail.bytes);
});

test("a cache keeps a public file apart for each origin, also when it was asked for by none", async () => {
  const { url } = await operator.ok("/v1/files", { file: dataUrl(pdf), public: true });
  for (const headers of [{}, { Origin: "https://shop.example.com" }])
    expect((await open(url, { headers })).headers.vary).toBe("Origin");
});

test("neither bytes nor links are in the journal", async () => {
  const { id, url } = await operator.ok("/v1/files", {
    file: dataUrl("words for the store alone"),
  });
  const journal = JSON.stringify(await system.sql`select * from journal`);
  expect(journal).toContain(id);
  for (const text of [
    "words for",
    btoa("words for"),
    String(new URL(url).searchParams.get("signature")),
  ])
    expect(journal).not.toContain(text);
});

test("an uploader reaches only their own files, and another tenant none", async () => {
  const clerk = await holderOf("files.upload");
  const own = await clerk.ok("/v1/files", { file: dataUrl(pdf), entity: "order:1" });
  const theirs = await operator.ok("/v1/files", { file: dataUrl(pdf), entity: "order:1" });
  const ids = async (caller: typeof operator, path: string) =>
    (await caller.ok(path)).data.map(({ id }: { id: string }) => id);
  expect(await ids(clerk, "/v1/me/files")).toEqual([own.id]);
  expect(await ids(clerk, "/v1/me/files?entity=order:1")).toEqual([own.id]);
  expect(await ids(operator, "/v1/files?entity=order:1")).toEqual([theirs.id, own.id]);
  expect(await ids(system.operator, "/v1/files?entity=order:1")).toEqual([]);
  expect((await clerk.get(`/v1/me/files/${theirs.id}`)).status).toBe(404);
  expect((await clerk.delete(`/v1/me/files/${theirs.id}`)).status).toBe(404);
  expect((await system.operator.get(`/v1/files/${own.id}`)).status).toBe(404);
  expect(await operator.post("/v1/files", { file: own.id, public: true })).toMatchObject(
    refused(422, "invalid", "file"),
  );
  expect((await clerk.delete(`/v1/me/files/${own.id}`)).status).toBe(204);
});

test("a deleted file is gone from every gateway and from the disk", async () => {
  const second = await system.join({ WORK_MODE: "gateway" });
  onTestFinished(() => second.stop());
  const { id, url } = await operator.ok("/v1/files", { file: dataUrl(png), public: true });
  const cached = { headers: { "If-None-Match": `"${id}"` } };
  const there = async () => (await open(url, cached, second.connection.http)).status;
  expect([await there(), (await open(url, cached)).status, onDisk(id).length]).toEqual([
    304, 304, 2,
  ]);
  expect((await operator.delete(`/v1/files/${id}`)).status).toBe(204);
  expect((await open(url, cached)).status).toBe(404);
  await expect.poll(there).toBe(404);
  await expect.poll(() => system.sql`select from stored_files where id = ${id}`).toHaveLength(0);
  expect(onDisk(id)).toEqual([]);
});

test("20 MiB pass either way, and a byte more does not", async () => {
  const most = Buffer.alloc(20 * 1024 * 1024, "a,b\n");
  const { body } = await post(operator, "/v1/files", { file: part(most) });
  expect((await open(body.url)).bytes.equals(most)).toBe(true);
  expect((await operator.ok("/v1/files", { file: dataUrl(most) })).size_bytes).toBe(most.length);
  expect(await post(operator, "/v1/files", { file: part(`${most.toString()}a`) })).toMatchObject(
    refused(413, "too_large", "file"),
  );
});

test("room for files is not room for anything else", async () => {
  for (const entity of ["a".repeat(2_000_000), Array.from({ length: 600_000 }, () => [])])
    expect(await operator.post("/v1/files", { file: dataUrl(pdf), entity })).toMatchObject(
      refused(413, "too_large"),
    );
});

const announce = (key: string | undefined) => {
  const headers = {
    "Content-Length": 25 * 1024 * 1024,
    ...(key && { Authorization: `Bearer ${key}` }),
  };
  const call = request(`${system.url()}/v1/files`, { method: "POST", headers }).on(
    "error",
    () => {},
  );
  call.flushHeaders();
  onTestFinished(() => void call.destroy());
  return new Promise((resolve) => call.on("response", ({ statusCode }) => resolve(statusCode)));
};

test("a stranger is refused before the body, and uploads share the gateway's bytes", async () => {
  expect(await announce(undefined)).toBe(401);
  expect(await Promise.race([1, 2, 3].map(() => announce(operator.key)))).toBe(503);
});

test("uploads at once cannot pass the allowance, which is new after a day", async () => {
  const { operator: own, configure } = await newTown(system);
  await configure("files", { daily_mib: { staff: 1 } });
  const upload = async () =>
    (await own.post("/v1/files", { file: dataUrl("a".repeat(400_000)) })).status;
  expect((await Promise.all([1, 2, 3, 4, 5].map(upload))).toSorted((a, b) => a - b)).toEqual([
    201, 201, 429, 429, 429,
  ]);
  system.clock.advance(86_401);
  expect(await upload()).toBe(201);
});

test("a file is fetched from an allowed host, and from no other private one", async () => {
  const asked: Array<string | undefined> = [];
  const server = createServer(({ url }, response) => {
    asked.push(url);
    if (url === "/moved") response.writeHead(302, { Location: "/a.pdf" });
    if (url === "/gone") response.writeHead(404);
    response.end(url === "/page" ? "<html>" : pdf);
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const fetchFrom = (host: string, path: string) =>
    system.operator.post("/api/admin/download-file", {
      url: `http://${host}:${Object(server.address()).port}${path}`,
    });

  expect((await fetchFrom("localhost", "/a.pdf")).body.message).toContain("not a public host");
  expect(asked).toEqual([]);
  const { data } = (await fetchFrom("127.0.0.1", "/price%20list.pdf?token=1")).body;
  expect([data.name, (await open(data.url)).bytes]).toEqual(["price list.pdf", pdf]);
  for (const [path, code] of Object.entries({
    "/moved": "not_fetched",
    "/gone": "not_fetched",
    "/page": "bad_file",
  }))
    expect(await fetchFrom("127.0.0.1", path)).toMatchObject({ status: 422, body: { code } });
});

test("a tenant's logo is a URL, an upload or base64", async () => {
  const path = `/api/clients/${town.name}`;
  const logo = async () => (await operator.ok(`/v1/tenants/${town.name}`)).logo;
  for (const change of [
    () => post(operator, path, { _method: "PUT", "information[logo]": part(png) }),
    () => operator.put(path, { information: { logo: dataUrl(png) } }),
    () => operator.patch(`/v1/tenants/${town.name}`, { logo: dataUrl(png) }),
  ]) {
    await operator.put(path, { logo: "https://example.com/a.png" });
    expect(await logo()).toBe("https://example.com/a.png");
    expect(await change()).toMatchObject({ status: 200 });
    expect((await open(await logo())).headers["content-type"]).toBe("image/png");
  }
  expect((await operator.put(path, { logo: dataUrl(pdf) })).body.message).toBe(
    "logo must be an image.",
  );
});

test("OpenAPI describes uploads and downloads", async () => {
  const { paths } = await operator.ok("/openapi.json");
  expect(
    paths["/v1/files"].post.requestBody.content["multipart/form-data"].schema.properties.file,
  ).toMatchObject({ type: "string", contentMediaType: "application/octet-stream" });
  expect(paths["/uploads/{type}/{filename}"].get.responses).toHaveProperty("200");
});
