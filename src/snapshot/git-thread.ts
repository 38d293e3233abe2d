/** What the thread started by `git-blobs.ts` runs. It keeps `git cat-file` running, and passes each question on to it. */
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { workerData } from "node:worker_threads";
import { answerQuestions, type BlockingPort } from "../support/blocking-port.js";
import { LIMITS } from "../support/limits.js";
import type { GitCommand } from "./git.js";

/** `command` is a `GitCommand` as JSON. */
export type BlobQuestion = { command: string; id: string } | "stop";

/** A blob that is too large has only its size, and one that git does not have only what git said. */
export interface BlobAnswer {
  bytes?: Uint8Array;
  size?: number;
  complaint?: string;
  failure?: string;
}

interface RunningGit {
  child: ChildProcessWithoutNullStreams;
  output: AsyncIterator<Buffer, undefined>;
  /** Gives the end of what it wrote to standard error. */
  ended: Promise<string>;
}

/** A project may have hundreds of submodules, each with a repository of its own. */
const MOST_RUNNING = 8;
const LONGEST_COMPLAINT = 500;

/** By command, oldest first. */
const running = new Map<string, RunningGit>();

answerQuestions(workerData as BlockingPort, async (question: BlobQuestion): Promise<BlobAnswer> => {
  if (question === "stop") {
    await Promise.all(Array.from(running.keys(), stop));
    return {};
  }
  // One that was running may have been ended from outside, so it gets a second try.
  const wasRunning = running.has(question.command);
  const answer = await tryToRead(question);
  return wasRunning && answer.complaint !== undefined ? tryToRead(question) : answer;
});

async function tryToRead({ command, id }: Exclude<BlobQuestion, "stop">): Promise<BlobAnswer> {
  const answer: BlobAnswer = await read(command, id).catch((error: Error) => ({ failure: error.message }));
  if (answer.bytes) return answer;
  // It may have ended, or be in the middle of a blob.
  const complaint = await stop(command);
  return answer.size === undefined ? { ...answer, complaint } : answer;
}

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
  let complaint = "";
  child.stderr.on("data", (bytes: Buffer) => (complaint = `${complaint}${bytes}`.slice(-LONGEST_COMPLAINT)));
  // Git's end shows in its output.
  child.stdin.on("error", () => {});
  const git = {
    child,
    output: child.stdout[Symbol.asyncIterator](),
    ended: once(child, "close").then(() => complaint),
  };
  running.set(command, git);
  return git;
}

async function stop(command: string): Promise<string> {
  const git = running.get(command);
  if (!git) return "";
  running.delete(command);
  git.child.stdin.end();
  git.child.stdout.destroy();
  git.child.kill();
  return git.ended;
}
