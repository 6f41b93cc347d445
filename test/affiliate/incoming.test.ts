/** Stripe and PromoteKit, on a server that has no shop, no wallet and no connector. */
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { newTown, refused } from "../identity/people.ts";
import { times } from "../runtime/teller.ts";
import { startSystem } from "../support/system.ts";
import { everyRow } from "../support/tables.ts";
import { programmeIn } from "./programme.ts";
import { promoteKitStory, secrets, sendersTo, stripeEvents } from "./senders.ts";

const system = await startSystem({ env: { CALLOSUM_MODULES: "affiliate" } });
const seed = Number(process.env["SEED"] ?? 20_250_301);

const setUp = async () => {
  const town = await newTown(system);
  await town.configure("affiliate", secrets);
  const senders = sendersTo(system, town.name);
  return {
    ...town,
    ...programmeIn(system, town),
    ...senders,
    ...stripeEvents(senders.seconds() - 60),
  };
};

const expectTaken = async (sent: Promise<{ status: number }>) =>
  expect(await sent).toMatchObject({ status: 200 });

/** Runs a story in random orders, in which some of its `count` steps come again. */
const inAnyOrder = (count: number, run: (order: Array<number>, tag: string) => Promise<void>) => {
  const steps = [...Array(count).keys()];
  const orders = fc
    .subarray(steps, { maxLength: 3 })
    .map((again) => [...steps, ...again])
    .chain((all) => fc.shuffledSubarray(all, { minLength: all.length }));
  let runs = 0;
  const property = fc.asyncProperty(orders, (order) => run(order, `run${(runs += 1)}x`));
  const examples: Array<[Array<number>]> = [[steps], [steps.toReversed()]];
  return fc.assert(property, { seed, numRuns: 25, examples, endOnFailure: true });
};

describe("Stripe", () => {
  test("is believed only with a fresh signature under the tenant's secret", async () => {
    const { stripe, stripeSignature, seconds, paid, partner, all, configure, operator } =
      await setUp();
    const event = paid("pi_1", 1000, 1, {
      metadata: { callosum_referral: (await partner()).code },
    });
    const at = seconds();
    const forgeries = [
      () => "",
      (body: string) => `t=${at},v1=${stripeSignature(body, at, "whsec_somebody_elses_secret")}`,
      (body: string) => `t=${at},v1=${stripeSignature(`${body} `, at)}`,
      (body: string) => `t=${at},v0=${stripeSignature(body, at)}`,
      (body: string) => `t=${at - 400},v1=${stripeSignature(body, at - 400)}`,
      (body: string) => `t=${at},v1=${stripeSignature(body, at - 400)}`,
    ];
    for (const forged of forgeries)
      expect(await stripe(event, forged)).toMatchObject(refused(401, "bad_signature"));
    expect((await operator.post("/v1/call/affiliate.stripe.take", event)).status).toBe(404);
    expect(await all("commissions")).toEqual([]);

    await expectTaken(
      stripe(event, (body) => `t=${at},v1=00,v1=${stripeSignature(body, at)},v0=11`),
    );
    expect(await all("commissions")).toMatchObject([{ external_id: "pi_1", amount: 100 }]);
    await configure("affiliate", { stripe_webhook_secret: null });
    expect((await stripe(event)).status).toBe(503);
  });

  test("one event sent many times at once is one turn and one commission", async () => {
    const { stripe, paid, partner, all } = await setUp();
    const event = paid("pi_1", 1000, 1, {
      metadata: { promotekit_referral: (await partner()).code },
    });
    const replies = await times(8, () => stripe(event));
    expect(replies.map(({ status }) => status)).toEqual(Array(8).fill(200));
    expect(new Set(replies.map(({ headers }) => headers.get("callosum-message-id"))).size).toBe(1);
    expect(await all("commissions")).toHaveLength(1);
  });

  test("other events are acknowledged and not kept, and a broken payment is refused", async () => {
    const { stripe, event, paid, name } = await setUp();
    await expectTaken(
      stripe(event("payout.paid", 0, { id: 7, customer: { note: "private words" } })),
    );
    await expectTaken(stripe(paid("pi_1", 5, 1, { metadata: { note: "private words" } })));
    expect(await everyRow(system.sql, name)).not.toContain("private words");
    expect(await stripe(paid("pi_2", 10.5, 1))).toMatchObject({
      status: 422,
      body: { detail: expect.stringContaining("amount_received") },
    });
  });

  test(`a subscriber's events give the same books in any order (SEED=${seed})`, async () => {
    const { stripe, event, paid, refunded, checkedOut, partner, all, earnings } = await setUp();
    await inAnyOrder(10, async (order, tag) => {
      const [affiliate, customer, email] = [await partner(), `cus_${tag}`, `${tag}@example.org`];
      const pay = (amount: number, after: number) =>
        paid(`pi_${tag}${after}`, amount, after, { customer });
      const events = [
        event("customer.created", -20, { id: customer, email }),
        pay(70_000, -10),
        checkedOut({ customer, client_reference_id: affiliate.code }),
        event("customer.subscription.created", 2, {
          id: "sub_1",
          customer,
          metadata: { callosum_referral: affiliate.code },
        }),
        pay(1000, 1),
        pay(2000, 10),
        pay(4000, 20),
        pay(8000, 30),
        refunded(`pi_${tag}10`, 333),
        refunded(`pi_${tag}10`, 1000),
      ];
      for (const step of order) await expectTaken(stripe(events[step] ?? {}));
      // The first payment came before the referral, and the last is past the limit of three.
      expect(await earnings(affiliate)).toMatchObject({ available: 100 + 100 + 400 });
      expect(await all("referrals", `affiliate_id=${affiliate.id}`)).toMatchObject([
        { email, stripe_customer_id: customer, subscription_status: "active" },
      ]);
    });
  });

  test(`a guest with a promo code is attributed in any order (SEED=${seed})`, async () => {
    const { stripe, paid, refunded, checkedOut, partner, operator, all } = await setUp();
    await inAnyOrder(3, async (order, tag) => {
      const { id: affiliate_id } = await partner();
      await operator.ok("/v1/affiliate-codes", { affiliate_id, kind: "promo", external_id: tag });
      const events = [
        checkedOut({
          payment_intent: `pi_${tag}`,
          customer_details: { email: `${tag}@example.org` },
          discounts: [{ coupon: null, promotion_code: tag }],
        }),
        paid(`pi_${tag}`, 999, 5),
        refunded(`pi_${tag}`, 500),
      ];
      for (const step of order) await expectTaken(stripe(events[step] ?? {}));
      expect(await all("commissions", `affiliate_id=${affiliate_id}`)).toMatchObject([
        { revenue: 999, amount: 99, refunded: 500, reversed: 49 },
      ]);
    });
  });

  test(`each lost dispute reverses once, on top of refunds, in any order (SEED=${seed})`, async () => {
    const { stripe, paid, refunded, disputed, partner, all } = await setUp();
    await inAnyOrder(5, async (order, tag) => {
      const [{ id, code }, intent] = [await partner(), `pi_${tag}`];
      const events = [
        () => paid(intent, 10_000, 1, { metadata: { callosum_referral: code } }),
        () => refunded(intent, 1000),
        () => disputed("du_1", intent, 2000, "lost"),
        () => disputed("du_2", intent, 4000, "lost"),
        () => disputed("du_3", intent, 500, "won"),
      ];
      for (const step of order) await expectTaken(stripe(events[step]?.() ?? {}));
      expect(await all("commissions", `affiliate_id=${id}`)).toMatchObject([
        { amount: 1000, refunded: 7000, reversed: 700 },
      ]);
    });
  });

  test(`a lost dispute that is won after all takes nothing, in any order (SEED=${seed})`, async () => {
    const { stripe, paid, refunded, disputed, partner, all } = await setUp();
    await inAnyOrder(5, async (order, tag) => {
      const [{ id, code }, intent] = [await partner(), `pi_${tag}`];
      const events = [
        paid(intent, 10_000, 1, { metadata: { callosum_referral: code } }),
        refunded(intent, 1000),
        disputed("du_1", intent, 2000, "lost"),
        disputed("du_2", intent, 9000, "lost"),
        disputed("du_2", intent, 9100, "won"),
      ];
      for (const step of order) await expectTaken(stripe(events[step] ?? {}));
      expect(await all("commissions", `affiliate_id=${id}`)).toMatchObject([
        { amount: 1000, refunded: 3000, reversed: 300 },
      ]);
    });
  });

  test.each(["closed", "updated", "funds_reinstated"])(
    "a late win in charge.dispute.%s is announced once, and restores no void commission",
    async (type) => {
      const { stripe, paid, disputed, partner, operator, all, earnings, announced } = await setUp();
      const affiliate = await partner();
      for (const intent of ["pi_1", "pi_2"]) {
        await stripe(paid(intent, 1000, 1, { metadata: { callosum_referral: affiliate.code } }));
        await stripe(disputed(`du_${intent}`, intent, 1000, "lost"));
      }
      const [sound, { referral_id }] = await all("commissions");
      await operator.ok(`/v1/referrals/${referral_id}/review`, { self_referral: "confirmed" });
      for (const intent of ["pi_1", "pi_2", "pi_1"]) {
        const won = disputed(`du_${intent}`, intent, 1000, "won");
        await expectTaken(stripe({ ...won, type: `charge.dispute.${type}` }));
      }
      expect(await earnings(affiliate)).toMatchObject({ available: 100 });
      expect(await announced("affiliate.commission.restored")).toMatchObject([
        { commission_id: sound.id, amount: 100, total_reversed: 0 },
      ]);
    },
  );

  test("a dispute reverses nothing until it is lost, and never more than was earned", async () => {
    const { stripe, paid, disputed, partner, all } = await setUp();
    await stripe(
      paid("pi_1", 1000, 1, { metadata: { callosum_referral: (await partner()).code } }),
    );
    await expectTaken(stripe(disputed("du_1", "pi_1", 1030, "needs_response")));
    expect(await all("commissions")).toMatchObject([{ amount: 100, reversed: 0 }]);
    await expectTaken(stripe(disputed("du_1", "pi_1", 1030, "lost")));
    expect(await all("commissions")).toMatchObject([{ refunded: 1000, reversed: 100 }]);
  });

  test(`a guest who returns is one referral with one limit, in any order (SEED=${seed})`, async () => {
    const { stripe, paid, checkedOut, partner, configure, all, earnings } = await setUp();
    await configure("affiliate", { default_trigger_time_per_user: 2 });
    await inAnyOrder(6, async (order, tag) => {
      const [affiliate, email] = [await partner(), `${tag}@example.org`];
      const metadata = { callosum_referral: affiliate.code };
      const events = [1, 2, 4].flatMap((size) => [
        paid(`pi_${tag}${size}`, size * 1000, size, { metadata }),
        checkedOut({ payment_intent: `pi_${tag}${size}`, customer_details: { email } }),
      ]);
      for (const step of order) await expectTaken(stripe(events[step] ?? {}));
      expect(await earnings(affiliate)).toMatchObject({ available: 100 + 200 });
      expect(await all("referrals", `affiliate_id=${affiliate.id}`)).toMatchObject([
        { email, subscription_status: "active" },
      ]);
    });
  });

  test("a referral that staff date back earns for all the payments since", async () => {
    const { stripe, event, paid, partner, campaign, refer, earnings, seconds } = await setUp();
    const affiliate = await partner({ campaign_id: (await campaign({ reward_rate: "0.5" })).id });
    await stripe(event("customer.created", 0, { id: "cus_1", email: "Old@Example.org" }));
    await times(53, (index) => stripe(paid(`pi_${index}`, 20, 1, { customer: "cus_1" })));
    const signup_date = new Date((seconds() - 3600) * 1000).toISOString();
    await refer(affiliate, { email: "old@example.org", signup_date });
    expect(await earnings(affiliate)).toMatchObject({ available: 530 });
  });

  test.each([
    ["jpy", 500, "JPY", 500],
    ["isk", 50_000, "ISK", 500],
    ["mga", 500, "MGA", 50_000],
  ])("%s is counted in ISO's minor units", async (written, amount, currency, revenue) => {
    const { stripe, paid, partner, all } = await setUp();
    const metadata = { callosum_referral: (await partner()).code };
    await stripe(paid("pi_1", amount, 1, { currency: written, metadata }));
    expect(await all("commissions")).toMatchObject([{ currency, revenue }]);
  });
});

describe("PromoteKit", () => {
  test("is believed only when signed, and an id takes effect once", async () => {
    const { promoteKit, all } = await setUp();
    const [created] = promoteKitStory("ann").events;
    const forged = await promoteKit(
      created,
      "msg_1",
      `whsec_${btoa("somebody else's signing key")}`,
    );
    expect(forged).toMatchObject(refused(401, "bad_signature"));
    expect(await all("affiliates")).toEqual([]);
    const replies = await times(6, () => promoteKit(created, "msg_1"));
    expect(replies.map(({ status }) => status)).toEqual(Array(6).fill(200));
    expect(new Set(replies.map(({ headers }) => headers.get("callosum-message-id"))).size).toBe(1);
    expect(await all("affiliates")).toMatchObject([{ source: "promotekit", approved: false }]);
    expect((await promoteKit({ type: "commission.created", data: {} })).status).toBe(422);
  });

  test(`its events, and Stripe's of the same payment, agree in any order (SEED=${seed})`, async () => {
    const { promoteKit, stripe, paid, refunded, operator, all, earnings, announced } =
      await setUp();
    await inAnyOrder(8, async (order, tag) => {
      const { affiliate, referral, events } = promoteKitStory(tag);
      const payer = { customer: `cus_${tag}`, metadata: { promotekit_referral: tag } };
      const steps = [
        // A fresh id each time, as when somebody resends an event by hand.
        ...events.map((event) => () => promoteKit(event)),
        () => stripe(paid(`pi_${tag}_3`, 15_840, 1, payer)),
        () => stripe(refunded(`pi_${tag}_3`, 7920)),
      ];
      for (const step of order) expect(await steps[step]?.()).toMatchObject({ status: 200 });

      const own = `affiliate_id=${affiliate.id}`;
      expect(await operator.ok(`/v1/affiliates/${affiliate.id}`)).toMatchObject({
        email: affiliate.email,
        payout_email: affiliate.payout_email,
        approved: true,
        clicks: 7,
        campaign_id: affiliate.campaign.id,
        reward_rate: null,
        joined_at: "2025-03-01T08:00:00.000Z",
      });
      const campaign = await operator.ok(`/v1/affiliate-campaigns/${affiliate.campaign.id}`);
      expect(campaign.reward_rate).toBe("0.125");
      expect(await all("affiliate-codes", own)).toMatchObject([
        ...affiliate.links,
        ...affiliate.promo_codes,
      ]);
      expect(await all("referrals", own)).toMatchObject([
        { id: referral.id, subscription_status: "active", stripe_customer_id: `cus_${tag}` },
      ]);
      expect(await earnings(affiliate)).toEqual({
        currency: "USD",
        total_revenue: 990 + 115,
        withdrawn_revenue: 115,
        held: 0,
        available: 990,
      });
    });
    expect(await announced("commission.created")).toEqual([]);
  });

  test("a confirmed self-referral loses its commissions, also those heard of later", async () => {
    const { promoteKit, operator, all, earnings } = await setUp();
    const { affiliate, referral, events } = promoteKitStory("ann");
    await promoteKit(events[2]);
    await operator.ok(`/v1/referrals/${referral.id}/review`, { self_referral: "confirmed" });
    await expectTaken(promoteKit(events[4]));
    expect(await all("commissions")).toMatchObject([{ voided: true, reversed: 1980 }]);
    expect(await earnings(affiliate)).toMatchObject({ available: 0 });
  });

  test("a campaign has the terms of its newest affiliate, whoever was approved before", async () => {
    const { promoteKit, operator } = await setUp();
    await inAnyOrder(3, async (order, tag) => {
      const { affiliate, events } = promoteKitStory(tag);
      const newer = {
        ...promoteKitStory(`${tag}b`).affiliate,
        created_at: "2025-06-01T08:00:00Z",
        campaign: { ...affiliate.campaign, commission_amount: 30 },
      };
      const steps = [events[0], events[1], { type: "affiliate.created", data: newer }];
      for (const step of order) await expectTaken(promoteKit(steps[step] ?? {}));
      const campaign = await operator.ok(`/v1/affiliate-campaigns/${affiliate.campaign.id}`);
      expect(campaign.reward_rate).toBe("0.3");
    });
  });

  test("lifts no ban, and changes no affiliate that was made here", async () => {
    const { promoteKit, partner, operator, all } = await setUp();
    const { affiliate, events } = promoteKitStory("ann");
    await promoteKit(events[0]);
    await operator.ok(`/v1/affiliates/${affiliate.id}/ban`, {});
    await promoteKit(events[1]);
    const { id, email } = await partner();
    await expectTaken(promoteKit({ ...events[1], data: { ...affiliate, id } }));
    expect(await all("affiliates")).toMatchObject([{ banned: true }, { email, approved: true }]);
  });
});

test("without a wallet rewards stay, and without the connector a self-referral is still held", async () => {
  const { inviter, refer, sell, earnings, payOut, operator } = await setUp();
  const affiliate = await inviter();
  await sell(await refer(affiliate), 1000);
  await sell(await refer(affiliate, { email: affiliate.email }), 500);
  expect(await affiliate.withdraw(100)).toMatchObject(refused(409, "conflict"));
  expect(await earnings(affiliate)).toMatchObject({ available: 100, held: 50 });
  expect((await payOut(affiliate)).body).toMatchObject({ amount: 100 });
  expect((await operator.ok("/v1/dead-letters")).data).toEqual([]);
});

test("while the module is off its script is gone, and who registers then can still invite", async () => {
  const { customer } = await setUp();
  expect((await system.operator.get("/affiliate.js")).status).toBe(200);
  await system.restart({ CALLOSUM_MODULES: "support" });
  expect((await system.operator.get("/affiliate.js")).status).toBe(404);
  const person = await customer();
  await system.restart();
  expect(await person.ok("/v1/me/affiliate")).toMatchObject({ reward_rate: "0.1", codes: [] });
  expect((await person.post("/v1/me/affiliate/codes")).status).toBe(201);
});
