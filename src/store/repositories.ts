/** What a machine keeps of each repository: a folder inside its installation's, within one bound for all. */
import { readdirSync, rmSync, statSync, utimesSync } from "node:fs";
import { join, sep } from "node:path";
import { setImmediate as yieldToEvents } from "node:timers/promises";
import { LIMITS } from "../support/limits.js";
import { DiskBlobStore } from "./blobs.js";
import { openDiskCache, type DiskCache } from "./disk-cache.js";
import { makeFolder } from "./folder.js";

interface RepositoryKey {
  installationId: number;
  repositoryId: number;
}

/** Without `repositoryIds`, all of the installation. */
export interface Removal {
  installationId: number;
  repositoryIds?: number[];
}

export interface StoredRepository extends RepositoryKey {
  folder: string;
  blobs: DiskBlobStore;
  listings: DiskCache;
  /** Removed from the app while a job still had it. */
  forgotten: boolean;
  jobs: number;
}

/** Apart from the results, whose file an analysis may keep locked while a webhook waits. */
const LISTINGS_FILE = "listings-2.db";
const MAX_OPEN_REPOSITORIES = 16;
const MAX_UNUSED_MILLISECONDS = 30 * 24 * 3600_000;

export class Repositories {
  /** By folder, least recently used first. */
  private readonly open = new Map<string, StoredRepository>();

  /** `onDeleted` hears of each folder that is deleted, so that others can let go of what was in it. */
  constructor(
    private readonly root: string,
    private readonly maxBytes: number,
    private readonly onDeleted: (folder: string) => void,
  ) {
    makeFolder(root);
  }

  /** Nothing of the repository is evicted until `release`. */
  acquire({ installationId, repositoryId }: RepositoryKey): StoredRepository {
    const folder = join(this.root, String(installationId), String(repositoryId));
    const repository = this.open.get(folder) ?? {
      installationId,
      repositoryId,
      folder,
      blobs: new DiskBlobStore(folder),
      listings: openDiskCache(folder, { file: LISTINGS_FILE }),
      forgotten: false,
      jobs: 0,
    };
    repository.jobs++;
    this.open.delete(folder);
    this.open.set(folder, repository);
    return repository;
  }

  release(repository: StoredRepository): void {
    if (--repository.jobs > 0) return;
    if (repository.forgotten) return this.delete(repository.folder);
    repository.listings.flush();
    if (statSync(repository.folder, { throwIfNoEntry: false })) {
      utimesSync(repository.folder, new Date(), new Date());
      repository.blobs.flush();
      repository.blobs.trim(Math.min(this.maxBytes, LIMITS.repositoryBytes));
    }
    for (const other of this.open.values()) {
      if (this.open.size > MAX_OPEN_REPOSITORIES && other.jobs === 0) this.closeRepository(other);
    }
  }

  /** What a running job writes after this is deleted when it ends. */
  forget({ installationId, repositoryIds }: Removal): void {
    const installation = join(this.root, String(installationId));
    const folders = repositoryIds?.map((id) => join(installation, String(id))) ?? [installation];
    for (const folder of folders) this.delete(folder);
  }

  /** Deletes the repositories that were used longest ago until the rest fit, and all long unused ones. */
  async sweep(): Promise<void> {
    const stored: { folder: string; bytes: number; usedAt: number }[] = [];
    for (const installation of entriesOf(this.root)) {
      for (const folder of entriesOf(installation)) {
        const bytes = entriesOf(folder).reduce((sum, file) => sum + statOf(file).size, 0);
        stored.push({ folder, bytes, usedAt: statOf(folder).mtimeMs });
      }
      await yieldToEvents();
    }
    let total = stored.reduce((sum, { bytes }) => sum + bytes, 0);
    for (const { folder, bytes, usedAt } of stored.toSorted((a, b) => a.usedAt - b.usedAt)) {
      if (total <= this.maxBytes && Date.now() - usedAt < MAX_UNUSED_MILLISECONDS) return;
      if (this.open.get(folder)?.jobs) continue;
      this.delete(folder);
      total -= bytes;
    }
  }

  close(): void {
    for (const repository of this.open.values()) this.closeRepository(repository);
  }

  private delete(folder: string): void {
    for (const repository of this.open.values()) {
      if (!isWithin(repository.folder, folder)) continue;
      repository.forgotten = true;
      if (repository.jobs === 0) this.closeRepository(repository);
    }
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    this.onDeleted(folder);
  }

  private closeRepository(repository: StoredRepository): void {
    repository.blobs.close();
    repository.listings.close();
    this.open.delete(repository.folder);
  }
}

export function isWithin(path: string, folder: string): boolean {
  return (path + sep).startsWith(folder + sep);
}

function entriesOf(folder: string): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  return readdirSync(folder).map((name) => join(folder, name));
}

/** A file may go between listing and looking: SQLite removes its journals. */
function statOf(path: string): { size: number; mtimeMs: number } {
  return statSync(path, { throwIfNoEntry: false }) ?? { size: 0, mtimeMs: 0 };
}
