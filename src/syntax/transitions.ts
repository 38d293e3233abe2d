/** Remembers, in memory and in the store, what reading one segment does to the state before it. */
import { getOrCreate } from "../support/collections.js";
import { digest } from "../support/hash.js";
import { jsonBytes, parseJson } from "../support/json.js";
import type { ByteStore } from "../support/work-store.js";
import type { Segment } from "../preprocess/output.js";
import type { TokenTable } from "../preprocess/lex/tokens.js";
import { type OpenBrace, type ChunkResult, readChunk } from "./chunk.js";
import { scanSegment, type Unfinished } from "./tokens/continuation.js";
import type { Chunk } from "./records.js";
import { type FileText, TokenStream } from "./tokens/stream.js";
import { Vocabulary } from "./tokens/vocabulary.js";

/** A place between two segments. Equal states are one object. */
export interface State {
  /** A hash, and the same in every process. */
  readonly key: string;
  /** Those that were open when the unfinished declaration's chunk began, if there is one. */
  readonly openBraces: readonly OpenBrace[];
  readonly unfinished?: Unfinished;
}

/** It has no chunk while a declaration is unfinished. */
export interface Transition extends Partial<Omit<ChunkResult, "openBraces">> {
  readonly next: State;
}

/** Most of a chunk's bytes. It has an entry of its own, which equal streams share and which a replay never reads. */
type ChunkBody = Pick<Chunk, "declarations" | "mentions">;
type ChunkHeading = Omit<Chunk, keyof ChunkBody>;

type SavedResult = Omit<ChunkResult, "chunk"> & { chunk: ChunkHeading };
type SavedTransition = SavedResult | { unfinished: Unfinished };

interface Reading {
  state: State;
  transition: Transition;
}

/** What is held in memory for one file. */
interface FileMemory {
  digests: string[];
  results: Map<string, ChunkResult>;
}

export class Transitions {
  parsed = 0;
  bytesLoaded = 0;
  readonly start: State;
  private readonly vocabulary: Vocabulary;
  private readonly states = new Map<string, State>();
  /** By the segment's digest, then by the state before it. */
  private readonly transitions = new Map<string, Map<State, Transition>>();
  private readonly details = new WeakMap<Chunk, Chunk>();
  private readonly files = new Map<string, FileMemory>();

  constructor(
    table: TokenTable,
    private readonly store: ByteStore,
  ) {
    this.vocabulary = new Vocabulary(table);
    this.start = this.stateOf([]);
  }

  /** `earlier` holds the segments of the unfinished declaration's chunk. */
  take(state: State, segment: Segment, earlier: readonly Segment[]): Transition {
    const last = segment.lastReading as Reading | undefined;
    if (last?.state === state) return last.transition;
    const transitions = this.transitions.get(segment.digest) ?? this.register(segment);
    const transition = getOrCreate(transitions, state, () => {
      const key = `transition ${state.key} ${segment.digest}`;
      return this.load(key, state, [...earlier, segment]) ?? this.compute(key, state, segment, earlier);
    });
    segment.lastReading = { state, transition } satisfies Reading;
    return transition;
  }

  /** Reads the segments of a declaration that nothing will finish. */
  cut(state: State, segments: readonly Segment[]): Transition {
    const key = `transition ${state.key} cut`;
    return this.load(key, state, [...segments]) ?? this.finish(key, state, segments.map(textOf));
  }

  /** Reads a chunk again, with the parts of its definitions. */
  inDetail(chunk: Chunk, state: State, segments: readonly Segment[]): Chunk {
    return getOrCreate(this.details, chunk, () => {
      const stream = new TokenStream(this.vocabulary, segments.map(textOf), true);
      return readChunk(stream, chunk.id, state.openBraces).chunk;
    });
  }

  tokensOf(segments: readonly Segment[]): TokenStream {
    return new TokenStream(this.vocabulary, segments.map(textOf));
  }

  release(path: string): void {
    for (const key of this.files.get(path)?.digests ?? []) this.transitions.delete(key);
    this.files.delete(path);
  }

  private register(segment: Segment): Map<State, Transition> {
    const transitions = new Map<State, Transition>();
    this.transitions.set(segment.digest, transitions);
    this.memoryOf(segment.path).digests.push(segment.digest);
    return transitions;
  }

  private load(key: string, state: State, segments: Segment[]): Transition | undefined {
    const saved = this.get<SavedTransition>(key);
    if (!saved) return undefined;
    if ("unfinished" in saved) return unfinishedTransition(key, state, saved.unfinished);
    const { id } = saved.chunk;
    const loadBody = (): ChunkBody =>
      (this.get<ChunkResult>(id) ?? this.parse(this.streamOf(segments.map(textOf)), id, state)).chunk;
    const { results } = this.memoryOf(segments.at(-1)!.path);
    return this.transitionOf(
      getOrCreate(results, id, () => ({ ...saved, chunk: new LazyChunk(saved.chunk, loadBody) })),
    );
  }

  private compute(key: string, state: State, segment: Segment, earlier: readonly Segment[]): Transition {
    const last = textOf(segment);
    const unfinished = scanSegment(this.vocabulary, last.text.tokens, state.unfinished);
    if (!unfinished) return this.finish(key, state, [...earlier.map(textOf), last]);
    this.set(key, { unfinished });
    return unfinishedTransition(key, state, unfinished);
  }

  /** A file's text on two platforms often differs in idle attributes alone, and is then parsed once. */
  private finish(key: string, state: State, texts: FileText[]): Transition {
    const stream = this.streamOf(texts);
    const id = `chunk ${digest(JSON.stringify(state.openBraces) + stream.fingerprint())}`;
    const { results } = this.memoryOf(texts.at(-1)!.path);
    const result = getOrCreate(results, id, () => this.get<ChunkResult>(id) ?? this.parse(stream, id, state));
    this.set(key, { ...result, chunk: headingOf(result.chunk) });
    return this.transitionOf(result);
  }

  private streamOf(texts: FileText[]): TokenStream {
    return new TokenStream(this.vocabulary, texts);
  }

  private parse(stream: TokenStream, id: string, state: State): ChunkResult {
    this.parsed++;
    const result = readChunk(stream, id, state.openBraces);
    this.set(id, result);
    return result;
  }

  private transitionOf({ chunk, fileDoubt, strayBrace, openBraces }: ChunkResult): Transition {
    return { chunk, fileDoubt, strayBrace, next: this.stateOf(openBraces) };
  }

  private stateOf(openBraces: OpenBrace[]): State {
    const key = JSON.stringify(openBraces);
    return getOrCreate(this.states, key, () => ({ key: digest(key), openBraces }));
  }

  private memoryOf(path: string): FileMemory {
    return getOrCreate(this.files, path, () => ({ digests: [], results: new Map() }));
  }

  /** An entry that is not JSON reads as absent. */
  private get<Value extends SavedTransition | ChunkResult>(key: string): Value | undefined {
    const bytes = this.store.get(key);
    if (!bytes) return undefined;
    this.bytesLoaded += bytes.length;
    try {
      return parseJson<Value>(bytes);
    } catch {
      return undefined;
    }
  }

  private set(key: string, value: SavedTransition | ChunkResult): void {
    this.store.set(key, jsonBytes(value));
  }
}

function unfinishedTransition(key: string, { openBraces }: State, unfinished: Unfinished): Transition {
  return { next: { key: digest(key), openBraces, unfinished } };
}

function headingOf({ id, files, declaringFiles, total, unparsed }: Chunk): ChunkHeading {
  return { id, files, declaringFiles, total, unparsed };
}

/** A chunk whose body is loaded when it is first asked for. */
class LazyChunk implements Chunk {
  readonly id: string;
  readonly files: string[];
  readonly declaringFiles: string[];
  readonly total: number;
  readonly unparsed: number;

  constructor(
    heading: ChunkHeading,
    private body: ChunkBody | (() => ChunkBody),
  ) {
    ({ id: this.id, files: this.files, declaringFiles: this.declaringFiles } = heading);
    ({ total: this.total, unparsed: this.unparsed } = heading);
  }

  get declarations(): Chunk["declarations"] {
    return this.loaded().declarations;
  }

  get mentions(): Chunk["mentions"] {
    return this.loaded().mentions;
  }

  private loaded(): ChunkBody {
    return typeof this.body === "function" ? (this.body = this.body()) : this.body;
  }
}

function textOf(segment: Segment): FileText {
  return { path: segment.path, text: segment.text() };
}
