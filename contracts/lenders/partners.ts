/** The other companies in a financing: lenders, and the distributors who bring them applicants. */
import { Schema } from "effect";
import { CompanyPhone } from "../dealers/phones.ts";
import { imageUrl } from "../files/fields.ts";
import {
  command,
  Email,
  list,
  Localised,
  maybe,
  resource,
  RowId,
  text,
  withDefault,
  type ById,
} from "../kernel/index.ts";
import { shared } from "./actor.ts";
import { Amount } from "./fields.ts";

/** The kinds, each of which is also a field of a scope. */
export type PartnerKind = "lender" | "distributor";

const person = {
  name: text(200),
  email: Email,
  mobile: maybe(CompanyPhone),
  profession: maybe(text(100)),
};

/** With an `id` it changes that contact, and without one the contact with its `email`, or adds one. */
export const WrittenContact = Schema.Struct({ id: maybe(RowId), ...person });
export type WrittenContact = typeof WrittenContact.Type;

const Place = maybe(text(200));

const company = {
  name: Localised,
  logo: maybe(imageUrl("lenders")),
  address: maybe(Schema.Union([list(text(200), 5), Schema.Struct({ city: Place, street: Place })])),
  phone: maybe(CompanyPhone),
  vat_number: maybe(text(64)),
  registration_number: maybe(text(64)),
  /** While it is not, its staff and keys can do nothing. */
  is_active: withDefault(Schema.Boolean, true),
  contacts: withDefault(list(WrittenContact, 100), []),
};
const filters = { id: RowId, is_active: Schema.Boolean, sort: Schema.Literals(["asc", "desc"]) };

/** Lenders. `credit_limit` is the most that one finances for an application. */
export const Lenders = resource("lenders.lender", {
  ...shared,
  noun: "lender",
  plural: "lenders",
  fields: { ...company, credit_limit: maybe(Amount) },
  filters,
});

/** Distributors. */
export const Distributors = resource("lenders.distributor", {
  ...shared,
  noun: "distributor",
  plural: "distributors",
  fields: company,
  filters,
});

const contactsOf = (kind: PartnerKind) =>
  resource(`lenders.${kind}_contact`, {
    ...shared,
    noun: `${kind} contact`,
    plural: `contacts of ${kind}s`,
    fields: { partner_id: RowId, ...person },
    filters: { partner_id: RowId },
  });

/** The contacts of lenders. */
export const LenderContacts = contactsOf("lender");

/** The contacts of distributors. */
export const DistributorContacts = contactsOf("distributor");

const toggleOf = (kind: PartnerKind) =>
  command(`lenders.${kind}.toggle`, {
    actor: shared.actor,
    access: shared.write,
    summary: `Switch a ${kind} off if it is active, and on if it is not.`,
    input: Schema.Struct({ id: RowId }),
    output: Schema.Struct({ id: RowId, is_active: Schema.Boolean }),
    key: () => kind,
    refs: ({ id }: ById) => ({ [kind]: String(id) }),
  });

/** Switches a lender. */
export const ToggleLender = toggleOf("lender");

/** Switches a distributor. */
export const ToggleDistributor = toggleOf("distributor");
