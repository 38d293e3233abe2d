/**
 * Spreads shards over threads. The calling thread keeps the snapshot and the cache: it answers their questions and
 * saves what they return. No result depends on which units ran before it, so any number of threads gives the same bytes.
 */
import { Worker } from "node:worker_threads";
import type { Configuration } from "../../build/model.js";
import { SymbolBlock } from "../../link/symbol-block.js";
import type { Snapshot } from "../../snapshot/snapshot.js";
import { answerQuestions, blockingPorts } from "../../support/blocking-port.js";
import { wideHash } from "../../support/hash.js";
import { LimitError, LIMITS } from "../../support/limits.js";
import type { WorkStore } from "../../support/work-store.js";
import type { BlockStore } from "../incremental/block-store.js";
import type { UnitResult } from "../incremental/result-store.js";
import { CODE_ROOT } from "../incremental/version.js";
import type { Answer, Order, Question, ShardReply, ThreadSetup } from "./messages.js";
import type { Job, Shard } from "./shard.js";

/** Most objects die young, and a large nursery lets them. */
const RESOURCE_LIMITS = {
  stackSizeMb: 64,
  maxYoungGenerationSizeMb: 96,
  maxOldGenerationSizeMb: LIMITS.jobMemoryMegabytes,
};

interface Thread {
  worker: Worker;
  exited: Promise<unknown>;
  /** The listing that it holds. */
  files?: Snapshot["files"];
  /** Ends the wait for its current shard; without a reply where it has failed. */
  settle?: (reply?: ShardReply) => void;
}

export class ShardThreads {
  private readonly threads: Thread[] = [];
  private snapshot: Snapshot | undefined;
  /** Hashes of the keys that were set. Every thread makes the entries of the common headers. */
  private readonly saved = new Set<number>();
  /** The first one. All work after it is dropped. */
  private failure: { error: unknown } | undefined;

  constructor(
    private readonly blocks: BlockStore,
    private readonly work: WorkStore | undefined,
  ) {}

  growTo(count: number): void {
    while (this.threads.length < count) this.threads.push(this.start());
  }

  async run<Kind extends Job>(
    shards: Shard<Kind>[],
    snapshot: Snapshot,
    configurations: Configuration[],
    finish: (shard: Shard<Kind>, results: UnitResult[]) => void,
  ): Promise<void> {
    this.snapshot = snapshot;
    const threads = this.threads.slice(0, shards.length);
    const queues = divide([...shards.keys()], threads.length);
    const round = {
      kind: "round" as const,
      configurations: configurations.map(({ generated }) => ({ generated })),
      shards: shards.map(({ sources }) =>
        sources.map((jobs) => jobs.map(({ unit, view }) => ({ unit, view }))),
      ),
    };

    const drain = async (thread: Thread, queue: number[]): Promise<void> => {
      send(thread, {
        ...round,
        files: thread.files === snapshot.files ? undefined : new Map(snapshot.files),
      });
      thread.files = snapshot.files;
      const next = (): Promise<[number, ShardReply | undefined]> | undefined => {
        if (queue.length === 0) steal(queues, queue);
        const at = queue.shift();
        return at === undefined || this.failure ? undefined : this.order(thread, at, shards[at]!);
      };
      for (let running = next(); running;) {
        const [at, reply] = await running;
        // The thread gets its next shard before this one is saved.
        running = next();
        if (reply && !this.failure) finish(shards[at]!, this.takeIn(reply));
      }
    };
    await Promise.all(
      threads.map((thread, at) => drain(thread, queues[at]!).catch((error) => this.fail(error))),
    );
    if (this.failure) throw this.failure.error;
  }

  /** Lets each thread finish its shard, since ending one that is inside tree-sitter aborts the process. */
  async close(): Promise<void> {
    for (const thread of this.threads) send(thread, { kind: "stop" });
    await Promise.all(this.threads.map(({ exited }) => exited));
  }

  private start(): Thread {
    const [ours, questions] = blockingPorts();
    const worker = new Worker(new URL("analysis/shards/thread-entry.js", CODE_ROOT), {
      workerData: { questions, isCached: this.work !== undefined } satisfies ThreadSetup,
      transferList: [questions.port],
      resourceLimits: RESOURCE_LIMITS,
      // The host's flags, such as `--input-type`, may not suit a thread.
      execArgv: [],
    });
    answerQuestions(ours, (question: Question) => this.answer(question));
    const thread: Thread = { worker, exited: new Promise((resolve) => worker.once("exit", resolve)) };
    worker.on("message", (reply: ShardReply) => thread.settle?.(reply));
    worker.on("error", (error: NodeJS.ErrnoException) => this.fail(explain(error)));
    worker.on("exit", () => {
      this.fail(new Error("a thread of the analysis stopped without a result"));
      ours.port.close();
      thread.settle?.();
    });
    return thread;
  }

  private order(
    thread: Thread,
    at: number,
    { newFiles, isKnown }: Shard,
  ): Promise<[number, ShardReply | undefined]> {
    const contents = new Map<string, Uint8Array | undefined>();
    for (const name of newFiles) {
      const { bytes, limit } = this.answer({ kind: "file", name });
      if (!limit) contents.set(name, bytes);
    }
    send(thread, { kind: "shard", shard: at, isKnown, contents });
    return new Promise((resolve) => (thread.settle = (reply) => resolve([at, reply])));
  }

  private answer({ kind, name }: Question): Answer {
    if (this.failure) return {};
    try {
      const bytes =
        kind === "file"
          ? this.snapshot!.read(name)
          : kind === "entry"
            ? this.work!.get(name)
            : this.blocks.find(name)?.summary;
      // Posting a view would copy the whole buffer behind it.
      return { bytes: bytes && new Uint8Array(bytes) };
    } catch (error) {
      if (error instanceof LimitError) return { limit: { message: error.message, path: error.path } };
      this.fail(error);
      return {};
    }
  }

  private takeIn({ results, blocks, entries, additions }: ShardReply): UnitResult[] {
    for (const [key, value] of entries) {
      if (!this.saved.has(wideHash(key))) this.work!.set(key, value);
      this.saved.add(wideHash(key));
    }
    for (const [id, summary, body] of blocks) this.blocks.share(new SymbolBlock(id, summary, holding(body)));
    this.work?.save(additions);
    return results.map((result) => ({
      ...result,
      blocks: result.blocks ? result.blocks.split(" ").map((id) => this.blocks.find(id)!) : [],
    }));
  }

  private fail(error: unknown): void {
    this.failure ??= { error };
  }
}

/** A closure made in a method would keep its whole scope alive. */
function holding(bytes: Uint8Array): () => Uint8Array {
  return () => bytes;
}

function send({ worker }: Thread, order: Order): void {
  worker.postMessage(order);
}

/** Each thread gets one stretch, since it must work through the headers of every folder that it enters. */
function divide(shards: number[], count: number): number[][] {
  const end = (part: number): number => Math.round((part * shards.length) / count);
  return Array.from({ length: count }, (_, part) => shards.slice(end(part), end(part + 1)));
}

/** Moves the far half of the longest queue to an empty one. */
function steal(queues: number[][], empty: number[]): void {
  const longest = queues.reduce((a, b) => (b.length > a.length ? b : a));
  for (const shard of longest.splice(longest.length >> 1)) empty.push(shard);
}

function explain(error: NodeJS.ErrnoException): Error {
  if (error.code !== "ERR_WORKER_OUT_OF_MEMORY") return error;
  return new LimitError(
    `a thread of the analysis went past its memory limit (${LIMITS.jobMemoryMegabytes} MB by default)`,
  );
}
