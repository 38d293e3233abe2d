/** Who holds which symbol, among the units of one configuration. */
import { append, compareText, getOrCreate, groupBy, lowerBound } from "../support/collections.js";
import { shortHash } from "../support/hash.js";
import { groupHashOf, isSuspectGroup, type SymbolBlock } from "./symbol-block.js";
import type { LinkedUnit, Occurrence } from "./unit.js";

/** A table of hashes' low bits turns most groups away before the slower look-up in a set. */
const FILTER_MASK = 0x3fff;
const PASSES_BEFORE_LISTING = 6;
/** A group's hash and the place of a holding fit into one exact number. */
const PLACES = 2 ** 24;

let lastMark = 0;

/** A value for `SymbolBlock.mark` that is higher than any so far. */
export function nextMark(): number {
  return ++lastMark;
}

export class SymbolIndex {
  private readonly looked = new Map<string, Occurrence[]>();
  private all: Holding[] | undefined;
  /** Sorted; for each group of each of `all`, the group's hash and the holding's place. */
  private byGroup: Float64Array | undefined;
  private readonly mentioned = new Map<string, boolean>();
  private passes = 0;

  constructor(readonly units: readonly LinkedUnit[]) {}

  /**
   * The occurrences in each group, by path and line. `wanted` holds group hashes, and defaults to all.
   * Unless `everything` is set, a group is left out if one block holds it and nothing in it is suspect.
   * All that stands in one of `suspectFiles` is. A group comes as soon as its last block is decoded, so few are held at once.
   */
  *groups(
    wanted: ReadonlySet<number> | undefined,
    everything: boolean,
    suspectFiles: ReadonlySet<string>,
  ): Generator<Occurrence[]> {
    const holdings = wanted ? this.holdingsOf(wanted) : this.everyHolding();
    const lastHoldings = chooseGroups(holdings, wanted, everything, suspectFiles);
    const open = new Map<number, Occurrence[]>();
    for (const holding of holdings) {
      const { block, units } = holding;
      const chosen = block.groups.map(groupHashOf).filter((hash) => lastHoldings.has(hash));
      for (const symbol of chosen.length > 0 ? block.symbols : []) {
        const hash = shortHash(symbol.group);
        if (lastHoldings.has(hash)) append(open, hash, { symbol, units });
      }
      for (const hash of chosen) {
        const complete = lastHoldings.get(hash) === holding && open.get(hash);
        if (!complete) continue;
        open.delete(hash);
        for (const [name, group] of groupBy(complete.sort(byPlace), ({ symbol }) => symbol.group)) {
          this.looked.set(name, group);
          yield group;
        }
      }
    }
  }

  group(name: string): Occurrence[] {
    return getOrCreate(this.looked, name, () =>
      this.holdingsOf(new Set([shortHash(name)]))
        .flatMap(({ block, units }) =>
          block.symbols.filter(({ group }) => group === name).map((symbol) => ({ symbol, units })),
        )
        .sort(byPlace),
    );
  }

  /** Lets go of the symbols that it has given. */
  forget(): void {
    this.looked.clear();
  }

  /** Whether any unit mentions a name, in one of the forms of `Chunk.mentions`. */
  isMentioned(name: string): boolean {
    const hash = shortHash(name);
    return getOrCreate(this.mentioned, name, () =>
      this.everyHolding().some(({ block }) => block.countMentions(hash) > 0),
    );
  }

  /** The groups on which a use of one of these names bears. */
  watchers(isMentioned: (hash: number) => boolean): number[] {
    const groups: number[] = [];
    const mark = nextMark();
    for (const unit of this.units) {
      for (const block of unit.hasWatches ? unit.blocks : []) {
        if (!block.hasWatches || block.mark === mark) continue;
        block.mark = mark;
        const { watches } = block;
        for (let at = 0; at < watches.length; at += 2)
          if (isMentioned(watches[at + 1]!)) groups.push(watches[at]!);
      }
    }
    return groups;
  }

  private holdingsOf(wanted: ReadonlySet<number>): Holding[] {
    // Listing every block's units costs a few passes, so it pays only once there have been a few.
    if (++this.passes > PASSES_BEFORE_LISTING) return this.listed(wanted);
    const filter = new Uint8Array(FILTER_MASK + 1);
    for (const hash of wanted) filter[hash & FILTER_MASK] = 1;
    const isWanted = ({ groups }: SymbolBlock): boolean => {
      for (let at = 0; at < groups.length; at++) {
        const hash = groupHashOf(groups[at]!);
        if (filter[hash & FILTER_MASK] === 1 && wanted.has(hash)) return true;
      }
      return false;
    };
    return this.all?.filter(({ block }) => isWanted(block)) ?? this.holdings(isWanted);
  }

  private listed(wanted: ReadonlySet<number>): Holding[] {
    const all = this.everyHolding();
    const byGroup = (this.byGroup ??= sortByGroup(all));
    const places = new Set<number>();
    for (const hash of wanted) {
      for (let at = lowerBound(byGroup, hash * PLACES); byGroup[at]! < (hash + 1) * PLACES; at++)
        places.add(byGroup[at]! % PLACES);
    }
    return [...places].toSorted((a, b) => a - b).map((place) => all[place]!);
  }

  private everyHolding(): Holding[] {
    return (this.all ??= this.holdings(() => true));
  }

  /** One pass over all units that tests each block once. */
  private holdings(accepts: (block: SymbolBlock) => boolean): Holding[] {
    // An accepted block is marked with the place of its holding, counted from `rejected`.
    const rejected = nextMark();
    const holdings: Holding[] = [];
    const places = new Map<string, number>();
    const placeOf = (block: SymbolBlock): number =>
      accepts(block) ? getOrCreate(places, block.id, () => holdings.push({ block, units: [] })) : 0;
    for (const unit of this.units) {
      for (const block of unit.blocks) {
        if (block.mark < rejected) block.mark = rejected + placeOf(block);
        if (block.mark > rejected) holdings[block.mark - rejected - 1]!.units.push(unit);
      }
    }
    lastMark += holdings.length;
    return holdings;
  }
}

interface Holding {
  block: SymbolBlock;
  units: LinkedUnit[];
}

/** For the hash of each group that the rules must see, the last of its holdings. */
function chooseGroups(
  holdings: Holding[],
  wanted: ReadonlySet<number> | undefined,
  everything: boolean,
  suspectFiles: ReadonlySet<string>,
): Map<number, Holding> {
  const seen = new Set<number>();
  const chosen = new Map<number, Holding>();
  for (const holding of holdings) {
    const { block } = holding;
    const takesAll =
      everything || (suspectFiles.size > 0 && block.paths.some((path) => suspectFiles.has(path)));
    for (const entry of block.groups) {
      const hash = groupHashOf(entry);
      if (wanted?.has(hash) === false) continue;
      if (takesAll || isSuspectGroup(entry) || seen.has(hash) || chosen.has(hash)) chosen.set(hash, holding);
      else seen.add(hash);
    }
  }
  return chosen;
}

function sortByGroup(holdings: Holding[]): Float64Array {
  const entries = new Float64Array(holdings.reduce((count, { block }) => count + block.groups.length, 0));
  let at = 0;
  for (const [place, { block }] of holdings.entries())
    for (const entry of block.groups) entries[at++] = groupHashOf(entry) * PLACES + place;
  return entries.sort();
}

function byPlace({ symbol: a }: Occurrence, { symbol: b }: Occurrence): number {
  return compareText(a.path, b.path) || a.line - b.line;
}
