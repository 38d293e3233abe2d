/** Compares a build with trials: readings of it under another build type, or with options turned on. */
import { distinct, getOrCreate } from "../../support/collections.js";
import { LIMITS } from "../../support/limits.js";
import type { Flags } from "../model.js";
import { macroValue } from "./flags.js";
import type { BuildDescription, DescribedSource } from "./reader.js";

type Reading = Pick<BuildDescription, "targets" | "generated" | "trials">;
type Changes = ReadonlyMap<string, Flags["defines"]>;

export interface Trial extends Reading {
  /** One for each thing that was changed, as in `Alternative`. */
  labels: string[];
  isBuildType: boolean;
  /** Where there are several: the labels on which the definitions of each macro rest. */
  origins?: ReadonlyMap<string, ReadonlySet<string>>;
}

/** How many trials a build of that many steps is worth, if they are to take no noticeable time. */
export function affordableTrials(steps: number): number {
  return Math.floor(LIMITS.trialSteps / Math.max(steps, LEAST_STEPS_OF_A_TRIAL));
}

const LEAST_STEPS_OF_A_TRIAL = 500;

/** Tells each source of the usual build how its macros change in the trial. Sources that only the trial has are dropped. */
export function noteTrial(usual: Reading, trial: Trial): void {
  const targets = new Map(trial.targets.map((target) => [target.name, target]));
  const rewritten = Object.entries(trial.generated).filter(
    ([path, text]) => Object.hasOwn(usual.generated, path) && text !== usual.generated[path],
  );
  const generated = rewritten.length > 0 ? Object.fromEntries(rewritten) : undefined;
  for (const label of trial.labels)
    (usual.trials ??= new Map()).set(label, { isBuildType: trial.isBuildType, generated });
  for (const { name, sources } of usual.targets) {
    const theirs = new Map(targets.get(name)?.sources.map(({ path, flags }) => [path, flags]));
    let last: { source: DescribedSource; earlier: Changes | undefined; flags: Flags } | undefined;
    for (const source of sources) {
      const flags = theirs.get(source.path);
      if (!flags) continue;
      const earlier = source.alternatives;
      // The sources of a target mostly share their flags, and so can share this.
      source.alternatives =
        last?.flags === flags && last.source.flags === source.flags && last.earlier === earlier
          ? last.source.alternatives!
          : new Map([...(earlier ?? []), ...changesBetween(source.flags, flags, trial)]);
      last = { source, earlier, flags };
    }
  }
}

function changesBetween(usual: Flags, tried: Flags, trial: Trial): Changes {
  const changes = new Map(trial.labels.map((label): [string, Flags["defines"]] => [label, []]));
  for (const name of distinct([...usual.defines, ...tried.defines].map((define) => define.name))) {
    const value = macroValue(tried.defines, name);
    if (value === macroValue(usual.defines, name)) continue;
    const [label, ...others] = trial.labels.length === 1 ? trial.labels : (trial.origins?.get(name) ?? []);
    if (label !== undefined && others.length === 0)
      getOrCreate(changes, label, () => []).push({ name, value: value ?? null });
  }
  return changes;
}
