/** Watches one unit being preprocessed, to explain how it saw some lines of one file. */
import type { Location } from "../finding.js";
import { getOrCreate } from "../support/collections.js";
import type { ConditionOutcome } from "./macros/conditions.js";
import type { Inclusion } from "./includes/inclusion.js";
import { UNTOUCHED, type Macro } from "./macros/table.js";
import type { MacroUse, Trace } from "./output.js";
import { type Piece, textOf } from "./reuse/pieces.js";
import type { Packing } from "./pragmas.js";
import { macroLines, type Conditional, type TextRun, type SourceFile } from "./lex/source-file.js";
import { spell } from "./macros/spelling.js";
import type { SharedWork } from "./reuse/shared-work.js";

export interface LineRange {
  path: string;
  firstLine: number;
  lastLine: number;
}

/** A name as it stood when it was read. */
interface Reading {
  name: number;
  macro: Macro;
  /** A stand-in for an absent header's macro is not shown, since its text is ours. What decided it is. */
  setAt: Location | "stand-in" | undefined;
  /** What was tested by the conditions around the lines that set it, or that would have. */
  deciders: Reading[];
}

/** A macro that thousands of conditions set is explained by the last of them. */
const MOST_DECIDERS = 64;

const namesSetIn = new WeakMap<Conditional, Set<number>>();

export class Tracer {
  private readonly setAt = new Map<number, Reading["setAt"]>();
  private readonly deciders = new Map<number, Reading[]>();
  private readonly readings = new Set<Reading>();
  private readonly tokens: Trace["tokens"] = [];
  private packing: Packing | undefined;
  /** The first inclusion that gave tokens, and the piece that held them while it is the latest. */
  private inclusion: Inclusion | undefined;
  private inFirstPiece = false;

  constructor(
    private readonly shared: SharedWork,
    private readonly where: LineRange,
  ) {}

  macroSet(name: number, file: SourceFile, line: number): void {
    this.setAt.set(name, file.builtIn ? "stand-in" : { path: file.path, line });
  }

  conditionDecided(conditional: Conditional, { names }: ConditionOutcome, { file }: Inclusion): void {
    const namesSet = getOrCreate(
      namesSetIn,
      conditional,
      () => new Set(conditional.branches.flatMap(({ items }) => macroLines(items).map(({ name }) => name))),
    );
    const tested = names.map((name) => this.reading(name));
    if (this.touches(file, conditional.firstLine, conditional.lastLine)) {
      for (const reading of tested) this.readings.add(reading);
    }
    for (const name of namesSet) {
      const deciders = this.deciders.get(name)?.slice(-MOST_DECIDERS) ?? [];
      for (const reading of tested) if (reading.name !== name) deciders.push(reading);
      this.deciders.set(name, deciders);
    }
  }

  textTaken(run: TextRun, piece: Piece, inclusion: Inclusion, packing: Packing): void {
    const { firstLine, lastLine } = this.where;
    const { file } = inclusion;
    this.inFirstPiece = false;
    if (file.path !== this.where.path) return;
    run.fill();
    if (!this.touches(file, run.lexed.lines[run.from]!, run.lexed.lines[run.to - 1]!)) return;
    const { tokens, lines } = textOf(piece);
    let nextLine = Infinity;
    for (const [index, signedLine] of lines.entries()) {
      const line = Math.abs(signedLine);
      if (line > lastLine) {
        nextLine = line;
        break;
      }
      if (line >= firstLine) this.tokens.push({ text: this.shared.table.text(tokens[index]!), line });
    }
    this.readMacros(run, nextLine);
    if (this.inclusion || this.tokens.length === 0) return;
    this.inclusion = inclusion;
    this.packing = packing;
    this.inFirstPiece = true;
  }

  /** For a `_Pragma` in the text that was just taken. */
  packingChanged(packing: Packing, line: number): void {
    if (this.inFirstPiece && line <= this.where.firstLine) this.packing = packing;
  }

  result(): Trace {
    // A set visits what is added on the way, so macros that matter directly come first.
    for (const reading of this.readings) for (const decider of reading.deciders) this.readings.add(decider);
    const macros = new Map<number, MacroUse>();
    for (const { name, macro, setAt } of this.readings) {
      if (setAt !== "stand-in" && !macros.has(name)) macros.set(name, this.describe(name, macro, setAt));
    }
    const includedFrom: Location[] = [];
    for (let entry = this.inclusion?.entry; entry; entry = entry.parent.entry) {
      includedFrom.unshift({ path: entry.parent.file.path, line: entry.line });
    }
    const { value, setAt } = this.packing ?? { value: 0 };
    return {
      tokens: this.tokens,
      macros: [...macros.values()],
      standIns: [...this.readings].flatMap(({ name, setAt }) =>
        setAt === "stand-in" ? this.shared.table.text(name) : [],
      ),
      packing: { value, ...(setAt && { setAt }) },
      includedFrom,
    };
  }

  /** Expands the traced lines again by themselves. An invocation on the last one may reach up to `nextLine`. */
  private readMacros({ lexed, from, to }: TextRun, nextLine: number): void {
    const { macros, expander } = this.shared;
    while (from < to && lexed.lines[from]! < this.where.firstLine) from++;
    let end = from;
    while (end < to && lexed.lines[end]! <= this.where.lastLine) end++;
    macros.startReading();
    if (expander.expand({ lexed, from, to: end }, this.where.path, false).end < end) {
      while (end < to && lexed.lines[end]! <= nextLine) end++;
      expander.expand({ lexed, from, to: end }, this.where.path, false);
    }
    for (const name of macros.namesRead()) {
      // A name in capitals that is no macro here may be one in the unit that this one is compared with.
      const inCapitals = /^[A-Z][A-Z\d_]+$/.test(this.shared.table.text(name));
      if (macros.states[name] !== UNTOUCHED || this.deciders.has(name) || inCapitals)
        this.readings.add(this.reading(name));
    }
  }

  private touches(file: SourceFile, firstLine: number, lastLine: number): boolean {
    return (
      file.path === this.where.path && firstLine <= this.where.lastLine && lastLine >= this.where.firstLine
    );
  }

  private reading(name: number): Reading {
    return {
      name,
      macro: this.shared.macros.get(name),
      setAt: this.setAt.get(name),
      deciders: this.deciders.get(name) ?? [],
    };
  }

  private describe(name: number, macro: Macro, setAt: Location | undefined): MacroUse {
    const { table } = this.shared;
    const value = macro.definition && spell(macro.definition.body, table);
    return { name: table.text(name), value, ...(setAt && { setAt }) };
  }
}
