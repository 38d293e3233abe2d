/** The `file` command and its relatives, against the snapshot. */
import { isSourcePath } from "../../files.js";
import { fileNameOf } from "../../../paths.js";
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
import { joinList } from "../language/lists.js";
import { doubted, incomplete, valueOf, type Value } from "../language/value.js";
import type { Project } from "../project.js";
import { SOURCE_ROOT, modelPath, resolvePath } from "../workspace.js";
import { configureText } from "./configure.js";
import { relativePath } from "./paths.js";

export const FILE_COMMANDS: CommandTable = {
  file: withSubcommands({
    GLOB: glob,
    GLOB_RECURSE: glob,
    READ: (call) =>
      read(call, (text) =>
        text
          .slice(Number(wordAfter(call, "OFFSET") ?? 0))
          .slice(0, Number(wordAfter(call, "LIMIT") ?? Infinity)),
      ),
    STRINGS: (call) => read(call, (text) => linesOf(text, call)),
    WRITE: write,
    APPEND: write,
    TOUCH: (call) => {
      const { workspace } = call.project;
      for (const path of call.words.slice(1).map((each) => call.project.inSource(each))) {
        if (!workspace.isFile(path)) workspace.write(path, "");
      }
    },
    CONFIGURE: (call) => {
      const text = configureText(wordAfter(call, "CONTENT") ?? "", call);
      call.project.workspace.write(call.project.inBinary(wordAfter(call, "OUTPUT") ?? ""), text);
    },
    GENERATE: generate,
    COPY: copy,
    COPY_FILE: copyOne,
    CREATE_LINK: copyOne,
    RENAME: copyOne,
    RELATIVE_PATH: (call) => output(call, word(call, 1), relativePath(word(call, 2), word(call, 3))),
    REAL_PATH: (call) => {
      const base = call.project.inSource(wordAfter(call, "BASE_DIRECTORY") ?? ".");
      output(call, word(call, 2), resolvePath(word(call, 1), base));
    },
    TO_CMAKE_PATH: (call) => output(call, word(call, 2), word(call, 1).replaceAll("\\", "/")),
    TO_NATIVE_PATH: (call) => output(call, word(call, 2), word(call, 1)),
    MAKE_DIRECTORY: ignore,
    REMOVE: ignore,
    REMOVE_RECURSE: ignore,
  }),
  aux_source_directory: (call) => {
    const { project } = call;
    const folder = word(call, 0);
    const sources = project.workspace.list(project.inSource(folder)).filter(isSourcePath);
    const names = sources.map((path) => `${folder}/${fileNameOf(path)}`);
    if (names.length > 0)
      project.variables.append(word(call, 1), valueOf(names.join(";"), call.doubts), "list");
  },
};

function glob(call: Call): void {
  const { project } = call;
  const isRecursive = call.words[0] === "GLOB_RECURSE";
  const base = wordAfter(call, "RELATIVE");
  const listsFolders = /^(?:true|on|yes|1)$/i.test(
    wordAfter(call, "LIST_DIRECTORIES") ?? String(!isRecursive),
  );
  const patterns = call.args.filter(
    ({ text }, index) =>
      index > 1 &&
      !/^(?:RELATIVE|LIST_DIRECTORIES|CONFIGURE_DEPENDS|FOLLOW_SYMLINKS)$/.test(text) &&
      !/^(?:RELATIVE|LIST_DIRECTORIES)$/.test(call.words[index - 1]!),
  );
  const found = new Map<string, Value>();
  for (const pattern of patterns) {
    for (const path of matchingPaths(project, project.inSource(pattern.text), isRecursive)) {
      if (!listsFolders && project.workspace.isFolder(path)) continue;
      found.set(
        path,
        valueOf(base === undefined ? path : relativePath(project.inSource(base), path), pattern.doubts),
      );
    }
  }
  const sorted = [...found.keys()].toSorted().map((path) => found.get(path)!);
  project.variables.set(word(call, 1), incomplete(joinList(sorted), call.doubts));
}

function matchingPaths(project: Project, pattern: string, isRecursive: boolean): string[] {
  const { workspace } = project;
  if (!pattern.startsWith(`${SOURCE_ROOT}/`)) return [];
  function descendants(folder: string): string[] {
    const all = workspace.list(folder);
    // The loop also visits what it adds.
    for (const path of all) {
      for (const child of workspace.list(path)) all.push(child);
    }
    return all;
  }
  const segments = pattern.slice(SOURCE_ROOT.length + 1).split("/");
  project.budget.spendOnItems(segments.length);
  let paths = [SOURCE_ROOT];
  for (const [index, segment] of segments.entries()) {
    const goesDeep = isRecursive && index === segments.length - 1;
    if (!goesDeep && !/[*?[]/.test(segment)) {
      paths = paths
        .map((folder) => `${folder}/${segment}`)
        .filter((path) => workspace.isFolder(path) || workspace.isFile(path));
      continue;
    }
    const candidates = paths.flatMap(goesDeep ? descendants : (folder) => workspace.list(folder));
    const matches = nameMatcher(project, segment);
    paths = candidates.filter((path) => matches(fileNameOf(path)));
  }
  return paths;
}

function nameMatcher(project: Project, wildcard: string): (name: string) => boolean {
  // Nearly every glob is of this kind, and it needs no regular expression.
  if (/^\*[^*?[]*$/.test(wildcard)) return (name) => name.endsWith(wildcard.slice(1));
  const pattern = wildcard.replace(/\[!?[^\]/[]+\]|\*+|\W/g, (piece) => {
    if (piece.startsWith("*")) return ".*";
    if (piece === "?") return ".";
    return piece.length > 1 ? piece.replace("[!", "[^") : `\\${piece}`;
  });
  const regex = project.regex(`^${pattern}$`);
  return (name) => regex.find(name) !== undefined;
}

function read(call: Call, convert: (text: string) => string): void {
  const { project } = call;
  const path = project.inSource(word(call, 1));
  const text = call.words.includes("HEX") ? undefined : project.workspace.read(path);
  project.budget.spendOnText(text?.length ?? 0);
  const result =
    text === undefined
      ? valueOf("", [`the content of \`${modelPath(path) ?? path}\` is unknown`])
      : valueOf(convert(text));
  project.variables.set(word(call, 2), doubted(result, call.doubts));
}

function linesOf(text: string, call: Call): string {
  const pattern = wordAfter(call, "REGEX");
  const regex = pattern === undefined ? undefined : call.project.regex(pattern);
  const lines = text.replace(/\n$/, "").split("\n");
  call.project.budget.spendOnItems(lines.length);
  return lines
    .filter((line) => !regex || regex.find(line))
    .slice(0, Number(wordAfter(call, "LIMIT_COUNT") ?? Infinity))
    .map((line) => line.replaceAll(";", "\\;"))
    .join(";");
}

function write(call: Call): void {
  const { workspace, variables, uncertainMacros } = call.project;
  const path = call.project.inSource(word(call, 1));
  const text = call.words.slice(2).join("");
  const isAppended = call.words[0] === "APPEND";
  if (variables.remaining(call.doubts).length > 0 || (isAppended && variables.assumed.length > 0)) {
    for (const [, name] of text.matchAll(/#[ \t]*define[ \t]+(\w+)/g)) uncertainMacros.add(name!);
  }
  workspace.write(path, (isAppended ? (workspace.read(path) ?? "") : "") + text);
}

function generate(call: Call): void {
  const { project } = call;
  const input = wordAfter(call, "INPUT");
  const content =
    input === undefined ? wordAfter(call, "CONTENT") : project.workspace.read(project.inSource(input));
  const path = wordAfter(call, "OUTPUT");
  if (path === undefined || content === undefined) return;
  project.lateFiles.push({
    path,
    content,
    condition: wordAfter(call, "CONDITION") ?? "1",
    directory: project.directory,
  });
}

function copy(call: Call): void {
  const { project } = call;
  const destination = project.inBinary(wordAfter(call, "DESTINATION") ?? ".");
  for (const { text } of sections(call.args.slice(1), ["DESTINATION"]).get("")!) {
    project.workspace.copy(project.inSource(text), resolvePath(fileNameOf(text), destination));
  }
}

function copyOne(call: Call): void {
  call.project.workspace.copy(call.project.inSource(word(call, 1)), call.project.inSource(word(call, 2)));
}
