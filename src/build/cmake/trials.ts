/** Reads a project again under its other build types, and with the options on that are off by default. */
import { groupBy } from "../../support/collections.js";
import type { BuildDescription } from "../shared/reader.js";
import { affordableTrials, noteTrial } from "../shared/trials.js";
import { valueOf, type Value } from "../shared/value.js";
import { describeProject } from "./generate/describe.js";
import { isOff } from "./language/truth.js";
import type { CMakeRun } from "./run.js";

type Entries = [name: string, text: string][];

const BUILD_TYPE = "CMAKE_BUILD_TYPE";
const BUILD_TYPES = ["Debug", "Release"];
/** These mostly take targets away, and would hide what the other options of their trial do. */
const TAKES_AWAY = /(?:^|_)(?:ONLY|SYSTEM|EXTERNAL|SKIP)(?:_|$)/i;

/** Under these the programs are other ones, and the macros that they bring are about exports. */
const RELINKS = /SHARED_LIBS?$|BUILD_(?:SHARED|STATIC|DLL)/i;

/** Without these words in its code, a build type changes all units alike. */
const KNOWS_BUILD_TYPES = /NDEBUG|_DEBUG\b|_RELEASE\b|\$<CONFIG|BUILD_TYPE|\s(?:debug|optimized)\s/;

/** `run` runs the project with these cache entries, as `-D` would give them. `code` holds the text of its files. */
export function tryAlternatives(
  usual: CMakeRun,
  description: BuildDescription,
  code: string[],
  steps: number,
  run: (entries: Map<string, Value>) => CMakeRun,
): void {
  if (description.targets.length === 0) return;
  const types = code.some((text) => KNOWS_BUILD_TYPES.test(text)) ? otherBuildTypes(usual) : [];
  for (const entries of [...types, ...optionGroups(usual, affordableTrials(steps))]) {
    const labels = entries.map(([name, text]) => `\`-D${name}=${text}\``);
    const isShared = entries.length > 1;
    // Doubts travel with all that follows from a value, so they show which option a macro comes from.
    const cmake = run(
      new Map(entries.map(([name, text], at) => [name, valueOf(text, isShared ? [labels[at]!] : [])])),
    );
    if (isShared) cmake.macroDoubts = new Map();
    cmake.budget.reset();
    const trial = describeProject(cmake, true);
    const origins = new Map(
      Array.from(cmake.macroDoubts ?? [], ([name, doubts]) => [
        name,
        new Set(labels.filter((label) => doubts.has(label))),
      ]),
    );
    noteTrial(description, { ...trial, labels, origins, isBuildType: types.includes(entries) });
  }
}

function otherBuildTypes({ variables, fixedOptions }: CMakeRun): Entries[] {
  if (fixedOptions.has(BUILD_TYPE)) return [];
  const usual = variables.text(BUILD_TYPE).toLowerCase();
  return BUILD_TYPES.filter((type) => type.toLowerCase() !== usual).map((type) => [[BUILD_TYPE, type]]);
}

/** A small build tries each option alone. In a larger one they share trials, neighbours apart, as those are often rivals. */
function optionGroups({ switches, variables }: CMakeRun, trials: number): Entries[] {
  const off = [...switches.options].filter((name) => {
    const { text, unset } = variables.getCached(name);
    return !unset && isOff(text) && /^\w+$/.test(name) && !RELINKS.test(name);
  });
  const names = off.length <= trials ? off : off.filter((name) => !TAKES_AWAY.test(name));
  const groups = groupBy([...names.entries()], ([at]) => at % Math.max(trials, 1));
  return Array.from(groups.values(), (group): Entries => group.map(([, name]) => [name, "ON"]));
}
