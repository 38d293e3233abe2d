/** One repository's file contents by git blob id. Nothing is evicted while a job runs. */
export interface BlobStore {
  has(id: string): boolean;
  get(id: string): Uint8Array | undefined;
  /** Visible here at once, and to the analysis threads after `flush`. */
  put(id: string, bytes: Uint8Array): void;
  flush(): void;
}
