/**
 * Adds the files of checked-out submodules to a listing, under their paths. Each is read as its parent is: from the
 * disk for a working tree, and at the recorded commit for a commit or the index. Nothing is fetched, so one that is
 * not checked out, or whose repository lacks that commit, stays absent.
 */
import { existsSync, realpathSync } from "node:fs";
import { join, posix, relative, sep } from "node:path";
import type { Skipped } from "../finding.js";
import { LimitError } from "../support/limits.js";
import { GitBlobs } from "./git-blobs.js";
import { commitTree } from "./git-tree.js";
import { findRepository, hasFilesOf, type SubmoduleFolder } from "./git.js";
import { InputError } from "./input-error.js";
import type { Snapshot } from "./snapshot.js";
import { type BlobSource, checkFileCount, type Listing, type Tree, treeSnapshot } from "./tree.js";
import { workingTree } from "./working-tree.js";

export interface Sides {
  head: Snapshot;
  base?: Snapshot;
  /** The submodules that the head holds. */
  submodules: string[];
  /** Submodules whose change could not be seen. */
  skipped: Skipped[];
  /** Why submodules that are checked out are not in the head. */
  notes: string[];
}

interface SubmoduleCheckout extends SubmoduleFolder {
  indexFile: string;
  blobs: GitBlobs;
}

/** A submodule that only one side can read is made the same on both, or all its findings would be new or fixed. */
export function withSubmodules(root: string, headTree: Tree, baseTree?: Tree): Sides {
  const checkouts = new Checkouts();
  const head = new CombinedTree(headTree, checkouts);
  head.addSubmodules(root, "", headTree);
  const notes = [...head.unread].flatMap(([path, why]) =>
    why ? [`the submodule ${path} was not read: ${why}`] : [],
  );
  const sides = {
    head: head.snapshot(),
    submodules: [...head.opened.keys()],
    skipped: [] as Skipped[],
    notes,
  };
  if (!baseTree) return sides;

  const base = new CombinedTree(baseTree, checkouts);
  base.addSubmodules(root, "", baseTree);
  for (const path of head.unread.keys()) base.remove(path);
  // The loop also reaches the unread submodules inside one that it finds to have moved.
  for (const [path, why] of base.unread) {
    const commit = base.recorded.get(path)!;
    const added = head.recorded.has(path)
      ? []
      : [...head.opened].filter(([name]) => !base.recorded.has(name));
    const moved = added.find(([, checkout]) => hasFilesOf(checkout, commit));
    if (moved) {
      base.recorded.set(moved[0], commit);
      base.addSubmodule(path, moved[1], commit, false);
      continue;
    }
    const counterpart = added.find(([name]) => posix.basename(name) === posix.basename(path))?.[0] ?? path;
    if (!base.copy(head, counterpart, path)) continue;
    const reason = `the base's version of this submodule was not read, so no change in it was checked: ${why ?? "it is not checked out"}`;
    sides.skipped.push({ path: counterpart, reason, introduced: false });
  }
  return { ...sides, base: base.snapshot() };
}

/** One side's files, from several repositories. */
class CombinedTree {
  /** Every submodule's commit, by its path. */
  readonly recorded = new Map<string, string>();
  readonly opened = new Map<string, SubmoduleCheckout>();
  /** With the reason, unless it is simply not checked out. */
  readonly unread = new Map<string, string | undefined>();
  private readonly listing: Listing;
  /** For files that the top repository does not hold. */
  private readonly origins = new Map<string, { source: BlobSource; path: string }>();

  constructor(
    private readonly top: Tree,
    private readonly checkouts: Checkouts,
  ) {
    this.listing = { files: top.files, links: top.links };
  }

  /** `tree` is that of the repository in `folder`, and its paths start with `prefix`. */
  addSubmodules(folder: string, prefix: string, tree: Tree): void {
    for (const [path, commit] of tree.submodules) {
      this.recorded.set(path, commit);
      try {
        const checkout = this.checkouts.at(folder, path.slice(prefix.length));
        if (checkout) this.addSubmodule(path, checkout, commit, tree.isOnDisk);
        else this.unread.set(path, undefined);
      } catch (error) {
        if (!(error instanceof InputError || error instanceof LimitError)) throw error;
        this.unread.set(path, error.message);
      }
    }
  }

  addSubmodule(path: string, checkout: SubmoduleCheckout, commit: string, isOnDisk: boolean): void {
    if (!isOnDisk && !hasFilesOf(checkout, commit)) {
      throw new InputError(`its repository lacks the files of commit ${commit}; fetch that commit there`);
    }
    const prefix = `${path}/`;
    const tree = isOnDisk
      ? workingTree(checkout.submodule, { ...checkout, folder: checkout }, prefix)
      : commitTree(checkout, commit, checkout.blobs, prefix);
    const { files, links } = this.listing;
    checkFileCount(files.size + links.size + tree.files.size + tree.links.size);
    for (const [file, id] of tree.files) {
      files.set(file, id);
      this.origins.set(file, { source: tree.source, path: file });
    }
    for (const [link, target] of tree.links) links.set(link, target);
    this.opened.set(path, checkout);
    this.addSubmodules(checkout.submodule, prefix, tree);
  }

  remove(folder: string): void {
    for (const entries of [this.listing.files, this.listing.links]) {
      for (const [path] of below(folder, entries)) entries.delete(path);
    }
  }

  /** False where the other has no file in that folder. */
  copy(other: CombinedTree, from: string, to: string): boolean {
    const files = below(from, other.listing.files);
    for (const [path, id] of files) {
      this.listing.files.set(to + path.slice(from.length), id);
      this.origins.set(to + path.slice(from.length), other.originOf(path));
    }
    for (const [path, target] of below(from, other.listing.links)) {
      this.listing.links.set(to + path.slice(from.length), target);
    }
    return files.length > 0;
  }

  snapshot(): Snapshot {
    return treeSnapshot(this.listing, {
      read: (id, file) => {
        const { source, path } = this.originOf(file);
        return source.read(id, path);
      },
    });
  }

  private originOf(path: string): { source: BlobSource; path: string } {
    return this.origins.get(path) ?? { source: this.top.source, path };
  }
}

/** Opens each submodule's repository once for the base and the head. */
class Checkouts {
  private readonly known = new Map<string, SubmoduleCheckout | undefined>();

  at(parent: string, path: string): SubmoduleCheckout | undefined {
    const submodule = join(parent, path);
    if (!existsSync(join(submodule, ".git")) || !isRealFolderIn(parent, path)) return undefined;
    if (!this.known.has(submodule)) {
      // With a `.git` that is no repository's, git finds the parent.
      const { prefix, indexFile } = findRepository({ submodule }) ?? {};
      const blobs = new GitBlobs({ submodule });
      this.known.set(submodule, prefix === "" && indexFile ? { submodule, indexFile, blobs } : undefined);
    }
    return this.known.get(submodule);
  }
}

/** A commit may record any path, and a link may stand where the folder should be. */
function isRealFolderIn(parent: string, path: string): boolean {
  const real = relative(parent, realpathSync(join(parent, path))).replaceAll(sep, "/");
  return real === path && !path.split("/").includes("..");
}

function below(folder: string, entries: Map<string, string>): [string, string][] {
  const prefix = `${folder}/`;
  const found: [string, string][] = [];
  for (const entry of entries) if (entry[0].startsWith(prefix)) found.push(entry);
  return found;
}
