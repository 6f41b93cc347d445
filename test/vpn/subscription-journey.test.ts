import { expect, test } from "vitest";
import { refused } from "../identity/people.ts";
import { settled } from "../runtime/teller.ts";
import { startSystem } from "../support/system.ts";
import { newNetwork, placeholderId } from "./network.ts";
import { namesIn, nodesIn } from "./subscription-parsers.ts";
import { configs } from "./subscription-samples.ts";

const system = await startSystem({ product: "vpn_service" });

test("a customer signs up, buys two packages, uses up the first, and goes on with the second", async () => {
  const network = await newNetwork(system);
  const standard = await network.newNode({ name: "🇭🇰 Standard", traffic_factor: "1.5" });
  const premium = await network.newNode(
    { name: "🇯🇵 Premium", available_groups: [2], client_side_config: configs.trojan },
    { compatibility: "ssp", protocol: "trojan" },
  );
  const productOf = async (name: string, terms: object) => {
    const series = await network.operator.ok("/v1/shop/series", {
      name,
      duration_seconds: "30d",
      ...terms,
    });
    return network.newProduct({ title: name, series_id: series.id });
  };
  const small = await productOf("Small", { traffic_limit_bytes: 3000, available_group: 1 });
  const large = await productOf("Large", { traffic_limit_bytes: 9000, available_group: 2 });

  const customer = await network.buyer();
  await settled(system);
  const { links } = await customer.ok("/v1/me/vpn/subscription");
  const refresh = () =>
    system
      .withKey(undefined)
      .get(new URL(links[0].url).pathname, { "User-Agent": "clash-verge/v2.4.7" });
  const usage = async () => (await refresh()).headers.get("subscription-userinfo");
  const expiry = async () =>
    Math.floor(Date.parse((await customer.ok("/v1/me/vpn")).active.expires_at) / 1000);
  expect(await refresh()).toMatchObject(refused(404, "not_found"));

  await network.sell(customer, small);
  await network.sell(customer, large);
  const [node, ...others] = nodesIn("clash", await refresh());
  expect([node?.name, others]).toEqual(["🇭🇰 Standard", []]);
  const [{ id, uuid }] = await standard.agent.users();
  expect(node?.secret).toBe(uuid);
  expect(await premium.muAgent.users()).toMatchObject([{ id: placeholderId }]);

  await standard.agent.push({ [id]: [200, 800] });
  expect(await usage()).toBe(`upload=300; download=1200; total=3000; expire=${await expiry()}`);

  await standard.agent.push({ [id]: [0, 1000] });
  expect(await network.packagesOf(customer)).toMatchObject([
    { title: "Small", status: "consumed", ended_by: "traffic" },
    { title: "Large", status: "active" },
  ]);
  expect(namesIn("clash", await refresh())).toEqual(["🇯🇵 Premium"]);
  expect(await standard.agent.users()).toMatchObject([{ id: placeholderId }]);
  expect(await premium.muAgent.users()).toMatchObject([{ id, uuid }]);
  await premium.muAgent.traffic([{ user_id: id, u: 10, d: 20 }]);
  expect(await usage()).toBe(`upload=10; download=20; total=9000; expire=${await expiry()}`);

  system.clock.advance(30 * 86_400);
  expect(await refresh()).toMatchObject(refused(404, "not_found"));
  expect(await premium.muAgent.users()).toMatchObject([{ id: placeholderId }]);
});
