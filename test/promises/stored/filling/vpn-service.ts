/** What the VPN demo leaves out: a gateway's payment, a refund, groups, and more from the agents. */
import { newMarket } from "../../../shop/market.ts";
import type { System } from "../../../support/system.ts";
import { callsOf } from "./calls.ts";

/** Gives the path at which an agent pulls its users. It has the secret setting that lets it in. */
export const fillVpn = async ({ name, operator, anyone, configure }, subscriber) => {
  const call = callsOf(operator);
  const token = "a-token-for-the-node-agents";
  await configure("telecom", { vpn_server_token: token });
  const rule = await call("vpn.detect_rule.create", {
    name: "Torrents",
    regex: "BitTorrent protocol",
  });
  await call("affiliate.campaign.create", { name: "Spring", reward_rate: "0.15" });

  const [{ id }] = (await call("vpn.node_server.list")).data;
  const path = (verb: string) =>
    `/agents/${name}/api/v1/server/UniProxy/${verb}?token=${token}&node_id=${id}&node_type=v2ray`;
  await anyone.ok(path("alive"), { [subscriber.number]: ["203.0.113.5"] });
  await anyone.ok(`/agents/${name}/mod_mu/users/detectlog?key=${token}&node_id=${id}`, {
    data: [{ list_id: rule.id, user_id: subscriber.number }],
  });
  return path("user");
};

export const fillShop = async (system: System) => {
  const market = await newMarket(system);
  const call = callsOf(market.operator);
  const person = await market.buyer(5000);
  await call("identity.group.save", { id: 1, name: "Members" });
  await call("identity.customer.set_groups", { id: person.id, groups: [1] });
  await market.newProduct({ title: "For members", groups: [1] });

  const paid = await person.order();
  await (await person.payAtGateway(paid)).notify();
  await call("shop.order.refund", { id: paid.id, amount: 300, reason: "An outage" });
  return { ...market, person, unpaid: await person.order() };
};
