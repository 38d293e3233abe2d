/** One check from options to report, on the calling thread. */
import { type AnalysisRequest, analyze, showBuild } from "../analysis/analyze.js";
import { verdictOf } from "../analysis/summary.js";
import type { Finding, Location, Report, Skipped } from "../finding.js";
import type { Cache } from "../store/cache.js";
import type { DiskCache } from "../store/disk-cache.js";
import { scopeCaveats, settingsCaveats } from "./caveats.js";
import type { CheckOptions } from "./check-options.js";
import { applyFixes } from "./fix.js";
import { loadSettings } from "./load-settings.js";
import { locateProject, type Project } from "./project.js";
import { openSources } from "./sources.js";
import { defaultCacheFolder, readCompileCommands } from "./user-files.js";

export type OnProgress = (done: number, total: number) => void;

interface RunControl {
  onProgress?: OnProgress;
  /** A project with more files is refused with a `RangeError`, before it is analysed. */
  maxFiles?: number;
}

export interface CheckResult {
  report: Report;
  project: Project;
  /** For people, beside the report. */
  notes: string[];
}

/** A second fix on the same line, or one that the first uncovers, takes another round. */
const MAX_FIX_ROUNDS = 10;

export async function runCheck(options: CheckOptions, control: RunControl = {}): Promise<CheckResult> {
  const project = locateProject(options.path ?? ".");
  const cache = await openCache(options);
  try {
    let { report, caveats } = await analyzeProject(project, options, cache, control);
    const notes: string[] = [];
    for (let round = 0; options.fix && round < MAX_FIX_ROUNDS; round++) {
      const fixes = report.findings.flatMap(({ fix }) => (fix && isInFocus(project, fix) ? [fix] : []));
      const applied = applyFixes(project.root, fixes);
      if (applied.length === 0) break;
      notes.push(...applied.map(({ path, line, description }) => `fixed ${path}:${line}: ${description}`));
      if (options.staged) {
        notes.push('the fixes are in the working tree; "git add" them and check again');
        break;
      }
      ({ report, caveats } = await analyzeProject(project, options, cache, control));
    }
    return { report, project, notes: [...notes, ...caveats] };
  } finally {
    cache?.close();
  }
}

export async function describeBuild(options: CheckOptions): Promise<string> {
  const { request } = await prepare(locateProject(options.path ?? "."), options);
  return showBuild(request);
}

async function openCache({ cache, cacheDir }: CheckOptions): Promise<DiskCache | undefined> {
  if (cache === false) return undefined;
  const { openDiskCache } = await import("../store/disk-cache.js");
  return openDiskCache(cacheDir ?? defaultCacheFolder());
}

async function prepare(
  project: Project,
  options: CheckOptions,
): Promise<{ request: AnalysisRequest; skipped: Skipped[] }> {
  const sources = openSources(project, options);
  const { settings, skipped } = await loadSettings(sources, options.config);
  const compileCommands =
    options.compileCommands === undefined
      ? undefined
      : { text: readCompileCommands(options.compileCommands), root: project.root };
  return { request: { head: sources.head, base: sources.base, settings, compileCommands }, skipped };
}

async function analyzeProject(
  project: Project,
  options: CheckOptions,
  cache: Cache | undefined,
  { onProgress, maxFiles = Infinity }: RunControl,
): Promise<{ report: Report; caveats: string[] }> {
  const { request, skipped: unusedSettings } = await prepare(project, options);
  if (request.head.files.size > maxFiles) throw new RangeError(`more than ${maxFiles} files`);
  const report = await analyze({ ...request, cache, onProgress });
  function touchesFocus(finding: Finding): boolean {
    return [finding, ...finding.related].some((location) => isInFocus(project, location));
  }
  const findings = report.findings.filter(touchesFocus);
  const skipped = [...unusedSettings, ...report.skipped];
  const verdict = verdictOf(findings, skipped, request.settings);
  return {
    report: { ...report, verdict, findings, fixed: report.fixed.filter(touchesFocus), skipped },
    caveats: [
      ...scopeCaveats(project, report.findings.length - findings.length),
      ...(options.config === undefined ? settingsCaveats(request.head) : []),
    ],
  };
}

function isInFocus({ focus }: Project, { path }: Location): boolean {
  return focus === "" || `${path}/`.startsWith(`${focus}/`);
}
