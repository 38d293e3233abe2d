/** CMake's generate step: turns the targets that the code has made into a build description. */
import { getOrCreate } from "../../../support/collections.js";
import { isSourcePath, languageOf } from "../../shared/files.js";
import type { Flags, TargetKind } from "../../model.js";
import type { BuildDescription, DescribedSource, DescribedTarget } from "../../shared/reader.js";
import { isOn } from "../language/truth.js";
import { FIND_CUDA_OPTIONS, type CMakeTarget, type Directory, type CMakeRun } from "../run.js";
import type { Properties } from "../properties.js";
import { modelPath, resolvePath } from "../file-view.js";

import type { ExpressionSetting } from "./expressions.js";
import { DirectoryFlags } from "./flags.js";
import { TargetGraph, contextOf } from "./graph.js";
import { joinSources, type CompiledEntry } from "./unity.js";
import { isBinary, linkPrograms } from "../../shared/programs.js";
import { CMakeLinks, KINDS, linkTraitsOf } from "./links.js";
import { gatherRequirements } from "./requirements.js";
import { findSource, writeJoinedSources } from "./sources.js";
import { CERTAIN, unite } from "../../shared/doubts.js";

/** A trial needs only the flags of each source. */
export function describeProject(cmake: CMakeRun, isTrial = false): Omit<BuildDescription, "roots"> {
  const graph = new TargetGraph(cmake);
  function attempt<T>({ directory }: { directory: Directory }, action: () => T): T | undefined {
    const file = modelPath(`${directory.source}/CMakeLists.txt`) ?? directory.source;
    return cmake.budget.attempt(cmake.files, file, action);
  }

  for (const file of cmake.lateFiles) {
    attempt(file, () => {
      const evaluate = (text: string): string =>
        graph.expressions.text(text, { directory: file.directory, language: "CXX" });
      if (evaluate(file.condition) !== "1") return;
      cmake.view.write(resolvePath(evaluate(file.path), file.directory.binary), evaluate(file.content), {
        doubts: file.doubts,
      });
    });
  }
  attempt(cmake, () => {
    writeJoinedSources(cmake);
    cmake.view.translateIncludes();
  });

  const targets: DescribedTarget[] = [];
  const numbers = new Map<CMakeTarget, number>();
  const folders = new Map<Directory, DirectoryFlags>();
  for (const target of cmake.targets.values()) {
    const folder = getOrCreate(folders, target.directory, () => new DirectoryFlags(cmake, target.directory));
    const kind = target.isImported ? undefined : KINDS[target.type];
    const described = kind && attempt(target, () => describeTarget(graph, folder, target, kind));
    if (described) numbers.set(target, targets.push(described) - 1);
  }
  return {
    targets,
    programs: isTrial ? [] : linkPrograms(new CMakeLinks(graph), numbers, cmake.budget, attempt),
    ...cmake.view.written.describe(),
  };
}

function describeTarget(
  graph: TargetGraph,
  folder: DirectoryFlags,
  target: CMakeTarget,
  kind: TargetKind,
): DescribedTarget {
  const { cmake } = graph;
  const usualFlags = new Map<string, Flags>();
  const sources = new Map<string, DescribedSource>();
  const entries = new Map<string, CompiledEntry>();
  for (const { text, doubts } of graph.requirements(target, "SOURCES", "CXX")) {
    const absolute = findSource(cmake, text, target.directory);
    const { sourceProperties, source } = target.directory;
    const properties =
      sourceProperties.get(absolute ?? "") ?? sourceProperties.get(resolvePath(text, source));
    const path = absolute === undefined ? text : modelPath(absolute)!;
    const language = languageFor(cmake, target, path, properties);
    if (!language) continue;
    if (language !== "CUDA" || cmake.languages.has("CUDA"))
      entries.set(path, { source: undefined, language, properties });
    if (absolute === undefined) continue;

    const contentDoubts = cmake.files.isFile(path) ? CERTAIN : cmake.view.doubtsOf(absolute);
    const leftOutDoubts = properties?.get("HEADER_FILE_ONLY").doubts ?? CERTAIN;
    const [doubt] = graph.doubtsFor(target, unite(doubts, leftOutDoubts));
    const [contentDoubt] = graph.doubtsFor(target, contentDoubts);
    if (doubt !== undefined && sources.has(path)) continue;
    const compile = (): Flags => folder.flagsFor(gatherRequirements(graph, target, language, properties));
    const flags = properties ? compile() : getOrCreate(usualFlags, language, compile);
    const guess = doubt
      ? `\`${path}\` may not be in \`${target.name}\`, as ${doubt}`
      : contentDoubt && `\`${path}\` may hold other code, as ${contentDoubt}`;
    const parts = cmake.view.written.partsOf(path, flags.includeDirs);
    sources.set(path, { path, flags, ...(guess && { guess }), ...(parts.length > 0 && { parts }) });
  }
  for (const [path, entry] of entries) entry.source = sources.get(path);
  const described: DescribedTarget = {
    name: target.name,
    kind,
    sources: [...sources.values()],
    ...joinSources(graph, target, [...entries.values()]),
    ...(isBinary(kind) && linkTraitsOf(graph, target, kind)),
  };
  if (kind !== "shared") return described;
  const handedOn = graph.items(target, "INTERFACE_INCLUDE_DIRECTORIES", contextOf(target, "CXX"));
  return { ...described, publicIncludeDirs: folder.modelFolders(handedOn.map(({ text }) => text)) };
}

/** Undefined for what is not compiled as C, C++ or CUDA. */
function languageFor(
  cmake: CMakeRun,
  target: CMakeTarget,
  path: string,
  properties: Properties | undefined,
): ExpressionSetting["language"] | undefined {
  if (isOn(properties?.get("HEADER_FILE_ONLY").text ?? "") || /\.(?:m|mm|s|asm)$/i.test(path))
    return undefined;
  const usual = ({ c: "C", "c++": "CXX", cuda: "CUDA" } as const)[languageOf(path)];
  const language = properties?.get("LANGUAGE").text || (isSourcePath(path) ? usual : "");
  if (language !== "C" && language !== "CXX" && language !== "CUDA") return undefined;
  if (language === "CUDA" && !target.properties.get(FIND_CUDA_OPTIONS).unset) return language;
  return cmake.languages.size === 0 || cmake.languages.has(language) ? language : undefined;
}
