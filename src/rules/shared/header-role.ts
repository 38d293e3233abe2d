/** Tells ordinary headers from files and sections that are meant to be compiled by one unit of a program. */
import { isSourcePath } from "../../build/shared/files.js";
import { isStrong, type LinkedSymbol } from "../../link/symbol.js";
import { type Occurrence, sourcesOf, unitsOf } from "../../link/unit.js";
import { groupBy } from "../../support/collections.js";
import { mayExpandTo } from "./head-macros.js";
import { linesMatching } from "./line-search.js";
import { type Evidence, type RuleContext, type Witness, witnessOf } from "./rule.js";

const FRAGMENT_NAME =
  /(?:\.(?:inc|incl|def|ipp|tpp|tcc|txx|inl|impl|tbl|tab|gen|moc|xpm|xbm)|[-_.](?:inl|inc)\.h\w*)$/i;
const HEADER_NAME = /\.h[hp+x]*$/i;
const GENERATED_NOTE =
  /\b(?:auto(?:matically)?[- ]?generated|generated (?:by|from|with)|do not edit)\b|@generated/i;
const PRAGMA_ONCE = /^\s*#\s*pragma\s+once/;
const DIRECTIVE =
  /^\s*#\s*(?:(?:ifndef\s+|if\s+!\s*defined\W+)(?<tested>\w+)|define\s+(?<defined>\w+)|(?:if|include))/;
const FOR_BOTH_LANGUAGES = /^\s*(?:extern\s+"C"|#\s*if(?:def\s+|\s+defined\s*\(?\s*)__cplusplus\s*\)?\s*$)/;
const LINKAGE_WORD = /^(?:static|extern|_*inline_*)$/;
const FEWEST_BY_DESIGN = 5;
const LINES_OF_HEADING = 30;
/** Some includes and settings may come before a guard. */
const DIRECTIVES_BEFORE_GUARD = 3;
/** Following an includer replays its unit. */
const MOST_INCLUDERS_FOLLOWED = 3;

/** Occurrences by definition: one entity in one file, in whatever forms units see it. */
export function byDefinition(occurrences: Occurrence[]): Occurrence[][] {
  return [...groupBy(occurrences, ({ symbol }) => `${symbol.key} ${symbol.path}`).values()];
}

/** Whether a header's definition is there for one unit per program, and only one has it. */
export function isCompiledOnceByDesign(definition: Occurrence[], context: RuleContext): boolean {
  // Sources that the build joins into one unit may share a header's internal names on purpose.
  const isJoined = definition.every(({ units }) => units.every(({ parts = [] }) => parts.length > 1));
  return (isJoined || isMeantForOneUnit(definition, context)) && !context.programs.surestMeeting(definition);
}

export function isMeantForOneUnit(definition: Occurrence[], context: RuleContext): boolean {
  if (definition.every(({ symbol }) => symbol.switchedBy)) return true;
  return (
    isFragment(definition, context) ||
    isLeftOutByOthers(definition, context) ||
    hasSwitchedLinkage(definition, context)
  );
}

/** A file that an ordinary header includes reaches all users of that header, whatever its own name and form. */
function isFragment(definition: Occurrence[], { evidence }: RuleContext): boolean {
  const { symbol } = definition[0]!;
  if (!isPastedIn(symbol.path, evidence) && !isList(symbol, evidence)) return false;
  return [...unitsOf(definition)].slice(0, MOST_INCLUDERS_FOLLOWED).every((unit) => {
    const { includedFrom } = evidence.fileTrace({ symbol, unit });
    return includedFrom.every(({ path }) => isPastedIn(path, evidence));
  });
}

/** A fragment that uses its includer's macros is a template of sorts, and each includer needs its own copy. */
export function isShapedByItsIncluder(witness: Witness, evidence: Evidence): boolean {
  const sources = sourcesOf(witness.unit);
  return (
    isPastedIn(witness.symbol.path, evidence) &&
    evidence.fileTrace(witness).macros.some(({ setAt }) => setAt && sources.includes(setAt.path))
  );
}

function isPastedIn(path: string, evidence: Evidence): boolean {
  if (FRAGMENT_NAME.test(path) || isSourcePath(path)) return true;
  const lines = evidence.lines(path);
  const isGenerated = lines.slice(0, LINES_OF_HEADING).some((line) => GENERATED_NOTE.test(line));
  return (isGenerated || !HEADER_NAME.test(path)) && !isGuarded(lines);
}

/** Without a guard, a file that holds an array, or whose entries the includer's macros shape, is a table to be pasted in. */
function isList({ kind, path, line, fromMacro }: LinkedSymbol, evidence: Evidence): boolean {
  const lines = evidence.lines(path);
  return (fromMacro || (kind === "variable" && /\[/.test(lines[line - 1] ?? ""))) && !isGuarded(lines);
}

export function isGuarded(lines: string[]): boolean {
  if (linesMatching(lines, PRAGMA_ONCE).length > 0) return true;
  const directives = linesMatching(lines, DIRECTIVE).map(({ match }) => match.groups!);
  const defines = (name: string): boolean => directives.some(({ defined }) => defined === name);
  return directives
    .slice(0, DIRECTIVES_BEFORE_GUARD)
    .some(({ tested }) => tested !== undefined && defines(tested));
}

/** A macro in its head stands for `static inline` or `extern` in other units, and this unit's source changed that. */
function hasSwitchedLinkage(definition: Occurrence[], { index, evidence }: RuleContext): boolean {
  const witness = witnessOf(definition[0]!);
  const { symbol, unit } = witness;
  if (!isStrong(symbol) || unit.index === undefined) return false;
  const isOtherForm = ({ symbol: other, units }: Occurrence): boolean =>
    other.path === symbol.path &&
    other.line === symbol.line &&
    other.name === symbol.name &&
    !isStrong(other) &&
    units.some(
      ({ flags }) => flags.language === unit.flags.language && flags.standard === unit.flags.standard,
    );
  if (index.group(symbol.group).some(isOtherForm)) return true;
  if (!mayExpandTo(LINKAGE_WORD, witness, evidence)) return false;
  const { macros } = evidence.trace({ unit, symbol: { ...symbol, lastLine: symbol.line } });
  return macros.some(({ setAt }) => setAt && sourcesOf(unit).includes(setAt.path));
}

/** Other units of the program read the header without getting the definition, so a macro switches it. */
function isLeftOutByOthers(definition: Occurrence[], context: RuleContext): boolean {
  const { symbol } = definition[0]!;
  const holders = unitsOf(definition);
  const isOther = (unit: Occurrence["units"][number]): boolean =>
    !holders.has(unit) && unit.flags.language === definition[0]!.units[0]!.flags.language;
  const others = { symbol, units: context.readersOf(symbol.path).filter(isOther) };
  if (others.units.length === 0) return false;
  return (
    context.programs.surestMeeting([...definition, others], (a, b) => (a === others) !== (b === others)) !==
    undefined
  );
}

/** One such definition is a slip. Many, in a file that a single source includes, are that source's other half. */
export function isPartOfOneSource({ path }: LinkedSymbol, context: RuleContext): boolean {
  const readers = context.readersOf(path);
  const [reader] = readers;
  if (context.isSample || reader?.index === undefined || readers.some((unit) => unit.path !== reader.path))
    return false;
  const belongsInSource = (symbol: LinkedSymbol): boolean =>
    symbol.path === path &&
    (isStrong(symbol) ||
      (symbol.internal === true && !symbol.inline && !symbol.template && !symbol.constant && !symbol.member));
  const blocks = reader.blocks.filter((block) => block.paths.includes(path));
  return blocks.flatMap(({ symbols }) => symbols.filter(belongsInSource)).length >= FEWEST_BY_DESIGN;
}

/** Definitions with internal linkage in files that are included and never compiled. */
export function internalDefinitions(group: Occurrence[], context: RuleContext): Occurrence[][] {
  const internal = group.filter(({ symbol }) => symbol.internal && !context.isCompiled(symbol.path));
  return internal.length === 0 ? [] : byDefinition(internal);
}

/** `static const char* NAME = "text";` only lacks a second `const`, unless something writes it. */
export function isUnwrittenText({ literalText }: LinkedSymbol, { index }: RuleContext): boolean {
  return literalText !== undefined && !index.isMentioned(`${literalText}=`);
}

/** The form of a definition that rests on the fewest guesses. */
export function surestForm(definition: Occurrence[]): Occurrence {
  return definition.find(({ symbol }) => !symbol.doubt) ?? definition[0]!;
}

/** Sources that include the definition; a header that is checked alone does not count. */
export function countIncluders(definition: Occurrence[]): number {
  return new Set([...unitsOf(definition)].flatMap((unit) => (unit.index === undefined ? [] : unit.path)))
    .size;
}

export function isWrittenForC(definition: Occurrence[], context: RuleContext): boolean {
  const { path } = definition[0]!.symbol;
  if (definition.some(({ symbol }) => symbol.compiledAsC)) return true;
  if (context.readersOf(path).some((unit) => unit.flags.language === "c")) return true;
  return linesMatching(context.evidence.lines(path), FOR_BOTH_LANGUAGES).length > 0;
}
