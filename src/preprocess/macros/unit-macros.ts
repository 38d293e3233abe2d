/** The macros of one unit: those it starts with, and what `#define`, `#undef` and pragmas do to them. */
import type { Inclusion, MacroChange } from "../includes/inclusion.js";
import { quoteCode } from "../includes/search.js";
import { builtInMacros, predefinedText, unfollowedMacros } from "../known/predefined.js";
import { UNDEFINED, type Macro, type MacroTable, type MacroNotes } from "./table.js";
import type { CompileOptions } from "../output.js";
import { macroLines, type Define, type SourceFile, type Undefine } from "../lex/source-file.js";
import type { Tracer } from "../trace.js";
import type { SharedWork } from "../reuse/shared-work.js";

/** A flag with such a name switches on a header's implementation section. */
const SWITCH_FLAG =
  /(^|_)(IMPL|IMPLEMENT|IMPLEMENTATION|MAIN|RUNNER|DEFINE|DEFINITIONS|INSTANTIATE|GLOBALS)(_|$)/;
const HEADER_PATH = /(\.(h|hh|hp|hpp|hxx|h\+\+|inl|ipp|tpp|tcc|txx|inc|def|cuh)|(^|\/)[^./]*)$/i;

/** Pairs of a name and its state. */
export type InitialMacros = number[];

/** The compiler's own macros, then the build's. */
export function initialMacros(shared: SharedWork, options: CompileOptions): InitialMacros {
  const { macros, table } = shared;
  const initial = new Map<number, Macro>();
  for (const [name, kind] of builtInMacros(options)) initial.set(shared.name(name), macros.builtIn(kind));
  for (const line of macroLines(shared.builtIn(predefinedText(options)).items)) {
    initial.set(line.name, meaningOf(line, macros));
  }
  for (const { name, value } of options.defines) {
    const text = value === null ? `#undef ${name}` : `#define ${name} ${value}`;
    for (const line of macroLines(shared.builtIn(text.replace(/[\r\n]/g, " ")).items)) {
      const word = table.text(line.name);
      const switchedBy = value !== null && SWITCH_FLAG.test(word) ? word : undefined;
      initial.set(line.name, macros.withNotes(meaningOf(line, macros), undefined, switchedBy));
    }
  }
  for (const word of [...options.uncertainMacros, ...unfollowedMacros(options)]) {
    const name = shared.name(word);
    const macro = initial.get(name) ?? macros.byState(UNDEFINED);
    const doubt = `only running the build would show whether and how it defines the macro ${quoteCode(word)}`;
    initial.set(name, macros.withNotes(macro, doubt, macro.switchedBy));
  }
  return [...initial].flatMap(([name, { state }]) => [name, state]);
}

function meaningOf(line: Define | Undefine, macros: MacroTable): Macro {
  return line.kind === "define" ? macros.meaningOf(line) : macros.byState(UNDEFINED);
}

export class UnitMacros {
  private readonly macros: MacroTable;
  private readonly pushed = new Map<number, Macro[]>();
  /** What files included in doubt have changed. Inside such a file its own macros are certain. */
  private readonly tentative: MacroChange[] = [];
  private readonly suspicions = new Map<SourceFile, MacroChange[]>();
  /** A header that is checked alone has no source that could switch on its sections. */
  private readonly sourceSwitches: boolean;

  constructor(
    private readonly shared: SharedWork,
    initial: InitialMacros,
    path: string,
    private readonly tracer: Tracer | undefined,
  ) {
    this.macros = shared.macros;
    this.sourceSwitches = !HEADER_PATH.test(path);
    this.macros.clear();
    for (let at = 0; at < initial.length; at += 2) this.macros.setState(initial[at]!, initial[at + 1]!);
  }

  apply(line: Define | Undefine, inclusion: Inclusion, notes: MacroNotes): void {
    let macro = meaningOf(line, this.macros);
    if (line.kind === "define") {
      const own = this.sourceSwitches && inclusion.depth === 0 && !inclusion.file.builtIn;
      const switchedBy = own ? this.shared.table.text(line.name) : (notes.switchedBy ?? inclusion.switchedBy);
      if (switchedBy !== undefined) macro = this.macros.withNotes(macro, undefined, switchedBy);
    }
    this.change(line.name, macro, inclusion, line.line, notes.doubt);
  }

  /** For a line in a branch that was not taken, but might have been. */
  suspect(line: Define | Undefine, reason: string): void {
    this.macros.castDoubt(line.name, meaningOf(line, this.macros), reason);
  }

  /** For a file that is not included, but might be. Returns how many lines that took. */
  suspectFile(file: SourceFile, reason: string): number {
    if (this.suspicions.has(file)) return 0;
    const changes = macroLines(file.items).map((line) => {
      const before = this.macros.get(line.name);
      this.suspect(line, reason);
      return { name: line.name, before, after: this.macros.get(line.name) };
    });
    this.suspicions.set(file, changes);
    return changes.length;
  }

  /** The file is included after all, so its `#ifndef X` must not be in doubt because of its own `#define X`. */
  clearSuspicion(file: SourceFile): void {
    if (this.suspicions.size === 0) return;
    for (const { name, before, after } of this.suspicions.get(file) ?? []) {
      if (this.macros.get(name) === after) this.macros.set(name, before);
    }
  }

  push(name: number): void {
    const saved = this.pushed.get(name) ?? [];
    saved.push(this.macros.get(name));
    this.pushed.set(name, saved);
  }

  pop(name: number, inclusion: Inclusion, line: number): void {
    const macro = this.pushed.get(name)?.pop();
    if (macro) this.change(name, macro, inclusion, line, undefined);
  }

  /** Runs an inclusion that may not happen, then casts doubt on every macro that it left changed. */
  inDoubt(reason: string, include: () => void): void {
    const start = this.tentative.length;
    include();
    const settled = new Set<number>();
    for (const { name, before } of this.tentative.slice(start)) {
      if (!settled.has(name)) this.macros.castDoubt(name, before, reason);
      settled.add(name);
    }
  }

  private change(
    name: number,
    macro: Macro,
    inclusion: Inclusion,
    line: number,
    doubt: string | undefined,
  ): void {
    const { macros } = this;
    const before = macros.get(name);
    macros.set(name, macro);
    if (doubt !== undefined) macros.castDoubt(name, before, doubt);
    if (inclusion.doubt !== undefined) {
      const change = { name, before, after: macros.get(name) };
      this.tentative.push(change);
      inclusion.changes.push(change);
    }
    this.tracer?.macroSet(name, inclusion.file, line);
  }
}
