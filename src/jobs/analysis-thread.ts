/** One analysis thread under limits on time and memory. It is started when needed, and anew after a failure. */
import { Piscina } from "piscina";
import type { Report } from "../finding.js";
import { LIMITS, LimitError } from "../limits.js";
import { isWithin } from "../store/repositories.js";
import type { AnalysisInput, FileTree } from "./analysis-input.js";
import type { CacheCounts, ThreadRequest, ThreadResult } from "./analysis-worker.js";
import { changesBetween } from "./tree-changes.js";

export interface ThreadOptions {
  seconds?: number;
  memoryMegabytes?: number;
  /** The module that the thread runs. */
  worker?: URL;
}

export interface Analyzed {
  report: Report;
  cache: CacheCounts;
}

/** The blob store lacks a file that it had claimed to have. */
export class MissingBlobError extends Error {
  override readonly name = "MissingBlobError";
}

// A thread cannot load TypeScript, so code that runs from the sources takes the built file.
const BUILT = import.meta.url.endsWith(".ts") ? "../../dist/jobs" : ".";
const WORKER = new URL(`${BUILT}/analysis-worker.js`, import.meta.url);
const MAX_WARM_REPOSITORIES = 3;

export class AnalysisThread {
  readonly #options: Required<ThreadOptions>;
  #pool: Piscina | undefined;
  /** The base that the thread holds for each repository's folder, least recently used first. */
  readonly #bases = new Map<string, FileTree>();

  constructor({
    seconds = LIMITS.jobSeconds,
    memoryMegabytes = LIMITS.jobMemoryMegabytes,
    worker = WORKER,
  }: ThreadOptions) {
    this.#options = { seconds, memoryMegabytes, worker };
  }

  holds(folder: string): boolean {
    return this.#bases.has(folder);
  }

  /** One call at a time. */
  async analyze(input: AnalysisInput, folder: string): Promise<Analyzed> {
    const { seconds, memoryMegabytes } = this.#options;
    const deadline = new AbortController();
    const timer = setTimeout(() => deadline.abort(), seconds * 1000);
    try {
      const request = this.#requestFor(input, folder);
      const result = (await this.#start().run(request, { signal: deadline.signal })) as ThreadResult;
      if (result.kind === "limit") throw new LimitError(result.message, result.path);
      if (result.kind === "missing-blob")
        throw new MissingBlobError(`the stored copy of ${result.path} is missing`);
      return result;
    } catch (error) {
      const othersWereWarm = this.#bases.size > 1;
      await this.stop();
      if (deadline.signal.aborted)
        throw new LimitError(`the analysis took longer than the limit of ${seconds} seconds`);
      if ((error as { code?: string }).code !== "ERR_WORKER_OUT_OF_MEMORY") throw error;
      // What the thread kept of other repositories must not count against this one.
      if (othersWereWarm) return await this.analyze(input, folder);
      throw new LimitError(`the analysis needed more than the limit of ${memoryMegabytes} MB of memory`);
    } finally {
      clearTimeout(timer);
    }
  }

  /** Lets go of every repository in the folder, after the analysis that is running. */
  drop(folder: string): void {
    for (const held of this.#bases.keys()) {
      if (!isWithin(held, folder)) continue;
      this.#bases.delete(held);
      // It fails only if the thread is gone, and the repository with it.
      this.#pool?.run(held, { name: "dropRepository" }).catch(() => {});
    }
  }

  async stop(): Promise<void> {
    const pool = this.#pool;
    this.#pool = undefined;
    this.#bases.clear();
    await pool?.destroy();
  }

  #requestFor(
    { head, base, settings, headLinks, baseLinks, oversized }: AnalysisInput,
    folder: string,
  ): ThreadRequest {
    const previous = this.#bases.get(folder);
    this.#bases.delete(folder);
    const [oldest] = this.#bases.keys();
    if (oldest !== undefined && this.#bases.size >= MAX_WARM_REPOSITORIES) this.drop(oldest);
    this.#bases.set(folder, base ?? head);
    const baseChanges = changesBetween(previous ?? new Map(), base ?? head);
    const headChanges = base && changesBetween(base, head);
    return { folder, fresh: !previous, baseChanges, headChanges, settings, headLinks, baseLinks, oversized };
  }

  #start(): Piscina {
    this.#pool ??= new Piscina({
      filename: this.#options.worker.href,
      name: "analyzeRequest",
      minThreads: 1,
      maxThreads: 1,
      // Between jobs the event loop has to turn: only then are native objects freed.
      atomics: "disabled",
      resourceLimits: { maxOldGenerationSizeMb: this.#options.memoryMegabytes },
      // A thread that dies between jobs fails the next one, which is retried.
    }).on("error", () => {});
    return this.#pool;
  }
}
