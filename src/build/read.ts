/** Reads a snapshot's build files into a build model. */
import type { Platform, Settings } from "../settings/settings.js";
import type { Snapshot } from "../snapshot/snapshot.js";
import { BuildFiles } from "./build-files.js";
import { compareText, unique } from "./collections.js";
import { readCompileCommands, withExactFlags, type CompileCommands } from "./compile-commands.js";
import { makeConfiguration } from "./configuration.js";
import { isBuildFile } from "./files.js";
import type { BuildModel } from "./model.js";
import type { BuildDescription, BuildReader } from "./reader.js";

/** In order of preference. The first one that recognises the repository describes it. */
const READERS: BuildReader[] = [];
const ALWAYS_ANALYSED: Platform[] = ["linux", "windows"];

/** Throws only for a malformed `compileCommands`, never for what the repository holds. */
export function readBuild(
  snapshot: Snapshot,
  settings: Settings,
  compileCommands?: CompileCommands,
): BuildModel {
  const files = new BuildFiles(snapshot);
  const exact = compileCommands ? readCompileCommands(compileCommands, files, settings) : [];
  let system: string | undefined;
  const configurations = unique([...settings.platforms, ...ALWAYS_ANALYSED]).map((platform) => {
    const found = describe(files, settings, platform);
    system ??= found.system;
    const commands = exact.filter((source) => source.flags.platform === platform);
    const { description, unplaced } = withExactFlags(found.description, commands);
    return makeConfiguration(files, settings, platform, description, unplaced);
  });

  const unread = system === undefined ? files.paths.find(isBuildFile) : undefined;
  if (unread) files.notes.add(`Build files such as \`${unread}\` are not read, so programs are inferred.`);
  return {
    system: system ?? (unread ? "other" : "none"),
    configurations,
    reads: files.reads,
    notes: [...files.notes],
    skipped: [...files.skipped]
      .map(([path, reason]) => ({ path, reason }))
      .toSorted((left, right) => compareText(left.path, right.path)),
  };
}

function describe(
  files: BuildFiles,
  settings: Settings,
  platform: Platform,
): { system?: string; description: BuildDescription } {
  for (const reader of READERS) {
    const description = reader.read(files, settings, platform);
    if (description) return { system: reader.system, description };
  }
  return { description: { targets: [], programs: [], generated: {}, roots: [] } };
}
