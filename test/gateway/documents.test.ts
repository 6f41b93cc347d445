import { expect, test } from "vitest";
import { routesOf, shippedModules } from "../../ops/modules.ts";
import { bank } from "../runtime/bank.ts";
import { startBank } from "../runtime/teller.ts";

const system = await startBank({}, "all");
const anyone = system.withKey(undefined);
const [openApi, asyncApi] = [await anyone.ok("/openapi.json"), await anyone.ok("/asyncapi.json")];
const routes = routesOf([...shippedModules, bank]);

test("OpenAPI has every route once, with the parameters of its path", () => {
  const operations = routes.map(({ path, method }) => openApi.paths[path][method.toLowerCase()]);
  expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(routes.length);
  const inPath = operations.map(({ parameters }) =>
    parameters
      .flatMap((parameter: { in: string; name: string }) =>
        parameter.in === "path" ? [parameter.name] : [],
      )
      .toSorted(),
  );
  expect(inPath).toEqual(routes.map(({ parameters }) => parameters.toSorted()));
});

test("an operation has its contract's body, reply, refusals and permission", () => {
  const { requestBody, responses, description } =
    openApi.paths["/bank/decider/{account}/credit"].post;
  const body = requestBody.content["application/json"].schema;
  expect(body).toMatchObject({ required: ["amount"], additionalProperties: false });
  expect(Object.keys(body.properties)).toEqual(["amount", "note", "pin", "card", "details"]);
  expect(responses[200].content["application/json"].schema.required).toEqual([
    "balance",
    "receipt",
  ]);
  expect(responses[409].description).toContain("`overdrawn`");
  expect(description).toContain("`bank.use`");
});

test("AsyncAPI has the calls and the public events, and nothing internal", () => {
  expect(asyncApi.channels["connector.request.open"].address).toBe(
    "callosum.api.connector.request.open",
  );
  expect(asyncApi.channels["bank.decider.credited"].address).toBe(
    "callosum.evt.{tenant}.bank.decider.credited",
  );
  expect(asyncApi.operations["bank.decider.credited"].action).toBe("send");
  expect(JSON.stringify([openApi, asyncApi])).not.toMatch(
    /bank\.pay_out|identity\.tenant\.set_up/u,
  );
});

test.each([
  ["OpenAPI", openApi],
  ["AsyncAPI", asyncApi],
])("every reference in %s leads somewhere", (_, document) => {
  const references: ReadonlyArray<string> =
    JSON.stringify(document).match(/(?<="\$ref":")[^"]+/gu) ?? [];
  const follow = (reference: string) =>
    reference
      .split("/")
      .slice(1)
      .reduce((part, name) => part?.[name], document);
  expect(references.length).toBeGreaterThan(50);
  expect(references.filter((reference) => follow(reference) === undefined)).toEqual([]);
});

test("/docs carries its own scripts, styles and document, and may load from nowhere else", async () => {
  const { body, headers } = await anyone.get("/");
  expect(headers.get("Content-Security-Policy")).toMatch(
    /^default-src 'self' 'unsafe-inline' data: blob:;/u,
  );
  expect([body.includes("SwaggerUIBundle"), body.includes("/bank/withdraw")]).toEqual([true, true]);
  const markup = body.replaceAll(/(<script[^>]*>).*?<\/script>/gsu, "$1");
  expect(markup.match(/<[^>]*\b(src|href)=[^>]*>|@import|url\(["']?http/gu)).toBeNull();
});

test("every route that is not public refuses a caller with no key", async () => {
  const guarded = routes.filter(({ contract }) => contract.access !== "public");
  const statuses = await Promise.all(
    guarded.map(
      async ({ method, path }) =>
        (await fetch(system.url() + path.replaceAll(/\{\w+\}/gu, "x"), { method })).status,
    ),
  );
  expect(statuses).toEqual(guarded.map(() => 401));
});

test("a module that is off has no routes and no documents", async () => {
  await system.restart({ CALLOSUM_MODULES: "connector" });
  expect((await system.operator.get("/bank/terms")).status).toBe(404);
  expect((await system.operator.post("/v1/call/bank.terms.get")).status).toBe(404);
  expect(Object.keys((await anyone.ok("/openapi.json")).paths)).not.toContain("/bank/terms");
});

test("a named schema that is both written and sent has its defaults optional only when written", () => {
  const { requestBody, responses } = openApi.paths["/v1/signal-rules/{signal_type}"].put;
  const name = responses[200].content["application/json"].schema.$ref.split("/").at(-1);
  expect(requestBody.content["application/json"].schema.required).not.toContain("priority");
  for (const document of [openApi, asyncApi]) {
    expect(document.components.schemas[name].required).toContain("priority");
  }
  const written = asyncApi.channels["connector.signal_rule.set"].messages.request.payload;
  expect(asyncApi.components.schemas[written.$ref.split("/").at(-1)].required).not.toContain(
    "priority",
  );
});
