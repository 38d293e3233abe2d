/** Preprocesses one unit by replaying the directives of its files. */
import { BUILD_FOLDER } from "../build/model.js";
import type { Location } from "../finding.js";
import { LIMITS } from "../support/limits.js";
import { AbsentHeaders, type UnreadOrigin } from "./includes/absent.js";
import type { ConditionOutcome, Query, Surroundings } from "./macros/conditions.js";
import type { Answer } from "./macros/expression.js";
import { headerName, type Found, type IncludeAnswer } from "./includes/search.js";
import { Inclusion } from "./includes/inclusion.js";
import { librarySwitches } from "./known/library-switches.js";
import { answerFeatureQuery } from "./known/features.js";
import type { AbsentHeader } from "./known/headers.js";
import { limitError } from "./limit-errors.js";
import { NO_NOTES, withDoubt, type MacroNotes } from "./macros/table.js";
import type { Placement, PreprocessedUnit } from "./output.js";
import { continueRun, type Piece, textOf } from "./reuse/pieces.js";
import { PackingStack, type Pragma } from "./pragmas.js";
import { DEFAULT_PACKING } from "./reuse/segments.js";
import { groupItems, type IncludeList, type Stretch, Stretches } from "./reuse/stretches.js";
import {
  type Condition,
  type Conditional,
  type Define,
  type Undefine,
  type Include,
  type FileItem,
  type ItemList,
  type TextRun,
  type Branch,
} from "./lex/source-file.js";
import type { Tracer } from "./trace.js";
import { UnitBudget } from "./unit-budget.js";
import { UntakenCode } from "./untaken.js";
import { UnitFiles, type UnitRequest, type Visit } from "./includes/unit-files.js";
import { UnitMacros, type InitialMacros } from "./macros/unit-macros.js";
import type { SharedWork } from "./reuse/shared-work.js";

/** Conditions nest across files, and each file may have a guard. */
const MOST_OPEN_CONDITIONS = LIMITS.nestingDepth + LIMITS.includeDepth;
/** In steps of expansion, what it takes to replay one directive. */
const DIRECTIVE_COST = 32;

type IncludeLine = Pick<Include, "line" | "nested" | "form">;

const FORCED_INCLUDE: IncludeLine = { line: 1, nested: false, form: "include" };
/** Stands for a computed name that came to nothing. An absolute path is never found. */
const UNKNOWN_HEADER = { name: "/", angled: true };
const GUESSED_VERSION = "the version of a library that is not in the repository is a guess";

export class UnitRun implements Surroundings {
  readonly placements: Placement[] = [];
  readonly files: UnitFiles;
  readonly untaken: UntakenCode;
  error: Location | undefined;
  librarySwitches: PreprocessedUnit["librarySwitches"];
  /** The file in which Objective-C was reached. */
  foreign: string | undefined;

  private readonly macros: UnitMacros;
  private readonly packing: PackingStack;
  private readonly absent: AbsentHeaders;
  private readonly stretches: Stretches;
  private readonly budget = new UnitBudget(
    () => (this.current.file.builtIn ? this.request : this.current.file).path,
  );

  private current!: Inclusion;
  /** Of the innermost file of the repository. */
  private visit!: Visit;

  private openConditions = 0;
  private skipsWholeDeclarations = false;

  constructor(
    private readonly shared: SharedWork,
    private readonly request: UnitRequest,
    initial: InitialMacros,
    private readonly tracer: Tracer | undefined,
  ) {
    this.files = new UnitFiles(shared, request);
    this.untaken = new UntakenCode(shared.table, (line) => this.resolve(line).found?.path);
    this.macros = new UnitMacros(shared, initial, request.path, tracer);
    this.packing = new PackingStack(shared.table, shared.macros);
    this.absent = new AbsentHeaders(shared, request.options.unread);
    this.stretches = new Stretches(shared, this.untaken, this.budget, this);
  }

  /** Throws `LimitError`. */
  run(): void {
    const { options } = this.request;
    const visit = this.files.readSource();
    const main = new Inclusion(visit.file, undefined, NO_NOTES, visit.open.segments, this.placements);
    this.current = main;
    for (const name of options.forcedIncludes) {
      this.follow(this.files.resolve({ name, angled: false }, undefined, false), FORCED_INCLUDE, NO_NOTES);
    }
    this.enter(visit, main);
  }

  unreadOrigin(name: number): UnreadOrigin | undefined {
    const { file } = this.current;
    return file.builtIn ? undefined : this.absent.originOf(name, file.path);
  }

  answer(query: Query): Answer {
    if (query.header) return this.files.hasInclude(query, query.header, this.current);
    return answerFeatureQuery(query.operator, query.operand, this.request.options);
  }

  private enter(visit: Visit, inclusion: Inclusion): void {
    const { current: outer, visit: outerVisit } = this;
    this.files.countInclusion(visit, inclusion);
    this.current = inclusion;
    this.visit = visit;
    this.take(visit.file, NO_NOTES);
    this.endSegment();
    this.current = outer;
    this.visit = outerVisit;
  }

  private take(list: ItemList, notes: MacroNotes): void {
    const { current } = this;
    this.budget.charge(list.items.length * DIRECTIVE_COST);
    // Only what many units share is worth grouping, and a group stands for its items only where nothing is noted.
    const isShared = current.entry ? !current.entry.nested : current.file.builtIn;
    if (!isShared || notes !== NO_NOTES || current.hasNotes || this.tracer || this.stretches.isRecording)
      return this.takeItems(list.items, notes);
    for (const group of (list.groups ??= groupItems(list.items))) {
      if (group.kind === "includes") this.takeIncludes(group);
      else if (group.kind === "stretch") this.takeStretch(group);
      else this.takeItems(group.items, notes);
    }
  }

  private takeIncludes(list: IncludeList): void {
    const { files } = this;
    const answers = files.resolveList(list, this.current.file.path);
    this.endSegment();
    for (let at = 0; at < answers.length; at++) {
      if (answers[at]!.spentBy !== files.serial)
        this.follow(files.note(answers[at]!), list.items[at]!, NO_NOTES);
    }
  }

  private takeStretch(stretch: Stretch): void {
    const { current, stretches } = this;
    const { value, doubt } = this.packing.current;
    const startsAfresh = !current.builder.open && !current.unfinished && value === 0 && doubt === undefined;
    if (!startsAfresh || this.openConditions > LIMITS.includeDepth) this.takeItems(stretch.items, NO_NOTES);
    else if (!stretches.replay(stretch, current))
      stretches.record(stretch, current, () => this.takeItems(stretch.items, NO_NOTES));
  }

  /** A header that the build writes holds only the likely answer, so it does not settle a macro that is in doubt. */
  private takeMacroLine(item: Define | Undefine, notes: MacroNotes): void {
    const isGenerated = this.current.file.path.startsWith(BUILD_FOLDER);
    const doubt = isGenerated ? this.shared.macros.get(item.name).doubt : undefined;
    this.stretches.noteChange(item, isGenerated || notes.doubt !== undefined);
    this.macros.apply(item, this.current, withDoubt(notes, doubt));
  }

  private takeItems(items: FileItem[], notes: MacroNotes): void {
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
          this.takeMacroLine(item, notes);
          break;
        case "conditional":
          this.choose(item, notes, true);
          break;
        case "pragma":
          this.takePragma(item.pragma, item.line, notes.doubt);
          break;
        case "error":
          if ((notes.doubt ?? this.current.doubt) !== undefined) break;
          this.error ??= this.locate(item.line);
          this.stretches.spoilRecording();
      }
    }
  }

  /** Passes over a branch that is not taken but might be, casting doubt on whatever it would change. */
  private suspect(items: FileItem[], doubt: string): void {
    this.budget.charge(items.length * DIRECTIVE_COST);
    for (const item of items) {
      if (item.kind === "conditional") this.choose(item, { doubt, switchedBy: undefined }, false);
      else if (item.kind === "define" || item.kind === "undefine") {
        this.stretches.noteChange(item, true);
        this.macros.suspect(item, doubt);
      } else if (item.kind === "include") this.suspectInclude(item, doubt);
      else if (item.kind === "text") this.markGap(item.section, doubt);
      else if (item.kind === "pragma" && item.pragma.kind === "pack")
        this.packing.apply(item.pragma.operands, { doubt }, false);
    }
  }

  /** Takes the first branch that holds, unless the conditional itself is only suspected, and suspects the rest. */
  private choose(conditional: Conditional, outer: MacroNotes, taking: boolean): void {
    if (++this.openConditions > MOST_OPEN_CONDITIONS)
      throw limitError("nestingDepth", this.current.file.path);
    let { doubt, switchedBy } = outer;
    let taken: Branch | undefined;
    let testsStandard = false;
    for (const branch of conditional.branches) {
      const { condition, items, selfContained } = branch;
      const outcome = condition && this.decide(condition, conditional);
      testsStandard ||= outcome !== undefined && this.untaken.testsStandard(outcome.names, branch);
      const holds = outcome?.holds ?? true;
      doubt ??= outcome?.doubt;
      switchedBy ??= outcome?.switchedBy;
      if (holds && taking) {
        taking = false;
        taken = branch;
        this.take(branch, doubt === undefined && switchedBy === undefined ? NO_NOTES : { doubt, switchedBy });
      } else if (holds || outcome?.doubt !== undefined) {
        const { skipsWholeDeclarations } = this;
        this.skipsWholeDeclarations ||= selfContained && !this.current.entry?.nested;
        this.suspect(items, doubt!);
        this.skipsWholeDeclarations = skipsWholeDeclarations;
      }
      if (holds && outcome?.doubt === undefined) break;
    }
    const { file } = this.current;
    if (conditional.guard === undefined && !file.builtIn) {
      this.untaken.note(conditional, taken, file.path, testsStandard);
      if (testsStandard) this.stretches.noteStandardTest(conditional, taken);
    }
    this.openConditions--;
  }

  private decide(
    condition: Condition,
    conditional: Conditional,
  ): Pick<ConditionOutcome, "holds" | "names" | keyof MacroNotes> {
    const { shared, current } = this;
    if (conditional.guard !== undefined) {
      this.stretches.noteRead(conditional.guard);
      return {
        holds: !this.isDefined(conditional.guard),
        names: [],
        doubt: undefined,
        switchedBy: undefined,
      };
    }
    const outcome = shared.conditions.decide(condition, current.file.path, this);
    this.budget.charge(outcome.cost);
    this.stretches.noteCondition(outcome);
    this.tracer?.conditionDecided(conditional, outcome, current);
    return outcome;
  }

  private takeRun(next: TextRun, notes: MacroNotes): void {
    const { current, shared } = this;
    if (next.objectiveC) {
      if ((notes.doubt ?? current.doubt) === undefined) this.foreign ??= current.file.path;
      return;
    }
    const run = current.unfinished
      ? continueRun(current.unfinished.run, current.unfinished.piece, next)
      : next;
    const piece = shared.pieces.pieceOf(run, current.file);
    this.stretches.notePiece(run.variants[0]!);
    this.budget.charge(piece.cost, Math.max(piece.length, run.to - run.from));
    current.unfinished = piece.end < run.to ? { run, piece } : undefined;
    current.moveTo(run.section);
    this.addPiece(run, piece, notes);
  }

  private addPiece(run: TextRun, piece: Piece, notes: MacroNotes): void {
    const { current, tracer } = this;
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
    current.builder.add(piece, withDoubt(notes, before.doubt), packing);
  }

  private markGap(section: number, doubt: string): void {
    if (this.skipsWholeDeclarations) return;
    this.current.moveTo(section);
    this.current.builder.add(undefined, { doubt, switchedBy: undefined }, DEFAULT_PACKING);
  }

  private endSegment(): void {
    const { current } = this;
    if (current.unfinished) {
      const { run, piece } = current.unfinished;
      current.unfinished = undefined;
      this.addPiece(run, this.shared.pieces.unexpanded(run, piece.end), NO_NOTES);
    }
    current.cut();
  }

  private takePragma(pragma: Pragma, line: number, doubt: string | undefined): void {
    const { current } = this;
    this.stretches.spoilRecording();
    if (pragma.kind === "once") this.files.markOnce(this.visit);
    else if (pragma.kind === "pack")
      this.packing.apply(pragma.operands, { doubt, setAt: this.locate(line) }, true);
    else if (pragma.kind === "push_macro") this.macros.push(pragma.name);
    else this.macros.pop(pragma.name, current, line);
  }

  private takeInclude(item: Include, notes: MacroNotes): void {
    const answer = this.resolve(item);
    // Members or enumerators from a generated file are missing here.
    if (item.nested && !answer.found) this.markGap(item.section, "an included file is not in the repository");
    this.endSegment();
    const nameDoubt = item.header ? undefined : this.computedName(item).doubts[0]?.reason;
    this.follow(answer, item, withDoubt(notes, nameDoubt));
  }

  private follow(answer: IncludeAnswer, at: IncludeLine, notes: MacroNotes): void {
    const { found, absent } = answer;
    if (found) {
      const visit = this.files.visit(found);
      this.includeFile(visit, found, at, withDoubt(notes, found.doubt));
      // Notes are only ever lifted, and a guard can be undefined again.
      if (visit.once && visit.first?.hasNotes === false) answer.spentBy = this.files.serial;
    } else if (answer.spentBy !== this.files.serial) {
      this.includeAbsent(absent!, at.line);
      if (absent!.repeatable === undefined && !absent!.packing) answer.spentBy = this.files.serial;
    }
  }

  private includeFile(visit: Visit, found: Found, at: IncludeLine, notes: MacroNotes): void {
    const { current: parent, shared, files } = this;
    const { file } = visit;
    const guarded = file.guard !== undefined && this.isDefined(file.guard);
    const earlier = guarded ? visit.first : files.onlyInclusion(visit);
    if (earlier?.hasNotes) parent.includeAgain(earlier, notes, shared.macros);
    if (earlier || guarded) return;
    if (!visit.first) this.macros.clearSuspicion(file);

    const nested = at.nested || parent.entry?.nested === true;
    const entry = { parent, line: at.line, folder: found.folder, nested };
    const inclusion = new Inclusion(file, entry, notes, visit.open.segments, this.placements);
    if (at.form === "import") files.markOnce(visit);
    if (notes.doubt === undefined) this.enter(visit, inclusion);
    else this.macros.inDoubt(notes.doubt, () => this.enter(visit, inclusion));
  }

  /** What an absent header is known to define counts as certain, since other absent headers may include it. */
  private includeAbsent(header: AbsentHeader, line: number): void {
    const outer = this.current;
    this.librarySwitches ??= librarySwitches(this.shared);
    if (header.packing) {
      const operands = header.packing.map((word) => this.shared.name(word));
      this.takePragma({ kind: "pack", operands }, line, undefined);
    }
    for (const text of this.absent.include(header)) {
      const file = this.shared.builtIn(text);
      this.current = new Inclusion(file, undefined, NO_NOTES, this.shared.segmentsOf(file.path), []);
      this.take(file, withDoubt(NO_NOTES, text === header.likely ? GUESSED_VERSION : undefined));
    }
    this.current = outer;
  }

  private suspectInclude(item: Include, doubt: string): void {
    if (item.nested) this.markGap(item.section, doubt);
    const { found, absent } = this.resolve(item);
    // Two guesses in a row would put everything in doubt, so an unknown header counts only if it configures.
    if (absent && !absent.stranger) this.absent.suspect(absent);
    const visit = found && this.files.visit(found);
    if (visit && !visit.first)
      this.budget.charge(this.macros.suspectFile(visit.file, doubt) * DIRECTIVE_COST);
  }

  private resolve(item: Include): IncludeAnswer {
    if (item.header) return this.files.resolveLine(item, item.header, this.current);
    const header = headerName(textOf(this.computedName(item)).tokens, this.shared.table) ?? UNKNOWN_HEADER;
    return this.files.resolve(header, this.current, item.form === "include_next");
  }

  private computedName(item: Include): Piece {
    const piece = this.shared.pieces.pieceOf(item, this.current.file);
    this.budget.charge(piece.cost);
    return piece;
  }

  private isDefined(name: number): boolean {
    return this.shared.macros.get(name).definition !== undefined;
  }

  private locate(line: number): Location {
    return { path: this.current.file.path, line };
  }
}
