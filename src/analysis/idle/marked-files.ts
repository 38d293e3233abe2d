/** Finds the few files that may hold a silencing comment, and reads as few as it can for that. */
import type { Snapshot } from "../../snapshot/snapshot.js";
import type { Cache } from "../../store/cache.js";
import { digest } from "../../support/hash.js";
import { LimitError } from "../../support/limits.js";

/** Enough to tell projects apart, so that they do not take turns in one entry of the cache. */
const PATHS_IN_KEY = 8;

export class MarkedFiles {
  /** Reads the same files, and looks through each on the way. */
  readonly snapshot: Snapshot;
  private readonly isMarked = new Map<string, boolean>();

  constructor(snapshot: Snapshot) {
    const read = (path: string): Uint8Array | undefined => {
      const bytes = snapshot.read(path);
      if (bytes && !this.isMarked.has(path)) this.isMarked.set(path, namesUs(bytes));
      return bytes;
    };
    this.snapshot = { ...snapshot, read };
  }

  /** The others are remembered, so that a cached run reads none of them. */
  among(paths: string[], cache: Cache): string[] {
    const { files } = this.snapshot;
    const key = `blobs without markers ${digest(paths.slice(0, PATHS_IN_KEY).join("\0"))}`;
    const known = new Set(
      Buffer.from(cache.get(key) ?? [])
        .toString()
        .split(" "),
    );
    const unknown = paths.filter((path) => !known.has(files.get(path)!));
    const marked = new Set(unknown.filter((path) => this.test(path)));
    if (marked.size < unknown.length) {
      const unmarked = paths.filter((path) => !marked.has(path)).map((path) => files.get(path));
      cache.set(key, Buffer.from(unmarked.join(" ")));
    }
    return [...marked].toSorted();
  }

  private test(path: string): boolean {
    try {
      if (!this.isMarked.has(path)) this.snapshot.read(path);
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
    }
    return this.isMarked.get(path) === true;
  }
}

function namesUs({ buffer, byteOffset, length }: Uint8Array): boolean {
  // Dropping the zero bytes of UTF-16 and UTF-32 leaves their ASCII.
  return /odr[-_]guard/i.test(
    Buffer.from(buffer, byteOffset, length).toString("latin1").replaceAll("\0", ""),
  );
}
