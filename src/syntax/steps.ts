/** Remembers, in memory and in the store, what reading one segment does to the state before it. */
import { hash } from "node:crypto";
import type { Segment } from "../preprocess/output.js";
import type { TokenTable } from "../preprocess/tokens.js";
import { type Block, type ChunkResult, readChunk } from "./chunk.js";
import { scanSegment, type Unfinished } from "./continuation.js";
import { TokenStream } from "./stream.js";
import { Vocabulary } from "./vocabulary.js";

export interface ChunkStore {
  get(key: string): Uint8Array | undefined;
  set(key: string, value: Uint8Array): void;
}

/** A place between two segments. Equal states are one object. */
export interface State {
  readonly key: string;
  /** Those that were open when the unfinished declaration's chunk began, if there is one. */
  readonly blocks: readonly Block[];
  readonly unfinished?: Unfinished;
}

/** It has no chunk while a declaration is unfinished. */
export interface Step extends Partial<Omit<ChunkResult, "blocks">> {
  readonly next: State;
}

type Saved = ChunkResult | { unfinished: Unfinished };

export class Steps {
  parsed = 0;
  readonly start: State;
  private readonly vocabulary: Vocabulary;
  private readonly states = new Map<string, State>();
  /** By the segment's digest, then by the state before it. */
  private readonly steps = new Map<string, Map<State, Step>>();
  private readonly digestsByPath = new Map<string, string[]>();
  /** The state in which each unfinished one ends if its file does. */
  private readonly cuts = new WeakMap<State, Step>();

  constructor(
    table: TokenTable,
    private readonly store: ChunkStore,
  ) {
    this.vocabulary = new Vocabulary(table);
    this.start = this.stateOf([]);
  }

  /** `earlier` holds the segments of the unfinished declaration's chunk. */
  take(state: State, segment: Segment, earlier: readonly Segment[]): Step {
    const steps = this.steps.get(segment.digest) ?? this.register(segment);
    let step = steps.get(state);
    if (step) return step;
    const key = hash("sha1", `${state.key} ${segment.digest}`);
    step = this.load(key, state, () => {
      const unfinished = scanSegment(this.vocabulary, segment.text().tokens, state.unfinished);
      return unfinished ? { unfinished } : this.parse(key, state, [...earlier, segment]);
    });
    steps.set(state, step);
    return step;
  }

  /** Reads the segments of a declaration that nothing will finish. */
  cut(state: State, segments: readonly Segment[]): Step {
    const key = `${state.key}-cut`;
    const step = this.cuts.get(state) ?? this.load(key, state, () => this.parse(key, state, segments));
    this.cuts.set(state, step);
    return step;
  }

  release(path: string): void {
    for (const digest of this.digestsByPath.get(path) ?? []) this.steps.delete(digest);
    this.digestsByPath.delete(path);
  }

  private register({ digest, path }: Segment): Map<State, Step> {
    const steps = new Map<State, Step>();
    this.steps.set(digest, steps);
    if (!this.digestsByPath.has(path)) this.digestsByPath.set(path, []);
    this.digestsByPath.get(path)!.push(digest);
    return steps;
  }

  private parse(key: string, state: State, segments: readonly Segment[]): ChunkResult {
    this.parsed++;
    const texts = segments.map((segment) => ({ path: segment.path, text: segment.text() }));
    return readChunk(new TokenStream(this.vocabulary, texts), key, state.blocks);
  }

  private load(key: string, state: State, compute: () => Saved): Step {
    let saved = decode(this.store.get(key));
    if (!saved) {
      saved = compute();
      this.store.set(key, Buffer.from(JSON.stringify(saved)));
    }
    if ("unfinished" in saved) return { next: { key, blocks: state.blocks, unfinished: saved.unfinished } };
    const { chunk, fileDoubt, strayBrace, blocks } = saved;
    return { chunk, fileDoubt, strayBrace, next: this.stateOf(blocks) };
  }

  private stateOf(blocks: Block[]): State {
    const key = JSON.stringify(blocks);
    if (!this.states.has(key)) this.states.set(key, { key, blocks });
    return this.states.get(key)!;
  }
}

/** An entry that is not JSON reads as absent. */
function decode(bytes: Uint8Array | undefined): Saved | undefined {
  if (!bytes) return undefined;
  try {
    return JSON.parse(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString()) as Saved;
  } catch {
    return undefined;
  }
}
