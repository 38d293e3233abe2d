/** What a rule is given and what it returns. */
import type { Fix, Location, RelatedLocation, RuleId, Severity } from "../../finding.js";
import type { Programs } from "../../link/programs.js";
import type { SymbolIndex } from "../../link/symbol-index.js";
import { type LinkedSymbol, UNNAMED_NAMESPACE } from "../../link/symbol.js";
import type { LinkedUnit, Occurrence } from "../../link/unit.js";
import type { Usage } from "../../link/usage.js";
import type { Trace } from "../../preprocess/output.js";
import type { NormalForm } from "../../link/normal-form.js";

export interface Rule {
  id: RuleId;
  offByDefault?: true;
  /** `group` holds every occurrence of one name in one configuration. */
  check?(group: Occurrence[], context: RuleContext): Fault[];
  /** For faults that start from a feature of the build, and not from one name. Most builds give none. */
  surveys?(context: RuleContext): Survey[];
  /** For a rule about what a change does, rather than about the result. */
  compare?(group: Occurrence[], context: RuleContext, base: RuleContext): Fault[];
}

/** A part of the build to look through. A review skips it where neither its units nor its `setting` have changed. */
export interface Survey {
  id: string;
  units: readonly LinkedUnit[];
  /** All else that the faults depend on. */
  setting: string;
  faults(): Fault[];
}

export interface RuleContext {
  programs: Programs;
  index: SymbolIndex;
  evidence: Evidence;
  /** Only some of the units are there, so nothing follows from what none of them has. */
  isSample: boolean;
  /** The project is known to be built for this platform. */
  isListed: boolean;
  /** Undefined for a unit of the build that does not count. */
  unitAt(index: number): LinkedUnit | undefined;
  /** Whether the file is the source of some unit. */
  isCompiled(path: string): boolean;
  readersOf(path: string): LinkedUnit[];
  filesOf: (unit: LinkedUnit) => string[];
}

/** Detail that symbols leave out. It is worked out on demand, so ask only once there is a fault. */
export interface Evidence {
  lines(path: string): string[];
  trace(witness: Witness): Trace;
  /** How the unit gets the symbol's whole file, and the macros on which that depends. */
  fileTrace(witness: Witness): FileTrace;
  normalForm(witness: Witness): NormalForm | undefined;
  /** With the name of a function or variable, code that does not lead to it may be left out. */
  usage(unit: LinkedUnit, name?: string): Usage;
}

export type FileTrace = Pick<Trace, "includedFrom" | "macros">;

/** A symbol in one unit. */
export interface Witness {
  symbol: LinkedSymbol;
  unit: LinkedUnit;
}

export interface Fault {
  /** Identifies what is at fault across versions, whatever its file and line. */
  entity: string;
  /** The places that take part. The finding stands on one of them, by default the first. */
  sides: Side[];
  /** For a fault in one place that more and more units can join: how many have. */
  dissenters?: number;
  /** Each side is at fault by itself, so silencing one leaves the others. */
  isList?: true;
  /** It is about one definition that clashes with nothing yet. */
  hazard?: true;
  /** Two units see one definition differently, but lay out its objects alike. */
  keepsLayout?: boolean;
}

export interface Side extends Location {
  /** The qualified name to report, and the word to point at. */
  name: string;
  shortName: string;
  symbol: LinkedSymbol;
  severity: Severity;
  guesses: string[];
  /** The units that show the fault; the search for its cause starts from them. */
  witnesses: Witness[];
  /** Called only for the side that is reported. */
  explain(): Explanation;
}

export interface Explanation {
  title: string;
  /** The proof and what will happen, a sentence or two each. */
  details: string[];
  remedy: string;
  related?: RelatedLocation[];
  fix?: Fix | undefined;
}

type Assessment = Pick<Side, "severity" | "guesses" | "witnesses" | "explain">;

export function sideAt(symbol: LinkedSymbol, assessment: Assessment): Side {
  const { path, line, name, shortName } = symbol;
  return { path, line, name, shortName, symbol, ...assessment };
}

export function faultAt(symbol: LinkedSymbol, assessment: Assessment): Fault {
  // Internal linkage is the same fault whether `static` or an unnamed namespace gives it.
  const entity = symbol.key.replaceAll(`${UNNAMED_NAMESPACE}::`, "");
  return { entity, sides: [sideAt(symbol, assessment)] };
}

export function hazardAt(symbol: LinkedSymbol, assessment: Assessment): Fault {
  return { ...faultAt(symbol, assessment), hazard: true };
}

export function witnessOf({ symbol, units }: Occurrence): Witness {
  return { symbol, unit: units[0]! };
}
