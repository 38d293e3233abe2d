/** Finds paths by their end, in any letter case, for includes that fail as written. */

import { getOrCreate, lowerBound } from "../../support/collections.js";
import { fileNameOf, folderOf } from "../../support/paths.js";
import { changesOf, rootOf } from "../../snapshot/overlay.js";

export class PathIndex {
  /** File names. Few are ever asked for, so each is indexed when it first is. */
  private readonly indexed = new Set<string>();
  private readonly byLowerCase = new Map<string, string>();
  private readonly bySuffix = new Map<string, string[]>();
  private readonly byExactSuffix = new Map<string, string[]>();

  constructor(private readonly files: ReadonlyMap<string, string>) {}

  /** The paths that end in these whole parts, sorted. `suffix` is in lower case. */
  withSuffix(suffix: string): string[] {
    const fileName = fileNameOf(suffix);
    for (const path of this.indexed.has(fileName) ? [] : pathsNamed(fileName, this.files)) {
      const suffixes = suffixesOf(path);
      if (!this.byLowerCase.has(suffixes[0]!)) this.byLowerCase.set(suffixes[0]!, path);
      for (const end of suffixes) getOrCreate(this.bySuffix, end, () => []).push(path);
    }
    this.indexed.add(fileName);
    return this.bySuffix.get(suffix) ?? [];
  }

  ignoringCase(path: string): string | undefined {
    const lowered = path.toLowerCase();
    return this.withSuffix(lowered).length > 0 ? this.byLowerCase.get(lowered) : undefined;
  }

  /** Those of a name's matches that have its letter case, or all of them if none has. */
  preferringCase(name: string, matches: string[]): string[] {
    const exact = getOrCreate(this.byExactSuffix, name, () =>
      matches.filter((path) => endsWithParts(path, name)),
    );
    return exact.length > 0 ? exact : matches;
  }
}

/** Of sorted paths, those that share most folders with the first anchor, then with the next. */
export function nearest(paths: string[], anchors: string[]): string[] {
  let best = paths;
  for (const anchor of anchors) {
    for (let folder = folderOf(anchor); folder !== "" && best.length > 1; folder = folderOf(folder)) {
      // "0" follows "/", so these are the paths inside the folder.
      const inside = best.slice(lowerBound(best, `${folder}/`), lowerBound(best, `${folder}0`));
      if (inside.length === 0) continue;
      best = inside;
      break;
    }
  }
  return best;
}

/** In lower case, from the whole path down to its file name. */
export function suffixesOf(path: string): string[] {
  const parts = path.toLowerCase().split("/");
  return parts.map((_, index) => parts.slice(index).join("/"));
}

function endsWithParts(path: string, suffix: string): boolean {
  return path === suffix || path.endsWith(`/${suffix}`);
}

/** Versions of one tree share this, so a small change to a large tree does not list it all again. */
const byFileName = new WeakMap<object, Map<string, string[]>>();

function pathsNamed(fileName: string, files: ReadonlyMap<string, string>): string[] {
  const root = rootOf(files);
  const inRoot = getOrCreate(byFileName, root, () => groupByFileName(root.keys())).get(fileName) ?? [];
  const changed =
    getOrCreate(byFileName, changesOf(files), () => groupByFileName(changesOf(files).keys())).get(fileName) ??
    [];
  return [...new Set([...inRoot, ...changed])].filter((path) => files.has(path)).toSorted();
}

function groupByFileName(paths: Iterable<string>): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const path of paths) getOrCreate(groups, fileNameOf(path).toLowerCase(), () => []).push(path);
  return groups;
}
