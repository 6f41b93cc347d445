/** What outside parties leave behind: a sign-in provider's link, Stripe's customer, and a bank's deal. */
import { programmeIn } from "../../../affiliate/programme.ts";
import { secrets, sendersTo, stripeEvents } from "../../../affiliate/senders.ts";
import { startBank } from "../../../financing/bank.ts";
import { newFinancingMarket } from "../../../financing/finance.ts";
import { newEmail } from "../../../identity/people.ts";
import { offer, personAt, startProvider, through } from "../../../identity/provider-server.ts";
import { dataOf } from "../../../lenders/market.ts";
import type { System } from "../../../support/system.ts";

export const fillProviders = async (system: System, town) => {
  const provider = await startProvider("github", system.clock);
  await offer(town, provider.setting);
  await through(town.anyone, provider, personAt(provider, newEmail()));

  await town.configure("affiliate", secrets);
  const { code } = await programmeIn(system, town).partner();
  const { stripe, seconds } = sendersTo(system, town.name);
  const { paid, disputed } = stripeEvents(seconds() - 60);
  const metadata = { callosum_referral: code };
  await stripe(paid("pi_1", 4000, 1, { customer: "cus_1", receipt_email: newEmail(), metadata }));
  await stripe(disputed("dp_1", "pi_1", 1000, "lost"));
};

export const fillPanelBank = async (system: System) => {
  const market = await newFinancingMarket(system);
  const bank = await startBank(system, market, market.riyad, "riyad");
  await market.configure("financing", { panel_banks: { riyad: bank.connection } });
  const person = await market.buyer();
  const { order } = await market.place(person);
  const { id } = await dataOf(
    person.post("/api/financing/application/apply", {
      order_id: order.id,
      bank_id: bank.id,
      employment_sector: "Public",
      monthly_salary: 15_000,
      down_payment: 20_000,
    }),
  );
  await market.reaches(id, "scoring");
  return { ...market, person };
};
