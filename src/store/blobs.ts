/** The source files of one repository. */
import { join } from "node:path";
import { PackStore } from "./pack-store.js";

/** File contents by git blob id. Nothing is evicted while a job runs. */
export interface BlobStore {
  /** Replaced by another object whenever blobs may have been lost. */
  readonly epoch: object;
  /** Those of the ids that are not stored. */
  missing(ids: string[]): string[];
  get(id: string): Uint8Array | undefined;
  /** Visible here at once, and to the analysis threads after `flush`. */
  put(id: string, bytes: Uint8Array): void;
  flush(): void;
}

/** The number is the format's version: another format takes another file. */
const BLOBS_FILE = "blobs-2.db";

/** A damaged blob reads as absent. Unlike a cache, it throws when it cannot write. */
export class DiskBlobStore implements BlobStore {
  private readonly store: PackStore;
  epoch = {};

  constructor(folder: string) {
    this.store = new PackStore(join(folder, BLOBS_FILE));
  }

  missing(ids: string[]): string[] {
    return this.mindingLoss(() => this.store.missing(ids));
  }

  get(id: string): Uint8Array | undefined {
    return this.mindingLoss(() => this.store.get(id));
  }

  put(id: string, bytes: Uint8Array): void {
    this.mindingLoss(() => this.store.set(id, bytes));
  }

  flush(): void {
    this.mindingLoss(() => this.store.flush());
  }

  trim(maxBytes: number): void {
    if (this.mindingLoss(() => this.store.trim(maxBytes))) this.epoch = {};
  }

  /** For a store that turned out to lack a blob: the next job downloads afresh. */
  clear(): void {
    this.epoch = {};
    this.store.clear();
  }

  close(): void {
    this.store.close();
  }

  private mindingLoss<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      this.epoch = {};
      throw error;
    }
  }
}
