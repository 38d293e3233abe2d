/** The package's public API. */
import type { CheckOptions } from "./cli/check-options.js";
import { runInThread } from "./cli/thread.js";
import type { Report } from "./finding.js";

export type { CheckOptions } from "./cli/check-options.js";
export { RULE_IDS } from "./finding.js";
export type {
  Cause,
  Excerpt,
  Finding,
  Fix,
  Location,
  RelatedLocation,
  Report,
  RuleId,
  Severity,
  Skipped,
  Stats,
  Suppression,
  Verdict,
} from "./finding.js";

/**
 * Does what `odr-guard check` does, on a thread of its own, and returns what `--format json` prints.
 * Rejects where the check could not run, such as for a bad path, revision or settings file.
 */
export async function check(options: CheckOptions = {}): Promise<Report> {
  const { report } = await runInThread("check", options);
  return report;
}
