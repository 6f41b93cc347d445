import { randomUUID } from "node:crypto";
import * as fs from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { Predicate } from "effect";
import { describeError } from "../outage.ts";
import { StoreOutage, type FileStore } from "./store.ts";

const unlessGone = (error: unknown): undefined => {
  if (Predicate.hasProperty(error, "code") && error.code === "ENOENT") return undefined;
  throw new StoreOutage(`The disk for files: ${describeError(error)}`, { cause: error });
};

const flush = async (path: string): Promise<void> => {
  const folder = await fs.open(path, "r");
  await folder.sync().finally(() => folder.close());
};

/** Keeps files below a folder. */
export const diskStore = (root: string): FileStore => ({
  put: async (key, bytes) => {
    const path = join(root, key);
    // A repeated call writes the same key, and must not show a reader half a file.
    const draft = `${path}.draft-${randomUUID()}`;
    try {
      await fs.mkdir(dirname(path), { recursive: true, mode: 0o700 });
      await fs.writeFile(draft, bytes, { mode: 0o600, flush: true });
      await fs.rename(draft, path);
      // Any of the folders may be new, also by another call that has not yet flushed it.
      await Promise.all([dirname(path), dirname(dirname(path)), root, dirname(root)].map(flush));
    } catch (cause) {
      await fs.rm(draft, { force: true }).catch(() => {});
      throw new StoreOutage(`The disk for files: ${describeError(cause)}`, { cause });
    }
  },

  open: async (key, span) => {
    const file = await fs.open(join(root, key)).catch(unlessGone);
    if (file === undefined) return undefined;
    const sizeBytes = span === undefined ? (await file.stat()).size : span.end - span.start + 1;
    return { sizeBytes, bytes: file.createReadStream(span) };
  },

  remove: async (key) => {
    const folder = dirname(join(root, key));
    const names = (await fs.readdir(folder).catch(unlessGone)) ?? [];
    const own = names.filter((name) => name.split(".draft-")[0] === basename(key));
    for (const name of own) await fs.unlink(join(folder, name)).catch(unlessGone);
    if (own.length > 0) await flush(folder);
  },
});
