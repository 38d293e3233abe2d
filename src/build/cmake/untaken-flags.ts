/** Notes how a command that was not run would have changed the compilation of a source. */
import { isHeaderPath } from "../shared/files.js";
import type { Doubts } from "../shared/doubts.js";
import { macrosOfSwitch } from "../shared/predefined.js";
import { doubted, valueOf, type Value } from "../shared/value.js";
import { doubtRewrite } from "./commands/configure.js";
import { ownersOf } from "./commands/properties.js";
import { joinList } from "./language/lists.js";
import { POSSIBLE_DEFINITIONS, POSSIBLE_FOLDERS, type CMakeRun } from "./run.js";

interface UntakenCall {
  cmake: CMakeRun;
  name: string;
  words: string[];
  doubts: Doubts;
}

type Effect = (call: UntakenCall) => void;

const KEYWORD = /^(?:PUBLIC|PRIVATE|INTERFACE|BEFORE|AFTER|SYSTEM)$/;
const DEFINITION = /(?:^|[;,]|>:)(?:-D)?([A-Za-z_]\w*)/g;
const DEFINING_OPTION = /(?:^|[\s;:,])[-/][DU](\w+)/g;
const DEFINITIONS_PROPERTY = /^(?:INTERFACE_)?COMPILE_DEFINITIONS(?:_\w+)?$/;
const HOLDS_OPTIONS = /FLAGS|DEF|OPTIONS|OPTS/i;
const HOLDS_DEFINITIONS = /DEF(?:S|INES|INITIONS)(?![a-z])/i;

export const EFFECTS_ON_FLAGS: ReadonlyMap<string, Effect> = new Map<string, Effect>([
  ["set", fillVariable],
  ["list", fillVariable],
  ["string", fillVariable],
  ["add_definitions", (call) => addMacros(call, inOptions(call, call.words))],
  ["add_compile_options", (call) => addMacros(call, inOptions(call, call.words))],
  ["add_compile_definitions", (call) => addMacros(call, inDefinitions(call.words))],
  ["target_compile_options", (call) => addMacros(call, inOptions(call, itemsOf(call)))],
  ["target_compile_definitions", (call) => addMacros(call, inDefinitions(itemsOf(call)))],
  ["target_link_libraries", linkLibraries],
  ["include_directories", addFolders],
  ["target_include_directories", addFolders],
  ["set_property", (call) => setProperties(call, call.words[0] ?? "", call.words.slice(1))],
  ["set_target_properties", (call) => setProperties(call, "TARGET", call.words)],
  ["set_source_files_properties", (call) => setProperties(call, "SOURCE", call.words)],
  ["set_directory_properties", (call) => setProperties(call, "DIRECTORY", call.words)],
  ["configure_file", configureFile],
  ["file", writeFile],
]);

/** Whether the command gives macros to the users of a target. */
export function handsOnMacros(name: string, words: string[]): boolean {
  return name === "target_compile_definitions"
    ? words.includes("PUBLIC") || words.includes("INTERFACE")
    : words.includes("INTERFACE_COMPILE_DEFINITIONS");
}

function fillVariable(call: UntakenCall): void {
  const end = call.words.findIndex((word) => word === "CACHE" || word === "PARENT_SCOPE");
  const [variable = "", ...values] = call.words.slice(call.name === "set" ? 0 : 1, end < 0 ? undefined : end);
  if (!HOLDS_OPTIONS.test(variable)) return;
  const named = HOLDS_DEFINITIONS.test(variable) ? inDefinitions(values) : [];
  addMacros(call, [...named, ...inOptions(call, values)]);
}

function linkLibraries(call: UntakenCall): void {
  const handedOn = itemsOf(call).flatMap(
    (name) => call.cmake.target(name)?.properties.get("INTERFACE_COMPILE_DEFINITIONS").text ?? [],
  );
  if (call.cmake.target(call.words[0] ?? "")) addMacros(call, inDefinitions(handedOn));
}

function addFolders(call: UntakenCall): void {
  const folders = itemsOf(call).map((text) => (text.startsWith("$<") ? text : call.cmake.inSource(text)));
  addPossible(call, POSSIBLE_FOLDERS, joinList(folders.map((text) => valueOf(text, call.doubts))));
}

function setProperties(call: UntakenCall, kind: string, words: string[]): void {
  const { cmake, name, doubts } = call;
  const definitions = words.flatMap((word, at) =>
    DEFINITIONS_PROPERTY.test(word) ? words.slice(at + 1, name === "set_property" ? undefined : at + 2) : [],
  );
  const macros = valueOf([...inDefinitions(definitions), ...inOptions(call, words)].join(";"));
  const keyword = words.findIndex((word) => /^(?:PROPERTY|PROPERTIES|APPEND|APPEND_STRING)$/.test(word));
  const named = words.slice(0, Math.max(0, keyword)).map((word) => valueOf(word));
  const leavesOut = kind === "SOURCE" && words.includes("HEADER_FILE_ONLY");
  if (macros.text === "" && !leavesOut) return;
  const owners = ownersOf(cmake, kind, named);
  const isHandedOn = words.some((word) => word.startsWith("INTERFACE_COMPILE_"));
  if (owners.length === 0 && isHandedOn) cmake.directory.properties.append(POSSIBLE_DEFINITIONS, macros);
  for (const properties of owners) {
    properties.append(POSSIBLE_DEFINITIONS, macros);
    if (isHandedOn) properties.append(`INTERFACE_${POSSIBLE_DEFINITIONS}`, macros);
    if (leavesOut) properties.set("HEADER_FILE_ONLY", doubted(properties.get("HEADER_FILE_ONLY"), doubts));
  }
}

function configureFile({ cmake, words: [input = "", output = ""] }: UntakenCall): void {
  const path = cmake.inBinary(output);
  if (isHeaderPath(path) && cmake.view.isFile(path))
    doubtRewrite(cmake, path, cmake.view.read(cmake.inSource(input)) ?? "");
}

function writeFile({ cmake, words: [mode, output = "", ...parts] }: UntakenCall): void {
  const path = cmake.inSource(output);
  if ((mode !== "WRITE" && mode !== "APPEND") || !isHeaderPath(path) || !cmake.view.isFile(path)) return;
  const kept = mode === "APPEND" ? `${cmake.view.read(path)}\n` : "";
  doubtRewrite(cmake, path, kept + parts.join(""));
}

/** Of a target that was not made, only what it hands on matters. */
function itemsOf({ cmake, name, words }: UntakenCall): string[] {
  const isForTarget = name.startsWith("target_");
  const dropsPrivate = isForTarget && !cmake.target(words[0] ?? "");
  let isPrivate = false;
  return words.slice(isForTarget ? 1 : 0).filter((word) => {
    if (KEYWORD.test(word)) isPrivate = word === "PRIVATE";
    return !KEYWORD.test(word) && !(isPrivate && dropsPrivate);
  });
}

function inDefinitions(words: string[]): string[] {
  return words.flatMap((word) => Array.from(word.matchAll(DEFINITION), (match) => match[1]!));
}

function inOptions({ cmake: { platform } }: UntakenCall, words: string[]): string[] {
  return words.flatMap((word) => [
    ...Array.from(word.matchAll(DEFINING_OPTION), (match) => match[1]!),
    ...word
      .split(/\s+/)
      .flatMap((each) => macrosOfSwitch(each, { platform, language: "c" }).map(({ name }) => name)),
  ]);
}

function addMacros(call: UntakenCall, names: string[]): void {
  addPossible(call, POSSIBLE_DEFINITIONS, valueOf(names.join(";")));
}

/** A target that was not made may hand its macros to any target of the current folder. */
function addPossible({ cmake, name, words }: UntakenCall, property: string, list: Value): void {
  const target = name.startsWith("target_") ? cmake.target(words[0] ?? "") : undefined;
  if (target) {
    target.properties.append(property, list);
    const isPrivate = words.includes("PRIVATE") && !words.includes("PUBLIC") && !words.includes("INTERFACE");
    if (!isPrivate) target.properties.append(`INTERFACE_${property}`, list);
  } else if (!name.startsWith("target_") || handsOnMacros(name, words))
    cmake.directory.properties.append(property, list);
}
