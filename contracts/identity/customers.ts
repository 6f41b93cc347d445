/** What staff do for customers. */
import { Schema } from "effect";
import {
  command,
  Empty,
  exchange,
  integer,
  Invalid,
  list,
  maybe,
  Page,
  paging,
  query,
  secret,
  text,
  Uuid,
  withDefault,
  type Refusal,
} from "../kernel/index.ts";
import { addressFields, AccountRef, newcomerFields, Reason } from "./fields.ts";
import { Account, AccountStatus } from "./model.ts";

/** The number of a group of customers. */
export const GroupId = integer(0, 2_147_483_647);

/** Finds customers. It is an exchange so that the search is journalled, and what it found is not. */
export const SearchCustomers = exchange("identity.customer.search", {
  actor: "customers",
  access: "identity.look_up",
  outlivesErasure: true,
  summary: "Find customers by id, number, or part of a name or an address.",
  input: Schema.Struct({
    reason: Reason,
    search: maybe(secret(text(200))),
    status: maybe(AccountStatus),
    group: maybe(GroupId),
    ...paging,
  }),
  output: Page(Account),
});

/** The reply holds nothing personal, because the journal keeps what staff did for good. */
const Standing = Schema.Struct({
  id: Uuid,
  status: AccountStatus,
  second_factors: Account.fields.second_factors,
  groups: Account.fields.groups,
});

const supporting = {
  actor: "customers",
  access: "identity.support",
  input: Schema.Struct({ id: AccountRef, reason: Reason }),
  output: Standing,
  outlivesErasure: true,
  key: () => "support",
} as const;

/** Bans a customer. */
export const BanCustomer = command("identity.customer.ban", {
  ...supporting,
  summary: "Ban a customer, which ends their sign-ins.",
});

/** Lifts a ban. */
export const UnbanCustomer = command("identity.customer.unban", {
  ...supporting,
  summary: "Let a banned customer sign in again.",
});

/** Lets a customer back in who has lost their second factor. */
export const RemoveSecondFactor = command("identity.customer.remove_second_factor", {
  ...supporting,
  summary: "Remove the second factors of a customer who has lost them.",
});

/** Deletes a customer's account for them. */
export const DeleteCustomer = command("identity.customer.delete", {
  ...supporting,
  access: "identity.customers",
  summary: "Delete a customer's account, and erase what the journal holds of it.",
});

/** Sets a customer's groups. */
export const SetGroups = command("identity.customer.set_groups", {
  ...supporting,
  access: "identity.customers",
  summary: "Replace the groups that a customer is in.",
  input: Schema.Struct({ id: AccountRef, groups: list(GroupId, 100) }),
});

/** The hexadecimal digest of a password followed by a salt, as older panels stored it. */
export const LegacyHashing = Schema.Struct({
  method: Schema.Literals(["md5", "sha256", "sha3"]),
  salt: withDefault(secret(Schema.String.check(Schema.isMaxLength(200))), ""),
});
export type LegacyHashing = typeof LegacyHashing.Type;

/** Brings customers over from another system. */
export const ImportCustomers = exchange("identity.customer.import", {
  actor: "customers",
  access: "identity.customers",
  summary:
    "Add customers with their password hashes. Whoever has an account already is left as is.",
  input: Schema.Struct({
    customers: list(
      Schema.Struct({
        ...addressFields,
        ...newcomerFields,
        password_hash: maybe(secret(text(500))),
      }),
      500,
    ),
    legacy: maybe(LegacyHashing).annotate({
      description: "How to read the hashes that are neither bcrypt nor Argon2.",
    }),
  }),
  output: Schema.Struct({
    data: Schema.Array(Schema.Struct({ id: Uuid, created: Schema.Boolean })),
  }),
});

/** The refusal for `groups` that name one which does not exist. */
export const unknownGroup = (): Refusal<"invalid"> =>
  Invalid("One of these groups does not exist. GET /v1/customer-groups lists them.", "groups");

/** A segment of customers. */
export const Group = Schema.Struct({ id: GroupId, name: text(100) }).annotate({
  identifier: "CustomerGroup",
});
export type Group = typeof Group.Type;

const grouping = {
  actor: "customers",
  access: "identity.customers",
  key: () => "support",
} as const;

/** Lists the groups. */
export const ListGroups = query("identity.group.list", {
  actor: "customers",
  access: "identity.look_up",
  summary: "List the customer groups, newest first.",
  input: Schema.Struct(paging),
  output: Page(Group),
});

/** Adds or renames a group. */
export const SaveGroup = command("identity.group.save", {
  ...grouping,
  summary: "Add a customer group under a number of your choice, or rename it.",
  input: Schema.Struct(Group.fields),
  output: Group,
});

/** Removes a group. */
export const DeleteGroup = command("identity.group.delete", {
  ...grouping,
  summary: "Remove a customer group that has no members.",
  input: Schema.Struct({ id: GroupId }),
  output: Group,
});

const sweep = (name: string, summary: string) =>
  command(`identity.clean_up.${name}`, {
    actor: "customers",
    access: "internal",
    summary,
    input: Empty,
    output: Schema.Struct({ removed: Schema.Int }),
    key: () => "clean_up",
  });

/** The scheduled clean-ups. Each removes a page of rows, and goes on until none is left. */
export const cleanUps = {
  expiredTokens: sweep("expired_tokens", "Remove the sign-ins that have run out."),
  revokedTokens: sweep("revoked_tokens", "Remove tokens that were revoked or rotated a week ago."),
  expiredCodes: sweep("expired_codes", "Remove expired codes, links and registrations."),
  usedCodes: sweep("used_codes", "Remove the codes and links that were used a day ago."),
};
