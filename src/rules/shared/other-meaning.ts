/** For `macro-mismatch`: inline functions whose tokens are equal in two units, and in which a name means two things. */
import { isAboutBorrowedFlags } from "../../build/owners.js";
import type { Meeting } from "../../link/programs.js";
import type { LinkedSymbol } from "../../link/symbol.js";
import { type LinkedUnit, type Occurrence, unitsOf } from "../../link/unit.js";
import { type CompiledCode, meansOneOf } from "../../link/usage.js";
import { distinct, groupBy } from "../../support/collections.js";
import { shareUnit } from "./clash.js";
import { byDefinition } from "./header-role.js";
import { type Explanation, type Fault, faultAt, type RuleContext, type Witness } from "./rule.js";
import { macroSettings } from "./settings-apart.js";
import { copyOf, findUser, likelyUsers, reachTest, smallestFirst, usageAround } from "./users.js";
import { code, linksBoth, unitName } from "./wording.js";

/** Between such types a call converts without a word. Overloads for classes seldom compete. */
const CONVERTS = /^(?:const )?(?:bool|char|short|int|long|unsigned|signed|float|double|void|std::string)\b/;
const MOST_UNITS_COMPARED = 30;

/** `group` is that of the name, and the fault stands on a function that uses it. */
export function faultsOfMeaning(group: Occurrence[], context: RuleContext): Fault[] {
  if (context.isSample) return [];
  const inHeaders = group.filter(({ symbol }) => symbol.inHeader && !symbol.member && !symbol.compiledAsC);
  if (inHeaders.length < 2) return [];
  const constants = inHeaders.filter(({ symbol }) => symbol.internal && symbol.constant);
  const overloads = inHeaders.filter(
    ({ symbol }) =>
      !symbol.template &&
      !symbol.externC &&
      /^\w+$/.test(symbol.shortName) &&
      symbol.parameters?.some((type) => CONVERTS.test(type)),
  );
  return [
    ...byDefinition(constants).flatMap((forms) => readersOfConstant(forms, context)),
    ...callersOfOverloads(overloads, context),
  ];
}

function readersOfConstant(forms: Occurrence[], context: RuleContext): Fault[] {
  const [ours, theirs] = [...groupBy(forms, ({ symbol }) => symbol.hash).values()];
  if (!ours || !theirs || ours.some((a) => theirs.some((b) => shareUnit(a, b)))) return [];
  const { symbol } = ours[0]!;
  const reads = ({ uses }: CompiledCode): boolean => uses.some((use) => meansOneOf(use, [symbol]));
  return sharedBy(ours, [...unitsOf(theirs)], reads, reads, context).map(({ shared, meeting }) => {
    const constants = meeting.routes.map(({ unit }) => ({
      unit,
      symbol: forms.find(({ units }) => units.includes(unit))!.symbol,
    }));
    const [here, there] = meeting.routes.map(({ unit }) => unitName(unit));
    return faultOn(shared, meeting, constants, () => {
      const settings = macroSettings(constants[0]!, constants[1]!, context.evidence);
      return {
        details: [
          `It reads ${code(symbol.name)}, which has one value in ${here} and another in ${there}.`,
          ...settings.map(
            ({ name, values }) =>
              `There ${code(name)} is ${values[0]} in the first, and ${values[1]} in the second.`,
          ),
        ],
        remedy: "Give every unit the same setting, or move the function to a source file.",
        related: [
          { path: symbol.path, line: symbol.line, message: "The constant is defined here." },
          ...settings.flatMap(({ related }) => related),
        ],
      };
    });
  });
}

function callersOfOverloads(overloads: Occurrence[], context: RuleContext): Fault[] {
  const byKey = [...groupBy(overloads, ({ symbol }) => symbol.key).values()];
  if (byKey.length < 2 || byKey.length > MOST_UNITS_COMPARED) return [];
  return byKey.flatMap((forms) => {
    const { symbol } = forms[0]!;
    const rivals = overloads.filter(({ symbol: other }) => competes(symbol, other));
    if (rivals.length === 0) return [];
    const holders = unitsOf(forms);
    const lacking = [...unitsOf(rivals)].filter((unit) => !holders.has(unit));
    const calls =
      (callees: LinkedSymbol[]) =>
      ({ uses }: CompiledCode): boolean =>
        uses.some((use) => meansOneOf(use, callees));
    const callsRival = calls(rivals.map((rival) => rival.symbol));
    const callsOnlyIt = (copy: CompiledCode): boolean => calls([symbol])(copy) && !callsRival(copy);
    return sharedBy(forms, lacking, callsOnlyIt, callsRival, context).map(({ shared, meeting }) => {
      const [here, there] = meeting.routes.map(({ unit }) => unitName(unit));
      const witnesses = meeting.routes.map(({ unit }, side) => ({
        unit,
        symbol: side === 0 ? symbol : shared,
      }));
      return faultOn(shared, meeting, witnesses, () => ({
        details: [
          `In ${here} it calls ${code(symbol.key)}. ${there} lacks that overload, so there it calls another.`,
        ],
        remedy: "Declare all the overloads in one header, or have this header include them all.",
        related: [
          { path: symbol.path, line: symbol.line, message: "Only one of the units has this overload." },
        ],
      }));
    });
  });
}

function competes(a: LinkedSymbol, b: LinkedSymbol): boolean {
  if (
    a.key === b.key ||
    a.path === b.path ||
    a.name !== b.name ||
    a.parameters!.length !== b.parameters!.length
  )
    return false;
  return a.parameters!.every(
    (type, at) => type === b.parameters![at] || (CONVERTS.test(type) && CONVERTS.test(b.parameters![at]!)),
  );
}

/** Inline functions that pass one test in a holder's unit, and the other in one of `others`, with the same tokens. */
function sharedBy(
  holders: Occurrence[],
  others: LinkedUnit[],
  inHolder: (copy: CompiledCode) => boolean,
  inOther: (copy: CompiledCode) => boolean,
  context: RuleContext,
): { shared: LinkedSymbol; meeting: Meeting }[] {
  const { symbol } = holders[0]!;
  const reaches = reachTest([symbol.shortName]);
  const rest = others
    .filter((unit) => context.programs.isBuilt(unit))
    .slice(0, MOST_UNITS_COMPARED)
    .filter(reaches);
  const found = new Map<string, { shared: LinkedSymbol; meeting: Meeting }>();
  const candidates = rest.length === 0 ? [] : [...unitsOf(holders)].filter(reaches);
  findUser([{ symbol, units: rest }], [smallestFirst(candidates)], context, (unit) => {
    for (const copy of usageAround(symbol, unit, context)) {
      const { shared } = copy;
      if (!shared?.symbol.inHeader || shared.alwaysInline || shared.instance === undefined || !inHolder(copy))
        continue;
      const user = findUser(
        [{ symbol: shared.symbol, units: [unit] }],
        likelyUsers(shared.symbol, rest),
        context,
        (other) =>
          copyOf(shared.symbol, other, context).find(
            (theirs) =>
              theirs.shared!.instance === shared.instance &&
              theirs.shared!.symbol.hash === shared.symbol.hash &&
              inOther(theirs),
          ),
      );
      if (user && !user.meeting.guesses.some(isAboutBorrowedFlags))
        found.set(shared.symbol.key, { shared: shared.symbol, meeting: user.meeting });
    }
    return found.size > 0 || undefined;
  });
  return [...found.values()];
}

function faultOn(
  symbol: LinkedSymbol,
  meeting: Meeting,
  witnesses: Witness[],
  why: () => Omit<Explanation, "title">,
): Fault {
  const doubts = witnesses.flatMap((witness) => [witness.symbol.doubt, witness.symbol.contentDoubt]);
  const explain = (): Explanation => {
    const { details, ...rest } = why();
    return {
      title: `${code(symbol.name)} compiles differently in two units of ${code(meeting.program.name)}`,
      details: [
        ...details,
        linksBoth(meeting),
        "Both use it. The linker keeps one version and reports nothing, so one of them may run the other's.",
      ],
      ...rest,
    };
  };
  const guesses = distinct([...meeting.guesses, ...doubts]);
  return { ...faultAt(symbol, { severity: "warning", guesses, witnesses, explain }), keepsLayout: true };
}
