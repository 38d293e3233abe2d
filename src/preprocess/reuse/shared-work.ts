/** Everything that units share: parsed files, segments, include answers and the macro machinery. */
import { getOrCreate, lowerBound } from "../../support/collections.js";
import { LimitError } from "../../support/limits.js";
import { decodeVariants, encodeVariants, type WorkStore } from "../../support/work-store.js";
import { ConditionDecider } from "../macros/conditions.js";
import { parseBuiltIn, parseFile } from "../lex/directives.js";
import { Expander } from "../macros/expander.js";
import { IncludeResolver, type Lookup } from "../includes/search.js";
import { familiesOf, type Family } from "../known/headers.js";
import { catchLimit } from "../limit-errors.js";
import { MacroTable } from "../macros/table.js";
import type { CompileOptions, FileSource } from "../output.js";
import { PathIndex } from "../includes/path-index.js";
import { PieceMaker } from "./pieces.js";
import type { KnownSegments } from "./segments.js";
import { decodeFile, encodeFile } from "./stored-file.js";
import { StoredPieces } from "./stored-pieces.js";
import { lex, type LexedText } from "../lex/lexer.js";
import { type SourceFile, textRuns } from "../lex/source-file.js";
import { LAST_PUNCTUATOR, type TokenTable } from "../lex/tokens.js";

/** A file as units share it. */
export interface OpenFile {
  file: SourceFile;
  segments: KnownSegments;
  /** The serial of the last unit that read it, and that unit's number for it. */
  readBy: number;
  visit: number;
  /** One for each `SourceFile.identity`: the last unit in which one of them was marked `once`, and which. */
  copies: { onceIn: number; visit: number };
  /** Whoever still holds it must ask again, or a unit could meet one file as two. */
  isReleased: boolean;
}

interface PathEntry {
  /** By id. */
  versions: Map<string, OpenFile | LimitError>;
  segments: KnownSegments;
  /** The length of the versions that have been lexed. */
  lexedLength: number;
}

interface SourceEntry {
  index: PathIndex;
  /** By the options that matter to them. */
  resolvers: Map<string, IncludeResolver>;
}

/** About how many bytes of memory a byte of a file takes, in all stages, be it text or stored directives. */
const GROWTH = 12;

export function fileKey(path: string, id: string): string {
  return `file ${id} ${path}`;
}

export class SharedWork {
  /** A rough measure of the memory that files have taken, in bytes. */
  size = 0;
  readonly macros: MacroTable;
  readonly expander: Expander;
  readonly pieces: PieceMaker;
  readonly conditions: ConditionDecider;
  private readonly paths = new Map<string, PathEntry>();
  private readonly builtIns = new Map<string, SourceFile>();
  private readonly sources = new WeakMap<FileSource["files"], SourceEntry>();
  private readonly families = new Map<number, Family[]>();
  private readonly fileKeys = new WeakMap<SourceFile, string>();
  private readonly textNames = new WeakMap<SourceFile, Int32Array>();
  private readonly lookups = new Map<string, Lookup>();
  private readonly copies = new Map<string, OpenFile["copies"]>();
  private serial = 0;

  constructor(
    readonly table: TokenTable,
    private readonly store: WorkStore | undefined,
  ) {
    this.macros = new MacroTable(table);
    this.expander = new Expander(table, this.macros);
    this.pieces = new PieceMaker(table, this.macros, this.expander);
    this.conditions = new ConditionDecider(table, this.macros, this.expander);
  }

  /** A binary or unreadable file is empty. */
  file(source: FileSource, path: string, id: string): OpenFile | LimitError {
    const { versions, segments } = this.entry(path);
    return getOrCreate(versions, id, () => {
      const file = catchLimit(() => this.read(source, path, id));
      this.macros.fitTable();
      if (file instanceof LimitError) return new LimitError(file.message, file.path ?? path);
      const copies = getOrCreate(this.copies, file.identity, () => ({ onceIn: 0, visit: 0 }));
      return { file, segments, readBy: 0, visit: 0, copies, isReleased: false };
    });
  }

  builtIn(text: string): SourceFile {
    let file = this.builtIns.get(text);
    if (!file) {
      this.builtIns.set(text, (file = parseBuiltIn(text, this.table)));
      this.macros.fitTable();
    }
    return file;
  }

  name(text: string): number {
    const id = this.table.intern(text);
    this.macros.fitTable();
    return id;
  }

  /** Whether a name stands in the file's text, in any branch. It goes by hashes, which the store can hold. */
  textHolds(file: SourceFile, name: number): boolean {
    let hashes = this.textNames.get(file);
    if (!hashes) this.textNames.set(file, (hashes = this.namesIn(file)));
    const hash = this.table.highHash(name);
    return hashes[lowerBound(hashes, hash)] === hash;
  }

  segmentsOf(path: string): KnownSegments {
    return this.entry(path).segments;
  }

  resolver({ files }: FileSource, options: CompileOptions): IncludeResolver {
    let entry = this.sources.get(files);
    if (!entry) this.sources.set(files, (entry = { index: new PathIndex(files), resolvers: new Map() }));
    const { index, resolvers } = entry;
    const key = [options.searchBySuffix, JSON.stringify(options.guessedDirs), ...options.includeDirs].join(
      "\0",
    );
    return getOrCreate(resolvers, key, () => new IncludeResolver(files, index, options, this.lookups));
  }

  /** The families of absent headers that may define a name. */
  familiesOf(name: number): Family[] {
    return getOrCreate(this.families, name, () => familiesOf(this.table.text(name)));
  }

  /** A number that no other unit has. */
  nextSerial(): number {
    return ++this.serial;
  }

  holds(path: string): boolean {
    return this.paths.has(path);
  }

  isLexed(path: string): boolean {
    return (this.paths.get(path)?.lexedLength ?? 0) > 0;
  }

  release(path: string): void {
    for (const open of this.paths.get(path)?.versions.values() ?? [])
      if (!(open instanceof LimitError)) open.isReleased = true;
    // What later stages have learnt from it stays.
    this.size -= (this.paths.get(path)?.lexedLength ?? 0) * (GROWTH - 1);
    this.paths.delete(path);
  }

  private read(source: FileSource, path: string, id: string): SourceFile {
    const { store, table } = this;
    const key = fileKey(path, id);
    const stored = store?.get(key);
    const file = stored
      ? decodeFile(path, stored, table, () => this.lex(source, path))
      : parseFile(path, this.lex(source, path), table);
    if (stored) this.size += stored.length * GROWTH;
    else store?.set(key, encodeFile(file, table));
    this.fileKeys.set(file, key);
    file.pieces =
      store && new StoredPieces(store, `pieces ${id} ${path}`, textRuns(file.items).length, !stored);
    return file;
  }

  private namesIn(file: SourceFile): Int32Array {
    const key = `names ${this.fileKeys.get(file)}`;
    const [stored] = decodeVariants(this.store?.get(key));
    if (stored) return stored.numbers;
    const hashes = new Set<number>();
    for (const run of textRuns(file.items)) {
      run.fill();
      for (const id of run.lexed.tokens.subarray(run.from, run.to))
        if (id > LAST_PUNCTUATOR) hashes.add(this.table.highHash(id));
    }
    const numbers = Int32Array.from(hashes).sort();
    this.store?.set(key, encodeVariants([{ numbers, text: "" }]));
    return numbers;
  }

  private lex(source: FileSource, path: string): LexedText {
    const text = source.text(path) ?? "";
    const lexed = lex(text, this.table);
    this.size += text.length * GROWTH;
    this.entry(path).lexedLength += text.length;
    this.macros.fitTable();
    return lexed;
  }

  private entry(path: string): PathEntry {
    return getOrCreate(this.paths, path, () => ({
      versions: new Map(),
      segments: new Map(),
      lexedLength: 0,
    }));
  }
}
