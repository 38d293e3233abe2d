/** What it takes to splice an edit into a unit's result later: the steps that it took. */
import { getOrCreate } from "../collections.js";
import { digest } from "../hash.js";
import { jsonBytes, parseJson } from "../json.js";
import type { Recording } from "../link/cells.js";
import type { Step } from "../link/resolver.js";
import type { Cache } from "../store/cache.js";

/** A step as it is stored. Its recording names slots and values by their hashes. */
export interface SavedStep extends Pick<Step, "origin" | "files" | "leaves"> {
  id: string;
  fragmentId: string | undefined;
  recording: Recording;
}

export interface Trail {
  steps: SavedStep[];
  /** The unit's macros whose names do not look it. */
  disguisedMacros: string[];
}

const HEADER_NUMBERS = 2;

export class Trails {
  readonly #ids = new WeakMap<Step, string>();
  readonly #loaded = new Map<string, SavedStep | undefined>();

  constructor(private readonly cache: Cache) {}

  /** Returns the trail's id. */
  save(steps: Step[], disguisedMacros: string[]): string {
    return this.#write(
      steps.map((step) => this.#ids.get(step) ?? this.#saveStep(step)),
      disguisedMacros,
    );
  }

  saveAgain({ steps, disguisedMacros }: Trail): string {
    return this.#write(
      steps.map((step) => step.id),
      disguisedMacros,
    );
  }

  /** Undefined if the cache has lost any of it. */
  load(id: string | undefined): Trail | undefined {
    const bytes = id === undefined ? undefined : this.cache.get(`trail ${id}`);
    if (!bytes) return undefined;
    const [ids, disguisedMacros] = parseJson<string[]>(bytes).map((list) => list.split(" "));
    const steps = ids!.map((stepId) => getOrCreate(this.#loaded, stepId, () => this.#loadStep(stepId)));
    return steps.every((step) => step !== undefined)
      ? { steps, disguisedMacros: disguisedMacros! }
      : undefined;
  }

  #write(...lists: string[][]): string {
    const bytes = jsonBytes(lists.map((list) => list.join(" ")));
    const id = digest(bytes);
    this.cache.set(`trail ${id}`, bytes);
    return id;
  }

  #saveStep(step: Step): string {
    const { origin, files, leaves, fragment } = step;
    const { reads, writes } = step.portableRecording();
    const numbers = [Int32Array.of(reads.length, writes.length), reads, writes].map(
      (part) => new Uint8Array(part.buffer),
    );
    const bytes = Buffer.concat([...numbers, jsonBytes({ origin, files, leaves, fragmentId: fragment?.id })]);
    const id = digest(bytes).slice(0, 14);
    this.cache.set(`recording ${id}`, bytes);
    this.#ids.set(step, id);
    return id;
  }

  #loadStep(id: string): SavedStep | undefined {
    const stored = this.cache.get(`recording ${id}`);
    if (!stored) return undefined;
    const bytes = new Uint8Array(stored);
    const [readCount, writeCount] = new Int32Array(bytes.buffer, 0, HEADER_NUMBERS);
    const reads = new Int32Array(bytes.buffer, 4 * HEADER_NUMBERS, readCount);
    const writes = new Int32Array(bytes.buffer, reads.byteOffset + reads.byteLength, writeCount);
    const rest = parseJson<Omit<SavedStep, "id" | "recording">>(
      bytes.subarray(writes.byteOffset + writes.byteLength),
    );
    return {
      id,
      origin: rest.origin,
      files: rest.files,
      leaves: rest.leaves,
      fragmentId: rest.fragmentId,
      recording: { reads, writes },
    };
  }
}
