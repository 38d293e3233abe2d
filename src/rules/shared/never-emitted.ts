/** For `definition-not-visible`: what looks like a definition, and makes no symbol in any unit. */
import { BINDS_ANYTHING, BINDS_ELEMENT, bindsMention } from "../../link/mentions.js";
import type { LinkedSymbol } from "../../link/symbol.js";
import {
  countMentions,
  isMentionedIn,
  type LinkedUnit,
  mentions,
  type Occurrence,
  sourcesOf,
  unitsOf,
} from "../../link/unit.js";
import { meansOneOf, type Use } from "../../link/usage.js";
import { distinct } from "../../support/collections.js";
import { type Explanation, type Fault, faultAt, type RuleContext } from "./rule.js";
import { likelyUsers, MOST_ASKED, reachTest, usedAt, usesNamed } from "./users.js";
import { at, code, unitName } from "./wording.js";

const LINES_OF_A_CALL = 4;

export function inlineOnlyInC(
  forms: Occurrence[],
  group: Occurrence[],
  context: RuleContext,
): Fault | undefined {
  const { symbol } = forms[0]!;
  const holders = unitsOf(forms);
  // A later declaration without `inline`, or with `extern`, makes the unit emit it. So may a C++ unit.
  const emits = ({ symbol: other, units }: Occurrence): boolean =>
    other.shortName === symbol.shortName &&
    other.externC === true &&
    !other.inlineOnly &&
    (other.hash !== undefined || (!other.inline && units.some((unit) => holders.has(unit))));
  if (group.some(emits)) return undefined;
  const user = findOwnUse(symbol, likelyUsers(symbol, holders).flat(), context, () => true);
  return (
    user &&
    faultIn(user, symbol, {
      title: `${code(symbol.name)} is \`inline\` in C, and no source has its external definition`,
      details: [
        `Since C99 such a definition makes no symbol, and ${unitName(user.unit)} uses it at ${at(user.use)}.`,
        "The link fails with an undefined reference wherever the compiler does not expand the call, as in a debug build.",
      ],
      remedy: "Make it `static inline`, or declare it `extern inline` in one source file.",
    })
  );
}

export function constantWithoutDefinition(
  forms: Occurrence[],
  group: Occurrence[],
  context: RuleContext,
): Fault | undefined {
  const { symbol } = forms[0]!;
  // MSVC makes the definition itself.
  if (forms[0]!.units[0]!.flags.platform === "windows") return undefined;
  const isDefined = ({ symbol: other }: Occurrence): boolean =>
    other.key === symbol.key && !other.undefinedConstant;
  if (group.some(isDefined)) return undefined;
  const { shortName, path, member } = symbol;
  const isSuspectIn = (file: string, unit: LinkedUnit): boolean =>
    symbol.undefinedConstant === "object" || mayBeBoundIn(context.evidence.lines(file), shortName, unit);
  const holders = [...unitsOf(forms)];
  const isBoundInHeader = isMentionedIn(path, holders[0]!, [shortName]) && isSuspectIn(path, holders[0]!);
  const candidates = [
    ...holders.filter(
      (unit) => mentions(unit, shortName) && sourcesOf(unit).some((file) => isSuspectIn(file, unit)),
    ),
    ...(isBoundInHeader
      ? [
          ...holders.filter((unit) => mentions(unit, member!.classGroup)),
          ...holders.filter(reachTest([shortName])),
        ]
      : []),
  ];
  const user = findOwnUse(symbol, distinct(candidates), context, (use) => use.bound === true);
  return (
    user &&
    faultIn(user, symbol, {
      title: `${code(symbol.name)} needs a definition outside its class, and has none`,
      details: [
        `${unitName(user.unit)} needs its address: it binds a reference or a pointer to it, first using it at ${at(user.use)}.`,
        "The link fails with an undefined reference unless the optimizer removes that use.",
      ],
      remedy:
        "Define it in one source file, or pass a copy of its value. From C++17 on, a `constexpr` member needs no definition.",
    })
  );
}

/** Most constants are only read. This goes by the text, and only spares asking. */
function mayBeBoundIn(lines: string[], name: string, unit: LinkedUnit): boolean {
  if (!/^\w+$/.test(name)) return false;
  const alone = new RegExp(`([(,&=]|^)\\s*(?:\\w+::)*${name}\\s*(?:[),;]|$)`);
  return lines.some((line, index) => {
    const before = line.includes(name) && alone.exec(line);
    if (!before) return false;
    if (before[1] === "&" || before[1] === "=") return line.includes("&");
    const text =
      lines.slice(Math.max(0, index - LINES_OF_A_CALL), index).join(" ") + line.slice(0, before.index + 1);
    const callee = calleeAtEnd(text);
    return (
      BINDS_ANYTHING.test(callee) ||
      BINDS_ELEMENT.test(callee) ||
      countMentions(unit.blocks, bindsMention(callee)) > 0
    );
  });
}

/** The word before the last parenthesis that is still open. */
function calleeAtEnd(text: string): string {
  let open = text.length - 1;
  for (let depth = 0; open >= 0; open--) {
    depth += Number(text[open] === ")") - Number(text[open] === "(");
    if (depth < 0) break;
  }
  return /(\w+)\s*(?:<[^()]*>\s*)?$/.exec(text.slice(Math.max(0, open - 200), Math.max(0, open)))?.[1] ?? "";
}

interface OwnUse {
  unit: LinkedUnit;
  use: Use;
}

function findOwnUse(
  symbol: LinkedSymbol,
  units: LinkedUnit[],
  context: RuleContext,
  counts: (use: Use) => boolean,
): OwnUse | undefined {
  for (const unit of units.filter((each) => context.programs.isBuilt(each)).slice(0, MOST_ASKED)) {
    const use = usesNamed(symbol, unit, context).find((each) => meansOneOf(each, [symbol]) && counts(each));
    if (use) return { unit, use };
  }
  return undefined;
}

function faultIn({ unit, use }: OwnUse, symbol: LinkedSymbol, explanation: Explanation): Fault {
  return faultAt(symbol, {
    severity: "warning",
    guesses: distinct([symbol.doubt]),
    witnesses: [{ symbol, unit }],
    explain: () => ({ ...explanation, related: [usedAt(use)] }),
  });
}
