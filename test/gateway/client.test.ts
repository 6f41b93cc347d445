import { expect, test } from "vitest";
import { createClient, Refusal } from "../../ops/client.ts";
import { contracts, GetAccount } from "../runtime/accounts.ts";
import { CountVault, provider } from "../runtime/bank.ts";
import { startBank } from "../runtime/teller.ts";

const system = await startBank();
const client = createClient({ url: `${system.url()}/`, key: system.operator.key });
const { Credit } = contracts.decider;

test("the client sends commands once per key, and asks queries", async () => {
  const send = () => client.call(Credit, { account: "a", amount: 5 }, { idempotencyKey: "k" });
  expect(await send()).toEqual(await send());
  expect((await client.call(GetAccount, { account: "a" })).balance).toBe(5);
});

test("a no rejects with a Refusal that has its code and field", async () => {
  const refusal = await client
    .call(Credit, { account: "b", amount: -1 })
    .catch((error: unknown) => error);
  expect(refusal).toBeInstanceOf(Refusal);
  expect(refusal).toMatchObject({ status: 409, code: "overdrawn", field: "amount" });
  await expect(
    createClient({ url: system.url() }).call(GetAccount, { account: "a" }),
  ).rejects.toMatchObject({ status: 401 });
});

test("a job is followed to its result, with its progress", async () => {
  const counting = Promise.withResolvers<string>();
  provider.answer = () => counting.promise;
  const result = await client.call(
    CountVault,
    {},
    { onProgress: ({ done, total }) => counting.resolve(`${done} of ${total}`) },
  );
  expect(result).toEqual({ status: "1 of 2" });
});

test("a signal ends the following of a job", async () => {
  const [counting, leaving] = [Promise.withResolvers<string>(), new AbortController()];
  provider.answer = () => counting.promise;
  const following = client.call(
    CountVault,
    {},
    { signal: leaving.signal, onProgress: () => leaving.abort() },
  );
  await expect(following).rejects.toMatchObject({ name: "AbortError" });
  counting.resolve("counted");
});

test("a job is followed through its key's rate limit, since it will run all the same", async () => {
  const { key } = await system.operator.ok("/v1/keys", { name: "slow", calls_per_minute: 1 });
  const [counting, leaving] = [Promise.withResolvers<string>(), new AbortController()];
  provider.answer = () => counting.promise;
  const { signal } = leaving;
  const following = createClient({ url: system.url(), key })
    .call(CountVault, {}, { signal })
    .catch((error: unknown) => error);
  await expect
    .poll(async () => (await system.operator.get("/metrics")).body)
    .toMatch(/callosum_calls_total.*rate_limited.* [2-9]/u);
  leaving.abort();
  expect(await following).toMatchObject({ name: "AbortError" });
  counting.resolve("counted");
});
