/** Takes one unit from text to blocks. Its stages remember their work, in memory and in the store. */
import type { Flags } from "../build/model.js";
import { distinct, getOrCreate } from "../support/collections.js";
import { LimitError } from "../support/limits.js";
import type { Dialect } from "../resolve/site.js";
import { type BlockPool, Resolver } from "../resolve/resolver.js";
import type { LinkedSymbol } from "../link/symbol.js";
import type { FileSource, PreprocessedUnit, Trace } from "../preprocess/output.js";
import { Preprocessor } from "../preprocess/preprocessor.js";
import { TokenTable } from "../preprocess/lex/tokens.js";
import { sourcesOf } from "../link/unit.js";
import type { SymbolBlock } from "../link/symbol-block.js";
import { InputError } from "../snapshot/input-error.js";
import { NO_CACHE } from "../store/cache.js";
import type { WorkStore } from "../support/work-store.js";
import type { PlacedChunk } from "../syntax/records.js";
import { DeclarationReader } from "../syntax/reader.js";
import type { Usage } from "../link/usage.js";
import type { NormalForm } from "../link/normal-form.js";
import { readKey } from "./incremental/dependencies.js";
import type { UnitResult } from "./incremental/result-store.js";

export interface UnitInput {
  path: string;
  flags: Flags;
  /** Undefined for a header that is checked alone. */
  index: number | undefined;
  /** The repository's sources that a source written by the build includes. */
  parts?: string[] | undefined;
}

/** The stages' tables only grow, so they are dropped when they may hold about this many bytes. */
const MOST_BYTES = 250_000_000;
const BYTES_PER_NAME = 150;

export class Frontend {
  private table!: TokenTable;
  private preprocessor!: Preprocessor;
  private reader!: DeclarationReader;
  private resolver!: Resolver;
  /** What each normalizer has read. It must not hold that itself, or it would keep dropped stages alive. */
  private detailed!: Map<unknown, PlacedChunk[]>;

  /** `store` is left out where nothing is cached. */
  constructor(
    private readonly blocks: BlockPool,
    private readonly store: WorkStore | undefined,
  ) {
    this.renew();
  }

  analyze(source: FileSource, input: UnitInput): UnitResult {
    const { path, flags } = input;
    const unit = this.preprocessor.run(source, path, flags);
    let { skipped } = unit;
    let found: SymbolBlock[] = [];
    try {
      found = this.resolver.resolve(
        this.reader.read(unit.placements),
        dialectOf(flags),
        new Set(sourcesOf(input)),
      );
    } catch (error) {
      // A file from the store is read only now, if at all.
      if (error instanceof InputError) throw error;
      skipped = {
        kind: "limit",
        path: (error instanceof LimitError && error.path) || path,
        reason: describeFailure(error),
      };
    }
    const blocks = distinct(found);
    return {
      reads: new Float64Array(unit.reads.map(readKey)),
      lookups: new Float64Array(unit.lookups),
      passedOver: unit.passedOver.map(readKey),
      forSamples: this.filesForSamples(source, unit, flags),
      librarySwitches: unit.librarySwitches,
      blocks,
      definesMain: blocks.some((block) => block.definesMain),
      skipped,
      error: unit.error,
    };
  }

  private filesForSamples(
    source: FileSource,
    unit: PreprocessedUnit,
    flags: Flags,
  ): UnitResult["forSamples"] {
    const found = { __cplusplus: unit.forOtherStandards.map(readKey) };
    if (!flags.watchedMacros) return found;
    const dependents = this.preprocessor.dependents(source, unit.reads.slice(1), flags.watchedMacros);
    const byMacro = flags.watchedMacros.map((name, at) => [name, dependents[at]!.map(readKey)]);
    return { ...Object.fromEntries(byMacro), ...found };
  }

  /** Frees what is held for a source whose units are all done. One that was only replayed is small, and may come again. */
  release(path: string): void {
    if (this.preprocessor.isLexed(path)) {
      this.preprocessor.release(path);
      this.reader.release(path);
    }
  }

  trace(
    source: FileSource,
    unit: UnitInput,
    where: Pick<LinkedSymbol, "path" | "firstLine" | "lastLine">,
  ): Trace {
    this.renewIfFull();
    return this.preprocessor.trace(source, unit.path, unit.flags, where);
  }

  usage(source: FileSource, unit: UnitInput, name: string | undefined): Usage {
    this.renewIfFull();
    const { placements } = this.preprocessor.run(source, unit.path, unit.flags);
    try {
      return this.resolver.usage(
        this.reader.readWithTokens(placements),
        dialectOf(unit.flags),
        new Set(sourcesOf(unit)),
        name,
      );
    } catch (error) {
      if (error instanceof InputError) throw error;
      // A body that cannot be followed shows no use. That may cost a warning, which is better than the review.
      return [];
    } finally {
      this.release(unit.path);
    }
  }

  /** Gives the normal forms of the unit's symbols in one file. */
  normalizer(
    source: FileSource,
    unit: UnitInput,
    path: string,
  ): (symbol: LinkedSymbol) => NormalForm | undefined {
    const own = new Set(sourcesOf(unit));
    const read = (): PlacedChunk[] =>
      this.reader.readInDetail(this.preprocessor.run(source, unit.path, unit.flags).placements, path);
    return (symbol) => {
      this.renewIfFull();
      return this.resolver.normalForm(
        getOrCreate(this.detailed, read, read),
        dialectOf(unit.flags),
        own,
        symbol,
      );
    };
  }

  /** Keeps memory in bounds. It is done between shards, and before each replay. */
  renewIfFull(): void {
    const { preprocessor, reader, table, resolver } = this;
    if (preprocessor.size + reader.size + (table.size + resolver.size) * BYTES_PER_NAME > MOST_BYTES)
      this.renew();
  }

  private renew(): void {
    this.table = new TokenTable();
    this.preprocessor = new Preprocessor(this.table, this.store);
    this.reader = new DeclarationReader(this.table, this.store ?? NO_CACHE);
    this.resolver = new Resolver(this.blocks, this.store);
    this.detailed = new Map();
  }
}

/** The standard is the one whose rules for `inline` and `constexpr` the compiler follows. MSVC's are the same in every mode. */
function dialectOf({ platform, language, standard, oldInline }: Flags): Dialect {
  if (platform === "windows") return { platform, language, standard: language === "c" ? 1990 : 2017 };
  return { platform, language, standard: oldInline ? 1990 : standard };
}

/** A fault of ours loses one unit, not the review, and the report says so. */
function describeFailure(error: unknown): string {
  if (error instanceof LimitError) return error.message;
  return `odr-guard failed on this file (${error instanceof Error ? error.message : String(error)})`;
}
