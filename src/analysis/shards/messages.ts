/** What passes between the thread that runs a review and those that analyse its shards. */
import type { Configuration } from "../../build/model.js";
import type { BlockingPort } from "../../support/blocking-port.js";
import type { Additions } from "../../support/work-store.js";
import type { UnitResult } from "../incremental/result-store.js";
import type { Job } from "./shard.js";

export interface ThreadSetup {
  /** Takes a `Question`, and gives its `Answer`. */
  questions: BlockingPort;
  isCached: boolean;
}

export type Order =
  | {
      kind: "round";
      /** Left out where they are those of the last round. */
      files: Map<string, string> | undefined;
      configurations: Pick<Configuration, "generated">[];
      /** All at once, so that units with the same flags still share one object. */
      shards: Job[][][];
    }
  /** `contents` spares the questions for the files that it is known to need. */
  | { kind: "shard"; shard: number; isKnown: boolean; contents: Map<string, Uint8Array | undefined> }
  | { kind: "stop" };

export interface ShardReply {
  /** With the ids of their blocks. */
  results: (Omit<UnitResult, "blocks"> & { blocks: string })[];
  /** Those that the thread has made since its last reply. */
  blocks: [id: string, summary: Uint8Array, body: Uint8Array][];
  entries: Map<string, Uint8Array>;
  additions: Additions;
}

export interface Question {
  /** The bytes of a path, the entry of a key, or the summary of a block. */
  kind: "file" | "entry" | "block";
  name: string;
}

export interface Answer {
  bytes?: Uint8Array | undefined;
  limit?: { message: string; path: string | undefined };
}
