import type { Report } from "../finding.js";
import type { Settings } from "../settings/settings.js";
import type { Snapshot } from "../snapshot/snapshot.js";
import type { Cache } from "../store/cache.js";

export interface AnalysisRequest {
  head: Snapshot;
  /** The merge base. With it, only what the head introduces is reported. */
  base?: Snapshot;
  settings: Settings;
  /** The text of a compile_commands.json, and the absolute folder that is the repository's root in it. */
  compileCommands?: { text: string; root: string };
  /** Passing the same object again also reuses the last run's results in memory. */
  cache?: Cache;
  onProgress?: (done: number, total: number) => void;
}

export async function analyze(_request: AnalysisRequest): Promise<Report> {
  throw new Error("analysis is not connected yet");
}
