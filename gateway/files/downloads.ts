/** Serves files' bytes: a public file's to anybody, and a private one's for a signed link. */
import { Effect } from "effect";
import { filesChanged } from "../../contracts/files/messages.ts";
import { Forbidden, isSlug, isUuid, NotFound, refusal } from "../../contracts/kernel/index.ts";
import { Deployment } from "../../storage/deployment.ts";
import { findFile, type StoredFile } from "../../storage/files/files.ts";
import { linkSignature, pathOf } from "../../storage/files/links.ts";
import { keyOf } from "../../storage/files/store.ts";
import { isSameText } from "../../storage/keyring.ts";
import type { Capacity } from "../capacity.ts";
import type { Page } from "../http/door.ts";
import { problem, type Response } from "../http/responses.ts";
import { makeMemo } from "../memo.ts";
import { gatherServices } from "../services.ts";
import { refusingOutage } from "./outages.ts";
import { spanOf } from "./ranges.ts";

/** A reader who has stalled must not keep a place for ever. */
const downloadTimeoutMs = 600_000;

// Bytes never change under one address, so this bounds only how long a deleted file stays in caches.
const publicCaching = {
  "Cache-Control": "public, max-age=3600",
  // Or the copy that an <img> fetched, which has no CORS header, would be given to a script too.
  Vary: "Origin",
};

const disposition = (name: string, isShown: boolean): string => {
  const ascii = name.replaceAll(/[^\w .()-]/gu, "_");
  const encoded = encodeURIComponent(name).replaceAll(
    /['()*]/gu,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
  return `${isShown ? "inline" : "attachment"}; filename="${ascii}"; filename*=UTF-8''${encoded}`;
};

const describing = (file: StoredFile, isThumbnail: boolean): Record<string, string> => ({
  "Content-Type": isThumbnail ? "image/webp" : file.content_type,
  "Content-Disposition": disposition(
    isThumbnail ? `${file.name}.webp` : file.name,
    file.width !== null,
  ),
  "Accept-Ranges": isThumbnail ? "none" : "bytes",
  "Content-Security-Policy": "default-src 'none'; sandbox",
  "Referrer-Policy": "no-referrer",
});

const missing = (): Error => NotFound("No file has this address.");

const OutOfRange = refusal("range_not_satisfiable", 416);

const outOfRange = ({ size_bytes }: StoredFile): Response =>
  problem(OutOfRange(`The file has ${size_bytes} bytes, and none is in this range.`, "Range"), {
    "Content-Range": `bytes */${size_bytes}`,
  });

/** Makes the page at `/uploads/{type}/{filename}`. */
export const makeDownloads = Effect.fnUntraced(function* (capacity: Capacity) {
  const services = yield* gatherServices;
  const { keys, clock, database, run } = services;
  const { fileStore } = yield* Deployment;
  const remembered = yield* makeMemo<StoredFile | undefined>(services, [filesChanged]);

  const requireLink = (path: string, { expires, signature }: Parameters<Page>[0]): void => {
    if (
      typeof expires !== "string" ||
      typeof signature !== "string" ||
      !isSameText(signature, linkSignature(keys, path, expires))
    )
      throw missing();
    if (Number(expires) * 1000 <= clock.currentTimeMillisUnsafe())
      throw Forbidden("This link has expired. Ask for the file again to get a new one.");
  };

  const page: Page = async (query, { header }, { type = "", filename = "" }) => {
    const [id = "", tenant = "", variant] = filename.split(".");
    if (!isUuid(id) || !isSlug(tenant)) throw missing();
    capacity.take("downloads", 1);
    let isStreaming = false;
    try {
      const file = await remembered(`${tenant}/${id}`, () =>
        run(database.read(tenant, findFile(id))),
      );
      const isThumbnail = variant === "thumb";
      const path = `/uploads/${type}/${filename}`;
      if (file === undefined || path !== pathOf(file, isThumbnail)) throw missing();
      if (!file.public) requireLink(path, query);

      const ETag = `"${id}${isThumbnail ? ".thumb" : ""}"`;
      const caching = { ETag, ...(file.public && publicCaching) };
      if (header("if-none-match")?.includes(ETag) === true)
        return { status: 304, headers: caching, body: "" };

      // A thumbnail is small, and its size is not recorded.
      const isDivisible = !isThumbnail && (header("if-range") ?? ETag) === ETag;
      const span = isDivisible ? spanOf(header("range") ?? "", file.size_bytes) : undefined;
      if (span === "beyond") return outOfRange(file);

      const opened = await run(
        refusingOutage(Effect.promise(() => fileStore.open(keyOf(file, isThumbnail), span))),
      );
      if (opened === undefined) throw missing();
      const { bytes, sizeBytes } = opened;
      const timer = setTimeout(
        () => bytes.destroy(new Error("too slow")),
        downloadTimeoutMs,
      ).unref();
      const close = (): void => {
        clearTimeout(timer);
        bytes.destroy();
      };
      bytes.once("close", () => capacity.giveBack("downloads", 1));
      isStreaming = true;
      return {
        status: span === undefined ? 200 : 206,
        headers: {
          ...describing(file, isThumbnail),
          ...caching,
          ...(span && { "Content-Range": `bytes ${span.start}-${span.end}/${file.size_bytes}` }),
          "Content-Length": String(sizeBytes),
        },
        body: "",
        stream: { frames: bytes, close },
      };
    } finally {
      if (!isStreaming) capacity.giveBack("downloads", 1);
    }
  };
  return page;
});
