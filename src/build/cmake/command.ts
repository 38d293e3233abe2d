/** What a built-in command is given, and helpers for reading its arguments. */
import type { Truth } from "./condition.js";
import { CommandError } from "./language/errors.js";
import { UNSET, doubted, valueOf, type Value } from "../shared/value.js";
import type { Doubts } from "../shared/doubts.js";
import { UNREAD_OPTIONS, type CMakeRun } from "./run.js";

export interface Call {
  /** In lower case. */
  name: string;
  args: Value[];
  /** The text of each argument. */
  words: string[];
  /** The doubts of all the arguments. */
  doubts: Doubts;
  /** The doubts of arguments that came to nothing. */
  missing: Doubts;
  cmake: CMakeRun;
  runner: Runner;
}

export type Command = (call: Call) => void;
export type CommandTable = Record<string, Command>;

/** For the commands that run other code. */
export interface Runner {
  runFile(path: string): void;
  /** Does not run the file, but notes the macros that its targets would hand on. */
  skimFile(path: string, doubts: Doubts): void;
  runText(code: string): void;
  invoke(name: string, args: Value[]): void;
  testText(condition: string): Truth;
}

/** An argument that the command cannot do without. */
export function word(call: Call, index: number): string {
  const text = call.words.at(index);
  if (text === undefined) throw new CommandError(`\`${call.name}\` has too few arguments`);
  return text;
}

export function wordAfter(call: Call, keyword: string): string | undefined {
  const index = call.words.indexOf(keyword);
  return index < 0 ? undefined : call.words[index + 1];
}

/** Sets a variable to something worked out from all the arguments. */
export function output(call: Call, variable: string, result: string | number): void {
  call.cmake.variables.set(variable, valueOf(String(result), call.doubts));
}

/** The arguments after each keyword. Those before the first keyword are under `""`. */
export function sections(args: Value[], keywords: readonly string[]): Map<string, Value[]> {
  let current: Value[] = [];
  const found = new Map([["", current]]);
  for (const argument of args) {
    if (keywords.includes(argument.text))
      found.set(argument.text, (current = found.get(argument.text) ?? []));
    else current.push(argument);
  }
  return found;
}

/** Runs the entry of the table that the first argument names. */
export function withSubcommands(table: CommandTable): Command {
  return (call) => {
    const name = word(call, 0);
    if (Object.hasOwn(table, name)) table[name]!(call);
    else markOutputsUnknown(call);
  };
}

export function isVariableName(text: string): boolean {
  return /^[A-Za-z_][\w-]*$/.test(text);
}

/** Any name that is passed to an unknown command and is no variable yet may be one of its results. */
export function markOutputsUnknown({ name, words, cmake: { variables } }: Call): void {
  const unknown = doubted(UNSET, [`the result of \`${name}\` is unknown`]);
  for (const text of words) {
    if (isVariableName(text) && variables.get(text).unset) variables.set(text, unknown);
  }
}

const ADDS_NO_MACROS =
  /warn|werror|coverage|format|tidy|lint|install|doxygen|docs?(?:_|$)|link_opt|rpath|^qt\d?_/;

/** A command from code that was not read may do anything to a target that it is given. */
export function runUnknown(call: Call): void {
  const { name, words, cmake } = call;
  markOutputsUnknown(call);
  if (!cmake.lacksIncludedCode || ADDS_NO_MACROS.test(name)) return;
  const reason = valueOf(`the build calls \`${name}\`, a command that was not read`);
  for (const text of words) {
    for (const property of [UNREAD_OPTIONS, `INTERFACE_${UNREAD_OPTIONS}`])
      cmake.target(text)?.properties.set(property, reason);
  }
}

export function ignore(): void {}
