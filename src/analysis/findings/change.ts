/** Reviews a change: runs the rules on the symbols that it touches, before and after, and compares. */
import { isHeaderPath, isSourcePath } from "../../build/shared/files.js";
import type { Report } from "../../finding.js";
import type { Side } from "../../rules/shared/rule.js";
import { UNSEEN_IN_BASE } from "../../support/limits.js";
import { findCause } from "./cause.js";
import { ChangedLines } from "./changed-lines.js";
import { compareProblems } from "./compare.js";
import { type Presentation, toFindings } from "./findings.js";
import { atMostWarning, findProblems, type Problem, worst } from "./problems.js";
import type { PlatformContext } from "../rule-context.js";
import type { SourceLines } from "../source-lines.js";
import { addedSuppressions } from "./suppressions.js";
import { touchedGroups } from "../incremental/touched.js";

interface ReviewedTree {
  lines: SourceLines;
  contexts: PlatformContext[];
}

export function reviewChange(
  base: ReviewedTree,
  head: ReviewedTree,
  changed: ReadonlySet<string>,
  presentation: Presentation,
): Pick<Report, "findings" | "fixed" | "suppressions"> {
  const { settings } = presentation;
  const code = [...changed].filter(
    (path) => isSourcePath(path) || isHeaderPath(path) || head.contexts[0]!.isIncluded(path),
  );

  const pairs = pairContexts(base.contexts, head.contexts);
  // A group that is touched on one platform is checked on all, or a fault could seem to show on one alone.
  const groups = new Set(pairs.flatMap(([old, context]) => [...touchedGroups(old, context, changed)]));
  const before = findProblems(
    base.contexts.map((context, at) => ({ context, groups, other: head.contexts[at] })),
    settings,
  );
  const after = findProblems(
    head.contexts.map((context, at) => ({ context, groups, other: pairs[at]![0], base: pairs[at]![0] })),
    settings,
  );
  const { introduced, fixed } = compareProblems(before, after);

  const changes = new ChangedLines(changed, base.lines, head.lines);
  return {
    findings: toFindings(introduced.map(doubtUnseen(base.contexts, changes)), {
      ...presentation,
      anchor: (problem, sides) => findCause(problem, sides, changes),
    }),
    fixed: toFindings(fixed, presentation),
    suppressions: addedSuppressions(code, base.lines, head.lines),
  };
}

/** In the head's order. Both trees have the same platforms, but a sample may be in one alone, and then faces an empty one. */
function pairContexts(
  base: PlatformContext[],
  head: PlatformContext[],
): [PlatformContext, PlatformContext][] {
  const nameOf = ({ project }: PlatformContext): string =>
    project.sample?.label ?? project.configuration.platform;
  const [before, after] = [base, head].map((all) => new Map(all.map((each) => [nameOf(each), each])));
  const emptied = (context: PlatformContext): PlatformContext => ({
    ...context,
    project: { ...context.project, units: [] },
  });
  return Array.from(new Map([...after!, ...before!]), ([name, either]) => [
    before!.get(name) ?? emptied(either),
    after!.get(name) ?? emptied(either),
  ]);
}

/** A unit that the base skipped may have had its faults all along, unless the change writes one of their sides. */
function doubtUnseen(base: PlatformContext[], changes: ChangedLines): (problem: Problem) => Problem {
  const skipped = base.flatMap(({ project }) =>
    project.units.filter(({ result }) => result.skipped?.kind === "limit"),
  );
  const unseen = new Set(skipped.map(({ path }) => path));
  const isUnseen = ({ witnesses }: Side): boolean => witnesses.some(({ unit }) => unseen.has(unit.path));
  const isWritten = ({ symbol: { path, firstLine, lastLine } }: Pick<Side, "symbol">): boolean =>
    changes.in(path).some(({ line, removed }) => !removed && line >= firstLine && line <= lastLine);
  return (problem) => {
    if (
      !problem.sides.some(isUnseen) ||
      problem.sides.flatMap((side) => [side, ...side.witnesses]).some(isWritten)
    )
      return problem;
    const sides = problem.sides.map((side) => ({
      ...side,
      severity: atMostWarning(side.severity),
      guesses: [...side.guesses, UNSEEN_IN_BASE],
    }));
    return { ...problem, sides, severity: worst(sides) };
  };
}
