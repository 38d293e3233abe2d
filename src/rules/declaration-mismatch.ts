/** A declaration in one unit that does not describe the definition in another. */
import { isAboutBorrowedFlags } from "../build/owners.js";
import { meansOneOf } from "../link/usage.js";
import { distinct, getOrCreate, groupBy } from "../support/collections.js";
import type { Meeting } from "../link/programs.js";
import { isStrong, type LinkedSymbol } from "../link/symbol.js";
import { type Occurrence, unitsOf } from "../link/unit.js";
import { isMacroLike } from "../syntax/tokens/macros.js";
import { witnessesOf } from "./shared/clash.js";
import {
  type Explanation,
  type Fault,
  type Rule,
  type RuleContext,
  type Side,
  sideAt,
  type Witness,
} from "./shared/rule.js";
import { findUser, likelyUsers, usesNamed } from "./shared/users.js";
import { at, code, linksBoth, unitName } from "./shared/wording.js";

export const declarationMismatch: Rule = { id: "declaration-mismatch", check };

/** A name such as `operator<<` has thousands of declarations, and each faces every definition. */
const groupsByLine = new WeakMap<Occurrence[], Map<number, Occurrence[]>>();

function check(group: Occurrence[], context: RuleContext): Fault[] {
  if (context.isSample) return [];
  const plain = group.filter(
    ({ symbol }) =>
      symbol.kind !== "class" &&
      !symbol.member &&
      !symbol.internal &&
      !symbol.template &&
      !symbol.instantiation,
  );
  const definitions = plain.filter(({ symbol }) => isStrong(symbol));
  const suspects = plain.filter(
    ({ symbol }) =>
      symbol.hash === undefined && definitions.some((definition) => disagree(symbol, definition, plain)),
  );
  const meetings = suspects
    .flatMap((declaration) => mismatch(declaration, plain, context) ?? [])
    .filter(
      (meeting) =>
        !meeting.guesses.some(isAboutBorrowedFlags) && !resolveAlike(witnessesOf(meeting), context),
    );
  const byEntity = groupBy(meetings, (meeting) => witnessesOf(meeting)[1].symbol.key);
  return [...byEntity].map(([entity, found]) => {
    const sides = found.flatMap((meeting) => sidesOf(meeting));
    return { entity, sides: [...groupBy(sides, (side) => side.path).values()].map(([side]) => side!) };
  });
}

function disagree(declaration: LinkedSymbol, defined: Occurrence, all: Occurrence[]): boolean {
  const definition = defined.symbol;
  if (declaration.key === definition.key)
    return typesDiffer(declaration, definition) || parametersDiffer(declaration, definition);
  if (declaration.name !== definition.name) return false;
  if (declaration.externC === definition.externC) return isReadOtherwise(declaration, defined, all);
  return (
    declaration.kind === definition.kind && declaration.parameters?.join() === definition.parameters?.join()
  );
}

/** The unit of the definition gets another function from the very same line. */
function isReadOtherwise(
  declaration: LinkedSymbol,
  { symbol, units }: Occurrence,
  all: Occurrence[],
): boolean {
  if (declaration.keyDoubt || symbol.keyDoubt || !declaration.inHeader) return false;
  const byLine = getOrCreate(groupsByLine, all, () => groupBy(all, (other) => other.symbol.line));
  const onLine = byLine
    .get(declaration.line)!
    .filter((other) => other.symbol.path === declaration.path && other.units.includes(units[0]!));
  return onLine.length === 1 && onLine[0]!.symbol.key === symbol.key;
}

/** With C linkage the parameters are no part of the name. Only what changes how an argument is passed counts. */
function parametersDiffer(
  { parameters: ours, compiledAsC }: LinkedSymbol,
  definition: LinkedSymbol,
): boolean {
  const theirs = definition.parameters;
  // In C, `f()` says nothing of the parameters. And `main` may leave out those that it has no use for.
  if (
    !ours ||
    !theirs ||
    !definition.externC ||
    definition.key === "main" ||
    (compiledAsC && ours.length === 0)
  )
    return false;
  if (ours.length !== theirs.length) return ![...ours, ...theirs].some(isMacroLike);
  return ours.some((type, at) => {
    const [a, b] = [type, theirs[at]!].map(passedAs);
    return (
      a !== undefined &&
      b !== undefined &&
      a !== b &&
      ![a, b].every((each) => each.endsWith("*") && [a, b].includes("*"))
    );
  });
}

/** Without `const` and the sign. Any pointer but one to a number is `*`, and a type of the project is undefined. */
function passedAs(type: string): string | undefined {
  const [, number, pointer] =
    /^(?:const )?(?:unsigned |signed )?(short|int|long long|long|float|double|long double|char|bool)(\*?)$/.exec(
      type,
    ) ?? [];
  const size = number === "long long" ? "long" : number;
  if (number)
    return pointer
      ? number === "char"
        ? "*"
        : `${size}*`
      : /^(?:bool|char|short)$/.test(number)
        ? "int"
        : size;
  return /[*&]$/.test(type) ? "*" : undefined;
}

function typesDiffer(a: LinkedSymbol, b: LinkedSymbol): boolean {
  if (a.kind !== b.kind) return true;
  // C and C++ name a nested or namespaced type differently.
  const unqualified = (type: string): string =>
    a.compiledAsC === b.compiledAsC ? type : type.replace(/\w+::/g, "");
  // Either side may leave out an array's bound.
  const isUnbounded = [a, b].some(({ type }) => type?.endsWith("[]"));
  const plain = (type: string): string => unqualified(isUnbounded ? type.replace(/\[\d+\]$/, "[]") : type);
  return a.type !== undefined && b.type !== undefined && plain(a.type) !== plain(b.type);
}

/** One side may spell out a default template argument. */
function resolveAlike(witnesses: [Witness, Witness], { evidence }: RuleContext): boolean {
  const [a, b] = witnesses.map(({ symbol }) => symbol);
  if (
    a!.key !== b!.key ||
    a!.kind !== b!.kind ||
    parametersDiffer(a!, b!) ||
    !`${a!.type}${b!.type}`.includes("<")
  )
    return false;
  const [ours, theirs] = witnesses.map((witness) => ({
    ...witness.symbol,
    type: evidence.normalForm(witness)?.type,
  }));
  return !typesDiffer(ours!, theirs!);
}

/** A program in which the declaration finds no definition but one that it disagrees with. */
function mismatch(declaration: Occurrence, plain: Occurrence[], context: RuleContext): Meeting | undefined {
  const { symbol } = declaration;
  const defined = plain.filter((other) => other.symbol.hash !== undefined);
  const wrong = defined.filter((other) => isStrong(other.symbol) && disagree(symbol, other, plain));
  const right = defined.filter((other) => other.symbol.key === symbol.key && !wrong.includes(other));
  // The compiler itself checks a unit that holds both.
  const definers = unitsOf([...wrong, ...right]);
  const needsUse = wrong.every((other) => other.symbol.key !== symbol.key);
  const units = declaration.units.filter((unit) => !definers.has(unit));
  const user = { symbol, units };
  const withUser = (a: Occurrence, b: Occurrence): boolean => a === user && b !== user;
  if (context.programs.surestMeeting([user, ...right], withUser)) return undefined;
  if (!needsUse) return context.programs.surestMeeting([user, ...wrong], withUser);
  const found = findUser(wrong, likelyUsers(symbol, units), context, (unit) =>
    usesNamed(symbol, unit, context).find((use) => meansOneOf(use, [symbol])),
  );
  const unit = found?.meeting.routes[1].unit;
  const proven = { symbol, units: unit ? [unit] : [] };
  return context.programs.surestMeeting([proven, ...wrong], (a, b) => a === proven && b !== proven);
}

function sidesOf(meeting: Meeting): Side[] {
  const witnesses = witnessesOf(meeting);
  const [declaration, definition] = witnesses;
  const guesses = distinct([...meeting.guesses, ...witnesses.map(({ symbol }) => symbol.doubt)]);
  const side = (here: Witness, there: Witness, message: string): Side => {
    const related = [{ path: there.symbol.path, line: there.symbol.line, message }];
    const explain = (): Explanation => ({
      ...explanation(declaration.symbol, definition.symbol, meeting),
      related,
    });
    return sideAt(here.symbol, { severity: "warning", guesses, witnesses, explain });
  };
  return [
    side(declaration, definition, "The definition."),
    side(definition, declaration, "The declaration."),
  ];
}

function explanation(declaration: LinkedSymbol, definition: LinkedSymbol, meeting: Meeting): Explanation {
  const sameSymbol = declaration.key === definition.key;
  const inLinkage = declaration.externC !== definition.externC;
  const inParameters = !inLinkage && (!sameSymbol || !typesDiffer(declaration, definition));
  const trait = ({ kind, type, externC, parameters }: LinkedSymbol): string => {
    if (inLinkage) return externC ? "has C linkage" : "has C++ linkage";
    if (inParameters) return `takes ${code(`(${parameters!.join(", ")})`)}`;
    if (declaration.kind !== definition.kind) return `is a ${kind}`;
    return `${kind === "function" ? "returns" : "has the type"} ${code(type!)}`;
  };
  return {
    title: `${code(declaration.name)} is declared one way and defined another`,
    details: [
      `The declaration at ${at(declaration)} ${trait(declaration)}${inParameters && !sameSymbol ? ` as ${unitName(meeting.routes[0].unit)} reads it` : ""}; the definition at ${at(definition)} ${trait(definition)}.`,
      linksBoth(meeting),
      sameSymbol && (declaration.externC || meeting.routes[0].unit.flags.platform !== "windows")
        ? "The linker matches them by name alone, so a use through the declaration would misread a value."
        : "They are different symbols, so a link that needs the declared one fails with an undefined reference.",
    ],
    remedy:
      inParameters && !sameSymbol
        ? "Compile both units with the same standard and macros, or keep types that follow them out of the declaration."
        : !sameSymbol && definition.compiledAsC
          ? 'Put the declaration inside `extern "C"` where C++ reads it.'
          : declaration.inHeader
            ? "Make the two agree, and have the defining source see the declaration as its users do."
            : "Declare it once, in a header that the defining source includes too.",
  };
}
