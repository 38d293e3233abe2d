/** The cache of analysis results in a folder, which threads and processes may share. */
import { join } from "node:path";
import { jsonBytes, parseJson } from "../support/json.js";
import type { Cache } from "./cache.js";
import { PackStore } from "./pack-store.js";

/** The number is the format's version: another format takes another file. */
export const CACHE_FILE = "results-2.db";

const DEFAULT_MAX_BYTES = 512 * 1024 * 1024;
/** Small repositories may share the cache with a large one, whose claim must outlast their runs. */
const CLAIM_KEY = "claim";
const CLAIM_MILLISECONDS = 30 * 24 * 3600_000;
/** A damaged file costs one failure. More in a row mean that the folder cannot be used. */
const MAX_FAILURES = 3;

export interface DiskCache extends Cache {
  /** Flushes, too. */
  close(): void;
}

interface DiskCacheOptions {
  file?: string;
  maxBytes?: number;
  /** Called with the last error whenever the cache gives up. */
  onUnusable?: (error: unknown) => void;
}

/** Never throws: where the folder cannot be used, nothing is cached. */
export function openDiskCache(folder: string, options: DiskCacheOptions = {}): DiskCache {
  const store = new PackStore(join(folder, options.file ?? CACHE_FILE));
  let failures = 0;
  let grown = false;

  function attempt<Result>(action: () => Result): Result | undefined {
    if (failures >= MAX_FAILURES) return undefined;
    try {
      return action();
    } catch (error) {
      if (++failures === MAX_FAILURES) options.onUnusable?.(error);
      return undefined;
    }
  }

  function bound(room: number): number {
    const stored = store.get(CLAIM_KEY);
    const { bytes, until } = stored
      ? parseJson<{ bytes: number; until: number }>(stored)
      : { bytes: 0, until: 0 };
    const claimed = Math.max(DEFAULT_MAX_BYTES, Date.now() < until ? bytes : 0);
    if (room <= claimed) return claimed;
    store.set(CLAIM_KEY, jsonBytes({ bytes: room, until: Date.now() + CLAIM_MILLISECONDS }));
    store.flush();
    return room;
  }

  function flush(room = 0): void {
    attempt(() => {
      store.flush();
      if (grown) store.trim(options.maxBytes ?? bound(room));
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
