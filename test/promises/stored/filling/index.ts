/** Fills a system: with the three demos, and then with what they leave out. */
import { demos } from "../../../../ops/cli/demos/command.ts";
import { createClient } from "../../../../ops/client.ts";
import { newTown, password } from "../../../identity/people.ts";
import type { System } from "../../../support/system.ts";
import { fillDealership } from "./dealership.ts";
import { fillFinancing } from "./financing.ts";
import { fillPlatform, parkLetter } from "./platform.ts";
import { fillPanelBank, fillProviders } from "./providers.ts";
import { fillShop, fillVpn } from "./vpn-service.ts";
import { fillWebsite } from "./website.ts";

/** The inputs of the queries that ask for something that no reply has. */
const inputsAbout = (customers: Array<string>) => ({
  "sales.buyer.get": customers.map((customer_id) => ({ customer_id })),
  "kyc.standing.get": customers.map((customer_id) => ({ customer_id })),
  "notifications.device.list_tokens": [{ account_ids: customers }],
  "notifications.preferences.look_up": [{ account_ids: customers }],
  "appointments.opening.list": [{ purpose: "handover" }, { purpose: "mechanical" }],
  "dealers.coverage.list": [{ latitude: 30.3, longitude: -97.7 }],
  "geofencing.point.check": [{ latitude: 24.5, longitude: 46.5 }],
});

const play = async (system: System, name: keyof typeof demos) => {
  const target = { url: system.url(), key: system.operator.key };
  const { demo } = await demos[name].load();
  const stage = { target, operator: createClient(target), at: system.at, say: () => {} };
  return (await demo.play(stage)).facts;
};

/** Plays a demo that makes a tenant. It tells nobody its customers' passwords, so they reset them. */
const townOf = async (system: System, name: keyof typeof demos) => {
  const { tenant, key } = await play(system, name);
  const made = { name: tenant, operator: system.withKey(key) };
  const town = await newTown({ ...system, tenant: async () => made });
  const enter = async (email: string) => {
    await town.anyone.ok("/v1/auth/password-reset", { email });
    const token = await town.token(email, "password_reset_link");
    await town.anyone.ok("/v1/call/identity.password.reset", { token, password });
    return town.signIn({ email });
  };
  return { ...town, enter };
};

/** Gives the credentials and inputs to read with, and what the test must know to go on from there. */
export const fill = async (system: System) => {
  await play(system, "brains");
  const [vpn, cars] = [await townOf(system, "vpn"), await townOf(system, "dealership")];
  const subscriber = await vpn.enter("customer1@example.com");
  const owner = await cars.enter("customer1@example.com");
  const borrower = await cars.enter("customer3@example.com");

  const agent = await fillVpn(vpn, subscriber);
  await fillFinancing(cars);
  const branch = await fillDealership(system);
  await fillWebsite(branch);
  const panel = await fillPanelBank(system);
  const market = await fillShop(system);
  await fillProviders(system, market);
  const platform = await fillPlatform(system, market);
  await parkLetter(system, market, market.person.email);

  return {
    keys: {
      "default operator": system.operator.key,
      "vpn operator": vpn.operator.key,
      "vpn customer": subscriber.key,
      "dealership operator": cars.operator.key,
      "dealership customer": owner.key,
      "financing customer": borrower.key,
      "branch operator": branch.operator.key,
      "branch customer": branch.person.key,
      "panel operator": panel.operator.key,
      "panel customer": panel.person.key,
      "market operator": market.operator.key,
      "market customer": market.person.key,
    },
    inputs: inputsAbout([owner.id, branch.person.id, market.person.id]),
    known: {
      tenant: market.name,
      customer: { email: market.person.email, password },
      refresh_token: market.person.refreshToken,
      unpaid_order: market.unpaid.id,
      agent,
      ...platform,
    },
  };
};
