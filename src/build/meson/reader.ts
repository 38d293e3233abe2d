/** Reads a Meson build by interpreting its code. */
import type { Platform, Settings } from "../../settings/settings.js";
import { fileNameOf, folderOf, foldersAbove } from "../../support/paths.js";
import { Budget } from "../shared/budget.js";
import type { BuildFiles } from "../shared/build-files.js";
import { GeneratedFiles } from "../shared/generated-files.js";
import type { BuildDescription, BuildReader } from "../shared/reader.js";
import { describeTargets } from "../shared/targets.js";
import { describeRun } from "./describe.js";
import { Interpreter } from "./interpreter.js";
import { affordableTrials, noteTrial } from "../shared/trials.js";
import { is } from "./language/data.js";
import { optionText, optionValue } from "./options.js";
import type { MesonRun } from "./run.js";
import type { Script } from "./language/parser.js";

export const mesonReader: BuildReader = { system: "meson", open };

const KNOWS_BUILD_TYPES = /NDEBUG|get_option\s*\(\s*'(?:buildtype|debug|optimization)'|override_options/;
const PROJECT_CALL = /^[ \t]*project[ \t]*\(/m;

function open(files: BuildFiles, settings: Settings): ReturnType<BuildReader["open"]> {
  const builds = files.paths.filter((path) => fileNameOf(path) === "meson.build");
  if (builds.length === 0) return undefined;
  const roots = findRoots(files, builds);
  if (roots.length === 0) return undefined;

  const scripts = new Map<string, Script>();
  function read(
    platform: Platform,
    options: Record<string, string>,
  ): { description: BuildDescription; runs: MesonRun[]; steps: number } {
    const budget = new Budget("Meson");
    const written = new GeneratedFiles(files, budget, "meson");
    const runs = roots.map((root) => {
      const { run } = new Interpreter({ files, platform, options, budget, written }, root, scripts);
      budget.attempt(files, run.file, () => run.runProject(run.main));
      return run;
    });
    // Whatever the code has cost, the targets that it did make are worth describing.
    const steps = budget.spent;
    budget.reset();
    const targets = runs.flatMap(describeRun);
    const description = { ...describeTargets("meson", files, targets), ...written.describe(), roots };
    return { description, runs, steps: steps + budget.spent };
  }
  return (platform) => {
    const { description, runs, steps } = read(platform, settings.mesonOptions);
    if (platform !== settings.platforms[0] || files.skipped.size > 0) return description;
    const entries = runs
      .flatMap((run) =>
        otherSettings(
          run,
          Array.from(scripts.keys(), (path) => files.text(path) ?? ""),
        ),
      )
      .filter(([name]) => !Object.hasOwn(settings.mesonOptions, name));
    for (const [name, value] of entries.slice(0, Math.max(1, affordableTrials(steps)))) {
      const trial = files.quietly(() => read(platform, { ...settings.mesonOptions, [name]: value }));
      const labels = [`\`-D${name}=${value}\``];
      noteTrial(description, { ...trial.description, labels, isBuildType: name === "buildtype" });
    }
    return description;
  };
}

/** The other build type, if the code may give it a meaning for some targets alone, then each option that is off by default. */
function otherSettings(run: MesonRun, code: string[]): [name: string, value: string][] {
  const isRelease = optionText(run, "buildtype").data === "release";
  const off = [...run.main.declared].flatMap(([name, { type }]): [string, string][] => {
    const { data } = optionValue(run, name);
    if (type === "boolean" && data === false) return [[name, "true"]];
    return is(data, "feature") && data.state === "disabled" ? [[name, "enabled"]] : [];
  });
  if (!code.some((text) => KNOWS_BUILD_TYPES.test(text))) return off;
  return [["buildtype", isRelease ? "debug" : "release"], ...off];
}

/** The repository's root, or else the top-most folders that start a project. */
function findRoots(files: BuildFiles, builds: string[]): string[] {
  if (builds.includes("meson.build")) return [""];
  const folders = new Set(builds.filter((path) => PROJECT_CALL.test(files.text(path) ?? "")).map(folderOf));
  return [...folders].filter((folder) => !foldersAbove(folder).some((above) => folders.has(above)));
}
