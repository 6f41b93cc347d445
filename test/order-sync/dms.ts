/** A DMS that takes orders. It honours idempotency keys, and refuses what comes out of order. */
import { serve } from "../support/stand-in.ts";

export const invoicePdf = "%PDF-1.4\n% a tax invoice\n%%EOF\n";
const login = { username: "api-user", password: "a-dms-password" };

export const startDms = async (town) => {
  const [customers, orders, reserved] = [[], [], new Set()];
  const replies = new Map();
  const dms = {
    customers,
    orders,
    reserved,
    /** What took effect, by the last word of its path. */
    done: [],
    /** May answer in the DMS's place, before the call takes effect. */
    before: async (_verb) => undefined,
    /** The same after it has. */
    after: async (_verb) => undefined,
  };

  const ofOrder = (order, verb, json, paymentId) => {
    const isBare = !order.invoice && order.payments.every((one) => one.reversed);
    const paid = order.payments.reduce((sum, one) => sum + (one.reversed ? 0 : one.amount), 0);
    const [{ vehicleId, prices }] = order.vehicles;
    if (verb === "payments" && json.amount > 0 && reserved.has(vehicleId))
      return { paymentId: order.payments.push(json) };
    if (verb === "invoice" && paid === prices.listPrice.grossValue) {
      order.invoice = true;
      return {
        data: {
          invoiceNo: "INV-2030-001",
          issuedAt: "2030-03-02T11:00:00Z",
          pdf: btoa(invoicePdf),
        },
      };
    }
    if (verb === "invoice/cancel" && order.invoice) return Object.assign(order, { invoice: false });
    if (verb === "reverse" && !order.invoice)
      return Object.assign(order.payments[paymentId - 1], { reversed: true });
    if (verb === "cancel" && isBare && !reserved.has(vehicleId))
      return Object.assign(order, { cancelled: true });
  };

  const act = (verb, [, kind, id, , paymentId], json) => {
    if (verb === "customers" && (json.email || json.phone))
      return { customer: { customerId: `CUST-${customers.push(json)}` } };
    if (verb === "sales-orders") {
      const { netValue, taxValue, grossValue } = json.vehicles[0].prices.listPrice;
      const isKnown = customers[json.invoiceParties.mainInvoiceParty.payee.customerId.slice(5) - 1];
      if (isKnown && netValue + taxValue === grossValue)
        return { salesOrderId: `SO-${orders.push({ ...json, payments: [] })}`, status: "created" };
    }
    if (verb === "reserve" && !reserved.has(id)) return reserved.add(id) && { status: "reserved" };
    if (verb === "release") return reserved.delete(id) ? {} : undefined;
    const order = kind === "sales-orders" && orders[id?.slice(3) - 1];
    return order && !order.cancelled ? ofOrder(order, verb, json, paymentId) : undefined;
  };

  const base_url = await serve(async ({ line, headers, form, json }) => {
    if (line === "POST /oauth/token") {
      const isRight = form.grant_type === "password" && form.password === login.password;
      return isRight
        ? [200, { access_token: "granted", expires_in: 3600 }]
        : [400, { error: "invalid_grant" }];
    }
    if (headers.authorization !== "Bearer granted") return [401, {}];
    if (line === "GET /api/vehicles/VEH-001")
      return [200, { data: { vehicleId: "VEH-001", reserved: reserved.has("VEH-001") } }];
    if (line.startsWith("GET /api/vehicles/")) return (await dms.before("vehicle")) ?? [404, {}];
    const key = headers["idempotency-key"];
    if (!line.startsWith("POST ") || !key) return [400, {}];
    const parts = line.slice("POST /".length).split("/");
    const verb = line.endsWith("invoice/cancel") ? "invoice/cancel" : parts.at(-1);
    const trouble = await dms.before(verb);
    if (trouble) return trouble;
    if (!replies.has(key)) {
      const reply = act(verb, parts, json);
      replies.set(key, reply ? [200, reply] : [422, { message: "Not now" }]);
      if (reply) dms.done.push(verb);
    }
    return (await dms.after(verb)) ?? replies.get(key);
  });
  await town.configure("integration", {
    provider: "dms_provider",
    config: { base_url, ...login },
    sync_every: null,
  });
  return dms;
};
