/** A unit as the linker and the rules see it. */
import type { Flags } from "../build/model.js";
import { getOrCreate } from "../collections.js";
import { shortHash } from "../hash.js";
import type { Fragment } from "./fragment.js";
import type { LinkedSymbol } from "./symbol.js";

export interface LinkedUnit {
  path: string;
  flags: Flags;
  /** Its place among the build's units; undefined for a header that is checked alone. */
  index: number | undefined;
  fragments: readonly Fragment[];
  /** Whether any of them has `watches`. Few do, and this spares a pass over all units a look at each. */
  hasWatches: boolean;
}

/** A symbol, and the units that hold it in just this form. */
export interface Occurrence {
  symbol: LinkedSymbol;
  units: LinkedUnit[];
}

/** How often the fragments mention a name, in one of the forms of `Chunk.uses` or `mentions.ts`. */
export function countMentions(fragments: readonly Fragment[], name: string): number {
  const hash = shortHash(name);
  return fragments.reduce((count, fragment) => count + fragment.countMentions(hash), 0);
}

const ownFragments = new WeakMap<readonly Fragment[], Fragment[]>();

/** Whether the unit's own source mentions the name. */
export function mentions(unit: LinkedUnit, name: string): boolean {
  const hash = shortHash(name);
  const own = getOrCreate(ownFragments, unit.fragments, () =>
    unit.fragments.filter(({ heading }) => heading.own),
  );
  return own.some((fragment) => fragment.countMentions(hash) > 0);
}

export function unitsOf(occurrences: readonly Occurrence[]): Set<LinkedUnit> {
  return new Set(occurrences.flatMap((occurrence) => occurrence.units));
}
