/**
 * The first stage: one tree of files, which is all that the analysis may read. A folder, a commit, git's index and
 * a tree on GitHub all take this form. Each file is named by its git blob id, so later stages can tell what
 * changed, and find cached work, without reading a byte.
 */
export interface Snapshot {
  /**
   * Path to git blob id, for every file. A symlink that stays inside the tree appears with its target's
   * blob (a linked folder with its files); other symlinks are absent. So are submodules, unless they are checked out.
   */
  readonly files: ReadonlyMap<string, string>;
  /** For each path in `files` that exists only through a symlink: the regular file behind it. */
  readonly links?: ReadonlyMap<string, string>;
  /** The bytes of a file, or undefined where it is absent or `mayBeRead` rules it out. Throws `LimitError`. */
  read(path: string): Uint8Array | undefined;
}
