/** Gathers what a target, its libraries and a source's own properties ask of one compilation. */
import { distinct } from "../../../support/collections.js";
import { toIdentifier } from "../commands/string.js";
import { EMPTY, join, valueOf, type Value } from "../../shared/value.js";
import { isOn } from "../language/truth.js";
import { findUnknownOptions, unreadClause } from "../../shared/unread.js";
import type { Doubts } from "../../shared/doubts.js";
import { openMpOption } from "../../shared/predefined.js";
import {
  FIND_CUDA_OPTIONS,
  POSSIBLE_DEFINITIONS,
  POSSIBLE_FOLDERS,
  UNREAD_OPTIONS,
  type CMakeTarget,
  type Directory,
} from "../run.js";
import type { Properties } from "../properties.js";
import type { ExpressionSetting } from "./expressions.js";
import { contextOf, type TargetGraph } from "./graph.js";

/** Plain data. With the target's folder, it settles the flags. */
export interface Requirements {
  language: ExpressionSetting["language"];
  /** The assumptions under which the target exists. */
  given: Doubts;
  definitions: Value[];
  possibleDefinitions: string[];
  possibleFolders: Value[];
  includeFolders: Value[];
  /** Single options, and parts of a command line with `SHELL:` in front. */
  options: Value[];
  features: string[];
  /** The project asks for some of them itself. What is enough for a dependency need not be for its user. */
  hasOwnFeatures: boolean;
  precompiledHeaders: string[];
  standard: string;
  visibility: string;
  /** Why there may be macros that are listed nowhere. */
  unread: string | undefined;
}

export const SHELL_PREFIX = "SHELL:";

export function gatherRequirements(
  graph: TargetGraph,
  target: CMakeTarget,
  language: ExpressionSetting["language"],
  source: Properties | undefined,
): Requirements {
  const { cmake } = graph;
  const { properties, directory } = target;
  const evaluate = (list: Value = EMPTY): Value[] =>
    graph.expressions.items(list, contextOf(target, language));
  const required = (property: string): Value[] => graph.requirements(target, property, language);
  const configured = `COMPILE_DEFINITIONS_${buildTypeOf(graph, directory).text.toUpperCase()}`;
  const honoursPreset = exportsSymbols(target) || !cmake.usesOldPolicy("CMP0063", directory.scope);
  const skipsHeaders =
    isOn(properties.get("DISABLE_PRECOMPILE_HEADERS").text) ||
    isOn(source?.get("SKIP_PRECOMPILE_HEADERS").text ?? "");
  const headerOwner = cmake.target(properties.get("PRECOMPILE_HEADERS_REUSE_FROM").text) ?? target;
  const nvccLine = properties.get(FIND_CUDA_OPTIONS);
  const features = textsOf(required("COMPILE_FEATURES"));
  const followsCpp =
    language === "CUDA" &&
    properties.get("CUDA_STANDARD").text === "" &&
    !features.some((each) => each.startsWith("cuda_"));

  return {
    language,
    given: target.given,
    definitions: [
      ...evaluate(directory.properties.get("COMPILE_DEFINITIONS")),
      ...evaluate(directory.properties.get(configured)),
      ...evaluate(properties.get(configured)),
      ...required("COMPILE_DEFINITIONS"),
      ...evaluate(source?.get("COMPILE_DEFINITIONS")),
      ...exportSymbol(target),
    ],
    possibleDefinitions: textsOf([
      ...required(POSSIBLE_DEFINITIONS),
      ...evaluate(source?.get(POSSIBLE_DEFINITIONS)),
    ]),
    possibleFolders: [...required(POSSIBLE_FOLDERS), ...evaluate(directory.properties.get(POSSIBLE_FOLDERS))],
    includeFolders: [...evaluate(source?.get("INCLUDE_DIRECTORIES")), ...required("INCLUDE_DIRECTORIES")],
    options:
      language === "CUDA" && !nvccLine.unset
        ? [asCommandLine(nvccLine)]
        : [
            ...evaluate(directory.properties.get("DEFINITIONS")).map(asCommandLine),
            asCommandLine(properties.get("COMPILE_FLAGS")),
            ...required("COMPILE_OPTIONS").filter(
              ({ text }, at, all) =>
                !text.startsWith("-W") ||
                /^-W(?:no-unused-function$|p,)/.test(text) ||
                all[at - 1]?.text === "-Xcompiler",
            ),
            ...openMpOptions(graph, target, language),
            ...evaluate(source?.get("COMPILE_FLAGS")).map(asCommandLine),
            ...evaluate(source?.get("COMPILE_OPTIONS")),
          ],
    features: followsCpp ? features.map((each) => each.replace(/^cxx_std/, "cuda_std")) : features,
    hasOwnFeatures: graph.setters(target, "COMPILE_FEATURES").some((each) => !each.directory.isDependency),
    precompiledHeaders: skipsHeaders
      ? []
      : textsOf(graph.requirements(headerOwner, "PRECOMPILE_HEADERS", language)),
    standard: properties.get(`${followsCpp ? "CXX" : language}_STANDARD`).text,
    visibility: honoursPreset ? properties.get(`${language}_VISIBILITY_PRESET`).text : "",
    unread: findUnread(graph, target, source),
  };
}

/** What the targets of the FindOpenMP module hand on, each to its own language. */
function openMpOptions(
  graph: TargetGraph,
  target: CMakeTarget,
  language: ExpressionSetting["language"],
): Value[] {
  const { packages, platform } = graph.cmake;
  if (!packages.has("OpenMP")) return [];
  return graph
    .requirements(target, "LINK_LIBRARIES", language)
    .filter(({ text }) => text === `OpenMP::OpenMP_${language}`)
    .map(({ doubts }) => valueOf(openMpOption(platform), doubts));
}

function findUnread(
  graph: TargetGraph,
  target: CMakeTarget,
  source: Properties | undefined,
): string | undefined {
  const link = graph.unreadLink(target);
  if (link !== undefined) return unreadClause(link);
  const [recorded] = [
    ...graph.requirements(target, UNREAD_OPTIONS, "CXX"),
    ...graph.expressions.items(target.directory.properties.get(UNREAD_OPTIONS), contextOf(target, "CXX")),
  ];
  const doubts = ["COMPILE_FLAGS", "COMPILE_OPTIONS", "COMPILE_DEFINITIONS"].flatMap((name) => [
    ...target.properties.get(name).doubts,
    ...(source?.get(name).doubts ?? []),
  ]);
  return recorded?.text ?? findUnknownOptions(doubts);
}

function buildTypeOf({ cmake }: TargetGraph, directory: Directory): Value {
  return cmake.variables.get("CMAKE_BUILD_TYPE", directory.scope);
}

function exportsSymbols({ type, properties }: CMakeTarget): boolean {
  if (type === "EXECUTABLE") return isOn(properties.get("ENABLE_EXPORTS").text);
  return type === "SHARED_LIBRARY" || type === "MODULE_LIBRARY";
}

function exportSymbol(target: CMakeTarget): Value[] {
  if (!exportsSymbols(target)) return [];
  const symbol = target.properties.get("DEFINE_SYMBOL");
  return [symbol.unset ? valueOf(toIdentifier(`${target.name}_EXPORTS`)) : symbol];
}

function asCommandLine(line: Value): Value {
  return join([valueOf(SHELL_PREFIX), line], "");
}

function textsOf(items: Value[]): string[] {
  return distinct(items.map(({ text }) => text));
}
