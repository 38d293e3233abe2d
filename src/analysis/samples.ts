/**
 * Chooses the units to analyse again in another configuration. Doing all of them would multiply the cost, so each
 * file that may differ is looked at through its first reader under another C++ standard, and through two readers
 * that disagree where an alternative gives a macro to a part of a program.
 */
import type { Alternative, Configuration, Flags } from "../build/model.js";
import { macroValue } from "../build/shared/flags.js";
import { append, getOrCreate } from "../support/collections.js";
import { digest } from "../support/hash.js";
import { LIMITS } from "../support/limits.js";
import type { AnalyzedUnit } from "./incremental/run-units.js";
import { type PlannedUnit, settingsOf } from "./plan.js";

export interface Sample {
  /** Completes "the project is also built with". */
  label: string;
  isBuildType?: boolean;
  units: PlannedUnit[];
  /**
   * Under another standard, the files that it speaks for, by `readKey`: what it happens to show of others would come
   * and go with the choice of units. A sample of an alternative speaks only of what its units disagree about.
   */
  files?: ReadonlySet<number>;
  /** The generated files that have another text there. The keys of the units account for them. */
  generated?: Record<string, string> | undefined;
}

interface Whole {
  configuration: Configuration;
  /** Those that count. */
  units: AnalyzedUnit[];
}

interface OtherStandard {
  label: string;
  /** Undefined where the unit has no such standard. */
  yearOf(flags: Flags): number | undefined;
  filesOf(unit: AnalyzedUnit): Iterable<number>;
}

const NEWEST = 2023;

const OTHER_STANDARDS: OtherStandard[] = [
  {
    label: "a newer standard than the build's, such as C++23",
    yearOf: ({ standard }) => (standard < NEWEST ? NEWEST : undefined),
    filesOf: ({ result }) => result.forSamples["__cplusplus"]!,
  },
  {
    label: "the oldest standard that the build accepts",
    yearOf: ({ oldestStandard }) => oldestStandard,
    // Any header may use a macro that stands for `constexpr` or `inline` only in later standards.
    filesOf: ({ result }) => result.reads.subarray(1),
  },
];

/** Each has its own label, and may be empty. `planned` holds the sources among the units. */
export function chooseSamples(whole: Whole, planned: PlannedUnit[]): Sample[] {
  const { alternatives = [] } = whole.configuration;
  return [
    ...sampleStandards(whole.units, planned),
    ...alternatives.map((alternative) => sampleAlternative(alternative, whole, planned)),
  ];
}

function sampleStandards(units: AnalyzedUnit[], planned: PlannedUnit[]): Sample[] {
  return OTHER_STANDARDS.map(({ label, yearOf, filesOf }) => {
    const files = new Set<number>();
    const changed = new Map<Flags, Pick<PlannedUnit, "flags" | "key">>();
    const chosen = units.flatMap((unit): PlannedUnit | [] => {
      const { path, index, flags, parts } = unit;
      const standard = flags.language === "c++" ? yearOf(flags) : undefined;
      if (standard === undefined || unit.result.error) return [];
      const known = files.size;
      for (const file of filesOf(unit)) files.add(file);
      if (files.size === known) return [];
      const own = getOrCreate(changed, flags, () => settingsOf({ ...flags, standard }));
      const [prefix, countingKey] =
        index === undefined ? ["alone ", path] : ["", planned[index]!.countingKey];
      return { path, index, parts, flags: own.flags, key: `${prefix}${own.key} ${path}`, countingKey };
    });
    return { label, units: chosen, files };
  });
}

function sampleAlternative(
  { label, isBuildType, macros, changes, generated }: Alternative,
  whole: Whole,
  planned: PlannedUnit[],
): Sample {
  const added = new Map(changes.flatMap(({ defines, units }) => units.map((unit) => [unit, defines])));
  const definesOf = ({ flags, index }: AnalyzedUnit): Flags["defines"] => [
    ...flags.defines,
    ...added.get(index!)!,
  ];
  const candidates = whole.units.filter(({ index, result }) => added.has(index!) && !result.error);
  const chosen = new Set<AnalyzedUnit>();
  const concerned = new Set<AnalyzedUnit>();
  let programs: Map<number, number[][]> | undefined;
  for (const macro of macros) {
    for (const readers of readersOfDependents(macro, candidates)) {
      if (chosen.size + 2 > LIMITS.alternativeUnits) break;
      // A unit that is analysed anyway costs nothing, and one that reads much shows much.
      readers.sort(
        (a, b) =>
          Number(chosen.has(b)) - Number(chosen.has(a)) || b.result.reads.length - a.result.reads.length,
      );
      programs ??= programsOfUnits(whole.configuration);
      const pair = disagreeingPair(readers, programs, (unit) => macroValue(definesOf(unit), macro));
      for (const unit of pair) chosen.add(unit);
      if (pair.length > 0) for (const unit of readers) concerned.add(unit);
    }
  }
  const rewriting = generated && concerned.size > 0 ? digest(JSON.stringify(generated)) : "";
  const taken = concerned.size <= LIMITS.alternativeUnits ? concerned : chosen;
  const units = candidates
    .filter((unit) => taken.has(unit))
    .map((unit): PlannedUnit => {
      const usual = planned[unit.index!]!;
      if (added.get(unit.index!)!.length === 0 && !generated) return usual;
      const { flags, key } = settingsOf({ ...unit.flags, defines: definesOf(unit) });
      return { ...usual, flags, key: `${key} ${rewriting} ${usual.key}` };
    });
  return { label, isBuildType, units, generated };
}

/** For each file that depends on the macro, the units that read it. */
function readersOfDependents(macro: string, units: AnalyzedUnit[]): AnalyzedUnit[][] {
  const readers = new Map<number, AnalyzedUnit[]>();
  for (const { result } of units) {
    if (Object.hasOwn(result.forSamples, macro))
      for (const file of result.forSamples[macro]!) readers.set(file, []);
  }
  if (readers.size === 0) return [];
  for (const unit of units) for (const file of unit.result.reads) readers.get(file)?.push(unit);
  return [...readers.values()];
}

/** For each unit, the programs of each of its targets. */
function programsOfUnits({ targets, programs }: Configuration): Map<number, number[][]> {
  const ofTargets = targets.map((): number[] => []);
  for (const [program, { members }] of programs.entries())
    for (const { target } of members) ofTargets[target]!.push(program);
  const ofUnits = new Map<number, number[][]>();
  for (const [target, { units }] of targets.entries())
    for (const { unit } of units) append(ofUnits, unit, ofTargets[target]!);
  return ofUnits;
}

/** The first two units of one program that have different values; none if there are no such two. */
function disagreeingPair(
  units: AnalyzedUnit[],
  programsOf: Map<number, number[][]>,
  valueOf: (unit: AnalyzedUnit) => unknown,
): AnalyzedUnit[] {
  const firsts = new Map<number, { unit: AnalyzedUnit; value: unknown }>();
  const seen = new Map<number[], Set<unknown>>();
  for (const unit of units) {
    const value = valueOf(unit);
    for (const programs of programsOf.get(unit.index!) ?? []) {
      const values = getOrCreate(seen, programs, () => new Set());
      if (values.has(value)) continue;
      values.add(value);
      for (const program of programs) {
        const first = getOrCreate(firsts, program, () => ({ unit, value }));
        if (first.value !== value) return [first.unit, unit];
      }
    }
  }
  return [];
}
