import { afterAll, expect, onTestFinished, test, type TestContext } from "vitest";
import { callerOf } from "../support/caller.ts";
import { endProcesses } from "../support/process.ts";
import { requireRedis, startRedis } from "../support/redis.ts";
import { startSystem } from "../support/system.ts";

const system = await startSystem({ product: "brains" });
afterAll(endProcesses);

/** Two more gateways, for the length of the test. */
const twoGateways = async (REDIS_URL?: string) => {
  const join = async () => {
    const running = await system.join({ WORK_MODE: "gateway", REDIS_URL });
    onTestFinished(() => running.stop());
    return running.connection.http ?? "";
  };
  system.logs.length = 0;
  const urls = [await join(), await join()];

  /** Makes a key that is allowed two calls a minute. The result calls each gateway once with it. */
  const newKey = async () => {
    const { key } = await system.operator.ok("/v1/keys", { name: "limited", calls_per_minute: 2 });
    return async () => {
      const answers = [];
      for (const url of urls) answers.push(await callerOf(() => url, key).get("/v1/brains"));
      return answers;
    };
  };
  /** How many of a new key's six calls are let through. */
  const allowance = async () => {
    const round = await newKey();
    const answers = [...(await round()), ...(await round()), ...(await round())];
    expect(answers.filter(({ status }) => status !== 200 && status !== 429)).toEqual([]);
    return answers.filter(({ status }) => status === 200).length;
  };
  return { newKey, allowance };
};

const redisFor = (context: TestContext) => (requireRedis(context), startRedis());
const logged = (text: string) => system.logs.filter((line) => line.includes(text));
const [shared, apart] = [2, 4];

test("without Redis, each gateway counts by itself", async () => {
  expect(await (await twoGateways()).allowance()).toBe(apart);
});

test("with Redis, the gateways count together, each key by itself", async (context) => {
  const { newKey, allowance } = await twoGateways((await redisFor(context)).url);
  const round = await newKey();
  expect(await round()).toMatchObject([{ status: 200 }, { status: 200 }]);
  for (const { status, headers, body } of await round()) {
    expect([status, body.code]).toEqual([429, "rate_limited"]);
    expect(Number(headers.get("Retry-After"))).toSatisfy(
      (seconds) => seconds >= 1 && seconds <= 60,
    );
  }
  expect(await allowance()).toBe(shared);
});

test("while Redis is down each gateway goes on from its own count, and then they share again", async (context) => {
  const redis = await redisFor(context);
  const { newKey, allowance } = await twoGateways(redis.url);
  const round = await newKey();
  await round();
  await round();

  await redis.stop();
  expect(await round()).toMatchObject([{ status: 429 }, { status: 429 }]);
  expect(await allowance()).toBe(apart);
  expect(logged("counted in this process alone")).toHaveLength(2);

  await redis.start();
  await expect.poll(allowance).toBe(shared);
  expect(logged("shared through Redis again")).toHaveLength(2);
});

test("a Redis that hangs holds up neither calls nor a start", async (context) => {
  const redis = await redisFor(context);
  const earlier = await twoGateways(redis.url);
  redis.signal("SIGSTOP");
  expect(await earlier.allowance()).toBe(apart);
  const later = await twoGateways(redis.url);
  expect(await later.allowance()).toBe(apart);

  redis.signal("SIGCONT");
  for (const { allowance } of [earlier, later]) await expect.poll(allowance).toBe(shared);
});

test("a wrong password for Redis is named in the log, and limits still hold", async (context) => {
  const url = new URL((await redisFor(context)).url);
  url.password = "not-the-password";
  expect(await (await twoGateways(url.href)).allowance()).toBe(apart);
  expect(logged("WRONGPASS")).toHaveLength(2);
  expect(logged(url.password)).toEqual([]);
});
