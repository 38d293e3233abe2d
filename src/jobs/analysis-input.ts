/** What a job hands to the analysis threads. */
import type { Settings } from "../settings/settings.js";

/** Path to blob id. The blobs of all readable files are in the repository's `BlobStore`, flushed. */
export type FileTree = ReadonlyMap<string, string>;

export interface AnalysisInput {
  installationId: number;
  repositoryId: number;
  head: FileTree;
  /** The merge base. */
  base?: FileTree;
  /** Each side's `Snapshot.links`. */
  headLinks?: ReadonlyMap<string, string>;
  baseLinks?: ReadonlyMap<string, string>;
  /** Ids of blobs above `LIMITS.fileBytes`, which are not stored. Reading one throws `LimitError`. */
  oversized?: ReadonlySet<string>;
  settings: Settings;
}
