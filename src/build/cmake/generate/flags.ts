/** Turns the requirements of a compilation, and the variables of its folder, into flags. */
import type { Platform } from "../../../settings/settings.js";
import { compareText, getOrCreate, distinct } from "../../../support/collections.js";
import {
  doubtFolders,
  doubtLayout,
  foldersIn,
  macroName,
  macrosIn,
  splitOptions,
  uncertainMacros,
} from "../../shared/options.js";
import { applyOptions, defaultFlags, isResponseFile, parseDefine, standardYear } from "../../shared/flags.js";
import { hostOptions } from "../../shared/nvcc.js";
import { findUnknownOptions } from "../../shared/unread.js";
import { BUILD_FOLDER, type Flags } from "../../model.js";
import { nonEmptyElements } from "../language/lists.js";
import { valueOf, type Value } from "../../shared/value.js";
import { isOn } from "../language/truth.js";
import { checkDepth } from "../../shared/budget.js";
import { unite, type Doubts } from "../../shared/doubts.js";
import { POSSIBLE_DEFINITIONS, type Directory, type CMakeRun } from "../run.js";
import { COMPILE_FEATURES } from "../toolchain.js";
import { BINARY_ROOT, UNKNOWN_FOLDER, modelPath, resolvePath } from "../file-view.js";
import { SHELL_PREFIX, type Requirements } from "./requirements.js";

/** Builds define these only for compilers that lack them, and the assumed ones lack none that matters. */
const STANDARD_NAME =
  /^(?:const|inline|volatile|restrict|signed|bool|(?:s?size|ptrdiff|wchar|u?int(?:\d+|ptr|max)|u_int\d+|off|pid|[ug]?id|mode|dev|ino|nlink|time|socklen)_t)$/;

const LANGUAGES = { C: "c", CXX: "c++", CUDA: "cuda" } as const;

export class DirectoryFlags {
  /** Most targets of a folder ask for the same. */
  private readonly known = new Map<string, Flags>();

  constructor(
    private readonly cmake: CMakeRun,
    private readonly directory: Directory,
  ) {}

  flagsFor(requirements: Requirements): Flags {
    const key = JSON.stringify(requirements);
    this.cmake.budget.spendOnText(key.length);
    return getOrCreate(this.known, key, () => this.compute(requirements));
  }

  /** The folders as paths in the model. One of the repository stays even if empty, so a first file changes no flags. */
  modelFolders(written: string[]): string[] {
    const folders = distinct(written.map((folder) => resolvePath(folder, this.directory.source)));
    return folders.flatMap((folder) => {
      const path = modelPath(folder);
      if (path === undefined) return [];
      return !path.startsWith(BUILD_FOLDER) || this.cmake.view.isFolder(folder) ? path : [];
    });
  }

  private compute(requirements: Requirements): Flags {
    const { platform, budget } = this.cmake;
    const { language, precompiledHeaders, visibility } = requirements;
    const includeFolders = requirements.includeFolders.map(({ text }) => text);
    const flags = defaultFlags(platform, LANGUAGES[language]);
    const definitions = requirements.definitions
      .map(({ text, doubts }) => valueOf(text.replace(/^-D/, ""), doubts))
      .filter(({ text }) => /^[A-Za-z_]/.test(text));
    flags.defines = distinct(definitions.map(({ text }) => text))
      .toSorted(compareText)
      .map(parseDefine);
    flags.includeDirs = this.modelFolders(this.inSearchOrder(includeFolders));
    flags.searchBySuffix = includeFolders.includes(UNKNOWN_FOLDER);
    flags.forcedIncludes = precompiledHeaders.flatMap((header) =>
      /^["<]/.test(header)
        ? header.slice(1, -1)
        : (modelPath(resolvePath(header, this.directory.source)) ?? []),
    );

    const general = `CMAKE_${language}_FLAGS`;
    const configured = `${general}_${this.variable("CMAKE_BUILD_TYPE").text.toUpperCase()}`;
    // The FindCUDA module passes on the flags of the C++ compiler.
    const ofBuildType = this.variable(configured).unset ? configured.replace("CUDA", "CXX") : configured;
    const forHost = (options: Value[]): Value[] =>
      this.withResponseFiles(language === "CUDA" ? hostOptions(options) : options);
    const early = forHost([general, ofBuildType].flatMap((name) => this.words(this.variable(name), 0)));
    const late = forHost(
      requirements.options.flatMap((option) =>
        option.text.startsWith(SHELL_PREFIX) ? this.words(option, SHELL_PREFIX.length) : option,
      ),
    );
    this.apply(flags, early);
    flags.standard = standardFor(requirements, flags);
    if (visibility !== "" && platform !== "windows")
      flags.hiddenVisibility = /hidden|internal/.test(visibility);
    this.apply(flags, late);
    // MSVC has no mode older than C++14.
    if (platform === "windows" && language !== "C") flags.standard = Math.max(flags.standard, 2014);
    const oldest = oldestStandardFor(requirements, platform, [...early, ...late]);
    if (oldest < flags.standard) flags.oldestStandard = oldest;
    // A response file that was not read may hold include folders too.
    if (flags.unread) flags.searchBySuffix = true;
    const macros = [...definitions, ...macrosIn([...early, ...late], flags)];
    flags.uncertainMacros = this.uncertainMacros(requirements, macros);
    this.noteDoubts(macros);
    const remaining = (doubts: Doubts): Doubts => this.cmake.variables.remaining(doubts, requirements.given);
    doubtLayout(flags, [...early, ...late], remaining);
    const possible = requirements.possibleFolders.filter(({ doubts }) => remaining(doubts).length > 0);
    const folders = [...requirements.includeFolders, ...possible].flatMap(({ text, doubts }) =>
      this.modelFolders([text]).map((folder) => valueOf(folder, doubts)),
    );
    doubtFolders(
      flags,
      [...folders, ...foldersIn([...early, ...late], (text) => this.find(text))],
      remaining,
    );
    const unread =
      requirements.unread ??
      findUnknownOptions([general, configured].flatMap((name) => this.variable(name).doubts));
    if (unread !== undefined) flags.unread ??= unread;
    budget.spendOnItems(flags.uncertainMacros.length + flags.defines.length + flags.includeDirs.length);
    return flags;
  }

  private noteDoubts(macros: Value[]): void {
    const { macroDoubts } = this.cmake;
    if (!macroDoubts) return;
    for (const { text, doubts } of macros)
      for (const doubt of doubts) getOrCreate(macroDoubts, macroName(text), () => new Set()).add(doubt);
  }

  /** Puts the options of each response file in its place. One that is not at hand stays, and is reported. */
  private withResponseFiles(options: Value[], depth = 0): Value[] {
    const { view, files } = this.cmake;
    const { binary, source } = this.directory;
    checkDepth(depth);
    return options.flatMap((option) => {
      if (!isResponseFile(option.text)) return option;
      const name = option.text.slice(1);
      const path = [binary, BINARY_ROOT]
        .map((base) => resolvePath(name, base))
        .find((each) => view.isFile(each));
      const text = path && view.read(path);
      if (text !== undefined) {
        const line = valueOf(text, unite(option.doubts, view.doubtsOf(path!)));
        return this.withResponseFiles(this.words(line, 0), depth + 1);
      }
      const shown = (modelPath(resolvePath(name, binary)) ?? name).replaceAll("`", "'");
      const lists = modelPath(`${source}/CMakeLists.txt`) ?? source;
      files.leaveUnread(lists, `the options in the response file \`${shown}\` were not read`);
      return option;
    });
  }

  private inSearchOrder(named: string[]): string[] {
    const { binary, source } = this.directory;
    const implicit = isOn(this.variable("CMAKE_INCLUDE_CURRENT_DIR").text) ? [binary, source] : [];
    const isSystem = (folder: string): boolean => this.cmake.systemIncludeDirs.has(folder);
    return [...implicit, ...named.filter((folder) => !isSystem(folder)), ...named.filter(isSystem)];
  }

  private uncertainMacros({ given, possibleDefinitions }: Requirements, definitions: Value[]): string[] {
    const isSure = (doubts: Doubts): boolean => this.cmake.variables.remaining(doubts, given).length === 0;
    const ofFolder = nonEmptyElements(this.directory.properties.get(POSSIBLE_DEFINITIONS));
    this.cmake.budget.spendOnItems(ofFolder.length);
    return distinct([
      ...uncertainMacros(definitions, [...ofFolder.map(({ text }) => text), ...possibleDefinitions], isSure),
      ...(isSure(this.variable("CMAKE_BUILD_TYPE").doubts) ? [] : ["NDEBUG"]),
      ...this.cmake.uncertainMacros,
    ])
      .filter((name) => !STANDARD_NAME.test(name))
      .toSorted();
  }

  private apply(flags: Flags, options: Value[]): void {
    const texts = options.map(({ text }) => text);
    applyOptions(flags, texts, (text) => this.find(text));
  }

  private find(written: string): string | undefined {
    const { view } = this.cmake;
    const path = resolvePath(written, this.directory.binary);
    return view.isFolder(path) || view.isFile(path) ? modelPath(path) : undefined;
  }

  private words(line: Value, from: number): Value[] {
    const { platform, budget } = this.cmake;
    return splitOptions(line, platform === "windows" ? "windows" : "posix", budget, from);
  }

  private variable(name: string): Value {
    return this.cmake.variables.get(name, this.directory.scope);
  }
}

/** CMake adds an option only where a property asks for one, or the compiler's default is too old. */
function standardFor(requirements: Requirements, flags: Flags): number {
  const needed = neededStandard(requirements);
  const asked = standardYear(requirements.standard);
  const usual = defaultFlags(flags.platform, flags.language).standard;
  return asked !== undefined || needed > usual ? Math.max(asked ?? 0, needed) : flags.standard;
}

/** Compile features name only the least standard, so the code should work under that too. Infinity if one is pinned. */
function oldestStandardFor(requirements: Requirements, platform: Platform, options: Value[]): number {
  const { language, standard, hasOwnFeatures } = requirements;
  const isPinned =
    standard !== "" || options.some(({ text }) => /^(?:--?std=|[-/]std:)(?:c|gnu)\+\+/.test(text));
  const needed = neededStandard(requirements);
  if (language !== "CXX" || isPinned || !hasOwnFeatures || needed === 0) return Infinity;
  return platform === "windows" ? Math.max(needed, 2014) : needed;
}

function neededStandard({ language, features }: Requirements): number {
  return features
    .filter((feature) => feature.startsWith(`${language.toLowerCase()}_`))
    .reduce((year, feature) => Math.max(year, COMPILE_FEATURES.get(feature) ?? 0), 0);
}
