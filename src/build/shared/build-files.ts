/** The readers' view of a snapshot. It records what they read, and what they could not. */
import { LimitError } from "../../support/limits.js";
import { decodeText } from "../../snapshot/decode.js";
import type { Snapshot } from "../../snapshot/snapshot.js";
import { getOrCreate } from "../../support/collections.js";
import { mayBeRead } from "../../snapshot/relevance.js";
import { isBuildFile } from "./files.js";
import { folderOf, foldersAbove } from "../../support/paths.js";

const EVERYTHING = "*";
const MOST_NOTES = 50;
const LONGEST_NOTE = 400;

/** A release note, a script or an image. That one comes or goes matters only to a build that looks for it. */
export function isBystander(path: string): boolean {
  return !mayBeRead(path) && !isBuildFile(path);
}

/** Whether the readers' `searches` would have found this bystander. */
export function isSearchedFor(path: string, searches: ReadonlySet<string>): boolean {
  return searches.has(EVERYTHING) || searches.has(path.toLowerCase()) || searches.has(`${folderOf(path)}/`);
}

export class BuildFiles {
  /** Every path in the snapshot but the bystanders, sorted. */
  readonly paths: string[];
  /** Where bystanders were looked for: paths in lower case, and folders with a slash at the end. */
  readonly searches = new Set<string>();
  notes = new Set<string>();
  /** The first limit that each file went past. */
  skipped = new Map<string, string>();
  /** The first reason for which each file was left unread. */
  unread = new Map<string, string>();
  /** What the snapshot threw. That is no fault of a reader or of the repository, so it must end the run. */
  failure: unknown;
  private readonly everyPath: string[];
  private readonly texts = new Map<string, string | undefined>();
  private submodules: Set<string> | undefined;
  private folders: Map<string, string[]> | undefined;
  private lowerCasePaths: Map<string, string> | undefined;

  constructor(private readonly snapshot: Snapshot) {
    this.everyPath = [...snapshot.files.keys()].toSorted();
    this.paths = this.everyPath.filter((path) => !isBystander(path));
  }

  /** With the bystanders. */
  allPaths(): string[] {
    this.searches.add(EVERYTHING);
    return this.everyPath;
  }

  get reads(): string[] {
    return [...this.texts.keys()].toSorted();
  }

  isFile(path: string): boolean {
    if (!mayBeRead(path)) this.searches.add(path.toLowerCase());
    return this.snapshot.files.has(path);
  }

  isFolder(path: string): boolean {
    return this.index().has(path);
  }

  /** The paths of the files and folders directly inside a folder. */
  list(folder: string): string[] {
    this.searches.add(`${folder}/`);
    return this.index().get(folder) ?? [];
  }

  /** The file of that path, in whatever letter case it was saved. */
  find(path: string): string | undefined {
    if (this.isFile(path)) return path;
    this.lowerCasePaths ??= new Map(this.everyPath.map((known) => [known.toLowerCase(), known]));
    return this.lowerCasePaths.get(path.toLowerCase());
  }

  /** The regular file behind a path that leads through a symlink; any other path as it is. */
  realPath(path: string): string {
    return this.snapshot.links?.get(path) ?? path;
  }

  text(path: string): string | undefined {
    if (!this.isFile(path)) return undefined;
    if (!this.texts.has(path)) {
      this.texts.set(path, this.decode(path));
    }
    return this.texts.get(path);
  }

  /** The submodule that holds the path. Its files are not in the snapshot. */
  submoduleOf(path: string): string | undefined {
    this.submodules ??= new Set(
      Array.from(this.text(".gitmodules")?.matchAll(/^[ \t]*path ?=(.*)/gm) ?? [], (match) =>
        match[1]!.trim(),
      ),
    );
    return [path, ...foldersAbove(path)].find((folder) => this.submodules!.has(folder));
  }

  /** For `--show-build` alone. */
  note(text: string): void {
    if (this.notes.size < MOST_NOTES) this.notes.add(text.slice(0, LONGEST_NOTE));
  }

  /** The file went past a limit. A change that brings this about does not pass. */
  skip(path: string, reason: string): void {
    if (!this.skipped.has(path)) this.skipped.set(path, reason);
  }

  /** The file, or a part of it, could not be read. The report says so, and it never blocks. */
  leaveUnread(path: string, reason: string): void {
    if (!this.unread.has(path)) this.unread.set(path, reason.slice(0, LONGEST_NOTE));
  }

  /** For reading a configuration that nobody asked for, whose troubles are not the report's. */
  quietly<T>(action: () => T): T {
    const { notes, skipped, unread } = this;
    [this.notes, this.skipped, this.unread] = [new Set(), new Map(), new Map()];
    try {
      return action();
    } finally {
      [this.notes, this.skipped, this.unread] = [notes, skipped, unread];
    }
  }

  private fromSnapshot<T>(action: () => T): T {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof LimitError)) this.failure = error;
      throw error;
    }
  }

  private decode(path: string): string | undefined {
    try {
      const bytes = this.fromSnapshot(() => this.snapshot.read(path));
      return bytes && decodeText(bytes);
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
      this.skip(path, error.message);
      return undefined;
    }
  }

  private index(): Map<string, string[]> {
    if (this.folders) return this.folders;
    this.folders = new Map([["", []]]);
    for (const path of this.everyPath) {
      for (let entry = path, isNew = true; isNew; entry = folderOf(entry)) {
        isNew = !this.folders.has(folderOf(entry));
        getOrCreate(this.folders, folderOf(entry), () => []).push(entry);
      }
    }
    return this.folders;
  }
}
