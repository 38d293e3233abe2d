/** One definition in a header that two units of a program compile differently. */
import { isAboutBorrowedFlags } from "../build/owners.js";
import { distinct, groupBy } from "../support/collections.js";
import type { Meeting } from "../link/programs.js";
import { isEnum, isExternalDefinition, isStrong, type LinkedSymbol } from "../link/symbol.js";
import { type LinkedUnit, type Occurrence, unitsOf } from "../link/unit.js";
import { macroOfUnreadFlags } from "../preprocess/includes/absent.js";
import { provenSeverity, shareUnit, witnessesOf } from "./shared/clash.js";
import { Cargo, findCrossing } from "./shared/crossing.js";
import { type Difference, differenceOf, differentIngredients } from "./shared/difference.js";
import { faultsOfMeaning } from "./shared/other-meaning.js";
import { quoteDifference } from "./shared/quote-difference.js";
import { byDefinition, countIncluders } from "./shared/header-role.js";
import {
  type Explanation,
  type Fault,
  faultAt,
  type Rule,
  type RuleContext,
  type Side,
  type Witness,
} from "./shared/rule.js";
import {
  AS_THE_SYSTEM_HAS_IT,
  ingredientSettings,
  macroSettings,
  packingSettings,
  type Setting,
} from "./shared/settings-apart.js";
import { usesNamed } from "./shared/users.js";
import { code, linksBoth, unitName } from "./shared/wording.js";

export const macroMismatch: Rule = { id: "macro-mismatch", check };

const SET_BY_OPTIONS =
  /^(?:__cplusplus|_MSVC_LANG|__cpp_\w+|__EXCEPTIONS|__GXX_\w+|_CPP[A-Z]+|__(?:SS?SE|AVX)\w*__)$/;

function check(group: Occurrence[], context: RuleContext): Fault[] {
  if (group.length < 2) return [];
  return [...inTokens(group, context), ...faultsOfMeaning(group, context)];
}

function inTokens(group: Occurrence[], context: RuleContext): Fault[] {
  const shared = group.filter(({ symbol }) => isSharedDefinition(symbol));
  return byDefinition(shared)
    .flatMap(byEntity)
    .flatMap((forms) => {
      if (forms.every(({ symbol }) => !differ(symbol, forms[0]!.symbol))) return [];
      const meetings = context.programs.meetings(
        forms,
        (a, b) =>
          differ(a.symbol, b.symbol) && a.symbol.compiledAsC === b.symbol.compiledAsC && !shareUnit(a, b),
      );
      const faults = [...groupBy(meetings, describeVersions).values()].flatMap(
        ([meeting]) => faultOf(meeting!, forms, context) ?? [],
      );
      const [worst] = faults.toSorted((a, b) => rank(a.sides[0]!) - rank(b.sides[0]!));
      return worst ? { ...worst, dissenters: countDissenters(forms) } : [];
    });
}

/** Equal for meetings that come to the same, since units that differ elsewhere in a header still agree on this definition. */
function describeVersions({ routes, guesses, acrossBinaries }: Meeting): string {
  const versions = routes.map(({ occurrence: { symbol } }) => [
    symbol.hash,
    symbol.packing,
    symbol.ingredients,
    symbol.namedClasses,
    symbol.doubt,
    symbol.contentDoubt,
  ]);
  return JSON.stringify([versions, guesses, acrossBinaries]);
}

/** Definitions that one unit holds side by side are different entities, whatever we took their names for. */
function byEntity(forms: Occurrence[]): Occurrence[][] {
  const standTogether = forms.some((a) =>
    forms.some((b) => a.symbol.line < b.symbol.line && shareUnit(a, b)),
  );
  return standTogether ? [...groupBy(forms, ({ symbol }) => symbol.line).values()] : [forms];
}

/** The sources that compile it otherwise than most do. */
function countDissenters(forms: Occurrence[]): number {
  const versions = [...groupBy(forms, ({ symbol }) => symbol.hash).values()].map(countIncluders);
  return versions.reduce((sum, count) => sum + count) - Math.max(...versions);
}

function isSharedDefinition(symbol: LinkedSymbol): boolean {
  if (!symbol.inHeader || symbol.hash === undefined) return false;
  if (symbol.compiledAsC) return symbol.kind === "class" && !isEnum(symbol);
  return symbol.kind === "class" || (isExternalDefinition(symbol) && !isStrong(symbol));
}

function differ(a: LinkedSymbol, b: LinkedSymbol): boolean {
  return (
    a.hash !== b.hash ||
    a.packing !== b.packing ||
    a.namedClasses !== b.namedClasses ||
    differentIngredients(a, b) !== undefined
  );
}

function rank({ severity, guesses }: Side): number {
  return (severity === "error" ? 0 : 2) + Math.min(guesses.length, 1);
}

function faultOf(first: Meeting, forms: Occurrence[], context: RuleContext): Fault | undefined {
  if (first.guesses.some(isAboutBorrowedFlags)) return undefined;
  const [ours, theirs] = witnessesOf(first).map(({ symbol }) => symbol);
  const isC = ours!.compiledAsC === true;
  // C has no rule against two layouts, unless an object gets from one side to the other.
  const passage =
    isC && !haveOneLayout(ours!, theirs!) ? passageOf([ours!, theirs!], forms, context) : undefined;
  if (isC && !passage) return undefined;
  const meeting = passage?.meeting ?? first;
  const witnesses = witnessesOf(meeting);
  const [here, there] = witnesses;
  const difference = differenceOf(here, there, context.evidence);
  // A name that is a macro in one unit is one in the other too, or the header would not compile there.
  if (!difference || difference.onlyUnexpanded) return undefined;
  const { inLayout } = difference;
  if (isC && !inLayout) return undefined;
  if (!inLayout && isReportedOnNestedClass(here, there, context)) return undefined;
  const doubts = [
    here.symbol.doubt,
    there.symbol.doubt,
    ...(inLayout ? difference.layoutGuesses : difference.guesses),
  ];
  const guesses = distinct([...meeting.guesses, ...doubts]).filter(
    (guess) => !isSetHere(guess, witnesses, context),
  );
  const severity = provenSeverity(
    inLayout && passage?.mayBeSafe !== true ? "error" : "warning",
    meeting,
    guesses,
  );
  const fault = faultAt(here.symbol, {
    severity,
    guesses,
    witnesses,
    explain: () => explain(meeting, difference, passage?.carrier, context),
  });
  return { ...fault, keepsLayout: !inLayout };
}

function haveOneLayout(a: LinkedSymbol, b: LinkedSymbol): boolean {
  return a.layout === b.layout && a.packing === b.packing && !differentIngredients(a, b);
}

interface Passage {
  /** Of the struct's two forms. */
  meeting: Meeting;
  carrier: LinkedSymbol;
  /** One side only hands a pointer on, or sees the first members of what a library allocates. */
  mayBeSafe: boolean;
}

function passageOf(versions: LinkedSymbol[], forms: Occurrence[], context: RuleContext): Passage | undefined {
  const { key } = versions[0]!;
  const sides = versions.map((version) => [
    ...unitsOf(forms.filter(({ symbol }) => !differ(symbol, version))),
  ]);
  const cargo = new Cargo(context);
  const carries = (symbol: LinkedSymbol, unit: LinkedUnit): boolean =>
    cargo.of(symbol, unit).some((each) => each.key === key);
  const crossing =
    findCrossing(sides[0]!, sides[1]!, carries, context) ??
    findCrossing(sides[1]!, sides[0]!, carries, context);
  if (!crossing || crossing.guesses.some(isAboutBorrowedFlags)) return undefined;
  const routes = crossing.routes.map((route) => ({
    ...route,
    occurrence: forms.find(({ units }) => units.includes(route.unit))!,
  }));
  const [ours, theirs] = routes.map(({ unit, occurrence: { symbol } }) =>
    JSON.stringify(context.evidence.normalForm({ unit, symbol })?.fields ?? []).slice(0, -1),
  );
  const isPrefix = ours!.startsWith(`${theirs},`);
  return {
    meeting: { ...crossing, routes: [routes[0]!, routes[1]!] },
    carrier: crossing.routes[0].occurrence.symbol,
    mayBeSafe:
      isPrefix ||
      !routes.every(({ unit }) =>
        usesNamed(versions[0]!, unit, context).some(({ kind }) => kind === "class"),
      ),
  };
}

/** Flags that were not read are no reason to doubt a macro that the project itself gives to the other unit. */
function isSetHere(guess: string, witnesses: Witness[], { evidence }: RuleContext): boolean {
  const name = macroOfUnreadFlags(guess);
  return (
    name !== undefined &&
    witnesses.some((witness) =>
      evidence.trace(witness).macros.some((use) => use.name === name && use.value !== undefined),
    )
  );
}

/** A class differs wherever a class inside it does; one finding, on the inner one, is enough. */
function isReportedOnNestedClass(here: Witness, there: Witness, { evidence }: RuleContext): boolean {
  if (here.symbol.kind !== "class") return false;
  const [ours, theirs] = [evidence.normalForm(here), evidence.normalForm(there)];
  const nested =
    ours?.members.filter((member) => member.kind === "class" && member.name.parts.length > 0) ?? [];
  return nested.some((inner) =>
    theirs?.members.some(
      (other) =>
        inner.kind === "class" &&
        other.kind === "class" &&
        other.line === inner.line &&
        other.hash !== inner.hash,
    ),
  );
}

function explain(
  meeting: Meeting,
  difference: Difference,
  carrier: LinkedSymbol | undefined,
  { evidence }: RuleContext,
): Explanation {
  const [here, there] = witnessesOf(meeting);
  const names = meeting.routes.map(({ unit }) => unitName(unit));
  const [ours, theirs] =
    names[0] === names[1] ? meeting.routes.map(({ target }) => code(target.name)) : names;
  const inTokens = here.symbol.hash !== there.symbol.hash;
  const inPacking = here.symbol.packing !== there.symbol.packing;
  const settings = [
    ...(inPacking ? packingSettings(here, there, evidence) : []),
    ...(inTokens
      ? macroSettings(here, there, evidence)
      : ingredientSettings(difference, [here, there], evidence)),
  ];
  return {
    title: `${code(here.symbol.name)} compiles differently in two units of ${code(meeting.program.name)}`,
    details: distinct([
      ...settings.map(
        ({ name, values }) => `Here ${code(name)} is ${values[0]} in ${ours}, and ${values[1]} in ${theirs}.`,
      ),
      // Our stand-in for a macro of the system is not its text.
      inTokens && !settings.some(({ values }) => values.includes(AS_THE_SYSTEM_HAS_IT))
        ? quoteDifference(difference, [here, there], evidence, [ours!, theirs!])
        : undefined,
      linksBoth(meeting),
      carrier && `It passes between them through ${code(carrier.name)}.`,
      consequence(here.symbol, difference),
    ]),
    remedy: remedy(settings, difference),
    related: settings.flatMap((setting) => setting.related),
  };
}

function consequence(symbol: LinkedSymbol, { inLayout, ingredients }: Difference): string {
  if (!inLayout && ingredients)
    return "The member has another type in each, and the linker takes the two classes for one.";
  if (isEnum(symbol))
    return "They disagree about its values, so one that passes between them may change its meaning.";
  if (inLayout)
    return "They disagree about its layout, so an object that passes between them may be misread or overwritten.";
  if (symbol.kind === "variable") return "The linker keeps one value for both and reports nothing.";
  return "Where both use the code that differs, the linker keeps one version and reports nothing, so one of them may run the other's.";
}

function remedy(settings: Setting[], { ingredients }: Difference): string {
  const names = settings.map(({ name }) => name);
  if (names.join() === "#pragma pack")
    return "End the packing with `#pragma pack(pop)` before this header is included.";
  if (ingredients?.[0].keepsLayout)
    return `Declare ${code(ingredients[0].name)} before this class, in this header, and write its full name.`;
  if (names.length === 1 && names[0] === ingredients?.[0].name)
    return `Define ${code(names[0]!)} once, in a header that this one includes.`;
  if (names.some((name) => SET_BY_OPTIONS.test(name)))
    return "Compile both units with the same standard and options, or keep what depends on them out of the header.";
  return "Give every unit the same setting: in a header that this one includes, or as a definition that the build passes on to all its users.";
}
