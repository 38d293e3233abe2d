/**
 * Lists a commit's files over the REST API. Folders are cached by tree id, so a commit that differs from
 * a known one costs a request for each changed folder, however large the repository.
 */
import pLimit from "p-limit";
import { LimitError } from "../../limits.js";
import { checkFileCount } from "../../snapshot/tree.js";
import type { Cache } from "../../store/cache.js";
import type { RepositoryApi } from "../api.js";

export interface TreeFile {
  id: string;
  size: number;
  isLink: boolean;
}

/** Path to file. Submodules are left out. */
export type Tree = ReadonlyMap<string, TreeFile>;

type Entry = [name: string, kind: "file" | "link" | "folder", id: string, size: number];

const KEY_PREFIX = "github-tree-v1:";
const WARM_KEY = `${KEY_PREFIX}warm`;
/** Beyond this many unknown folders, one request for the whole tree is cheaper. */
const MAX_FOLDER_REQUESTS = 40;
const SYMLINK_MODE = "120000";

export class TreeReader {
  private readonly folders = new Map<string, Entry[]>();
  private readonly limit = pLimit(8);

  constructor(
    private readonly api: RepositoryApi,
    private readonly cache: Cache,
  ) {}

  async read(commit: string): Promise<Tree> {
    const isWarm = this.cache.get(WARM_KEY) !== undefined;
    if (!(isWarm && (await this.loadChangedFolders(commit)))) await this.loadWhole(commit);
    if (!isWarm) this.cache.set(WARM_KEY, Buffer.from("1"));
    this.cache.flush();
    return this.flatten(commit);
  }

  /** False where too many have changed. */
  private async loadChangedFolders(root: string): Promise<boolean> {
    let requests = 0;
    for (
      let unknown = this.unknownFolders([root]);
      unknown.length > 0;
      unknown = this.unknownFolders(unknown)
    ) {
      requests += unknown.length;
      if (requests > MAX_FOLDER_REQUESTS) return false;
      await Promise.all(unknown.map((id) => this.loadFolder(id)));
    }
    return true;
  }

  /** GitHub cuts a long listing short. Then each subfolder is listed by itself. */
  private async loadWhole(id: string): Promise<void> {
    if (await this.load(id, { recursive: "1" })) return;
    await this.loadFolder(id);
    await Promise.all(this.unknownFolders([id]).map((folder) => this.loadWhole(folder)));
  }

  private async loadFolder(id: string): Promise<void> {
    if (!(await this.load(id))) throw new LimitError("a folder has more entries than GitHub will list");
  }

  /** False, with nothing kept, where the listing is not complete. */
  private async load(id: string, options: { recursive?: string } = {}): Promise<boolean> {
    const { octokit, repo, signal } = this.api;
    const { data } = await this.limit(() => {
      signal.throwIfAborted();
      return octokit.rest.git.getTree({ ...repo, tree_sha: id, ...options });
    });
    if (data.truncated) return false;

    const byPath = new Map<string, { id: string; entries: Entry[] }>([["", { id, entries: [] }]]);
    for (const { path, type, sha } of data.tree)
      if (type === "tree") byPath.set(path, { id: sha, entries: [] });
    for (const { path, type, mode, sha, size = 0 } of data.tree) {
      if (type === "commit") continue;
      const slash = path.lastIndexOf("/");
      const parent = byPath.get(path.slice(0, Math.max(slash, 0)));
      if (parent === undefined) throw new Error("GitHub listed a file without its folder");
      const kind = type === "tree" ? "folder" : mode === SYMLINK_MODE ? "link" : "file";
      parent.entries.push([path.slice(slash + 1), kind, sha, size]);
    }
    for (const [path, folder] of byPath) {
      if (path !== "" && options.recursive === undefined) continue;
      this.folders.set(folder.id, folder.entries);
      this.cache.set(KEY_PREFIX + folder.id, Buffer.from(JSON.stringify(folder.entries)));
    }
    return true;
  }

  /** The topmost folders at or below these whose entries are not at hand. */
  private unknownFolders(roots: string[]): string[] {
    const unknown: string[] = [];
    const reached = new Set(roots);
    for (const id of reached) {
      const entries = this.entriesOf(id);
      if (entries === undefined) unknown.push(id);
      for (const [, kind, child] of entries ?? []) if (kind === "folder") reached.add(child);
    }
    return unknown;
  }

  private entriesOf(id: string): Entry[] | undefined {
    if (!this.folders.has(id)) {
      const stored = this.cache.get(KEY_PREFIX + id);
      if (stored !== undefined) this.folders.set(id, JSON.parse(new TextDecoder().decode(stored)) as Entry[]);
    }
    return this.folders.get(id);
  }

  private flatten(root: string): Tree {
    const files = new Map<string, TreeFile>();
    const folders = [{ prefix: "", id: root }];
    for (const folder of folders) {
      for (const [name, kind, id, size] of this.entriesOf(folder.id) ?? []) {
        if (kind === "folder") folders.push({ prefix: `${folder.prefix}${name}/`, id });
        else files.set(folder.prefix + name, { id, size, isLink: kind === "link" });
      }
      // A few trees that each name the next many times describe billions of paths.
      checkFileCount(Math.max(files.size, folders.length));
    }
    return files;
  }
}

export function changedPaths(base: Tree, head: Tree): string[] {
  const changed = [...base.keys()].filter((path) => !head.has(path));
  for (const [path, file] of head) {
    const before = base.get(path);
    if (before?.id !== file.id || before.isLink !== file.isLink) changed.push(path);
  }
  return changed;
}
