/**
 * Reads a repository's blobs one by one, as the analysis comes to need them. Starting git for each would cost far
 * more than reading it, and the analysis cannot wait for a pipe, so a thread keeps git running.
 */
import { accessSync } from "node:fs";
import { Worker } from "node:worker_threads";
import { askAndWait, type BlockingPort, blockingPorts } from "../support/blocking-port.js";
import type { BlobAnswer, BlobQuestion } from "./git-thread.js";
import { gitCommand, type GitFolder } from "./git.js";
import { InputError } from "./input-error.js";
import { checkFileSize } from "./tree.js";

/** This file lies two folders deep, be it as source, compiled or bundled. */
const THREAD_FILE = new URL("../../dist/snapshot/git-thread.js", import.meta.url);
const SECONDS_TO_ANSWER = 120;

let thread: (BlockingPort & { worker: Worker }) | undefined;

export class GitBlobs {
  private readonly command: string;
  /** Asking for one of these again would restart git. */
  private readonly oversized = new Map<string, number>();

  constructor(folder: GitFolder) {
    this.command = JSON.stringify(gitCommand(folder, ["cat-file", "--batch"]));
  }

  /** `path` is for messages. */
  read(id: string, path: string): Buffer {
    checkFileSize(path, this.oversized.get(id) ?? 0);
    const { bytes, size, complaint = "", failure } = ask({ command: this.command, id });
    if (bytes) return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    if (failure !== undefined) throw new InputError(`cannot run git: ${failure}`);
    if (size !== undefined) this.oversized.set(id, size);
    checkFileSize(path, size ?? 0);
    const said = complaint.trim() && ` (git said: ${complaint.trim().split("\n").at(-1)})`;
    throw new InputError(
      `git does not have the content of ${path}; if this is a partial clone, clone it without "--filter"${said}`,
    );
  }
}

/** Waits until no git is left running. A later read starts it again. */
export function stopGit(): void {
  if (thread) ask("stop");
}

function ask(question: BlobQuestion): BlobAnswer {
  thread ??= startThread();
  const answer = askAndWait<BlobAnswer>(thread, question, SECONDS_TO_ANSWER * 1000);
  if (answer) return answer;
  // A late answer must not be taken for the next one.
  void thread.worker.terminate();
  thread = undefined;
  return { failure: `no answer came in ${SECONDS_TO_ANSWER} seconds` };
}

function startThread(): NonNullable<typeof thread> {
  // The thread's own errors cannot arrive while this one waits.
  accessSync(THREAD_FILE);
  const [ours, theirs] = blockingPorts();
  // The host's flags, such as `--input-type`, may not suit a thread.
  const worker = new Worker(THREAD_FILE, { workerData: theirs, transferList: [theirs.port], execArgv: [] });
  worker.unref();
  return { ...ours, worker };
}
