/** The trees of what git has stored: a commit, or the index. Both cover `folder` and what is below it. */
import { LimitError } from "../support/limits.js";
import { decodeBytes } from "./decode.js";
import type { GitBlobs } from "./git-blobs.js";
import { type GitFolder, gitRecords } from "./git.js";
import { InputError } from "./input-error.js";
import type { Tree } from "./tree.js";

export const SYMLINK_MODE = "120000";
export const SUBMODULE_MODE = "160000";

interface TreeEntry {
  mode: string;
  id: string;
  path: string;
}

/** `prefix` goes before each path. */
export function commitTree(folder: GitFolder, commit: string, blobs: GitBlobs, prefix = ""): Tree {
  const entries = splitRecords(gitRecords(folder, ["ls-tree", "-r", "-z", commit]));
  return storedTree(
    entries.map(({ fields: [mode = "", , id = ""], path }) => ({ mode, id, path: prefix + path })),
    blobs,
  );
}

export function indexTree(folder: string, blobs: GitBlobs): Tree {
  const entries = splitRecords(gitRecords(folder, ["ls-files", "--stage", "-z"]));
  const conflict = entries.find(({ fields }) => fields[2] !== "0");
  if (conflict) throw new InputError(`${conflict.path} has a merge conflict; resolve it and stage the file`);
  return storedTree(
    entries.map(({ fields: [mode = "", id = ""], path }) => ({ mode, id, path })),
    blobs,
  );
}

/** A path as text, from a string with one character for each of its bytes. */
export function decodePath(rawPath: string): string {
  return isAsciiPath(rawPath) ? rawPath : decodeBytes(Buffer.from(rawPath, "latin1"));
}

export function isAsciiPath(rawPath: string): boolean {
  return !/[\x80-\xff]/.test(rawPath);
}

function splitRecords(records: string[]): { fields: string[]; path: string }[] {
  return records.filter(Boolean).map((record) => {
    const tab = record.indexOf("\t");
    return { fields: record.slice(0, tab).split(" "), path: decodePath(record.slice(tab + 1)) };
  });
}

function storedTree(entries: TreeEntry[], blobs: GitBlobs): Tree {
  const tree: Tree = {
    files: new Map(),
    links: new Map(),
    submodules: new Map(),
    source: blobs,
    isOnDisk: false,
  };
  for (const { mode, id, path } of entries) {
    if (mode === SYMLINK_MODE) tree.links.set(path, readLinkTarget(blobs, id, path));
    else (mode === SUBMODULE_MODE ? tree.submodules : tree.files).set(path, id);
  }
  return tree;
}

/** A target too large to read leads nowhere. */
export function readLinkTarget(blobs: GitBlobs, id: string, path: string): string {
  try {
    return decodeBytes(blobs.read(id, path));
  } catch (error) {
    if (error instanceof LimitError) return "";
    throw error;
  }
}
