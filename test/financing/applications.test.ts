import { expect, test } from "vitest";
import { refused } from "../identity/people.ts";
import { dataOf, statusesOf } from "../lenders/market.ts";
import { settled } from "../runtime/teller.ts";
import { proof } from "../sales/dealership.ts";
import { startSystem } from "../support/system.ts";
import { newFinancingMarket, soon } from "./finance.ts";

const system = await startSystem();

const setUp = async () => {
  const market = await newFinancingMarket(system);
  const { applicant, smart, cheap, dear } = market;
  const asked = {
    ...applicant,
    variant_id: smart.id,
    down_payment: 23_000,
    products: [cheap.id, dear.id],
  };
  return { ...market, asked, north: await market.partner("distributor", "North") };
};
const decide = (by, { id }, status: string | number, reason?: string) =>
  by.post(`/api/application-products/${id}/update-status`, { status, reason });

test("a distributor applies to two lenders, hands in documents, and takes the one that approves", async () => {
  const { operator, north, riyad, ahli, asked, staff, letter, received } = await setUp();
  const officer = await staff("lender", { scope: { lender: String(riyad.id) } });
  const steps = "/api/application-products/steps";
  const papers = await dataOf(
    operator.post(steps, { name: "Papers", entities: [{ name: "payslip", label: "Payslip" }] }),
  );
  const own = await dataOf(riyad.post(steps, { name: "Employer", lender_id: riyad.id }));
  await dataOf(
    riyad.put(`${steps}/${own.id}`, {
      order: 2,
      entities: [{ name: "employer", label: "Employer", type: "text" }],
    }),
  );
  expect((await dataOf(riyad.get(`${steps}/${own.id}`))).order).toBe(2);
  const spare = await dataOf(operator.post(steps, { name: "Spare" }));
  await dataOf(operator.delete(`${steps}/${spare.id}`));
  expect((await dataOf(operator.get(steps))).map(({ id }) => id)).toEqual([papers.id, own.id]);

  for (const [wrong, code] of [
    [{ salary: 100 }, "not_eligible"],
    [{ products: [] }, "invalid"],
    [{ dob: null }, "invalid"],
    [{ products: [999_999] }, "not_found"],
  ] as const)
    expect((await north.post("/api/applications", { ...asked, ...wrong })).body.code).toBe(code);
  const made = await dataOf(
    north.post("/api/applications", { ...asked, national_id: 1_122_334_455 }),
  );
  expect(made).toMatchObject({
    status: 1,
    distributor_id: north.id,
    price: 115_000,
    products: [
      { service_provider_id: riyad.id, financed: 92_000, plan: { total: 143_600 } },
      { service_provider_id: ahli.id },
    ],
  });
  expect(await dataOf(north.get("/api/applications"))).toMatchObject([{ id: made.id }]);
  expect(await letter(officer.email, "finance_partner_news")).toContain("has been submitted");
  const [first, second] = made.products;
  const path = `/api/application-products/${first.id}`;

  expect((await dataOf(officer.put(`${path}/change-status`, { status: 2 }))).status_name).toBe(
    "under_review",
  );
  expect((await decide(officer, first, 3)).body.message).toBe(
    "It cannot be approved without: payslip, employer.",
  );
  const handIn = ({ id }, entity: object) =>
    north.post(`${path}/entities`, { step_id: id, entities: [entity] });
  expect(
    await statusesOf(
      handIn(papers, { name: "payslip", value: "later" }),
      handIn(papers, { name: "other", file: proof }),
      handIn(spare, { name: "a", value: "b" }),
    ),
  ).toEqual([422, 422, 404]);
  await dataOf(handIn(papers, { name: "payslip", file: proof }));
  expect(await dataOf(officer.get(`${path}/steps`))).toMatchObject([
    { is_complete: true },
    { is_complete: false },
  ]);
  await dataOf(handIn(own, { name: "employer", value: "Ministry of Health" }));
  const { entities } = await dataOf(officer.get(`${path}/steps/${papers.id}`));
  expect(await (await fetch(system.at(entities[0].file.url))).text()).toContain("%PDF");
  expect(await dataOf(ahli.get(`/api/application-products/${second.id}/steps`))).toMatchObject([
    { entities: [{ file: null }] },
  ]);

  expect(
    await statusesOf(
      decide(north, first, 3),
      decide(north, first, 6),
      decide(officer, first, 7),
      decide(officer, first, 9),
    ),
  ).toEqual([403, 409, 409, 422]);
  await dataOf(decide(officer, first, 3));
  expect(
    await statusesOf(decide(officer, first, 6), handIn(own, { name: "employer", value: "Other" })),
  ).toEqual([403, 409]);
  const accepted = await dataOf(
    north.put(`/api/applications/${made.id}/update-status`, { status: 6 }),
  );
  expect(accepted.products.map(({ status_name }) => status_name)).toEqual([
    "accepted",
    "cancelled",
  ]);
  expect((await decide(ahli, second, 2)).status).toBe(409);
  await dataOf(decide(officer, first, "completed"));
  expect(
    (await north.put(`/api/applications/${made.id}/update-status`, { status: 5 })).status,
  ).toBe(409);
  expect(await dataOf(north.get(`/api/applications/${made.id}`))).toMatchObject({
    status: 7,
    applicant: { national_id: "1122334455" },
  });
  expect((await dataOf(officer.get(path))).schedules[0].payments).toHaveLength(63);
  expect(await received(asked.email)).toEqual(Array.from({ length: 7 }, () => "finance_news"));

  const [row] = await system.sql`
    select applicant::text, city, salary::int, financed::int, profit::int, completed_at is not null as is_done
    from finance_applications application, finance_submissions submission
    where application.id = ${made.id} and submission.id = ${first.id}`;
  expect(row).toMatchObject({
    city: "Riyadh",
    salary: 1_500_000,
    financed: 9_200_000,
    profit: 1_610_000,
    is_done: true,
  });
  expect(row.applicant).not.toMatch(/1122334455|1990-05-01|966501234567/u);
});

test("no customer, lender, distributor or dealer reaches another's application or comments", async () => {
  const { operator, north, riyad, ahli, asked, partner, customer, withKey, abc } = await setUp();
  const [south, third, person] = [
    await partner("distributor", "South"),
    await partner("lender", "Third"),
    await customer(),
  ];
  const { id, submissions } = await north.ok("/v1/financing/applications", asked);
  const [first, second] = submissions;
  const step = await riyad.ok("/v1/financing/steps", { name: { en: "Own" }, lender_id: riyad.id });
  const topic = `/api/steps/${step.id}/comments`;
  const asking = await dataOf(
    riyad.post(topic, { body: "Which employer?", application_product_id: first.id }),
  );
  const general = await dataOf(
    north.post("/api/comments", { body: "Urgent", application_product_id: first.id }),
  );
  expect(await dataOf(north.get(`${topic}/${first.id}`))).toMatchObject([
    { id: asking.id, side: "lender" },
  ]);
  expect(await dataOf(riyad.get("/api/comments"))).toHaveLength(2);
  await dataOf(decide(riyad, first, "approved"));

  const [path, sub, comment] = [
    `/v1/financing/applications/${id}`,
    `/v1/financing/submissions/${first.id}`,
    `/api/comments/${asking.id}`,
  ];
  const entities = [{ name: "a", value: "b" }];
  for (const stranger of [south, third, ahli]) {
    const answers = await statusesOf(
      stranger.get(sub),
      stranger.get(`${sub}/steps`),
      stranger.get(`${sub}/steps/${step.id}`),
      stranger.post(`${sub}/steps/${step.id}`, { entities }),
      decide(stranger, first, "rejected"),
      decide(stranger, first, "cancelled"),
      stranger.get(comment),
      stranger.put(comment, { is_resolved: true }),
      stranger.delete(comment),
      stranger.get(`${topic}/${first.id}`),
      stranger.post("/api/comments", { body: "Hi", application_product_id: first.id }),
    );
    expect(answers).toEqual(answers.map(() => 404));
    expect(await dataOf(stranger.get("/api/comments"))).toEqual([]);
  }
  for (const stranger of [south, third]) {
    expect(
      await statusesOf(
        stranger.get(path),
        stranger.post(`${path}/status`, { status: "cancelled" }),
      ),
    ).toEqual([404, 404]);
    expect(
      (
        await stranger.ok(
          `/v1/financing/applications?lender_id=${riyad.id}&distributor_id=${north.id}`,
        )
      ).total,
    ).toBe(0);
  }
  const theirs = { status: "submitted", submissions: [{ id: second.id }] };
  expect(await ahli.ok(path)).toMatchObject({
    ...theirs,
    schedules: [{ submission_id: second.id }],
  });
  expect((await ahli.ok("/v1/financing/applications")).data).toMatchObject([theirs]);
  expect((await ahli.ok("/v1/financing/applications?status=approved")).total).toBe(0);
  expect(await ahli.ok(`${path}/status`, { status: "rejected" })).toMatchObject({
    status: "rejected",
    submissions: [{ id: second.id }],
  });
  expect((await north.ok(path)).status).toBe("approved");
  expect((await ahli.get(`/v1/financing/steps/${step.id}`)).status).toBe(404);

  const [mine, mySub] = [
    `/v1/me/finance-applications/${id}`,
    `/v1/me/finance-submissions/${first.id}`,
  ];
  expect(
    await statusesOf(
      person.get(mine),
      person.post(`${mine}/cancel`),
      person.post(`${mySub}/accept`),
      person.get(`${mySub}/steps`),
      person.post(`${mySub}/steps/${step.id}`, { entities }),
    ),
  ).toEqual([404, 404, 404, 404, 404]);
  expect(await dataOf(person.get("/api/users/financing-applications"))).toEqual([]);
  const dealer = withKey(
    (await operator.ok("/v1/keys", { name: "d", role: "lender", scope: { dealer: abc.id } })).key,
  );
  const applying = "/v1/financing/applications";
  expect(
    await statusesOf(
      dealer.get(path),
      dealer.get(applying),
      riyad.post(applying, asked),
      north.post(applying, { ...asked, distributor_id: south.id }),
      north.post(applying, { ...asked, customer_id: person.id }),
      north.put(comment, { body: "Reworded" }),
      north.delete(comment),
    ),
  ).toEqual([403, 403, 403, 403, 403, 403, 403]);

  await dataOf(north.put(comment, { is_resolved: true }));
  await dataOf(riyad.put(comment, { body: "Who employs him?" }));
  expect(await dataOf(operator.get(comment))).toMatchObject({
    body: "Who employs him?",
    is_resolved: true,
  });
  await dataOf(north.delete(`/api/comments/${general.id}`));
  expect(await dataOf(operator.get("/api/comments"))).toHaveLength(1);
});

test("a customer's deal above the threshold waits for Finance, and falls back on another lender when it is refused", async () => {
  const {
    operator,
    riyad,
    ahli,
    asked,
    customer,
    setThreshold,
    rule,
    reaches,
    application,
    brain,
  } = await setUp();
  await setThreshold(9_199_999);
  const person = await customer();
  const { id, price, products } = await dataOf(
    person.post("/api/finance-applications", { ...asked, vehicle_price: 50_000 }),
  );
  expect(price).toBe(115_000);
  const rating = { touchpoint: "financing", subject_id: id, rating: 5, comment: "Quick" };
  expect(await person.post("/v1/me/feedback", rating)).toMatchObject(refused(409, "conflict"));
  const [first, second] = products;
  const admin = `/api/admin/finance-applications/${id}`;
  expect((await operator.put(`${admin}/status`, { status: 3 })).body.message).toContain("Name one");
  await dataOf(decide(riyad, first, 3));
  await dataOf(decide(ahli, second, 3));
  const accept = (one) => person.post(`/v1/me/finance-submissions/${one.id}/accept`);
  expect((await accept(first)).body.status).toBe("awaiting_signoff");
  expect(await statusesOf(accept(second), decide(riyad, first, "completed"))).toEqual([409, 409]);

  // Finance approves a small amount by itself, under the same offer_id.
  const { offer_id } = await soon(async () => (await operator.ok("/v1/requests")).data[0]);
  const small = {
    origin_brain: "ads",
    destination_brain: "finance",
    request_type: "financial_check",
    purpose: "A small sum",
    expected_outcome: "An approval",
    amount: 1,
    offer_id,
  };
  const { request_id } = await (await brain("ads")).ok("/v1/requests", small);
  await soon(async () => (await operator.ok(`/v1/requests/${request_id}`)).status === "responded");
  await settled(system);
  expect((await application(id)).status).toBe("awaiting_signoff");

  expect(await rule("close")).toMatchObject({ amount: 9_200_000, currency: "SAR" });
  expect((await reaches(id, "approved")).submissions).toMatchObject([
    { status: "rejected", reason: "The deal was not signed off." },
    { status: "approved" },
  ]);
  await accept(second);
  await rule("continue");
  await reaches(id, "accepted");
  expect(await person.ok("/v1/me/feedback", rating)).toMatchObject(rating);
  expect((await operator.ok("/v1/analytics/feedback")).comments).toMatchObject([rating]);
  expect(await dataOf(person.get(`/api/users/financing-applications/${id}`))).toMatchObject({
    status: 6,
  });
  expect(await dataOf(person.get("/api/users/financing-applications"))).toMatchObject([{ id }]);
  await dataOf(operator.put(`${admin}/status`, { status: 5 }));
  expect((await dataOf(operator.get(admin))).status_name).toBe("cancelled");
  expect(
    await dataOf(operator.get("/api/admin/finance-applications?status=cancelled")),
  ).toMatchObject([{ id }]);
});

test("a customer's open applications are bounded, and end with their account", async () => {
  const { operator, asked, customer, configure, reaches } = await setUp();
  await configure("financing", { max_open_applications: 1 });
  const step = await operator.ok("/v1/financing/steps", {
    name: { en: "Papers" },
    entities: [{ name: "employer", label: { en: "Employer" }, type: "text" }],
  });
  const [person, all] = [await customer(), "/v1/me/finance-applications"];
  const earlier = await person.ok(all, asked);
  expect(await person.post(all, asked)).toMatchObject(refused(409, "conflict"));
  expect((await person.ok(`${all}/${earlier.id}/cancel`, {})).status).toBe("cancelled");
  const { id, submissions } = await person.ok(all, asked);
  const steps = `submissions/${submissions[0].id}/steps`;
  await person.ok(`/v1/me/finance-${steps}/${step.id}`, {
    entities: [{ name: "employer", value: "Aramco" }],
  });
  expect((await person.ok(`/v1/me/finance-${steps}`)).data).toMatchObject([{ is_complete: true }]);
  expect((await person.delete("/v1/me")).status).toBeLessThan(300);
  await reaches(id, "cancelled");
  // The read that first sees the status may have got the applicant a moment before the commit.
  expect(await reaches(id, "cancelled")).toMatchObject({ applicant: null, applicant_name: null });
  expect((await operator.ok(`/v1/financing/${steps}`)).data).toMatchObject([
    { entities: [{ value: null }] },
  ]);
});
