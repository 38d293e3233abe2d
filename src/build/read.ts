/** Reads a snapshot's build files into a build model. */
import type { Platform, Settings } from "../settings/settings.js";
import type { Snapshot } from "../snapshot/snapshot.js";
import { BuildFiles } from "./build-files.js";
import { cmakeReader } from "./cmake/reader.js";
import { compareText, distinct } from "../collections.js";
import { readCompileCommands, withExactFlags, type CompileCommands } from "./compile-commands.js";
import { makeConfiguration } from "./configuration.js";
import { isBuildFile } from "./files.js";
import type { BuildModel } from "./model.js";
import type { BuildDescription, BuildReader } from "./reader.js";

/** In order of preference. The first one that recognises the repository describes it. */
const READERS: BuildReader[] = [cmakeReader];
const ALWAYS_ANALYSED: Platform[] = ["linux", "windows"];

/** Throws only for a malformed `compileCommands`, never for what the repository holds. */
export function readBuild(
  snapshot: Snapshot,
  settings: Settings,
  compileCommands?: CompileCommands,
): BuildModel {
  const files = new BuildFiles(snapshot);
  const exact = compileCommands ? readCompileCommands(compileCommands, files, settings) : [];
  const { system, describe } = openBuild(files, settings);
  const configurations = distinct([...settings.platforms, ...ALWAYS_ANALYSED]).map((platform) => {
    const commands = exact.filter((source) => source.flags.platform === platform);
    const { description, unplaced } = withExactFlags(describe(platform), commands);
    return makeConfiguration(files, settings, platform, description, unplaced);
  });

  return {
    system,
    configurations,
    reads: files.reads,
    notes: [...files.notes],
    skipped: [...files.skipped]
      .map(([path, reason]) => ({ path, reason }))
      .toSorted((left, right) => compareText(left.path, right.path)),
  };
}

function openBuild(
  files: BuildFiles,
  settings: Settings,
): { system: string; describe: (platform: Platform) => BuildDescription } {
  for (const { system, open } of READERS) {
    const describe = open(files, settings);
    if (describe) return { system, describe };
  }
  const unread = files.paths.find(isBuildFile);
  if (unread) files.note(`Build files such as \`${unread}\` are not read, so programs are inferred.`);
  return {
    system: unread ? "other" : "none",
    describe: () => ({ targets: [], programs: [], generated: {}, templates: {}, roots: [] }),
  };
}
