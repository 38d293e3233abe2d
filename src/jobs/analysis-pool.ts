/** Hands each analysis to a thread, by preference one that is warm for the repository. */
import { EventEmitter, once } from "node:events";
import type { AnalysisInput } from "./analysis-input.js";
import { AnalysisThread, type Analyzed, type ThreadOptions } from "./analysis-thread.js";

/** A warm review takes less than this, so waiting for the warm thread beats warming another. */
const WAIT_FOR_WARM_MILLISECONDS = 5000;

export class AnalysisPool {
  readonly #threads: AnalysisThread[];
  /** The one that has been idle longest comes first. */
  readonly #idle: Set<AnalysisThread>;
  readonly #events = new EventEmitter().setMaxListeners(0);

  constructor(size: number, options: ThreadOptions = {}) {
    this.#threads = Array.from({ length: size }, () => new AnalysisThread(options));
    this.#idle = new Set(this.#threads);
  }

  /**
   * `signal` ends the wait for a thread, but not an analysis that has begun: the push that superseded it
   * needs nearly the same results, and ending the thread would lose what it holds.
   */
  async analyze(input: AnalysisInput, folder: string, signal: AbortSignal): Promise<Analyzed> {
    const patience = Date.now() + WAIT_FOR_WARM_MILLISECONDS;
    const timer = setTimeout(() => this.#events.emit("change"), WAIT_FOR_WARM_MILLISECONDS + 10);
    try {
      for (;;) {
        signal.throwIfAborted();
        const thread = this.#choose(folder, Date.now() < patience);
        if (thread) return await this.#runOn(thread, input, folder);
        await once(this.#events, "change", { signal });
      }
    } finally {
      clearTimeout(timer);
    }
  }

  drop(folder: string): void {
    for (const thread of this.#threads) thread.drop(folder);
  }

  async close(): Promise<void> {
    await Promise.all(this.#threads.map((thread) => thread.stop()));
  }

  #choose(folder: string, patient: boolean): AnalysisThread | undefined {
    const warm = this.#threads.filter((thread) => thread.holds(folder));
    const idleAndWarm = warm.find((thread) => this.#idle.has(thread));
    if (idleAndWarm || (patient && warm.length > 0)) return idleAndWarm;
    const [idleLongest] = this.#idle;
    return idleLongest;
  }

  async #runOn(thread: AnalysisThread, input: AnalysisInput, folder: string): Promise<Analyzed> {
    this.#idle.delete(thread);
    try {
      return await thread.analyze(input, folder);
    } finally {
      this.#idle.add(thread);
      this.#events.emit("change");
    }
  }
}
