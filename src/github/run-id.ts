/**
 * A check run's `external_id`. It says what the run is about, which GitHub's own fields do not for a fork
 * or a merge group, and which job made it, so that a restarted job finds its run again.
 */
import type { Origin } from "./events.js";
import type { Task } from "./tasks.js";

export const CHECK_NAME = "ODR";

export type Subject = { pullNumber: number } | { baseSha: string; baseBranch: string };

export interface RunId {
  subject: Subject;
  job: string;
}

export function formatRunId({ subject, job }: RunId): string {
  if ("pullNumber" in subject) return `v1:${job}:pull:${subject.pullNumber}`;
  return `v1:${job}:queue:${subject.baseSha}:${subject.baseBranch}`;
}

export function parseRunId(externalId: string | null | undefined): RunId | undefined {
  // Git allows no colon in a branch name.
  const [version, job, kind, id, baseBranch] = (externalId ?? "").split(":");
  if (version !== "v1" || job === undefined || id === undefined) return undefined;
  if (kind === "pull" && /^\d+$/.test(id)) return { job, subject: { pullNumber: Number(id) } };
  if (kind === "queue" && baseBranch !== undefined) return { job, subject: { baseSha: id, baseBranch } };
  return undefined;
}

/** The task that reviews a subject afresh. */
export function taskForSubject(origin: Origin, subject: Subject, headSha: string): Task {
  const { version, installationId, repository } = origin;
  const common = { version, installationId, repository };
  if ("pullNumber" in subject) return { ...common, kind: "review-pull-request", ...subject };
  return { ...common, kind: "review-merge-group", headSha, ...subject };
}
