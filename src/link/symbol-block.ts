/**
 * The symbols of one chunk as one unit sees it. Units that agree share a block.
 * Its hashes say what it holds, so a review decodes only the blocks that a change touches.
 */
import { getOrCreate, lowerBound } from "../support/collections.js";
import { shortDigest, shortHash } from "../support/hash.js";
import { jsonBytes, parseJson } from "../support/json.js";
import { LIMITS } from "../support/limits.js";
import { declarationHashes, definitionHashes, inlineNameHashes } from "./reference-hashes.js";
import {
  isFileLocal,
  isHiddenInSource,
  isInlineState,
  isSpecialization,
  isStrong,
  type LinkedSymbol,
  typeNamesIn,
} from "./symbol.js";

export interface SymbolBlockContent {
  symbols: LinkedSymbol[];
  mentions: number[];
  own: boolean;
  total: number;
  unparsed: number;
}

type Decoded = [shared: LinkedSymbol[], fileLocal: LinkedSymbol[]];

const BUILT_IN = /^(?:const|volatile|unsigned|signed|void|bool|char|short|int|long|float|double|true|false)$/;
/** A summary starts with the place of each section, then says where its paths start and gives four plain numbers. */
const [GROUPS, WATCHES, MENTIONS, DEFINITIONS, DECLARATIONS, INLINE_NAMES, PATHS] = [0, 1, 2, 3, 4, 5, 6];
const [OWN, DEFINES_MAIN, TOTAL, UNPARSED, HEADING_LENGTH] = [7, 8, 9, 10, 11];

/** Each of these starts a program; a library supplies the `main` that calls the others. */
const ENTRY_POINTS = new Set(["main", "wmain", "WinMain", "wWinMain", "LLVMFuzzerTestOneInput"]);

let decoded = new WeakMap<SymbolBlock, Decoded>();
let bytesDecoded = 0;

/** Keeps memory in bounds. Afterwards a block gives new objects, so it must not come while a rule runs. */
export function forgetSymbolsIfFull(): boolean {
  if (bytesDecoded <= LIMITS.decodedSymbolBytes) return false;
  decoded = new WeakMap();
  bytesDecoded = 0;
  return true;
}

export class SymbolBlock {
  /** It comes from the unit's own source. */
  readonly own: boolean;
  readonly definesMain: boolean;
  readonly hasWatches: boolean;
  /** Which pass of `SymbolIndex` last tested it, and with what result. A set would cost a look-up for each unit. */
  mark = 0;
  /** A large repository has too many blocks to keep a view of each section. */
  private readonly numbers: Uint32Array;
  private knownPaths: string[] | undefined;

  /** `summary` holds the hashes and the paths; `body` gives the symbols as JSON, and is asked only if need be. */
  constructor(
    readonly id: string,
    summary: Uint8Array,
    readonly body: () => Uint8Array,
  ) {
    // The copy is aligned, and does not keep the rest of a larger buffer alive.
    const numbers = (this.numbers = new Uint32Array(new Uint8Array(summary).buffer));
    this.own = numbers[OWN] === 1;
    this.definesMain = numbers[DEFINES_MAIN] === 1;
    this.hasWatches = numbers[WATCHES] !== numbers[WATCHES + 1];
  }

  static of({ symbols: all, mentions, own, total, unparsed }: SymbolBlockContent): SymbolBlock {
    const symbols = all.filter((symbol) => !isFileLocal(symbol));
    const groups = new Set(symbols.map((symbol) => groupEntry(symbol)));
    const watches = symbols.flatMap((symbol) =>
      watchedNames(symbol).flatMap((name) => [shortHash(symbol.group), shortHash(name)]),
    );
    const sorted = new Uint32Array(mentions).sort();
    const paths = [...new Set(symbols.map((symbol) => symbol.path))];
    const definesMain = symbols.some(
      (symbol) => ENTRY_POINTS.has(symbol.name) && symbol.kind === "function" && symbol.hash !== undefined,
    );
    const sections = [
      [...groups],
      watches,
      sorted,
      definitionHashes(symbols),
      declarationHashes(symbols),
      inlineNameHashes(symbols),
    ];
    const text = jsonBytes(paths);
    const length = sections.reduce((sum, section) => sum + section.length, HEADING_LENGTH);
    // JSON may end in spaces, which fill up the last number.
    const summary = Buffer.alloc(4 * (length + Math.ceil(text.length / 4)), " ");
    const numbers = new Uint32Array(summary.buffer, summary.byteOffset, length);
    numbers.set([Number(own), Number(definesMain), total, unparsed], OWN);
    numbers[GROUPS] = HEADING_LENGTH;
    for (const [at, section] of sections.entries()) {
      numbers.set(section, numbers[at]);
      numbers[at + 1] = numbers[at]! + section.length;
    }
    summary.set(text, 4 * length);
    const body = jsonBytes([symbols, all.filter(isFileLocal)]);
    return new SymbolBlock(shortDigest(summary, body), summary, () => body);
  }

  get summary(): Uint8Array {
    return new Uint8Array(this.numbers.buffer);
  }

  /** The files in which its symbols stand. */
  get paths(): string[] {
    return (this.knownPaths ??= parseJson<string[]>(this.summary.subarray(4 * this.numbers[PATHS]!)));
  }

  /** As in `Chunk`. */
  get total(): number {
    return this.numbers[TOTAL]!;
  }

  get unparsed(): number {
    return this.numbers[UNPARSED]!;
  }

  /** One entry for each group; `groupHashOf` and `isSuspectGroup` unpack it. */
  get groups(): Uint32Array {
    return this.section(GROUPS);
  }

  /** Pairs of a group's hash and the hash of a name whose use elsewhere bears on that group. */
  get watches(): Uint32Array {
    return this.section(WATCHES);
  }

  /** Sorted hashes of the names that its code uses. */
  get mentions(): Uint32Array {
    return this.section(MENTIONS);
  }

  /** What it defines for other units and declares of theirs; see `reference-hashes.ts`. */
  get definitions(): Uint32Array {
    return this.section(DEFINITIONS);
  }

  get declarations(): Uint32Array {
    return this.section(DECLARATIONS);
  }

  get inlineNames(): Uint32Array {
    return this.section(INLINE_NAMES);
  }

  get symbols(): LinkedSymbol[] {
    return this.decode()[0];
  }

  /** They are in no group, and matter only where a build joins sources or links one twice. */
  get fileLocals(): LinkedSymbol[] {
    return this.decode()[1];
  }

  get hasSuspects(): boolean {
    return this.groups.some(isSuspectGroup);
  }

  countMentions(hash: number): number {
    const { numbers } = this;
    const end = numbers[MENTIONS + 1]!;
    const first = lowerBound(numbers, hash, numbers[MENTIONS], end);
    let at = first;
    while (at < end && numbers[at] === hash) at++;
    return at - first;
  }

  private section(number: number): Uint32Array {
    return this.numbers.subarray(this.numbers[number], this.numbers[number + 1]);
  }

  private decode(): Decoded {
    return getOrCreate(decoded, this, () => {
      const bytes = this.body();
      bytesDecoded += bytes.length;
      return parseJson<Decoded>(bytes);
    });
  }
}

function watchedNames(symbol: LinkedSymbol): string[] {
  const { shortName, member, literalText, internal, inline, template } = symbol;
  if (isSpecialization(symbol)) {
    const types = [...(symbol.specialization ?? symbol.pattern!), ...(symbol.parameters ?? [])];
    const classes = typeNamesIn(types).filter((name) => !BUILT_IN.test(name));
    return [shortName, `.${shortName}`, ...classes];
  }
  if (dependsOnUse(symbol)) return member ? [shortName, `.${shortName}`, member.classGroup] : [shortName];
  return literalText !== undefined && (internal || inline || template) ? [`${literalText}=`] : [];
}

function dependsOnUse(symbol: LinkedSymbol): boolean {
  return (
    Boolean(symbol.inlineOnly ?? symbol.undefinedConstant) ||
    isHiddenInSource(symbol) ||
    isInlineState(symbol)
  );
}

/** Hash and flag share one number, so that a block's groups are one typed array that loads without parsing. */
function groupEntry(symbol: LinkedSymbol): number {
  return shortHash(symbol.group) * 2 + Number(isSuspect(symbol));
}

export function groupHashOf(entry: number): number {
  return entry >>> 1;
}

export function isSuspectGroup(entry: number): boolean {
  return (entry & 1) === 1;
}

/** Whether a rule may report the symbol although no other block holds its group. */
function isSuspect(symbol: LinkedSymbol): boolean {
  if (symbol.internal) return !symbol.constant;
  if (symbol.usesInternal || symbol.member?.signal || symbol.member?.lateInline) return true;
  return (symbol.inHeader && isStrong(symbol)) || dependsOnUse(symbol) || isSpecialization(symbol);
}
