/** Reads a CMake build by interpreting its code. */
import { LimitError } from "../../support/limits.js";
import type { Platform, Settings } from "../../settings/settings.js";
import type { BuildFiles } from "../shared/build-files.js";
import { folderOf, foldersAbove, fileNameOf } from "../../support/paths.js";
import { joinDescriptions, type BuildReader } from "../shared/reader.js";
import { COMMANDS } from "./commands/index.js";
import { describeProject } from "./generate/describe.js";
import { Interpreter } from "./interpreter.js";
import { Budget } from "../shared/budget.js";
import { CommandError } from "./language/errors.js";
import type { Script } from "./language/parser.js";
import { valueOf, type Value } from "../shared/value.js";
import { CMakeRun } from "./run.js";
import type { SwitchLessons } from "./switches.js";
import { toolchainVariables } from "./toolchain.js";
import { tryAlternatives } from "./trials.js";
import { sourcePath } from "./file-view.js";

export const cmakeReader: BuildReader = { system: "cmake", open };

/** A switch may come to light only once another is on. */
const MOST_RUNS = 3;
const PROJECT_COMMAND = /^[ \t]*(?:project|cmake_minimum_required)[ \t]*\(/im;

function open(files: BuildFiles, settings: Settings): ReturnType<BuildReader["open"]> {
  const lists = files.paths.filter((path) => fileNameOf(path).toLowerCase() === "cmakelists.txt");
  if (lists.length === 0) return undefined;
  const roots = findRoots(files, lists);
  if (roots.length === 0) return undefined;

  const scripts = new Map<string, Script>();
  return (platform) => {
    const lessons = roots.map((): SwitchLessons => new Map());
    let budget: Budget;
    let projects: CMakeRun[];
    let runs = 0;
    do {
      budget = new Budget("CMake");
      projects = roots.map((root, at) =>
        runProject(files, settings, platform, root, { scripts, budget, lessons: lessons[at]! }),
      );
    } while (++runs < MOST_RUNS && projects.some(({ switches }) => switches.needsAnotherRun));
    // Whatever the code has cost, the targets that it did make are worth describing.
    const steps = budget.spent;
    budget.reset();
    const parts = projects.map((cmake, at) => ({ ...describeProject(cmake), roots: [folderOf(roots[at]!)] }));
    if (platform !== settings.platforms[0] || files.skipped.size > 0) return joinDescriptions(parts);
    for (const [at, cmake] of projects.entries()) {
      const runTrial = (entries: Map<string, Value>): CMakeRun => {
        const shared = { scripts, budget: new Budget("CMake"), lessons: new Map(lessons[at]) };
        return runProject(files, settings, platform, roots[at]!, shared, entries);
      };
      files.quietly(() =>
        tryAlternatives(cmake, parts[at]!, [...scripts.keys()], steps + budget.spent, runTrial),
      );
    }
    return joinDescriptions(parts);
  };
}

/** The root's CMakeLists.txt, or else the top-most ones that start a project. */
function findRoots(files: BuildFiles, lists: string[]): string[] {
  const atRoot = lists.find((path) => folderOf(path) === "");
  if (atRoot !== undefined) return [atRoot];
  const projects = lists.filter((path) => PROJECT_COMMAND.test(files.text(path) ?? ""));
  const folders = new Set(projects.map(folderOf));
  return projects.filter((path) => !foldersAbove(folderOf(path)).some((folder) => folders.has(folder)));
}

/** Runs a top-level CMakeLists.txt to its end, or as far as the limits allow. */
function runProject(
  files: BuildFiles,
  settings: Settings,
  platform: Platform,
  root: string,
  shared: { scripts: Map<string, Script>; budget: Budget; lessons: SwitchLessons },
  tried = new Map<string, Value>(),
): CMakeRun {
  const options = Object.entries(settings.cmakeOptions);
  const fixed = new Set(options.map(([name]) => name));
  const cmake = new CMakeRun(
    files,
    platform,
    fixed,
    sourcePath(folderOf(root)),
    shared.budget,
    shared.lessons,
  );
  const { variables, directory } = cmake;
  const initial = {
    ...toolchainVariables(platform),
    CMAKE_SOURCE_DIR: directory.source,
    CMAKE_HOME_DIRECTORY: directory.source,
    CMAKE_BINARY_DIR: directory.binary,
  };
  for (const [name, text] of Object.entries(initial)) {
    if (!fixed.has(name)) variables.bind(name, valueOf(text));
  }
  for (const [name, text] of options) variables.setCached(name, valueOf(text));
  for (const [name, value] of tried) variables.setCached(name, value);
  cmake.switches.start();
  try {
    shared.budget.spend(100);
    new Interpreter(cmake, COMMANDS, shared.scripts).runFile(sourcePath(root));
  } catch (error) {
    if (error instanceof LimitError) files.skip(root, error.message);
    else if (error instanceof CommandError) cmake.note(error.message);
    else throw error;
  }
  cmake.switches.finish();
  return cmake;
}
