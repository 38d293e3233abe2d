/** The tree of files on disk. It never reads through a link; links are resolved within the listing. */
import { lstatSync, readFileSync, readlinkSync, type Stats } from "node:fs";
import { posix, sep } from "node:path";
import { LIMITS } from "../support/limits.js";
import { decodeBytes } from "./decode.js";
import { type DiskEntry, diskPath, isUnmodified, listFolder, listWorkTree } from "./disk-listing.js";
import type { GitBlobs } from "./git-blobs.js";
import { decodePath, readLinkTarget, SUBMODULE_MODE, SYMLINK_MODE } from "./git-tree.js";
import type { GitFolder } from "./git.js";
import { fileError, InputError } from "./input-error.js";
import { algorithmOf, blobId, type IdAlgorithm } from "./blob-id.js";
import { mayBeRead } from "./relevance.js";
import { checkFileCount, checkFileSize, type Listing, type Tree } from "./tree.js";

interface DiskFile {
  location: string | Buffer;
  size: number;
  /** Its blob id was taken from the index. */
  unmodified: boolean;
}

interface WorkTreeGit {
  folder: GitFolder;
  indexFile: string;
  blobs: GitBlobs;
}

/** Without `git`, every file below `root` counts. `prefix` goes before each path. */
export function workingTree(root: string, git?: WorkTreeGit, prefix = ""): Tree {
  const entries = git ? listWorkTree(git.folder, git.indexFile) : listFolder(root);
  checkFileCount(entries.length);
  const listing: Listing = { files: new Map(), links: new Map() };
  const submodules = new Map<string, string>();
  const onDisk = new Map<string, DiskFile>();
  // With git's own algorithm, a file that is moved or restored keeps the id that it has in the base.
  const algorithm = algorithmOf(entries.find(({ indexed }) => indexed)?.indexed?.id ?? "");
  const statInside = statWithoutLinks(root);

  function add({ rawPath, indexed }: DiskEntry): void {
    const path = prefix + decodePath(rawPath);
    const stats = statInside(rawPath);
    const location = diskPath(root, rawPath);
    const unmodified = stats !== undefined && indexed !== undefined && isUnmodified(indexed, stats);
    if (indexed?.mode === SUBMODULE_MODE) {
      submodules.set(path, indexed.id);
    } else if (stats?.isSymbolicLink()) {
      listing.links.set(path, decodeBytes(readlinkSync(location, "buffer")).replaceAll(sep, "/"));
    } else if (git && indexed?.mode === SYMLINK_MODE && (stats ? unmodified : indexed.sparse)) {
      // Where the system has no symlinks, git checks one out as a file that holds the target.
      listing.links.set(path, readLinkTarget(git.blobs, indexed.id, path));
    } else if (stats?.isFile()) {
      const file = { location, size: stats.size, unmodified };
      onDisk.set(path, file);
      listing.files.set(
        path,
        indexed && unmodified ? indexed.id : identify(path, file, algorithm, indexed?.id),
      );
    } else if (indexed?.sparse) {
      listing.files.set(path, indexed.id);
    }
  }

  function read(id: string, path: string): Uint8Array {
    const file = onDisk.get(path);
    if (file) {
      const bytes = readFile(path, file);
      if (hasId(bytes, id)) return bytes;
    }
    // Results are cached by blob id, so a file that a filter such as LFS rewrote is read as git stores it.
    if (git && (file?.unmodified ?? true)) return git.blobs.read(id, path);
    throw new InputError(`${path} changed while it was being checked; run the check again`);
  }

  for (const entry of entries) add(entry);
  return { ...listing, submodules, source: { read }, isOnDisk: true };
}

function identify(path: string, file: DiskFile, algorithm: IdAlgorithm, indexedId?: string): string {
  if (!mayBeRead(path)) return indexedId ?? blobId(Buffer.from(`unread ${path}`));
  if (file.size <= LIMITS.fileBytes) {
    try {
      const bytes = readFile(path, file);
      return indexedId && hasId(bytes, indexedId) ? indexedId : blobId(bytes, algorithm);
    } catch {
      // It may be a file that nothing needs. If something does, reading it again reports the cause.
    }
  }
  return blobId(Buffer.from(`unread ${path} ${file.size}`));
}

/** Also true where the checkout only turned LF into CRLF, which decoding undoes. */
function hasId(bytes: Buffer, id: string): boolean {
  const algorithm = algorithmOf(id);
  if (blobId(bytes, algorithm) === id) return true;
  return blobId(Buffer.from(bytes.toString("latin1").replaceAll("\r\n", "\n"), "latin1"), algorithm) === id;
}

function readFile(path: string, { location, size }: DiskFile): Buffer {
  checkFileSize(path, size);
  try {
    return readFileSync(location);
  } catch (error) {
    throw fileError("read", path, error);
  }
}

/** An `lstat` for which a path is absent if a folder on its way has been replaced by a link or a file. */
function statWithoutLinks(root: string): (rawPath: string) => Stats | undefined {
  const isRealFolder = new Map([[".", true]]);
  return function stat(rawPath: string): Stats | undefined {
    const folder = posix.dirname(rawPath);
    if (!isRealFolder.has(folder)) isRealFolder.set(folder, stat(folder)?.isDirectory() ?? false);
    if (!isRealFolder.get(folder)) return undefined;
    try {
      return lstatSync(diskPath(root, rawPath), { throwIfNoEntry: false });
    } catch (error) {
      throw fileError("read", decodePath(rawPath), error);
    }
  };
}
