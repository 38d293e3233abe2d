/**
 * The one analysis behind the app and the command line: a function of snapshots and settings, so that its results
 * can be cached and compared. It brings a project up to date with the base and then with the head, and
 * `incremental/` decides which units need work for that. The rules then run on the names that differ between the
 * two, and `findings/` keeps what is new, finds the line that caused it and writes it out. Without a base, the
 * rules run on every name.
 */
import { describeBuild } from "../build/describe.js";
import type { Report } from "../finding.js";
import { changedPaths } from "../snapshot/overlay.js";
import type { Snapshot } from "../snapshot/snapshot.js";
import type { Cache } from "../store/cache.js";
import { type Presentation, toFindings } from "./findings/findings.js";
import { ruleLevels } from "./findings/levels.js";
import { findIdle } from "./idle/idle.js";
import { findProblems } from "./findings/problems.js";
import { MarkedFiles } from "./idle/marked-files.js";
import { type Project, updateProject } from "./project.js";
import { LostSymbols } from "./incremental/block-store.js";
import { Review, type ReviewOptions } from "./review.js";
import { ruleContexts } from "./rule-context.js";
import { SourceLines } from "./source-lines.js";
import { globTest } from "../support/globs.js";
import { vendoredTest } from "./findings/vendored.js";
import { unreadSubmodules } from "./submodules.js";
import { skippedIn, statsOf, verdictOf } from "./summary.js";

export interface AnalysisRequest extends ReviewOptions {
  head: Snapshot;
  /** The merge base. With it, only what the head introduces is reported. */
  base?: Snapshot;
  /** Is told of settings and silencing comments that have no effect. Without it, none are looked for. */
  onIdle?: (notes: string[]) => void;
}

const lastProjects = new WeakMap<Cache, Project>();

export async function analyze(request: AnalysisRequest): Promise<Report> {
  try {
    return await runReview(request, new Review(request));
  } catch (error) {
    if (!(error instanceof LostSymbols)) throw error;
    return runReview(request, new Review(request, false));
  }
}

async function runReview(given: AnalysisRequest, review: Review): Promise<Report> {
  const marked = new MarkedFiles(given.head);
  const request = given.onIdle && !given.base ? { ...given, head: marked.snapshot } : given;
  const { settings } = request;
  const { base, head } = await loadProjects(request, review).finally(() => review.stopThreads());
  const lines = new SourceLines(request.head);
  const presentation: Presentation = {
    settings,
    levelAt: ruleLevels(settings),
    isIgnored: globTest(settings.ignore),
    isVendored: vendoredTest(settings.vendored, lines),
  };
  const contexts = ruleContexts(head, lines, review);
  const changed = new Set(
    request.base ? changedPaths(request.base.files, request.head.files).toSorted() : [],
  );

  let results: Pick<Report, "findings" | "fixed" | "suppressions">;
  if (base && request.base) {
    const { reviewChange } = await import("./findings/change.js");
    const baseLines = new SourceLines(request.base);
    const before = { lines: baseLines, contexts: ruleContexts(base, baseLines, review) };
    results = reviewChange(before, { lines, contexts }, changed, presentation);
  } else {
    const problems = findProblems(
      contexts.map((context) => ({ context })),
      settings,
    );
    results = { findings: toFindings(problems, presentation), fixed: [], suppressions: [] };
  }
  request.onIdle?.(
    findIdle(
      head,
      lines,
      presentation,
      (paths) => marked.among(paths, review.cache),
      base && { changed, added: results.suppressions },
    ),
  );
  review.flush();
  const skipped = [...skippedIn(head, base, changed), ...unreadSubmodules(lines)].filter(
    ({ path }) => !presentation.isIgnored(path),
  );
  return {
    version: 1,
    verdict: verdictOf(results.findings, skipped, settings),
    ...results,
    skipped,
    stats: statsOf(head, review),
    buildSystems: head.plan.build.systems,
  };
}

/** The programs, units, flags and guesses that the analysis of the head works with. */
export async function showBuild(request: AnalysisRequest): Promise<string> {
  const review = new Review(request);
  const { plan, platforms } = await updateProject(undefined, request.head, review).finally(() =>
    review.stopThreads(),
  );
  review.flush();
  const configurations = platforms.map(({ configuration, programs: { targets, programs } }) => ({
    ...configuration,
    targets,
    programs,
  }));
  return describeBuild({ ...plan.build, configurations });
}

async function loadProjects(
  request: AnalysisRequest,
  review: Review,
): Promise<{ base: Project | undefined; head: Project }> {
  const { cache } = request;
  const last = cache && review.recalls ? lastProjects.get(cache) : undefined;
  // An update moves the last project's state along, so after a failure it must not be used again.
  if (cache) lastProjects.delete(cache);
  const base = request.base && (await updateProject(last, request.base, review));
  const head = await updateProject(base ?? last, request.head, review);
  if (cache) lastProjects.set(cache, head);
  return { base, head };
}
