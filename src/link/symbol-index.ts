/** Who holds which symbol, among the units of one configuration. */
import { append, compareText, getOrCreate } from "../collections.js";
import { shortHash } from "../hash.js";
import type { Fragment } from "./fragment.js";
import type { LinkedUnit, Occurrence } from "./unit.js";

const FILTER_MASK = 0x3fff;
const PASSES_BEFORE_LISTING = 6;

let lastMark = 0;

export class SymbolIndex {
  readonly #looked = new Map<string, Occurrence[]>();
  #all: Holding[] | undefined;
  #passes = 0;

  constructor(readonly units: readonly LinkedUnit[]) {}

  /**
   * The occurrences in each group, by path and line. `wanted` holds group hashes, and defaults to all.
   * Unless `everything` is set, a group is left out if one fragment holds it and nothing in it is suspect.
   */
  groups(wanted: ReadonlySet<number> | undefined, everything: boolean): Map<string, Occurrence[]> {
    const holdings = wanted ? this.#holdingsOf(wanted) : this.#everyHolding();
    const weights = new Map<number, number>();
    for (const { fragment } of holdings) {
      for (const entry of fragment.groups) {
        const hash = entry >>> 1;
        if (!wanted || wanted.has(hash)) weights.set(hash, (weights.get(hash) ?? 0) + 1 + (entry & 1));
      }
    }
    const isChosen = (hash: number): boolean => (weights.get(hash) ?? 0) > (everything ? 0 : 1);
    const groups = new Map<string, Occurrence[]>();
    for (const { fragment, units } of holdings) {
      if (!fragment.groups.some((entry) => isChosen(entry >>> 1))) continue;
      for (const symbol of fragment.symbols) {
        if (isChosen(shortHash(symbol.group))) append(groups, symbol.group, { symbol, units });
      }
    }
    for (const group of groups.values()) group.sort(byPlace);
    return groups;
  }

  group(name: string): Occurrence[] {
    return getOrCreate(
      this.#looked,
      name,
      () => this.groups(new Set([shortHash(name)]), true).get(name) ?? [],
    );
  }

  /** The groups on which a use of one of these names bears. */
  watchers(isMentioned: (hash: number) => boolean): number[] {
    const groups: number[] = [];
    const fragments = new Set(this.units.filter((unit) => unit.hasWatches).flatMap((unit) => unit.fragments));
    for (const { watches } of fragments) {
      for (let at = 0; at < watches.length; at += 2)
        if (isMentioned(watches[at + 1]!)) groups.push(watches[at]!);
    }
    return groups;
  }

  #holdingsOf(wanted: ReadonlySet<number>): Holding[] {
    const filter = new Uint8Array(FILTER_MASK + 1);
    for (const hash of wanted) filter[hash & FILTER_MASK] = 1;
    const isWanted = ({ groups }: Fragment): boolean => {
      for (let at = 0; at < groups.length; at++) {
        const hash = groups[at]! >>> 1;
        if (filter[hash & FILTER_MASK] === 1 && wanted.has(hash)) return true;
      }
      return false;
    };
    // Listing every fragment's units costs a few passes, so it pays only once there have been a few.
    if (!this.#all && ++this.#passes <= PASSES_BEFORE_LISTING) return this.#holdings(isWanted);
    return this.#everyHolding().filter(({ fragment }) => isWanted(fragment));
  }

  #everyHolding(): Holding[] {
    return (this.#all ??= this.#holdings(() => true));
  }

  /** One pass over all units that tests each fragment once. */
  #holdings(accepts: (fragment: Fragment) => boolean): Holding[] {
    const rejected = ++lastMark;
    const accepted = ++lastMark;
    const holdings = new Map<string, Holding>();
    for (const unit of this.units) {
      for (const fragment of unit.fragments) {
        if (fragment.mark < rejected) fragment.mark = accepts(fragment) ? accepted : rejected;
        if (fragment.mark !== accepted) continue;
        const holding = holdings.get(fragment.id);
        if (holding) holding.units.push(unit);
        else holdings.set(fragment.id, { fragment, units: [unit] });
      }
    }
    return [...holdings.values()];
  }
}

interface Holding {
  fragment: Fragment;
  units: LinkedUnit[];
}

function byPlace({ symbol: a }: Occurrence, { symbol: b }: Occurrence): number {
  return compareText(a.path, b.path) || a.line - b.line;
}
