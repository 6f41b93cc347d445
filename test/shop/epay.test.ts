import { describe, expect, test } from "vitest";
import { epaySignature } from "../../storage/shop/epay-signatures.ts";
import { refused } from "../identity/people.ts";
import { idOf, settled, times } from "../runtime/teller.ts";
import { eavesdrop } from "../support/eavesdropping.ts";
import { startSystem } from "../support/system.ts";
import { epayGateway, signed } from "./epay-gateway.ts";
import { newMarket, type Market } from "./market.ts";

// Without the VPN, which would deliver each order as soon as it is paid.
const system = await startSystem({ env: { CALLOSUM_MODULES: "connector,wallet,shop,affiliate" } });

const atGateway = async () => {
  const market = await newMarket(system);
  const ann = await market.buyer();
  const order = await ann.order();
  return { ...market, ann, order, trade: await ann.payAtGateway(order) };
};

const askedOfFinance = async ({ operator }: Market) => {
  await settled(system);
  const { data } = await operator.ok("/v1/signals?signal_type=unapplied_payment");
  return Promise.all(
    data.map(({ request_id }: { request_id: string }) => operator.ok(`/v1/requests/${request_id}`)),
  );
};

test("a signature is the MD5 of the sorted fields that are not blank, and the key", () => {
  const common = { type: "alipay", pid: "1001", name: "Pro 月付", out_trade_no: "A1001" };
  const submitted = {
    ...common,
    money: "10.00",
    notify_url: "https://shop.example.com/notify",
    return_url: "https://shop.example.com/done",
  };
  const reported = {
    ...common,
    money: "10",
    trade_no: "2025010112000012345",
    trade_status: "TRADE_SUCCESS",
    param: "",
    sign_type: "MD5",
  };
  expect(epaySignature(submitted, "testkey123")).toBe("74cdd30a40dc725347ebb509d0d7f5e2");
  expect(epaySignature(reported, "testkey123")).toBe("8b80ea3279d5f355df8922efe93fca70");
});

test("the API document has the callback's signed fields, and its plain reply", async () => {
  const { paths } = await system.operator.ok("/openapi.json");
  const { parameters, responses } = paths["/api/webhook/epay/notify/{tenant}"].get;
  const names = parameters.map(({ name }: { name: string }) => name);
  expect(names).toEqual(expect.arrayContaining(["tenant", "pid", "money", "sign"]));
  expect(names).not.toContain("provider_id");
  expect(Object.keys(responses[200].content)).toEqual(["text/plain"]);
});

describe("a checkout", () => {
  test("is signed for the order's amount, with a title that fits and cannot pass for other fields", async () => {
    const { buyer, newProduct, operator } = await newMarket(system);
    const ann = await buyer();
    const { id } = await newProduct({ price: 5, title: `A&B=${"月".repeat(50)}` });
    const order = await ann.order({ product_id: id });
    const asked = { money: "0.05", name: `A＆B=${"月".repeat(40)}`, out_trade_no: order.id };
    expect((await ann.payAtGateway(order)).asked).toMatchObject(asked);
    await operator.patch(`/v1/shop/products/${id}`, { title: "Other", price: 7 });
    expect((await (await ann.payAtGateway(order)).notify()).text).toBe("success");
    expect(await ann.read(order)).toMatchObject({ status: "paid" });
  });

  test("needs an enabled provider and channel, yuan, and the URLs in the settings", async () => {
    const { ann, order, operator, provider, newProduct, configure, trade } = await atGateway();
    const path = `/v1/shop/providers/${provider.id}`;
    expect((await ann.ok("/v1/me/shop/providers")).data).toEqual([
      { id: provider.id, display_name: "Pay", enabled_channels: ["alipay", "wxpay"] },
    ]);
    expect(await ann.checkOut(order, { channel: "usdt" })).toMatchObject(
      refused(422, "invalid", "channel"),
    );
    const inDollars = await ann.order({ product_id: (await newProduct({ currency: "USD" })).id });
    expect(await ann.checkOut(inDollars)).toMatchObject(refused(409, "conflict"));
    await configure("shop", { epay_return_url: null });
    expect(await ann.checkOut(order)).toMatchObject(refused(409, "payment_not_configured"));

    expect(await operator.delete(path)).toMatchObject(refused(409, "conflict"));
    await operator.patch(path, { enabled: false });
    expect((await ann.ok("/v1/me/shop/providers")).data).toEqual([]);
    expect(await ann.checkOut(order)).toMatchObject(refused(422, "invalid", "provider_id"));
    expect((await trade.notify()).text).toBe("success");
    expect(await ann.read(order)).toMatchObject({ status: "paid" });
  });
});

describe("a callback", () => {
  test.each(["GET", "POST"])("by %s, sent several times at once, settles once", async (method) => {
    const { ann, order, trade, events, operator } = await atGateway();
    const replies = await times(4, () => trade.notify({ param: "", buyer: "a b+c" }, method));
    for (const { status, text, headers } of replies) {
      expect([status, text]).toEqual([200, "success"]);
      expect(headers.get("Content-Type")).toMatch(/^text\/plain/u);
    }
    const { trade_no } = trade.report;
    expect(await ann.read(order)).toMatchObject({
      status: "paid",
      payment_method: "epay",
      trade_no,
    });
    expect(await events(order, "order.paid")).toMatchObject([{ amount_paid: 1000 }]);
    expect((await operator.ok(`/v1/shop/payments?order_id=${order.id}`)).data).toMatchObject([
      { trade_no, amount: 1000, channel: "alipay", unapplied: null },
    ]);
    expect(await ann.balance()).toMatchObject({ available: 0 });
  });

  test("starts the chain in which the order is paid, and is in the order's lineage", async () => {
    const { order, trade, operator } = await atGateway();
    const callback = idOf(await trade.notify());
    await settled(system);
    const { entries } = await operator.ok(`/v1/audit/lineage/${order.id}`);
    expect(entries).toMatchObject([
      { name: "shop.my_order.create" },
      { name: "shop.order.placed" },
      { name: "shop.my_order.checkout" },
      { name: "shop.payment.settle", id: callback },
      { name: "shop.order.paid", correlation_id: callback, causation_id: callback },
      { kind: "reaction", name: "shop.order.paid", correlation_id: callback },
    ]);
  });

  test("pays nothing without the signature, merchant and status, and never says success", async () => {
    const { ann, order, trade, gateway, anyone, operator } = await atGateway();
    const { report, send, notify } = trade;
    const genuine = signed(report, gateway.account.key);
    const stranger = (await newMarket(system)).gateway.account.key;
    const replies = [
      await send(report),
      await send({ ...genuine, money: "11" }),
      await send({ ...genuine, success: "1" }),
      await send(signed(report, stranger)),
      await notify({ pid: "1002" }),
      await notify({ pid: "success" }),
      await notify({ trade_status: "WAIT_BUYER_PAY" }),
      await notify({ money: "10.001" }),
      await notify({ money: "-10" }),
      await notify({ trade_no: "1&type=success" }),
      await send(trade.asked),
      await send({ ...trade.asked, trade_no: "1", trade_status: "TRADE_SUCCESS" }),
    ];
    for (const { status, text } of replies) {
      expect(text).toMatch(/^fail: /u);
      expect(text).not.toMatch(/success/iu);
      expect([401, 422]).toContain(status);
    }
    expect((await anyone.post("/v1/call/shop.payment.settle", genuine)).status).toBe(404);
    expect(await ann.read(order)).toMatchObject({ status: "unpaid" });
    expect((await operator.ok("/v1/shop/payments")).data).toEqual([]);
  });

  test("at the documented path is for the tenant that the call names", async () => {
    const { ann, order, trade, gateway, anyone } = await atGateway();
    const query = new URLSearchParams(signed(trade.report, gateway.account.key));
    const path = `/api/webhook/epay/notify?${String(query)}`;
    expect((await system.withKey(undefined).get(path)).body).toBe("fail: bad_signature");
    expect((await anyone.get(path)).body).toBe("success");
    expect(await ann.read(order)).toMatchObject({ status: "paid" });
  });

  test("for a payment that staff have marked by its number is not more money", async () => {
    const { ann, order, trade, operator, events } = await atGateway();
    const marked = { reason: "Seen at the gateway", trade_no: trade.report.trade_no };
    await operator.ok(`/v1/shop/orders/${order.id}/mark-paid`, marked);
    expect((await trade.notify()).text).toBe("success");
    expect(await ann.balance()).toMatchObject({ available: 0 });
    expect(await events(order, "order.paid")).toHaveLength(1);
  });

  test.each(["cancelled", "unpaid"])(
    "for an order that is %s is not more money, if its number has paid the next order",
    async (status) => {
      const { ann, order, trade, operator } = await atGateway();
      if (status === "cancelled") await ann.cancel(order);
      const next = await ann.order();
      const marked = { reason: "Seen at the gateway", trade_no: trade.report.trade_no };
      await operator.ok(`/v1/shop/orders/${next.id}/mark-paid`, marked);
      for (const { text } of await times(2, () => trade.notify())) expect(text).toBe("success");
      expect(await ann.balance()).toMatchObject({ available: 0 });
      expect(await ann.read(order)).toMatchObject({ status });
      for (const { id } of [order, next])
        expect((await operator.ok(`/v1/shop/payments?order_id=${id}`)).data).toMatchObject([
          { out_trade_no: order.id, order_id: next.id, unapplied: null },
        ]);
    },
  );

  test("and staff who mark other orders by its number at the same time count it once", async () => {
    const { buyer, operator } = await newMarket(system);
    await times(6, async (index) => {
      const ann = await buyer();
      const [first, ...others] = await times(3, () => ann.order());
      const trade = await ann.payAtGateway(first);
      if (index % 2 === 0) await ann.cancel(first);
      const marked = { reason: "Seen at the gateway", trade_no: trade.report.trade_no };
      await Promise.all([
        trade.notify(),
        ...others.map(({ id }) => operator.post(`/v1/shop/orders/${id}/mark-paid`, marked)),
      ]);
      const { data: paid } = await ann.ok("/v1/me/shop/orders?status=paid");
      expect(paid.length * 1000 + (await ann.balance()).available).toBe(1000);
    });
  });
});

test("a merchant's key is in no reply, table, stream or log, and can be replaced", async () => {
  const overheard = await eavesdrop(system);
  const { operator, provider, gateway, ann, order, trade } = await atGateway();
  const renewed = epayGateway(1001, "a-renewed-merchant-key");
  const path = `/v1/shop/providers/${provider.id}`;
  const replies = [
    provider,
    await operator.patch(path, { key: ` ${renewed.account.key}\n` }),
    await operator.ok(path),
    await operator.ok("/v1/shop/providers"),
  ];
  expect((await trade.notify()).status).toBe(401);
  expect((await renewed.pay((await ann.checkOut(order)).body.url).notify()).text).toBe("success");
  expect(JSON.stringify(replies)).not.toContain('"key"');
  const all = await overheard();
  for (const { account } of [gateway, renewed]) expect(all.includes(account.key)).toBe(false);
});

describe("money that cannot pay its order", () => {
  test("after a cancellation is credited once, and waits for a person at Finance", async () => {
    const market = await atGateway();
    const { ann, order, trade, events, operator } = market;
    await ann.cancel(order);
    const replies = await times(3, () => trade.notify());
    expect(replies.map(({ text }) => text)).toEqual(["success", "success", "success"]);
    expect(await ann.read(order)).toMatchObject({ status: "cancelled" });
    expect(await ann.balance()).toMatchObject({ available: 1000 });
    expect(await events(order, "payment.unapplied")).toMatchObject([{ reason: "order_cancelled" }]);
    expect(await askedOfFinance(market)).toMatchObject([
      { destination_brain: "finance", purpose: expect.stringContaining("CNY 10.00"), results: [] },
    ]);
    expect(JSON.stringify(await operator.ok(`/v1/audit/lineage/${order.id}`))).toContain(
      "connector.request.opened",
    );
  });

  test("from a second provider with the same merchant number is credited", async () => {
    const market = await atGateway();
    const { ann, order, trade, newProvider, operator, events } = market;
    const second = epayGateway(1001, "the-second-key", "https://other.example");
    const { id } = await newProvider(second, { merchant_url: "https://other.example" });
    const again = second.pay((await ann.checkOut(order, { provider_id: id })).body.url);
    await trade.notify();
    expect((await again.notify()).text).toBe("success");
    expect(await events(order, "order.paid")).toHaveLength(1);
    expect(await ann.balance()).toMatchObject({ available: 1000 });
    expect((await operator.ok("/v1/shop/payments?applied=false")).data).toMatchObject([
      { provider_id: id, unapplied: "already_paid" },
    ]);
    expect(await askedOfFinance(market)).toHaveLength(1);
  });

  test("of another amount is credited, and for no known order is recorded", async () => {
    const market = await atGateway();
    const { ann, order, trade, operator } = market;
    expect((await trade.notify({ money: "9.99" })).text).toBe("success");
    expect((await trade.notify({ out_trade_no: "A1001" })).text).toBe("success");
    expect(await ann.read(order)).toMatchObject({ status: "unpaid" });
    expect(await ann.balance()).toMatchObject({ available: 999 });
    expect((await operator.ok("/v1/shop/payments")).data).toMatchObject([
      { unapplied: "unknown_order", order_id: null, amount: 1000 },
      { unapplied: "wrong_amount", amount: 999 },
    ]);
    expect(await askedOfFinance(market)).toHaveLength(2);
  });

  test("of another amount cannot also be given as the payment of its order", async () => {
    const { ann, order, trade, operator } = await atGateway();
    await trade.notify({ money: "9.99" });
    const marked = { reason: "Near enough", trade_no: trade.report.trade_no };
    expect(await operator.post(`/v1/shop/orders/${order.id}/mark-paid`, marked)).toMatchObject(
      refused(409, "conflict", "trade_no"),
    );
    expect(await ann.read(order)).toMatchObject({ status: "unpaid" });
  });

  test("cannot be marked as the payment of the customer's next order either", async () => {
    const { ann, order, trade, operator } = await atGateway();
    await ann.cancel(order);
    await trade.notify();
    const marked = { reason: "Paid too late", trade_no: trade.report.trade_no };
    const path = `/v1/shop/orders/${(await ann.order()).id}/mark-paid`;
    expect(await operator.post(path, marked)).toMatchObject(refused(409, "conflict", "trade_no"));
  });

  test("of a deleted account buys nothing, and Finance is told that nobody can spend it", async () => {
    const market = await atGateway();
    const { ann, order, trade, operator, events } = market;
    await operator.delete(`/v1/customers/${ann.id}?reason=Asked`);
    expect((await trade.notify()).text).toBe("success");
    expect(await events(order, "order.paid")).toEqual([]);
    expect((await operator.ok(`/v1/wallets/${ann.id}`)).balances).toMatchObject([
      { available: 1000 },
    ]);
    expect(await askedOfFinance(market)).toMatchObject([
      { purpose: expect.stringContaining("deleted account") },
    ]);
  });

  test("is credited and listed also while the connector is off", async () => {
    await system.restart({ CALLOSUM_MODULES: "wallet,shop" });
    const { ann, order, trade, operator } = await atGateway();
    await ann.cancel(order);
    expect((await trade.notify()).text).toBe("success");
    await settled(system);
    expect(await ann.balance()).toMatchObject({ available: 1000 });
    expect((await operator.ok("/v1/shop/payments?applied=false")).data).toHaveLength(1);
    expect((await operator.ok("/v1/dead-letters")).data).toEqual([]);
  });
});
