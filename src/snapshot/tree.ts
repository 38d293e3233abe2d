/** Makes a snapshot of a listing, with the links resolved and the limits applied. */
import { LIMITS, LimitError } from "../support/limits.js";
import { mayBeRead } from "./relevance.js";
import type { Snapshot } from "./snapshot.js";
import { resolveSymlinks } from "./symlinks.js";

export interface Listing {
  /** Path to blob id, for regular files. */
  files: Map<string, string>;
  /** Path to target text, for symlinks. */
  links: Map<string, string>;
}

/** What one repository or folder holds, before its submodules are added. */
export interface Tree extends Listing {
  /** Path to recorded commit. */
  submodules: Map<string, string>;
  source: BlobSource;
  isOnDisk: boolean;
}

export interface BlobSource {
  read(id: string, path: string): Uint8Array;
}

export function treeSnapshot(listing: Listing, source: BlobSource): Snapshot {
  checkFileCount(listing.files.size + listing.links.size);
  const links = resolveSymlinks(listing.files.keys(), listing.links);
  const files = new Map<string, string>();
  // Sorted, so that a commit and its checkout list their files alike.
  for (const path of [...listing.files.keys(), ...links.keys()].toSorted()) {
    files.set(path, listing.files.get(links.get(path) ?? path) ?? "");
  }
  const counted = new Set<string>();
  let bytesRead = 0;

  function read(path: string): Uint8Array | undefined {
    const id = files.get(path);
    const realPath = links.get(path) ?? path;
    if (!id || !mayBeRead(path) || !mayBeRead(realPath)) return undefined;
    if (counted.has(id)) return source.read(id, realPath);
    checkRepositorySize(bytesRead, path);
    const bytes = source.read(id, realPath);
    counted.add(id);
    bytesRead += bytes.length;
    return bytes;
  }

  return { files, links, read };
}

export function checkFileSize(path: string, size: number): void {
  if (size <= LIMITS.fileBytes) return;
  throw new LimitError(`${path} is larger than the limit of ${megabytes(LIMITS.fileBytes)} for a file`, path);
}

export function checkRepositorySize(size: number, path?: string): void {
  if (size <= LIMITS.repositoryBytes) return;
  const limit = megabytes(LIMITS.repositoryBytes);
  throw new LimitError(`the sources are larger than the limit of ${limit} for a repository`, path);
}

export function checkFileCount(count: number): void {
  if (count <= LIMITS.repositoryFiles) return;
  throw new LimitError(`there are more than ${LIMITS.repositoryFiles} files, the limit for a repository`);
}

function megabytes(bytes: number): string {
  return `${bytes / 1024 ** 2} MB`;
}
