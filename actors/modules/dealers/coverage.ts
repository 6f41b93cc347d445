/** The dealers that serve a point. */
import { Effect, Schema } from "effect";
import {
  ListCoveringDealers,
  NotifyCoveringDealers,
  type Whereabouts,
} from "../../../contracts/dealers/messages.ts";
import type { Dealer } from "../../../contracts/dealers/model.ts";
import { authSettings } from "../../../contracts/identity/settings.ts";
import { Conflict, handOver, Invalid, pageOf } from "../../../contracts/kernel/index.ts";
import { Mobile, NotifyMany, type Recipient } from "../../../contracts/notifications/messages.ts";
import { dealersCovering, usersOfDealers } from "../../../storage/dealers/coverage.ts";
import { pointOfZipCode } from "../../../storage/dealers/zip-codes.ts";
import { readMobile } from "../../../storage/identity/mobiles.ts";
import { readSettings } from "../../../storage/runtime/settings.ts";
import { answer, handle } from "../../runtime/handlers.ts";

// What one batch of the dispatcher takes.
const [maxDealers, maxUsers] = [5000, 20_000];

const pointOf = Effect.fnUntraced(function* ({ latitude, longitude, zip_code }: Whereabouts) {
  if (latitude !== null && longitude !== null) return { latitude, longitude };
  if (zip_code === null || (latitude ?? longitude) !== null)
    return yield* Invalid("Give latitude and longitude, or zip_code.", "latitude");
  const point = yield* pointOfZipCode(zip_code);
  return point ?? (yield* Invalid("zip_code is not a US ZIP code. Give coordinates.", "zip_code"));
});

const contactsOf = Effect.fnUntraced(function* (dealers: ReadonlyArray<Dealer>) {
  const country = (yield* readSettings(authSettings)).default_country ?? "";
  const recipients: Array<Recipient> = [];
  for (const { email, phone, contact_name, name } of dealers) {
    const read =
      phone === null ? null : yield* Effect.orElseSucceed(readMobile(phone, country), () => null);
    const mobile = Schema.is(Mobile)(read) ? read : null;
    recipients.push({
      account_id: null,
      email,
      mobile,
      language: null,
      name: contact_name ?? name,
    });
  }
  return recipients;
});

/** Finding them, and writing to them. */
export const coverageHandlers = [
  answer(ListCoveringDealers, function* (asked) {
    const window = { after: Number(asked.cursor), limit: asked.limit + 1 };
    return pageOf(yield* dealersCovering(yield* pointOf(asked), asked.brand, window), asked);
  }),

  handle(NotifyCoveringDealers, function* ({ latitude, longitude, zip_code, brand, ...notice }) {
    const point = yield* pointOf({ latitude, longitude, zip_code, brand });
    const dealers = yield* dealersCovering(point, brand, { after: 0, limit: maxDealers + 1 });
    const users = yield* usersOfDealers(dealers.map(({ id }) => id));
    if (dealers.length > maxDealers || users.length > maxUsers) {
      const most = `${maxDealers} dealers or ${maxUsers} of their users`;
      return yield* Conflict(`More than ${most} serve this point. Write to one brand at a time.`);
    }
    const [recipients, account_ids] = [yield* contactsOf(dealers), users.map(({ id }) => id)];
    return handOver(NotifyMany.of({ ...notice, secrets: {}, recipients, account_ids }));
  }),
];
