/**
 * The one way for a rule to ask whether a unit uses something. Mentions, which are spellings, pick the units that
 * are worth asking; the answer comes from their usage, in which names are looked up.
 */
import type { Location, RelatedLocation } from "../../finding.js";
import { definesMemberMention } from "../../link/mentions.js";
import type { Meeting } from "../../link/programs.js";
import { SymbolBlock } from "../../link/symbol-block.js";
import { type LinkedSymbol, typeNamesIn, withoutArguments } from "../../link/symbol.js";
import { type LinkedUnit, mentions, mentionsHash, type Occurrence, ownBlocksOf } from "../../link/unit.js";
import type { CompiledCode, Usage, Use } from "../../link/usage.js";
import { getOrCreate, groupBy } from "../../support/collections.js";
import { shortHash } from "../../support/hash.js";
import type { RuleContext } from "./rule.js";

/** Working out a unit's usage costs as much as analysing it, so only this many of a list are asked, and twice as many in all. */
export const MOST_ASKED = 4;

export interface User<Proof> {
  /** Of a holder, and then the user. */
  meeting: Meeting;
  proof: Proof;
}

const NEVER_SPELLED = /^operator\b|^~/;

const usesByName = new WeakMap<Usage, Map<string, Use[]>>();

/** A unit that shares a program with one of `holders`, and for which `prove` gives something. The likeliest list comes first. */
export function findUser<Proof>(
  holders: Occurrence[],
  candidates: LinkedUnit[][],
  { programs }: RuleContext,
  prove: (unit: LinkedUnit) => Proof | undefined,
): User<Proof> | undefined {
  // A user holds no definition, so nothing hides it from a shared library.
  const symbol = { ...holders[0]!.symbol, hash: undefined };
  let left = 2 * MOST_ASKED;
  for (let units of candidates) {
    for (let asked = 0; asked < MOST_ASKED && left > 0 && units.length > 0; asked++) {
      const users = { symbol, units };
      const meeting = programs.surestMeeting([...holders, users], (a, b) => a !== users && b === users);
      if (!meeting) break;
      left--;
      const { unit } = meeting.routes[1];
      const proof = prove(unit);
      if (proof !== undefined) return { meeting, proof };
      units = units.filter(({ path }) => path !== unit.path);
    }
  }
  return undefined;
}

/** Small sources are cheap to ask. */
export function smallestFirst(units: LinkedUnit[]): LinkedUnit[] {
  return units.toSorted((a, b) => sizeOf(a) - sizeOf(b));
}

function sizeOf(unit: LinkedUnit): number {
  return ownBlocksOf(unit).reduce((sum, block) => sum + block.mentions.length, 0);
}

/** Classes, destructors and operators are used without their names, so all code is read for them. */
export function usageAround(symbol: LinkedSymbol, unit: LinkedUnit, { evidence }: RuleContext): Usage {
  const { kind, shortName } = symbol;
  const isImplicit = kind === "class" || NEVER_SPELLED.test(shortName);
  return evidence.usage(unit, isImplicit ? undefined : shortName);
}

/** The uses of anything that has the symbol's plain name. */
export function usesNamed(symbol: LinkedSymbol, unit: LinkedUnit, context: RuleContext): Use[] {
  const usage = usageAround(symbol, unit, context);
  const byName = getOrCreate(usesByName, usage, () =>
    groupBy(
      usage.flatMap(({ uses }) => uses),
      (use) => use.name,
    ),
  );
  return byName.get(symbol.shortName) ?? [];
}

/** The unit's copy of an inline function, if it has a use for one. */
export function copyOf(symbol: LinkedSymbol, unit: LinkedUnit, context: RuleContext): CompiledCode[] {
  const { name, path, line } = symbol;
  return usageAround(symbol, unit, context).filter(
    ({ shared }) =>
      shared?.symbol.line === line &&
      shared.symbol.path === path &&
      withoutArguments(shared.symbol.name) === withoutArguments(name),
  );
}

/** Those of the units that may use the symbol: by its name and its class's, by one of them, or through inline code. */
export function likelyUsers(symbol: LinkedSymbol, units: Iterable<LinkedUnit>): LinkedUnit[][] {
  const names = spellingsOf(symbol);
  const { member } = symbol;
  const reaches = reachTest(names);
  const naming: LinkedUnit[][] = [[], []];
  const reaching: LinkedUnit[][] = [[], []];
  for (const unit of units) {
    if (names.some((name) => mentions(unit, name))) {
      const namesClass =
        !member || mentions(unit, member.classGroup) || mentions(unit, definesMemberMention(member.classKey));
      naming[namesClass ? 0 : 1]!.push(unit);
    } else if (reaches(unit)) reaching[!member || mentions(unit, member.classGroup) ? 0 : 1]!.push(unit);
  }
  // Small sources seldom reach it through other code, so there they would only use up the questions.
  return [...naming.map(smallestFirst), ...reaching];
}

/** Constructors, destructors and operators are used without their names, so their types stand in. */
export function spellingsOf({ shortName, member, parameters }: LinkedSymbol): string[] {
  if (NEVER_SPELLED.test(shortName)) return member ? [member.classGroup] : typeNamesIn(parameters ?? []);
  return member ? [shortName, `.${shortName}`] : [shortName];
}

/** Tells whether a unit's source names inline code that stands in one block with a mention of one of the names. */
export function reachTest(names: string[]): (unit: LinkedUnit) => boolean {
  const hashes = names.map(shortHash);
  const passesOn = new Map<SymbolBlock, boolean>();
  const leadsThere = (block: SymbolBlock): boolean =>
    getOrCreate(passesOn, block, () => !block.own && hashes.some((hash) => block.countMentions(hash) > 0));
  return (unit) =>
    unit.blocks.some(
      (block) => leadsThere(block) && block.inlineNames.some((hash) => mentionsHash(unit, hash)),
    );
}

export function usedAt({ path, line }: Location): RelatedLocation {
  return { path, line, message: "It is used here." };
}
