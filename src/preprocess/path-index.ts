/** Finds paths by their end, in any letter case, for includes that fail as written. */

export class PathIndex {
  private byFileName: Map<string, string[]> | undefined;
  private readonly bySuffix = new Map<string, string[]>();
  private readonly byExactSuffix = new Map<string, string[]>();

  constructor(private readonly files: ReadonlyMap<string, string>) {}

  /** The paths that end in these whole parts, sorted. `suffix` is in lower case. */
  withSuffix(suffix: string): string[] {
    let paths = this.bySuffix.get(suffix);
    if (!paths) {
      this.byFileName ??= groupByFileName(this.files.keys());
      const named = this.byFileName.get(fileNameOf(suffix)) ?? [];
      paths = named.filter((path) => endsWithParts(path.toLowerCase(), suffix)).toSorted();
      this.bySuffix.set(suffix, paths);
    }
    return paths;
  }

  ignoringCase(path: string): string | undefined {
    const lowered = path.toLowerCase();
    return this.withSuffix(lowered).find((match) => match.length === lowered.length);
  }

  /** Those of a name's matches that have its letter case, or all of them if none has. */
  preferringCase(name: string, matches: string[]): string[] {
    let exact = this.byExactSuffix.get(name);
    if (!exact) this.byExactSuffix.set(name, (exact = matches.filter((path) => endsWithParts(path, name))));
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

export function folderOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf("/"), 0));
}

function fileNameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

function endsWithParts(path: string, suffix: string): boolean {
  return path === suffix || path.endsWith(`/${suffix}`);
}

function groupByFileName(paths: Iterable<string>): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const path of paths) {
    const name = fileNameOf(path).toLowerCase();
    const group = groups.get(name);
    if (group) group.push(path);
    else groups.set(name, [path]);
  }
  return groups;
}

function lowerBound(sorted: string[], value: string): number {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >> 1;
    if (sorted[middle]! < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
