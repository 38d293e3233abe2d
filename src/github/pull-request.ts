/** Reads a pull request as it is now. A webhook may be minutes late, so it is only ever a hint. */
import { type RepositoryApi, unlessRefused } from "./api.js";
import { type Change, UnreviewableError } from "./evaluate.js";
import type { Subject } from "./run-id.js";

export interface PullRequest {
  pullNumber: number;
  isOpen: boolean;
  author: string | undefined;
  headSha: string;
  baseBranch: string;
  /** The base branch's tip at about the last push. Not the merge base. */
  baseSnapshot: string;
  repository: { id: number; url: string | undefined };
}

export async function readPullRequest(
  { octokit, repo }: RepositoryApi,
  pullNumber: number,
): Promise<PullRequest> {
  const { data } = await octokit.rest.pulls.get({ ...repo, pull_number: pullNumber });
  return {
    pullNumber,
    isOpen: data.state !== "closed",
    author: data.user?.login,
    headSha: data.head.sha,
    baseBranch: data.base.ref,
    baseSnapshot: data.base.sha,
    repository: { id: data.base.repo?.id ?? 0, url: data.base.repo?.html_url },
  };
}

export function subjectOf({ pullNumber, baseBranch }: PullRequest): Subject {
  return { pullNumber, baseBranch };
}

/** Whether a review of `reviewed` still describes the pull request. */
export async function isCurrent(api: RepositoryApi, reviewed: PullRequest): Promise<boolean> {
  const now = await readPullRequest(api, reviewed.pullNumber);
  return now.isOpen && now.headSha === reviewed.headSha && now.baseBranch === reviewed.baseBranch;
}

/** The head against its merge base, so that nobody is blamed for what the base branch did meanwhile. */
export async function changeOf({ octokit, repo, signal }: RepositoryApi, pull: PullRequest): Promise<Change> {
  const { headSha } = pull;
  const settingsRef = pull.isOpen ? pull.baseBranch : pull.baseSnapshot;
  // A base branch may be gone, and that of a merged pull request already holds the head.
  for (const base of pull.isOpen ? [pull.baseBranch, pull.baseSnapshot] : [pull.baseSnapshot]) {
    const query = { ...repo, basehead: `${base}...${headSha}`, per_page: 1, request: { signal } };
    const comparison = await unlessRefused(octokit.rest.repos.compareCommitsWithBasehead(query));
    if (comparison) return { headSha, baseSha: comparison.data.merge_base_commit.sha, settingsRef };
  }
  throw new UnreviewableError("GitHub finds no commit that it shares with the base branch.");
}
