/** Findings that are true, but in code that nobody is going to change for them. They are notices. */
import { sideFolderOf } from "../../build/infer/source.js";
import type { LinkedUnit } from "../../link/unit.js";
import type { Side } from "../../rules/shared/rule.js";
import type { Problem } from "./problems.js";

export function isMinor(problem: Problem, side: Side, isVendored: (path: string) => boolean): boolean {
  if (problem.hazard) return isVendored(side.path) || isSampleText(problem, side);
  // Assertions make hundreds of bodies differ between Debug and Release, and either version will do.
  if (problem.keepsLayout && problem.context.project.sample?.isBuildType) return true;
  // Libraries build themselves with switches of their own, and their users cannot help it.
  return (
    problem.keepsLayout === true &&
    isVendored(side.path) &&
    side.witnesses.some(({ unit }) => isVendored(unit.path))
  );
}

/** A tutorial's listing or a test's input: it lies among such things, and the build that was read never compiles it. */
function isSampleText({ context }: Problem, { path, symbol }: Side): boolean {
  const { units, looseUnits } = context.project.configuration;
  const isBuilt = ({ index }: LinkedUnit): boolean => index !== undefined && !units[index]!.loose;
  return (
    looseUnits === "left-out" &&
    sideFolderOf(path) !== undefined &&
    !context.readersOf(symbol.path).some(isBuilt)
  );
}
