/** Files in memory, under the ids that git would give them. */
import { createHash } from "node:crypto";
import type { Snapshot } from "./snapshot.js";

export function memorySnapshot(contents: Record<string, string | Uint8Array>): Snapshot {
  const bytes = new Map<string, Uint8Array>();
  const files = new Map<string, string>();
  for (const [path, content] of Object.entries(contents)) {
    const data = typeof content === "string" ? Buffer.from(content) : content;
    bytes.set(path, data);
    files.set(path, blobId(data));
  }
  return { files, read: (path) => bytes.get(path), preload: () => {} };
}

export function blobId(bytes: Uint8Array, algorithm: "sha1" | "sha256" = "sha1"): string {
  return createHash(algorithm).update(`blob ${bytes.length}\0`).update(bytes).digest("hex");
}
