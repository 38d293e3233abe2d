/**
 * Reads an Automake build. configure.ac is expanded as M4 to a shell script, which is evaluated for each platform to
 * get the conditionals, substitutions and config.h. Each Makefile.am that `SUBDIRS` reaches then gives its targets.
 */
import type { Platform, Settings } from "../../settings/settings.js";
import { distinct, getOrCreate } from "../../support/collections.js";
import { folderOf, foldersAbove } from "../../support/paths.js";
import { Budget } from "../shared/budget.js";
import type { BuildFiles } from "../shared/build-files.js";
import { CERTAIN, isSurer, unite, type Doubts } from "../shared/doubts.js";
import { isFileOf } from "../shared/files.js";
import { GeneratedFiles } from "../shared/generated-files.js";
import type { BuildDescription, BuildReader } from "../shared/reader.js";
import { describeTargets } from "../shared/targets.js";
import { EMPTY } from "../shared/value.js";
import { Configure } from "./autoconf/configure.js";
import { writeOutputs, type Outputs } from "./autoconf/outputs.js";
import { readScript, type Script } from "./autoconf/script.js";
import { Folder, type Declared } from "./folder.js";
import { linkTargets } from "./links.js";
import { Makefile } from "./makefile.js";
import { inFolder, resolvePath } from "./paths.js";

export const automakeReader: BuildReader = { system: "automake", open };

interface Package {
  configure: Configure;
  outputs: Outputs;
}

const SCRIPTS = ["configure.ac", "configure.in"];
const MAKEFILES = ["Makefile.am", "GNUmakefile.am", "makefile.am"];

function open(files: BuildFiles, settings: Settings): ReturnType<BuildReader["open"]> {
  const own = files.paths.filter((path) => isFileOf("automake", path));
  const packages = new Set(
    distinct(own.map(folderOf)).filter(
      (folder) => findIn(files, folder, SCRIPTS) && findIn(files, folder, MAKEFILES),
    ),
  );
  const roots = [...packages].filter((folder) => !foldersAbove(folder).some((above) => packages.has(above)));
  if (roots.length === 0) return undefined;
  const scripts = new Map<string, Script>();
  const scriptAt = (path: string): Script => getOrCreate(scripts, path, () => readScript(files, path));
  return (platform) => describe(files, roots, scriptAt, settings, platform);
}

function describe(
  files: BuildFiles,
  roots: string[],
  scriptAt: (path: string) => Script,
  settings: Settings,
  platform: Platform,
): BuildDescription {
  const budget = new Budget("Automake");
  const written = new GeneratedFiles(files, budget, "automake");
  function configurePackage(path: string): Package {
    const configure = new Configure(files, budget, scriptAt(path), platform);
    configure.run(settings.configureOptions);
    const outputs = budget.attempt(files, path, () => writeOutputs(configure, written));
    return { configure, outputs: outputs ?? { defs: EMPTY, headerFolders: [], uncertainMacros: [] } };
  }

  const declared: Declared[] = [];
  const pending = new Map<string, { doubts: Doubts; parent?: Package }>(
    roots.map((root) => [root, { doubts: CERTAIN }]),
  );
  for (const [path, { doubts, parent }] of pending) {
    const file = findIn(files, path, MAKEFILES);
    if (!file || budget.isSpent) continue;
    const script = findIn(files, path, SCRIPTS);
    const owner = script ? configurePackage(script) : parent!;
    const makefile = new Makefile(file, owner.configure, files, budget);
    const isSound = budget.attempt(files, file, () => makefile.read());
    const folder = new Folder(makefile, owner.outputs, { files, budget, written });
    const targets = isSound ? budget.attempt(files, file, () => folder.declareTargets(doubts)) : [];
    for (const target of targets ?? []) declared.push(target);
    for (const word of budget.attempt(files, file, () => folder.variables.words("SUBDIRS")) ?? []) {
      const child = resolvePath(path, word.text);
      const reached = unite(doubts, word.doubts);
      if (child !== undefined && isSurer(reached, pending.get(child)?.doubts))
        pending.set(child, { doubts: reached, parent: owner });
    }
  }
  // Whatever the reading has cost, the targets that it made are worth linking.
  budget.reset();
  return {
    ...describeTargets("automake", files, linkTargets(declared, files, budget)),
    ...written.describe(),
    roots,
  };
}

function findIn(files: BuildFiles, folder: string, names: string[]): string | undefined {
  return names.map((name) => inFolder(folder, name)).find((path) => files.isFile(path));
}
