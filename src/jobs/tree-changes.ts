/** A tree as changes over another. Copying a large tree between threads costs far more than comparing two. */
import type { FileTree } from "./analysis-input.js";

/** A path with its new blob id, or with undefined if it is gone. */
export type TreeChanges = [path: string, id: string | undefined][];

export function changesBetween(from: FileTree, to: FileTree): TreeChanges {
  if (from === to) return [];
  const changes: TreeChanges = [];
  let added = 0;
  for (const [path, id] of to) {
    const previous = from.get(path);
    if (previous !== id) changes.push([path, id]);
    if (previous === undefined) added++;
  }
  if (from.size + added === to.size) return changes;
  for (const path of from.keys()) if (!to.has(path)) changes.push([path, undefined]);
  return changes;
}

/** Leaves `from` as it is, because the analysis remembers it. Paths stay sorted, whatever came before. */
export function applyChanges(from: FileTree, changes: TreeChanges): FileTree {
  if (changes.length === 0) return from;
  const tree = new Map(from);
  for (const [path, id] of changes) {
    if (id === undefined) tree.delete(path);
    else tree.set(path, id);
  }
  const hasNewPath = changes.some(([path]) => !from.has(path));
  return hasNewPath ? new Map([...tree].sort(([a], [b]) => (a < b ? -1 : 1))) : tree;
}
