/** Makes a configuration of a reader's description: applies the settings, and numbers flags and units. */
import { createRequire } from "node:module";
import { posix } from "node:path";
import type Picomatch from "picomatch";
import type { Platform, Settings } from "../settings/settings.js";
import type { BuildFiles } from "./shared/build-files.js";
import { compareText, getOrCreate, groupBy, distinct } from "../support/collections.js";
import { isBuildFile, isCudaPath, isSourcePath, languageOf } from "./shared/files.js";
import { parseDefine } from "./shared/flags.js";
import { findAlternatives } from "./alternatives.js";
import { looseFlags } from "./loose-flags.js";
import type { Configuration, Flags, Target, Unit } from "./model.js";
import { pathsOf, type BuildDescription, type DescribedSource } from "./shared/reader.js";
import { RealSources } from "./symlinks.js";
import { foldersAbove } from "../support/paths.js";

export function makeConfiguration(
  files: BuildFiles,
  settings: Settings,
  platform: Platform,
  asWritten: BuildDescription,
  /** Sources whose flags are known although no target names them. */
  compiled: DescribedSource[],
): Configuration {
  const real = new RealSources(files);
  const description = {
    ...asWritten,
    targets: asWritten.targets.map((target) => ({ ...target, sources: real.of(target.sources) })),
  };
  const built = description.targets.flatMap((target) => target.sources);
  const known = [...built, ...real.of(compiled)];
  const fallback = {
    c: looseFlags(files, known, platform, "c"),
    "c++": looseFlags(files, known, platform, "c++"),
    cuda: looseFlags(files, known, platform, "cuda"),
  };
  const knownPaths = new Set(known.flatMap(pathsOf).flatMap((path) => [path, files.realPath(path)]));
  const unnamed = files.paths.filter(
    (path) => isSourcePath(path) && !knownPaths.has(path) && files.realPath(path) === path,
  );
  // A build that was read leaves its CUDA sources to machines and options that we know nothing of.
  const skipsCuda = built.length > 0 && unnamed.some(isCudaPath);
  const unknown = unnamed
    .filter((path) => !(skipsCuda && isCudaPath(path)))
    .map((path) => ({ path, flags: fallback[languageOf(path)] }));
  const sources = [...known, ...unknown].toSorted((left, right) => compareText(left.path, right.path));
  const { targets: described, programs } = withNamedPrograms(files, description, settings, sources);

  const table = new FlagTable(settings);
  const units: Unit[] = [];
  const unitNumbers = new Map<string, number>();
  function unitOf({ path, flags: sourceFlags, parts }: DescribedSource): number {
    const flags = table.numberOf(sourceFlags);
    return getOrCreate(
      unitNumbers,
      `${flags} ${path}`,
      () => units.push({ path, flags, ...(parts && { parts }) }) - 1,
    );
  }
  const numbers = new Map(sources.map((source) => [source, unitOf(source)]));
  const targets = described.map(({ sources: own, ...target }): Target => ({
    ...target,
    units: own.map((source) => ({
      unit: numbers.get(source)!,
      ...(source.guess && { guess: source.guess }),
      ...(source.batch !== undefined && { batch: source.batch }),
    })),
  }));
  const fixed = settings.defines.map((text) => parseDefine(text).name);
  const { alternatives, watched } = findAlternatives(
    { ...description, targets: described, programs },
    (each) => numbers.get(each)!,
    fixed,
  );
  for (const [unit, macros] of watched) units[unit]!.flags = table.watching(units[unit]!.flags, macros);
  const placed = new Set(targets.flatMap((target) => target.units.map(({ unit }) => unit)));
  const partCount = new Set(built.flatMap(({ parts = [] }) => parts)).size;
  // A project that builds nothing in its own folder, such as one under `build/cmake`, says nothing about that folder.
  const builtFolders = new Set(built.flatMap(pathsOf).flatMap(foldersAbove));
  const roots = new Set(description.roots.filter((root) => root !== "" && builtFolders.has(root)));
  function asLoose(unit: Unit): Unit {
    const isLeftOut = foldersAbove(unit.path).some((folder) => roots.has(folder));
    return { ...unit, loose: true, ...(isLeftOut && { isLeftOut }) };
  }

  return {
    platform,
    listed: settings.platforms.includes(platform),
    headerFlags: table.numberOf(fallback["c++"]),
    ...(!skipsCuda && files.paths.some(isCudaPath) && { cudaHeaderFlags: table.numberOf(fallback.cuda) }),
    flags: table.flags,
    units: units.map((unit, number) => (placed.has(number) ? unit : asLoose(unit))),
    targets,
    programs,
    generated: description.generated,
    templates: description.templates,
    looseUnits: whyLoose(files, description, targets, (placed.size + partCount) / (units.length + partCount)),
    ...(alternatives.length > 0 && { alternatives }),
  };
}

function whyLoose(
  files: BuildFiles,
  description: BuildDescription,
  targets: Target[],
  placedShare: number,
): NonNullable<Configuration["looseUnits"]> {
  if (description.isBuiltElsewhere) return "left-out";
  // A project below the root may be just a vendored library, which says nothing of the other sources.
  if (placedShare > 0 && (description.roots.includes("") || placedShare >= 0.9)) return "left-out";
  return targets.length > 0 || files.paths.some(isBuildFile) ? "unread" : "undescribed";
}

/** Adds the programs of the settings, each in place of one of its name. */
function withNamedPrograms(
  files: BuildFiles,
  description: BuildDescription,
  settings: Settings,
  sources: DescribedSource[],
): BuildDescription {
  const named = Object.entries(settings.programs);
  if (named.length === 0) return description;
  const picomatch = createRequire(import.meta.url)("picomatch") as typeof Picomatch;
  const byPath = groupBy(sources, (source) => source.path);
  const targets = [...description.targets];
  const programs = description.programs.filter(({ name }) => !Object.hasOwn(settings.programs, name));
  for (const [name, globs] of named) {
    const excluded = globs.filter((glob) => glob.startsWith("!"));
    const included = globs.filter((glob) => !glob.startsWith("!"));
    const matches = picomatch(included, { dot: true, ignore: excluded.map((glob) => glob.slice(1)) });
    const ownSources = new Set(description.targets.find((target) => target.name === name)?.sources);
    const chosen = [...byPath]
      .filter(([, builds]) => pathsOf(builds[0]!).some((path) => matches(path)))
      .map(([, builds]) => builds.find((source) => ownSources.has(source)) ?? builds[0]!)
      .map(({ path, flags, parts }) => ({ path, flags, ...(parts && { parts }) }));
    if (chosen.length === 0) files.note(`No source matches the program \`${name}\` in the settings.`);
    for (const source of chosen) sources.push(source);
    const target = targets.push({ name, kind: "executable", sources: chosen }) - 1;
    programs.push({ name, members: [{ target, via: "object" }] });
  }
  return { ...description, targets, programs };
}

/** A platform that cannot give errors is also the place to look at what only a newer standard compiles. */
const LEAST_STANDARD_WHERE_UNLISTED = 2017;

/** Numbers distinct sets of flags, with the settings applied. */
class FlagTable {
  readonly flags: Flags[] = [];
  private readonly byObject = new Map<Flags, number>();
  private readonly byContent = new Map<string, number>();

  constructor(private readonly settings: Settings) {}

  numberOf(original: Flags): number {
    return getOrCreate(this.byObject, original, () => {
      const flags = this.withSettings(original);
      return getOrCreate(this.byContent, JSON.stringify(flags), () => this.flags.push(flags) - 1);
    });
  }

  /** The number of the same flags with these macros watched. */
  watching(number: number, macros: string[]): number {
    const watchedMacros = distinct(macros).toSorted();
    return getOrCreate(
      this.byContent,
      `${number} ${watchedMacros.join()}`,
      () => this.flags.push({ ...this.flags[number]!, watchedMacros }) - 1,
    );
  }

  private withSettings(flags: Flags): Flags {
    const defines = this.settings.defines.map(parseDefine);
    const isFree = (name: string): boolean => !defines.some((define) => define.name === name);
    const folders = this.settings.includeDirs.map((folder) => posix.join("/", folder, "/").slice(1, -1));
    const isRaised = flags.language === "c++" && !this.settings.platforms.includes(flags.platform);
    return {
      ...flags,
      standard: isRaised ? Math.max(flags.standard, LEAST_STANDARD_WHERE_UNLISTED) : flags.standard,
      defines: [...flags.defines.filter(({ name }) => isFree(name)), ...defines],
      uncertainMacros: flags.uncertainMacros.filter(isFree),
      includeDirs: distinct([...folders, ...flags.includeDirs]),
      ...(flags.guessedDirs && {
        guessedDirs: flags.guessedDirs.filter(({ folder }) => !folders.includes(folder)),
      }),
    };
  }
}
