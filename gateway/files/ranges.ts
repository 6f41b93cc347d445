/** The `Range` header of RFC 9110. */
import type { Span } from "../../storage/files/store.ts";

/**
 * The bytes that a header asks for, or `beyond` if the file has none of them. For several ranges,
 * or a header that makes no sense, it gives nothing: the whole file is then the right answer.
 */
export const spanOf = (range: string, sizeBytes: number): Span | "beyond" | undefined => {
  const [, first = "", last = ""] = /^bytes=(\d*)-(\d*)$/iu.exec(range) ?? [];
  if (first === "" && last === "") return undefined;
  const start = first === "" ? Math.max(sizeBytes - Number(last), 0) : Number(first);
  const end = first === "" || last === "" ? Infinity : Number(last);
  if (end < start) return undefined;
  return start < sizeBytes ? { start, end: Math.min(end, sizeBytes - 1) } : "beyond";
};
