/** Definitions that are fine in their own sources, and collide in the one unit that a unity build makes of those. */
import type { Target } from "../build/model.js";
import type { Location } from "../finding.js";
import { isStrong, type LinkedSymbol, UNNAMED_NAMESPACE } from "../link/symbol.js";
import type { LinkedUnit } from "../link/unit.js";
import { meansOneOf } from "../link/usage.js";
import { distinct, groupBy } from "../support/collections.js";
import { isGuarded } from "./shared/header-role.js";
import { DEFINE, linesMatching } from "./shared/line-search.js";
import {
  type Evidence,
  type Explanation,
  type Fault,
  type Rule,
  type RuleContext,
  type Side,
  sideAt,
  type Survey,
  type Witness,
} from "./shared/rule.js";
import { usesNamed } from "./shared/users.js";
import { at, code, unitName } from "./shared/wording.js";

export const unityClash: Rule = { id: "unity-clash", surveys };

const ONCE = /_Pragma\s*\(\s*"once|^\s*#\s*import\b/;
const CONDITION = /^\s*#\s*(if|el|endif)\w*(.*)/;

interface Batch {
  target: Target;
  units: LinkedUnit[];
  guesses: Map<LinkedUnit, string | undefined>;
}

function surveys(context: RuleContext): Survey[] {
  return context.programs.targets.flatMap((target) => {
    const seats = target.units.flatMap(({ unit: index, guess, batch }) => {
      const unit = batch === undefined ? undefined : context.unitAt(index);
      return unit ? { unit, guess, batch } : [];
    });
    if (seats.length < 2) return [];
    const guesses = new Map(seats.map(({ unit, guess }) => [unit, guess]));
    const batches = [...groupBy(seats, ({ batch }) => batch).values()].map((batch) => ({
      target,
      guesses,
      units: batch.map(({ unit }) => unit),
    }));
    return {
      id: target.name,
      units: [...guesses.keys()],
      setting: JSON.stringify([
        seats.map(({ guess, batch }) => [guess, batch]),
        target.batchGuess,
        target.unityId,
      ]),
      faults: () => batches.flatMap((batch) => faultsIn(batch, context)),
    };
  });
}

function faultsIn(batch: Batch, context: RuleContext): Fault[] {
  const definitions = batch.units.flatMap((unit) =>
    definitionsIn(unit, context).map((symbol): Witness => ({ symbol, unit })),
  );
  return [...groupBy(definitions, ({ symbol }) => identityOf(symbol)).values()].flatMap((all) => {
    for (const [position, later] of all.entries()) {
      const earlier = all.slice(0, position).find((each) => collide(each, later, batch, context));
      if (earlier) return faultOf(later, earlier, batch, context);
    }
    return [];
  });
}

/** What the joined unit gets from this source: its own definitions, and those of headers that nothing guards. */
function definitionsIn(unit: LinkedUnit, { evidence }: RuleContext): LinkedSymbol[] {
  const isRepeated = (path: string): boolean => !isIncludedOnce(path, evidence);
  return unit.blocks
    .flatMap((block) =>
      block.own ? [...block.symbols, ...block.fileLocals] : block.paths.some(isRepeated) ? block.symbols : [],
    )
    .filter(
      ({ hash, member, fromMacro, inHeader, path }) =>
        hash !== undefined && !member && !fromMacro && (!inHeader || isRepeated(path)),
    );
}

function isIncludedOnce(path: string, evidence: Evidence): boolean {
  const lines = evidence.lines(path);
  return lines.length === 0 || isGuarded(lines) || linesMatching(lines, ONCE).length > 0;
}

/** A class may share its name with a function or variable. */
function identityOf({ kind, name, externC, shortName }: LinkedSymbol): string {
  return `${kind === "class"} ${externC ? shortName : name}`;
}

/** C has no overloads. A name inside an unnamed namespace and the same outside are fine until one is used. */
function areAtOdds(a: LinkedSymbol, { symbol: b, unit }: Witness, context: RuleContext): boolean {
  const [ours, theirs] = [a, b].map(({ key }) => key.replaceAll(`${UNNAMED_NAMESPACE}::`, ""));
  if (a.kind === b.kind && ours !== theirs && !(a.compiledAsC && a.kind === "function")) return false;
  if (a.coveredBy !== undefined && a.coveredBy === b.coveredBy) return false;
  if (scopeOf(a) === scopeOf(b)) return true;
  return usesNamed(b, unit, context).some((use) => meansOneOf(use, [b]));
}

function scopeOf({ key, shortName }: LinkedSymbol): string {
  return key.slice(0, `::${key}`.indexOf(`::${shortName}`));
}

function collide(a: Witness, b: Witness, { target, units }: Batch, context: RuleContext): boolean {
  const { evidence } = context;
  const symbols = [a.symbol, b.symbol];
  if (
    a.unit === b.unit ||
    symbols.some(({ key }) => target.unityId && key.split("::").includes(target.unityId))
  )
    return false;
  if (!areAtOdds(a.symbol, b, context)) return false;
  const isOneHeader = a.symbol.path === b.symbol.path;
  // Other rules report these with or without a unity build.
  if (
    symbols.every(isStrong) ||
    (!isOneHeader &&
      symbols.every(({ internal }) => !internal) &&
      (target.batchGuess !== undefined || symbols.some(({ inHeader }) => inHeader)) &&
      a.symbol.hash !== b.symbol.hash)
  )
    return false;
  const includes = b.symbol.inHeader ? evidence.fileTrace(b).includedFrom : [];
  // The joined unit gets a forced include once.
  const outermost = includes[1]?.path ?? b.symbol.path;
  if (b.symbol.inHeader && b.unit.flags.forcedIncludes.some((name) => `/${outermost}`.endsWith(`/${name}`)))
    return false;
  if (includes.slice(1).some(({ path }) => isIncludedOnce(path, evidence))) return false;
  // In the joined unit, a macro of an earlier source may switch the second definition off or rename it.
  const earlier = units.slice(0, units.indexOf(b.unit));
  const macrosOf = (paths: string[]): Set<string | undefined> =>
    new Set(
      distinct(paths).flatMap((path) =>
        linesMatching(evidence.lines(path), DEFINE).map(({ match }) => match[1]),
      ),
    );
  const defined = macrosOf([
    a.symbol.path,
    b.symbol.path,
    ...[...earlier, ...includes].map(({ path }) => path),
  ]);
  const isSwitch = (word: string): boolean => defined.has(word) || word === target.unityId;
  if ([a.symbol, b.symbol, ...includes].some((place) => testedAround(place, evidence).some(isSwitch)))
    return false;
  return !macrosOf(earlier.flatMap(context.filesOf)).has(b.symbol.shortName);
}

/** The words of the conditions that are open at a definition. */
function testedAround({ path, line }: Location, evidence: Evidence): string[] {
  const open: string[] = [];
  for (const { match } of linesMatching(evidence.lines(path), CONDITION).filter((each) => each.line < line)) {
    const [, directive, rest] = match;
    if (directive === "endif") open.pop();
    else open.push(directive === "if" ? rest! : `${open.pop()} ${rest}`);
  }
  return open.join(" ").match(/\w+/g) ?? [];
}

function faultOf(
  later: Witness,
  earlier: Witness,
  { target, guesses: ofUnit }: Batch,
  { evidence }: RuleContext,
): Fault {
  const witnesses = [later, earlier];
  const guesses = distinct([
    target.batchGuess,
    testedAround(later.symbol, evidence).length > 0
      ? "no header of an earlier source changes the condition around it"
      : undefined,
    ...witnesses.flatMap(({ symbol, unit }) => [ofUnit.get(unit), symbol.doubt, symbol.keyDoubt]),
  ]);
  // C takes a second `static int x;` for the same variable.
  const merges =
    witnesses.some(({ symbol }) => symbol.tentative) && later.symbol.type === earlier.symbol.type;
  const isOneHeader = later.symbol.path === earlier.symbol.path;
  const isAmbiguous = scopeOf(later.symbol) !== scopeOf(earlier.symbol);
  // Inside its unnamed namespace, the later name hides the earlier.
  if (isAmbiguous && later.symbol.key.includes(UNNAMED_NAMESPACE))
    guesses.push("it is used from outside its unnamed namespace");
  const side = ({ symbol }: Witness, other: Witness): Side => {
    const explain = (): Explanation => ({
      title: `${code(symbol.name)} is defined twice in the unity build of ${code(target.name)}`,
      details: [
        `The build joins ${unitName(earlier.unit)} and ${unitName(later.unit)} into one unit, and ${isOneHeader ? "both include this header, which has no include guard" : `the other definition is at ${at(other.symbol)}`}.`,
        merges
          ? "There the two are one variable, so each source changes the other's."
          : `The compiler refuses ${isAmbiguous ? "a use of the name as ambiguous" : "the second as a redefinition"}.`,
      ],
      remedy: isOneHeader
        ? "Add `#pragma once` or an include guard to the header."
        : "Rename one of them, keep one in a shared header, or leave one source out of the unity build.",
      related: isOneHeader
        ? []
        : [{ path: other.symbol.path, line: other.symbol.line, message: "The other definition." }],
    });
    return sideAt(symbol, {
      severity: guesses.length > 0 || merges ? "warning" : "error",
      guesses,
      witnesses,
      explain,
    });
  };
  const sides = isOneHeader ? [side(later, earlier)] : [side(later, earlier), side(earlier, later)];
  return { entity: later.symbol.key.replaceAll(`${UNNAMED_NAMESPACE}::`, ""), sides };
}
