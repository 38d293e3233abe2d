/** Commands that start projects and folders, and that run other code. */
import {
  ignore,
  output,
  sections,
  withSubcommands,
  word,
  wordAfter,
  type Call,
  type CommandTable,
} from "../command.js";
import { nonEmptyElements } from "../language/lists.js";
import { valueOf } from "../../shared/value.js";
import { POSSIBLE_DEFINITIONS, POSSIBLE_FOLDERS, UNREAD_OPTIONS, type CMakeRun } from "../run.js";
import { NOT_TOP_LEVEL } from "../switches.js";
import { toolchainCache } from "../toolchain.js";
import { modelPath, resolvePath, sourcePath } from "../file-view.js";
import { relativePath } from "./paths.js";
import { declareOption } from "./variables.js";

export const DIRECTORY_COMMANDS: CommandTable = {
  project: startProject,
  enable_language: (call) => enableLanguages(call.cmake, call.words),
  add_subdirectory: (call) => {
    const [folder, binary] = call.words.filter((text) => text !== "EXCLUDE_FROM_ALL" && text !== "SYSTEM");
    call.cmake.variables.assuming(call.doubts, () => addSubdirectory(call, folder ?? word(call, 0), binary));
  },
  subdirs: (call) => {
    for (const folder of call.words) addSubdirectory(call, folder, undefined);
  },
  include,
  cmake_minimum_required: (call) => {
    const range = word(call, 1).split("...");
    output(call, "CMAKE_MINIMUM_REQUIRED_VERSION", range[0]!);
    call.cmake.setPolicyVersion(range.at(-1)!);
  },
  cmake_policy: withSubcommands({
    VERSION: (call) => call.cmake.setPolicyVersion(word(call, 1).split("...").at(-1)!),
    SET: (call) => call.cmake.setPolicy(word(call, 1), word(call, 2)),
    GET: (call) => output(call, word(call, 2), "NEW"),
    PUSH: ignore,
    POP: ignore,
  }),
  cmake_language: withSubcommands({
    CALL: (call) => call.runner.invoke(word(call, 1), call.args.slice(2)),
    EVAL: (call) => call.runner.runText(call.words.slice(2).join(" ")),
    DEFER: ignore,
  }),
  message: (call) => {
    if (call.words[0] === "FATAL_ERROR" && call.cmake.variables.assumed.length === 0) {
      const text = call.words.slice(1).join("").trim().split("\n")[0];
      call.cmake.note(`read on past an error on ${call.cmake.platform}: ${text}`);
    }
  },
};

const INHERITED_PROPERTIES = [
  "INCLUDE_DIRECTORIES",
  "COMPILE_DEFINITIONS",
  "COMPILE_OPTIONS",
  "DEFINITIONS",
  "LINK_LIBRARIES",
  POSSIBLE_DEFINITIONS,
  POSSIBLE_FOLDERS,
  UNREAD_OPTIONS,
  "LINK_OPTIONS",
];
const INSTALL_FOLDERS = {
  BINDIR: "bin",
  LIBDIR: "lib",
  INCLUDEDIR: "include",
  DATADIR: "share",
  DATAROOTDIR: "share",
};

export function addSubdirectory({ cmake, runner }: Call, folder: string, binary: string | undefined): void {
  const parent = cmake.directory;
  const source = cmake.inSource(folder);
  const file = findFile(cmake, `${source}/CMakeLists.txt`);
  if (file === undefined) {
    const inside = modelPath(source);
    if (inside !== undefined) cmake.note(`\`${inside}\` has no CMakeLists.txt here; it may be a submodule`);
    cmake.packages.addUnread(source);
    return;
  }
  cmake.variables.inNewScope(() => {
    const binaryFolder = cmake.inBinary(binary ?? relativePath(parent.source, source));
    cmake.directory = cmake.addDirectory(resolvePath("..", file), binaryFolder, parent);
    try {
      for (const name of INHERITED_PROPERTIES)
        cmake.directory.properties.set(name, parent.properties.get(name));
      parent.properties.append("SUBDIRECTORIES", valueOf(source));
      runner.runFile(file);
    } finally {
      cmake.endDirectory();
    }
  });
}

function findFile(cmake: CMakeRun, path: string): string | undefined {
  if (cmake.view.isFile(path)) return path;
  const inside = modelPath(path);
  const found = inside === undefined ? undefined : cmake.files.find(inside);
  return found === undefined ? undefined : sourcePath(found);
}

function placesOfModule(cmake: CMakeRun, name: string): string[] {
  const folders = nonEmptyElements(cmake.variables.get("CMAKE_MODULE_PATH"));
  cmake.budget.spend(folders.length);
  return folders.map((folder) => resolvePath(`${name}.cmake`, cmake.inSource(folder.text)));
}

export function findIncluded(cmake: CMakeRun, name: string): string | undefined {
  return [...placesOfModule(cmake, name), cmake.inSource(name)]
    .map((path) => findFile(cmake, path))
    .find(Boolean);
}

function include(call: Call): void {
  const { cmake } = call;
  const name = word(call, 0);
  const file = findIncluded(cmake, name);
  if (file === undefined) {
    const places = /[./]/.test(name) ? [cmake.inSource(name)] : placesOfModule(cmake, name);
    cmake.lacksIncludedCode ||= places.some((path) => isInAbsentSubmodule(cmake, path));
  }
  const result = wordAfter(call, "RESULT_VARIABLE");
  if (result !== undefined) output(call, result, file ?? (/[./]/.test(name) ? "NOTFOUND" : name));
  if (file !== undefined) cmake.variables.assuming(call.doubts, () => call.runner.runFile(file));
  else if (name === "CTest") declareOption(cmake, "BUILD_TESTING", valueOf("ON"));
  else if (name === "GNUInstallDirs") {
    for (const [kind, folder] of Object.entries(INSTALL_FOLDERS))
      addCacheEntry(cmake, `CMAKE_INSTALL_${kind}`, folder);
  } else if (/^Find\w+$/.test(name)) call.runner.invoke("find_package", [valueOf(name.slice(4))]);
  else if (/[./]/.test(name) && !call.words.includes("OPTIONAL") && call.doubts.length === 0) {
    const inside = modelPath(cmake.inSource(name));
    if (inside !== undefined) cmake.note(`the included file \`${inside}\` is not in the repository`);
  }
}

function isInAbsentSubmodule({ files }: CMakeRun, path: string): boolean {
  const submodule = files.submoduleOf(modelPath(path) ?? "");
  return submodule !== undefined && files.list(submodule).length === 0;
}

function startProject(call: Call): void {
  const { cmake } = call;
  const { variables, directory } = cmake;
  const name = word(call, 0);
  const found = sections(call.args.slice(1), ["VERSION", "DESCRIPTION", "HOMEPAGE_URL", "LANGUAGES"]);
  const isTopLevel = directory.parent === undefined;
  const facts = new Map([
    ["SOURCE_DIR", valueOf(directory.source)],
    ["BINARY_DIR", valueOf(directory.binary)],
    ["IS_TOP_LEVEL", isTopLevel ? valueOf("ON") : NOT_TOP_LEVEL],
  ]);
  for (const [key, value] of facts) variables.setCached(`${name}_${key}`, value);
  for (const key of ["VERSION", "DESCRIPTION", "HOMEPAGE_URL"]) {
    const value = found.get(key)?.[0];
    if (value) facts.set(key, value);
  }
  const version = facts.get("VERSION");
  for (const [index, part] of (version ? ["MAJOR", "MINOR", "PATCH", "TWEAK"] : []).entries()) {
    facts.set(`VERSION_${part}`, valueOf(version!.text.split(".")[index] ?? "", version!.doubts));
  }
  for (const [key, value] of facts) variables.set(`${name}_${key}`, value);
  for (const [key, value] of facts.set("NAME", call.args[0]!)) {
    variables.set(`PROJECT_${key}`, value);
    if (isTopLevel) variables.set(`CMAKE_PROJECT_${key}`, value);
  }
  const languages = [...found.get("")!, ...(found.get("LANGUAGES") ?? [])].map(({ text }) => text);
  enableLanguages(cmake, languages.length > 0 ? languages : ["C", "CXX"]);
}

function enableLanguages(cmake: CMakeRun, languages: string[]): void {
  for (const language of languages) cmake.languages.add(language);
  for (const [name, value] of Object.entries(toolchainCache(cmake.platform, languages.includes("CUDA")))) {
    addCacheEntry(cmake, name, `${cmake.variables.text(`${name}_INIT`)} ${value}`.trim());
  }
}

function addCacheEntry({ variables }: CMakeRun, name: string, text: string): void {
  if (variables.getCached(name).unset) variables.setCached(name, valueOf(text));
}
