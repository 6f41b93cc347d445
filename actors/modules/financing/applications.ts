/** Applying to lenders, and reading applications. */
import { Effect } from "effect";
import * as messages from "../../../contracts/financing/applications.ts";
import { Sale } from "../../../contracts/financing/model.ts";
import { financingSettings } from "../../../contracts/financing/settings.ts";
import { Conflict, Forbidden, Invalid, shape } from "../../../contracts/kernel/index.ts";
import { judge } from "../../../contracts/lenders/eligibility.ts";
import * as stored from "../../../storage/financing/applications.ts";
import { accountIn } from "../../../storage/identity/references.ts";
import { requireMatch } from "../../../storage/lenders/enquiries.ts";
import { candidateNamed } from "../../../storage/lenders/products.ts";
import { bondsOf } from "../../../storage/lenders/standing.ts";
import { readSettings } from "../../../storage/runtime/settings.ts";
import { answer, handle, type Turn } from "../../runtime/handlers.ts";
import { columnsOfPerson, propose } from "./proposals.ts";
import { dossierOf, reachApplication, reachSubmission, seenBy } from "./reach.ts";
import { isOpen, statusOf } from "./submission-lifecycle.ts";
import { announce } from "./telling.ts";

const atListPrice = Effect.fromResult(shape(Sale).read({}));

const choicesIn = ({ products, offers }: messages.Applying) => [
  ...[...new Set(products)].map((product_id) => ({
    product_id,
    offer_id: null,
    months: null,
    field: "products",
  })),
  ...[...new Map(offers.map(({ id, duration }) => [id, duration]))].map(([offer_id, months]) => ({
    product_id: null,
    offer_id,
    months,
    field: "offers",
  })),
];

const apply = Effect.fnUntraced(function* (
  asked: messages.Applying & Sale,
  account_id: string | null,
  turn: Turn,
) {
  const { person, subject, pricing, who, wish, columns } = yield* propose(asked, asked, turn);
  const choices = choicesIn(asked);
  if (choices.length === 0)
    return yield* Invalid("products is required, or else offers.", "products");
  const { id } = yield* stored.applications.insert({
    ...columns,
    ...(yield* columnsOfPerson(person, pricing.currency)),
    channel: "lenders",
    status: "submitted",
    account_id,
    vehicle_make_id: subject.vehicle_make_id,
    vehicle_model_id: subject.vehicle_model_id,
    currency: pricing.currency,
    price: pricing.total,
    updated_at: turn.now,
  });
  for (const { months, field, ...named } of choices) {
    const candidate = yield* candidateNamed(named, field, turn.now);
    const finding = judge(candidate, who, { ...wish, months: months ?? wish.months });
    const { lender, product, plan } = yield* requireMatch(finding, field);
    yield* stored.submissions.insert({
      application_id: id,
      lender_id: lender.id,
      product_id: product.id,
      offer_id: named.offer_id,
      status: "submitted",
      financed: plan.financed,
      plan,
      created_at: turn.now,
      updated_at: turn.now,
    });
  }
  const application = yield* stored.readApplication(id);
  for (const submission of application.submissions) yield* announce(application, submission);
  return application;
});

/** The handlers for that. */
export const applicationHandlers = [
  handle(messages.CreateApplication, function* ({ customer_id, ...asked }, turn) {
    if (customer_id === null) return yield* apply(asked, null, turn);
    if ((turn.principal.distributor ?? turn.principal.lender) !== undefined)
      return yield* Forbidden("Customers' accounts are beyond your scope.", "customer_id");
    return yield* apply(asked, yield* accountIn("customer_id", customer_id), turn);
  }),

  handle(messages.CreateMyApplication, function* (asked, turn) {
    const account_id = turn.principal.id;
    const { max_open_applications: most } = yield* readSettings(financingSettings);
    const own = yield* stored.applications.all({ account_id, channel: "lenders" });
    if (own.filter(({ status }) => isOpen(status)).length >= most)
      return yield* Conflict(`You have ${most} open applications. Cancel one first.`);
    return yield* apply({ ...asked, ...(yield* atListPrice) }, account_id, turn);
  }),

  answer(messages.ListApplications, function* (asked, { principal }) {
    const bonds = yield* bondsOf(principal);
    const lender_id = bonds.lender_id ?? asked.lender_id;
    const distributor_id = bonds.distributor_id ?? asked.distributor_id;
    const page = yield* stored.applicationsPage(
      { ...asked, lender_id, distributor_id, markets: principal.markets },
      asked,
    );
    return { ...page, data: yield* Effect.forEach(page.data, (one) => seenBy(principal, one)) };
  }),

  answer(messages.ListMyApplications, function* (asked, { principal }) {
    return yield* stored.applicationsPage({ ...asked, account_id: principal.id }, asked);
  }),

  ...[messages.GetApplication, messages.GetMyApplication].map((get) =>
    answer(get, function* ({ id }, { principal, now }) {
      return yield* dossierOf((yield* reachApplication(principal, id)).seen, now);
    }),
  ),

  answer(messages.GetSubmission, function* ({ id }, { principal, now }) {
    const { seen, submission } = yield* reachSubmission(principal, id);
    const submissions = [submission];
    return yield* dossierOf({ ...seen, submissions, status: statusOf(submissions) }, now);
  }),
];
