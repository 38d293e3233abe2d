/** What the thread started by `git-blobs.ts` runs. It keeps `git cat-file` running, and passes each question on to it. */
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { workerData } from "node:worker_threads";
import { answerQuestions, type BlockingPort } from "../support/blocking-port.js";
import { LIMITS } from "../support/limits.js";
import type { GitCommand } from "./git.js";

/** `command` is a `GitCommand` as JSON. */
export type BlobQuestion = { command: string; id: string } | "stop";

/** Empty where git does not have the blob. One that is too large has only its size. */
export interface BlobAnswer {
  bytes?: Uint8Array;
  size?: number;
  failure?: string;
}

interface RunningGit {
  child: ChildProcessWithoutNullStreams;
  output: AsyncIterator<Buffer, undefined>;
  ended: Promise<unknown>;
}

/** A project may have hundreds of submodules, each with a repository of its own. */
const MOST_RUNNING = 8;

/** By command, oldest first. */
const running = new Map<string, RunningGit>();

answerQuestions(workerData as BlockingPort, async (question: BlobQuestion): Promise<BlobAnswer> => {
  if (question === "stop") {
    await Promise.all(Array.from(running.keys(), stop));
    return {};
  }
  const { command, id } = question;
  const answer: BlobAnswer = await read(command, id).catch((error: Error) => ({ failure: error.message }));
  // It may have ended, or be in the middle of a blob.
  if (!answer.bytes) await stop(command);
  return answer;
});

async function read(command: string, id: string): Promise<BlobAnswer> {
  const { child, output } = running.get(command) ?? (await start(command));
  child.stdin.write(`${id}\n`);
  let received: Buffer = Buffer.alloc(0);
  while (!received.includes("\n")) {
    const { value } = await output.next();
    if (!value) return {};
    received = received.length === 0 ? value : Buffer.concat([received, value]);
  }
  const headerEnd = received.indexOf("\n");
  const size = Number(received.toString("latin1", 0, headerEnd).split(" ")[2]);
  if (Number.isNaN(size)) return {};
  if (size > LIMITS.fileBytes) return { size };
  // A line break follows the blob.
  const bytes = Buffer.alloc(size + 1);
  for (let filled = received.copy(bytes, 0, headerEnd + 1); filled < bytes.length;) {
    const { value } = await output.next();
    if (!value) return {};
    filled += value.copy(bytes, filled);
  }
  return { bytes: bytes.subarray(0, size) };
}

async function start(command: string): Promise<RunningGit> {
  if (running.size >= MOST_RUNNING) await stop(running.keys().next().value!);
  const { args, options } = JSON.parse(command) as GitCommand;
  const child = spawn("git", args, options);
  await once(child, "spawn");
  child.stderr.resume();
  // Git's end shows in its output.
  child.stdin.on("error", () => {});
  const git = { child, output: child.stdout[Symbol.asyncIterator](), ended: once(child, "exit") };
  running.set(command, git);
  return git;
}

async function stop(command: string): Promise<void> {
  const git = running.get(command);
  running.delete(command);
  git?.child.stdin.end();
  git?.child.stdout.destroy();
  await git?.ended;
}
