/** Finds a function or variable that one set of units defines and another uses, and so what passes between them. */
import type { Meeting } from "../../link/programs.js";
import { isStrong, type LinkedSymbol } from "../../link/symbol.js";
import { type LinkedUnit, mentions, type Occurrence, ownBlocksOf } from "../../link/unit.js";
import { meansOneOf } from "../../link/usage.js";
import { distinct, getOrCreate } from "../../support/collections.js";
import type { RuleContext } from "./rule.js";
import { findUser, smallestFirst, spellingsOf, usesNamed } from "./users.js";

const MOST_TYPES_FOLLOWED = 200;
const MOST_CARRIERS_TRIED = 8;

/** A type without the arguments of the project's own templates, which may be mere tags. */
export function withoutTags(type: string): string {
  let [before, after] = ["", type];
  while (before !== after) {
    before = after;
    after = before.replace(/([\w:]+)<([^<>]*)>/g, (_, name, inner) =>
      name.startsWith("std::") ? `${name}{${inner}}` : name,
    );
  }
  return after.replaceAll("{", "<").replaceAll("}", ">");
}

/** Follows the types in signatures, and on through their members. */
export class Cargo {
  private readonly members = new Map<string, string[]>();

  constructor(private readonly context: RuleContext) {}

  /** The classes from headers that a function or variable carries. A member function carries its own. */
  of({ parameters = [], type, roughType, member, kind }: LinkedSymbol, unit: LinkedUnit): LinkedSymbol[] {
    const own = kind === "function" && !member?.static ? member?.classKey : undefined;
    const names = new Set(distinct([...parameters, type ?? roughType, own]).flatMap(namesIn));
    const classes: LinkedSymbol[] = [];
    for (const name of names) {
      const symbol = names.size <= MOST_TYPES_FOLLOWED ? this.definitionIn(name, unit) : undefined;
      if (!symbol) continue;
      classes.push(symbol);
      const inner = getOrCreate(this.members, `${symbol.path} ${name}`, () =>
        (this.context.evidence.normalForm({ symbol, unit })?.fields ?? []).flatMap((field) =>
          namesIn(field.type),
        ),
      );
      for (const each of inner) names.add(each);
    }
    return classes;
  }

  /** The class of this qualified name, if the unit has it from a header. */
  definitionIn(key: string, unit: LinkedUnit): LinkedSymbol | undefined {
    const isIt = ({ symbol, units }: Occurrence): boolean =>
      symbol.key === key &&
      symbol.kind === "class" &&
      Boolean(symbol.hash && symbol.inHeader) &&
      units.includes(unit);
    return this.context.index.group(key.split("::").at(-1)!).find(isIt)?.symbol;
  }
}

function namesIn(type: string): string[] {
  return withoutTags(type).match(/\w+(?:::\w+)*/g) ?? [];
}

export function definitionsOf(unit: LinkedUnit): LinkedSymbol[] {
  return ownBlocksOf(unit).flatMap(({ symbols }) => symbols.filter(isStrong));
}

/** The first route is that of the definition. */
export function findCrossing(
  definers: readonly LinkedUnit[],
  users: readonly LinkedUnit[],
  carries: (symbol: LinkedSymbol, definer: LinkedUnit) => boolean,
  context: RuleContext,
): Meeting | undefined {
  let tried = 0;
  for (const unit of definers) {
    for (const symbol of definitionsOf(unit)) {
      const named = users.filter((user) => spellingsOf(symbol).some((name) => mentions(user, name)));
      if (named.length === 0 || !carries(symbol, unit)) continue;
      const user = findUser([{ symbol, units: [unit] }], [smallestFirst(named)], context, (each) => {
        tried++;
        return usesNamed(symbol, each, context).find((use) => meansOneOf(use, [symbol]));
      });
      if (user || tried >= MOST_CARRIERS_TRIED) return user?.meeting;
    }
  }
  return undefined;
}
