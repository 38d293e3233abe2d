/** Finds the file that an `#include` names, and says on which look-ups the answer depends. */
import { posix } from "node:path";
import { getOrCreate } from "../../support/collections.js";
import { wideHash } from "../../support/hash.js";
import { folderOf } from "../../support/paths.js";
import { absentHeader, isStandardHeader, isSystemHeader, type AbsentHeader } from "../known/headers.js";
import type { CompileOptions, FileSource } from "../output.js";
import { nearest, suffixesOf, type PathIndex } from "./path-index.js";
import type { OpenFile } from "../reuse/shared-work.js";
import type { TokenTable } from "../lex/tokens.js";

export interface HeaderName {
  name: string;
  angled: boolean;
}

export interface Found {
  path: string;
  id: string;
  /** Its place among the include folders, after which `#include_next` goes on; -1 if it is in none. */
  folder: number;
  doubt: string | undefined;
  /** Once a unit has read it. */
  open: OpenFile | undefined;
}

/** One object for each key. */
export interface Lookup {
  key: number;
  /** The serial of the last unit that noted it. */
  notedBy: number;
}

export interface IncludeAnswer {
  found: Found | undefined;
  /** What stands in for the header where none was found. */
  absent: AbsentHeader | undefined;
  lookups: Lookup[];
  resolver: IncludeResolver;
  /** Set where the answer holds only for this includer, and for sources in this folder. */
  sourceFolder: string | undefined;
  /** The serial of the last unit that noted `lookups`. */
  notedBy: number;
  /** The serial of the last unit for which including it again does nothing. */
  spentBy: number;
}

export interface IncludeQuestion {
  includer: string;
  source: string;
  /** For `#include_next`: the `folder` of the includer. */
  after: number | undefined;
}

/** Up to this many failed paths are listed one by one. For more, one key for the name stands in. */
const MOST_PATH_KEYS = 4;

/**
 * The keys under which a file may have been looked for: its path, and each of its suffixes after `*`, all in
 * lower case. A unit is out of date once a file with a key among its `lookups` appears or disappears.
 */
export function lookupKeys(path: string): number[] {
  return [path.toLowerCase(), ...suffixesOf(path).map((suffix) => `*${suffix}`)].map(lookupKey);
}

export function lookupKey(name: string): number {
  return wideHash(`?${name}`);
}

/** The name in the tokens after `#include`, if they start with `"name"` or `<name>`. */
export function headerName(tokens: Int32Array, table: TokenTable): HeaderName | undefined {
  let text = table.text(tokens[0] ?? 0);
  if (text === "<") for (const id of tokens.subarray(1, 256)) text += table.text(id);
  const match = /^(?:"([^"]{1,4096})"|<([^>]{1,4096})>)/.exec(text);
  return match ? { name: match[1] ?? match[2]!, angled: match[1] === undefined } : undefined;
}

/** Serves one set of files under one list of include folders. */
export class IncludeResolver {
  private readonly answers = new Map<string, IncludeAnswer>();

  constructor(
    private readonly files: FileSource["files"],
    private readonly index: PathIndex,
    private readonly options: Pick<CompileOptions, "includeDirs" | "guessedDirs" | "searchBySuffix">,
    private readonly lookups: Map<string, Lookup>,
  ) {}

  lookup(name: string): Lookup {
    return getOrCreate(this.lookups, name, () => ({ key: lookupKey(name), notedBy: 0 }));
  }

  resolve(header: HeaderName, question: IncludeQuestion): IncludeAnswer {
    const isLocal = !header.angled || this.options.searchBySuffix;
    const from =
      question.after === undefined
        ? isLocal
          ? folderOf(question.includer)
          : ""
        : `${question.includer}\0${question.after}`;
    const key = `${header.angled ? "<" : '"'}${header.name}\0${from}`;
    const answer = getOrCreate(this.answers, key, () => this.search(header, question));
    if (answer.sourceFolder === undefined) return answer;
    const { includer, source } = question;
    return getOrCreate(this.answers, `${key}\0${includer}\0${folderOf(source)}`, () =>
      this.search(header, question),
    );
  }

  private search(header: HeaderName, question: IncludeQuestion): IncludeAnswer {
    const name = /\\|[./]\//.test(header.name)
      ? posix.normalize(header.name.replaceAll("\\", "/"))
      : header.name;
    const candidates = this.candidates(name, header.angled, question);
    const suffix = name.replace(/^(\.\.\/)+/, "").toLowerCase();
    const lookups = [`*${suffix}`];

    const hit = candidates.findIndex(({ path }) => this.files.has(path));
    if (hit >= 0) {
      const failed = candidates.slice(0, hit).map(({ path }) => path.toLowerCase());
      const found = this.found(candidates[hit]!.path, candidates[hit]!.folder);
      if (found.folder >= 0 && this.options.guessedDirs)
        return this.answer(
          { ...found, doubt: this.doubtOfFolder(found.folder, name, suffix) },
          undefined,
          lookups,
        );
      const precise = hit === 0 || (hit <= MOST_PATH_KEYS && !suffix.includes("/"));
      return this.answer(found, undefined, precise ? failed : lookups);
    }

    // A project's own `String.h` or `util/time.h` is never what a standard name means.
    const reserved = isStandardHeader(name) || (header.angled && isSystemHeader(name));
    const similar = reserved ? [] : this.index.withSuffix(suffix);
    for (const { path, folder } of similar.length > 0 ? candidates : []) {
      const match = this.index.ignoringCase(path);
      if (match !== undefined) return this.answer(this.found(match, folder), undefined, lookups);
    }
    const bySuffix = this.options.searchBySuffix && question.after === undefined && similar.length > 0;
    const found = bySuffix ? this.nearestBySuffix(name, similar, question) : undefined;
    // With one match, only whether the includer is that match can differ, and then it is in the includer's folder.
    const varies = bySuffix && (similar.length > 1 || folderOf(similar[0]!) === folderOf(question.includer));
    return this.answer(
      found,
      found ? undefined : absentHeader(name),
      lookups,
      varies ? folderOf(question.source) : undefined,
    );
  }

  private candidates(
    name: string,
    angled: boolean,
    { includer, after }: IncludeQuestion,
  ): Pick<Found, "path" | "folder">[] {
    if (name.startsWith("/")) return [];
    const places = this.options.includeDirs.map((dir, folder) => ({ path: join(dir, name), folder }));
    if (after !== undefined) return places.filter(({ path, folder }) => folder > after && path !== includer);
    return angled ? places : [{ path: join(folderOf(includer), name), folder: -1 }, ...places];
  }

  /** A folder in doubt matters only where it chooses between files of one name. */
  private doubtOfFolder(place: number, name: string, suffix: string): string | undefined {
    const { guessedDirs = [], includeDirs } = this.options;
    const choosing = guessedDirs.find(({ folder }) =>
      folder === includeDirs[place]
        ? this.index.withSuffix(suffix).length > 1
        : this.files.has(join(folder, name)) && !includeDirs.includes(folder),
    );
    return choosing && `${quoteCode(name)} could be another file, as ${choosing.guess}`;
  }

  private nearestBySuffix(
    name: string,
    similar: string[],
    { includer, source }: IncludeQuestion,
  ): Found | undefined {
    // A wrapper that includes its own name means the header of a library.
    const best = nearest(this.index.preferringCase(name, similar), [includer, source]).filter(
      (path) => path !== includer,
    );
    if (best.length === 0) return undefined;
    const found = this.found(best[0]!, -1);
    if (best.some((path) => this.files.get(path) !== found.id)) {
      found.doubt = `${quoteCode(name)} could be any of several files`;
    }
    return found;
  }

  private found(path: string, folder: number): Found {
    return { path, id: this.files.get(path)!, folder, doubt: undefined, open: undefined };
  }

  private answer(
    found: Found | undefined,
    absent: AbsentHeader | undefined,
    names: string[],
    sourceFolder?: string,
  ): IncludeAnswer {
    const lookups = names.map((name) => this.lookup(name));
    return { found, absent, lookups, resolver: this, sourceFolder, notedBy: 0, spentBy: 0 };
  }
}

/** `name` is normalized, so only a leading `..` needs the slow way. */
function join(folder: string, name: string): string {
  if (name.startsWith("..")) return posix.join(folder, name);
  return folder === "" ? name : `${folder}/${name}`;
}

/** Text from the repository as code in a clause, where backticks must pair up. */
export function quoteCode(text: string): string {
  return `\`${text.replaceAll("`", "'")}\``;
}
