/** What a task is given to work with. The service supplies it. */
import type { Octokit } from "@octokit/rest";
import type { Report } from "../finding.js";
import type { AnalysisInput } from "../jobs/analysis-input.js";
import type { BlobStore } from "../store/blobs.js";
import type { Cache } from "../store/cache.js";
import type { Task } from "./tasks.js";

/** What Probot's client and @octokit/rest have in common. */
export type GitHubClient = Pick<Octokit, "rest" | "paginate" | "graphql">;

export interface Log {
  info(fields: object, message: string): void;
  warn(fields: object, message: string): void;
}

export interface RepositoryStorage {
  blobs: BlobStore;
  /** The entries of folders, by tree id. */
  listings: Cache;
}

/** The storage of the task's installation. */
export interface InstallationStorage {
  repository(repositoryId: number): RepositoryStorage;
  /** Deletes all that is kept for these repositories or, without a list, for the whole installation. */
  forget(repositoryIds?: number[]): Promise<void>;
}

export interface TaskContext {
  /**
   * The installation's client. It times requests out, waits for rate limits and repeats failed reads, but
   * never a write that may have landed. It must keep working after `signal` aborts.
   */
  octokit: GitHubClient;
  appId: number;
  log: Log;
  /**
   * Aborts when the task is superseded or timed out, or the process shuts down. `runTask` then rejects
   * and leaves its check run open, for the next attempt, the superseding task or `reportFailure`.
   */
  signal: AbortSignal;
  /** The same for every attempt at one job, and different for every job. */
  jobId: string;
  /** When the webhook came, by `clock`. */
  queuedAt: Date;
  storage: InstallationStorage;
  analyze(input: AnalysisInput): Promise<Report>;
  /** Queues further work, durably. Commands and re-runs hand their review to the pull request's lane. */
  enqueue(task: Task): Promise<void>;
  clock(): Date;
}
