/**
 * Reads a repository's blobs one by one, as the analysis comes to need them. Starting git for each would cost far
 * more than reading it, and the analysis cannot wait for a pipe, so a thread keeps git running.
 */
import { Worker } from "node:worker_threads";
import { askAndWait, type BlockingPort, blockingPorts } from "../support/blocking-port.js";
import type { BlobAnswer, BlobQuestion } from "./git-thread.js";
import { gitCommand, type GitFolder } from "./git.js";
import { InputError } from "./input-error.js";
import { checkFileSize } from "./tree.js";

/** This file lies two folders deep, be it as source, compiled or bundled. */
const THREAD_FILE = new URL("../../dist/snapshot/git-thread.js", import.meta.url);
const MINUTES_TO_ANSWER = 5;

let thread: BlockingPort | undefined;

export class GitBlobs {
  private readonly command: string;

  constructor(folder: GitFolder) {
    this.command = JSON.stringify(gitCommand(folder, ["cat-file", "--batch"]));
  }

  /** `path` is for messages. */
  read(id: string, path: string): Buffer {
    const { bytes, size = 0, failure } = ask({ command: this.command, id });
    if (bytes) return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    if (failure !== undefined) throw new InputError(`cannot run git: ${failure}`);
    checkFileSize(path, size);
    throw new InputError(
      `git does not have the content of ${path}; if this is a partial clone, clone it without "--filter"`,
    );
  }
}

/** Waits until no git is left running. A later read starts it again. */
export function stopGit(): void {
  if (thread) ask("stop");
}

function ask(question: BlobQuestion): BlobAnswer {
  const answer = askAndWait<BlobAnswer>((thread ??= startThread()), question, MINUTES_TO_ANSWER * 60_000);
  if (answer) return answer;
  // A late answer must not be taken for the next one.
  thread = undefined;
  return { failure: `it gave no answer in ${MINUTES_TO_ANSWER} minutes` };
}

function startThread(): BlockingPort {
  const [ours, theirs] = blockingPorts();
  // The host's flags, such as `--input-type`, may not suit a thread.
  new Worker(THREAD_FILE, { workerData: theirs, transferList: [theirs.port], execArgv: [] }).unref();
  return ours;
}
