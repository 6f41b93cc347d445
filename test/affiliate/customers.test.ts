import { randomUUID } from "node:crypto";
import { Effect } from "effect";
import { describe, expect, test } from "vitest";
import { insertCode } from "../../storage/affiliate/codes.ts";
import { Database } from "../../storage/postgres/database.ts";
import { sql } from "../../storage/postgres/sql.ts";
import { newTown, refused } from "../identity/people.ts";
import { settled, times } from "../runtime/teller.ts";
import { startSystem } from "../support/system.ts";
import { programmeIn } from "./programme.ts";

const system = await startSystem({ product: "vpn_service" });
const mine = "/v1/me/affiliate";

const setUp = async () => {
  const town = await newTown(system);
  return { ...town, ...programmeIn(system, town) };
};

const countOf = (status: number, replies: Array<{ status: number }>) =>
  replies.filter((reply) => reply.status === status).length;

describe("a policy", () => {
  test("is made at registration from the defaults of that moment", async () => {
    const { invitee, configure, all } = await setUp();
    const early = await invitee(null);
    await configure("affiliate", { default_reward_rate: "0.25", default_trigger_time_per_user: 1 });
    const late = await invitee(null);
    expect(await early.ok(mine)).toMatchObject({
      reward_rate: "0.1",
      trigger_time_per_user: 3,
      cannot_invite: false,
      invited_by: null,
      referral_count: 0,
      earnings: [],
    });
    expect(await late.ok(mine)).toMatchObject({ reward_rate: "0.25", trigger_time_per_user: 1 });
    expect(await all("affiliates")).toEqual([]);
  });

  test("is changed by staff, and not by its customer", async () => {
    const { customer, operator } = await setUp();
    const person = await customer();
    const path = `/v1/affiliates/${person.id}`;
    expect(await person.patch(mine, { reward_rate: "1" })).toMatchObject({ status: 422 });
    expect((await person.patch(path, { reward_rate: "1" })).status).toBe(403);
    for (const reward_rate of [0.2, "1.1", "-0.1", "20%", null])
      expect(await operator.patch(path, { reward_rate })).toMatchObject(
        refused(422, "invalid", "reward_rate"),
      );
    await operator.patch(path, { reward_rate: "0.2", cannot_invite: true });
    expect(await person.ok(mine)).toMatchObject({ reward_rate: "0.2" });
    expect(await person.post(`${mine}/codes`)).toMatchObject(refused(403, "forbidden"));
  });
});

describe("invite codes", () => {
  test("have eight characters, and no more than the limit are made at once", async () => {
    const { customer, announced } = await setUp();
    const person = await customer();
    const replies = await times(14, () => person.post(`${mine}/codes`));
    expect([countOf(201, replies), countOf(409, replies)]).toEqual([10, 4]);
    const { data: codes } = await person.ok(`${mine}/codes`);
    for (const { code } of codes) expect(code).toMatch(/^[A-Z\d]{8}$/u);
    expect(await announced("affiliate.created")).toHaveLength(1);

    expect(await person.post(`${mine}/codes`)).toMatchObject(refused(409, "too_many_codes"));
    await person.delete(`${mine}/codes/${codes[0].id}`);
    expect((await person.ok(mine)).codes).toHaveLength(9);
    expect((await person.post(`${mine}/codes`)).status).toBe(201);
  });

  test("one that collides is drawn again", async () => {
    const { inviter } = await setUp();
    const first = await inviter();
    await system.sql.unsafe(`
      create sequence draws;
      create function collide() returns trigger language plpgsql security definer as $$
        begin if nextval('draws') <= 2 then new.code = '${first.code}'; end if; return new; end $$;
      create trigger collide before insert on affiliate_codes for each row execute function collide()`);
    const second = await inviter();
    const [draws] = await system.sql`select last_value::int from draws`;
    await system.sql`drop function collide cascade`;
    expect([draws?.["last_value"], second.code === first.code]).toEqual([3, false]);
  });

  test("a new one is checked without reading the others", async () => {
    const { name, partner } = await setUp();
    const { id: affiliate_id } = await partner();
    await system.sql`
      insert into affiliate_codes (tenant, id, affiliate_id, kind, code, created_at)
      select ${name}, gen_random_uuid(), ${affiliate_id}, 'link', 'CODE' || n, now()
      from generate_series(1, 2000) n`;
    const made = {
      id: randomUUID(),
      affiliate_id: (await partner()).id,
      url: null,
      external_id: null,
    };
    const adding = Effect.gen(function* () {
      const add = (code: string) =>
        insertCode({ ...made, kind: "promo", code, created_at: new Date().toISOString() });
      const added = [yield* add("code7"), yield* add("Fresh")].map((one) => one?.code);
      const { rows } = yield* sql.one<{ rows: number }>`
        select seq_tup_read + idx_tup_fetch as rows from pg_stat_xact_user_tables
        where relname = 'affiliate_codes'`;
      return { added, rows };
    });
    const url = system.environment.DATABASE_URL;
    const { added, rows } = await Database.use((database) =>
      database.transaction(name, adding),
    ).pipe(
      Effect.provide(Database.layer({ url, role: "callosum_runtime", poolSize: 1 })),
      Effect.runPromise,
    );
    expect(added).toEqual([undefined, "Fresh"]);
    expect(rows).toBeLessThan(10);
  });

  test("only an active one makes a referral, however it is typed", async () => {
    const { inviter, invitee } = await setUp();
    const [owner, other] = [await inviter(), await inviter()];
    const path = `${mine}/codes/${owner.codeId}`;
    expect((await other.delete(path)).status).toBe(404);
    const invited = await invitee(` ${owner.code.toLowerCase()} `);
    expect((await owner.delete(path)).body).toMatchObject({ active: false });
    const strangers = [await invitee(owner.code), await invitee("NOSUCHONE")];
    expect(await invited.ok(mine)).toMatchObject({ invited_by: owner.id });
    for (const one of strangers) expect(await one.ok(mine)).toMatchObject({ invited_by: null });
    expect(await owner.ok(mine)).toMatchObject({ referral_count: 1, converted_count: 0 });
  });

  test("work only once the affiliate is approved, where that is asked for", async () => {
    const { inviter, invitee, configure, operator, all } = await setUp();
    await configure("affiliate", { require_approval: true });
    const owner = await inviter();
    await invitee(owner.code);
    await operator.ok(`/v1/affiliates/${owner.id}/approve`, {});
    const { id } = await invitee(owner.code);
    expect(await all("referrals")).toMatchObject([{ account_id: id, source: "registration" }]);
  });

  test("mean nothing in another tenant", async () => {
    const [here, there] = [await setUp(), await setUp()];
    const owner = await here.inviter();
    await there.invitee(owner.code);
    expect([await here.all("referrals"), await there.all("referrals")]).toEqual([[], []]);
    expect((await there.operator.get(`/v1/affiliates/${owner.id}`)).status).toBe(404);
  });
});

describe("a withdrawal", () => {
  const withRewards = async (settings: object = {}) => {
    const town = await setUp();
    await town.configure("affiliate", settings);
    const owner = await town.inviter();
    const referral = await town.refer(owner);
    const commission = (await town.sell(referral, 10_000)).body;
    return { ...town, owner, referral, commission };
  };

  test("shows in the statistics and in the wallet's history, and never passes what is available", async () => {
    const { owner } = await withRewards();
    const replies = await times(8, () => owner.withdraw(300));
    expect([countOf(201, replies), countOf(409, replies)]).toEqual([3, 5]);
    expect((await owner.ok(mine)).earnings).toEqual([
      { currency: "USD", total_revenue: 1000, withdrawn_revenue: 900, held: 0, available: 100 },
    ]);
    expect((await owner.ok("/v1/me/wallet")).balances).toMatchObject([{ available: 900 }]);
    expect((await owner.ok("/v1/me/wallet/history")).data).toMatchObject(
      Array.from({ length: 3 }, () => ({ type: "affiliate_withdrawal", amount: 300 })),
    );
    expect((await owner.ok(`${mine}/payouts`)).data).toHaveLength(3);
    expect(await owner.withdraw(101)).toMatchObject(refused(409, "insufficient_rewards"));
    expect(await owner.withdraw(1, "EUR")).toMatchObject(refused(409, "insufficient_rewards"));
    for (const amount of [0, -5, 0.5]) expect((await owner.withdraw(amount)).status).toBe(422);
  });

  test("and a payout at the same moment do not both get the money", async () => {
    const { owner, payOut, earnings } = await withRewards();
    const replies = await times(8, (index) => (index % 2 ? owner.withdraw(1000) : payOut(owner)));
    expect(countOf(201, replies)).toBe(1);
    expect(await earnings(owner)).toMatchObject({ withdrawn_revenue: 1000, available: 0 });
  });

  test("that is followed by a refund leaves a debt, which later commissions make up", async () => {
    const { owner, referral, commission, reportRefund, sell, earnings } = await withRewards();
    await owner.withdraw(1000);
    await reportRefund(commission, 6000);
    expect(await earnings(owner)).toMatchObject({ total_revenue: 400, available: -600 });
    expect((await owner.ok("/v1/me/wallet")).balances).toMatchObject([{ available: 1000 }]);
    await sell(referral, 7000);
    expect((await owner.withdraw(101)).status).toBe(409);
    expect((await owner.withdraw(100)).status).toBe(201);
  });

  test("at the moment of a refund and of a confirmed self-referral takes no more than was earned", async () => {
    const { inviter, refer, sell, reportRefund, operator, earnings } = await setUp();
    const owner = await inviter();
    const [honest, doubtful] = [await refer(owner), await refer(owner)];
    const { body: commission } = await sell(honest, 1000);
    await times(3, () => sell(doubtful, 1000));
    const [withdrawals] = await Promise.all([
      times(6, () => owner.withdraw(100)),
      reportRefund(commission, 500),
      operator.ok(`/v1/referrals/${doubtful.id}/review`, { self_referral: "confirmed" }),
    ]);
    const taken = 100 * withdrawals.filter(({ status }) => status === 201).length;
    expect(taken).toBeLessThanOrEqual(400);
    expect(await earnings(owner)).toMatchObject({
      total_revenue: 50,
      withdrawn_revenue: taken,
      available: 50 - taken,
    });
    expect(await owner.withdraw(51)).toMatchObject(refused(409, "insufficient_rewards"));
  });

  test("waits for the holding period", async () => {
    const { owner, earnings } = await withRewards({ holding_period: "2m" });
    expect(await earnings(owner)).toMatchObject({ total_revenue: 1000, held: 1000, available: 0 });
    expect((await owner.withdraw(1)).status).toBe(409);
    system.clock.advance(120);
    expect((await owner.withdraw(1000)).status).toBe(201);
  });
});

describe("a self-referral", () => {
  test("is held and goes to the Affiliate Brain, until staff clear it", async () => {
    const { inviter, invitee, sell, all, brain, operator, earnings } = await setUp();
    const owner = await inviter();
    await invitee(owner.code);
    await invitee(owner.code, owner.email.replace("@", "+again@"));
    const suspects = await all("referrals", "self_referral=suspected");
    expect(suspects).toHaveLength(1);
    const [{ id }] = suspects;
    const { data: requests } = await (await brain("affiliate")).ok("/v1/requests");
    expect(requests).toMatchObject([
      { destination_brain: "affiliate", status: "routed", intake_id: id },
    ]);
    expect(JSON.stringify(requests)).not.toContain("@example.com");

    await sell({ id }, 1000);
    expect(await earnings(owner)).toMatchObject({ held: 100, available: 0 });
    await operator.ok(`/v1/referrals/${id}/review`, { self_referral: "cleared" });
    expect(await earnings(owner)).toMatchObject({ held: 0, available: 100 });
  });

  test("that is confirmed loses its commissions, and earns no more", async () => {
    const { partner, refer, sell, reportRefund, operator, earnings } = await setUp();
    const affiliate = await partner({ payout_email: "a.b.c@gmail.com" });
    const referral = await refer(affiliate, { email: "abc+x@googlemail.com" });
    expect(referral.self_referral).toBe("suspected");
    const review = (self_referral: string) =>
      operator.post(`/v1/referrals/${referral.id}/review`, { self_referral });
    const commission = (await sell(referral, 1000)).body;
    await review("confirmed");
    expect((await reportRefund(commission, 10)).body).toMatchObject({
      voided: true,
      reversed: 100,
    });
    expect(await sell(referral, 1000)).toMatchObject(refused(409, "not_eligible"));
    expect(await review("cleared")).toMatchObject(refused(409, "conflict"));
    expect(await earnings(affiliate)).toMatchObject({ total_revenue: 0, held: 0, available: 0 });
  });
});

test("customers see their own records alone, and not who they referred", async () => {
  const { inviter, invitee, sell, all } = await setUp();
  const [owner, other] = [await inviter(), await inviter()];
  const invited = await invitee(owner.code);
  await sell((await all("referrals"))[0], 1000, { external_id: "invoice-77" });
  await owner.withdraw(10);
  const seen = [await owner.ok(mine)];
  for (const list of ["referrals", "commissions", "payouts"]) {
    seen.push(...(await owner.ok(`${mine}/${list}`)).data);
    expect((await other.ok(`${mine}/${list}`)).data).toEqual([]);
    expect((await other.get(`${mine}/${list}?affiliate_id=${owner.id}`)).status).toBe(422);
  }
  expect(seen).toHaveLength(4);
  for (const personal of [invited.email, invited.id, "invoice-77"])
    expect(JSON.stringify(seen)).not.toContain(personal);
  for (const list of ["affiliates", "referrals", "commissions", "affiliate-payouts"])
    expect((await owner.get(`/v1/${list}`)).status).toBe(403);
});

test("an affiliate hears of a referral's first payment, unless they turn that off", async () => {
  const { inviter, partner, refer, sell, received, letter } = await setUp();
  const [owner, outsider] = [await inviter(), await partner()];
  const referral = await refer(owner);
  await times(2, () => sell(referral, 1250));
  await owner.patch(mine, { new_paid_referral_notifications: false });
  await sell(await refer(owner), 1000);
  expect((await received(owner.email)).filter((type) => type.startsWith("referral"))).toHaveLength(
    1,
  );
  expect(await letter(owner.email, "referral_converted")).toContain("USD 1.25");
  await sell(await refer(outsider), 1000);
  expect(await received(outsider.email)).toEqual(["referral_converted"]);
});

test("a banned account earns nothing, and a deleted one leaves amounts but no address", async () => {
  const { inviter, invitee, sell, operator, all, earnings } = await setUp();
  const owner = await inviter();
  await owner.patch(mine, { payout_email: "pay@example.org", details: "My blog" });
  const invited = await invitee(owner.code);
  const [referral] = await all("referrals");
  await sell(referral, 1000);
  await operator.ok(`/v1/customers/${owner.id}/ban`, { reason: "Spam" });
  expect(await sell(referral, 1000)).toMatchObject(refused(409, "not_eligible"));

  for (const { id } of [owner, invited])
    expect(await operator.delete(`/v1/customers/${id}?reason=Asked`)).toMatchObject({
      status: 200,
    });
  await settled(system);
  expect(await all("affiliates")).toMatchObject([
    { email: null, payout_email: null, details: null },
  ]);
  expect(await all("referrals")).toMatchObject([{ email: null }]);
  expect(await all("affiliate-codes")).toMatchObject([{ active: false }]);
  expect(await earnings(owner)).toMatchObject({ total_revenue: 100 });
});
