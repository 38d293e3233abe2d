/** What the build files say, as plain data that survives JSON. It holds no line numbers. */
import type { BuildSystem, Platform } from "../settings/settings.js";

/** The folder in which the build would write its files. */
export const BUILD_FOLDER = "<build>";

export interface BuildModel {
  /** The systems that were read, each with the number of sources that it owns on some platform. */
  systems: { name: BuildSystem; sources: number }[];
  /** One for each platform analysed, the listed platforms first. */
  configurations: Configuration[];
  /** Every file whose content was read. The model depends on these, the list of paths and the settings. */
  reads: string[];
  /** Of the bystanders among the paths, it depends only on those that these would find; see `build-files.ts`. */
  searches: string[];
  /** What could not be read or known, for people. */
  notes: string[];
  /** Build files that went past a limit. */
  skipped: { path: string; reason: string }[];
  /** Files that were left unread, whole or in part, for another reason. */
  unread: { path: string; reason: string }[];
}

export interface Configuration {
  platform: Platform;
  /** False where neither the settings nor the main build list the platform, so that nothing here is an error. */
  listed: boolean;
  /** Distinct sets of flags; units point into this list. */
  flags: Flags[];
  /** Distinct pairs of source and flags, sorted by path; targets point into this list. */
  units: Unit[];
  targets: Target[];
  programs: Program[];
  /** Text of the files that the build would write, by path. The build folder is `<build>/`. */
  generated: Record<string, string>;
  /** For a generated file, the file of the repository that it follows line by line. */
  templates: Record<string, string>;
  /** Flags for a header that nothing includes, as an index into `flags`. */
  headerFlags: number;
  /** The same for a `.cuh`. Absent where some CUDA sources are not analysed, since those may be its includers. */
  cudaHeaderFlags?: number;
  /**
   * Why units are loose: there is no build description (`undescribed`, the default), there is one that
   * no reader understands (`unread`), or the one that was read does not name them (`left-out`).
   */
  looseUnits?: "undescribed" | "unread" | "left-out";
  /** Only the first platform has them. */
  alternatives?: Alternative[];
}

/** Another build type, or one option turned on, under which the units of a program disagree about a macro. */
export interface Alternative {
  /** Completes "the project is also built with". */
  label: string;
  isBuildType: boolean;
  /** The macros that only a part of some program gets. */
  macros: string[];
  /** The units of those programs, by the definitions that they get after their usual ones. */
  changes: { defines: Flags["defines"]; units: number[] }[];
  /** The generated files that have another text there. */
  generated?: Record<string, string> | undefined;
}

export interface Flags {
  platform: Platform;
  language: "c" | "c++";
  /** The standard's year, such as 2011 or 2020. */
  standard: number;
  /** An older standard that the build says is enough for the code, as with `cxx_std_11`. */
  oldestStandard?: number;
  /** In order. `name` may hold a parameter list; a null value undefines. */
  defines: { name: string; value: string | null }[];
  /** Macros that the build may or may not define, or whose value is unknown. Listed in `defines` if likely. */
  uncertainMacros: string[];
  /** Why the build may define macros that are listed nowhere, as a clause: it links a target that was not read, say. */
  unread?: string;
  /** From the repository's root, which is `""`. Folders outside the repository are left out. */
  includeDirs: string[];
  /** Folders that the build may or may not pass, each with the reason as a clause. The likely ones are in `includeDirs`. */
  guessedDirs?: { folder: string; guess: string }[];
  /** The include folders may be incomplete, so an include that fails is matched against path suffixes. */
  searchBySuffix: boolean;
  /** Paths or include names to read before the source. */
  forcedIncludes: string[];
  hiddenVisibility: boolean;
  /** Options such as `-mavx2` and `/arch:AVX2`, sorted. */
  cpuOptions: string[];
  /** `-fcommon`: C's tentative definitions merge. */
  commonSymbols: boolean;
  /** `-Wno-unused-function`: the project does not mind a static function that a unit leaves unused. */
  allowsUnused?: true;
  /** `-fgnu89-inline`: in C, `inline` means what it did before C99. */
  oldInline?: true;
  /** `-fshort-enums`, `-fpack-struct`, `-fpack-struct=N` and `/ZpN`, where no later option undoes them. Sorted. */
  layoutSwitches?: string[];
  /** Why the build may not pass those switches, as a clause for a message. */
  layoutGuess?: string;
  /** A CUDA source, seen as the host pass of nvcc sees it. Its `language` is C++. */
  cuda?: true;
  /** Macros of alternatives. The analysis notes which of the unit's headers depend on them. */
  watchedMacros?: string[];
}

export interface Unit {
  path: string;
  flags: number;
  /** No target names this source. It counts only if no other unit includes it; `inferPrograms` places it. */
  loose?: boolean;
  /** A loose source in the folder of a project that was read. That project does not build it, so nothing is inferred. */
  isLeftOut?: true;
  /** For a source that the build writes: the repository's sources that it includes. */
  parts?: string[];
}

/** The symbols that a unit defines for others, and those of theirs that it uses. Equal numbers are one symbol. */
export interface References {
  defines: number[];
  /** Those of them that stand in its own source. */
  definesInSource: number[];
  uses: number[];
}

export type TargetKind = "executable" | "shared" | "module" | "static" | "object";

export interface Target {
  name: string;
  kind: TargetKind;
  /**
   * `guess` says why the source may not be compiled into the target, as a clause for a message.
   * A unity build joins the sources that have one `batch` into one unit, in the order of this list.
   */
  units: { unit: number; guess?: string; batch?: number }[];
  /** Why the real batches may be other ones, as a clause for a message. */
  batchGuess?: string;
  /** The macro to which a unity build gives another value in each source. */
  unityId?: string;
  /** Its link takes the first of several definitions, and does not fail. */
  allowsDuplicates?: true;
  /** For a shared library: the include folders that it hands to its users. */
  publicIncludeDirs?: string[];
  /** Which symbols its link exports and which it hides. */
  versionScript?: VersionScript;
  /** `--exclude-libs`: the static libraries whose symbols its link hides, as `ALL` or names of targets. */
  excludedLibs?: string[];
}

/** Glob patterns for the linker's names. One with `C++ ` in front is for demangled names. */
export interface VersionScript {
  global: string[];
  local: string[];
  /** The link names a script that could not be read, so any symbol may be hidden. */
  unread?: true;
}

/** One link. A static library that nothing links is a program too: its users will link it. */
export interface Program {
  name: string;
  /** The program's own target first, then all that it pulls in, directly or not. */
  members: ProgramMember[];
}

export interface ProgramMember {
  target: number;
  /** `object`: always in the link. `archive`: in it on demand. `shared`: in another binary, loaded with it. */
  via: "object" | "archive" | "shared";
  /** Why the target may not be part of the program, as a clause for a message. */
  guess?: string;
}
