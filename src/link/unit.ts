/** A unit as the linker and the rules see it. */
import type { Flags } from "../build/model.js";
import { getOrCreate } from "../support/collections.js";
import { shortHash } from "../support/hash.js";
import type { SymbolBlock } from "./symbol-block.js";
import type { LinkedSymbol } from "./symbol.js";

export interface LinkedUnit {
  path: string;
  flags: Flags;
  /** Its place among the build's units; undefined for a header that is checked alone. */
  index: number | undefined;
  /** The repository's sources that a source written by the build includes. */
  parts?: string[] | undefined;
  blocks: readonly SymbolBlock[];
  /** The standard library's layout macros that are in force, be it from its flags or from its own text. */
  librarySwitches?: Flags["defines"] | undefined;
  /** Whether any of them has `watches`. Few do, and this spares a pass over all units a look at each. */
  hasWatches: boolean;
}

/** A symbol, and the units that hold it in just this form. */
export interface Occurrence {
  symbol: LinkedSymbol;
  units: LinkedUnit[];
}

/** How often the blocks mention a name, in one of the forms of `Chunk.mentions` or `mentions.ts`. */
export function countMentions(blocks: readonly SymbolBlock[], name: string): number {
  const hash = shortHash(name);
  return blocks.reduce((count, block) => count + block.countMentions(hash), 0);
}

/** Whether the code of one of the unit's headers mentions any of the names. */
export function isMentionedIn(path: string, { blocks }: LinkedUnit, names: string[]): boolean {
  const header = blocks.filter(({ paths }) => paths.includes(path));
  return names.some((name) => countMentions(header, name) > 0);
}

const ownBlocks = new WeakMap<readonly SymbolBlock[], SymbolBlock[]>();

/** Whether the unit's own source mentions the name. */
export function mentions(unit: LinkedUnit, name: string): boolean {
  return mentionsHash(unit, shortHash(name));
}

export function mentionsHash(unit: LinkedUnit, hash: number): boolean {
  return ownBlocksOf(unit).some((block) => block.countMentions(hash) > 0);
}

export function ownBlocksOf({ blocks }: LinkedUnit): SymbolBlock[] {
  return getOrCreate(ownBlocks, blocks, () => blocks.filter((block) => block.own));
}

export function unitsOf(occurrences: readonly Occurrence[]): Set<LinkedUnit> {
  const all = new Set<LinkedUnit>();
  for (const { units } of occurrences) for (const unit of units) all.add(unit);
  return all;
}

/** The files that a unit compiles as sources, which is none for a header that is checked alone. */
export function sourcesOf({
  path,
  index,
  parts = [],
}: Pick<LinkedUnit, "path" | "index" | "parts">): string[] {
  return index === undefined ? [] : [path, ...parts];
}
