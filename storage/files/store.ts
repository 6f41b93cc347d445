import type { Readable } from "node:stream";
import { Outage } from "../outage.ts";

/** Files cannot be stored or read right now. */
export class StoreOutage extends Outage {}

/** A part of a file, from its first byte to its last, counted from 0. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Where bytes are kept. A call rejects with a `StoreOutage` when it is worth repeating. */
export interface FileStore {
  /** Resolves once the bytes would outlast a power cut. */
  put(key: string, bytes: Uint8Array): Promise<void>;
  /** Reads a file, or a span that lies within it. `sizeBytes` is the length of what is read. */
  open(
    key: string,
    span?: Span,
  ): Promise<{ readonly bytes: Readable; readonly sizeBytes: number } | undefined>;
  /** Removing what is not there succeeds. */
  remove(key: string): Promise<void>;
}

/** The key of a file or of its thumbnail. Nothing in it is of a caller's choosing. */
export const keyOf = (
  { tenant, id }: { readonly tenant: string; readonly id: string },
  isThumbnail = false,
): string => `${tenant}/${id.slice(-2)}/${id}${isThumbnail ? ".thumb" : ""}`;
