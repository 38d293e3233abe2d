/** Counts the declarations in the distinct blocks of some units, and follows them as they change. */
import type { SymbolBlock } from "../../link/symbol-block.js";
import type { LinkedUnit } from "../../link/unit.js";

export class Tally {
  declarations = 0;
  unparsed = 0;
  private units: readonly LinkedUnit[] = [];
  /** How many units hold each block, by its id. */
  private readonly holders = new Map<string, number>();

  moveTo(units: readonly LinkedUnit[]): void {
    for (let at = 0; at < Math.max(units.length, this.units.length); at++) {
      if (units[at] === this.units[at]) continue;
      const [after, before] = [units[at]?.blocks ?? [], this.units[at]?.blocks ?? []];
      for (let place = 0; place < Math.max(after.length, before.length); place++) {
        if (after[place] === before[place]) continue;
        if (after[place]) this.count(after[place]!, 1);
        if (before[place]) this.count(before[place]!, -1);
      }
    }
    this.units = units;
  }

  private count(block: SymbolBlock, step: 1 | -1): void {
    const { id } = block;
    const before = this.holders.get(id) ?? 0;
    if (before + step === 0) this.holders.delete(id);
    else this.holders.set(id, before + step);
    if (before > 0 && before + step > 0) return;
    this.declarations += step * block.total;
    this.unparsed += step * block.unparsed;
  }
}
