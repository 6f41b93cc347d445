/** Commissions from the shop's orders, and the money of all three modules together. */
import { expect, test } from "vitest";
import type { Entry } from "../../contracts/audit/entry.ts";
import { seed } from "../faults/chance.ts";
import { natsOf, settled, streamTexts, times } from "../runtime/teller.ts";
import { expectMoneyConserved, newEconomy, play, shopMoves, took } from "../shop/economy.ts";
import { currency, newMarket, type Buyer } from "../shop/market.ts";
import { startSystem } from "../support/system.ts";
import { newEndpoint } from "../webhooks/receiver.ts";
import { programmeIn } from "./programme.ts";

const system = await startSystem({
  product: "vpn_service",
  env: { CALLOSUM_ALLOWED_HOSTS: "127.0.0.1" },
});

const setUp = async () => {
  const market = await newMarket(system);
  const programme = programmeIn(system, market);
  const owner = await programme.inviter();
  const buyer = market.asBuyer(await programme.invitee(owner.code));
  const buy = async (fields: object = {}, who = buyer) => {
    const order = await who.order(fields);
    await (await who.payAtGateway(order)).notify();
    return order;
  };
  return { ...market, ...programme, market, owner, buyer, buy };
};

const sum = (amounts: Array<number>) => amounts.reduce((all, one) => all + one, 0);

test("a price of 100 with a coupon of 50 earns 5 at 10%", async () => {
  const { newProduct, coupon, buy, all } = await setUp();
  const product = await newProduct({ price: 10_000 });
  await coupon({ amount: 5000, currency });
  const orders = await times(2, () => buy({ product_id: product.id, coupon_code: "SALE" }));
  expect(await all("commissions")).toMatchObject(
    orders.map(() => ({ source: "shop", revenue: 5000, amount: 500, currency })),
  );
});

test("one callback sent many times at once earns one commission", async () => {
  const { buyer, all } = await setUp();
  const order = await buyer.order();
  const trade = await buyer.payAtGateway(order);
  const replies = await times(6, () => trade.notify());
  expect(replies.map(({ text }) => text)).toEqual(Array(6).fill("success"));
  expect(await all("commissions")).toMatchObject([{ external_id: order.id, amount: 100 }]);
});

test("only money from outside earns, and only so many orders of one referral", async () => {
  const { buyer, buy, adjust, coupon, operator, all } = await setUp();
  await adjust("deposit", buyer, 1000);
  expect((await buyer.pay(await buyer.order())).status).toBe(200);
  await coupon({ rate: "1" });
  await buyer.pay(await buyer.order({ coupon_code: "SALE" }));
  await buyer.cancel(await buyer.order());
  expect(await all("commissions")).toEqual([]);

  await operator.ok(`/v1/shop/orders/${(await buyer.order()).id}/mark-paid`, { reason: "Cash" });
  expect(await all("commissions")).toHaveLength(1);
  await times(4, () => buy());
  expect(await all("commissions")).toHaveLength(3);
});

test("a refund whose event repeats is reversed once, also after the reward was withdrawn", async () => {
  const { name, owner, buy, refund, refer, earnings, announced } = await setUp();
  const order = await buy();
  await settled(system);
  expect((await owner.withdraw(100, currency)).status).toBe(201);

  expect((await times(4, () => refund(order))).filter(took)).toHaveLength(1);
  const { connection } = await natsOf(system);
  const copies = (await streamTexts(system, "CALLOSUM_COMMANDS")).filter(
    (text) => text.includes(order.id) && JSON.parse(text).actor === "affiliate",
  );
  expect(copies.map((text) => JSON.parse(text).name)).toContain("shop.order.refunded");
  for (const text of [...copies, ...copies])
    connection.publish(`callosum.cmd.affiliate.${name}.${JSON.parse(text).name}`, text);
  await connection.flush();
  // The books take their mail in turn, so this reply comes after the copies.
  await refer(owner);

  expect(await announced("affiliate.commission.reversed")).toMatchObject([{ amount: 100 }]);
  expect(await earnings(owner)).toMatchObject({ total_revenue: 0, available: -100 });
});

test("partial refunds at once reverse in sum the whole commission", async () => {
  const { owner, buy, refund, earnings, announced } = await setUp();
  const order = await buy();
  await Promise.all([333, 333, 333, 1].map((amount) => refund(order, { amount })));
  const reversals = await announced("affiliate.commission.reversed");
  expect(sum(reversals.map(({ amount }) => amount))).toBe(100);
  expect(await earnings(owner)).toMatchObject({ total_revenue: 0, available: 0 });
});

test("a coupon that is a promo code makes a referral of a buyer who is none", async () => {
  const { market, owner, partner, operator, coupon, buy, all } = await setUp();
  const { id: affiliate_id } = await partner();
  await operator.ok("/v1/affiliate-codes", { affiliate_id, kind: "promo", code: "sale" });
  await coupon({ rate: "0.2" });
  await buy({ coupon_code: "SALE" }, await market.buyer());
  await settled(system);
  await buy({ coupon_code: "SALE" });
  expect(await all("commissions")).toMatchObject([
    { affiliate_id, amount: 80 },
    { affiliate_id: owner.id, amount: 80 },
  ]);
});

test("a promo code on an order that is free or paid from the wallet earns from the renewal", async () => {
  const { market, partner, operator, coupon, buy, all } = await setUp();
  const { id: affiliate_id } = await partner();
  for (const [code, rate] of [
    ["TRIAL", "1"],
    ["HALF", "0.5"],
  ]) {
    await operator.ok("/v1/affiliate-codes", { affiliate_id, kind: "promo", code });
    await coupon({ code, rate });
    const newcomer = await market.buyer(500);
    await newcomer.pay(await newcomer.order({ coupon_code: code }));
    await settled(system);
    await buy({}, newcomer);
  }
  const renewal = { affiliate_id, revenue: 1000, amount: 100 };
  expect(await all("commissions")).toMatchObject([renewal, renewal]);
});

test("one lineage runs from the payment callback to the commission and its webhook", async () => {
  const { operator, buyer } = await setUp();
  const endpoint = await newEndpoint(operator, ["commission.created"]);
  const { headers } = await (await buyer.payAtGateway(await buyer.order())).notify();
  await endpoint.logs([{ status: "delivered" }]);

  const callback = headers.get("callosum-message-id");
  const { entries } = await operator.ok(`/v1/audit/lineage/${callback}`);
  const delivery = endpoint.calls[0]?.headers["webhook-id"];
  const chainTo = (entry: Entry | undefined): Array<Entry> =>
    entry ? [...chainTo(entries.find(({ id }: Entry) => id === entry.causation_id)), entry] : [];
  const chain = chainTo(entries.find(({ body }: Entry) => Object(body).id === delivery));
  expect(chain.map(({ kind, name }) => `${kind} ${name}`)).toEqual([
    "command shop.payment.settle",
    "event shop.order.paid",
    "reaction shop.order.paid",
    "event commission.created",
    "reaction commission.created",
    "command webhooks.queue.advance",
    "command webhooks.delivery.attempt",
  ]);
  expect(chain[0]?.id).toBe(callback);
  const commission = chain.find(({ name }) => name === "commission.created");
  expect(JSON.parse(endpoint.calls[0]?.body ?? "").data).toEqual(commission?.body);
});

test(`purchases, cancels, refunds, redemptions and withdrawals at once conserve money (SEED=${seed})`, async () => {
  const market = await newMarket(system);
  const { invitee, all, earnings, payOut } = programmeIn(system, market);
  await market.configure("affiliate", {
    default_reward_rate: "0.137",
    default_trigger_time_per_user: 1000,
  });
  // Each brings the next, so rewards are spent on orders too.
  const buyers: Array<Buyer> = [];
  for (let code = null; buyers.length < 4;) {
    const buyer = market.asBuyer(await invitee(code));
    buyers.push(buyer);
    ({ code } = await buyer.ok("/v1/me/affiliate/codes", {}));
  }
  const earners = buyers.slice(0, -1);
  const economy = await newEconomy(system, market, buyers);
  const paidOut = new Map<string, number>();
  const note = ({ id }: { id: string }, amount: number) =>
    paidOut.set(id, (paidOut.get(id) ?? 0) + amount);

  const idle = await play(
    economy,
    {
      ...shopMoves,
      buyAtGateway: async (_, chance) => {
        const buyer = chance.pick(buyers.slice(1));
        const placed = await buyer.place();
        if (!took(placed)) return false;
        await (await buyer.payAtGateway(placed.body)).notify();
        economy.orders.push({ id: placed.body.id, buyer });
        economy.bring(buyer, placed.body.amount);
        return true;
      },
      withdraw: async (_, chance) => {
        const [earner, amount] = [chance.pick(earners), 1 + chance.below(200)];
        if (!took(await earner.post("/v1/me/affiliate/withdrawals", { amount, currency })))
          return false;
        economy.bring(earner, amount);
        note(earner, amount);
        return true;
      },
      payOut: async (_, chance) => {
        const [earner, amount] = [chance.pick(earners), 1 + chance.below(60)];
        if (!took(await payOut(earner, { amount, currency }))) return false;
        note(earner, amount);
        return true;
      },
    },
    { players: 5, rounds: 5 },
  );
  expect(idle.filter((name) => ["withdraw", "refund", "cancel", "redeem"].includes(name))).toEqual(
    [],
  );
  await expectMoneyConserved(economy);

  for (const [index, earner] of earners.entries()) {
    const orders: Array<{ payment_method: string; amount: number; total_refunded: number }> =
      await all("shop/orders", `account_id=${buyers[index + 1]?.id}`);
    const rewarded = orders.filter(({ payment_method }) => payment_method === "epay");
    const rewardOf = (amount: number) => Math.floor((amount * 137) / 1000);
    const earned = sum(rewarded.map(({ amount }) => rewardOf(amount)));
    const reversed = sum(
      rewarded.map(({ amount, total_refunded }) =>
        Math.floor((rewardOf(amount) * total_refunded) / amount),
      ),
    );
    const withdrawn = paidOut.get(earner.id) ?? 0;
    expect(withdrawn).toBeLessThanOrEqual(earned);
    expect(await earnings(earner)).toEqual({
      currency,
      total_revenue: earned - reversed,
      withdrawn_revenue: withdrawn,
      held: 0,
      available: earned - reversed - withdrawn,
    });
  }
});
