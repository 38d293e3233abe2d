/** Reads a change from GitHub and has it analyzed. Posts nothing. */
import { setImmediate } from "node:timers/promises";
import type { Report } from "../finding.js";
import type { AnalysisInput } from "../jobs/analysis-input.js";
import type { Outcome } from "../report/markdown-summary.js";
import type { SettingsProblem } from "../settings/problem.js";
import { DEFAULT_SETTINGS, type Settings, SETTINGS_PATH } from "../settings/settings.js";
import { mayAffectAnalysis } from "../snapshot/relevance.js";
import type { RepositoryApi } from "./api.js";
import type { RepositoryStorage } from "./context.js";
import { settingsAt, settingsInForce } from "./repository-settings.js";
import { downloadChange } from "./source/download.js";
import { analysisSides } from "./source/sides.js";
import { changedPaths, type Tree, TreeReader } from "./source/trees.js";

export interface Change {
  headSha: string;
  /** The merge base. */
  baseSha: string;
  /** Where the settings are read. */
  settingsRef: string;
}

export interface Analyzer {
  storage: RepositoryStorage;
  analyze(input: Omit<AnalysisInput, "installationId" | "repositoryId">): Promise<Report>;
}

export interface Evaluation extends Change, Outcome {
  settings: Settings;
  /** The bytes of a file that the analysis could read. */
  read(side: "base" | "head", path: string): Uint8Array | undefined;
}

/** The review cannot run, and another attempt would end the same way. */
export class UnreviewableError extends Error {
  override readonly name = "UnreviewableError";

  constructor(
    message: string,
    readonly problems?: SettingsProblem[],
  ) {
    super(message);
  }
}

export async function evaluate(api: RepositoryApi, change: Change, analyzer: Analyzer): Promise<Evaluation> {
  const { blobs, cache } = analyzer.storage;
  const reader = new TreeReader(api, cache);
  const head = await reader.read(change.headSha);
  await letWebhooksIn(api);
  const trees = { head, base: await reader.read(change.baseSha) };
  const changed = changedPaths(trees.base, trees.head);

  const inForce = await settingsInForce(api, change.settingsRef);
  const editsSettings = changed.includes(SETTINGS_PATH);
  const proposed = editsSettings ? await settingsAt(api, change.headSha) : undefined;
  const evaluation: Evaluation = {
    ...change,
    settings: inForce.ok ? inForce.settings : DEFAULT_SETTINGS,
    introducedProblems: proposed?.ok === false ? proposed.problems : [],
    inheritedProblems: inForce.ok ? [] : inForce.problems,
    read(side, path) {
      const file = trees[side].get(path);
      return file && blobs.get(file.id);
    },
  };
  if (!changed.some((path) => affectsAnalysis(path, trees.base, trees.head))) return evaluation;
  if (!inForce.ok && !editsSettings) {
    throw new UnreviewableError("the settings in force are invalid.", inForce.problems);
  }

  await downloadChange(api, blobs, change, trees, changed);
  await letWebhooksIn(api);
  const report = await analyzer.analyze({ ...analysisSides(trees, blobs), settings: evaluation.settings });
  return { ...evaluation, report };
}

/** Between passes over all of a large repository's paths, which may need no request. */
function letWebhooksIn({ signal }: RepositoryApi): Promise<void> {
  return setImmediate(undefined, { signal });
}

function affectsAnalysis(path: string, base: Tree, head: Tree): boolean {
  // The change's own settings are not the ones in force. A link may stand for a folder, whatever its name.
  if (path === SETTINGS_PATH) return false;
  return mayAffectAnalysis(path) || [base, head].some((tree) => tree.get(path)?.isLink);
}
