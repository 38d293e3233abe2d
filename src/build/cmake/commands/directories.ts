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
import { valueOf } from "../language/value.js";
import { POSSIBLE_DEFINITIONS, type Project } from "../project.js";
import { toolchainCache } from "../toolchain.js";
import { modelPath, resolvePath, sourcePath } from "../workspace.js";
import { relativePath } from "./paths.js";
import { declareOption } from "./variables.js";

export const DIRECTORY_COMMANDS: CommandTable = {
  project: startProject,
  enable_language: (call) => enableLanguages(call.project, call.words),
  add_subdirectory: (call) => {
    const [folder, binary] = call.words.filter((text) => text !== "EXCLUDE_FROM_ALL" && text !== "SYSTEM");
    call.project.variables.assuming(call.doubts, () =>
      addSubdirectory(call, folder ?? word(call, 0), binary),
    );
  },
  subdirs: (call) => {
    for (const folder of call.words) addSubdirectory(call, folder, undefined);
  },
  include,
  cmake_minimum_required: (call) => {
    const range = word(call, 1).split("...");
    output(call, "CMAKE_MINIMUM_REQUIRED_VERSION", range[0]!);
    call.project.setPolicyVersion(range.at(-1)!);
  },
  cmake_policy: withSubcommands({
    VERSION: (call) => call.project.setPolicyVersion(word(call, 1).split("...").at(-1)!),
    SET: (call) => call.project.setPolicy(word(call, 1), word(call, 2)),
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
    if (call.words[0] === "FATAL_ERROR" && call.project.variables.assumed.length === 0) {
      const text = call.words.slice(1).join("").trim().split("\n")[0];
      call.project.note(`read on past an error on ${call.project.platform}: ${text}`);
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
];
const INSTALL_FOLDERS = {
  BINDIR: "bin",
  LIBDIR: "lib",
  INCLUDEDIR: "include",
  DATADIR: "share",
  DATAROOTDIR: "share",
};

export function addSubdirectory({ project, runner }: Call, folder: string, binary: string | undefined): void {
  const parent = project.directory;
  const source = project.inSource(folder);
  const file = findFile(project, `${source}/CMakeLists.txt`);
  if (file === undefined) {
    const inside = modelPath(source);
    if (inside !== undefined) project.note(`\`${inside}\` has no CMakeLists.txt here; it may be a submodule`);
    project.packages.hiddenTargets = ["a dependency that is not in the repository may define the target"];
    return;
  }
  project.variables.inNewScope(() => {
    const binaryFolder = project.inBinary(binary ?? relativePath(parent.source, source));
    project.directory = project.addDirectory(resolvePath("..", file), binaryFolder, parent);
    try {
      for (const name of INHERITED_PROPERTIES)
        project.directory.properties.set(name, parent.properties.get(name));
      parent.properties.append("SUBDIRECTORIES", valueOf(source));
      runner.runFile(file);
    } finally {
      project.endDirectory();
    }
  });
}

function findFile(project: Project, path: string): string | undefined {
  if (project.workspace.isFile(path)) return path;
  const inside = modelPath(path);
  const found = inside === undefined ? undefined : project.files.find(inside);
  return found === undefined ? undefined : sourcePath(found);
}

function include(call: Call): void {
  const { project } = call;
  const name = word(call, 0);
  const folders = nonEmptyElements(project.variables.get("CMAKE_MODULE_PATH"));
  project.budget.spend(folders.length);
  const modules = folders.map((folder) => resolvePath(`${name}.cmake`, project.inSource(folder.text)));
  const file = [...modules, project.inSource(name)].map((path) => findFile(project, path)).find(Boolean);
  const result = wordAfter(call, "RESULT_VARIABLE");
  if (result !== undefined) output(call, result, file ?? (/[./]/.test(name) ? "NOTFOUND" : name));
  if (file !== undefined) project.variables.assuming(call.doubts, () => call.runner.runFile(file));
  else if (name === "CTest") declareOption(project, "BUILD_TESTING", valueOf("ON"));
  else if (name === "GNUInstallDirs") {
    for (const [kind, folder] of Object.entries(INSTALL_FOLDERS))
      addCacheEntry(project, `CMAKE_INSTALL_${kind}`, folder);
  } else if (/^Find\w+$/.test(name)) call.runner.invoke("find_package", [valueOf(name.slice(4))]);
  else if (/[./]/.test(name) && !call.words.includes("OPTIONAL") && call.doubts.length === 0) {
    const inside = modelPath(project.inSource(name));
    if (inside !== undefined) project.note(`the included file \`${inside}\` is not in the repository`);
  }
}

function startProject(call: Call): void {
  const { project } = call;
  const { variables, directory } = project;
  const name = word(call, 0);
  const found = sections(call.args.slice(1), ["VERSION", "DESCRIPTION", "HOMEPAGE_URL", "LANGUAGES"]);
  const isTopLevel = directory.parent === undefined;
  const facts = new Map([
    ["SOURCE_DIR", valueOf(directory.source)],
    ["BINARY_DIR", valueOf(directory.binary)],
    ["IS_TOP_LEVEL", valueOf(isTopLevel ? "ON" : "OFF")],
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
  enableLanguages(project, languages.length > 0 ? languages : ["C", "CXX"]);
}

function enableLanguages(project: Project, languages: string[]): void {
  for (const language of languages) project.languages.add(language);
  for (const [name, value] of Object.entries(toolchainCache(project.platform))) {
    addCacheEntry(project, name, `${project.variables.text(`${name}_INIT`)} ${value}`.trim());
  }
}

function addCacheEntry({ variables }: Project, name: string, text: string): void {
  if (variables.getCached(name).unset) variables.setCached(name, valueOf(text));
}
