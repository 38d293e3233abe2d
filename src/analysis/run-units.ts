/** Gets each unit's result the cheapest way: from the last tree, from the cache, or by analysing it. */
import { setImmediate } from "node:timers/promises";
import { compareText, groupBy } from "../collections.js";
import type { LinkedUnit } from "../link/unit.js";
import type { FileSource } from "../preprocess/output.js";
import type { Snapshot } from "../snapshot/snapshot.js";
import type { Dependencies, KeySet, TreeState } from "./dependencies.js";
import type { PlannedUnit } from "./plan.js";
import type { UnitResult } from "./result-store.js";
import type { Review } from "./review.js";

export interface AnalyzedUnit extends LinkedUnit {
  key: string;
  result: UnitResult;
}

/** The units of one platform. */
export interface Batch {
  units: PlannedUnit[];
  source: FileSource;
  /** The snapshot, and the generated files. */
  trees: [TreeState, TreeState];
  /** The last tree's units, and what has changed since. */
  previous: readonly AnalyzedUnit[];
  changes: KeySet;
}

interface Pending {
  unit: PlannedUnit;
  batch: Batch;
  earlier: Dependencies[];
  /** The files that it read last time, if that is known. */
  likelyReads: Float64Array | undefined;
  deliver(result: UnitResult): void;
}

const MILLISECONDS_BETWEEN_PAUSES = 50;

export async function runUnits(
  batches: Batch[],
  snapshot: Snapshot,
  headers: string[],
  review: Review,
): Promise<AnalyzedUnit[][]> {
  const pending: Pending[] = [];
  const analyzed = batches.map((batch) => recall(batch, review, pending));
  if (pending.length === 0) return analyzed;

  snapshot.preload(likelyFiles(pending, headers));
  const bySource = [...groupBy(pending, ({ unit }) => unit.path)].toSorted(([a], [b]) => compareText(a, b));
  let lastPause = performance.now();
  for (const [done, [path, jobs]] of bySource.entries()) {
    for (const { unit, batch, earlier, deliver } of jobs) {
      const result = review.frontend.analyze(batch.source, unit, unit.dialect);
      review.results.save(unit.key, result, earlier, batch.trees);
      if (unit.index !== undefined) review.analyzed.add(unit.countingKey);
      deliver(result);
    }
    if (jobs[0]!.unit.index !== undefined) review.frontend.release(path);
    review.options.onProgress?.(done + 1, bySource.length);
    if (performance.now() - lastPause < MILLISECONDS_BETWEEN_PAUSES) continue;
    // The parser's native trees are freed only when the event loop turns.
    await setImmediate();
    lastPause = performance.now();
  }
  return analyzed;
}

/** Fills in the units whose results are known, and lists the others in `pending`. */
function recall(batch: Batch, { results }: Review, pending: Pending[]): AnalyzedUnit[] {
  const analyzed: AnalyzedUnit[] = [];
  let byKey: Map<string, AnalyzedUnit> | undefined;
  batch.units.forEach((unit, position) => {
    const deliver = (result: UnitResult): void => {
      const { path, flags, index, key } = unit;
      analyzed[position] = { path, flags, index, key, result, fragments: result.fragments };
    };
    let last = batch.previous[position];
    if (last?.key !== unit.key)
      last = (byKey ??= new Map(batch.previous.map((each) => [each.key, each]))).get(unit.key);
    if (last && !batch.changes.affects(last.result)) {
      if (last.flags === unit.flags && last.index === unit.index) analyzed[position] = last;
      else deliver(last.result);
      return;
    }
    const earlier = results.dependenciesOf(unit.key);
    const cached = results.load(unit.key, earlier, batch.trees);
    if (cached) return deliver(cached);
    analyzed.length = position + 1;
    pending.push({ unit, batch, earlier, likelyReads: (last?.result ?? earlier[0])?.reads, deliver });
  });
  return analyzed;
}

function likelyFiles(pending: Pending[], headers: string[]): Set<string> {
  const paths = new Set(pending.some(({ likelyReads }) => !likelyReads) ? headers : []);
  const keys = new Set<number>();
  for (const { unit, likelyReads } of pending) {
    paths.add(unit.path);
    for (const key of likelyReads ?? []) keys.add(key);
  }
  const [tree] = pending[0]!.batch.trees;
  for (const key of keys) {
    const path = tree.pathOf(key);
    if (path !== undefined) paths.add(path);
  }
  return paths;
}
