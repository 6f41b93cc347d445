/** Used cars, and the photos and imperfections of any vehicle. */
import { Effect } from "effect";
import { Conflict, Invalid, NotFound } from "../../../contracts/kernel/index.ts";
import {
  maxPhotos,
  type Angle,
  type PhotoStatus,
  type Ref,
  type Vehicle,
} from "../../../contracts/stock/model.ts";
import * as used from "../../../contracts/stock/used.ts";
import { shownVariants } from "../../../storage/catalogue/lineup.ts";
import * as photos from "../../../storage/stock/photos.ts";
import { nextSku } from "../../../storage/stock/references.ts";
import { usedAlternatives } from "../../../storage/stock/search.ts";
import { markAsComeBack, readVehicle } from "../../../storage/stock/vehicles.ts";
import { answer, handle, type Turn } from "../../runtime/handlers.ts";
import { admit, save } from "./records.ts";
import { hold, publicReachOf, reachOf } from "./scope.ts";
import { newValues } from "./values.ts";

const maxImperfections = 100;
const fullSet: ReadonlyArray<Angle> = ["front", "rear", "left", "right", "interior"];

const photoStatusOf = (set: Vehicle["photos"]): PhotoStatus => {
  if (set.length === 0) return "awaiting_photography";
  const isFull = fullSet.every((wanted) => set.some(({ angle }) => angle === wanted));
  return isFull ? "ready" : "in_photography";
};

const holdRecord = Effect.fnUntraced(function* (ref: Ref, { principal }: Turn) {
  const { id } = yield* hold(ref, yield* reachOf(principal));
  return yield* readVehicle(id);
});

const savePhotoSet = Effect.fnUntraced(function* (vehicle: Vehicle, { now }: Turn) {
  const set = (yield* readVehicle(vehicle.id)).photos;
  return yield* save(vehicle, { photo_status: vehicle.photo_status && photoStatusOf(set) }, now);
});

/** The handlers for that. */
export const usedHandlers = [
  handle(used.IngestUsedCar, function* (given, { principal, now }) {
    const values = yield* newValues({ ...given, used: true }, yield* reachOf(principal), now);
    yield* markAsComeBack(given.vin);
    const sku = yield* nextSku(values.vehicle_make_id ?? null);
    const { id } = yield* admit({ ...values, sku, photo_status: photoStatusOf([]) }, now);
    return yield* readVehicle(id);
  }),

  handle(used.AddPhotos, function* ({ id, images, angles }, turn) {
    const vehicle = yield* holdRecord(id, turn);
    if (angles.length > images.length)
      return yield* Invalid("angles has more items than there are images.", "angles");
    if (vehicle.photos.length + images.length > maxPhotos)
      return yield* Conflict(`A vehicle has at most ${maxPhotos} photos. Remove some first.`);
    yield* photos.insertPhotos(vehicle.id, images, angles);
    return yield* savePhotoSet(vehicle, turn);
  }),

  handle(used.RemovePhoto, function* ({ id, photo_id }, turn) {
    const vehicle = yield* holdRecord(id, turn);
    if (!vehicle.photos.some((photo) => photo.id === photo_id))
      return yield* NotFound("The vehicle has no such photo.", "photo_id");
    if (vehicle.imperfections.some((one) => one.photo_id === photo_id))
      return yield* Conflict("An imperfection is mapped to this photo. Remove that first.");
    yield* photos.deletePhoto(vehicle.id, photo_id);
    return yield* savePhotoSet(vehicle, turn);
  }),

  handle(used.AddImperfection, function* (given, turn) {
    const vehicle = yield* holdRecord(given.id, turn);
    if (given.photo_id !== null && !vehicle.photos.some(({ id }) => id === given.photo_id))
      return yield* Invalid("photo_id must be one of this vehicle's photos.", "photo_id");
    if (vehicle.imperfections.length >= maxImperfections)
      return yield* Conflict(`A vehicle has at most ${maxImperfections} imperfections.`);
    yield* photos.insertImperfection(vehicle.id, given);
    return yield* save(vehicle, {}, turn.now);
  }),

  handle(used.RemoveImperfection, function* ({ id, imperfection_id }, turn) {
    const vehicle = yield* holdRecord(id, turn);
    if (!vehicle.imperfections.some((one) => one.id === imperfection_id))
      return yield* NotFound("The vehicle has no such imperfection.", "imperfection_id");
    yield* photos.deleteImperfection(vehicle.id, imperfection_id);
    return yield* save(vehicle, {}, turn.now);
  }),

  answer(used.ListUsedAlternatives, function* (asked, { principal }) {
    const variant = yield* shownVariants.get(asked.variant_id, { field: "variant_id" });
    const budget = asked.budget ?? variant.price;
    if (budget === null)
      return yield* Invalid("budget is required, since the variant has no price.", "budget");
    return {
      budget,
      data: yield* usedAlternatives({ ...asked, budget }, publicReachOf(principal)),
    };
  }),
];
