/** The source files of one repository. */
import { join } from "node:path";
import { PackStore } from "./pack-store.js";

/** File contents by git blob id. Nothing is evicted while a job runs. */
export interface BlobStore {
  has(id: string): boolean;
  get(id: string): Uint8Array | undefined;
  /** Visible here at once, and to the analysis threads after `flush`. */
  put(id: string, bytes: Uint8Array): void;
  flush(): void;
}

/** The number is the format's version: another format takes another file. */
const BLOBS_FILE = "blobs-1.db";

/** A damaged blob reads as absent. Unlike a cache, it throws when it cannot write. */
export class DiskBlobStore implements BlobStore {
  readonly #store: PackStore;
  /** `has` is asked about every file of every review, so it is answered from memory. */
  #known: { ids: Set<string>; revision: number | undefined } | undefined;

  constructor(folder: string) {
    this.#store = new PackStore(join(folder, BLOBS_FILE));
  }

  has(id: string): boolean {
    return this.#ids().has(id);
  }

  get(id: string): Uint8Array | undefined {
    return this.#forgettingOnError(() => this.#store.get(id));
  }

  put(id: string, bytes: Uint8Array): void {
    this.#ids().add(id);
    this.#forgettingOnError(() => this.#store.set(id, bytes));
  }

  flush(): void {
    this.#forgettingOnError(() => this.#store.flush());
  }

  /** Takes note of what other threads and processes have changed. */
  refresh(): void {
    this.#forgettingOnError(() => {
      this.#store.flush();
      if (this.#known && this.#known.revision !== this.#store.revision()) this.#known = undefined;
    });
  }

  trim(maxBytes: number): void {
    if (this.#forgettingOnError(() => this.#store.trim(maxBytes))) this.#known = undefined;
  }

  /** For a store that turned out to lack a blob: the next job downloads afresh. */
  clear(): void {
    this.#known = undefined;
    this.#store.clear();
  }

  close(): void {
    this.#known = undefined;
    this.#store.close();
  }

  #ids(): Set<string> {
    this.#known ??= { revision: this.#store.revision(), ids: new Set(this.#store.keys()) };
    return this.#known.ids;
  }

  #forgettingOnError<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      this.#known = undefined;
      throw error;
    }
  }
}
