/** Listings of files that are described by their changes over another, so that a small change costs little. */

type Files = ReadonlyMap<string, string>;
/** A path and its new blob id; undefined deletes it. */
export type FileChange = readonly [path: string, id: string | undefined];

/** Past this many changes a plain copy serves better than a view. */
const MOST_CHANGES = 2000;

/** `files` must not change afterwards. */
export function withChanges(files: Files, changes: Iterable<FileChange>): Files {
  const all = new Map([...changesOf(files), ...changes]);
  if (all.size === 0) return files;
  const overlay = new Overlay(rootOf(files), all);
  return all.size > MOST_CHANGES ? new Map(overlay) : overlay;
}

/** The paths that are added, deleted or have another blob. */
export function changedPaths(before: Files, after: Files): string[] {
  if (rootOf(before) === rootOf(after)) {
    const candidates = new Set([...changesOf(before).keys(), ...changesOf(after).keys()]);
    return [...candidates].filter((path) => before.get(path) !== after.get(path));
  }
  const changed: string[] = [];
  let kept = 0;
  after.forEach((id, path) => {
    const was = before.get(path);
    if (was !== undefined) kept++;
    if (was !== id) changed.push(path);
  });
  if (kept < before.size) for (const path of before.keys()) if (!after.has(path)) changed.push(path);
  return changed;
}

/** The listing that a view rests on, which views of other versions share; a plain listing itself. */
export function rootOf(files: Files): Files {
  return files instanceof Overlay ? files.root : files;
}

export function changesOf(files: Files): ReadonlyMap<string, string | undefined> {
  return files instanceof Overlay ? files.changes : new Map();
}

class Overlay implements Files {
  readonly size: number;

  constructor(
    readonly root: Files,
    readonly changes: ReadonlyMap<string, string | undefined>,
  ) {
    this.size = root.size;
    for (const [path, id] of changes) this.size += Number(id !== undefined) - Number(root.has(path));
  }

  get(path: string): string | undefined {
    return this.changes.has(path) ? this.changes.get(path) : this.root.get(path);
  }

  has(path: string): boolean {
    return this.get(path) !== undefined;
  }

  forEach(visit: (id: string, path: string, files: Files) => void): void {
    for (const [path, id] of this) visit(id, path, this);
  }

  *entries(): MapIterator<[string, string]> {
    for (const entry of this.root) if (!this.changes.has(entry[0])) yield entry;
    for (const [path, id] of this.changes) if (id !== undefined) yield [path, id];
  }

  *keys(): MapIterator<string> {
    for (const [path] of this) yield path;
  }

  *values(): MapIterator<string> {
    for (const [, id] of this) yield id;
  }

  [Symbol.iterator](): MapIterator<[string, string]> {
    return this.entries();
  }
}
