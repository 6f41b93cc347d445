import { expect, test } from "vitest";
import { readPdf } from "../documents/reader.ts";
import { refused } from "../identity/people.ts";
import { leadOf } from "../leads/enquirer.ts";
import { dataOf, statusesOf } from "../lenders/market.ts";
import { startDms } from "../order-sync/dms.ts";
import { settled } from "../runtime/teller.ts";
import { proof } from "../sales/dealership.ts";
import { startSystem } from "../support/system.ts";
import { startBank } from "./bank.ts";
import { newFinancingMarket, soon } from "./finance.ts";

const system = await startSystem({ env: { CALLOSUM_ALLOWED_HOSTS: "127.0.0.1" } });
const applying = "/api/financing/application/apply";
const papers = { signed_lpo: proof, cheque: proof };
const lpo = (number: string, amount = 95_000) => ({
  status: "LPO Issued",
  lpo: { number, amount },
});

const setUp = async () => {
  const market = await newFinancingMarket(system);
  const [bank, rival] = [
    await startBank(system, market, market.riyad, "riyad"),
    await startBank(system, market, market.ahli, "ahli"),
  ];
  await market.configure("financing", {
    panel_banks: { riyad: bank.connection, ahli: rival.connection },
  });
  const person = await market.buyer();
  const { order } = await market.place(person);
  const told = { employment_sector: "Public", monthly_salary: 15_000, down_payment: 20_000 };
  const asked = { ...told, order_id: order.id, bank_id: bank.id };
  const apply = async () => {
    const { id } = await dataOf(person.post(applying, asked));
    return { id, mine: `/v1/me/finance-applications/${id}` };
  };
  return {
    ...market,
    bank,
    rival,
    person,
    order,
    told,
    asked,
    apply,
    ofOrder: `/v1/me/vehicle-orders/${order.id}/financing`,
  };
};

test("staff of some markets reach only those markets' orders, and all that is of an order", async () => {
  const market = await newFinancingMarket(system);
  const { operator, smart } = market;
  const regional = await market.staff("super_admin", { scope: { markets: ["sa"] } });
  const field = { name: "note", type: "text", label: { en: "Note" } };
  await operator.ok("/v1/order-steps/definitions", {
    name: { en: "Papers" },
    entities: [{ name: { en: "Notes" }, fields: [field] }],
  });
  const letter = await operator.ok("/v1/order-steps/templates", {
    name: "Whose",
    subject: "{{ order_id }}",
    html_content: "Hello",
  });
  await startDms(market);
  const sell = async (lead: object | null) => {
    const person = await market.buyer();
    if (lead !== null) await leadOf(market, { email: person.email, ...lead });
    const { order } = await market.place(person);
    await operator.patch(`/v1/sales/orders/${order.id}`, { sales_id: regional.id });
    const payment = await market.transfer(order, 5000);
    const { id, submissions } = await person.ok(
      `/v1/me/vehicle-orders/${order.id}/financing/approval`,
      { approval_document: proof },
    );
    const submission_id = submissions[0].id;
    const remark = await operator.ok("/v1/financing/comments", { submission_id, body: "Seen" });
    await settled(system);
    const { steps } = await dataOf(
      operator.post(`/api/admin/orders/${order.id}/steps/submit`, {
        status: "rejected",
        comments: ["Again"],
      }),
    );
    return { person, order, payment, id, submission_id, remark, comment: steps[0].comments[0] };
  };
  const [own, ...foreign] = [
    await sell({ market: "sa" }),
    await sell({ market: "ae" }),
    await sell(null),
  ];

  const reads = ({ order, id, submission_id, remark }) => [
    ...["", "/sync", "/steps"].map((part) => regional.get(`/v1/sales/orders/${order.id}${part}`)),
    regional.get(`/api/admin/orders/${order.id}`),
    regional.get(`/v1/delivery/handovers/${order.id}`),
    regional.get(`/v1/financing/applications/${id}`),
    regional.get(`/v1/financing/submissions/${submission_id}`),
    regional.get(`/v1/financing/comments/${remark.id}`),
    regional.get(`/v1/trade-in/requests?order_id=${order.id}`),
  ];
  expect(new Set(await statusesOf(...reads(own)))).toEqual(new Set([200]));
  for (const one of foreign) {
    const { order, payment, id, comment, person } = one;
    const path = `/v1/sales/orders/${order.id}`;
    const statuses = await statusesOf(
      ...reads(one),
      regional.get(`${path}/receipt`),
      regional.patch(path, { notes: "Mine" }),
      ...["cancel", "sync/retry", "steps"].map((verb) => regional.post(`${path}/${verb}`, {})),
      regional.post("/internal/crm/create-sales-order", { order_id: order.id, customer_key: "C" }),
      regional.post(`/v1/sales/payments/${payment.id}/review`, { verdict: "approve" }),
      regional.post(`/v1/sales/orders/step-comments/${comment.id}/replies`, { comment: "Mine" }),
      regional.post(`/v1/delivery/handovers/${order.id}/pdi`, { pdi: "passed" }),
      regional.post("/v1/documents/print", { html_content: "A", order_id: order.id }),
      regional.post(`/v1/financing/applications/${id}/verify`, { valid: true }),
      regional.post(`/v1/financing/applications/${id}/erase`, {}),
    );
    expect(statuses).toEqual(statuses.map(() => 404));
    expect(
      await regional.post("/v1/sales/offers", { customer_id: person.id, variant_id: smart.id }),
    ).toMatchObject(refused(403, "forbidden", "lead_id"));
  }
  const lists = ["sales/orders", "sales/payments", "sales/syncs", "delivery/handovers"];
  for (const list of [...lists, "financing/applications", "financing/comments"]) {
    const totals = [
      (await regional.ok(`/v1/${list}`)).total,
      (await operator.ok(`/v1/${list}`)).total,
    ];
    expect([list, totals]).toEqual([list, [1, 3]]);
  }
  expect(await regional.ok(`/v1/sales/consultants/${regional.id}/statistics`)).toMatchObject({
    orders: { confirmed: 1 },
  });
  expect((await regional.ok(`/v1/order-steps/templates/${letter.id}/preview`, {})).subject).toBe(
    String(own.order.id),
  );
  await regional.ok("/v1/sales/offers", { customer_id: own.person.id, variant_id: smart.id });
});

test("a panel bank scores, approves and issues a purchase order, whose signing releases the order", async () => {
  const market = await setUp();
  const { operator, bank, rival, person, order, told, asked, ofOrder, reaches, until } = market;
  expect(
    (await person.ok(`${ofOrder}/pre-check`, { ...told, employment_sector: "military" })).data,
  ).toMatchObject([
    { bank_id: bank.id, matches: [], unmet: ["work_sector"] },
    { bank_id: rival.id, matches: [{ plan: { financed: 9_500_000 } }], unmet: [] },
  ]);
  const [plain, unplugged] = [
    await market.add("banks", { name: "Plain" }),
    await market.add("banks", {
      name: "New",
      code: "new",
      is_panel: true,
      lender_id: market.riyad.id,
    }),
  ];
  for (const [wrong, code] of [
    [{ monthly_salary: 100 }, "not_eligible"],
    [{ employment_sector: "Space" }, "invalid"],
    [{ bank_id: plain.id }, "invalid"],
    [{ bank_id: unplugged.id }, "bank_not_configured"],
  ] as const)
    expect((await person.post(applying, { ...asked, ...wrong })).body.code).toBe(code);

  const { id, ...reply } = await dataOf(person.post(applying, asked));
  expect(reply).toEqual({
    application_id: `FIN-${id}`,
    current_status: "Scoring in Progress",
    estimated_decision_time: "15 minutes",
  });
  expect((await person.post(applying, asked)).status).toBe(409);
  const [sent, mine] = [await bank.received(), `/v1/me/finance-applications/${id}`];
  expect(sent).toMatchObject({
    customer: { national_id: "1098765432" },
    employment_sector: "Public",
    monthly_salary: 15_000,
    price: 115_000,
    finance_amount: 95_000,
  });
  await reaches(id, "scoring");
  await until(
    order,
    ({ hold_until, created_at }) =>
      Date.parse(hold_until) - Date.parse(created_at) > 6 * 86_400_000,
  );

  const stranger = await market.buyer();
  expect(
    await statusesOf(
      stranger.post(applying, asked),
      stranger.post(`${ofOrder}/pre-check`, told),
      stranger.get(mine),
      stranger.get(`${mine}/proforma`),
      stranger.post(`${mine}/lpo/accept`, { lpo_number: "1" }),
      stranger.post(`${mine}/lpo/sign`, papers),
      stranger.post(`${ofOrder}/approval`, { approval_document: proof }),
      market.ahli.get(`/v1/financing/applications/${id}`),
    ),
  ).toEqual([404, 404, 404, 404, 404, 404, 404, 404]);
  expect(
    await statusesOf(
      person.post(`${mine}/lpo/sign`, papers),
      person.post(`${ofOrder}/approval`, { approval_document: proof }),
      operator.post(`/v1/financing/applications/${id}/status`, { status: "approved" }),
      operator.post(`/v1/financing/applications/${id}/verify`, { valid: true }),
    ),
  ).toEqual([409, 409, 409, 409]);

  await bank.report(sent, { sequence: 1, status: "Credit assessment" });
  await bank.report(sent, { sequence: 2, ...lpo("LPO-1") });
  await person.ok(`${mine}/lpo/accept`, { lpo_number: "LPO-1" });
  await bank.report(sent, { sequence: 3, ...lpo("LPO-2", 90_000) });
  expect(
    await statusesOf(
      person.post(`${mine}/lpo/sign`, papers),
      person.post(`${mine}/lpo/accept`, { lpo_number: "LPO-1" }),
    ),
  ).toEqual([409, 409]);
  await person.ok(`${mine}/lpo/accept`, { lpo_number: "LPO-2" });
  expect((await market.read(order)).status).toBe("pending_payment");
  expect(await person.ok(`${mine}/lpo/sign`, papers)).toMatchObject({
    status: "accepted",
    deal: { stage: "released", down_payment: 2_500_000 },
    submissions: [{ financed: 9_000_000, plan: { profit: 1_575_000 } }],
  });
  await until(order, ({ status }) => status === "confirmed");
  await soon(async () => sent.state === "accept");
  expect(await (await fetch(system.at(sent.cheque_url))).text()).toContain("%PDF");
  expect((await person.post(`${mine}/cancel`)).status).toBe(409);

  await market.transfer(order);
  await reaches(id, "completed");
  expect(
    (await market.received(person.email)).filter((type) => type === "finance_news"),
  ).toHaveLength(9);
});

test("forged, repeated and late reports change nothing", async () => {
  const { bank, rival, apply, application, reaches, person, letter } = await setUp();
  const { id } = await apply();
  const sent = await bank.received();
  await reaches(id, "scoring");
  const approved = { sequence: 3, status: "approved" };
  expect([
    await bank.report(sent, approved, { signedAs: { ...approved, status: "rejected" } }),
    await bank.report(sent, approved, { ageSeconds: 600 }),
    await rival.report(sent, { ...approved, bank: "riyad" }),
    await rival.report(sent, { ...approved, bank: "constructor" }),
    await rival.report(sent, approved, { id: "1" }),
    await bank.report(sent, { ...approved, status: "pondering" }),
    await bank.report(sent, { ...approved, status: "lpo_issued" }),
    await bank.report(sent, { ...approved, ...lpo("Large", 115_001) }),
  ]).toEqual([401, 401, 401, 401, 404, 422, 422, 422]);
  expect((await application(id)).deal.stage).toBe("scoring");

  expect([
    await bank.report(sent, approved, { id: "1" }),
    await bank.report(sent, approved, { id: "1" }),
    await bank.report(sent, approved),
    await bank.report(sent, { sequence: 2, status: "DECLINED" }),
  ]).toEqual([true, true, false, false]);
  expect((await application(id)).deal.stage).toBe("approved");
  await bank.report(sent, { sequence: 4, status: "DECLINED", reason: "Too many loans." });
  expect(await bank.report(sent, { sequence: 5, ...lpo("Late") })).toBe(false);
  await settled(system);
  const letters = [];
  for (let count = 0; count < 4; count += 1)
    letters.push(await letter(person.email, "finance_news"));
  expect(letters.filter((text) => text.includes("is approved"))).toHaveLength(1);
  expect(letters.join()).toContain("was rejected. Too many loans.");
  expect((await apply()).id).not.toBe(id);
});

test("another vehicle needs a new approval, and a new sign-off", async () => {
  const market = await setUp();
  const { operator, bank, person, order, apply, reaches, rule } = market;
  await market.setThreshold(100);
  const { id, mine } = await apply();
  const sign = async (sent, number: string, amount: number) => {
    await bank.report(sent, { sequence: 1, ...lpo(number, amount) });
    await person.ok(`${mine}/lpo/accept`, { lpo_number: number });
    expect((await person.ok(`${mine}/lpo/sign`, papers)).status).toBe("awaiting_signoff");
  };
  const first = await bank.received();
  await sign(first, "A", 95_000);
  await operator.patch(`/v1/sales/orders/${order.id}`, { notes: "Only a note" });
  await settled(system);
  expect((await person.ok(mine)).deal.round).toBe(1);

  await operator.patch(`/v1/sales/orders/${order.id}`, {
    vehicle_id: (await market.stock()).id,
    vehicle_price: 120_000,
  });
  const second = await bank.received(1);
  expect(second.finance_amount).toBe(118_000);
  await soon(async () => first.state === "withdraw");
  expect(
    await soon(async () => (await operator.ok("/v1/requests?status=closed")).data[0]),
  ).toMatchObject({ amount: 9_500_000, outcome_type: "withdrawn" });
  await settled(system);
  expect(await bank.report(first, { sequence: 9, ...lpo("Old") })).toBe(false);
  expect(await person.ok(mine)).toMatchObject({
    deal: { stage: "scoring", round: 2, lpo: null },
    files: [],
  });

  await sign(second, "B", 118_000);
  expect((await market.read(order)).status).toBe("pending_payment");
  expect((await rule("continue")).amount).toBe(11_800_000);
  await market.until(order, ({ status }) => status === "confirmed");
  await soon(async () => second.state === "accept");

  await operator.ok(`/v1/sales/orders/${order.id}/cancel`, {});
  await reaches(id, "cancelled");
  await soon(async () => second.state === "withdraw");
  await soon(async () =>
    (await operator.ok("/v1/requests")).data.some(({ purpose }) =>
      purpose.includes("which is now cancelled"),
    ),
  );
});

test("a bank that is down is tried again under the same key, and one that refuses ends the application", async () => {
  const { bank, apply, reaches, operator } = await setUp();
  bank.outages.push(403);
  await reaches((await apply()).id, "failed");
  expect(
    await soon(async () => (await operator.ok("/v1/requests?destination_brain=sit")).data[0]),
  ).toMatchObject({ purpose: expect.stringContaining("status 403") });
  bank.outages.push(503);
  const { id } = await apply();
  await soon(async () => bank.calls.length === 2);
  await settled(system);
  system.clock.advance(11);
  await reaches(id, "scoring");
  expect(bank.calls.slice(1)).toEqual([bank.calls[1], bank.calls[1]]);
});

test("another bank's approval is checked by staff, and signed off, before the DMS gets the sales order", async () => {
  const market = await setUp();
  const { operator, person, order, ofOrder, reaches, download } = market;
  await startDms(market);
  // A threshold in another currency cannot be compared, so a person at Finance decides.
  await market.setThreshold(1_000_000_000, "USD");
  expect(await person.post(`${ofOrder}/other-bank`, { down_payment: 115_000 })).toMatchObject(
    refused(422, "invalid", "down_payment"),
  );
  const { id } = await person.ok(`${ofOrder}/other-bank`, {
    bank_name: "Bank Albilad",
    down_payment: 15_000,
  });
  const { text } = await readPdf(
    await download(person, `/v1/me/finance-applications/${id}/proforma`),
  );
  for (const said of ["Proforma invoice", "Bank Albilad", "SAR 115,000.00", "SAR 100,000.00"])
    expect(text).toContain(said);

  const verify = (verdict: object, by = operator) =>
    by.post(`/v1/financing/applications/${id}/verify`, verdict);
  const upload = () =>
    person.post("/api/financing/non-panel/upload-approval", {
      order_id: order.id,
      approval_document: proof,
    });
  expect((await verify({ valid: true })).status).toBe(409);
  expect(await upload()).toMatchObject({
    status: 201,
    body: {
      message: "Approval document submitted for verification.",
      data: { status: "Pending Admin Verification" },
    },
  });
  expect((await market.application(id)).files).toMatchObject([{ purpose: "approval_document" }]);
  expect(
    await statusesOf(
      upload(),
      verify({ valid: false }),
      verify({ valid: true, amount: 115_001 }),
      verify({ valid: true }, await market.staff("moderator")),
    ),
  ).toEqual([409, 422, 422, 403]);
  expect((await verify({ valid: false, reason: "It has no stamp." })).body).toMatchObject({
    deal: { stage: "proforma" },
    submissions: [{ reason: "It has no stamp." }],
  });
  await upload();
  expect((await verify({ valid: true, amount: 98_000 })).body).toMatchObject({
    status: "awaiting_signoff",
    deal: { down_payment: 1_700_000 },
  });
  await settled(system);
  const sync = `/v1/sales/orders/${order.id}/sync`;
  expect((await operator.get(sync)).status).toBe(404);

  const finance = await market.brain("finance");
  const { task_id, lease_id } = await finance.ok("/v1/brains/finance/tasks/claim", {
    worker: "controller",
    wait_seconds: 10,
  });
  await finance.ok(`/v1/tasks/${task_id}/result`, {
    lease_id,
    result_type: "approved_for_next_stage",
    summary: "The bank is sound.",
    next_step: "Release the order.",
  });
  await reaches(id, "released");
  await soon(async () => (await operator.get(sync)).body.sales_order);
});

test("an approval can be uploaded at once, a new price asks for another, and an order that ends takes it along", async () => {
  const { operator, person, order, ofOrder, reaches } = await setUp();
  const { id, submissions } = await person.ok(`${ofOrder}/approval`, { approval_document: proof });
  expect(submissions).toMatchObject([{ financed: 11_500_000, lender: null }]);
  await operator.patch(`/v1/sales/orders/${order.id}`, { special_discount: 10_000 });
  expect(await reaches(id, "proforma")).toMatchObject({
    price: 10_350_000,
    files: [],
    deal: { round: 2 },
  });
  await person.ok(`/v1/me/vehicle-orders/${order.id}/cancel`, {});
  await reaches(id, "cancelled");
  expect(
    await statusesOf(
      person.post(`${ofOrder}/other-bank`),
      person.get(`/v1/me/finance-applications/${id}/proforma`),
    ),
  ).toEqual([409, 409]);
});

test("an application that reaches the bank after its withdrawal is withdrawn again", async () => {
  const { bank, person, apply } = await setUp();
  const slow = Promise.withResolvers();
  bank.delays.push(() => slow.promise);
  const { mine } = await apply();
  await soon(async () => bank.calls.length === 1);
  await person.ok(`${mine}/cancel`, {});
  await soon(async () => bank.calls.length === 2);
  slow.resolve(null);
  const sent = await bank.received();
  await soon(async () => sent.state === "withdraw");
});

const tradeIn = async ({ operator, person, order }, vin: string, value: number) => {
  const car = { vin, brand: "Kia", model_year: 2015, mileage: 1 };
  const { id } = await operator.ok("/v1/trade-in/requests", { ...car, customer_id: person.id });
  await operator.ok(`/v1/trade-in/requests/${id}/inspection`, { points: { idle: "pass" } });
  const { offer } = await operator.ok(`/v1/trade-in/requests/${id}/offer`, { value });
  await person.ok(`/v1/me/trade-ins/${id}/accept`, { value: offer });
  await person.ok(`/v1/me/trade-ins/${id}/credit`, { order_id: order.id });
  await settled(system);
};

test("a trade-in stands in for the unpaid down payment, and only a larger one needs a new approval", async () => {
  const market = await setUp();
  const { operator, person, order, ofOrder, application } = market;
  const asked = { approval_document: proof, down_payment: 20_000 };
  const { id } = await person.ok(`${ofOrder}/approval`, asked);
  await tradeIn(market, "OLD1", 12_000);
  await operator.ok(`/v1/financing/applications/${id}/verify`, { valid: true });
  await market.until(order, ({ status }) => status === "confirmed");
  await market.transfer(order, 8000);
  expect(await application(id)).toMatchObject({
    deal: { stage: "released", round: 1 },
    submissions: [{ financed: 9_500_000 }],
  });
  await tradeIn(market, "OLD2", 1000);
  expect((await application(id)).deal).toMatchObject({ stage: "proforma", round: 2 });
});

test("a loan that is paid out outlasts a discount, and one that a trade-in makes needless is not completed", async () => {
  for (const [paidOut, stage] of [
    [true, "completed"],
    [false, "cancelled"],
  ] as const) {
    const market = await setUp();
    const { operator, person, order, ofOrder, application } = market;
    const asked = { approval_document: proof, down_payment: 20_000 };
    const { id } = await person.ok(`${ofOrder}/approval`, asked);
    await operator.ok(`/v1/financing/applications/${id}/verify`, { valid: true });
    if (paidOut) {
      await market.transfer(order, 95_000);
      await operator.patch(`/v1/sales/orders/${order.id}`, { special_discount: 1000 });
      await settled(system);
    }
    await tradeIn(market, "OLD1", paidOut ? 18_850 : 115_000);
    expect((await market.read(order)).status).toBe("paid");
    expect((await application(id)).deal).toMatchObject({ stage, round: 1 });
  }
});

test("a new round finances no more than is still owed", async () => {
  const market = await setUp();
  const { id } = await market.person.ok(`${market.ofOrder}/other-bank`, { down_payment: 10_000 });
  await market.transfer(market.order, 30_000);
  await market.operator.patch(`/v1/sales/orders/${market.order.id}`, { special_discount: 10_000 });
  await settled(system);
  expect((await market.application(id)).submissions).toMatchObject([{ financed: 7_350_000 }]);
});

test("a stacked deal names a finance offer, which its customer sees and then gets", async () => {
  const market = await setUp();
  const { operator, person, offer, cheap, riyad, told, bank } = market;
  const { id: vehicle_id } = await market.stock();
  const propose = ({ id }) =>
    operator.post("/v1/sales/offers", { customer_id: person.id, vehicle_id, finance_offer_id: id });
  const dearer = await offer(
    { name: "Winter", finance_duration: 60 },
    { profit_rates: [{ work_sector_id: market.civil.id, profit_percentage: 9 }] },
  );
  expect(await propose(await offer({ end_date: "2021-01-01" }))).toMatchObject(
    refused(404, "not_found", "finance_offer_id"),
  );
  const { order, review_url } = (await propose(dearer)).body;
  expect((await (await fetch(system.at(review_url))).json()).finance_offer).toMatchObject({
    id: dearer.id,
    name: { en: "Winter" },
    product_id: cheap.id,
    lender: { id: riyad.id },
  });
  const mine = `/v1/me/vehicle-orders/${order.id}`;
  await person.ok(`${mine}/accept`, {});
  expect(
    (await person.ok(`${mine}/financing/panel-bank`, { ...told, bank_id: bank.id })).submissions,
  ).toMatchObject([{ offer_id: dearer.id }]);
});
