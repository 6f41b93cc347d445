import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { afterEach, describe, expect, test } from "vitest";
import { opening } from "../connector/company.ts";
import { newTown } from "../identity/people.ts";
import { idOf, settled, startBank } from "../runtime/teller.ts";
import { serviceOf } from "./service.ts";

const system = await startBank({}, "all");
const { operator } = system;
const service = await serviceOf(system);

afterEach(async () => {
  await settled(system);
  expect((await operator.ok("/v1/dead-letters")).data).toEqual([]);
  expect(system.logs.filter((line) => /"level":"error"|attempt \d failed/u.test(line))).toEqual([]);
});

const doors = {
  http: (body: string | Uint8Array, headers = {}) =>
    operator.post("/v1/call/bank.decider.credit", body, headers),
  nats: (body: string | Uint8Array, headers = {}) =>
    service.call("bank.decider.credit", body, headers),
};
const credit = (more: string) => `{"account":"a","amount":1,${more}}`;
const nested = (levels: number) => "[".repeat(levels) + "]".repeat(levels);

const refused: ReadonlyArray<[string, string | Uint8Array, number, string, string?]> = [
  ["cut-off JSON", '{"account":"a', 400, "ends too early"],
  ["a trailing comma", credit(""), 400, "at position 26"],
  ["a form", "account=a&amount=1", 400, "cannot be parsed"],
  ["Latin-1", Buffer.from(credit('"note":"café"'), "latin1"), 400, "not valid UTF-8"],
  ["65 levels", credit(`"details":${nested(64)}`), 400, "64 levels"],
  ["400,000 levels", nested(400_000), 400, "64 levels"],
  ["over 1 MiB", credit(`"details":"${"x".repeat(1024 * 1024)}"`), 413, "1048576 bytes"],
  ["no body", "", 422, "is required", "account"],
  ["null", "null", 422, "The body must be"],
  ["a list", "[1]", 422, "The body must be"],
  ["a misspelt field", credit('"noet":"x"'), 422, "not a known field", "noet"],
  ["a number as text", '{"account":"a","amount":"1"}', 422, "must be", "amount"],
  ["a fraction", '{"account":"a","amount":1.5}', 422, "must be", "amount"],
  ["a NUL", credit('"note":"a\\u0000"'), 422, "NUL", "note"],
  ["a NUL in a name", credit('"details":{"a\\u0000":1}'), 422, "NUL", "details.a\uFFFD"],
  ["a lone surrogate", credit('"details":[0,"\\ud83d"]'), 422, "surrogate", "details.1"],
  ["an infinite number", credit('"details":1e999'), 422, "too large a number", "details"],
  [
    "a number that would be rounded",
    credit('"details":9007199254740993'),
    422,
    "too large a number",
    "details",
  ],
  ["__proto__", credit('"__proto__":{"note":"x"}'), 422, "reserved name", "__proto__"],
  [
    "an inner __proto__",
    credit('"details":{"__proto__":{}}'),
    422,
    "reserved name",
    "details.__proto__",
  ],
  ["constructor", credit('"constructor":{}'), 422, "not a known field", "constructor"],
  ["a line break in a name", credit('"a\\r\\nb":1'), 422, "not a known field", "a\r\nb"],
  ["an endless key", `{"account":"${"é".repeat(501)}","amount":1}`, 422, "longer than 500"],
];

describe.each(Object.entries(doors))("through the %s door", (_, send) => {
  test.each(refused)("%s is refused with its cause", async (__, body, status, cause, field) => {
    const response = await send(body);
    expect(response.body).toMatchObject({ status, detail: expect.stringContaining(cause) });
    expect([response.status, response.body.field, idOf(response)]).toEqual([status, field, ""]);
    expect(response.headers.get("Content-Type")).toBe("application/problem+json");
  });

  const odd = {
    "": ["'; drop table accounts; --", "\\u0000", "\u2028\u001f😀", -0.5e-7],
    2: {},
    toString: null,
  };
  const written = JSON.stringify({
    account: `a/b.*> '"\\{,}${"😀".repeat(200)}`,
    amount: 1,
    details: odd,
  });
  test.each([
    ["UTF-8", Buffer.from(written)],
    ["UTF-8 with a byte-order mark", Buffer.from(`\uFEFF${written}\r\n`)],
    ["UTF-16", Buffer.from(`\uFEFF${written}`, "utf16le")],
  ])("odd but storable text in %s is kept as it was written", async (__, bytes) => {
    const entry = await operator.ok(`/v1/audit/entries/${idOf(await send(bytes))}`);
    expect([entry.outcome, entry.key, JSON.stringify(entry.body.details)]).toEqual([
      "done",
      JSON.parse(written).account,
      JSON.stringify(odd),
    ]);
  });

  test("64 levels are taken", async () => {
    expect((await send(credit(`"details":${nested(63)}`))).status).toBe(200);
  });

  test("an endless Idempotency-Key is refused, and a senseless Prefer or traceparent is passed over", async () => {
    const body = credit('"note":null');
    expect((await send(body, { "Idempotency-Key": "k".repeat(256) })).body).toMatchObject({
      status: 422,
      field: "Idempotency-Key",
    });
    expect(
      (await send(body, { Prefer: `wait=${"9".repeat(400)}, x;;`, traceparent: "00-zz" })).status,
    ).toBe(200);
  });
});

test("the journal still verifies after all that", async () => {
  expect((await operator.post("/v1/audit/verify", {}, { Prefer: "wait=40" })).body).toMatchObject({
    intact: true,
  });
});

describe("a URL", () => {
  test.each([
    ["/v1/nothing", 404, "No route"],
    ["/v1/messages/not-an-id", 404, "UUID"],
    ["/v1/audit/lineage/%00", 404, "NUL"],
    ["/v1/audit/lineage/%ff", 404, "No route"],
    ["/v1/audit/lineage/%", 404, "No route"],
    ["/v1/audit/lineage/..%2f..%2fkeys", 404, "../../keys"],
    [`/v1/audit/lineage/${"x".repeat(3000)}`, 404, "No route"],
    ["/v1/keys?limit=ten", 422, "limit must be"],
    ["/v1/keys?limit=1&limit=2", 422, "limit must be"],
    [`/v1/keys?limit=${"9".repeat(400)}`, 422, "too large a number"],
    ["/v1/keys?cursor=1;drop", 422, "next_cursor"],
    ["/v1/keys?__proto__=1", 422, "reserved name"],
    ["/v1/keys?%00=1", 422, "NUL"],
    ["/v1/keys?limt=1", 422, "not a known field"],
    ["/bank/accounts/a?account=b", 422, "given twice"],
    ["/bank/withdraw", 405, "takes POST"],
    ["/v1/keys/any?limit=1", 405, "takes DELETE"],
  ])("%# gets its cause", async (path, status, cause) => {
    expect((await operator.get(path)).body).toMatchObject({
      status,
      detail: expect.stringContaining(cause),
    });
  });

  test("gives numbers to fields that take only some, and an empty filter is none", async () => {
    expect((await operator.ok("/bank/accounts/a?lines=1&pin=")).statement).toHaveLength(1);
  });

  test.each(["bank.pay_out", "bank.nothing", "__proto__"])(
    "reaches no contract named %s",
    async (name) => {
      expect((await operator.post(`/v1/call/${name}`)).status).toBe(404);
      expect((await service.call(name, {})).status).toBe(404);
    },
  );
});

describe("a raw request", () => {
  const raw = async (head: string, body = "") => {
    const socket = connect(Number(new URL(system.url()).port), "127.0.0.1");
    socket.write(
      `${head}\r\nHost: x\r\nConnection: close\r\nX-API-Key: ${operator.key}\r\n\r\n${body}`,
    );
    return text(socket);
  };
  const post = "POST /v1/call/bank.decider.credit HTTP/1.1";
  const chunk = `10000\r\n${"x".repeat(0x10000)}\r\n`;

  test.each([
    ["a broken header", `${post}\r\nno colon`, "", 400, "not valid HTTP"],
    ["a negative length", `${post}\r\nContent-Length: -1`, "", 400, "Content-Length"],
    [
      "endless headers",
      `${post}\r\nCookie: ${"x".repeat(20_000)}`,
      "",
      431,
      "headers are over the limit",
    ],
    [
      "a compressed body",
      `${post}\r\nContent-Encoding: gzip\r\nContent-Length: 2`,
      "{}",
      400,
      "uncompressed",
    ],
    ["a vast declared length", `${post}\r\nContent-Length: 99999999999`, "", 413, "limit"],
    [
      "too many chunks",
      `${post}\r\nTransfer-Encoding: chunked`,
      `${chunk.repeat(16)}1\r\nx\r\n0\r\n\r\n`,
      413,
      "limit",
    ],
  ])("with %s gets a problem document", async (_, head, body, status, cause) => {
    const [top = "", document = ""] = (await raw(head, body)).split("\r\n\r\n");
    expect(top).toContain(`HTTP/1.1 ${status}`);
    expect(JSON.parse(document)).toMatchObject({ status, detail: expect.stringContaining(cause) });
  });
});

test("a query that is asked not to wait is still answered", async () => {
  expect((await operator.get("/v1/keys", { Prefer: "respond-async, wait=0" })).status).toBe(200);
});

test.each(["0000-01-01", "+012345-01", "-000001-01"])("%s is refused as a day", async (day) => {
  expect(await operator.post("/v1/call/delivery.handover.list", { date: day })).toMatchObject({
    status: 422,
    body: { field: "date" },
  });
});

test("a UUID in upper case, as Swift writes them, names the same record", async () => {
  const { operator: staff, staff: hire } = await newTown(system);
  const dealer = await staff.ok("/v1/dealers", { name: "Gulf", email: "gulf@example.com" });
  const [{ id }, { request_id }] = [
    await hire("moderator"),
    await staff.ok("/v1/requests", opening),
  ];
  for (const [path, field, value] of [
    ["staff", "id", id],
    ["dealers", "id", dealer.id],
    ["requests", "request_id", request_id],
    ["messages", "id", request_id],
  ])
    expect((await staff.ok(`/v1/${path}/${value.toUpperCase()}`))[field]).toBe(value);
  const task_id = `${request_id}.1`;
  expect(
    await staff.ok("/v1/brains/research/tasks/claim", { task_id: task_id.toUpperCase() }),
  ).toMatchObject({ task_id });
});

test("HEAD is answered at once, also where GET would stream for ever", async () => {
  const { key } = await (await newTown(system)).customer();
  const headers = { Authorization: `Bearer ${key}` };
  const answer = await fetch(`${system.url()}/v1/inbox/stream`, { method: "HEAD", headers });
  expect([answer.status, answer.headers.get("Content-Type")]).toEqual([200, "text/event-stream"]);
});
