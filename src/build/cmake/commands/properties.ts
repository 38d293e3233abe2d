/** Commands that get and set properties. */
import { getOrCreate } from "../../../support/collections.js";
import { sections, word, type Call, type CommandTable } from "../command.js";
import { joinList } from "../language/lists.js";
import { UNSET, doubted, valueOf, type Value } from "../../shared/value.js";
import type { CMakeTarget, Directory, CMakeRun } from "../run.js";
import { Properties } from "../properties.js";

export const PROPERTY_COMMANDS: CommandTable = {
  set_property: setProperty,
  set_target_properties: (call) => setPairs(call, "TARGET"),
  set_source_files_properties: (call) => setPairs(call, "SOURCE"),
  set_directory_properties: (call) => setPairs(call, "DIRECTORY"),
  get_property: getProperty,
  get_target_property: (call) =>
    store(call, read(call.cmake, "TARGET", word(call, 1), word(call, 2)), `${word(call, 0)}-NOTFOUND`),
  get_source_file_property: (call) =>
    store(call, read(call.cmake, "SOURCE", word(call, 1), word(call, -1)), "NOTFOUND"),
  get_cmake_property: (call) => store(call, read(call.cmake, "GLOBAL", "", word(call, 1)), "NOTFOUND"),
  get_directory_property: (call) => {
    const { cmake, words } = call;
    const folder = words[1] === "DIRECTORY" ? word(call, 2) : ".";
    const scope = cmake.directories.get(cmake.inSource(folder))?.scope;
    const isVariable = words.at(-2) === "DEFINITION";
    store(
      call,
      isVariable
        ? cmake.variables.get(word(call, -1), scope)
        : read(cmake, "DIRECTORY", folder, word(call, -1)),
      "",
    );
  },
};

/** `name` is what the target was called by, which may be an alias. */
export function targetProperty(target: CMakeTarget, name: string, property: string): Value {
  if (property === "NAME") return valueOf(target.name);
  if (property === "TYPE") return valueOf(target.type);
  if (property === "IMPORTED") return valueOf(target.isImported ? "TRUE" : "FALSE");
  if (property === "SOURCE_DIR") return valueOf(target.directory.source);
  if (property === "BINARY_DIR") return valueOf(target.directory.binary);
  if (property === "ALIASED_TARGET" && name !== target.name) return valueOf(target.name);
  return target.properties.get(property);
}

function setProperty(call: Call): void {
  const { cmake, args, words } = call;
  const kind = word(call, 0);
  const keyword = words.indexOf("PROPERTY");
  if (keyword < 0) return;
  const name = word(call, keyword + 1);
  const head = args.slice(1, keyword);
  const mode = head.find(({ text }) => text === "APPEND" || text === "APPEND_STRING");
  const values = args.slice(keyword + 2);
  const value = cmake.conditional(values.length > 0 ? joinList(values) : UNSET);
  if (kind === "CACHE" && name === "VALUE") cmake.variables.setCached(word(call, 1), value);
  for (const properties of ownersOf(
    cmake,
    kind,
    head.filter((argument) => argument !== mode),
  )) {
    if (!mode) properties.set(name, value);
    else if (mode.text === "APPEND") properties.append(name, value);
    else properties.appendText(name, value);
  }
}

function setPairs({ cmake, args, words }: Call, kind: string): void {
  const keyword = words.indexOf("PROPERTIES");
  if (keyword < 0) return;
  for (const properties of ownersOf(cmake, kind, args.slice(0, keyword))) {
    for (let index = keyword + 1; index + 1 < args.length; index += 2) {
      properties.set(words[index]!, cmake.conditional(args[index + 1]!));
    }
  }
}

export function ownersOf(cmake: CMakeRun, kind: string, args: Value[]): Properties[] {
  const names = args.map(({ text }) => text);
  if (kind === "GLOBAL") return [cmake.globalProperties];
  if (kind === "TARGET") return names.flatMap((name) => cmake.target(name)?.properties ?? []);
  if (kind === "DIRECTORY") return directoryAt(cmake, names[0] ?? ".").map(({ properties }) => properties);
  if (kind !== "SOURCE") return [];

  const found = sections(args, ["DIRECTORY", "TARGET_DIRECTORY"]);
  const named = [
    ...(found.get("DIRECTORY") ?? []).flatMap(({ text }) => directoryAt(cmake, text)),
    ...(found.get("TARGET_DIRECTORY") ?? []).flatMap(({ text }) => cmake.target(text)?.directory ?? []),
  ];
  cmake.budget.spend(Math.max(1, named.length) * args.length);
  return (found.size > 1 ? named : [cmake.directory]).flatMap(({ sourceProperties }) =>
    found
      .get("")!
      .map(({ text }) =>
        getOrCreate(sourceProperties, cmake.inSource(text), () => new Properties(cmake.budget)),
      ),
  );
}

function directoryAt(cmake: CMakeRun, path: string): Directory[] {
  const directory = cmake.directories.get(cmake.inSource(path));
  return directory ? [directory] : [];
}

function getProperty(call: Call): void {
  const keyword = call.words.indexOf("PROPERTY");
  const property = word(call, keyword + 1);
  const value = read(call.cmake, word(call, 1), keyword > 2 ? word(call, 2) : ".", property);
  const asksIfSet = /^(?:SET|DEFINED)$/.test(call.words[keyword + 2] ?? "");
  store(call, asksIfSet ? valueOf(value.unset ? "0" : "1", value.doubts) : value, undefined);
}

function read(cmake: CMakeRun, kind: string, name: string, property: string): Value {
  if (kind === "VARIABLE") return cmake.variables.get(property);
  if (kind === "CACHE") return property === "VALUE" ? cmake.variables.getCached(name) : UNSET;
  if (kind === "TARGET") {
    const target = cmake.target(name);
    return target
      ? targetProperty(target, name, property)
      : doubted(UNSET, [`the properties of \`${name}\` are unknown`]);
  }
  if (kind === "GLOBAL" && property === "ENABLED_LANGUAGES") return valueOf([...cmake.languages].join(";"));
  const [directory] = kind === "DIRECTORY" ? directoryAt(cmake, name) : [];
  if (directory && property === "PARENT_DIRECTORY") return valueOf(directory.parent?.source ?? "");
  if (directory && property === "BUILDSYSTEM_TARGETS") {
    cmake.budget.spendOnItems(directory.targets.length);
    return valueOf(directory.targets.map((target) => target.name).join(";"));
  }
  return ownersOf(cmake, kind, [valueOf(name)])[0]?.get(property) ?? UNSET;
}

function store(call: Call, value: Value, ifUnset: string | undefined): void {
  const result = value.unset && ifUnset !== undefined ? valueOf(ifUnset, value.doubts) : value;
  call.cmake.variables.set(word(call, 0), doubted(result, call.doubts));
}
