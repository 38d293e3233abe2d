/** Preprocesses one unit by replaying the directives of its files. */
import type { Location } from "../finding.js";
import { LIMITS } from "../limits.js";
import { AbsentHeaders } from "./absent.js";
import type { Outcome, Query, Surroundings } from "./conditions.js";
import type { Answer } from "./expression.js";
import {
  headerName,
  quoteCode,
  type Found,
  type HeaderName,
  type IncludeResolver,
  type Resolution,
} from "./includes.js";
import { Inclusion } from "./inclusion.js";
import { answerFeatureQuery } from "./known/features.js";
import { hasSystemHeader, type AbsentHeader } from "./known/headers.js";
import { limitError } from "./limit-errors.js";
import { NO_NOTES, type Notes } from "./macros.js";
import type { CompileOptions, FileSource, Placement } from "./output.js";
import { continueRun, type Piece } from "./pieces.js";
import { PackingStack, type Pragma } from "./pragmas.js";
import { DEFAULT_PACKING } from "./segments.js";
import {
  macroLines,
  type Condition,
  type Conditional,
  type Include,
  type Item,
  type Run,
  type SourceFile,
} from "./source-file.js";
import type { Tracer } from "./trace.js";
import { UnitMacros, type InitialMacros } from "./unit-macros.js";
import type { Workspace } from "./workspace.js";

export interface UnitRequest {
  source: FileSource;
  path: string;
  options: CompileOptions;
  initial: InitialMacros;
  tracer?: Tracer;
}

/** Conditions nest across files, and each file may have a guard. */
const MOST_OPEN_CONDITIONS = LIMITS.nestingDepth + LIMITS.includeDepth;
/** A directive takes about as long as expanding this many tokens. */
const DIRECTIVE_COST = 4;

export class Unit implements Surroundings {
  readonly placements: Placement[] = [];
  readonly reads = new Set<string>();
  readonly lookups = new Set<string>();
  error: Location | undefined;
  /** The file in which Objective-C was reached. */
  foreign: string | undefined;

  private readonly macros: UnitMacros;
  private readonly packing: PackingStack;
  private readonly absent: AbsentHeaders;
  private readonly resolver: IncludeResolver;
  private readonly entered = new Map<SourceFile, { first: Inclusion; count: number }>();
  /** By `SourceFile.identity`. */
  private readonly includedOnce = new Map<string, Inclusion>();
  private readonly builtInsRead = new Set<SourceFile>();
  private current!: Inclusion;
  private inclusions = 0;
  private openConditions = 0;
  private cost = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly request: UnitRequest,
  ) {
    this.macros = new UnitMacros(workspace, request.initial, request.path, request.tracer);
    this.packing = new PackingStack(workspace.table, workspace.macros);
    this.absent = new AbsentHeaders(workspace);
    this.resolver = workspace.resolver(request.source, request.options);
  }

  /** Throws `LimitError`. */
  run(): void {
    const { source, path, options } = this.request;
    const file = this.read(path, source.files.get(path) ?? "");
    const main = new Inclusion(file, undefined, NO_NOTES, this.workspace.segmentsOf(path), this.placements);
    this.current = main;
    for (const name of options.forcedIncludes) {
      const resolution = this.resolver.resolve(
        { name, angled: false },
        { includer: "", source: path, after: undefined },
      );
      this.follow(this.noteLookups(resolution), { line: 1, nested: false, form: "include" }, NO_NOTES);
    }
    this.enter(main);
  }

  mayBeDefined(name: number): boolean {
    return !this.current.file.builtIn && this.absent.mayDefine(name);
  }

  answer(query: Query): Answer {
    const { options } = this.request;
    if (!query.header) return answerFeatureQuery(query.operator, query.operand, options);
    const { found } = this.resolve(query.header, query.operator === "__has_include_next");
    if (found) {
      this.lookups.add(found.path.toLowerCase());
      return { value: 1, doubt: undefined };
    }
    const known = hasSystemHeader(query.header.name, options);
    const doubt = `${quoteCode(query.header.name)} may be installed, though it is not in the repository`;
    return { value: Number(known === true), doubt: known === undefined ? doubt : undefined };
  }

  private enter(inclusion: Inclusion): void {
    const { file } = inclusion;
    const outer = this.current;
    const entered = this.entered.get(file);
    if (!entered) this.entered.set(file, { first: inclusion, count: 1 });
    else if (++entered.count > LIMITS.inclusionsPerFile) throw limitError("inclusionsPerFile", file.path);
    if (inclusion.depth > LIMITS.includeDepth) throw limitError("includeDepth", file.path);
    if (++this.inclusions > LIMITS.inclusionsPerUnit) throw limitError("inclusionsPerUnit", file.path);
    this.current = inclusion;
    this.take(file.items, NO_NOTES);
    this.endSegment();
    this.current = outer;
  }

  private take(items: Item[], notes: Notes): void {
    this.charge(items.length * DIRECTIVE_COST);
    for (const item of items) {
      switch (item.kind) {
        case "text":
          this.takeRun(item, notes);
          break;
        case "include":
          this.takeInclude(item, notes);
          break;
        case "define":
        case "undefine":
          this.macros.apply(item, this.current, notes);
          break;
        case "conditional":
          this.choose(item, notes, true);
          break;
        case "pragma":
          this.takePragma(item.pragma, item.line, notes.doubt);
          break;
        case "error":
          if ((notes.doubt ?? this.current.doubt) === undefined) this.error ??= this.locate(item.line);
      }
    }
  }

  /** Passes over a branch that is not taken but might be, casting doubt on whatever it would change. */
  private suspect(items: Item[], doubt: string): void {
    this.charge(items.length * DIRECTIVE_COST);
    for (const item of items) {
      if (item.kind === "conditional") this.choose(item, { doubt, switchedBy: undefined }, false);
      else if (item.kind === "define" || item.kind === "undefine") this.macros.suspect(item, doubt);
      else if (item.kind === "include") this.suspectInclude(item, doubt);
      else if (item.kind === "text" && (!item.selfContained || this.current.entry?.nested))
        this.markGap(item.section, doubt);
      else if (item.kind === "pragma" && item.pragma.kind === "pack")
        this.packing.apply(item.pragma.operands, { doubt }, false);
    }
  }

  /** Takes the first branch that holds, unless the conditional itself is only suspected, and suspects the rest. */
  private choose(conditional: Conditional, outer: Notes, taking: boolean): void {
    if (++this.openConditions > MOST_OPEN_CONDITIONS)
      throw limitError("nestingDepth", this.current.file.path);
    let { doubt, switchedBy } = outer;
    for (const { condition, items } of conditional.branches) {
      const outcome = condition && this.decide(condition, conditional);
      const holds = outcome?.holds ?? true;
      doubt ??= outcome?.doubt;
      switchedBy ??= outcome?.switchedBy;
      if (holds && taking) {
        taking = false;
        this.take(items, doubt === undefined && switchedBy === undefined ? NO_NOTES : { doubt, switchedBy });
      } else if (holds || outcome?.doubt !== undefined) {
        this.suspect(items, doubt!);
      }
      if (holds && outcome?.doubt === undefined) break;
    }
    this.openConditions--;
  }

  private decide(condition: Condition, conditional: Conditional): Pick<Outcome, "holds" | keyof Notes> {
    const { workspace, current } = this;
    if (conditional.guard !== undefined)
      return { holds: !this.isDefined(conditional.guard), doubt: undefined, switchedBy: undefined };
    const outcome = workspace.conditions.decide(condition, current.file.path, this);
    this.charge(outcome.cost);
    this.request.tracer?.conditionDecided(conditional, outcome, current);
    return outcome;
  }

  private takeRun(next: Run, notes: Notes): void {
    const { current, workspace } = this;
    if (next.objectiveC) {
      if ((notes.doubt ?? current.doubt) === undefined) this.foreign ??= current.file.path;
      return;
    }
    const run = current.unfinished
      ? continueRun(current.unfinished.run, current.unfinished.piece, next)
      : next;
    const piece = workspace.pieces.pieceOf(run, current.file.path);
    this.charge(piece.cost + run.to - run.from);
    current.unfinished = piece.end < run.to ? { run, piece } : undefined;
    current.moveTo(run.section);
    this.addPiece(run, piece, notes);
  }

  private addPiece(run: Run, piece: Piece, notes: Notes): void {
    const { current } = this;
    const { tracer } = this.request;
    const before = this.packing.current;
    let packing = before.value === 0 ? DEFAULT_PACKING : [{ from: 0, value: before.value }];
    tracer?.textTaken(run, piece, current, before);
    if (piece.pragmas.length > 0) packing = [...packing];
    for (const { pragma, at, line } of piece.pragmas) {
      this.takePragma(
        pragma,
        line,
        notes.doubt ?? piece.doubts.find(({ from, to }) => from <= at && at <= to)?.reason,
      );
      packing.push({ from: at, value: this.packing.current.value });
      tracer?.packingChanged(this.packing.current, line);
    }
    current.builder.add(
      piece,
      before.doubt === undefined ? notes : { ...notes, doubt: notes.doubt ?? before.doubt },
      packing,
    );
  }

  private markGap(section: number, doubt: string): void {
    this.current.moveTo(section);
    this.current.builder.add(undefined, { doubt, switchedBy: undefined }, DEFAULT_PACKING);
  }

  private endSegment(): void {
    const { current } = this;
    if (current.unfinished) {
      const { run, piece } = current.unfinished;
      current.unfinished = undefined;
      this.addPiece(run, this.workspace.pieces.unexpanded(run, piece.end), NO_NOTES);
    }
    current.cut();
  }

  private takePragma(pragma: Pragma, line: number, doubt: string | undefined): void {
    const { current } = this;
    if (pragma.kind === "once") this.includedOnce.set(current.file.identity, current);
    else if (pragma.kind === "pack")
      this.packing.apply(pragma.operands, { doubt, setAt: this.locate(line) }, true);
    else if (pragma.kind === "push_macro") this.macros.push(pragma.name);
    else this.macros.pop(pragma.name, current, line);
  }

  private takeInclude(item: Include, notes: Notes): void {
    const { resolution, doubt } = this.resolveInclude(item);
    // Members or enumerators from a generated file are missing here.
    if (item.nested && !resolution.found)
      this.markGap(item.section, "an included file is not in the repository");
    this.endSegment();
    this.follow(resolution, item, doubt === undefined ? notes : { ...notes, doubt: notes.doubt ?? doubt });
  }

  private follow(
    { found, absent }: Resolution,
    at: Pick<Include, "line" | "nested" | "form">,
    notes: Notes,
  ): void {
    if (found)
      return this.includeFile(
        found,
        at,
        found.doubt === undefined ? notes : { ...notes, doubt: notes.doubt ?? found.doubt },
      );
    this.includeAbsent(absent, at.line);
  }

  private includeFile(found: Found, at: Pick<Include, "line" | "nested" | "form">, notes: Notes): void {
    const { current: parent, workspace } = this;
    const file = this.read(found.path, found.id);
    const guarded = file.guard !== undefined && this.isDefined(file.guard);
    const earlier =
      this.includedOnce.get(file.identity) ?? (guarded ? this.entered.get(file)?.first : undefined);
    if (earlier?.hasNotes) {
      if ((notes.doubt ?? parent.doubt) === undefined) earlier.lift("doubt", workspace.macros);
      if ((notes.switchedBy ?? parent.switchedBy) === undefined) earlier.lift("switchedBy", workspace.macros);
      if (parent.hasNotes) parent.children.push({ inclusion: earlier, notes });
    }
    if (earlier || guarded) return;

    const nested = at.nested || parent.entry?.nested === true;
    const entry = { parent, line: at.line, folder: found.folder, nested };
    const inclusion = new Inclusion(file, entry, notes, workspace.segmentsOf(file.path), this.placements);
    if (parent.hasNotes) parent.children.push({ inclusion, notes });
    if (at.form === "import") this.includedOnce.set(file.identity, inclusion);
    if (notes.doubt === undefined) this.enter(inclusion);
    else this.macros.inDoubt(notes.doubt, () => this.enter(inclusion));
  }

  /** What an absent header is known to define counts as certain, since other absent headers may include it. */
  private includeAbsent(header: AbsentHeader, line: number): void {
    const outer = this.current;
    if (header.packing) {
      const operands = header.packing.map((word) => this.workspace.name(word));
      this.takePragma({ kind: "pack", operands }, line, undefined);
    }
    for (const text of this.absent.include(header)) {
      const file = this.workspace.builtIn(text);
      if (this.builtInsRead.has(file) && text !== header.repeatable) continue;
      this.builtInsRead.add(file);
      this.current = new Inclusion(file, undefined, NO_NOTES, this.workspace.segmentsOf(file.path), []);
      const doubt =
        text === header.likely
          ? "the version of a library that is not in the repository is a guess"
          : undefined;
      this.take(file.items, { doubt, switchedBy: undefined });
    }
    this.current = outer;
  }

  private suspectInclude(item: Include, doubt: string): void {
    if (item.nested) this.markGap(item.section, doubt);
    const { found, absent } = this.resolveInclude(item).resolution;
    if (!found) {
      // Two guesses in a row would put everything in doubt, so an unknown header counts only if it configures.
      if (absent.known || /conf|settings|options/i.test(item.header?.name ?? "")) this.absent.suspect(absent);
      return;
    }
    const file = this.read(found.path, found.id);
    if (this.entered.has(file)) return;
    const lines = macroLines(file.items);
    this.charge(lines.length * DIRECTIVE_COST);
    for (const line of lines) this.macros.suspect(line, doubt);
  }

  private resolveInclude(item: Include): { resolution: Resolution; doubt?: string } {
    if (item.resolver === this.resolver) return { resolution: this.noteLookups(item.resolution!) };
    const next = item.form === "include_next";
    if (!item.header) {
      const piece = this.workspace.pieces.pieceOf(item, this.current.file.path);
      this.charge(piece.cost);
      const header = headerName(piece.tokens, this.workspace.table) ?? { name: "/", angled: true };
      return { resolution: this.resolve(header, next), doubt: piece.doubts[0]?.reason };
    }
    const resolution = this.resolve(item.header, next);
    if (!next && !resolution.dependsOnSource) {
      item.resolver = this.resolver;
      item.resolution = resolution;
    }
    return { resolution };
  }

  private resolve(header: HeaderName, next: boolean): Resolution {
    const { file, entry } = this.current;
    const after = next ? entry?.folder : undefined;
    return this.noteLookups(
      this.resolver.resolve(header, { includer: file.path, source: this.request.path, after }),
    );
  }

  private noteLookups(resolution: Resolution): Resolution {
    for (const key of resolution.lookups) this.lookups.add(key);
    return resolution;
  }

  private read(path: string, id: string): SourceFile {
    this.reads.add(path);
    return this.workspace.file(this.request.source, path, id);
  }

  private isDefined(name: number): boolean {
    return this.workspace.macros.get(name).definition !== undefined;
  }

  private locate(line: number): Location {
    return { path: this.current.file.path, line };
  }

  /** Remembered work is charged like new work, so that a unit's fate does not depend on earlier units. */
  private charge(cost: number): void {
    this.cost += cost;
    if (this.cost <= LIMITS.macroExpansionTokens) return;
    const { file } = this.current;
    throw limitError("macroExpansionTokens", file.builtIn ? this.request.path : file.path);
  }
}
