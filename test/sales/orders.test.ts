import { expect, test, vi } from "vitest";
import { newEmail, refused } from "../identity/people.ts";
import { leadOf } from "../leads/enquirer.ts";
import { startSystem } from "../support/system.ts";
import { newDealership, proof, total } from "./dealership.ts";

const system = await startSystem();

test("the configurator, the fees and the order agree, and the order's price then stays", async () => {
  const { operator, anyone, add, buyer, stock, make, model, smart, limited, red, read } =
    await newDealership(system);
  const plates = await add("additional-fees", { name: "Plates", amount: 800, is_taxable: false });
  const handling = await add("additional-fees", {
    name: "Handling",
    amount: 1,
    type: "percentage",
  });
  await add("additional-fees", { name: "Off", amount: 999, active: false });
  const fee = `/api/admin/additional-fees/${handling.id}`;
  await operator.ok(`${fee}/attach-make`, { vehicle_make_id: make.id });
  await operator.ok(`${fee}/attach-model`, { vehicle_model_id: model.id, amount: 1.5 });
  await operator.patch(`/api/admin/variants/${smart.id}/addon-prices`, {
    addon_prices: [{ resource_type: "exterior_color", resource_id: red.id, price: 2000 }],
  });
  await stock({ exterior_color_id: red.id, price: 5 });

  // 100,000 + 2,000 + 1,500 bear 15,525 of VAT, and the 800 for plates none.
  const choice = { exterior_color_id: red.id };
  expect(
    (await anyone.ok(`/api/orders/order-fees-calculates/${smart.id}`, choice)).data,
  ).toMatchObject({
    vehicle_price: 100_000,
    vat_rate: 15,
    vat_amount: 15_525,
    total: 119_825,
    addon_prices: [{ name: "Red", price: 2000 }],
    additional_fees: [
      { name: "Plates", price: 800 },
      { name: "Handling", price: 1500 },
    ],
  });
  const { pricing } = await anyone.ok(`/v1/showroom/variants/${smart.id}/configure`, choice);
  const wish = { variant_id: smart.id, ...choice };
  expect(await anyone.ok("/v1/sales/quotes", wish)).toEqual(pricing);
  const { order } = await (await buyer()).ok("/v1/me/vehicle-orders", wish);

  await operator.put(`/api/admin/variants/${smart.id}`, { price: 200_000 });
  await operator.put(`/api/admin/additional-fees/${plates.id}`, { amount: 1 });
  expect((await read(order)).pricing).toEqual(pricing);

  const handlingOf = async () =>
    (await anyone.ok("/v1/sales/quotes", { variant_id: limited.id })).lines.find(
      ({ id, kind }) => kind === "fee" && id === handling.id,
    )?.amount;
  expect((await operator.ok(`${fee}/associations`)).data).toMatchObject({
    makes: [{ amount: 1 }],
    models: [{ amount: 1.5 }],
  });
  await operator.delete(`${fee}/detach-model/${model.id}`);
  expect(await handlingOf()).toBe(140_000);
  const [native, kia] = [
    `/v1/catalogue/fees/${handling.id}/associations`,
    await add("makes", { name: "Kia" }),
  ];
  await operator.ok(native, { vehicle_make_id: kia.id });
  await operator.delete(`${fee}/detach-make/${make.id}`);
  expect(await handlingOf()).toBeUndefined();
  await operator.delete(`${native}?vehicle_make_id=${kia.id}`);
  expect([await operator.ok(native), await handlingOf()]).toEqual([
    { makes: [], models: [] },
    140_000,
  ]);
  expect((await operator.put(fee, { amount: 101 })).status).toBe(422);
});

test("checkout waits for a complete profile, which only its owner and sales staff read", async () => {
  const { operator, customer, stock, smart } = await newDealership(system);
  const [person] = [await customer(), await stock()];
  const order = () => person.post("/v1/me/vehicle-orders", { variant_id: smart.id });
  expect(await order()).toMatchObject(refused(422, "not_onboarded", "national_id"));
  expect((await person.ok("/api/auth/onboard", { national_id: "1234567890" })).data).toEqual({
    is_onboarded: false,
    missing: ["address", "driving_license"],
    next_step: "profile_completion",
  });
  await person.patch("/v1/me/buyer-profile", { address: "Riyadh", driving_license_no: "DL-1" });
  const whole = { is_onboarded: true, national_id: "1234567890" };
  expect(await person.ok("/v1/me/buyer-profile")).toMatchObject(whole);
  expect(await operator.ok(`/v1/sales/buyers/${person.number}`)).toMatchObject(whole);
  const { body } = await order();
  expect(body.order.address).toBe("Riyadh");

  await person.delete("/v1/me");
  await vi.waitUntil(
    async () => (await operator.ok(`/v1/sales/orders/${body.order.id}`)).address === null,
    { timeout: 20_000 },
  );
  expect(await system.sql`select from buyer_profiles where account_id = ${person.id}`).toHaveLength(
    0,
  );
});

test("AutoConnect's form orders by bank transfer, which staff reject or approve", async () => {
  const shop = await newDealership(system);
  const { operator, anyone, smart, white, black } = shop;
  const [person, stranger] = [await shop.customer(), await shop.customer()];
  await shop.stock({
    exterior_color_id: white.id,
    interior_color_id: black.id,
    chassis: "VIN123456",
  });
  const form = new FormData();
  const fields = {
    variant_id: smart.id,
    exterior_color_id: white.id,
    interior_color_id: black.id,
    full_or_partial: 1,
    type: 2,
    "user[date_of_birth]": "1990-03-03",
    "user[national_id]": "1234567890",
    address: "Riyadh",
  };
  for (const [name, value] of Object.entries(fields)) form.append(name, String(value));
  for (const name of ["proof_of_payment", "national_id_file[]", "driving_license[]"])
    form.append(name, new File(["%PDF-1.4\n%%EOF\n"], "scan.pdf"));
  const headers = { Authorization: `Bearer ${person.key}` };
  const { data: order } = await (
    await fetch(`${system.url()}/api/orders`, { method: "POST", headers, body: form })
  ).json();
  expect(order).toMatchObject({
    status: "Pending Payment",
    status_message: "Awaiting bank transfer confirmation",
    order_value: 115_000,
    amount: 115_000,
    paid_amount: 0,
    vat: 15_000,
    full_or_partial: "full",
    vehicle: { chassis: "VIN123456" },
  });

  const review = ({ id }, given) => operator.patch(`/api/admin/payments/${id}`, given);
  const [first] = order.payments;
  expect(
    (await operator.ok("/v1/sales/payments?status=pending&type=bank_transfer")).data,
  ).toMatchObject([{ id: first.id }]);
  expect((await review(first, { status: 3, comment: "Unreadable" })).body.data.status).toBe(
    "rejected",
  );
  expect(await shop.letter(person.email, "vehicle_payment_rejected")).toContain(
    "SAR 115,000.00 for your order",
  );
  expect((await review(first, { status: 2 })).status).toBe(409);

  const path = `/api/orders/${order.id}`;
  expect((await person.post(`${path}/payment`, { type: 2 })).status).toBe(422);
  const deposit = (await anyone.ok("/api/orders/reservation-amount")).data;
  expect([deposit, await anyone.ok("/v1/sales/deposit")]).toEqual([
    5000,
    { amount: 500_000, currency: "SAR" },
  ]);
  const { data } = await person.ok(`${path}/payment`, {
    type: 2,
    amount: deposit,
    proof_of_payment: proof,
  });
  await review(data.payments[1], { status: 2, amount: 6000 });
  const confirmed = {
    id: order.id,
    status: "Confirmed",
    paid_amount: 6000,
    remaining_balance: 109_000,
  };
  expect((await person.ok(path)).data).toMatchObject(confirmed);
  expect((await person.ok("/api/users/orders")).data).toMatchObject([confirmed]);
  expect((await operator.ok("/api/admin/orders")).data).toMatchObject([
    { ...confirmed, user: { id: person.number } },
  ]);
  expect((await person.ok(`${path}/payments`)).data.map(({ status }) => status)).toEqual([
    "rejected",
    "success",
  ]);
  expect(await shop.books()).toEqual({ bank: -600_000, vehicle_sales: 600_000 });
  await shop.letter(person.email, "vehicle_order_confirmed");

  const own = `/v1/me/vehicle-orders/${order.id}`;
  for (const one of [path, `${path}/payments`, `${path}/invoice`, own])
    expect((await stranger.get(one)).status).toBe(404);
  for (const one of [`${path}/payment`, `${own}/cancel`, `${own}/accept`, `${own}/payments`])
    expect((await stranger.post(one)).status).toBe(404);
  expect((await stranger.ok("/v1/me/vehicle-orders")).data).toEqual([]);
  expect((await person.post(`${own}/cancel`)).status).toBe(409);
});

test("of many customers who order the last vehicle at once, one gets it", async () => {
  const { buyer, stock, smart, configure } = await newDealership(system);
  const people = [];
  for (let count = 0; count < 6; count += 1) people.push(await buyer());
  await stock();
  const order = (person) => person.post("/v1/me/vehicle-orders", { variant_id: smart.id });
  const answers = await Promise.all(people.map(order));
  expect(
    answers.map(({ body }) => body.code ?? "got it").toSorted((a, b) => a.localeCompare(b)),
  ).toEqual(["got it", ...Array(5).fill("out_of_stock")]);

  const winner = answers.findIndex(({ status }) => status === 201);
  await people[winner].ok(`/v1/me/vehicle-orders/${answers[winner].body.order.id}/cancel`, {});
  expect((await order(people[0])).body.order.vehicle).not.toBeNull();
  await configure("sales", { allow_backorders: true, max_unpaid_orders: 2 });
  expect((await order(people[0])).body.order.vehicle).toBeNull();
  expect(await order(people[0])).toMatchObject(refused(409, "conflict"));
});

test("staff order for a lead, change the order, and cancel it with its money", async () => {
  const shop = await newDealership(system);
  const { operator, stock, statusOfVehicle } = shop;
  const email = newEmail();
  const [lead_id, consultant] = [await leadOf(shop, { email }), await shop.staff("moderator")];
  const [first, second] = [
    await stock({ chassis: "CH-1" }),
    await stock({ chassis: "CH-2", price: 70_000 }),
  ];
  const made = await operator.ok("/api/admin/orders", {
    lead_id,
    chassis: "CH-1",
    sales_id: consultant.number,
    vehicle_price: 4326.41688,
    address: "Jeddah",
  });
  expect(made.data).toMatchObject({
    customer: { id: null, email },
    order: { status: "Confirmed", vehicle_price: 4326.42, order_value: 4975.38 },
    vehicle: { id: first.id },
  });
  const { order } = made.data;
  expect((await operator.post("/api/admin/orders", { lead_id, chassis: "CH-1" })).body.code).toBe(
    "out_of_stock",
  );
  await shop.transfer(order, 4000);

  const path = `/api/admin/orders/${order.id}`;
  expect((await operator.put(path, { vehicle_price: 3000 })).status).toBe(409);
  await operator.put(path, { chassis: "CH-2", vehicle_price: 80_000 });
  await operator.patch(`/v1/sales/orders/${order.id}`, {
    special_discount: 10_000,
    trade_in_credit: 500,
  });
  expect((await operator.ok(path)).data).toMatchObject({
    order_value: 80_000,
    remaining_balance: 76_000,
    address: "Jeddah",
    assigned_sales: { id: consultant.number },
    fees_breakdown: { discount: 10_000, vat: 10_500, trade_in_credit: 500 },
  });
  expect([await statusOfVehicle(first), await statusOfVehicle(second)]).toEqual([
    "available",
    "reserved",
  ]);
  expect(
    (await operator.ok(`/api/admin/admins/${consultant.number}/statistics`)).data,
  ).toMatchObject({
    orders: { confirmed: 1 },
    sales: { SAR: 80_500 },
  });
  expect(
    (await operator.ok(`/v1/sales/orders?sales_id=${consultant.id}&status=confirmed`)).total,
  ).toBe(1);

  const person = await shop.customer({ email });
  await vi.waitUntil(async () => (await person.ok("/v1/me/vehicle-orders")).total === 1, {
    timeout: 20_000,
  });
  await shop.transfer(order);
  expect(await statusOfVehicle(second)).toBe("sold");
  expect((await operator.put(path, { chassis: "CH-1" })).status).toBe(409);

  expect((await operator.ok(`${path}/cancel`, {})).message).toBe(
    "Vehicle order cancelled successfully",
  );
  expect((await operator.post(`/v1/sales/orders/${order.id}/cancel`)).status).toBe(409);
  expect(await shop.asked("finance")).toEqual([
    expect.stringContaining("SAR 80,000.00 had been paid"),
  ]);
  expect(await shop.books()).toEqual({ bank: -8_000_000, unapplied_payments: 8_000_000 });
  expect(await statusOfVehicle(second)).toBe("unavailable");
  expect((await operator.ok(`/v1/sales/consultants/${consultant.id}/statistics`)).sales).toEqual(
    [],
  );
});

test("a listing of no variant is sold at its own price", async () => {
  const { operator, buyer } = await newDealership(system);
  const listing = await operator.ok("/v1/vehicles", {
    title: "A used van",
    price: 20_000,
    used: true,
  });
  const person = await buyer();
  const { order } = await operator.ok("/v1/sales/orders", {
    vehicle_id: listing.id,
    customer_id: person.id,
  });
  expect(await person.ok(`/v1/me/vehicle-orders/${order.id}`)).toMatchObject({
    title: { en: "A used van" },
    balance: 2_300_000,
  });
});

test("a named vehicle without a price of its own costs what the configurator shows for it", async () => {
  const { operator, anyone, stock, smart, red } = await newDealership(system);
  await operator.put(`/api/admin/variants/${smart.id}`, { addon_price: 500 });
  await operator.patch(`/api/admin/variants/${smart.id}/addon-prices`, {
    addon_prices: [{ resource_type: "exterior_color", resource_id: red.id, price: 2000 }],
  });
  const look = { exterior_color_id: red.id };
  const [plain, priced] = [await stock(look), await stock({ ...look, price: 100_000 })];
  const quote = (wish) => anyone.ok("/v1/sales/quotes", wish);
  const configured = await quote({ variant_id: smart.id, ...look });
  expect(configured.net).toBe(10_250_000);
  expect(await quote({ vehicle_id: plain.id })).toEqual(configured);
  expect((await quote({ vehicle_id: priced.id })).net).toBe(10_000_000);
  await operator.put(`/api/admin/exterior-colors/${red.id}`, { hidden: true });
  expect(await quote({ vehicle_id: plain.id })).toEqual(configured);
});

test("a vehicle that was sold here comes back as a used car, and its sale stays", async () => {
  const { operator, buyer, stock, transfer, read, xyz } = await newDealership(system);
  const car = { vin: "KMHJ381ABNU000001", mileage: 40_000 };
  const first = await stock({ vin: car.vin });
  const wish = { customer_id: (await buyer()).id, chassis: car.vin };
  const { order } = await operator.ok("/v1/sales/orders", wish);
  const ingest = () => xyz.post("/api/admin/used-cars/ingest", car);
  expect((await ingest()).status).toBe(409);
  await transfer(order);
  const { status, body } = await ingest();
  expect([status, (await ingest()).status]).toEqual([201, 409]);
  expect((await operator.ok(`/api/admin/vehicles/chassis/${car.vin}`)).data.id).toBe(body.data.id);
  expect((await read(order)).vehicle).toMatchObject({ id: first.id, vin: car.vin });

  await operator.ok(`/v1/sales/orders/${order.id}/cancel`, {});
  expect(await operator.patch(`/v1/vehicles/${first.id}`, { status: "available" })).toMatchObject(
    refused(409, "conflict", "vin"),
  );
});

test("a discount or a credit that the price cannot take is refused, and not cut down", async () => {
  const { operator, buyer, stock, smart, read } = await newDealership(system);
  const [person] = [await buyer(), await stock()];
  const wish = { customer_id: person.id, variant_id: smart.id };
  for (const path of ["/v1/sales/offers", "/v1/sales/orders"])
    for (const [field, amount] of [
      ["special_discount", "100000.01"],
      ["trade_in_credit", "115000.01"],
    ])
      expect(await operator.post(path, { ...wish, [field]: amount })).toMatchObject(
        refused(422, "invalid", field),
      );
  const { order } = await operator.ok("/v1/sales/orders", { ...wish, trade_in_credit: 60_000 });
  const change = (deal) => operator.patch(`/v1/sales/orders/${order.id}`, deal);
  for (const field of ["vehicle_price", "special_discount"])
    expect(await change({ [field]: 50_000 })).toMatchObject(refused(422, "invalid", field));
  expect(await read(order)).toMatchObject({ status: "confirmed", balance: 5_500_000 });
  expect((await change({ trade_in_credit: 115_000 })).body.status).toBe("paid");
});

test("an order that staff make for a customer is their lead's, and its maker's", async () => {
  const shop = await newDealership(system);
  const { operator, staff, smart } = shop;
  const [person, maker] = [await shop.buyer(), await staff("moderator"), await shop.stock()];
  const lead_id = await leadOf(shop, { email: person.email });
  const sales_id = (await staff("moderator")).id;
  await operator.ok("/v1/leads/assign", { lead_ids: [lead_id], sales_id });
  const wish = { customer_id: person.id, variant_id: smart.id };
  expect((await maker.ok("/v1/sales/orders", wish)).order).toMatchObject({
    lead_id,
    assigned_sales: { id: maker.id },
  });
  await vi.waitUntil(
    async () => (await operator.ok(`/v1/leads/${lead_id}`)).status === "customer",
    {
      timeout: 20_000,
    },
  );
});

test("an assisted deal is sent as a link, and holds a vehicle only once it is accepted", async () => {
  const { operator, buyer, stock, smart, letter, statusOfVehicle } = await newDealership(system);
  const [person, vehicle] = [await buyer(), await stock()];
  const { data } = await operator.ok("/api/admin/orders/create-assisted", {
    customer_id: person.number,
    variant_id: smart.id,
    special_discount: 2500,
    offer_notes: "As discussed in the showroom.",
  });
  expect(await letter(person.email, "vehicle_offer")).toContain(data.review_url);
  const { pathname, search } = new URL(data.review_url);
  const review = () => system.withKey(undefined).get(pathname + search);
  expect((await review()).body).toMatchObject({
    notes: "As discussed in the showroom.",
    pricing: { total: 11_212_500 },
  });
  expect(JSON.stringify((await review()).body)).not.toContain(person.email);
  expect(await statusOfVehicle(vehicle)).toBe("available");

  const path = `/v1/me/vehicle-orders/${data.order_id}`;
  expect((await person.post(`${path}/payments`)).status).toBe(409);
  await operator.put(`/api/admin/variants/${smart.id}`, { price: 150_000 });
  const accepted = await person.ok(`${path}/accept`, {
    plan: "partial",
    type: "bank_transfer",
    proof_of_payment: proof,
  });
  expect(accepted).toMatchObject({
    order: { status: "pending_payment", balance: 11_212_500 },
    payment: { amount: 500_000 },
  });
  expect([await statusOfVehicle(vehicle), (await review()).status]).toEqual(["reserved", 404]);
  expect((await person.post(`${path}/accept`)).status).toBe(409);
  const more = await person.ok(`${path}/payments`, {
    type: "bank_transfer",
    proof_of_payment: proof,
  });
  expect(more).toMatchObject({ order: { payable: 0 }, payment: { amount: 10_712_500 } });
});

test("an unpaid hold expires after an hour, one with a transfer in review after three days, and an offer after seven", async () => {
  const { operator, buyer, place, smart, read, until, transfer, statusOfVehicle } =
    await newDealership(system);
  const person = await buyer();
  const { order: deposited } = await place(person);
  await transfer(deposited, 5000);
  const { order: unpaid } = await place(person);
  const { order: inReview, payment } = await place(person, {
    type: "bank_transfer",
    proof_of_payment: proof,
  });
  const { order: offer } = await operator.ok("/v1/sales/offers", {
    customer_id: person.id,
    variant_id: smart.id,
  });

  const orders = [unpaid, inReview, offer, deposited];
  for (const [index, seconds] of [3601, 3 * 86_400, 4 * 86_400].entries()) {
    system.clock.advance(seconds);
    await until(orders[index], ({ status }) => status === "expired");
    for (const later of orders.slice(index + 1)) expect((await read(later)).ended_at).toBeNull();
  }
  expect([await statusOfVehicle(unpaid.vehicle), await statusOfVehicle(deposited.vehicle)]).toEqual(
    ["available", "reserved"],
  );
  const late = await operator.ok(`/v1/sales/payments/${payment.id}/review`, { verdict: "approve" });
  expect(late).toMatchObject({ amount: total, applied: 0, unapplied: "order_ended" });
});
