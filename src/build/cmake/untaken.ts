/** Casts doubt on what a stretch of code would have changed, had it been run. */
import { isVariableName } from "./command.js";
import { checkDepth } from "../shared/budget.js";
import type { ReferenceExpander, MacroArguments } from "./language/expand.js";
import type { Invocation } from "./language/lexer.js";
import { joinList, splitList } from "./language/lists.js";
import type { CommandBlock, Statement } from "./language/parser.js";
import { EMPTY, doubted, incomplete, type Value } from "../shared/value.js";
import type { Doubts } from "../shared/doubts.js";
import { findIncluded } from "./commands/directories.js";
import type { CMakeRun } from "./run.js";
import { EFFECTS_ON_FLAGS, handsOnMacros } from "./untaken-flags.js";

export interface Untaken {
  cmake: CMakeRun;
  expander: ReferenceExpander;
  macro: MacroArguments;
  doubts: Doubts;
  /** The function or macro that the project has defined under a name. */
  definitionOf: (name: string) => { block: CommandBlock; parameters: string[] } | undefined;
  statementsIn: (file: string) => Statement[];
}

const ADDS_TO_VARIABLE = /^(?:APPEND|PREPEND|INSERT)$/;
const KEEPS_ELEMENTS = /^(?:SORT|REVERSE|REMOVE_DUPLICATES)$/;
const RESULT_IS_FIRST =
  /^(?:option|cmake_dependent_option|get_\w+|find_(?:program|library|path|file)|try_compile)$/;
const RESULT_IS_LAST = /^check_\w+$/;
const ASSIGNS = /^(?:set|unset|list|string)$/;
const MOST_CALLS_FOLLOWED = 8;

export function doubtEffects(statements: Statement[], outer: Untaken): void {
  const { cmake, expander } = outer;
  const calls = new Map<CommandBlock | string, number>();
  function mayEnter(code: CommandBlock | string, most: number): boolean {
    calls.set(code, (calls.get(code) ?? 0) + 1);
    return calls.get(code)! <= most;
  }
  function visit(body: Statement[], untaken: Untaken, depth: number, inFunction: boolean): void {
    checkDepth(depth);
    for (const command of commandsIn(body, cmake)) {
      const expanded = (): Value[] => expander.expandAll(command.args, untaken.macro).args;
      const definition = outer.definitionOf(command.name);
      if (definition) {
        if (!mayEnter(definition.block, MOST_CALLS_FOLLOWED)) continue;
        const inner = { ...untaken, macro: argumentsOf(definition.parameters, expanded()) };
        visit(definition.block.body, inner, depth + 1, inFunction || definition.block.kind === "function");
      } else if (command.name === "include") {
        const file = findIncluded(cmake, expanded()[0]?.text ?? "");
        if (file !== undefined && mayEnter(file, 1))
          visit(outer.statementsIn(file), { ...untaken, macro: undefined }, depth + 1, inFunction);
      } else if (command.name === "add_subdirectory") {
        const file = cmake.inSource(`${expanded()[0]?.text}/CMakeLists.txt`);
        if (cmake.view.isFile(file)) doubtHandedOn(outer.statementsIn(file), untaken);
      } else doubtCommand(command, untaken, inFunction);
    }
  }
  visit(statements, outer, 0, false);
}

/** For code with a scope and targets of its own, of which others feel only the macros that those hand on. */
export function doubtHandedOn(statements: Statement[], { cmake, expander, doubts }: Untaken): void {
  for (const { name, args } of commandsIn(statements, cmake)) {
    const written = args.map(({ raw }) => raw);
    if (!handsOnMacros(name, written)) continue;
    const words = expander.expandAll(args, undefined).args.map(({ text }) => text);
    EFFECTS_ON_FLAGS.get(name)?.({ cmake, name, words, doubts });
  }
}

function* commandsIn(body: Statement[], cmake: CMakeRun, depth = 0): Generator<Invocation> {
  checkDepth(depth);
  for (const statement of body) {
    cmake.budget.spend(1);
    if (statement.kind === "command") yield statement;
    else if (statement.kind === "if")
      for (const branch of statement.branches) yield* commandsIn(branch.body, cmake, depth + 1);
    else if (statement.kind !== "function" && statement.kind !== "macro")
      yield* commandsIn(statement.body, cmake, depth + 1);
  }
}

/** No variable may be set, so a function gets its arguments as a macro does. */
function argumentsOf(parameters: string[], args: Value[]): MacroArguments {
  return new Map([
    ["ARGV", joinList(args)],
    ["ARGN", joinList(args.slice(parameters.length))],
    ...args.map((value, index): [string, Value] => [`ARGV${index}`, value]),
    ...parameters.map((name, index): [string, Value] => [name, args[index] ?? EMPTY]),
  ]);
}

function doubtCommand(command: Invocation, untaken: Untaken, inFunction: boolean): void {
  const { name } = command;
  const { cmake, doubts } = untaken;
  const doubtFlags = EFFECTS_ON_FLAGS.get(name);
  const assigns = ASSIGNS.test(name) || RESULT_IS_FIRST.test(name) || RESULT_IS_LAST.test(name);
  if (!doubtFlags && !assigns) return;
  const words = untaken.expander.expandAll(command.args, untaken.macro).args.map((value) => value.text);
  doubtFlags?.({ cmake, name, words, doubts });

  const { variables } = cmake;
  const toParent = words.at(-1) === "PARENT_SCOPE";
  if (inFunction && !toParent && !words.includes("CACHE")) return;
  const scope = (toParent && !inFunction ? variables.scope.parent : undefined) ?? variables.scope;
  const [variable, change] = effectOf(command, words, doubts) ?? [];
  if (variable === undefined || !change || !isVariableName(variable)) return;
  cmake.budget.spendOnValue(variables.get(variable, scope));
  variables.amend(variable, change, scope);
}

/** The variable that a command assigns, and how far that puts its present value in doubt. */
function effectOf(
  { name, args }: Invocation,
  words: string[],
  doubts: Doubts,
): [string | undefined, (value: Value) => Value] | undefined {
  const replaced = (value: Value): Value => doubted(value, doubts);
  const extended = (value: Value): Value => incomplete(value, doubts);
  const [first = "", second] = words;
  if (name === "set" || name === "unset") {
    const reference = `\${${args[0]?.raw}}`;
    if (args.some((argument) => argument.raw.includes(reference))) return [first, extended];
    const assigned = words.slice(1).filter((text) => text !== "PARENT_SCOPE");
    return [first, (value) => (value.text === assigned.join(";") ? value : replaced(value))];
  }
  if (name === "list" || name === "string") {
    if (ADDS_TO_VARIABLE.test(first)) return [second, extended];
    if (KEEPS_ELEMENTS.test(first)) return undefined;
    if (first === "REMOVE_ITEM") return [second, (list) => doubtElements(list, new Set(words), doubts)];
    if (/^(?:REMOVE_AT|FILTER|TRANSFORM|POP_\w+|CONCAT)$/.test(first)) return [second, replaced];
    return [words[first === "REGEX" ? 4 : 3] ?? words.at(-1), replaced];
  }
  if (RESULT_IS_LAST.test(name)) return [words.at(-1), replaced];
  // These declare a cache entry or fetch a value, which leaves a variable that exists much as it is.
  return RESULT_IS_FIRST.test(name) ? [first, (value) => (value.unset ? replaced(value) : value)] : undefined;
}

function doubtElements(list: Value, removed: Set<string>, doubts: Doubts): Value {
  const marked = joinList(
    splitList(list).map((each) => (removed.has(each.text) ? doubted(each, doubts) : each)),
  );
  return marked.text === list.text && !list.unset ? incomplete(marked, list.doubts) : list;
}
