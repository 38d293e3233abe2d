/** One check from options to report, on the calling thread. */
import { availableParallelism, totalmem } from "node:os";
import { type AnalysisRequest, analyze, showBuild } from "../analysis/analyze.js";
import { verdictOf } from "../analysis/summary.js";
import type { Finding, Location, Report, Skipped } from "../finding.js";
import { count } from "../report/summary.js";
import type { Settings } from "../settings/settings.js";
import { stopGit } from "../snapshot/git-blobs.js";
import { fileError, InputError } from "../snapshot/input-error.js";
import type { Cache } from "../store/cache.js";
import type { DiskCache } from "../store/disk-cache.js";
import { applyBaseline, loadBaseline, saveBaseline, stillAccepted } from "./baseline/baseline.js";
import { newInBoth } from "./baseline/known-findings.js";
import { scopeCaveats, settingsCaveats } from "./caveats.js";
import type { CheckOptions, RunOptions } from "./check-options.js";
import { applyFixes, type Drafts, withDrafts } from "./fix.js";
import { loadSettings, withOptions } from "./load-settings.js";
import { locateCheckout, type Checkout } from "./checkout.js";
import { openSources, type Sources } from "./sources.js";
import { defaultCacheFolder, readCompileCommands } from "./user-files.js";

export type OnProgress = (done: number, total: number) => void;

interface RunControl {
  onProgress?: OnProgress;
  /** A project with more files is refused with `TooManyFiles`, before it is analysed. */
  maxFiles?: number;
}

export class TooManyFiles extends Error {}

export interface CheckResult {
  report: Report;
  checkout: Checkout;
  /** For people, beside the report. */
  notes: string[];
  /** With `diff`: the files that the fixes would change. */
  drafts?: Drafts;
}

/** The analysis of the whole project, before the report is narrowed to the paths that were named. */
interface Outcome {
  report: Report;
  settings: Settings;
  caveats: string[];
}

/** A second fix on the same line, or one that the first uncovers, takes another round. */
const MAX_FIX_ROUNDS = 10;
const BYTES_PER_THREAD = 2 ** 30;

export async function runCheck(options: RunOptions, control: RunControl = {}): Promise<CheckResult> {
  const checkout = locateCheckout(options.path);
  if (options.writeBaseline) demandWholeRun(options, checkout);
  const cacheTrouble = new Set<string>();
  const cache = await openCache(options, (note) => cacheTrouble.add(note));
  const drafts: Drafts | undefined = options.diff ? new Map() : undefined;
  try {
    let outcome = await analyzeCheckout(checkout, options, cache, control);
    const notes: string[] = [];
    for (let round = 0; options.fix && round < MAX_FIX_ROUNDS; round++) {
      const fixes = outcome.report.findings.flatMap(({ fix }) =>
        fix && isInFocus(checkout, fix) ? fix : [],
      );
      const applied = applyFixes(checkout.root, fixes, drafts);
      if (!drafts)
        notes.push(...applied.map(({ path, line, description }) => `fixed ${path}:${line}: ${description}`));
      if (options.staged && !drafts && fixes.length > 0) {
        const state = applied.length > 0 ? "the fixes are in" : "the lines to fix have already changed in";
        notes.push(`${state} the working tree; "git add" them and check again`);
      }
      if (options.staged || applied.length === 0) break;
      outcome = await analyzeCheckout(checkout, options, cache, control, drafts);
    }
    let { report } = outcome;
    if (options.writeBaseline) {
      const file = saveBaseline(report.findings, checkout.root, options.baseline || undefined);
      notes.push(`wrote ${count(report.findings.length, "finding")} to ${file}`);
      report = applyBaseline(report, report.findings, true);
    }
    const narrowed = narrow(report, checkout, outcome.settings, options);
    return {
      ...narrowed,
      checkout,
      drafts,
      notes: [...notes, ...outcome.caveats, ...narrowed.notes, ...cacheTrouble],
    };
  } finally {
    cache?.close();
    stopGit();
  }
}

export async function describeBuild(options: CheckOptions): Promise<string> {
  try {
    const { request } = await prepare(locateCheckout(options.path), options);
    return await showBuild(request);
  } finally {
    stopGit();
  }
}

/** A baseline that was written from a part of the findings would lose the others. */
function demandWholeRun({ base, staged, rules, diff, baseline }: RunOptions, { repository }: Checkout): void {
  const given = {
    base: base !== undefined,
    staged,
    rule: rules?.length,
    diff,
    "no-baseline": baseline === false,
  };
  const [flag] = Object.entries(given).find(([, isGiven]) => isGiven) ?? [];
  if (flag)
    throw new InputError(`--write-baseline records the whole project, so it cannot be used with --${flag}`);
  if (repository && !repository.indexFile && baseline === undefined) {
    throw new InputError("in a bare repository, --write-baseline needs --baseline FILE");
  }
}

async function openCache(
  { cache, cacheDir }: CheckOptions,
  onNote: (note: string) => void,
): Promise<DiskCache | undefined> {
  if (cache === false) return undefined;
  const { openDiskCache } = await import("../store/disk-cache.js");
  const folder = cacheDir ?? defaultCacheFolder();
  return openDiskCache(folder, {
    onUnusable: (error) => onNote(fileError("use the cache in", folder, error).message),
  });
}

async function prepare(
  checkout: Checkout,
  options: CheckOptions,
): Promise<{ request: AnalysisRequest; sources: Sources; skipped: Skipped[] }> {
  const sources = openSources(checkout, options);
  const { settings: fromFile, skipped } = await loadSettings(sources, options.config);
  const settings = withOptions(fromFile, options);
  const compileCommands =
    options.compileCommands === undefined
      ? undefined
      : readCompileCommands(options.compileCommands, checkout.root);
  const { head, base } = sources;
  return { request: { head, base, settings, compileCommands, jobs: jobsOf(options) }, sources, skipped };
}

/** By default one for each core, as far as the memory goes. */
function jobsOf({ jobs }: CheckOptions): number {
  if (jobs === undefined) {
    const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
    return Math.max(1, Math.min(availableParallelism(), Math.floor(memory / BYTES_PER_THREAD)));
  }
  if (Number.isInteger(jobs) && jobs >= 1) return jobs;
  throw new InputError(`jobs takes a whole number from 1 up, not ${JSON.stringify(jobs)}`);
}

async function analyzeCheckout(
  checkout: Checkout,
  options: CheckOptions,
  cache: Cache | undefined,
  { onProgress, maxFiles = Infinity }: RunControl,
  drafts?: Drafts,
): Promise<Outcome> {
  const { request, sources, skipped: unusedSettings } = await prepare(checkout, options);
  if (request.head.files.size > maxFiles) throw new TooManyFiles();
  if (drafts) request.head = withDrafts(request.head, drafts);
  let known = loadBaseline(sources, options);
  let idle: string[] = [];
  let report = await analyze({ ...request, cache, onProgress, onIdle: (notes) => (idle = notes) });
  for (const open of sources.mergedIn) {
    const { head, base } = open();
    report = newInBoth(report, await analyze({ ...request, head, base, cache, onProgress }));
  }
  if (known?.length && request.base && report.findings.length > 0) {
    // Against a base, an old clash has only its added sides, and the baseline counts them all.
    known = stillAccepted(known, await analyze({ ...request, base: undefined, cache, onProgress }));
  }
  if (known) report = applyBaseline(report, known, !request.base && !request.settings.onlyRules);
  const findings = report.findings.map((it) => withoutForeignFix(it, sources));
  const skipped = [...unusedSettings, ...sources.skipped, ...report.skipped];
  return {
    report: { ...report, findings, skipped },
    settings: request.settings,
    caveats: [...sources.notes, ...settingsCaveats(sources, options, checkout), ...idle],
  };
}

function narrow(
  report: Report,
  checkout: Checkout,
  settings: Settings,
  { quiet }: CheckOptions,
): Pick<CheckResult, "report" | "notes"> {
  function touchesFocus(finding: Finding): boolean {
    return [finding, ...finding.related].some((location) => isInFocus(checkout, location));
  }
  function isLoud(finding: Finding): boolean {
    return finding.severity === "error" || verdictOf([finding], [], settings) === "fail";
  }
  const findings = report.findings.filter(touchesFocus);
  return {
    report: {
      ...report,
      verdict: verdictOf(findings, report.skipped, settings),
      findings: quiet ? findings.filter(isLoud) : findings,
      fixed: report.fixed.filter(touchesFocus),
    },
    notes: scopeCaveats(checkout, report.findings.length - findings.length),
  };
}

/** A submodule's files belong to another repository, where an edit would not be committed with the project. */
function withoutForeignFix(finding: Finding, { submodules }: Sources): Finding {
  const { fix, ...rest } = finding;
  return fix && submodules.some((folder) => fix.path.startsWith(`${folder}/`)) ? rest : finding;
}

function isInFocus({ focus }: Checkout, { path }: Location): boolean {
  return focus.some((part) => part === "" || `${path}/`.startsWith(`${part}/`));
}
