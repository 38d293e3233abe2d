/**
 * Gets each unit's result the cheapest way: from the last tree, from the cache, or from the front end, which replays
 * what it has stored of the unit's files and works only on what the change reaches.
 */
import type { Configuration } from "../../build/model.js";
import { compareText, groupBy } from "../../support/collections.js";
import type { LinkedUnit } from "../../link/unit.js";
import { fileKey } from "../../preprocess/reuse/shared-work.js";
import type { Snapshot } from "../../snapshot/snapshot.js";
import type { Dependencies, KeySet, TreeState } from "./dependencies.js";
import type { PlannedUnit } from "../plan.js";
import { platformView } from "../platform-view.js";
import type { UnitResult } from "./result-store.js";
import type { Review } from "../review.js";
import { analyzeShard, type Job, type Shard } from "../shards/shard.js";

export interface AnalyzedUnit extends LinkedUnit {
  key: string;
  result: UnitResult;
}

/** The units of one platform. */
export interface Batch {
  units: PlannedUnit[];
  configuration: Configuration;
  /** The snapshot, and the generated files. */
  trees: [TreeState, TreeState];
  /** The last tree's units, and what has changed since. */
  previous: readonly AnalyzedUnit[];
  changes: KeySet;
  /** `previous` holds these very units, in this order. */
  samePlan: boolean;
}

interface Pending extends Job {
  unit: PlannedUnit;
  trees: Batch["trees"];
  earlier: Dependencies[];
  /** What it read the last time. */
  lastReads: Float64Array | undefined;
  deliver(result: UnitResult): void;
}

const SOURCES_PER_SHARD = 12;
/** What replaying a source costs, as a share of analysing a new one. */
const REPLAY_COST = 0.1;
/** With fewer new sources than this, a thread does not earn its start, its compiler's work and the headers. */
const LEAST_SOURCES_PER_THREAD = 150;

export async function runUnits(
  batches: Batch[],
  snapshot: Snapshot,
  review: Review,
): Promise<AnalyzedUnit[][]> {
  const pending: Pending[] = [];
  const analyzed = batches.map((batch, view) => recall(batch, view, review, pending));
  if (pending.length > 0) await analyzeAll(pending, batches, snapshot, review);
  return analyzed;
}

async function analyzeAll(
  pending: Pending[],
  batches: Batch[],
  snapshot: Snapshot,
  review: Review,
): Promise<void> {
  const shards = toShards(pending, snapshot, review);
  const total = shards.reduce((sum, { sources }) => sum + sources.length, 0);
  const cost = shards.reduce((sum, { sources, newFiles }) => sum + costOf(sources, newFiles), 0);
  let done = 0;
  const finish = ({ sources }: Shard<Pending>, results: UnitResult[]): void => {
    for (const [at, { unit, trees, earlier, deliver }] of sources.flat().entries()) {
      review.results.save(unit.key, results[at]!, earlier, trees);
      if (unit.index !== undefined) review.analyzed.add(unit.countingKey);
      deliver(results[at]!);
    }
    review.checkpoint();
    review.options.onProgress?.((done += sources.length), total);
  };

  const configurations = batches.map(({ configuration }) => configuration);
  const threads = await review.threadsFor(Math.floor(cost / LEAST_SOURCES_PER_THREAD));
  if (threads) return threads.run(shards, snapshot, configurations, finish);
  const views = configurations.map((configuration) => platformView(snapshot, configuration));
  for (const shard of shards) finish(shard, await analyzeShard(shard.sources, views, review.frontend));
}

function costOf(sources: Pending[][], newFiles: string[]): number {
  return sources.reduce((sum, [job]) => sum + (newFiles.includes(job!.unit.path) ? 1 : REPLAY_COST), 0);
}

/** In the order of their paths, since neighbours include the same headers. */
function toShards(pending: Pending[], { files }: Snapshot, { work }: Review): Shard<Pending>[] {
  const bySource = [...groupBy(pending, ({ unit }) => unit.path)].toSorted(([a], [b]) => compareText(a, b));
  const [tree] = pending[0]!.trees;
  const seen = new Uint8Array(tree.size);
  const shards: Shard<Pending>[] = [];
  for (let from = 0; from < bySource.length; from += SOURCES_PER_SHARD) {
    const sources = bySource.slice(from, from + SOURCES_PER_SHARD).map(([, jobs]) => jobs);
    const likely = new Set<string>();
    for (const { unit, lastReads } of sources.flat()) {
      for (const path of [
        unit.path,
        ...(unit.parts ?? []),
        ...(lastReads ? tree.unseenPaths(lastReads, seen) : []),
      ])
        likely.add(path);
    }
    const newFiles = [...likely].filter((path) => !work?.get(fileKey(path, files.get(path) ?? "")));
    shards.push({ sources, newFiles, isKnown: newFiles.length < likely.size });
  }
  return shards;
}

/** Fills in the units whose results are known, and lists the others in `pending`. */
function recall(batch: Batch, view: number, { results }: Review, pending: Pending[]): AnalyzedUnit[] {
  const { units, previous, changes, trees, samePlan } = batch;
  const analyzed = samePlan ? [...previous] : Array.from<AnalyzedUnit>({ length: units.length });
  const byKey = new Map(samePlan ? [] : previous.map((each) => [each.key, each]));
  for (const [position, unit] of units.entries()) {
    const last = (samePlan ? previous[position] : byKey.get(unit.key))?.result;
    const holds = last && !changes.affects(last);
    if (holds && samePlan) continue;
    const earlier = holds ? [] : results.dependenciesOf(unit.key);
    const known = holds ? last : results.load(unit.key, earlier, trees);
    const deliver = (result: UnitResult): void => void (analyzed[position] = withResult(unit, result));
    if (known) deliver(known);
    else pending.push({ unit, view, trees, earlier, lastReads: (last ?? earlier[0])?.reads, deliver });
  }
  return analyzed;
}

function withResult({ path, flags, index, parts, key }: PlannedUnit, result: UnitResult): AnalyzedUnit {
  const { blocks } = result;
  return {
    path,
    flags,
    index,
    parts,
    key,
    result,
    blocks,
    librarySwitches: result.librarySwitches,
    hasWatches: blocks.some((block) => block.hasWatches),
  };
}
