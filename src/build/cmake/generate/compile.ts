/** Works out the flags with which a target compiles a source. */
import { compareText, unique } from "../../collections.js";
import { splitCommandLine } from "../../command-line.js";
import { applyOptions, defaultFlags, parseDefine, standardYear } from "../../flags.js";
import type { Flags } from "../../model.js";
import { toIdentifier } from "../commands/string.js";
import { nonEmptyElements } from "../language/lists.js";
import { doubtFinder, isOn, valueOf, type Value } from "../language/value.js";
import { POSSIBLE_DEFINITIONS, type CMakeTarget } from "../project.js";
import type { Properties } from "../properties.js";
import { COMPILE_FEATURES } from "../toolchain.js";
import { UNKNOWN_FOLDER, modelPath, resolvePath } from "../workspace.js";
import type { Context } from "./expressions.js";
import { contextOf, type TargetGraph } from "./graph.js";

export class Compilation {
  private readonly context: Context;

  constructor(
    private readonly graph: TargetGraph,
    private readonly target: CMakeTarget,
    private readonly language: Context["language"],
    /** The source's own properties, if it has any. */
    private readonly source?: Properties,
  ) {
    this.context = contextOf(target, language);
  }

  flags(): Flags {
    const { project } = this.graph;
    const flags = defaultFlags(project.platform, this.language === "C" ? "c" : "c++");
    const folders = this.includeFolders();
    const definitions = this.definitions();
    flags.defines = unique(definitions.map(({ text }) => text))
      .toSorted(compareText)
      .map(parseDefine);
    flags.includeDirs = this.inModel(folders);
    flags.searchBySuffix = folders.includes(UNKNOWN_FOLDER);
    flags.forcedIncludes = this.precompiledHeaders();

    const general = [`CMAKE_${this.language}_FLAGS`, `CMAKE_${this.language}_FLAGS_${this.buildType()}`];
    const early = general.flatMap((name) => this.words(this.variable(name)));
    const late = this.options();
    this.apply(flags, early);
    this.applyProperties(flags);
    this.apply(flags, late);
    if (project.platform === "windows" && this.language === "CXX")
      flags.standard = Math.max(flags.standard, 2014);
    flags.uncertainMacros = this.uncertainMacros(definitions, [...early, ...late]);
    project.budget.spendOnItems(
      flags.uncertainMacros.length + flags.defines.length + flags.includeDirs.length,
    );
    return flags;
  }

  publicIncludeDirs(): string[] {
    const items = this.graph.items(this.target, "INTERFACE_INCLUDE_DIRECTORIES", this.context);
    return this.inModel(items.map(({ text }) => this.inSource(text)));
  }

  private includeFolders(): string[] {
    const { directory } = this.target;
    const implicit = isOn(this.variable("CMAKE_INCLUDE_CURRENT_DIR").text)
      ? [directory.binary, directory.source]
      : [];
    const named = [...this.ofSource("INCLUDE_DIRECTORIES"), ...this.required("INCLUDE_DIRECTORIES")];
    const folders = unique([
      ...implicit,
      ...unique(named.map(({ text }) => text)).map((text) => this.inSource(text)),
    ]);
    const isSystem = (folder: string): boolean => this.graph.project.systemIncludeDirs.has(folder);
    return [...folders.filter((folder) => !isSystem(folder)), ...folders.filter(isSystem)];
  }

  private definitions(): Value[] {
    const { target } = this;
    const configured = `COMPILE_DEFINITIONS_${this.buildType()}`;
    const all = [
      ...this.evaluate(target.directory.properties.get("COMPILE_DEFINITIONS")),
      ...this.evaluate(target.directory.properties.get(configured)),
      ...this.evaluate(target.properties.get(configured)),
      ...this.required("COMPILE_DEFINITIONS"),
      ...this.ofSource("COMPILE_DEFINITIONS"),
    ];
    const exportsSymbols =
      /^(?:SHARED|MODULE)/.test(target.type) ||
      (target.type === "EXECUTABLE" && isOn(target.properties.get("ENABLE_EXPORTS").text));
    const symbol = target.properties.get("DEFINE_SYMBOL");
    if (exportsSymbols) all.push(symbol.unset ? valueOf(toIdentifier(`${target.name}_EXPORTS`)) : symbol);
    return all
      .map(({ text, doubts }) => valueOf(text.replace(/^-D/, ""), doubts))
      .filter(({ text }) => /^[A-Za-z_]/.test(text));
  }

  private options(): Value[] {
    const { target } = this;
    const split = (item: Value): Value[] =>
      item.text.startsWith("SHELL:")
        ? this.words(valueOf(item.text.slice("SHELL:".length), item.doubts))
        : [item];
    return [
      ...this.evaluate(target.directory.properties.get("DEFINITIONS")).flatMap((item) => this.words(item)),
      ...this.words(target.properties.get("COMPILE_FLAGS")),
      ...this.required("COMPILE_OPTIONS").flatMap(split),
      ...this.ofSource("COMPILE_FLAGS").flatMap((item) => this.words(item)),
      ...this.ofSource("COMPILE_OPTIONS").flatMap(split),
    ];
  }

  /** The standard and the visibility, which CMake turns into options itself. */
  private applyProperties(flags: Flags): void {
    const { target, language } = this;
    const { project } = this.graph;
    const prefix = `${language.toLowerCase()}_`;
    const needed = this.required("COMPILE_FEATURES").reduce(
      (year, { text }) => (text.startsWith(prefix) ? Math.max(year, COMPILE_FEATURES.get(text) ?? 0) : year),
      0,
    );
    const asked = standardYear(target.properties.get(`${language}_STANDARD`).text);
    const usual = defaultFlags(flags.platform, flags.language).standard;
    if (asked !== undefined || needed > usual) flags.standard = Math.max(asked ?? 0, needed);

    const preset = target.properties.get(`${language}_VISIBILITY_PRESET`).text;
    const isHonoured =
      /^(?:SHARED|MODULE)/.test(target.type) || !project.usesOldPolicy("CMP0063", target.directory.scope);
    if (preset !== "" && isHonoured && project.platform !== "windows")
      flags.hiddenVisibility = /hidden|internal/.test(preset);
  }

  private precompiledHeaders(): string[] {
    const { target, graph } = this;
    const isSkipped =
      isOn(target.properties.get("DISABLE_PRECOMPILE_HEADERS").text) ||
      isOn(this.source?.get("SKIP_PRECOMPILE_HEADERS").text ?? "");
    if (isSkipped) return [];
    const owner = graph.project.target(target.properties.get("PRECOMPILE_HEADERS_REUSE_FROM").text) ?? target;
    const headers = graph.requirements(owner, "PRECOMPILE_HEADERS", this.language);
    return unique(
      headers.flatMap(({ text }) =>
        /^["<]/.test(text) ? text.slice(1, -1) : (modelPath(this.inSource(text)) ?? []),
      ),
    );
  }

  /** A macro is certain if some certain source gives the only definition that it has. */
  private uncertainMacros(definitions: Value[], options: Value[]): string[] {
    const { graph, target } = this;
    const all = [...definitions];
    for (const { text, doubts } of options) {
      if (/^[-/][DU]\w/.test(text)) all.push(valueOf(text.slice(2), doubts));
    }
    const sure = new Set(
      all.filter(({ doubts }) => graph.doubtsFor(target, doubts).length === 0).map(({ text }) => text),
    );
    const doubtful = all.filter(({ text }) => !sure.has(text)).map(({ text }) => macroName(text));
    const sureNames = new Set(Array.from(sure, macroName));
    const possible = [
      ...nonEmptyElements(target.directory.properties.get(POSSIBLE_DEFINITIONS)),
      ...this.required(POSSIBLE_DEFINITIONS),
    ]
      .map(({ text }) => text)
      .filter((name) => !sureNames.has(name));
    if (graph.doubtsFor(target, this.variable("CMAKE_BUILD_TYPE").doubts).length > 0) possible.push("NDEBUG");
    return unique([...doubtful, ...possible, ...graph.project.uncertainMacros]).toSorted();
  }

  private apply(flags: Flags, options: Value[]): void {
    const { workspace } = this.graph.project;
    applyOptions(
      flags,
      options.map(({ text }) => text),
      (written) => {
        const path = resolvePath(written, this.target.directory.binary);
        return workspace.isFolder(path) || workspace.isFile(path) ? modelPath(path) : undefined;
      },
    );
  }

  /** The words of a command line, each with the doubts of the stretch that it stands in. */
  private words(line: Value): Value[] {
    const { platform, budget } = this.graph.project;
    budget.spendOnValue(line);
    const words = splitCommandLine(line.text, platform === "windows" ? "windows" : "posix");
    budget.spendOnItems(words.length);
    const doubtsAt = doubtFinder(line);
    let position = 0;
    return words.map((text) => {
      // Quoting may have changed the rest of the word, but not how it starts.
      const start = Math.max(position, line.text.indexOf(/^[^\s"'\\]*/.exec(text)![0], position));
      position = start + text.length;
      return valueOf(text, doubtsAt(start, position));
    });
  }

  private inModel(folders: string[]): string[] {
    return unique(folders).flatMap((folder) =>
      this.graph.project.workspace.isFolder(folder) ? modelPath(folder)! : [],
    );
  }

  private inSource(path: string): string {
    return resolvePath(path, this.target.directory.source);
  }

  private required(property: string): Value[] {
    return this.graph.requirements(this.target, property, this.language);
  }

  private ofSource(property: string): Value[] {
    return this.source ? this.evaluate(this.source.get(property)) : [];
  }

  private evaluate(list: Value): Value[] {
    return this.graph.expressions.items(list, this.context);
  }

  private variable(name: string): Value {
    return this.graph.project.variables.get(name, this.target.directory.scope);
  }

  private buildType(): string {
    return this.variable("CMAKE_BUILD_TYPE").text.toUpperCase();
  }
}

function macroName(definition: string): string {
  return /^\w*/.exec(definition)![0];
}
