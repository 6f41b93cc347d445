import { randomUUID } from "node:crypto";
import { runInNewContext } from "node:vm";
import { Webhook } from "svix";
import { describe, expect, test } from "vitest";
import { newTown, password, refused } from "../identity/people.ts";
import { times } from "../runtime/teller.ts";
import { startSystem } from "../support/system.ts";
import { newEndpoint } from "../webhooks/receiver.ts";
import { programmeIn } from "./programme.ts";
import { secrets, sendersTo, stripeEvents } from "./senders.ts";

const system = await startSystem({
  product: "vpn_service",
  env: { CALLOSUM_ALLOWED_HOSTS: "127.0.0.1" },
});

const setUp = async () => {
  const town = await newTown(system);
  return { ...town, ...programmeIn(system, town) };
};

describe("a campaign", () => {
  test("has a rate or a fixed amount, and is removed only when it has no affiliates", async () => {
    const { operator, campaign, partner, all } = await setUp();
    const flawed = [
      {},
      { reward_rate: "0.1", fixed_amount: 5, currency: "USD" },
      { fixed_amount: 5 },
      { reward_rate: "0.1", currency: "USD" },
    ];
    for (const terms of flawed)
      expect((await operator.post("/v1/affiliate-campaigns", { name: "X", ...terms })).status).toBe(
        422,
      );
    const { id } = await campaign({ reward_rate: "0.2" });
    const member = await partner({ campaign_id: id });
    const path = `/v1/affiliate-campaigns/${id}`;
    expect(await operator.delete(path)).toMatchObject(refused(409, "conflict"));
    const move = (campaign_id: string | null) =>
      operator.patch(`/v1/affiliates/${member.id}`, { campaign_id });
    expect(await move(randomUUID())).toMatchObject(refused(422, "invalid", "campaign_id"));
    expect((await move(null)).body).toMatchObject({ reward_rate: "0.1", trigger_time_per_user: 3 });
    expect((await operator.delete(path)).status).toBe(200);
    expect(await all("affiliate-campaigns")).toEqual([]);
  });

  test("sets the terms of later commissions, unless the affiliate has their own", async () => {
    const { operator, campaign, partner, refer, sell, all } = await setUp();
    const { id } = await campaign({ reward_rate: "0.29" });
    const member = await partner({ campaign_id: id });
    const referral = await refer(member);
    await sell(referral, 100);
    const fixed = { reward_rate: null, fixed_amount: 500, currency: "USD" };
    await operator.patch(`/v1/affiliate-campaigns/${id}`, fixed);
    await sell(referral, 9000);
    await sell(referral, 300);
    expect(await sell(referral, 9000, { currency: "JPY" })).toMatchObject(
      refused(409, "not_eligible"),
    );
    await operator.patch(`/v1/affiliates/${member.id}`, { reward_rate: "0.5" });
    await sell(referral, 9000);
    expect(await all("commissions")).toMatchObject([
      { amount: 29, reward_rate: "0.29" },
      { amount: 500, reward_rate: null },
      { amount: 300 },
      { amount: 4500, reward_rate: "0.5" },
    ]);
  });
});

describe("an affiliate", () => {
  test("is added once, and a customer's address makes that customer one", async () => {
    const { operator, customer, partner } = await setUp();
    const replies = await times(4, () =>
      operator.post("/v1/affiliates", { email: "A@example.org" }),
    );
    expect(replies.filter(({ status }) => status === 201)).toHaveLength(1);
    const person = await customer();
    const { id, code } = await partner({ email: person.email });
    expect(await person.ok("/v1/me/affiliate")).toMatchObject({ id, codes: [{ code }] });
    expect(await operator.patch(`/v1/affiliates/${id}`, { first_name: "Else" })).toMatchObject(
      refused(422, "invalid", "first_name"),
    );
  });

  test("is approved once, alone or in a bulk that is all or nothing", async () => {
    const { operator, partner, all, announced } = await setUp();
    const ids = (await times(3, () => partner({ approved: false }))).map(({ id }) => id);
    const approve = (some: Array<string>) => operator.post("/v1/affiliates/approve", { ids: some });
    expect(await approve([...ids, randomUUID()])).toMatchObject(refused(404, "not_found", "ids"));
    expect(await all("affiliates", "approved=false")).toHaveLength(3);
    await Promise.all([
      approve([...ids, ...ids]),
      approve(ids.toReversed()),
      operator.ok(`/v1/affiliates/${ids[0]}/approve`, {}),
    ]);
    expect(await all("affiliates", "approved=true")).toHaveLength(3);
    expect(await announced("affiliate.approved")).toHaveLength(3);
  });

  test("who is banned gets no clicks, referrals, commissions or payouts until that is lifted", async () => {
    const { operator, anyone, partner, refer, sell, payOut } = await setUp();
    const affiliate = await partner();
    const referral = await refer(affiliate);
    await sell(referral, 1000);
    const attempts = async () =>
      [
        await anyone.post("/v1/affiliate-clicks", { code: affiliate.code }),
        await operator.post("/v1/referrals", {
          affiliate_id: affiliate.id,
          email: "b@example.org",
        }),
        await sell(referral, 1000),
        await payOut(affiliate),
      ].map(({ status }) => status);
    await operator.ok(`/v1/affiliates/${affiliate.id}/ban`, {});
    expect(await attempts()).toEqual([404, 409, 409, 409]);
    await operator.ok(`/v1/affiliates/${affiliate.id}/unban`, {});
    expect(await attempts()).toEqual([200, 201, 201, 201]);
  });

  test("has codes that nobody else can take, also after they are deactivated", async () => {
    const { operator, partner, configure, invitee, all } = await setUp();
    await configure("affiliate", { site_url: "https://site.example/plans?lang=en" });
    const [one, other] = [await partner(), await partner()];
    const add = ({ id }: { id: string }, fields: object) =>
      operator.post("/v1/affiliate-codes", { affiliate_id: id, ...fields });
    const link = (await add(one, { code: "Jo" })).body;
    expect(link.url).toBe("https://site.example/plans?lang=en&via=Jo");
    await add(one, { kind: "promo", code: "JO20", external_id: "promo_1" });
    await operator.delete(`/v1/affiliate-codes/${link.id}`);
    for (const kind of ["link", "promo"])
      expect(await add(other, { kind, code: "jO" })).toMatchObject(
        refused(409, "conflict", "code"),
      );
    expect(await add(other, { kind: "promo", external_id: "promo_1" })).toMatchObject(
      refused(409, "conflict", "external_id"),
    );
    expect(await add(other, { code: "<b>" })).toMatchObject(refused(422, "invalid", "code"));
    await invitee("jo20");
    expect(await all("referrals")).toMatchObject([{ affiliate_id: one.id }]);
  });
});

describe("the books", () => {
  test("a person is the referral of the first affiliate alone", async () => {
    const { operator, partner, invitee, all } = await setUp();
    const [rivals, email] = [await times(4, () => partner()), "buyer@example.org"];
    await Promise.all(
      rivals.map(({ id }) => operator.post("/v1/referrals", { affiliate_id: id, email })),
    );
    const [first] = await all("referrals");
    const { id } = await invitee((await partner()).code, email);
    expect(await all("referrals")).toEqual([{ ...first, account_id: id }]);
  });

  test("of payments at once, the limit earn and one converts; an amount goes past the limit", async () => {
    const { partner, refer, sell, all, announced } = await setUp();
    const referral = await refer(await partner());
    await times(7, () => sell(referral, 1000));
    expect(await all("commissions")).toHaveLength(3);
    expect(await announced("referral.converted")).toHaveLength(1);
    const bonuses = await times(3, () => sell(referral, 1000, { amount: 7, external_id: "bonus" }));
    expect(bonuses.filter(({ status }) => status === 201)).toMatchObject([{ body: { amount: 7 } }]);
  });

  test("partial refunds reverse in sum what one whole refund would, and a repeat nothing", async () => {
    const { partner, refer, sell, reportRefund, announced } = await setUp();
    const commission = (await sell(await refer(await partner()), 1000)).body;
    expect((await reportRefund(commission, 1001)).status).toBe(422);
    for (const total of [333, 666, 333, 1000])
      await times(3, () => reportRefund(commission, total));
    const reversals = await announced("affiliate.commission.reversed");
    expect(reversals.map(({ amount }) => amount)).toEqual([33, 33, 34]);
  });

  test("a payout marks the commissions that it covers, oldest first, in its own currency", async () => {
    const { partner, refer, sell, payOut, reportRefund, all, earnings } = await setUp();
    const affiliate = await partner();
    const referral = await refer(affiliate);
    const first = (await sell(referral, 1000)).body;
    await sell(referral, 2000);
    await sell(referral, 4000, { currency: "ZAR" });
    const part = (await payOut(affiliate, { amount: 250, reference: "PayPal 1" })).body;
    expect(await all("commissions", "payout_status=paid")).toMatchObject([{ id: first.id }]);
    const rest = (await payOut(affiliate)).body;
    expect(await all("commissions")).toMatchObject([
      { payout_id: part.id },
      { payout_id: rest.id },
      { payout_status: "not_paid" },
    ]);
    expect(await all("affiliate-payouts")).toMatchObject([{ amount: 250 }, { amount: 50 }]);
    await reportRefund(first, 1000);
    expect(await earnings(affiliate)).toMatchObject({ withdrawn_revenue: 300, available: -100 });
    expect(await payOut(affiliate)).toMatchObject(refused(409, "insufficient_rewards"));
  });

  test("managing affiliates and moving money are separate permissions", async () => {
    const { operator, staff, partner, refer } = await setUp();
    await operator.ok("/v1/roles", { name: "Partners", permissions: ["affiliate.manage"] });
    const [manager, affiliate] = [await staff("Partners"), await partner()];
    const sale = { referral_id: (await refer(affiliate)).id, revenue: 100, currency: "USD" };
    const payout = { affiliate_id: affiliate.id, currency: "USD" };
    expect((await manager.post("/v1/commissions", sale)).status).toBe(403);
    expect((await manager.post("/v1/affiliate-payouts", payout)).status).toBe(403);
    expect((await manager.post(`/v1/affiliates/${affiliate.id}/ban`)).status).toBe(200);
  });
});

test("the five events go out signed, in PromoteKit's shapes", async () => {
  const { name, operator, configure, campaign, partner, refer } = await setUp();
  await configure("affiliate", { ...secrets, site_url: "https://site.example" });
  const types = [
    "affiliate.created",
    "affiliate.approved",
    "referral.created",
    "referral.converted",
    "commission.created",
  ];
  const endpoint = await newEndpoint(operator, types);
  const { id: campaign_id } = await campaign({ reward_rate: "0.2" });
  const person = { email: "jo@example.org", first_name: "Jo", last_name: "Li" };
  const payout_email = "pay@example.org";
  const made = await partner({ ...person, payout_email, campaign_id, approved: false });
  const promo = { code: "JO20", external_id: "promo_1" };
  await operator.ok("/v1/affiliate-codes", { affiliate_id: made.id, kind: "promo", ...promo });
  await operator.ok(`/v1/affiliates/${made.id}/approve`, {});
  const buyer = { email: "buyer@example.org", stripe_customer_id: "cus_1" };
  const { id, signup_date, created_at } = await refer(made, buyer);
  const { stripe, seconds } = sendersTo(system, name);
  await stripe(stripeEvents(seconds()).paid("pi_1", 9900, 0, { customer: "cus_1" }));

  await endpoint.logs(types.map(() => ({ status: "delivered" })));
  const verifier = new Webhook(await endpoint.secret());
  const got = endpoint.calls.map(({ body, headers }) => Object(verifier.verify(body, headers)));
  const affiliate = { id: made.id, ...person };
  const inFull = {
    ...affiliate,
    payout_email,
    links: [{ url: `https://site.example/?via=${made.code}`, code: made.code }],
    promo_codes: [],
    clicks: 0,
    approved: false,
    banned: false,
    details: null,
    new_paid_referral_notifications: true,
    created_at: made.joined_at,
    campaign: {
      id: campaign_id,
      name: "Spring",
      commission_type: "percentage",
      commission_amount: 20,
    },
  };
  const referral = { id, ...buyer, subscription_status: "active", signup_date, created_at };
  expect(Object.fromEntries(got.map(({ type, data }) => [type, data]))).toEqual({
    "affiliate.created": inFull,
    "affiliate.approved": { ...inFull, approved: true, promo_codes: [promo] },
    "referral.created": { ...referral, subscription_status: "signed_up", affiliate },
    "referral.converted": { ...referral, affiliate },
    "commission.created": {
      id: expect.any(String),
      revenue_amount: 99,
      currency: "USD",
      commission_amount: 19.8,
      payout_status: "not_paid",
      referral_date: signup_date,
      created_at: expect.any(String),
      stripe_payment_id: "pi_1",
      affiliate,
      referral,
      payout: null,
    },
  });
});

describe("the tracking script", () => {
  /** Runs the served script as pages of one browser would, with a jar for its one cookie. */
  const newBrowser = async (tenant: string) => {
    const src = `${system.url()}/affiliate.js`;
    const script = await (await fetch(src)).text();
    const jar = { written: "" };
    const visit = async (search: string) => {
      const document = {
        currentScript: { src, dataset: { tenant } },
        get cookie() {
          return `theme=dark; ${jar.written.split(";")[0]}`;
        },
        set cookie(written) {
          jar.written = written;
        },
      };
      const window = Object({});
      runInNewContext(script, {
        document,
        window,
        location: { search },
        fetch,
        URL,
        URLSearchParams,
      });
      await window.callosumAffiliate.ready;
      return window.callosumAffiliate;
    };
    return { jar, visit };
  };

  test("counts a visitor once, and remembers the last link that works", async () => {
    const { name, partner, configure, all } = await setUp();
    await configure("affiliate", { cookie_days: 2 });
    const [first, second, { jar, visit }] = [
      await partner(),
      await partner(),
      await newBrowser(name),
    ];
    expect((await visit("")).referral).toBeNull();
    for (const search of [`?via=${first.code}`, `?via=${first.code}`, "", "?via=none", "?via=a;b"])
      expect((await visit(search)).referral).toBe(first.code);
    expect(jar.written).toContain("max-age=172800");
    expect((await visit(`?via=${second.code}`)).referral).toBe(second.code);
    await times(5, async () => (await newBrowser(name)).visit(`?via=${second.code}`));
    expect(await all("affiliates")).toMatchObject([{ clicks: 1 }, { clicks: 6 }]);
  });

  test("is limited by network address, by whichever route, and uses up no registrations", async () => {
    const { partner, configure, anyone, all } = await setUp();
    await configure("auth", { address_limits: { registration: 3 } });
    await configure("affiliate", { script_referrals: true });
    const { code } = await partner();
    const clicks = await times(5, () => anyone.post("/v1/affiliate-clicks", { code }));
    expect(clicks.filter(({ status }) => status === 200)).toHaveLength(3);
    const email = "new@example.org";
    for (const reply of [
      await anyone.post("/v1/call/affiliate.click.count", { code }),
      await anyone.post("/v1/affiliate-clicks", { code: "none" }),
      await anyone.post("/v1/affiliate-sign-ups", { code, email }),
    ])
      expect(reply).toMatchObject(refused(429, "rate_limited"));
    expect(await all("affiliates")).toMatchObject([{ clicks: 3 }]);
    await anyone.ok("/v1/auth/register", { email, password });
  });

  test("does not let an affiliate find out who is a customer", async () => {
    const { inviter, configure, customer, anyone, sell, all } = await setUp();
    await configure("affiliate", { script_referrals: true });
    const [owner, existing] = [await inviter(), await customer()];
    const seen = async () => [
      (await owner.ok("/v1/me/affiliate")).referral_count,
      (await owner.ok("/v1/me/affiliate/referrals")).data.length,
    ];
    for (const email of [existing.email, "new@example.org"]) {
      await anyone.ok("/v1/affiliate-sign-ups", { code: owner.code, email });
      expect(await seen()).toEqual([0, 0]);
    }
    await sell((await all("referrals"))[0], 1000);
    expect(await seen()).toEqual([1, 1]);
  });

  test("reports sign-ups where that is allowed, and cannot claim a customer", async () => {
    const { name, partner, configure, customer, all } = await setUp();
    const [affiliate, existing] = [await partner(), await customer()];
    const page = await (await newBrowser(name)).visit(`?via=${affiliate.code}`);
    expect(await page.refer("early@example.org")).toBe(false);
    await configure("affiliate", { ...secrets, script_referrals: true });
    const { stripe, seconds } = sendersTo(system, name);
    const receipt_email = "payer@example.org";
    await stripe(stripeEvents(seconds()).paid("pi_1", 100, -60, { receipt_email }));
    for (const email of ["new@example.org", "new@example.org", existing.email, receipt_email])
      expect(await page.refer(email)).toBe(true);
    expect(await all("referrals")).toMatchObject([{ email: "new@example.org", source: "script" }]);
  });
});
