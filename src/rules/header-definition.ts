/** A function or variable that every includer of a header defines anew. */
import { distinct } from "../support/collections.js";
import type { Meeting } from "../link/programs.js";
import { isStrong, type LinkedSymbol } from "../link/symbol.js";
import type { LinkedUnit, Occurrence } from "../link/unit.js";
import { provenSeverity, witnessesOf } from "./shared/clash.js";
import { byDefinition, countIncluders, isMeantForOneUnit, surestForm } from "./shared/header-role.js";
import { addInline } from "./shared/inline-fix.js";
import {
  type Explanation,
  type Fault,
  faultAt,
  hazardAt,
  type Rule,
  type RuleContext,
  witnessOf,
} from "./shared/rule.js";
import { isWeakByPragma } from "./shared/pragmas.js";
import { ACROSS_BINARIES, DUPLICATES_ALLOWED, bothRoutes, code, linkFails } from "./shared/wording.js";

export const headerDefinition: Rule = { id: "header-definition", check };

const OLD_INLINE =
  "Before C99, and with `-fgnu89-inline`, a plain `inline` function is an ordinary definition.";

function check(group: Occurrence[], context: RuleContext): Fault[] {
  const strong = group.filter(isStrongOccurrence);
  if (!strong.some(({ symbol }) => symbol.inHeader)) return [];
  return byDefinition(strong).flatMap((all) => {
    const definition = all.filter(({ symbol }) => symbol.inHeader);
    if (definition.length === 0) return [];
    const meeting = context.programs.surestMeeting(definition);
    // In a program that also compiles the file, it is a duplicate-definition.
    const duplicate = compiledAndIncluded(all, context);
    if (duplicate && (!meeting || meeting.program === duplicate.program)) return [];
    if (!meeting && isMeantForOneUnit(definition, context)) return [];
    if (isWeakByPragma(definition[0]!.symbol, context.evidence)) return [];
    const explain = (): Explanation => explanation(definition, group, meeting, context);
    if (!meeting) {
      const witness = witnessOf(surestForm(definition));
      const guesses = distinct([witness.symbol.doubt]);
      return hazardAt(witness.symbol, { severity: "warning", guesses, witnesses: [witness], explain });
    }
    const witnesses = witnessesOf(meeting);
    const guesses = distinct([
      ...meeting.guesses,
      ...witnesses.map(({ symbol }) => symbol.doubt),
      unityDoubt(meeting),
    ]);
    const severity = provenSeverity(meeting.allowsDuplicates ? "warning" : "error", meeting, guesses);
    return faultAt(witnesses[0].symbol, { severity, guesses, witnesses, explain });
  });
}

function unityDoubt({ routes: [a, b] }: Meeting): string | undefined {
  const isJoined = ({ index }: LinkedUnit): boolean =>
    a.target.units.some(({ unit, batch }) => unit === index && batch !== undefined);
  const mayBeJoined = a.target === b.target && isJoined(a.unit) && isJoined(b.unit);
  return mayBeJoined
    ? `the unity build of ${code(a.target.name)} may join the two sources into one`
    : undefined;
}

/** A program in which one unit has the definition's file as its source, and another includes it. */
export function compiledAndIncluded(forms: Occurrence[], { programs }: RuleContext): Meeting | undefined {
  if (forms.every(({ symbol }) => symbol.inHeader === forms[0]!.symbol.inHeader)) return undefined;
  return programs.surestMeeting(forms, (a, b) => a.symbol.inHeader !== b.symbol.inHeader);
}

/** Under `-fcommon` the linker merges C's tentative definitions. */
export function isStrongOccurrence({ symbol, units }: Occurrence): boolean {
  if (!isStrong(symbol)) return false;
  return (
    !symbol.tentative || !units.every(({ flags }) => flags.commonSymbols || flags.platform === "windows")
  );
}

function explanation(
  definition: Occurrence[],
  group: Occurrence[],
  meeting: Meeting | undefined,
  context: RuleContext,
): Explanation {
  const { symbol } = definition[0]!;
  const related = (meeting ? witnessesOf(meeting) : []).flatMap((witness) => {
    const [include] = context.evidence.fileTrace(witness).includedFrom;
    return include ? [{ ...include, message: "This unit gets a definition through this include." }] : [];
  });
  return {
    title: `${code(symbol.name)} is defined in a header${canBeInline(symbol) ? " without `inline`" : ""}`,
    details: [
      ...(isOldInline(definition[0]!, context) ? [OLD_INLINE] : []),
      ...(meeting
        ? proof(meeting)
        : [hazard(context.isSample ? undefined : countIncluders(definition), symbol)]),
    ],
    remedy: remedy(symbol),
    related,
    fix: addInline(definition, group, context),
  };
}

function isOldInline({ symbol, units }: Occurrence, { evidence }: RuleContext): boolean {
  const { standard, oldInline } = units[0]!.flags;
  const head = evidence.lines(symbol.path).slice(symbol.firstLine - 1, symbol.line);
  return symbol.compiledAsC === true && (oldInline ?? standard < 1999) && /inline/i.test(head.join());
}

function proof(meeting: Meeting): string[] {
  const { name } = meeting.program;
  return [
    `Every unit that includes it gets a definition of its own, and ${code(name)} ${meeting.isLinked ? "links" : "holds"} two of them (${bothRoutes(meeting)}).`,
    meeting.acrossBinaries
      ? ACROSS_BINARIES
      : meeting.allowsDuplicates
        ? DUPLICATES_ALLOWED
        : linkFails(meeting, "a multiple definition"),
  ];
}

function hazard(includers: number | undefined, { compiledAsC, constant }: LinkedSymbol): string {
  const inC = compiledAsC && constant;
  const today =
    includers === 0
      ? " No source is known to include it yet."
      : " No program is known to compile it twice yet.";
  const fails = `The link fails with a multiple definition as soon as two ${inC ? "C " : ""}units of one program include it.`;
  return `${inC ? "In C a `const` has external linkage. " : ""}${fails}${includers === undefined ? "" : today}`;
}

function canBeInline(symbol: LinkedSymbol): boolean {
  return !symbol.compiledAsC && symbol.key !== "main";
}

function remedy(symbol: LinkedSymbol): string {
  if (symbol.key === "main") return "Move it to a source file.";
  if (symbol.fromMacro)
    return "A macro makes it: use that in a source file instead, or have it write `inline`.";
  if (symbol.kind === "function") {
    return `Make it ${symbol.compiledAsC ? "`static inline`" : "`inline`"}, or move the definition to a source file.`;
  }
  const move = symbol.member
    ? "Move the definition to a source file"
    : "Declare it `extern` here and define it in one source file";
  return symbol.compiledAsC ? `${move}.` : `${move}, or from C++17 on make it \`inline\`.`;
}
