/** The build model as text, so that a user can see why something was or was not reported. */
import type { BuildModel, Configuration, Flags, ProgramMember, Target, VersionScript } from "./model.js";

const LINK_WORDS: Record<ProgramMember["via"], string> = {
  object: "objects",
  archive: "static",
  shared: "shared",
};

export function describeBuild(model: BuildModel): string {
  const lines = [
    `Build system: ${model.systems.map(describeSystem).join(", ") || "none that is read"}`,
    ...model.configurations.flatMap(describeConfiguration),
    ...section("Notes", model.notes),
    ...section(
      "Skipped",
      [...model.skipped, ...model.unread].map(({ path, reason }) => `${path}: ${reason}`),
    ),
  ];
  return `${lines.map(withoutControls).join("\n")}\n`;
}

function describeSystem({ name, sources }: BuildModel["systems"][number]): string {
  return `${name} (${sources} ${sources === 1 ? "source" : "sources"})`;
}

function describeConfiguration(configuration: Configuration): string[] {
  const { platform, listed, programs, targets, flags, generated, headerFlags } = configuration;
  const programLines = programs.flatMap(({ name, members }) => [
    name,
    ...members.map(
      ({ target, via, guess }) => `  ${targets[target]!.name} (${LINK_WORDS[via]})${guessed(guess)}`,
    ),
  ]);
  const targetLines = targets.flatMap((target) => describeTarget(target, configuration));
  const flagLines = flags.flatMap((each, number) => [
    `#${number}${number === headerFlags ? " (also for headers that nothing includes)" : ""}`,
    ...indent(describeFlags(each)),
  ]);
  return [
    "",
    `Platform ${platform}${listed ? "" : " (not in the settings, so findings here are at most warnings)"}`,
    ...indent([
      ...section("Programs", programLines),
      ...section("Targets", targetLines),
      ...section("Flags", flagLines),
      ...section(
        "Other configurations, with the macros that they give to a part of a program",
        (configuration.alternatives ?? []).map(({ label, macros }) => `${label}: ${macros.join(" ")}`),
      ),
      ...section("Generated files", Object.keys(generated)),
    ]),
  ];
}

function describeTarget(target: Target, { units }: Configuration): string[] {
  return [
    `${target.name} (${target.kind})`,
    ...(target.batchGuess ? [`  its unity batches are a guess: ${target.batchGuess}`] : []),
    ...(target.versionScript ? [`  version script: ${describeScript(target.versionScript)}`] : []),
    ...(target.excludedLibs ? [`  hides the symbols of: ${target.excludedLibs.join(" ")}`] : []),
    ...target.units.flatMap(({ unit, guess, batch }) => [
      `  ${units[unit]!.path}, flags #${units[unit]!.flags}${batch === undefined ? "" : `, unity batch ${batch}`}${guessed(guess)}`,
      ...(units[unit]!.parts ?? []).map((part) => `    ${part}`),
    ]),
  ];
}

function describeScript({ global, local, unread }: VersionScript): string {
  return unread ? "not read" : `global: ${global.join("; ")}; local: ${local.join("; ")}`;
}

function describeFlags(flags: Flags): string[] {
  const options = [
    `-std=${flags.language}${String(flags.standard).slice(2)}`,
    ...flags.defines.map(({ name, value }) => (value === null ? `-U${name}` : `-D${name}=${value}`)),
    ...flags.includeDirs.map((folder) => `-I${folder || "."}`),
    ...flags.forcedIncludes.map((path) => `-include ${path}`),
    ...(flags.hiddenVisibility ? ["-fvisibility=hidden"] : []),
    ...(flags.commonSymbols ? ["-fcommon"] : []),
    ...(flags.oldInline ? ["-fgnu89-inline"] : []),
    ...(flags.cuda ? ["-x cu"] : []),
    ...(flags.layoutSwitches ?? []),
    ...flags.cpuOptions,
  ];
  const lines = [options.join(" ")];
  if (flags.uncertainMacros.length > 0) lines.push(`uncertain macros: ${flags.uncertainMacros.join(" ")}`);
  for (const { folder, guess } of flags.guessedDirs ?? []) lines.push(`-I${folder || "."}${guessed(guess)}`);
  if (flags.unread) lines.push(`other macros may be defined: ${flags.unread}`);
  if (flags.searchBySuffix) lines.push("includes that fail are matched against the ends of paths");
  return lines;
}

function guessed(guess: string | undefined): string {
  return guess === undefined ? "" : `; a guess: ${guess}`;
}

function section(title: string, lines: string[]): string[] {
  return lines.length === 0 ? [] : ["", title, ...indent(lines)];
}

function indent(lines: string[]): string[] {
  return lines.map((line) => line && `  ${line}`);
}

/** Names come from the repository, and must not steer the terminal. */
function withoutControls(line: string): string {
  return line.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, "\uFFFD");
}
