/** The flags of each source, in the order of Bazel's command line. */
import { distinct, getOrCreate, wordSet } from "../../support/collections.js";
import type { Flags } from "../model.js";
import { CERTAIN, unite, type Doubts } from "../shared/doubts.js";
import { languageOf, type SourceLanguage } from "../shared/files.js";
import type { GeneratedFiles } from "../shared/generated-files.js";
import { flagsOf, macroName, macrosIn } from "../shared/options.js";
import { valueOf, type Value } from "../shared/value.js";
import { environmentValue } from "./bazelrc.js";
import type { CcTarget } from "./graph.js";
import { joinPath, labelText } from "./labels.js";
import { matchesWildcards } from "./loading/glob.js";
import type { Attribute, Selector } from "./selector.js";
import { wordsOf } from "./words.js";

const OPTIONS_OF_LANGUAGES = { c: "conlyopt", "c++": "cxxopt", cuda: "cxxopt" } as const;
const MSVC_DEFINES = ["/DCOMPILER_MSVC", "/DNOMINMAX", "/D_WIN32_WINNT=0x0601"];
/** Words of repository names that say nothing of the library. */
const GENERAL_WORDS = wordSet("com org io net github google lib rules bazel tools cc cpp");
const OPEN_FILTER = ["a pattern of `--per_file_copt` is not understood"];
const FORCED_INCLUDE = /^(?:-include|-imacros|[-/]FI)/;
const OPEN_INCLUDE = ["a `select` on an unknown setting decides which header is forced into it"];

interface CommandLine {
  language: SourceLanguage;
  options: Value[];
  possible: string[];
  unread: string | undefined;
  /** Why it is open what code is compiled at all. */
  doubts: Doubts;
}

export class FlagMaker {
  private readonly known = new Map<string, Flags>();
  private readonly lines = new Map<CcTarget, Map<string, CommandLine>>();
  private readonly macros = new Set<string>();
  private readonly macrosOfDownloads = new Map<string, string[]>();

  constructor(
    private readonly selector: Selector,
    private readonly written: GeneratedFiles,
  ) {}

  /** All targets must be prepared before any flags are asked for. */
  prepare(target: CcTarget): void {
    const languages = distinct(target.sources.map(({ text }) => languageOf(text)));
    const lines = languages.map((language) => this.commandLine(target, language));
    for (const { options } of lines)
      for (const { text } of macrosIn(options)) this.macros.add(macroName(text));
    this.lines.set(target, new Map(lines.map((line) => [line.language, line])));
  }

  sourcesOf(target: CcTarget): { path: string; flags: Flags; doubts: Value["doubts"] }[] {
    const byFileOptions = new Map<string, Flags>();
    const guessed = [...target.own.downloads].flatMap((repository) => this.macrosNamedFor(repository));
    return target.sources.flatMap(({ text: path, doubts }) => {
      const line = this.lines.get(target)?.get(languageOf(path));
      if (!line) return [];
      const late = this.fileOptions(target, path);
      const flags = getOrCreate(byFileOptions, JSON.stringify([line.language, late]), () =>
        this.flagsFor({
          ...line,
          options: [...line.options, ...late],
          possible: [...line.possible, ...guessed],
        }),
      );
      return { path, flags, doubts: unite(unite(target.doubts, doubts), line.doubts) };
    });
  }

  private commandLine({ declaration, own, doubts }: CcTarget, language: SourceLanguage): CommandLine {
    const { selector, written } = this;
    const { host } = selector;
    const option = OPTIONS_OF_LANGUAGES[language];
    const words = (name: string): Attribute => wordsOf(selector, declaration, name, written.folder);
    const [local, copts, ofLanguage] = [words("local_defines"), words("copts"), words(`${option}s`)];
    const toolchain = [
      ...(host.platform === "windows" ? MSVC_DEFINES : []),
      ...(host.option("compilation_mode") === "opt" ? ["-DNDEBUG"] : []),
      ...(environmentValue(host.options, `BAZEL_${option.toUpperCase()}S`)?.split(":") ?? []),
    ];
    const given = ["copt", option].flatMap((name) => host.options.get(name) ?? []);
    const localFolders = words("local_includes").items.map(
      ({ text }) => `-I${selector.loader.workspace.relative(joinPath(declaration.owner.path, text))}`,
    );
    const folders = Array.from(own.folders, ([text, reason]) => valueOf(text, reason)).toSorted(
      (a, b) => Number(b.text.startsWith("-iquote")) - Number(a.text.startsWith("-iquote")),
    );
    const options = [
      ...toolchain.map((text) => valueOf(text)),
      ...Array.from(own.defines, ([text, reason]) => valueOf(`-D${text}`, reason)),
      ...local.items.map(({ text, doubts: reason }) => valueOf(`-D${text}`, unite(reason, doubts))),
      ...folders,
      ...[...localFolders, ...given].map((text) => valueOf(text)),
      ...[...copts.items, ...ofLanguage.items].map((item) => valueOf(item.text, unite(item.doubts, doubts))),
    ];
    const untaken = macrosIn([...copts.possible, ...ofLanguage.possible].map((text) => valueOf(text)));
    return {
      language,
      options,
      possible: [...own.possibleDefines, ...local.possible, ...untaken.map(({ text }) => text)].map(
        macroName,
      ),
      unread: own.unread ?? local.unread ?? copts.unread ?? ofLanguage.unread,
      doubts: [copts, ofLanguage].some(mayForceHeader) ? OPEN_INCLUDE : CERTAIN,
    };
  }

  private flagsFor(line: CommandLine): Flags {
    const { host, budget } = this.selector;
    const key = JSON.stringify([
      line.language,
      line.options.map(({ text, doubts }) => [text, doubts.length]),
      line.possible,
      line.unread,
    ]);
    budget.spend(key.length / 256);
    return getOrCreate(this.known, key, () => {
      const { options, possible: possibleMacros, unread } = line;
      const language = languageNamedBy(options) ?? line.language;
      const resolve = (path: string): string | undefined => this.modelPath(path);
      const flags = flagsOf({ platform: host.platform, language, options, possibleMacros, resolve });
      return unread === undefined ? flags : { ...flags, unread };
    });
  }

  linkOptions({ declaration }: CcTarget): Value[] {
    const { selector, written } = this;
    return ["linkopts", "user_link_flags"].flatMap(
      (name) => wordsOf(selector, declaration, name, written.folder).items,
    );
  }

  /** The text of a file that an option names. */
  read(path: string): string | undefined {
    const known = this.modelPath(path);
    return known === undefined ? undefined : this.written.read(known);
  }

  /** Paths in options start at the workspace, or in the build folder. */
  private modelPath(path: string): string | undefined {
    const { written } = this;
    if (path.startsWith("/")) return undefined;
    const joined = joinPath(path.startsWith(written.folder) ? "" : this.selector.loader.workspace.root, path);
    return written.isFolder(joined) || written.isFile(joined) ? joined : undefined;
  }

  /** A downloaded library may define the macros that start with its name, which matters if another target defines one. */
  private macrosNamedFor(repository: string): string[] {
    return getOrCreate(this.macrosOfDownloads, repository, () => {
      this.selector.budget.spendOnItems(this.macros.size);
      const words = repository
        .toLowerCase()
        .split(/[^a-z\d]+/)
        .filter((word) => word && !GENERAL_WORDS.has(word));
      return [...this.macros].filter((name) => words.includes(name.toLowerCase().split("_")[0]!));
    });
  }

  /** `--per_file_copt=FILTERS@OPTIONS`. Filters are regular expressions, of which the plain ones are matched. */
  private fileOptions({ declaration }: CcTarget, path: string): Value[] {
    const { host, budget, loader } = this.selector;
    const entries = host.options.get("per_file_copt");
    if (!entries) return [];
    const names = [labelText(declaration.label), loader.workspace.relative(path)];
    return entries.flatMap((entry) => {
      budget.spend(entry.length / 256);
      const at = entry.lastIndexOf("@");
      const filters = entry.slice(0, at).split(",");
      const options = entry.slice(at + 1).split(",");
      const wildcards = filters.map((filter) => asWildcards(filter.replace(/^[-+]/, "")));
      if (wildcards.includes(undefined))
        return options.filter((text) => /^[-/][DU]/.test(text)).map((text) => valueOf(text, OPEN_FILTER));
      const hits = filters.filter((_, index) =>
        names.some((name) => matchesWildcards(wildcards[index]!, name, budget)),
      );
      const isIncluded = hits.length > 0 || filters.every(isExclusion);
      return isIncluded && !hits.some(isExclusion) ? options.map((text) => valueOf(text, CERTAIN)) : [];
    });
  }
}

/** Whether the branches that might be taken differ in the headers that they force. */
function mayForceHeader({ items, possible }: Attribute): boolean {
  const forcedBy = (words: string[]): string[] =>
    words.flatMap((word, at) =>
      FORCED_INCLUDE.test(word) ? word.replace(FORCED_INCLUDE, "") || (words[at + 1] ?? "") : [],
    );
  const sure = forcedBy(items.map(({ text, doubts }) => (doubts.length === 0 ? text : "")));
  return forcedBy([...items.map(({ text }) => text), ...possible]).some((header) => !sure.includes(header));
}

/** Bazel chooses options by a source's extension, but they may tell the compiler otherwise. */
function languageNamedBy(options: Value[]): Flags["language"] | undefined {
  const words = options.map(({ text }, at) => (text === "-x" ? text + (options[at + 1]?.text ?? "") : text));
  const last = words.findLast((word) => /^(?:-xc(?:\+\+)?|[-/]T[CP])$/.test(word));
  return last === undefined ? undefined : /c$/i.test(last) ? "c" : "c++";
}

function isExclusion(filter: string): boolean {
  return filter.startsWith("-");
}

function asWildcards(expression: string): string | undefined {
  if (!/^\^?(?:[\w/:@-]|\\\.|\.\*?)*\$?$/.test(expression)) return undefined;
  const inner = expression.replace(/\\\.|\.\*?/g, (piece) => (piece === "." ? "?" : piece.at(-1)!));
  return `*${inner}*`.replace(/^\*\^|\$\*$/g, "");
}
