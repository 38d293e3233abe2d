/** An inline function that one unit compiles with instructions which another unit of the program must do without. */
import type { Flags } from "../build/model.js";
import type { LinkedUnit } from "../link/unit.js";
import { cpuMacros } from "../preprocess/known/cpu.js";
import { distinct, getOrCreate, groupBy } from "../support/collections.js";
import {
  type Explanation,
  type Fault,
  faultAt,
  type Rule,
  type RuleContext,
  type Survey,
} from "./shared/rule.js";
import { copyOf, findUser, likelyUsers } from "./shared/users.js";
import { code, linksBoth, unitName } from "./shared/wording.js";

export const cpuMismatch: Rule = { id: "cpu-mismatch", surveys };

const instructionSets = new WeakMap<Flags, { sets: string[]; key: string }>();

function surveys(context: RuleContext): Survey[] {
  const { programs, index } = context;
  if (new Set(index.units.map(({ flags }) => flags.cpuOptions.join())).size < 2) return [];
  // Hundreds of programs may link one library, so they go by its lists of like units.
  const listsOf = programs.targets.map((target) => {
    const units = target.units.flatMap(({ unit }) => context.unitAt(unit) ?? []);
    const inCplusplus = units.filter(({ flags }) => flags.language === "c++");
    return [...groupBy(inCplusplus, ({ flags }) => setsOf(flags).key).values()];
  });
  const count = (lists: LinkedUnit[][]): number => lists.reduce((sum, { length }) => sum + length, 0);
  const divides = new Map<string, { special: LinkedUnit[]; portable: Set<LinkedUnit[]> }>();
  for (const { members } of programs.programs) {
    const lists = members.flatMap(({ via, target }) => (via === "shared" ? [] : listsOf[target]!));
    for (const alike of groupBy(lists, ([unit]) => setsOf(unit!.flags).key).values()) {
      const portable = lists.filter(([unit]) => hasMoreSets(alike[0]![0]!, unit!));
      // Where most of a program needs the instructions, it is not meant for other processors.
      if (count(portable) < count(alike)) continue;
      const special = alike.flat();
      const key = special.map((unit) => unit.index).join();
      const divide = getOrCreate(divides, key, () => ({ special, portable: new Set<LinkedUnit[]>() }));
      for (const list of portable) divide.portable.add(list);
    }
  }
  const all = Array.from(divides.values(), ({ special, portable }) => ({
    special,
    portable: distinct([...portable].flat()),
  }));
  const faults = (): Fault[] =>
    all.flatMap(({ special, portable }) => special.flatMap((unit) => faultsOf(unit, portable, context)));
  const units = distinct(all.flatMap(({ special, portable }) => [...special, ...portable]));
  return units.length > 0 ? [{ id: "", units, setting: "", faults }] : [];
}

function setsOf(flags: Flags): { sets: string[]; key: string } {
  return getOrCreate(instructionSets, flags, () => {
    const sets = cpuMacros(flags).toSorted();
    return { sets, key: sets.join() };
  });
}

function hasMoreSets(special: LinkedUnit, portable: LinkedUnit): boolean {
  return setsOf(special.flags).sets.some((set) => !setsOf(portable.flags).sets.includes(set));
}

function faultsOf(special: LinkedUnit, portable: LinkedUnit[], context: RuleContext): Fault[] {
  return context.evidence.usage(special).flatMap(({ shared }) => {
    if (!shared?.computes || shared.alwaysInline || shared.instance === undefined) return [];
    const { symbol } = shared;
    if (!symbol.inHeader || symbol.weak) return [];
    const readers = new Set(context.readersOf(symbol.path));
    const candidates = likelyUsers(
      symbol,
      portable.filter((unit) => readers.has(unit)),
    );
    const user = findUser([{ symbol, units: [special] }], candidates, context, (unit) =>
      copyOf(symbol, unit, context).find(
        (copy) => copy.shared!.instance === shared.instance && !copy.shared!.alwaysInline,
      ),
    );
    if (!user || user.meeting.acrossBinaries) return [];
    const { meeting } = user;
    const other = meeting.routes[1].unit;
    const options = special.flags.cpuOptions.filter((option) => !other.flags.cpuOptions.includes(option));
    const explain = (): Explanation => ({
      title: `${code(symbol.name)} is compiled for two kinds of processor in ${code(meeting.program.name)}`,
      details: [
        `${unitName(special)} uses it with ${code(options.join(" "))}, and ${unitName(other)} without.`,
        linksBoth(meeting),
        "Where a call is not expanded, the linker keeps one copy for both. If it keeps the one with those instructions, the portable code crashes on a processor that lacks them.",
      ],
      remedy:
        "Make it always inlined, or put it in a namespace for each instruction set. Or drop the option, and give the fast functions a `target` attribute.",
    });
    const witnesses = [special, other].map((unit) => ({ symbol, unit }));
    return faultAt(symbol, {
      severity: "warning",
      guesses: distinct([...meeting.guesses, symbol.doubt]),
      witnesses,
      explain,
    });
  });
}
