/** A function of which every includer of a header gets a private copy. */
import { SymbolIndex } from "../link/symbol-index.js";
import { distinct, getOrCreate } from "../support/collections.js";
import { mayExpandTo } from "./shared/head-macros.js";
import { type LinkedSymbol, UNNAMED_NAMESPACE } from "../link/symbol.js";
import { isMentionedIn, type Occurrence, unitsOf } from "../link/unit.js";
import {
  internalDefinitions,
  isCompiledOnceByDesign,
  isShapedByItsIncluder,
  isWrittenForC,
  surestForm,
} from "./shared/header-role.js";
import { replaceStatic } from "./shared/inline-fix.js";
import {
  type Explanation,
  type Fault,
  hazardAt,
  type Rule,
  type RuleContext,
  witnessOf,
} from "./shared/rule.js";
import { code } from "./shared/wording.js";

export const staticInHeader: Rule = { id: "static-in-header", check };

const INLINE = /^(?:_*(?:force|always_)?inline_*|constexpr)$/;
/** With these a C header says that each includer is to take what it needs. */
const MEANT_AS_COPY = /^(?:_*(?:unused|maybe_unused|noinline)_*|\w*UNUSED\w*|\w*(?:NO|NEVER)_?INLINE\w*)$/;

const mostAllowUnused = new WeakMap<SymbolIndex, boolean>();

function check(group: Occurrence[], context: RuleContext): Fault[] {
  return internalDefinitions(group, context).flatMap((definition) => {
    const witness = witnessOf(surestForm(definition));
    const { symbol } = witness;
    // A function with state is reported as per-unit-state.
    if (symbol.kind !== "function" || definition.some((form) => form.symbol.staticLocals)) return [];
    const isInline = definition.some(
      (form) => form.symbol.inline || form.symbol.template || form.symbol.specialization,
    );
    const isForC = isWrittenForC(definition, context);
    if ((isInline && isForC) || isCompiledOnceByDesign(definition, context)) return [];
    const isOnlyC = [...unitsOf(definition)].every((unit) =>
      unit.index === undefined ? isForC : unit.flags.language === "c",
    );
    if (!isInline && isForC && mayExpandTo(INLINE, witness, context.evidence)) return [];
    const isStyle =
      isInline ||
      allowsUnused(definition, context) ||
      // C has no ODR, so there the only harm is a warning, which MSVC does not give, and a call in the header prevents.
      (isOnlyC && witness.unit.flags.platform === "windows") ||
      (isForC && isMentionedIn(symbol.path, witness.unit, [symbol.shortName])) ||
      isShapedByItsIncluder(witness, context.evidence) ||
      mayExpandTo(isOnlyC ? MEANT_AS_COPY : INLINE, witness, context.evidence);
    const explain = (): Explanation => ({
      title: `${code(symbol.name)} has internal linkage in a header`,
      details: [
        "Each unit that includes the header gets its own copy, with its own address.",
        isForC
          ? "A unit that does not call it may get a warning about an unused function."
          : "An inline function or template that calls it means something else in each unit, which breaks the One Definition Rule.",
      ],
      remedy: remedy(symbol, isForC),
      fix: replaceStatic(definition, group, context),
    });
    const severity = isStyle ? "notice" : "warning";
    return hazardAt(symbol, { severity, guesses: distinct([symbol.doubt]), witnesses: [witness], explain });
  });
}

/** The build has turned the warning off. Where it compiles no includer, most of its other sources decide. */
function allowsUnused(definition: Occurrence[], { programs, index }: RuleContext): boolean {
  const includers = [...unitsOf(definition)].filter((unit) => programs.isBuilt(unit));
  if (includers.length > 0) return includers.some(({ flags }) => flags.allowsUnused);
  return getOrCreate(mostAllowUnused, index, () => {
    const built = index.units.filter((unit) => programs.isBuilt(unit));
    return 2 * built.filter(({ flags }) => flags.allowsUnused).length > built.length;
  });
}

function remedy({ key, specialization }: LinkedSymbol, isForC: boolean): string {
  if (isForC) return "Make it `static inline`, or move it to a source file.";
  if (key.includes(UNNAMED_NAMESPACE))
    return "Take it out of the unnamed namespace and make it `inline`, or move it to a source file.";
  if (specialization)
    return "Remove `static` from its template and make it `inline`, or move both to a source file.";
  return "Make it `inline` without `static`, or move it to a source file.";
}
