/** Analyses trees whose blobs are in a store, and notes which absent ones it would have read. */
import { type AnalysisRequest, analyze } from "../analysis/analyze.js";
import { LimitError } from "../support/limits.js";
import { mayBeRead } from "../snapshot/relevance.js";
import type { Snapshot } from "../snapshot/snapshot.js";
import { checkFileSize } from "../snapshot/tree.js";
import type { Cache } from "../store/cache.js";
import {
  type AnalysisInput,
  type AnalysisResult,
  type FileTree,
  idBehind,
  NOT_DOWNLOADED,
} from "./analysis-input.js";

export async function analyzeStored(
  input: Omit<AnalysisInput, "installationId" | "repositoryId"> &
    Pick<AnalysisRequest, "onProgress" | "jobs">,
  readBlob: (id: string, path: string) => Uint8Array,
  cache?: Cache,
): Promise<AnalysisResult> {
  const wanted = new Set<string>();

  function snapshot(files: FileTree, links: Snapshot["links"]): Snapshot {
    function read(path: string): Uint8Array | undefined {
      const id = files.get(path);
      if (id === undefined || !mayBeRead(path) || !mayBeRead(links?.get(path) ?? path)) return undefined;
      if (input.oversized?.has(id)) checkFileSize(path, Infinity);
      const absent = idBehind(id);
      if (absent === undefined) return readBlob(id, path);
      wanted.add(absent);
      throw new LimitError(NOT_DOWNLOADED, path);
    }
    return { files, links, read };
  }

  const head = snapshot(input.head, input.headLinks);
  const base = input.base && snapshot(input.base, input.baseLinks);
  const { settings, jobs, onProgress } = input;
  const report = await analyze({ head, base, settings, cache, jobs, onProgress });
  return wanted.size > 0 ? { ...report, wanted: [...wanted] } : report;
}
