/** The cache of analysis results in a folder, which threads and processes may share. */
import { join } from "node:path";
import type { Cache } from "./cache.js";
import { PackStore } from "./pack-store.js";

/** The number is the format's version: another format takes another file. */
export const CACHE_FILE = "results-1.db";

const DEFAULT_MAX_BYTES = 512 * 1024 * 1024;
/** A damaged file costs one failure. More in a row mean that the folder cannot be used. */
const MAX_FAILURES = 3;

export interface DiskCache extends Cache {
  /** Flushes, too. */
  close(): void;
}

/** Never throws: where the folder cannot be used, nothing is cached. */
export function openDiskCache(folder: string, options: { file?: string; maxBytes?: number } = {}): DiskCache {
  const store = new PackStore(join(folder, options.file ?? CACHE_FILE));
  let failures = 0;
  let grown = false;

  function attempt<Result>(action: () => Result): Result | undefined {
    if (failures >= MAX_FAILURES) return undefined;
    try {
      return action();
    } catch {
      failures++;
      return undefined;
    }
  }

  function flush(): void {
    attempt(() => {
      store.flush();
      if (grown) store.trim(options.maxBytes ?? DEFAULT_MAX_BYTES);
    });
    grown = false;
    // The next run tries again: a full disk may have room by then.
    failures = 0;
  }

  return {
    get: (key) => attempt(() => store.get(key)),
    set(key, value) {
      grown = true;
      attempt(() => store.set(key, value));
    },
    flush,
    close() {
      flush();
      store.close();
    },
  };
}
