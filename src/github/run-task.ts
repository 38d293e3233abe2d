/** Carries out one task. It may be killed at any point and run again, on any machine. */
import type { TaskContext } from "./context.js";
import type { Task } from "./tasks.js";

export type { GitHubClient, InstallationStorage, Log, RepositoryStorage, TaskContext } from "./context.js";

export async function runTask(task: Task, _context: TaskContext): Promise<void> {
  throw new Error(`${task.kind} is not connected yet`);
}

/** After a task's last attempt: completes its check run, saying why there is no review and how to retry. */
export async function reportFailure(task: Task, _error: unknown, _context: TaskContext): Promise<void> {
  throw new Error(`${task.kind} is not connected yet`);
}
