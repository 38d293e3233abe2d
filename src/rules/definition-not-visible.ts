/** Something that a unit uses, and of which no unit is sure to emit a definition. */
import { definesMemberMention } from "../link/mentions.js";
import { isHiddenInSource, type LinkedSymbol, typeNamesIn } from "../link/symbol.js";
import {
  isMentionedIn,
  type LinkedUnit,
  mentions,
  type Occurrence,
  ownBlocksOf,
  unitsOf,
} from "../link/unit.js";
import { meansOneOf } from "../link/usage.js";
import { distinct, getOrCreate } from "../support/collections.js";
import { witnessesOf } from "./shared/clash.js";
import { byDefinition } from "./shared/header-role.js";
import { constantWithoutDefinition, inlineOnlyInC } from "./shared/never-emitted.js";
import { type Explanation, type Fault, faultAt, type Rule, type RuleContext } from "./shared/rule.js";
import { findUser, likelyUsers, spellingsOf, usedAt, usesNamed } from "./shared/users.js";
import { at, code, linksBoth, unitName } from "./shared/wording.js";

export const definitionNotVisible: Rule = { id: "definition-not-visible", check };

const HIDDEN_BY_DESIGN = 8;

const hiddenCounts = new WeakMap<LinkedUnit, number>();

function check(group: Occurrence[], context: RuleContext): Fault[] {
  const suspects = group.filter(
    ({ symbol }) => isHidden(symbol) || symbol.inlineOnly || symbol.undefinedConstant,
  );
  if (suspects.length === 0 || context.isSample) return [];
  return byDefinition(suspects).flatMap((forms) => {
    const { inlineOnly, undefinedConstant } = forms[0]!.symbol;
    const find = inlineOnly ? inlineOnlyInC : undefinedConstant ? constantWithoutDefinition : hiddenInSource;
    return find(forms, group, context) ?? [];
  });
}

function isHidden(symbol: LinkedSymbol): boolean {
  return isHiddenInSource(symbol) && !symbol.member?.virtual;
}

function hiddenInSource(forms: Occurrence[], group: Occurrence[], context: RuleContext): Fault | undefined {
  const { symbol } = forms[0]!;
  const { member } = symbol;
  if (isInstantiated(symbol, group, context)) return undefined;
  const declarations = member
    ? context.index.group(member.classGroup).filter((other) => other.symbol.path === member.declaredAt?.path)
    : group.filter((other) => other.symbol.key === symbol.key && other.symbol.inHeader);
  const definers = unitsOf(
    group.filter((other) => other.symbol.key === symbol.key && other.symbol.hash !== undefined),
  );
  const lacking = [...unitsOf(declarations)].filter((unit) => !definers.has(unit));
  // Only the class's own code can use a private member: that in its header, or that in its other sources.
  const isOpen =
    !member?.private ||
    (lacking.length > 0 && isMentionedIn(member.declaredAt!.path, lacking[0]!, spellingsOf(symbol)));
  const others = isOpen
    ? lacking
    : lacking.filter((unit) => mentions(unit, definesMemberMention(member.classKey)));
  // A call that may mean any of several overloads counts if none of them is in reach.
  const unreachable = group
    .map((other) => other.symbol)
    .filter((other) => isHidden(other) && !isInstantiated(other, group, context));
  const user = findUser(forms, likelyUsers(symbol, worthAsking(forms[0]!, others)), context, (unit) =>
    usesNamed(symbol, unit, context).find(
      (use) =>
        meansOneOf(use, unreachable) &&
        meansOneOf({ ...use, signatures: use.signatures?.slice(0, 1) }, [symbol]),
    ),
  );
  if (!user) return undefined;

  const { meeting, proof: use } = user;
  const witnesses = witnessesOf(meeting);
  const { path, line } = member?.declaredAt ?? declarations[0]!.symbol;
  const explain = (): Explanation => ({
    title: `${code(symbol.name)} is ${symbol.template ? "a template" : "inline"}, but only this source file has its definition`,
    details: [
      `Only the declaration is visible to ${unitName(witnesses[1].unit)}, which uses ${(use.signatures?.length ?? 1) > 1 ? "it, or an overload in the same plight," : "it"} at ${at(use)}.`,
      linksBoth(meeting),
      "The link fails with an undefined reference unless this unit happens to emit a copy for its own use.",
    ],
    remedy: symbol.template
      ? "Move the definition to the header, or instantiate it explicitly here for the arguments in use."
      : "Move the definition to the header, or make it an ordinary function.",
    related: [{ path, line, message: "Other units see only this declaration." }, usedAt(use)],
  });
  const guesses = distinct([...meeting.guesses, symbol.doubt]);
  return faultAt(symbol, { severity: "warning", guesses, witnesses, explain });
}

/**
 * A source with many such definitions has them by design, as generated code does, and each is costly to ask about.
 * There a user must also spell what tells the definition from its namesakes: the outer class, and an overload's classes.
 */
function worthAsking({ symbol, units: [definer] }: Occurrence, units: LinkedUnit[]): LinkedUnit[] {
  const { member, shortName, parameters = [] } = symbol;
  if (!member || units.length === 0) return units;
  const count = (): number => ownBlocksOf(definer!).flatMap(({ symbols }) => symbols.filter(isHidden)).length;
  if (getOrCreate(hiddenCounts, definer!, count) < HIDDEN_BY_DESIGN) return units;
  const isOverload = member.overloads !== undefined || shortName === member.classGroup;
  const classes = isOverload
    ? parameters.filter((type) => /::/.test(type) && !/^(?:const )?std::|[*<$]/.test(type))
    : [];
  const names = typeNamesIn(classes.map((type) => type.replace(/^const /, "")));
  const outer = member.classKey.split("::").slice(0, -1);
  const knowsOuter = (unit: LinkedUnit): boolean =>
    !member.isNested ||
    [outer.at(-1) ?? "", definesMemberMention(outer.join("::"))].some((name) => mentions(unit, name));
  return units.filter((unit) => knowsOuter(unit) && names.every((name) => mentions(unit, name)));
}

/** An instantiation may leave out an inline namespace, and spells its class's arguments in its own way. */
function mayShareScope(...names: [string, string]): boolean {
  const [ours, theirs] = names.map((name) => name.split("<")[0]!.split("::").slice(0, -1)) as [
    string[],
    string[],
  ];
  return ours.every((part) => theirs.includes(part)) || theirs.every((part) => ours.includes(part));
}

function isInstantiated(symbol: LinkedSymbol, group: Occurrence[], { index }: RuleContext): boolean {
  if (!symbol.template) return false;
  const supplies = ({ symbol: other }: Occurrence): boolean =>
    (other.instantiation === "definition" || other.specialization !== undefined) &&
    (other.keyDoubt !== undefined || mayShareScope(other.name, symbol.name)) &&
    other.parameters?.length === symbol.parameters?.length &&
    (symbol.parameters ?? []).every((type, at) => type.includes("$") || type === other.parameters![at]);
  // Instantiating a class instantiates the members of the classes inside it too.
  const classes = [...symbol.name.matchAll(/(\w+)</g)].flatMap(([, name]) => index.group(name!));
  return (
    group.some(supplies) ||
    classes.some((other) => other.symbol.kind === "class" && other.symbol.instantiation === "definition")
  );
}
