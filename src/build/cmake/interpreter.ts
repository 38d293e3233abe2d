/**
 * Runs CMake statements. Where a condition is unknown it runs the likely branch alone, under the condition's
 * doubts, so the result describes one possible build and two branches never meet.
 */
import { posix } from "node:path";
import { LimitError } from "../../support/limits.js";
import { getOrCreate } from "../../support/collections.js";
import { chooseBranch } from "./branches.js";
import { markOutputsUnknown, runUnknown, type Call, type Command, type Runner } from "./command.js";
import { ConditionEvaluator, type Truth } from "./condition.js";
import { checkDepth } from "../shared/budget.js";
import { CommandError } from "./language/errors.js";
import { ReferenceExpander, type ExpandedArgument, type MacroArguments } from "./language/expand.js";
import { readInvocations, type Argument, type Invocation } from "./language/lexer.js";
import { emptinessDoubts, joinList } from "./language/lists.js";
import {
  parseScript,
  type CommandBlock,
  type IfStatement,
  type Script,
  type Statement,
} from "./language/parser.js";
import { CERTAIN, unite, type Doubts } from "../shared/doubts.js";
import { incomplete, valueOf, type Value } from "../shared/value.js";
import { iterationOf } from "./loops.js";
import type { CMakeRun } from "./run.js";
import { doubtEffects, doubtHandedOn, type Untaken } from "./untaken.js";

/** How a statement ended, if not by reaching its end. */
type Jump = "break" | "continue" | "return" | undefined;

const MOST_DOUBTFUL_ROUNDS = 1000;
/** Code that is not run must not use up the steps of the code that is. */
const MOST_SKIMS_OF_FILE = 8;
const CHARACTERS_PARSED_PER_STEP = 16;

interface UserCommand {
  block: CommandBlock;
  parameters: string[];
  file: string;
  /** The arguments of the macro in whose body it was defined. */
  macro: MacroArguments;
}

export class Interpreter implements Runner {
  private readonly expander: ReferenceExpander;
  private readonly conditions: ConditionEvaluator;
  private readonly definitions = new Map<string, UserCommand>();
  private readonly openFiles: string[] = [];
  private readonly paidFor = new Set<string>();
  private readonly skims = new Map<string, number>();
  private depth = 0;
  /** How many loops, calls and files that include themselves are under way. */
  private repeats = 0;

  constructor(
    private readonly cmake: CMakeRun,
    private readonly commands: ReadonlyMap<string, Command>,
    /** Parsed files by their text, shared between platforms. */
    private readonly scripts: Map<string, Script>,
  ) {
    this.expander = new ReferenceExpander(cmake.variables, cmake.budget);
    this.conditions = new ConditionEvaluator(
      cmake,
      (name) => this.definitions.has(name) || commands.has(name),
    );
  }

  runFile(path: string): void {
    const { cmake } = this;
    const text = cmake.view.read(path);
    if (text === undefined) throw new CommandError("a file of CMake code is not text");
    const outer = cmake.variables.text("CMAKE_CURRENT_LIST_FILE");
    const isRepeat = this.openFiles.includes(path);
    this.openFiles.push(path);
    this.setListFile(path);
    try {
      this.inFile(path, () => (isRepeat ? this.repeating(() => this.runText(text)) : this.runText(text)));
    } finally {
      this.openFiles.pop();
      if (outer !== "") this.setListFile(outer);
    }
  }

  skimFile(path: string, doubts: Doubts): void {
    this.skim(undefined, doubts, (untaken) => doubtHandedOn(untaken.statementsIn(path), untaken));
  }

  runText(code: string): void {
    const script = this.parse(code);
    if (!script.isValid) this.cmake.leaveUnread("some of its code is not valid CMake and was passed over");
    this.run(script.statements, undefined);
  }

  invoke(name: string, args: Value[]): void {
    const doubts = args.reduce((all, argument) => unite(all, argument.doubts), CERTAIN);
    this.nested(() => this.dispatch(name.toLowerCase(), { args, quoted: [], doubts, missing: CERTAIN }));
  }

  testText(condition: string): Truth {
    return this.test(readInvocations(`if(${condition})`).invocations[0]?.args ?? [], undefined);
  }

  private parse(code: string): Script {
    if (!this.paidFor.has(code)) this.cmake.budget.spend(code.length / CHARACTERS_PARSED_PER_STEP);
    this.paidFor.add(code);
    return getOrCreate(this.scripts, code, () => parseScript(code));
  }

  private run(statements: Statement[], macro: MacroArguments): Jump {
    return this.nested(() => {
      for (const statement of statements) {
        const jump = this.runGuarded(statement, macro);
        if (jump) return jump;
      }
      return undefined;
    });
  }

  /** A limit abandons the outermost loop or call, since it would only hit the limit again. */
  private runGuarded(statement: Statement, macro: MacroArguments): Jump {
    const { cmake } = this;
    try {
      cmake.budget.spend(1);
      return this.runStatement(statement, macro);
    } catch (error) {
      if (error instanceof CommandError) {
        cmake.budget.spend(20);
        cmake.note(error.message);
        this.doubtEffects([statement], macro, [`a command in \`${cmake.fileInSnapshot}\` failed`]);
        return undefined;
      }
      if (!(error instanceof LimitError) || this.repeats > 0) throw error;
      cmake.files.skip(cmake.fileInSnapshot, error.message);
      cmake.budget.renew();
      if (cmake.budget.isSpent) throw error;
      this.doubtEffects([statement], macro, [`a part of \`${cmake.fileInSnapshot}\` was not read`]);
      cmake.budget.renew();
      return undefined;
    }
  }

  private runStatement(statement: Statement, macro: MacroArguments): Jump {
    switch (statement.kind) {
      case "command":
        return this.runCommand(statement, macro);
      case "if":
        return this.runConditional(statement, macro);
      case "foreach":
        return this.repeating(() => this.runForeach(statement, macro));
      case "while":
        return this.repeating(() => this.runWhile(statement, macro));
      case "block":
        return this.runScopedBlock(statement, macro);
      default:
        return this.define(statement, macro);
    }
  }

  private runCommand({ name, args }: Invocation, macro: MacroArguments): Jump {
    if (name === "break" || name === "continue") return name;
    const expansion = this.expander.expandAll(args, macro);
    if (name === "include_guard") return this.passesGuard(expansion.args[0]?.text) ? undefined : "return";
    if (name !== "return") return this.dispatch(name, expansion);
    this.propagate(expansion.args);
    return "return";
  }

  private passesGuard(reach: string | undefined): boolean {
    const { variables, file } = this.cmake;
    const name = `include_guard ${file}`;
    if (!variables.get(name).unset) return false;
    if (reach === "GLOBAL") variables.setCached(name, valueOf("1"));
    else variables.bind(name, valueOf("1"));
    return true;
  }

  private dispatch(name: string, expansion: ExpandedArgument): Jump {
    const definition = this.definitions.get(name);
    if (definition)
      return this.repeating(() => this.inFile(definition.file, () => this.call(definition, expansion)));
    const { args, doubts, missing } = expansion;
    const words = args.map((argument) => argument.text);
    // A built-in command that the project has replaced lives on under its name with an underscore.
    const builtIn = name.startsWith("_") && this.definitions.has(name.slice(1)) ? name.slice(1) : name;
    const call: Call = { name: builtIn, args, words, doubts, missing, cmake: this.cmake, runner: this };
    try {
      (this.commands.get(builtIn) ?? runUnknown)(call);
    } catch (error) {
      // With its real arguments the command may well be valid.
      if (!(error instanceof CommandError) || doubts.length === 0) throw error;
      markOutputsUnknown(call);
    }
    return undefined;
  }

  private runConditional({ branches }: IfStatement, macro: MacroArguments): Jump {
    const { variables } = this.cmake;
    const { chosen, rivals, doubts } = chooseBranch(branches, variables, (condition) =>
      this.test(condition, macro),
    );
    if (doubts.length === 0) return this.run(chosen, macro);
    const jump = variables.assuming(doubts, () => this.run(chosen, macro));
    this.doubtEffects(rivals, macro, doubts);
    return jump;
  }

  private test(condition: Argument[], macro: MacroArguments): Truth {
    return this.conditions.evaluate(this.expander.expandAll(condition, macro));
  }

  private doubtEffects(statements: Statement[], macro: MacroArguments, doubts: Doubts): void {
    this.skim(macro, doubts, (untaken) => doubtEffects(statements, untaken));
  }

  private skim(macro: MacroArguments, doubts: Doubts, action: (untaken: Untaken) => void): void {
    const { cmake, expander } = this;
    const definitionOf = (name: string): UserCommand | undefined => this.definitions.get(name);
    const statementsIn = (file: string): Statement[] => {
      const count = this.skims.get(file) ?? 0;
      this.skims.set(file, count + 1);
      return count < MOST_SKIMS_OF_FILE ? this.parse(cmake.view.read(file) ?? "").statements : [];
    };
    try {
      action({ cmake, expander, macro, doubts, definitionOf, statementsIn });
    } catch (error) {
      // Code that is not run need not be small or shallow enough to run.
      if (!(error instanceof LimitError)) throw error;
    }
  }

  private runForeach({ args, body }: CommandBlock, macro: MacroArguments): Jump {
    const { variables, budget } = this.cmake;
    const { names, rounds } = iterationOf(this.expander.expandAll(args, macro).args, this.cmake);
    const before = names.map((name) => variables.getNormal(name));
    let jump: Jump;
    for (const values of rounds) {
      budget.spend(values.length);
      for (const [index, name] of names.entries()) variables.bind(name, values[index] ?? before[index]!);
      jump = variables.assuming(emptinessDoubts(values[0]!), () => this.run(body, macro));
      if (jump === "break" || jump === "return") break;
    }
    for (const [index, name] of names.entries()) variables.bind(name, before[index]!);
    return jump === "return" ? jump : undefined;
  }

  private runWhile({ args, body }: CommandBlock, macro: MacroArguments): Jump {
    const { variables, budget } = this.cmake;
    for (let round = 0; ; round++) {
      budget.spend(1);
      const { holds, doubts } = this.test(args, macro);
      // A loop that waits for something unknown may wait for ever here, though not in a real build.
      if (!holds || (doubts.length > 0 && round >= MOST_DOUBTFUL_ROUNDS)) return undefined;
      const jump = variables.assuming(doubts, () => this.run(body, macro));
      if (jump === "break") return undefined;
      if (jump === "return") return jump;
    }
  }

  private runScopedBlock({ args, body }: CommandBlock, macro: MacroArguments): Jump {
    const options = this.expander.expandAll(args, macro).args;
    const has = (keyword: string): boolean => options.some((option) => option.text === keyword);
    if (has("SCOPE_FOR") && !has("VARIABLES")) return this.run(body, macro);
    return this.cmake.variables.inNewScope(() => {
      const jump = this.run(body, macro);
      this.propagate(options);
      return jump;
    });
  }

  private propagate(args: Value[]): void {
    const { variables } = this.cmake;
    const keyword = args.findIndex((argument) => argument.text === "PROPAGATE");
    if (keyword < 0) return;
    for (const { text } of args.slice(keyword + 1)) variables.setInParent(text, variables.getNormal(text));
  }

  private define(block: CommandBlock, macro: MacroArguments): Jump {
    const [name = "", ...parameters] = this.expander
      .expandAll(block.args, macro)
      .args.map(({ text }) => text);
    const key = name.toLowerCase();
    const replaced = this.definitions.get(key);
    if (replaced) this.definitions.set(`_${key}`, replaced);
    this.definitions.set(key, { block, parameters, file: this.cmake.file, macro });
    return undefined;
  }

  private call({ block, parameters, file, macro }: UserCommand, { args, missing }: ExpandedArgument): Jump {
    const { variables, budget } = this.cmake;
    const bindings = new Map<string, Value>([
      ["ARGC", valueOf(String(args.length))],
      ["ARGV", incomplete(joinList(args), missing)],
      ["ARGN", incomplete(joinList(args.slice(parameters.length)), missing)],
    ]);
    budget.spend(1 + (args.length + parameters.length + (macro?.size ?? 0)) / 2);
    for (const [index, argument] of args.entries()) bindings.set(`ARGV${index}`, argument);
    for (const [index, name] of parameters.entries()) bindings.set(name, args[index] ?? valueOf("", missing));
    if (block.kind === "macro")
      return this.run(block.body, macro ? new Map([...bindings, ...macro]) : bindings);

    variables.inNewScope(() => {
      for (const [name, value] of bindings) variables.bind(name, value);
      variables.bind("CMAKE_CURRENT_FUNCTION_LIST_DIR", valueOf(posix.dirname(file)));
      this.run(block.body, macro);
    });
    return undefined;
  }

  private setListFile(path: string): void {
    this.cmake.variables.bind("CMAKE_CURRENT_LIST_FILE", valueOf(path));
    this.cmake.variables.bind("CMAKE_CURRENT_LIST_DIR", valueOf(posix.dirname(path)));
  }

  private inFile<T>(path: string, action: () => T): T {
    const outer = this.cmake.file;
    this.cmake.file = path;
    try {
      return action();
    } finally {
      this.cmake.file = outer;
    }
  }

  private nested<T>(action: () => T): T {
    checkDepth(this.depth + 1);
    this.depth++;
    try {
      return action();
    } finally {
      this.depth--;
    }
  }

  private repeating<T>(action: () => T): T {
    this.repeats++;
    try {
      return action();
    } finally {
      this.repeats--;
    }
  }
}
