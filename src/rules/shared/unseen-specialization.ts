/** For `inline-mismatch`: a specialization that a unit lacks while it uses the template with those arguments. */
import { isSpecialization, type LinkedSymbol, typeNamesIn, UNNAMED_NAMESPACE } from "../../link/symbol.js";
import { type LinkedUnit, mentions, type Occurrence, unitsOf } from "../../link/unit.js";
import { isInScope, type Use } from "../../link/usage.js";
import { distinct, groupBy } from "../../support/collections.js";
import { witnessesOf } from "./clash.js";
import { byDefinition } from "./header-role.js";
import { type Explanation, type Fault, faultAt, type RuleContext } from "./rule.js";
import { findUser, reachTest, smallestFirst, spellingsOf, usedAt, usesNamed } from "./users.js";
import { at, code, linksBoth, unitName } from "./wording.js";

/** What is not specialized of these does not compile, so a unit that seems to use it has been misread. */
const NEEDS_SPECIALIZING = /^std::(?:hash|formatter|tuple_size|tuple_element)</;
const PLAIN_HEAD = / template<(?:(?:class|int|bool|unsigned long)(?: \.\.\.)?(?:, )?)+>$/;

export function unseenSpecializations(group: Occurrence[], context: RuleContext): Fault[] {
  const specializations = group.filter(
    ({ symbol }) => isSpecialization(symbol) && !NEEDS_SPECIALIZING.test(symbol.name),
  );
  if (specializations.length === 0 || context.isSample) return [];
  const byKey = groupBy(group, ({ symbol }) => symbol.key);
  return byDefinition(specializations).flatMap((forms) => {
    const informed = unitsOf(byKey.get(forms[0]!.symbol.key)!);
    return faultOf(forms, group, informed, context) ?? [];
  });
}

function faultOf(
  forms: Occurrence[],
  group: Occurrence[],
  informed: Set<LinkedUnit>,
  context: RuleContext,
): Fault | undefined {
  const { symbol } = forms[0]!;
  // A constraint, or a pattern that takes anything, may leave the primary template to some arguments.
  if (
    symbol.pattern &&
    (!PLAIN_HEAD.test(symbol.key) || symbol.pattern.every((type) => /^\$[\d.]+$/.test(type)))
  )
    return undefined;
  const lacking = candidatesFor(forms[0]!, group, informed, context);
  if (lacking.every((units) => units.length === 0)) return undefined;
  const user = findUser(forms, lacking, context, (unit) => {
    const rivals = group.filter(
      ({ symbol: other, units }) =>
        (other.instantiation ?? other.specialization ?? other.pattern) && units.includes(unit),
    );
    return usesNamed(symbol, unit, context).find(
      (use) => isInstance(use, symbol) && !rivals.some((rival) => isInstance(use, rival.symbol)),
    );
  });
  if (!user) return undefined;
  const { meeting, proof: use } = user;
  const witnesses = witnessesOf(meeting);
  const other = unitName(witnesses[1].unit);
  const explain = (): Explanation => ({
    title:
      symbol.inHeader || symbol.redeclared
        ? `${other} uses the template without this specialization of ${code(symbol.name)}`
        : `This specialization of ${code(symbol.name)} is declared in no header`,
    details: [
      `Only the primary template is visible to ${other}, which uses it with the same arguments at ${at(use)}, and so makes its own version.`,
      linksBoth(meeting),
      "Which of the two a use gets depends on optimization and on the linker.",
    ],
    remedy:
      "Declare the specialization where no user can miss it: in the header of the template, or in that of its argument.",
    related: [usedAt(use)],
  });
  return faultAt(symbol, {
    severity: "warning",
    guesses: distinct([...meeting.guesses, symbol.doubt]),
    witnesses,
    explain,
  });
}

/** Units that have the primary template's body and the arguments' classes, and whose sources name both. */
function candidatesFor(
  { symbol, units: [holder] }: Occurrence,
  group: Occurrence[],
  informed: Set<LinkedUnit>,
  context: RuleContext,
): LinkedUnit[][] {
  const { member, name, shortName, specialization, pattern, parameters = [] } = symbol;
  const classArguments = member && /<(.*)>::[^:]*$/.exec(name)?.[1];
  const types = [
    ...(specialization ?? pattern!),
    ...(specialization?.length ? [] : parameters),
    classArguments,
  ];
  if (types.some((type) => type?.includes(UNNAMED_NAMESPACE))) return [];
  const classes = typeNamesIn(types).flatMap((word) => {
    const all = context.index
      .group(word)
      .filter((other) => other.symbol.kind === "class" && other.symbol.hash);
    const own = all.find(({ units }) => units.includes(holder!))?.symbol;
    return own ? { word, holders: all.filter((other) => other.symbol.path === own.path) } : [];
  });
  const primaries = member?.definedInClass
    ? context.index.group(member.classGroup).filter((other) => other.symbol.key === member.classKey)
    : group.filter(({ symbol: other }) => isPrimaryOf(symbol, other));
  const needed = [...(name.startsWith("std::") ? [] : [primaries]), ...classes.map(({ holders }) => holders)];
  const size = (holders: Occurrence[]): number => holders.reduce((sum, { units }) => sum + units.length, 0);
  const [rarest = [], ...others] = needed.toSorted((a, b) => size(a) - size(b));
  let units = [...unitsOf(rarest)].filter(
    (unit) => !informed.has(unit) && classes.every(({ word }) => mentions(unit, word)),
  );
  for (const holders of units.length > 0 ? others : [])
    units = units.filter((unit) => holders.some((each) => each.units.includes(unit)));

  const names = spellingsOf(symbol);
  const isDirect = (unit: LinkedUnit): boolean => names.some((each) => mentions(unit, each));
  const isImplied = name.startsWith("std::less<")
    ? (unit: LinkedUnit) => mentions(unit, "set") || mentions(unit, "map")
    : reachTest([shortName]);
  return [units.filter(isDirect), units.filter((unit) => !isDirect(unit) && isImplied(unit))].map(
    smallestFirst,
  );
}

function isPrimaryOf(
  specialized: LinkedSymbol,
  { kind, template, hash, inHeader, pattern, parameters }: LinkedSymbol,
): boolean {
  const hasBody = Boolean(template && inHeader && hash !== undefined);
  return (
    hasBody && !pattern && kind === specialized.kind && parameters?.length === specialized.parameters?.length
  );
}

function isInstance(use: Use, symbol: LinkedSymbol): boolean {
  const { kind, name, member, pattern, specialization, parameters, type } = symbol;
  if (use.kind !== kind || !isInScope(symbol, use)) return false;
  const given = use.arguments?.join(", ");
  if (pattern) return given !== undefined && patternOf(pattern).test(given);
  if (kind === "class") return given !== undefined && name.endsWith(`<${given}>`);
  const classArguments = member && /<(.*)>::[^:]*$/.exec(name)?.[1];
  if (classArguments !== undefined && classArguments !== use.classArguments?.join(", ")) return false;
  if (kind === "variable") return classArguments !== undefined;
  if (!use.hasBody || use.parameters?.join() !== parameters?.join()) return false;
  if (specialization?.length) return specialization.every((each, at) => each === use.arguments?.[at]);
  return use.result === type || (type === undefined && use.arguments !== undefined && parameters!.length > 0);
}

/** Each of the specialization's own parameters stands for one text wherever it appears. */
function patternOf(types: string[]): RegExp {
  const seen: string[] = [];
  const source = types.join(", ").replace(/(?:, )?\$\d+\.\d+\.\.\.|\$\d+\.\d+|\W/g, (found) => {
    if (found.endsWith("...")) return ".*";
    if (found.length === 1) return `\\${found}`;
    if (seen.includes(found)) return `\\${seen.indexOf(found) + 1}`;
    seen.push(found);
    return "((?:[^<>,]|<.*>)+)";
  });
  return new RegExp(`^${source}$`);
}
