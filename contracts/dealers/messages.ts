import { Schema, Struct } from "effect";
import {
  command,
  CountedPage,
  countedPaging,
  Empty,
  event,
  list,
  maybe,
  Page,
  paging,
  query,
  refusal,
  text,
  Uuid,
  uuidPattern,
  withDefault,
  withUuid,
  WrittenInstant,
} from "../kernel/index.ts";
import { Point } from "../kernel/places.ts";
import { creating, One, onRow } from "../kernel/rows.ts";
import { Notification } from "../notifications/messages.ts";
import {
  Address,
  Dealer,
  dealerFields as fields,
  DealerStatus,
  locationFields,
  NewDealer,
  Numbered,
  RadiusKm,
  ShownDealer,
  Tier,
} from "./model.ts";

/** Another dealer has this email or code. */
export const DealerExists = refusal("dealer_exists", 409);

const actor = "dealers";
const optional = Schema.optionalKey;
const clearable = <S extends Schema.Top>(field: S) => optional(Schema.NullOr(field));

const making = {
  ...creating("dealer"),
  actor,
  input: NewDealer,
  output: Dealer,
  errors: [DealerExists],
  // One at a time, since each takes the next free code.
  key: () => "new",
};

/** Adds a dealer. */
export const CreateDealer = command("dealers.dealer.create", {
  ...making,
  access: "dealers.manage",
  summary: "Add a dealer. Without a code it gets the next, such as DLR-000012.",
});

/** Adds a dealer for another module. */
export const AdmitDealer = command("dealers.dealer.admit", {
  ...making,
  access: "internal",
  summary: "Add a dealer on the word of another module, which may choose its id.",
  input: Schema.Struct({ ...NewDealer.fields, id: maybe(Uuid) }),
  refs: ({ id }, messageId) => ({ dealer: id ?? messageId }),
});

const changing = { actor, access: "dealers.update", honoursScope: true, output: Dealer } as const;

/** Changes a dealer. */
export const UpdateDealer = command("dealers.dealer.update", {
  ...changing,
  ...onRow("dealer"),
  summary: "Change a dealer. Its code, tier and status need dealers.manage and no dealer scope.",
  errors: [DealerExists],
  input: Schema.Struct({
    id: Uuid,
    name: optional(fields.name),
    email: optional(fields.email),
    code: optional(fields.code),
    tier: optional(Tier),
    status: optional(DealerStatus),
    contact_name: clearable(fields.contact_name),
    phone: clearable(fields.phone),
    website: clearable(fields.website),
    logo: clearable(fields.logo),
    social_handles: optional(fields.social_handles),
    years_of_experience: clearable(fields.years_of_experience),
    dealership_types: optional(fields.dealership_types),
    brands: optional(fields.brands),
    radius_km: clearable(RadiusKm),
    addresses: optional(fields.addresses).annotate({ description: "Replaces every address." }),
    more_addresses: optional(fields.addresses).annotate({
      description: "Adds addresses, or updates those with the same line1 and zip_code.",
    }),
    location: optional(Schema.Struct(Struct.map(locationFields, Schema.optionalKey))).annotate({
      description: "Changes the primary address.",
    }),
  }),
});

/** Sets the radius of the caller's dealer. */
export const SetMyRadius = command("dealers.my_dealer.set_radius", {
  ...changing,
  summary: "Set how far your dealer serves, also for its primary address.",
  input: Schema.Struct({ radius_km: RadiusKm }),
  key: (_, messageId, { dealer }) => dealer ?? messageId,
  refs: (_, __, { dealer }) => ({ dealer: dealer ?? null }),
});

const reading = { actor, access: "dealers.read" } as const;

const Either = withUuid(`\\d{1,9}|${uuidPattern}`, "a dealer's UUID or number");

/** Reads a dealer. */
export const GetDealer = query("dealers.dealer.get", {
  ...reading,
  honoursScope: true,
  summary: "Read a dealer, by its id or its number.",
  input: Schema.Struct({ id: Either }),
  output: Dealer,
});

/** Reads the caller's dealer. */
export const GetMyDealer = query("dealers.my_dealer.get", {
  ...reading,
  honoursScope: true,
  summary: "Read the dealer that your key or account is confined to.",
  input: Empty,
  output: Dealer,
});

/** Lists a dealer's addresses. */
export const ListAddresses = query("dealers.address.list", {
  ...reading,
  honoursScope: true,
  summary: "List the addresses of a dealer, or of your own, the primary one first.",
  input: Schema.Struct({ dealer_id: maybe(Uuid) }),
  output: Schema.Struct({ data: Schema.Array(Address) }),
});

const Part = maybe(text(200));
const direction = maybe(Schema.Literals(["asc", "desc"]));

const shownFilters = {
  ...countedPaging,
  search: Part,
  name: Part,
  city: Part,
  country: Part,
  tier: maybe(list(Tier, 4)),
  dealership_types: maybe(list(Numbered, 50)),
  brands: maybe(list(Numbered, 200)),
  direction,
};

/** What a list of dealers can be sorted by. */
const DealerSort = Schema.Literals([
  "created_at",
  "updated_at",
  "name",
  "code",
  "contact_name",
  "email",
  "phone",
  "website",
  "status",
  "tier",
]);

/** Lists the dealers. */
export const ListDealers = query("dealers.dealer.list", {
  ...reading,
  summary: "List the dealers, newest first unless sorted. Text filters match any part.",
  input: Schema.Struct({
    ...shownFilters,
    code: Part,
    contact_name: Part,
    email: Part,
    phone: Part,
    website: Part,
    status: maybe(list(DealerStatus, 10)),
    created_from: maybe(WrittenInstant),
    created_to: maybe(WrittenInstant),
    updated_from: maybe(WrittenInstant),
    updated_to: maybe(WrittenInstant),
    sort: withDefault(DealerSort, "created_at"),
  }),
  output: CountedPage(Dealer),
});

/** Lists the dealers for the public. */
export const ListShownDealers = query("dealers.directory.list", {
  actor,
  access: "public",
  summary: "List the active dealers, the highest tier first unless sorted.",
  input: Schema.Struct({
    ...shownFilters,
    sort: withDefault(Schema.Literals(["tier", "name", "created_at"]), "tier"),
  }),
  output: CountedPage(ShownDealer),
});

/** Reads a dealer for the public. */
export const GetShownDealer = query("dealers.directory.get", {
  actor,
  access: "public",
  summary: "Read an active dealer, by its id or its number.",
  input: Schema.Struct({ id: Either }),
  output: ShownDealer,
});

/** Where something is wanted: coordinates or a US ZIP code, and perhaps of which brand. */
export const Whereabouts = Schema.Struct({
  latitude: maybe(Point.fields.latitude),
  longitude: maybe(Point.fields.longitude),
  zip_code: maybe(locationFields.zip_code),
  brand: maybe(Numbered),
});
export type Whereabouts = typeof Whereabouts.Type;

/** Finds the dealers that serve a point. */
export const ListCoveringDealers = query("dealers.coverage.list", {
  ...reading,
  summary: "List the active dealers whose radius covers a point: by tier, then the nearest first.",
  input: Schema.Struct({ ...Whereabouts.fields, ...paging }),
  output: Page(Schema.Struct({ ...Dealer.fields, distance_km: Schema.Finite })),
});

/** Writes to the dealers that serve a point. */
export const NotifyCoveringDealers = command("dealers.coverage.notify", {
  actor,
  access: "dealers.notify",
  summary: "Write to the active dealers whose radius covers a point, and to their users.",
  input: Schema.Struct({
    ...Whereabouts.fields,
    ...Struct.omit(Notification.fields, ["secrets"]),
  }),
  output: Schema.Struct({ recipients: Schema.Int }),
  key: (_, messageId) => messageId,
});

const about = {
  public: "dealers.read",
  body: Schema.Struct({ ...One.fields, number: Schema.Int, tier: Tier, status: DealerStatus }),
  refs: ({ id }: typeof One.Type) => ({ dealer: id }),
} as const;

/** There is a new dealer. */
export const DealerCreated = event("dealers.dealer.created", {
  ...about,
  summary: "A dealer was added.",
});

/** A dealer has changed. */
export const DealerUpdated = event("dealers.dealer.updated", {
  ...about,
  summary: "A dealer was changed.",
});
