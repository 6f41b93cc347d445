import { randomUUID } from "node:crypto";
import { Schema } from "effect";
import { describe, expect, test } from "vitest";
import { handle } from "../../actors/runtime/handlers.ts";
import { command } from "../../contracts/kernel/index.ts";
import { Deposit } from "../../contracts/wallet/balances.ts";
import { creditWallet } from "../../storage/wallet/ledger.ts";
import { refused } from "../identity/people.ts";
import { settled, times } from "../runtime/teller.ts";
import { currency, newMarket, statuses } from "../shop/market.ts";
import { eavesdrop } from "../support/eavesdropping.ts";
import { outputOf } from "../support/process.ts";
import { startSystem } from "../support/system.ts";

const Reward = command("prizes.reward", {
  actor: "prizes",
  access: "prizes.give",
  summary: "Credit a wallet as another module does, with the reason as the reference.",
  input: Deposit.input.schema,
  output: Schema.Struct({ repeated: Schema.Boolean }),
  key: (_, messageId) => messageId,
});
const reward = handle(Reward, function* ({ id: account_id, ...asked }, { now }) {
  const cause = { account_id, reference: asked.reason, now };
  return yield* creditWallet({ ...asked, ...cause, type: "deposit", from: "adjustments" });
});

const system = await startSystem({
  product: "vpn_service",
  modules: [{ name: "prizes", handlers: [reward] }],
});
const fromNow = (seconds: number) =>
  new Date(system.clock.now().getTime() + seconds * 1000).toISOString();

describe("a wallet", () => {
  test("is deposited to, consumed, frozen and unfrozen, and its history says why", async () => {
    const { operator, buyer, adjust } = await newMarket(system);
    const [ann, ben] = [await buyer(), await buyer()];
    expect(await ann.ok("/v1/me/wallet")).toEqual({ id: ann.id, balances: [] });
    await adjust("deposit", ann, 1000);
    await adjust("freeze", ann, 600);
    await adjust("unfreeze", ann, 100);
    const wallet = { id: ann.id, balances: [{ currency, available: 300, frozen: 500 }] };
    expect((await adjust("consume", ann, 200)).body).toEqual(wallet);
    expect(await operator.ok(`/v1/wallets/${ann.id}`)).toEqual(wallet);
    expect((await operator.ok("/v1/wallets")).data).toEqual([{ id: ben.id, balances: [] }, wallet]);

    const { data } = await ann.ok("/v1/me/wallet/history");
    expect(data).toMatchObject([
      { type: "consume", available_change: -200, frozen_change: 0, reason: "To consume" },
      { type: "unfreeze", available_change: 100, frozen_change: -100 },
      { type: "freeze", available_change: -600, frozen_change: 600 },
      { type: "deposit", available_change: 1000, frozen_change: 0 },
    ]);
    expect((await operator.ok("/v1/ledger")).data).toEqual(data);
    expect((await ben.ok("/v1/me/wallet/history")).data).toEqual([]);
    expect((await operator.ok("/v1/ledger/totals")).data).toEqual([
      { account: "adjustments", currency, debits: 1000, credits: 200 },
      { account: "available", currency, debits: 800, credits: 1100 },
      { account: "frozen", currency, debits: 100, credits: 600 },
    ]);
  });

  test("gives no more than it holds, and takes no adjustment without a reason or a right", async () => {
    const { operator, buyer, adjust, staff } = await newMarket(system);
    const ann = await buyer(100);
    await adjust("freeze", ann, 40);
    for (const how of ["consume", "freeze", "unfreeze"])
      expect(await adjust(how, ann, 61)).toMatchObject(refused(409, "insufficient_balance"));
    const [path, sound] = [`/v1/wallets/${ann.id}/deposit`, { amount: 1, currency, reason: "Why" }];
    for (const wrong of [{ reason: " " }, { amount: 0 }, { amount: -1 }, { amount: 1.5 }]) {
      expect(await operator.post(path, { ...sound, ...wrong })).toMatchObject(
        refused(422, "invalid", Object.keys(wrong)[0]),
      );
    }
    const agent = await staff("support_bot");
    expect(statuses([await ann.post(path, sound), await agent.post(path, sound)])).toEqual([
      403, 403,
    ]);
    const strangers = [
      await system.operator.post(path, sound),
      await adjust("deposit", agent, 1),
      await adjust("deposit", { id: randomUUID() }, 1),
    ];
    expect(statuses(strangers)).toEqual([404, 404, 404]);
    expect(await ann.balance()).toEqual({ available: 60, frozen: 40 });
  });

  test("of a deleted account is raised to Finance, and can be emptied but not filled", async () => {
    const { operator, buyer, adjust } = await newMarket(system);
    const [ann, ben] = [await buyer(1000), await buyer(5)];
    await adjust("freeze", ann, 400);
    await adjust("consume", ben, 5);
    for (const { id } of [ann, ben]) await operator.delete(`/v1/customers/${id}?reason=Asked`);
    await settled(system);
    const { data } = await operator.ok("/v1/signals?signal_type=stranded_balance");
    expect(data).toHaveLength(1);
    expect(await operator.ok(`/v1/requests/${data[0].request_id}`)).toMatchObject({
      destination_brain: "finance",
      purpose: expect.stringContaining(`${ann.id} was deleted with CNY 10.00`),
      results: [],
    });
    expect(await adjust("deposit", ann, 1)).toMatchObject(refused(409, "conflict"));
    await adjust("unfreeze", ann, 400);
    expect((await adjust("consume", ann, 1000)).body.balances).toMatchObject([
      { available: 0, frozen: 0 },
    ]);
  });

  test("is not spent or filled by a message that a ban has overtaken", async () => {
    const { operator, buyer } = await newMarket(system);
    const ann = await buyer(1000);
    const order = await ann.order();
    await operator.ok("/v1/gift-cards", { code: "WELCOME", amount: 5, currency });
    const banning = await system.sql.reserve();
    await banning`begin`;
    await banning`update user_accounts set status = 'banned' where id = ${ann.id}`;
    const tries = [
      ann.pay(order),
      ann.post("/v1/me/wallet/redeem", { code: "WELCOME" }),
      ann.post("/v1/me/affiliate/withdrawals", { amount: 1, currency }),
    ];
    const waiting = () =>
      system.sql`select from pg_stat_activity where wait_event_type = 'Lock' and datname = current_database()`;
    await expect
      .poll(waiting, { timeout: 5000 })
      .toHaveLength(3)
      .finally(() => banning`commit`.then(() => banning.release()));
    expect(statuses(await Promise.all(tries))).toEqual([403, 403, 403]);
    expect((await operator.ok(`/v1/wallets/${ann.id}`)).balances).toMatchObject([
      { available: 1000 },
    ]);
  });

  test("is credited by another module once for a reference, however many turns try", async () => {
    const { operator, buyer } = await newMarket(system);
    const ann = await buyer();
    const prize = { id: ann.id, amount: 70, currency, reason: "prize:1" };
    const bookings = await times(5, () => operator.ok("/v1/call/prizes.reward", prize));
    expect(bookings.filter(({ repeated }) => !repeated)).toHaveLength(1);
    expect(await ann.balance()).toMatchObject({ available: 70 });
  });

  test("is guarded by the database itself, even from its superuser", async () => {
    const { name, buyer } = await newMarket(system);
    const [{ id }, { sql }] = [await buyer(100), system];
    const book = (debit: string, credit: string, amount: number) => sql`
      insert into wallet_ledger (tenant, id, account_id, debit, credit, amount, currency, type, reason, reference, created_at)
      values (${name}, ${randomUUID()}, ${id}, ${debit}, ${credit}, ${amount}, ${currency}, 'consume', 'Why', 'x', now())`;
    await expect(book("available", "sales", 101)).rejects.toThrow("available_covered");
    await expect(book("frozen", "available", 1)).rejects.toThrow("frozen_covered");
    await expect(book("available", "available", 1)).rejects.toThrow("two_sides");
    await expect(book("available", "sales", -1)).rejects.toThrow("amount_check");
    await expect(sql`update wallet_ledger set amount = 5`).rejects.toThrow("append-only");
    await expect(sql`delete from wallet_ledger`).rejects.toThrow("append-only");
    await expect(sql`truncate wallet_ledger`).rejects.toThrow("append-only");
    await expect(sql`update wallet_balances set available = 5`).rejects.toThrow("wallet_ledger");
    await expect(sql`delete from wallet_balances`).rejects.toThrow("wallet_ledger");
  });

  test("is recomputed by callosum audit verify", async () => {
    const { operator, buyer } = await newMarket(system);
    await times(2, () => buyer(100));
    const env = { CALLOSUM_URL: system.url(), CALLOSUM_KEY: operator.key };
    expect(await outputOf(["audit", "verify"], { env })).toContain("right: 2 balances.");
  });

  test.each([
    "update wallet_balances set available = available + 1",
    "update wallet_balances set frozen = 1",
    "delete from wallet_balances",
    "delete from wallet_ledger",
  ])("fails the audit after, with the triggers off: %s", async (forgery) => {
    const { buyer, verify } = await newMarket(system);
    const [{ id }] = [await buyer(100), await buyer(5), await buyer()];
    expect(await verify()).toMatchObject({ intact: true, recounted: { balances: 2 } });
    await system.sql.begin(async (sql) => {
      await sql`set local session_replication_role = replica`;
      await sql.unsafe(`${forgery} where account_id = $1`, [id]);
    });
    expect(await verify()).toMatchObject({
      intact: false,
      finding: { problem: "miscounted", detail: expect.stringContaining(id) },
    });
  });
});

describe("a gift card", () => {
  const value = { amount: 500, currency };
  const redeem = "/v1/me/wallet/redeem";

  test("is made in bulk, and pays one of those who redeem it at once", async () => {
    const { operator, buyer } = await newMarket(system);
    const made = await operator.ok("/v1/gift-cards/generate", { count: 1000, ...value });
    expect(new Set(made.data.map(({ code }: { code: string }) => code)).size).toBe(1000);
    const [{ id, code }] = made.data;
    const buyers = await times(3, () => buyer());
    const tries = await Promise.all(
      [...buyers, ...buyers].map((one) => one.post(redeem, { code })),
    );
    expect(statuses(tries)).toEqual([200, 409, 409, 409, 409, 409]);
    const { wallet } = tries.find(({ status }) => status === 200)?.body ?? {};
    expect(wallet.balances).toEqual([{ currency, available: 500, frozen: 0 }]);
    expect((await operator.ok("/v1/ledger")).data).toMatchObject([{ type: "gift_card" }]);

    const card = { id, redeemed_by: wallet.id, code_hint: code.slice(-4) };
    expect(await operator.ok("/v1/gift-cards/look-up", { code })).toMatchObject(card);
    const redeemed = `/v1/gift-cards?batch_id=${made.batch_id}&status=redeemed`;
    expect((await operator.ok(redeemed)).data).toMatchObject([card]);
    expect(await operator.delete(`/v1/gift-cards/${id}`)).toMatchObject(
      refused(409, "gift_card_used"),
    );
  });

  test("may have a special code, which is unique and read however it is typed", async () => {
    const { operator, buyer } = await newMarket(system);
    await operator.ok("/v1/gift-cards", { code: "Spring-2031", ...value });
    expect(await operator.post("/v1/gift-cards", { code: "SPRING2031", ...value })).toMatchObject(
      refused(409, "conflict", "code"),
    );
    const elsewhere = await (await newMarket(system)).buyer();
    expect((await elsewhere.post(redeem, { code: "SPRING2031" })).status).toBe(404);
    expect(await (await buyer()).ok(redeem, { code: " spring – ２０３１\n" })).toMatchObject(value);
  });

  test("expires, can be given more time, and can be withdrawn", async () => {
    const { operator, buyer } = await newMarket(system);
    const ann = await buyer();
    const create = (code: string, expires_at: string) =>
      operator.post("/v1/gift-cards", { code, expires_at, ...value });
    expect(await create("TOO-LATE", fromNow(-1))).toMatchObject(
      refused(422, "invalid", "expires_at"),
    );
    const [brief, gone] = [
      await create("BRIEF-1", fromNow(30)),
      await create("GONE-12", fromNow(99)),
    ];
    system.clock.advance(31);
    expect(await ann.post(redeem, { code: "BRIEF-1" })).toMatchObject(
      refused(409, "gift_card_expired"),
    );
    expect((await operator.ok("/v1/gift-cards?status=expired")).data).toEqual([brief.body]);
    await operator.patch(`/v1/gift-cards/${brief.body.id}`, { expires_at: null });
    expect((await ann.post(redeem, { code: "BRIEF-1" })).status).toBe(200);
    await operator.delete(`/v1/gift-cards/${gone.body.id}`);
    expect((await ann.post(redeem, { code: "GONE-12" })).status).toBe(404);
  });

  test("has a code that is in no table, stream or log", async () => {
    const overheard = await eavesdrop(system);
    const { operator, buyer } = await newMarket(system);
    const [{ code }] = (await operator.ok("/v1/gift-cards/generate", { count: 1, ...value })).data;
    await times(2, () => operator.post("/v1/gift-cards", { code: "BRANDEDCODE", ...value }));
    const ann = await buyer();
    for (const one of [code, code, "BRANDEDCODE", "MISTYPEDCODE"]) {
      await ann.post(redeem, { code: one });
      await operator.post("/v1/gift-cards/look-up", { code: one });
    }
    expect(await ann.balance()).toMatchObject({ available: 1000 });
    const all = await overheard();
    const codes = [code, code.replaceAll("-", ""), "BRANDEDCODE", "MISTYPEDCODE"];
    expect(codes.filter((one) => all.includes(one))).toEqual([]);
  });

  test("can be guessed at ten times an hour, by a customer or by staff, even at once", async () => {
    const { operator, buyer, signIn } = await newMarket(system);
    const [ann, code] = [await buyer(), "THE-RIGHT-ONE"];
    await operator.ok("/v1/gift-cards", { code, ...value });
    for (const [caller, path] of [
      [ann, redeem],
      [operator, "/v1/gift-cards/look-up"],
    ] as const) {
      const guesses = await times(12, (index) => caller.post(path, { code: `WRONG-${index}` }));
      expect(statuses(guesses)).toEqual([...Array.from({ length: 10 }, () => 404), 429, 429]);
      expect(await caller.post(path, { code })).toMatchObject(refused(429, "rate_limited"));
    }
    system.clock.advance(3601);
    expect(await (await signIn({ email: ann.email })).ok(redeem, { code })).toMatchObject(value);
  });
});
