/** What a thread started by `threads.ts` runs. It touches no file: it asks for bytes, and returns bytes. */
import { parentPort, workerData } from "node:worker_threads";
import { SymbolBlock } from "../../link/symbol-block.js";
import type { FileSource } from "../../preprocess/output.js";
import type { BlockPool } from "../../resolve/resolver.js";
import type { Snapshot } from "../../snapshot/snapshot.js";
import { askAndWait } from "../../support/blocking-port.js";
import { LimitError } from "../../support/limits.js";
import { WorkStore } from "../../support/work-store.js";
import { Frontend } from "../frontend.js";
import { platformView } from "../platform-view.js";
import type { Answer, Order, Question, ShardReply, ThreadSetup } from "./messages.js";
import { analyzeShard, type Job } from "./shard.js";

const { questions, isCached } = workerData as ThreadSetup;

let snapshot: Snapshot;
let views: FileSource[];
let shards: Job[][][];
let current: Extract<Order, { kind: "shard" }>;
let entries: ShardReply["entries"] = new Map();
let madeBlocks: ShardReply["blocks"] = [];

const work = new WorkStore({
  get: (key) => entries.get(key) ?? (current.isKnown ? ask({ kind: "entry", name: key }) : undefined),
  set: (key, value) => void entries.set(key, value),
});
const blocks: BlockPool = {
  share(block) {
    madeBlocks.push([block.id, block.summary, block.body()]);
    return withoutSymbols(block.id, block.summary);
  },
  find(id) {
    const summary = ask({ kind: "block", name: id });
    return summary && withoutSymbols(id, summary);
  },
};
const frontend = new Frontend(blocks, isCached ? work : undefined);

parentPort!.on("message", async (order: Order) => {
  if (order.kind === "stop") return parentPort!.close();
  if (order.kind === "shard") return parentPort!.postMessage(await analyze(order));
  if (order.files) snapshot = { files: order.files, read };
  views = order.configurations.map((configuration) => platformView(snapshot, configuration));
  ({ shards } = order);
});

async function analyze(order: typeof current): Promise<ShardReply> {
  current = order;
  const results = (await analyzeShard(shards[order.shard]!, views, frontend)).map((result) => ({
    ...result,
    blocks: [...new Set(result.blocks.map(({ id }) => id))].join(" "),
  }));
  const reply = { results, blocks: madeBlocks, entries, additions: work.takeAdditions() };
  entries = new Map();
  madeBlocks = [];
  return reply;
}

function read(path: string): Uint8Array | undefined {
  return current.contents.has(path) ? current.contents.get(path) : ask({ kind: "file", name: path });
}

/** Only the rules read symbols, and they do not run here. */
function withoutSymbols(id: string, summary: Uint8Array): SymbolBlock {
  return new SymbolBlock(id, summary, noSymbols);
}

function noSymbols(): never {
  throw new Error("a shard's thread holds no symbols");
}

/** The stages are synchronous, so this waits. */
function ask(question: Question): Uint8Array | undefined {
  const { bytes, limit } = askAndWait<Answer>(questions, question)!;
  if (limit) throw new LimitError(limit.message, limit.path);
  return bytes;
}
