import * as fc from "fast-check";
import { expect, test, vi } from "vitest";
import {
  afterRefusal,
  afterSuccess,
  nextStep,
  untouched,
} from "../../actors/modules/order-sync/saga.ts";
import { refused } from "../identity/people.ts";
import { settled } from "../runtime/teller.ts";
import { newDealership } from "../sales/dealership.ts";
import { startSystem } from "../support/system.ts";
import { invoicePdf, startDms } from "./dms.ts";

const system = await startSystem({ env: { CALLOSUM_ALLOWED_HOSTS: "127.0.0.1" } });
const opening = ["customers", "sales-orders", "reserve"];

const withDms = async () => {
  const shop = await newDealership(system);
  const { operator, white, black } = shop;
  const [dms, person] = [await startDms(shop), await shop.buyer()];
  const look = { exterior_color_id: white.id, interior_color_id: black.id };
  await shop.stock({ vehicle_code: "VEH-001", ...look });
  const { order } = await person.ok("/v1/me/vehicle-orders", {
    variant_id: shop.smart.id,
    ...look,
  });
  const path = `/v1/sales/orders/${order.id}`;
  /** Waits until the sync passes a test. */
  const sync = (holds) =>
    vi.waitUntil(async () => [(await operator.get(`${path}/sync`)).body].find(holds), {
      timeout: 20_000,
      interval: 25,
    });
  const rests = async () => (await settled(system), sync(({ status }) => status !== "working"));
  return { ...shop, dms, person, order, path, sync, rests };
};

test("staff read what the DMS has of a vehicle", async () => {
  const { operator, dms, order, transfer, rests, configure } = await withDms();
  const read = (code: string) => operator.get(`/v1/sales/dms/vehicles/${code}`);
  expect((await read("VEH-001")).body).toEqual({
    vehicle_id: "VEH-001",
    details: { vehicleId: "VEH-001", reserved: false },
  });
  await transfer(order, 5000);
  await rests();
  expect((await read("VEH-001")).body.details.reserved).toBe(true);
  expect(await read("VEH-002")).toMatchObject(refused(404, "not_found"));
  dms.before = async () => [500, {}];
  expect(await read("VEH-002")).toMatchObject(refused(502, "dms_failed"));
  await configure("order_sync", { enabled: false });
  expect(await read("VEH-001")).toMatchObject(refused(503, "dms_not_configured"));
});

test("an order is dated by the dealership's clocks, for its customer and for the DMS", async () => {
  const { person, dms, order, transfer, rests, configure } = await withDms();
  // One of the two is always on another day than UTC.
  const [time_zone, hours] =
    new Date(order.created_at).getUTCHours() < 11 ? ["Etc/GMT+12", -12] : ["Etc/GMT-14", 14];
  await configure("locale", { time_zone });
  const local = new Date(Date.parse(order.created_at) + hours * 3_600_000);
  expect((await person.ok(`/api/orders/${order.id}`)).data.date).toBe(
    local.toLocaleDateString("en-US", { dateStyle: "full", timeZone: "UTC" }),
  );
  await transfer(order, 5000);
  await rests();
  expect(dms.orders[0].orderInformation.orderDate).toBe(local.toISOString().slice(0, 19));
});

test("a sale reaches the DMS step by step, brings back its invoice, and is undone in reverse", async () => {
  const { operator, dms, person, order, path, transfer, rests, letter, place } = await withDms();
  await settled(system);
  expect(dms.done).toEqual([]);
  await transfer(order, 5000);
  await rests();
  expect(dms.customers).toMatchObject([{ email: person.email, nationalId: "1098765432" }]);
  expect(dms.orders[0]).toMatchObject({
    orderInformation: { externalSalesOrderReference: order.id, salesType: "RETAIL" },
    vehicles: [
      {
        vehicleId: "VEH-001",
        prices: {
          listPrice: {
            netValue: 100_000,
            grossValue: 115_000,
            taxValue: 15_000,
            taxRate: 15,
            currencyCode: "SAR",
          },
        },
        specification: {
          primaryExteriorColor: { code: "WHITE" },
          primaryInteriorColor: { code: "BLACK" },
        },
      },
    ],
  });
  expect((await person.get(`/api/orders/${order.id}/invoice`)).status).toBe(404);

  await transfer(order);
  expect(await letter(person.email, "vehicle_invoice")).toContain("INV-2030-001");
  const { data } = await person.ok(`/api/orders/${order.id}/invoice`);
  expect(data).toMatchObject({ invoice_no: "INV-2030-001", issued_at: "2030-03-02T11:00:00.000Z" });
  const { pathname, search } = new URL(data.invoice_pdf_url);
  expect((await system.withKey(undefined).get(pathname + search)).body).toBe(invoicePdf);
  expect((await person.ok(`/v1/me/vehicle-orders/${order.id}/invoice`)).invoice_no).toBe(
    "INV-2030-001",
  );
  expect((await operator.ok(`${path}/invoice`)).invoice_no).toBe("INV-2030-001");

  await operator.ok(`${path}/cancel`, {});
  expect(await rests()).toMatchObject({ status: "synced", sales_order: null, invoice: null });
  expect(await letter(person.email, "vehicle_order_ended")).toContain("Tucson Smart");
  const undoing = ["invoice/cancel", "reverse", "reverse", "release", "cancel"];
  expect(dms.done).toEqual([...opening, "payments", "payments", "invoice", ...undoing]);

  await transfer((await place(person)).order, 5000);
  await vi.waitUntil(() => dms.orders.length === 2, { timeout: 20_000 });
  expect(dms.customers).toHaveLength(1);
});

test("a call whose reply is lost is repeated after a restart, and is undone if the order has ended", async () => {
  const { operator, dms, order, path, transfer, sync, rests } = await withDms();
  dms.after = (verb) => (verb === "sales-orders" ? [504, {}] : undefined);
  await transfer(order, 5000);
  await sync(({ attempts }) => attempts === 1);
  await operator.ok(`${path}/cancel`, {});
  await system.restart({}, () => (dms.after = () => undefined));
  system.clock.advance(11);
  expect(await rests()).toMatchObject({ status: "synced", sales_order: null });
  expect(dms.done).toEqual(["customers", "sales-orders", "cancel"]);
});

test("a refusal undoes what was done and asks SIT, and staff can then retry", async () => {
  const { operator, dms, order, path, transfer, rests, asked, read } = await withDms();
  dms.reserved.add("VEH-001");
  dms.before = (verb) => {
    if (verb === "cancel") dms.reserved.clear();
  };
  await transfer(order, 5000);
  expect(await rests()).toMatchObject({
    status: "failed",
    sales_order: null,
    error: expect.stringContaining("422"),
  });
  expect(await asked("sit")).toEqual([expect.stringContaining("reserve_vehicle was refused")]);
  expect((await operator.ok("/v1/sales/syncs?status=failed")).data).toMatchObject([
    { order_id: order.id },
  ]);
  expect((await read(order)).status).toBe("confirmed");

  await operator.ok(`${path}/sync/retry`, {});
  expect(await rests()).toMatchObject({ status: "synced", error: null });
  expect(dms.done).toEqual([
    "customers",
    "sales-orders",
    "cancel",
    "sales-orders",
    "reserve",
    "payments",
  ]);
});

test("an undoing that is refused, and an outage that lasts, wait for a person", async () => {
  const { operator, dms, order, path, transfer, sync, rests, asked } = await withDms();
  await transfer(order, 5000);
  await rests();
  dms.before = (verb) => (verb === "release" ? [200, { success: false }] : undefined);
  await operator.ok(`${path}/cancel`, {});
  expect(await rests()).toMatchObject({
    status: "stuck",
    payments: [],
    reserved_vehicle: "VEH-001",
  });
  expect(await asked("sit")).toEqual([expect.stringContaining("release_vehicle was refused")]);

  dms.before = () => [503, {}];
  for (let count = 1; count <= 7; count += 1) {
    await operator.ok(`${path}/sync/retry`, {});
    await sync(({ attempts }) => attempts === count);
  }
  await vi.waitUntil(
    async () => JSON.stringify(await operator.ok("/v1/signals")).includes("keeps failing"),
    { timeout: 20_000 },
  );
  dms.before = () => undefined;
  system.clock.advance(3601);
  expect(await rests()).toMatchObject({ status: "synced", sales_order: null });
});

test("an order that gets another vehicle gets another sales order", async () => {
  const { operator, dms, order, path, stock, transfer, rests } = await withDms();
  await transfer(order, 5000);
  await rests();
  await operator.patch(path, { vehicle_id: (await stock({ vin: "KMH002" })).id });
  await rests();
  expect([...dms.reserved]).toEqual(["KMH002"]);
  expect(dms.orders).toMatchObject([{ cancelled: true }, { payments: [{ amount: 5000 }] }]);
});

test("single calls by hand reach the DMS, and the saga does not repeat them", async () => {
  const { operator, dms, order, transfer, rests, configure } = await withDms();
  const call = async (what, body) => (await operator.post(`/internal/crm/${what}`, body)).body;
  const customer = {
    first_name: "A",
    email: "a@example.com",
    mobile: "+966501234567",
    national_id: "1234567890",
  };
  expect(await call("create-customer", customer)).toEqual({
    error: false,
    data: { customer: { customerId: "CUST-1" } },
  });
  const sale = { order_id: order.id, customer_key: "CUST-1", vehicle_code: "VEH-001" };
  for (let calls = 0; calls < 2; calls += 1)
    expect((await call("create-sales-order", sale)).data).toEqual({
      salesOrderId: "SO-1",
      status: "created",
    });
  const reservation = { vehicle_id: "VEH-009", without_release: false };
  expect((await call("reserve-vehicle", reservation)).data).toEqual({
    vehicleId: "VEH-009",
    status: "reserved",
  });
  expect((await call("reserve-vehicle", reservation)).code).toBe("dms_failed");

  await transfer(order, 5000);
  await rests();
  expect(dms.done).toEqual([...opening, "reserve", "payments"]);
  await configure("order_sync", { enabled: false });
  expect((await call("create-customer", customer)).code).toBe("dms_not_configured");
});

test("whatever the order and the DMS do, a saga comes to rest, and leaves nothing of an order that has ended", async () => {
  const wish = fc.record({
    stage: fc.constantFrom("waiting", "confirmed", "paid"),
    vehicle: fc.constantFrom("V1", "V2"),
    payments: fc.subarray(["1", "2"]),
  });
  const turn = fc.tuple(wish, fc.constantFrom("done", "done", "done", "refused", "retried"));
  const done = { id: "id", invoice: { number: "1" } };
  const property = fc.property(fc.array(turn, { maxLength: 40 }), (turns) => {
    let saga = untouched;
    const keys = new Set();
    const take = (step, after) => {
      const key = JSON.stringify([saga.round, step]);
      expect(keys.has(key)).toBe(false);
      keys.add(key);
      saga = after;
      if (saga.sales_order === null)
        expect([saga.reserved_vehicle, saga.payments, saga.invoice]).toEqual([null, [], null]);
    };
    for (const [wanted, fate] of turns) {
      const step = nextStep(saga, { ...wanted, terms: wanted.vehicle });
      if (fate === "retried") saga = { ...saga, course: "forward" };
      else if (step)
        take(
          step,
          fate === "done" ? afterSuccess(saga, step, done) : afterRefusal(saga, step, "No"),
        );
    }
    saga = { ...saga, course: "forward" };
    const ended = { stage: "ended", vehicle: null, terms: "", payments: [] };
    for (let step; (step = nextStep(saga, ended));) take(step, afterSuccess(saga, step, done));
    expect(saga.sales_order).toBeNull();
  });
  await fc.assert(property, { seed: 7, numRuns: 300 });
});
