/** The build model, read or recalled, and the units that it calls for. */
import { isCudaPath, isHeaderPath } from "../build/shared/files.js";
import type { BuildModel, Configuration, Flags } from "../build/model.js";
import { readBuild } from "../build/read.js";
import { isBystander, isSearchedFor } from "../build/shared/build-files.js";
import { folderOf } from "../support/paths.js";
import { digest } from "../support/hash.js";
import { isCode } from "../snapshot/relevance.js";
import type { Snapshot } from "../snapshot/snapshot.js";
import type { UnitInput } from "./frontend.js";
import { readJson, writeJson } from "./incremental/result-store.js";
import type { Review, ReviewOptions } from "./review.js";

export interface PlannedUnit extends UnitInput {
  /** Path and flags: all that the result depends on, apart from files. */
  key: string;
  /** The same for a source's units on different platforms, so that they count once. */
  countingKey: string;
}

export interface Plan {
  /** What the model depends on, apart from the paths and contents of files. */
  optionsKey: string;
  /** All that it depends on. */
  key: string;
  build: BuildModel;
  reads: ReadonlySet<string>;
  /** For each configuration. */
  units: PlannedUnit[][];
  unitCount: number;
  headers: string[];
  /** How many C and C++ files there are. */
  codeCount: number;
}

const BUILD_SETTINGS = [
  "platforms",
  "platformsGiven",
  "buildSystems",
  "cmakeOptions",
  "bazelOptions",
  "mesonOptions",
  "configureOptions",
  "msbuildProperties",
  "defines",
  "includeDirs",
  "programs",
] as const;

export function optionsKeyOf(
  { settings, compileCommands }: ReviewOptions,
  { links = new Map() }: Snapshot,
): string {
  const symlinks = [...links].map((link) => link.join("\0")).toSorted();
  return digest(JSON.stringify([BUILD_SETTINGS.map((key) => settings[key]), compileCommands, symlinks]));
}

/** Returns `previous` where that still holds. */
export function makePlan(snapshot: Snapshot, review: Review, optionsKey: string, previous?: Plan): Plan {
  const paths = [...snapshot.files.keys()].toSorted();
  const keys = buildKeys(snapshot, paths, optionsKey);
  if (previous && previous.key === keys.model(previous.build)) return previous;
  const build = loadBuild(snapshot, review, keys);
  const units = build.configurations.map(planUnits);
  const unitCount = new Set(units.flatMap((list) => list.map((unit) => unit.countingKey))).size;
  return {
    optionsKey,
    key: keys.model(build),
    build,
    reads: new Set(build.reads),
    units,
    unitCount,
    headers: paths.filter(isHeaderPath),
    codeCount: paths.filter(isCode).length,
  };
}

type BuildInputs = Pick<BuildModel, "reads" | "searches">;

interface BuildKeys {
  inputs: string;
  model(inputs: BuildInputs): string;
}

/** As with units, one entry says what was read last time, and what that is now addresses the model. */
function buildKeys({ files }: Snapshot, paths: string[], optionsKey: string): BuildKeys {
  const bystanders = new Set(paths.filter(isBystander));
  const listing = new Set(paths.map((path) => (bystanders.has(path) ? `${folderOf(path)}/` : path)));
  const listingKey = `${optionsKey} ${digest([...listing].toSorted().join("\0"))}`;
  return {
    inputs: `build reads ${listingKey}`,
    model({ reads, searches }) {
      const searched = new Set(searches);
      const found = [...bystanders].filter((path) => isSearchedFor(path, searched));
      const contents = reads.map((path) => files.get(path));
      return `build ${listingKey} ${digest(JSON.stringify([reads, contents, searches, found]))}`;
    },
  };
}

function loadBuild(snapshot: Snapshot, { cache, options }: Review, keys: BuildKeys): BuildModel {
  const lastInputs = readJson<BuildInputs>(cache, keys.inputs);
  const cached = lastInputs && readJson<BuildModel>(cache, keys.model(lastInputs));
  if (cached) return cached;
  const build = readBuild(snapshot, options.settings, options.compileCommands);
  writeJson(cache, keys.inputs, { reads: build.reads, searches: build.searches });
  writeJson(cache, keys.model(build), build);
  return build;
}

function planUnits(configuration: Configuration): PlannedUnit[] {
  const settings = configuration.flags.map(settingsOf);
  let repeat = 0;
  return configuration.units.map(({ path, flags, parts }, index) => {
    repeat = configuration.units[index - 1]?.path === path ? repeat + 1 : 0;
    const own = settings[flags]!;
    return {
      path,
      flags: own.flags,
      index,
      parts,
      key: `${own.key} ${path}${parts ? ` ${digest(parts.join("\0"))}` : ""}`,
      countingKey: `${repeat} ${path}`,
    };
  });
}

export function planHeaders(configuration: Configuration, headers: string[]): PlannedUnit[] {
  const [usual, cuda] = [configuration.headerFlags, configuration.cudaHeaderFlags].map((number) =>
    number === undefined ? undefined : settingsOf(configuration.flags[number]!),
  );
  return headers.flatMap((path) => {
    const own = isCudaPath(path) ? cuda : usual;
    return own
      ? { path, flags: own.flags, index: undefined, key: `alone ${own.key} ${path}`, countingKey: path }
      : [];
  });
}

export function settingsOf(flags: Flags): Pick<PlannedUnit, "flags" | "key"> {
  return { flags, key: digest(JSON.stringify(flags)) };
}
