/** A type that passes between units whose compiler switches give it two layouts. */
import { isAboutBorrowedFlags } from "../build/owners.js";
import { islandsOf, linkedWith } from "../link/islands.js";
import type { Meeting, Route } from "../link/programs.js";
import { isEnum, type LinkedSymbol } from "../link/symbol.js";
import { type LinkedUnit, mentions } from "../link/unit.js";
import { meansOneOf, type Use } from "../link/usage.js";
import { compareText, distinct, getOrCreate, groupBy } from "../support/collections.js";
import { provenSeverity } from "./shared/clash.js";
import { Cargo, definitionsOf, findCrossing } from "./shared/crossing.js";
import { LAYOUT_SWITCHES, type LayoutSwitch } from "./shared/layout-switches.js";
import { DEFINE, linesMatching } from "./shared/line-search.js";
import {
  type Explanation,
  type Fault,
  faultAt,
  type Rule,
  type RuleContext,
  type Survey,
  type Witness,
} from "./shared/rule.js";
import { findUser, smallestFirst, spellingsOf, usesNamed } from "./shared/users.js";
import { code, linksBoth, unitName } from "./shared/wording.js";

export const abiMismatch: Rule = { id: "abi-mismatch", surveys };

/** The units on the two sides of one switch. */
interface Divide {
  option: LayoutSwitch;
  sides: LinkedUnit[][];
  context: RuleContext;
}

/** The type that the switch changes by itself, and not through another of the project's. */
interface Root {
  symbol: LinkedSymbol;
  effect: string;
}

function surveys(context: RuleContext): Survey[] {
  const { programs, index } = context;
  const examples = [
    ...new Map(index.units.map((unit) => [unit.librarySwitches ?? unit.flags, unit])).values(),
  ];
  return LAYOUT_SWITCHES.flatMap((option, number) => {
    if (new Set(examples.map((unit) => option.valueIn(unit))).size < 2) return [];
    // The standard library's switches say nothing to C.
    const concerned = index.units.filter((unit) => !option.macro || unit.flags.language === "c++");
    return [...islandsOf(concerned, programs)].flatMap(([island, units]) => {
      const byValue = [...groupBy(units, (unit) => option.valueIn(unit)).values()];
      if (byValue.length < 2) return [];
      const divides = (): Divide[] =>
        byValue.flatMap((a, position) =>
          byValue.slice(position + 1).map((b) => ({
            option,
            sides: [linkedWith(a, b, programs), linkedWith(b, a, programs)],
            context,
          })),
        );
      const targets = distinct(units.flatMap((unit) => programs.targetsOf(unit)));
      return {
        id: `${number} ${island}`,
        units,
        setting: targets.map((target) => programs.describeLinks(target)).join(),
        faults: () => divides().flatMap(faultsAcross),
      };
    });
  });
}

function faultsAcross(divide: Divide): Fault[] {
  const { context } = divide;
  const [ours, theirs] = divide.sides as [LinkedUnit[], LinkedUnit[]];
  const roots = new RootFinder(divide);
  const faults = new Map<string, Fault>();
  const report = (root: Root, meeting: Meeting | undefined, carrier?: LinkedSymbol): void => {
    const holdsRoot = ({ unit }: Route): boolean =>
      root.symbol === carrier || roots.cargo.definitionIn(root.symbol.key, unit)?.path === root.symbol.path;
    if (meeting?.routes.every(holdsRoot) && !meeting.guesses.some(isAboutBorrowedFlags))
      faults.set(root.symbol.key, faultOf(root, meeting, carrier, divide));
  };

  for (const [definers, users] of [
    [ours, theirs],
    [theirs, ours],
  ] as const) {
    const carriers = new Map<string, { root: Root; symbols: Set<LinkedSymbol> }>();
    for (const unit of definers) {
      for (const symbol of definitionsOf(unit)) {
        if (!users.some((user) => spellingsOf(symbol).some((name) => mentions(user, name)))) continue;
        for (const root of roots.carriedBy(symbol, unit))
          getOrCreate(carriers, root.symbol.key, () => ({
            root,
            symbols: new Set<LinkedSymbol>(),
          })).symbols.add(symbol);
      }
    }
    for (const [key, { root, symbols }] of carriers) {
      const meeting = faults.has(key)
        ? undefined
        : findCrossing(definers, users, (symbol) => symbols.has(symbol), context);
      report(root, meeting, meeting?.routes[0].occurrence.symbol);
    }
  }

  // With no function to carry it, both sides still share its inline members, or pass it in a way that is not seen.
  const [fewer, more] = ours.length <= theirs.length ? [ours, theirs] : [theirs, ours];
  for (const unit of fewer) {
    const classes = unit.blocks.flatMap(({ symbols }) =>
      symbols.filter(({ kind, inHeader, compiledAsC }) => kind === "class" && inHeader && !compiledAsC),
    );
    for (const symbol of classes) {
      const { shortName, key } = symbol;
      const others =
        faults.has(key) || isEnum(symbol) || !mentions(unit, shortName)
          ? []
          : more.filter((other) => mentions(other, shortName));
      const effect = others.length > 0 && roots.effectOn({ symbol, unit });
      const usedBy = (user: LinkedUnit): Use | undefined =>
        usesNamed(symbol, user, context).find((use) => meansOneOf(use, [symbol]));
      if (effect && usedBy(unit))
        report(
          { symbol, effect },
          findUser([{ symbol, units: [unit] }], [smallestFirst(others)], context, usedBy)?.meeting,
        );
    }
  }
  return [...faults.values()];
}

class RootFinder {
  private readonly effects = new Map<string, string | false>();

  readonly cargo: Cargo;

  constructor(private readonly divide: Divide) {
    this.cargo = new Cargo(divide.context);
  }

  /** A standard type in the signature itself makes the function the root. */
  carriedBy(carrier: LinkedSymbol, unit: LinkedUnit): Root[] {
    const roots = this.cargo.of(carrier, unit).flatMap((symbol) => {
      const effect = this.effectOn({ symbol, unit });
      return effect ? { symbol, effect } : [];
    });
    const types = distinct([...(carrier.parameters ?? []), carrier.type ?? carrier.roughType]);
    const standard = this.divide.option.changes?.exec(
      types.filter((type) => !/(?:>|string)::\w+$/.test(type)).join(),
    );
    return standard && roots.length === 0
      ? [{ symbol: carrier, effect: `the ${code(standard[0])} that it passes` }]
      : roots;
  }

  effectOn(witness: Witness): string | false {
    const { option, sides, context } = this.divide;
    return getOrCreate(this.effects, `${witness.symbol.path} ${witness.symbol.key}`, () => {
      const form = context.evidence.normalForm(witness);
      return (
        (form &&
          option.effectOn(
            witness.symbol,
            form,
            sides.map(([unit]) => unit!.flags),
          )) ??
        false
      );
    });
  }
}

function faultOf(
  { symbol, effect }: Root,
  meeting: Meeting,
  carrier: LinkedSymbol | undefined,
  { option, context }: Divide,
): Fault {
  const units = meeting.routes.map(({ unit }) => unit);
  const { macro } = option;
  const unsure = units.map((unit) => {
    const { flags } = unit;
    if (macro && flags.uncertainMacros.includes(macro)) return `the build may set ${code(macro)} otherwise`;
    if (!macro && flags.layoutGuess) return flags.layoutGuess;
    if (option.valueIn(unit) !== "") return undefined;
    // It may be defined after the first header from outside, or under a condition that was guessed.
    const defines = (path: string): boolean =>
      linesMatching(context.evidence.lines(path), DEFINE).some(({ match }) => match[1] === macro);
    const definer = macro && context.filesOf(unit).find(defines);
    return definer
      ? `the ${code(macro)} in ${code(definer)} has no effect on ${unitName(unit)}`
      : flags.unread;
  });
  const guesses = distinct([
    ...meeting.guesses,
    symbol.doubt,
    symbol.contentDoubt,
    carrier?.doubt,
    ...unsure,
  ]);
  const isType = symbol.kind === "class";
  const [first, second] = units.toSorted((a, b) => compareText(option.valueIn(b), option.valueIn(a))) as [
    LinkedUnit,
    LinkedUnit,
  ];
  const theirs = option.valueIn(second);
  const explain = (): Explanation => ({
    title: `${code(symbol.name)} ${isType ? "has two layouts" : "is compiled for two layouts"} in ${code(meeting.program.name)}`,
    details: distinct([
      `${unitName(first)} has ${code(option.valueIn(first))} and ${unitName(second)} ${theirs ? `has ${code(theirs)}` : "does not"}, which changes ${effect}.`,
      linksBoth(meeting),
      carrier && isType
        ? `It passes between them through ${code(carrier.name)}, so one side misreads or overwrites it.`
        : undefined,
      carrier
        ? undefined
        : "Both use it, so an object or an inline member that they share is wrong for one of them.",
      isType ? undefined : "The link fails with an undefined reference, or the value is misread.",
    ]),
    remedy:
      "Compile all units of the program with the same switch, or keep this type inside the units that have it.",
    related:
      carrier && isType ? [{ path: carrier.path, line: carrier.line, message: "This carries it." }] : [],
  });
  // A side that only hands a pointer on does not depend on the layout.
  const looksInside = (unit: LinkedUnit): boolean =>
    isEnum(symbol) || usesNamed(symbol, unit, context).some((use) => meansOneOf(use, [symbol]));
  const severity = provenSeverity(
    carrier && isType && looksInside(units[1]!) ? "error" : "warning",
    meeting,
    guesses,
  );
  return faultAt(symbol, { severity, guesses, witnesses: units.map((unit) => ({ symbol, unit })), explain });
}
