/** What the preprocessor takes and gives. */
import type { Location } from "../finding.js";

/** The files that units may include. */
export interface FileSource {
  /** Path to an id that changes whenever the content does. */
  readonly files: ReadonlyMap<string, string>;
  /** Decoded text; undefined for a binary or unreadable file. Throws `LimitError`. */
  text(path: string): string | undefined;
}

/** How a unit is compiled. Units that share one object of this type share work. */
export interface CompileOptions {
  platform: "linux" | "windows" | "macos";
  language: "c" | "c++";
  standard: number;
  cuda?: true;
  oldInline?: true;
  defines: readonly { name: string; value: string | null }[];
  uncertainMacros: readonly string[];
  /** Present where the build may define macros that are listed nowhere. */
  unread?: string;
  includeDirs: readonly string[];
  guessedDirs?: readonly { folder: string; guess: string }[];
  searchBySuffix: boolean;
  forcedIncludes: readonly string[];
  cpuOptions: readonly string[];
}

export interface PreprocessedUnit {
  placements: Placement[];
  /** Every file that was read, the source first. */
  reads: string[];
  /**
   * Every look-up on which the result depends, beyond the content of `reads`. Each is a key of
   * `lookupKeys(path)`: the unit is out of date once a file with that key appears or disappears.
   */
  lookups: number[];
  /** Files that an `#include` names in a branch that was not taken. They may be in `reads` too. */
  passedOver: string[];
  /** Files with code that was passed over because of the language standard. */
  forOtherStandards: string[];
  /** The standard library's layout macros, as they stood at the first header from outside the repository. */
  librarySwitches?: { name: string; value: string }[] | undefined;
  /** Set where the unit went past a limit or is not C or C++; `placements` is then empty. */
  skipped?: { path: string; reason: string; kind: "limit" | "foreign" };
  /** An `#error` that was reached for certain: the unit does not compile in this configuration. */
  error?: Location;
}

/** A segment at its place in one unit. */
export interface Placement {
  segment: Segment;
  /** The file is included under a condition that rests on a guess; a clause for a message. */
  doubt?: string;
  /** The file is included under a condition that this macro, set by the unit's own source, switches on. */
  switchedBy?: string;
}

/**
 * Some text of one file, never empty, that spans none of its `#include` lines. Units that see the same text get the
 * same object, so later stages can key their work on it.
 */
export interface Segment {
  readonly path: string;
  /** Equal digests mean equal path and text, in any process. */
  readonly digest: string;
  text(): ExpandedText;
  /** Room for the next stage to note what it last made of it, without a look-up. */
  lastReading?: unknown;
}

export interface ExpandedText {
  /** Ids in the `TokenTable`. */
  tokens: Int32Array;
  /** Each token's line. Negative for one that a macro made: minus the line of the outermost invocation. */
  lines: Int32Array;
  /** The `#pragma pack` value from token `from` on, in order; 0 or no entry is the default packing. */
  packing: { from: number; value: number }[];
  /** Tokens that rest on a guess. An empty range marks a place where tokens may be missing. */
  doubts: (TokenRange & { reason: string })[];
  /** Tokens under a condition that a macro set by the unit's own source switches on. */
  switches: (TokenRange & { macro: string })[];
}

/** `to` is exclusive. */
export interface TokenRange {
  from: number;
  to: number;
}

/** How one unit saw some lines of one file, for a finding's proof and cause. */
export interface Trace {
  tokens: { text: string; line: number }[];
  /** Macros that those lines expand or that their own and enclosing conditions test, also through others. */
  macros: MacroUse[];
  /** Those of them that we supply for a header outside the repository. They are not in `macros`. */
  standIns: string[];
  packing: { value: number; setAt?: Location };
  /** The `#include` lines that lead to the file, the source's own first. */
  includedFrom: Location[];
}

export interface MacroUse {
  name: string;
  /** The replacement text; undefined where the macro is not defined. */
  value: string | undefined;
  /** Its `#define` or `#undef`; undefined for build flags and built-in macros. */
  setAt?: Location;
}
