/** Points out settings that have no effect, which is mostly a typing mistake. */
import type { BuildModel } from "../../build/model.js";
import { type BuildSystem, type Settings, SYSTEM_NAMES } from "../../settings/settings.js";
import { distinct } from "../../support/collections.js";
import { globTest } from "../../support/globs.js";
import { nearest } from "../../support/nearest.js";
import type { SourceLines } from "../source-lines.js";
import { submodulesOf } from "../submodules.js";

interface SystemOptions {
  system: BuildSystem;
  key: string;
  given: string[];
  /** Captures the part of an option that a build file would spell out. Options of the tool itself do not match. */
  ownName: RegExp;
}

const MESON_OPTION =
  /^(?!(?:b|c|cpp|cuda|objc|objcpp)_|(?:buildtype|debug|optimization|unity|unity_size|werror|warning_level|default_library|default_both_libraries|auto_features|wrap_mode|force_fallback_for|prefer_static|backend|strip|prefix|pkg_config_path|cmake_prefix_path|\w+dir)$)([\w-]+)$/;
/** A word of a build file, in which `${...}` may stand for any text. */
const WORD = /(?:\w[\w-]*|\$\{\w+\})+/g;
const VARIABLE = /\$\{\w+\}/g;

export function idleSettings(settings: Settings, build: BuildModel, lines: SourceLines): string[] {
  return [
    ...idleGlobs(settings, lines),
    ...emptyPrograms(settings, build),
    ...idleOptions(settings, build, lines),
  ];
}

function idleGlobs(settings: Settings, lines: SourceLines): string[] {
  const globs = Object.entries({
    ignore: settings.ignore,
    vendored: settings.vendored,
    overrides: settings.overrides.flatMap(({ paths }) => paths),
    programs: Object.values(settings.programs).flat(),
    "include-dirs": settings.includeDirs.filter(Boolean),
  }).flatMap(([key, list]) => distinct(list).map((glob) => ({ key, glob: glob.replace(/^!/, "") })));
  if (globs.length === 0) return [];
  // A submodule that is not checked out may hold anything.
  const submodules = submodulesOf(lines);
  const paths = [...lines.snapshot.files.keys(), ...submodules];
  return globs.flatMap(({ key, glob }) => {
    if (paths.some(globTest([glob])) || submodules.some((folder) => glob.startsWith(`${folder}/`))) return [];
    const isDeeper = key !== "include-dirs" && paths.some(globTest([`**/${glob}`]));
    const hint = isDeeper ? `; globs start at the root, so try \`**/${glob}\`` : "";
    return `\`${glob}\` in the setting \`${key}\` matches no file${hint}`;
  });
}

function emptyPrograms({ programs }: Settings, { configurations }: BuildModel): string[] {
  const hasSources = (program: string): boolean =>
    configurations.some(({ targets }) => targets.findLast(({ name }) => name === program)?.units.length);
  return Object.keys(programs)
    .filter((program) => !hasSources(program))
    .map(
      (program) => `\`${program}\` in the setting \`programs\` has no source; write a folder as \`NAME/\``,
    );
}

function idleOptions(settings: Settings, build: BuildModel, lines: SourceLines): string[] {
  const isRead = (system: BuildSystem): boolean => build.systems.some(({ name }) => name === system);
  const absent = (key: string, system: BuildSystem): string =>
    `the setting \`${key}\` has no effect: no ${SYSTEM_NAMES[system]} build was read`;
  const notes = settings.buildSystems.filter((it) => !isRead(it)).map((it) => absent("build-system", it));
  let words: string[] | undefined;
  for (const { system, key, given, ownName } of optionsOf(settings)) {
    if (given.length > 0 && !isRead(system)) notes.push(absent(key, system));
    for (const name of isRead(system) ? given.flatMap((option) => ownName.exec(option)?.[1] ?? []) : []) {
      words ??= wordsIn(build.reads, lines);
      if (words.length === 0 || words.some((word) => mayMean(word, name, system))) continue;
      const hint = `the nearest word is \`${nearest(name, words)}\``;
      notes.push(`no build file mentions \`${name}\` of the setting \`${key}\`; ${hint}`);
    }
  }
  return notes;
}

function optionsOf(settings: Settings): SystemOptions[] {
  return [
    {
      system: "cmake",
      key: "cmake-options",
      given: Object.keys(settings.cmakeOptions),
      ownName: /^(?!CMAKE_|BUILD_SHARED_LIBS\b|BUILD_TESTING\b|\w+_(?:ROOT|DIR|FOUND)\b)([^:]+)/,
    },
    {
      system: "meson",
      key: "meson-options",
      given: Object.keys(settings.mesonOptions),
      ownName: MESON_OPTION,
    },
    {
      system: "bazel",
      key: "bazel-options",
      given: settings.bazelOptions,
      ownName: /^--(?:config|define)[= ](\w[\w-]*)/,
    },
    {
      system: "automake",
      key: "configure-options",
      given: settings.configureOptions,
      ownName: /^--(?:enable|disable|with|without)-(?!(?:shared|static|pic)\b)([\w-]+)/,
    },
    {
      system: "msbuild",
      key: "msbuild-properties",
      given: Object.keys(settings.msbuildProperties),
      ownName: /^(?!(?:Configuration|Platform|PlatformToolset)$)(\w+)$/i,
    },
  ];
}

function wordsIn(paths: string[], lines: SourceLines): string[] {
  return distinct(paths.flatMap((path) => lines.of(path).join("\n").match(WORD) ?? []));
}

/** Only what stands before the first variable and after the last is compared. */
function mayMean(word: string, name: string, system: BuildSystem): boolean {
  if (system === "msbuild") return word.toLowerCase() === name.toLowerCase();
  if (system === "automake") return word.replaceAll("_", "-") === name.replaceAll("_", "-");
  if (word.replace(/^\$\{(\w+)\}$/, "$1") === name) return true;
  const parts = word.split(VARIABLE);
  const [start = "", end = ""] = [parts[0], parts.at(-1)];
  return parts.length > 1 && /[a-z]/i.test(start + end) && name.startsWith(start) && name.endsWith(end);
}
