/** Takes one unit from text to fragments. Its stages remember their work for the length of one review. */
import { getOrCreate } from "../collections.js";
import type { Flags } from "../build/model.js";
import { LimitError } from "../limits.js";
import type { Dialect } from "../link/context.js";
import type { Fragment } from "../link/fragment.js";
import { Resolver } from "../link/resolver.js";
import type { LinkedSymbol } from "../link/symbol.js";
import type { FileSource, Trace } from "../preprocess/output.js";
import { Preprocessor } from "../preprocess/preprocessor.js";
import { TokenTable } from "../preprocess/tokens.js";
import type { Cache } from "../store/cache.js";
import { DeclarationReader } from "../syntax/reader.js";
import type { PlacedChunk } from "../syntax/records.js";
import { lookupKey, readKey } from "./dependencies.js";
import type { ResultStore, UnitResult } from "./result-store.js";

export interface UnitInput {
  path: string;
  flags: Flags;
  /** Undefined for a header that is checked alone. */
  index: number | undefined;
}

export class Frontend {
  readonly #preprocessor: Preprocessor;
  readonly #reader: DeclarationReader;
  readonly #resolver: Resolver;
  readonly #readKeys = new Map<string, number>();
  readonly #lookupKeys = new Map<string, number>();

  constructor(cache: Cache, results: ResultStore) {
    const table = new TokenTable();
    this.#preprocessor = new Preprocessor(table);
    this.#reader = new DeclarationReader(table, cache);
    this.#resolver = new Resolver((fragment) => results.share(fragment));
  }

  analyze(source: FileSource, { path, flags, index }: UnitInput, dialect: Dialect): UnitResult {
    const unit = this.#preprocessor.run(source, path, flags);
    let { skipped } = unit;
    let fragments: Fragment[] = [];
    try {
      fragments = this.#resolver.resolve(
        this.#reader.read(unit.placements),
        dialect,
        index === undefined ? undefined : path,
      );
    } catch (error) {
      skipped = {
        kind: "limit",
        path: (error instanceof LimitError && error.path) || path,
        reason: describeFailure(error),
      };
    }
    return {
      reads: hashAll(unit.reads, this.#readKeys, readKey),
      lookups: hashAll(unit.lookups, this.#lookupKeys, lookupKey),
      fragments,
      definesMain: fragments.some((fragment) => fragment.heading.definesMain),
      skipped,
      error: unit.error,
    };
  }

  /** Frees what is held for a source whose units are all done. */
  release(path: string): void {
    this.#preprocessor.release(path);
    this.#reader.release(path);
  }

  trace(
    source: FileSource,
    unit: UnitInput,
    where: Pick<LinkedSymbol, "path" | "firstLine" | "lastLine">,
  ): Trace {
    return this.#preprocessor.trace(source, unit.path, unit.flags, where);
  }

  /** The unit's chunks, with the parts of the classes in `path`. */
  chunks(source: FileSource, unit: UnitInput, path: string): PlacedChunk[] {
    return this.#reader.readInDetail(this.#preprocessor.run(source, unit.path, unit.flags).placements, path);
  }
}

function hashAll(names: string[], known: Map<string, number>, hash: (name: string) => number): Float64Array {
  const keys = new Float64Array(names.length);
  for (let at = 0; at < names.length; at++) keys[at] = getOrCreate(known, names[at]!, () => hash(names[at]!));
  return keys;
}

/** A fault of ours loses one unit, not the review, and the report says so. */
function describeFailure(error: unknown): string {
  if (error instanceof LimitError) return error.message;
  return `odr-guard failed on this file (${error instanceof Error ? error.message : String(error)})`;
}
