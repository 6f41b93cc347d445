/** What a user has had, has left, and has paid for, as a queue of packages. Pure. */
import { instant } from "../../contracts/kernel/index.ts";
import type { QueuedPackage } from "../../contracts/vpn/packages.ts";
import { newId } from "../../storage/ids.ts";
import type { Row, UserEntry } from "./archive.ts";
import type { Run } from "./run.ts";
import { addOnTermsOf, bytesIn, limitIn, secondsIn, termsOf, type Terms } from "./terms.ts";
import { converting, dateIn, nameIn, numberIn, objectIn, pastTimeIn, Unfit } from "./values.ts";

const lastInstantMs = Date.parse("9999-01-01T00:00:00Z");

const waiting = (account_id: string, order: Row, terms: Terms, run: Run): QueuedPackage => ({
  ...terms,
  id: newId(run.nowMs),
  account_id,
  order_id: null,
  title: nameIn(order, "product_name", 200) ?? "SS-Panel",
  status: "in_queue",
  upload_bytes: 0,
  download_bytes: 0,
  used_bytes: 0,
  ended_by: null,
  created_at: instant(pastTimeIn(order, "create_time", run.nowMs) ?? run.nowMs),
  activated_at: null,
  expires_at: null,
  ended_at: null,
});

const ordersOf = ({ orders }: UserEntry, type: string, status: string): Array<Row> =>
  orders.filter((order) => order["status"] === status && order["product_type"] === type);

/** A user's paid orders of one type that the panel has yet to activate. */
export const waitingOrders = (user: UserEntry, type: string): Array<Row> =>
  ordersOf(user, type, "pending_activation");

/** When a user's access ends and how much traffic they have, with the add-ons that wait. */
const allowanceOf = (user: UserEntry, { notice, timeZone, nowMs }: Run) => {
  const { row } = user;
  let endMs = dateIn(row, "class_expire", timeZone) ?? 0;
  let bytes = numberIn(row, "transfer_enable");
  const addOn = (order: Row, fits: (content: Record<string, unknown>) => boolean) =>
    converting(notice, "order", order, () => {
      const content = objectIn(order, "product_content");
      if (endMs > nowMs && fits(content))
        return { seconds: secondsIn(content), bytes: bytesIn(content) };
      throw new Unfit(
        `User ${row["id"]} paid ${order["price"]} for it, and has no package that it can add to.`,
      );
    });

  const isOwnClass = (content: Record<string, unknown>): boolean =>
    numberIn(content, "class") === numberIn(row, "class");
  for (const order of waitingOrders(user, "time"))
    for (const added of addOn(order, isOwnClass)) endMs += added.seconds * 1000;
  for (const order of waitingOrders(user, "bandwidth"))
    for (const added of addOn(order, () => true)) bytes += added.bytes;
  return {
    // Older panels also end the account itself.
    endMs: Math.min(endMs, dateIn(row, "expire_in", timeZone) ?? Infinity, lastInstantMs),
    bytes: Math.min(Math.floor(bytes), Number.MAX_SAFE_INTEGER),
  };
};

/** The package that the user's own row describes, with their traffic. It may have run out. */
const latestOf = (accountId: string, user: UserEntry, run: Run): Array<QueuedPackage> => {
  const { row } = user;
  const { endMs, bytes } = allowanceOf(user, run);
  const used = (name: string): number => Math.max(0, Math.floor(numberIn(row, name)));
  const [upload_bytes, download_bytes] = [used("u"), used("d")];
  const used_bytes = upload_bytes + download_bytes;
  const isActive = endMs > run.nowMs && used_bytes < bytes;
  const [order] = ordersOf(user, "tabp", "activated");
  if (!isActive && order === undefined && used_bytes === 0) return [];

  const startMs =
    pastTimeIn(order ?? {}, "update_time", run.nowMs) ??
    Math.min(run.nowMs, (isActive ? undefined : dateIn(row, "reg_date", run.timeZone)) ?? Infinity);
  // For a user who never had a class, the panel has it end long before they came.
  const expiresMs = isActive ? endMs : Math.max(endMs, startMs);
  const terms = {
    duration_seconds: Math.max(1, Math.ceil((expiresMs - startMs) / 1000)),
    traffic_limit_bytes: Math.max(0, bytes),
    device_limit: limitIn(row, "node_iplimit", 10_000),
    speed_limit_mbps: limitIn(row, "node_speedlimit", 1_000_000),
    available_group: run.tiers.groupOf(row),
  };
  const started = {
    ...waiting(accountId, order ?? {}, terms, run),
    upload_bytes,
    download_bytes,
    used_bytes,
    activated_at: instant(startMs),
    expires_at: instant(expiresMs),
  };
  if (isActive) return [{ ...started, status: "active" }];
  const ended_by = endMs > run.nowMs ? "traffic" : "time";
  const ended_at = instant(Math.min(expiresMs, run.nowMs));
  return [{ ...started, status: "consumed", ended_by, ended_at }];
};

/** A user's packages: their past orders, their latest package, and then their waiting orders. */
export const queueOf = (accountId: string, user: UserEntry, run: Run): Array<QueuedPackage> => {
  const bought = (order: Row): QueuedPackage =>
    waiting(accountId, order, termsOf(objectIn(order, "product_content"), run.tiers), run);
  // When an order expires or is added on, the panel writes that time over the time of its start.
  const past = (order: Row, one: QueuedPackage, ended_by: "time" | "traffic"): QueuedPackage => {
    const ended_at = instant(pastTimeIn(order, "update_time", run.nowMs) ?? run.nowMs);
    return { ...one, status: "consumed", ended_by, ended_at };
  };
  const expired = (order: Row): QueuedPackage => past(order, bought(order), "time");
  // What an add-on gave is in the user's own row, so this is only the record of its purchase.
  const addedOn =
    (ended_by: "time" | "traffic") =>
    (order: Row): QueuedPackage => {
      const terms = addOnTermsOf(objectIn(order, "product_content"), run.tiers.groupOf(user.row));
      return past(order, waiting(accountId, order, terms, run), ended_by);
    };
  const each = (orders: ReadonlyArray<Row>, convert: (order: Row) => QueuedPackage) =>
    orders.flatMap((order) => converting(run.notice, "order", order, () => convert(order)));
  return [
    ...each(ordersOf(user, "tabp", "expired"), expired),
    ...each(ordersOf(user, "time", "activated"), addedOn("time")),
    ...each(ordersOf(user, "bandwidth", "activated"), addedOn("traffic")),
    ...latestOf(accountId, user, run),
    ...each(waitingOrders(user, "tabp"), bought),
  ];
};
