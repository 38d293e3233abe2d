/** Keeps the other configurations that are worth a look: those that give a macro to only a part of a program. */
import { append, distinct, getOrCreate, groupBy } from "../support/collections.js";
import type { Alternative, Flags, Program } from "./model.js";
import { macroValue } from "./shared/flags.js";
import type { BuildDescription, DescribedSource } from "./shared/reader.js";

/** The sources of one target that are compiled alike, both as usual and in the alternative. */
interface Part {
  target: number;
  usual: Flags["defines"];
  changes: Flags["defines"];
  units: number[];
}

export interface FoundAlternatives {
  alternatives: Alternative[];
  /** By unit, for `Flags.watchedMacros`. */
  watched: Map<number, string[]>;
}

/** `fixed` names the macros that the settings give to every unit. */
export function findAlternatives(
  { targets, programs, trials }: BuildDescription,
  unitOf: (source: DescribedSource) => number,
  fixed: string[],
): FoundAlternatives {
  const partsByLabel = new Map<string, Part[]>();
  for (const [target, { sources }] of targets.entries()) {
    for (const [changesByLabel, alike] of groupBy(sources, (source) => source.alternatives)) {
      const units = alike.map(unitOf);
      for (const [label, all] of changesByLabel ?? []) {
        const changes = all.filter(({ name }) => !fixed.includes(name));
        append(partsByLabel, label, { target, usual: alike[0]!.flags.defines, changes, units });
      }
    }
  }
  const watched = new Map<number, string[]>();
  const alternatives = [...partsByLabel].flatMap(([label, parts]): Alternative | [] => {
    const involved = new Set<Part>();
    const changed = distinct(parts.flatMap(({ changes }) => changes.map(({ name }) => name)));
    const macros = changed.filter((name) => {
      const divided = dividedParts(parts, programs, name);
      for (const part of divided) involved.add(part);
      for (const unit of minority(divided, name)) append(watched, unit, name);
      return divided.length > 0;
    });
    const alike = groupBy([...involved], ({ changes }) => JSON.stringify(changes));
    const changes = Array.from(alike.values(), (same) => ({
      defines: same[0]!.changes,
      units: distinct(same.flatMap(({ units }) => units)),
    }));
    return macros.length > 0 ? { label, macros, changes, ...trials!.get(label)! } : [];
  });
  return { alternatives, watched };
}

function valueIn({ usual, changes }: Part, name: string): ReturnType<typeof macroValue> {
  return macroValue(changes.some((define) => define.name === name) ? changes : usual, name);
}

/** All parts of the programs in which two that usually agree about the macro no longer do. */
function dividedParts(parts: Part[], programs: Program[], name: string): Part[] {
  const values = new Map(parts.map((part) => [part, [macroValue(part.usual, name), valueIn(part, name)]]));
  function isDivided(some: Part[]): boolean {
    const outcomes = new Map<unknown, { value: unknown }>();
    return some.some((part) => {
      const [usual, value] = values.get(part)!;
      return getOrCreate(outcomes, usual, () => ({ value })).value !== value;
    });
  }
  if (!isDivided(parts)) return [];
  const byTarget = groupBy(parts, ({ target }) => target);
  const linked = programs.map(({ members }) => members.flatMap(({ target }) => byTarget.get(target) ?? []));
  return distinct(linked.filter(isDivided).flat());
}

/** A header matters only if both sides read it, so the larger side need not be watched. */
function minority(parts: Part[], name: string): number[] {
  const sides = Array.from(groupBy(parts, (part) => valueIn(part, name)).values(), (side) =>
    side.flatMap(({ units }) => units),
  );
  return sides
    .toSorted((a, b) => b.length - a.length)
    .slice(1)
    .flat();
}
