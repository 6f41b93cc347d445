/** A customer's packages. One is active, and the others wait in the order in which they came. */
import { Schema } from "effect";
import {
  command,
  Conflict,
  Empty,
  event,
  Instant,
  maybe,
  onAccount,
  Page,
  paging,
  query,
  text,
  Uuid,
} from "../kernel/index.ts";
import { One, onRow } from "../kernel/rows.ts";
import { terms } from "../shop/catalogue.ts";
import { Reason } from "../wallet/model.ts";

const { Int, NullOr } = Schema;

/** `consumed` means that its time or its traffic ran out. */
const PackageStatus = Schema.Literals(["in_queue", "active", "consumed", "cancelled"]);

/** What ended a package. The first two consume it, and the others cancel it. */
export const Ending = Schema.Literals(["time", "traffic", "refund", "staff", "account_deletion"]);
export type Ending = typeof Ending.Type;

/** A package that a customer has been given, with its own copy of the terms. A `null` limit is none. */
export const QueuedPackage = Schema.Struct({
  id: Uuid,
  account_id: Uuid,
  order_id: NullOr(Uuid),
  title: Schema.String,
  status: PackageStatus,
  duration_seconds: Int,
  traffic_limit_bytes: NullOr(Int),
  device_limit: NullOr(Int),
  speed_limit_mbps: NullOr(Int),
  available_group: Int,
  /** The bytes billed, each sum rounded down. */
  upload_bytes: Int,
  download_bytes: Int,
  used_bytes: Int,
  ended_by: NullOr(Ending),
  created_at: Instant,
  activated_at: NullOr(Instant),
  expires_at: NullOr(Instant),
  ended_at: NullOr(Instant),
}).annotate({ identifier: "VpnPackage" });
export type QueuedPackage = typeof QueuedPackage.Type;

/** How an account's service stands. `active` is `null` unless a package gives access right now. */
export const Service = Schema.Struct({
  active: NullOr(QueuedPackage),
  queued: Schema.Array(QueuedPackage),
}).annotate({ identifier: "VpnService" });

/** The actor of queues. Whatever changes a queue runs under its account's id. */
export const queueActor = "vpn_queues";

const Holder = Schema.Struct({ account_id: Uuid });
const onQueue = { actor: queueActor, ...onAccount };
const ownWork = { ...onQueue, access: "internal", output: Empty } as const;
const own = { actor: queueActor, access: "customer" } as const;
const reading = { actor: queueActor, access: "vpn.read" } as const;
const filters = { status: maybe(PackageStatus), ...paging };

/** Reads the customer's service. */
export const GetMyService = query("vpn.my_service.get", {
  ...own,
  summary: "Read the package that gives you access, and those that wait.",
  input: Empty,
  output: Service,
});

/** Lists a customer's own packages. */
export const ListMyPackages = query("vpn.my_package.list", {
  ...own,
  summary: "List your packages, newest first.",
  input: Schema.Struct(filters),
  output: Page(QueuedPackage),
});

/** Reads an account's service. */
export const GetService = query("vpn.service.get", {
  ...reading,
  summary: "Read the package that gives a customer access, and those that wait.",
  input: Holder,
  output: Service,
});

/** Lists the packages. */
export const ListPackages = query("vpn.package.list", {
  ...reading,
  summary: "List the customers' packages, newest first.",
  input: Schema.Struct({ account_id: maybe(Uuid), ...filters }),
  output: Page(QueuedPackage),
});

/** Reads a package. */
export const GetPackage = query("vpn.package.get", {
  ...reading,
  summary: "Read a customer's package.",
  input: One,
  output: QueuedPackage,
});

/** Gives a package without an order. */
export const GrantPackage = command("vpn.package.grant", {
  ...onQueue,
  access: "vpn.manage",
  summary: "Give a customer a package, at the end of their queue.",
  input: Schema.Struct({ account_id: Uuid, title: text(200), ...terms, reason: Reason }),
  output: QueuedPackage,
  outlivesErasure: true,
  errors: [Conflict],
  refs: ({ account_id }, messageId) => ({ account: account_id, vpn_package: messageId }),
});

/** Cancels a package. */
export const CancelPackage = command("vpn.package.cancel", {
  ...onRow("vpn_package"),
  actor: queueActor,
  access: "vpn.manage",
  summary: "Cancel a package that is active or waits. No money goes back.",
  input: Schema.Struct({ id: Uuid, reason: Reason }),
  output: QueuedPackage,
  outlivesErasure: true,
});

/** The part of a cancellation that runs in the queue's turn. */
export const CancelInQueue = command("vpn.queue.cancel", {
  ...ownWork,
  summary: "Take a package out of its queue.",
  input: Schema.Struct({ account_id: Uuid, id: Uuid }),
  output: QueuedPackage,
  errors: [Conflict],
});

/** Brings a queue up to date and sets its timers. It is safe to send at any time. */
export const AdvanceQueue = command("vpn.queue.advance", {
  ...ownWork,
  summary: "End the active package if it has run out, and start the next.",
  input: Holder,
});

/** The timer of the notice that comes before a package's end. */
export const RemindOfExpiry = command("vpn.queue.remind", {
  ...ownWork,
  summary: "Tell a customer that their last package ends soon.",
  input: Holder,
});

/** Erases what the module knows of a deleted account. */
export const ForgetSubscriber = command("vpn.subscriber.forget", {
  ...ownWork,
  summary: "Erase a deleted account's credentials, usage history and detections.",
  input: Holder,
});

const About = Schema.Struct({ package_id: Uuid, account_id: Uuid, order_id: NullOr(Uuid) });
const aboutPackage = {
  public: "vpn.read",
  refs: ({ package_id, account_id, order_id }: typeof About.Type) => ({
    vpn_package: package_id,
    account: account_id,
    order: order_id,
  }),
} as const;

/** A customer has a new package. */
export const PackageQueued = event("vpn.package.queued", {
  ...aboutPackage,
  summary: "A package joined a customer's queue.",
  body: About,
});

/** A package has started. */
export const PackageActivated = event("vpn.package.activated", {
  ...aboutPackage,
  summary: "A package became the active one.",
  body: Schema.Struct({ ...About.fields, expires_at: Instant }),
});

/** A package has ended. */
export const PackageEnded = event("vpn.package.ended", {
  ...aboutPackage,
  summary: "A package was consumed or cancelled.",
  body: Schema.Struct({ ...About.fields, ended_by: Ending }),
});
