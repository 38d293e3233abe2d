/** Hashing for what the app leaves on GitHub. Unlike the cache's hashes, it can never change: old comments hold it. */
import { createHash } from "node:crypto";

/** A short, stable name for plain data, safe in an id or a hidden marker. */
export function digest(data: unknown): string {
  return createHash("sha256").update(JSON.stringify(data)).digest("hex").slice(0, 12);
}
