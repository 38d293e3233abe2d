/** The groups of symbols whose findings a change may have altered. */
import { groupHashOf, type SymbolBlock } from "../../link/symbol-block.js";
import type { Programs } from "../../link/programs.js";
import { nextMark } from "../../link/symbol-index.js";
import type { PlatformContext } from "../rule-context.js";
import type { AnalyzedUnit } from "./run-units.js";

/** Returns group hashes. */
export function touchedGroups(
  base: PlatformContext,
  head: PlatformContext,
  changedPaths: ReadonlySet<string>,
): Set<number> {
  const blocks = touchedBlocks(base, head, changedPaths);
  const groups = new Set<number>();
  for (const block of blocks) for (const entry of block.groups) groups.add(groupHashOf(entry));
  if (blocks.length === 0) return groups;
  const mentioned = new Set<number>();
  for (const block of blocks) for (const hash of block.mentions) mentioned.add(hash);
  for (const { index } of [base, head]) {
    for (const group of index.watchers((hash) => mentioned.has(hash))) groups.add(group);
  }
  return groups;
}

function touchedBlocks(
  base: PlatformContext,
  head: PlatformContext,
  changedPaths: ReadonlySet<string>,
): SymbolBlock[] {
  const touched = new Map<string, SymbolBlock>();
  const isRelinked = relinkTest(base.programs, head.programs);
  const firstMark = nextMark();
  for (const [before, after] of changedPairs(
    base.project.units,
    head.project.units,
    base.programs === head.programs,
  )) {
    const inFull = !before || !after || isRelinked(before, after);
    if (!inFull && before.result === after.result) continue;
    const [old, current] = [before?.blocks ?? [], after?.blocks ?? []];
    for (const block of [...old, ...current]) {
      // A changed file may also have lost a comment that silenced a finding.
      if (inFull || (block.mark < firstMark && block.paths.some((path) => changedPaths.has(path))))
        touched.set(block.id, block);
      block.mark = firstMark;
    }
    if (inFull) continue;
    addMissing(old, current, touched);
    addMissing(current, old, touched);
  }
  return [...touched.values()];
}

/** Adds the blocks that `others` lacks. Equal blocks are one object, unless one is from an earlier review. */
function addMissing(
  blocks: readonly SymbolBlock[],
  others: readonly SymbolBlock[],
  found: Map<string, SymbolBlock>,
): void {
  const mark = nextMark();
  for (const other of others) other.mark = mark;
  let ids: Set<string> | undefined;
  for (const block of blocks) {
    if (block.mark === mark || found.has(block.id)) continue;
    if (!(ids ??= new Set(others.map(({ id }) => id))).has(block.id)) found.set(block.id, block);
  }
}

type Pair = [AnalyzedUnit | undefined, AnalyzedUnit | undefined];

/** Each unit with its counterpart, leaving out those that are the very same in the very same build. */
function changedPairs(before: AnalyzedUnit[], after: AnalyzedUnit[], sameBuild: boolean): Pair[] {
  const unmatched = new Map<string, AnalyzedUnit>();
  before.forEach((unit, at) => {
    if (!sameBuild || unit !== after[at]) unmatched.set(unit.key, unit);
  });
  const pairs: Pair[] = [];
  after.forEach((unit, at) => {
    if (sameBuild && unit === before[at]) return;
    pairs.push([unmatched.get(unit.key), unit]);
    unmatched.delete(unit.key);
  });
  for (const unit of unmatched.values()) pairs.push([unit, undefined]);
  return pairs;
}

function relinkTest(base: Programs, head: Programs): (before: AnalyzedUnit, after: AnalyzedUnit) => boolean {
  if (base === head) return () => false;
  const linksBefore = new Map(base.targets.map((target) => [target.name, base.describeLinks(target)]));
  const relinked = new Set(
    head.targets.filter((target) => head.describeLinks(target) !== linksBefore.get(target.name)),
  );
  return (before, after) =>
    base.describeSeats(before) !== head.describeSeats(after) ||
    head.targetsOf(after).some((target) => relinked.has(target));
}
