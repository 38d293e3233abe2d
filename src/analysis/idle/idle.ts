/** Finds what users wrote to steer the check, and that does nothing. It is told beside the report, and fails no check. */
import type { Suppression } from "../../finding.js";
import { isCode } from "../../snapshot/relevance.js";
import type { Presentation } from "../findings/findings.js";
import { readKey } from "../incremental/dependencies.js";
import type { Project } from "../project.js";
import type { SourceLines } from "../source-lines.js";
import { idleSettings } from "./settings.js";
import { idleSuppressions } from "./suppressions.js";

/** To be asked once the rules have run. For a change, only the files that it touches are searched for comments. */
export function findIdle(
  project: Project,
  lines: SourceLines,
  presentation: Presentation,
  mayHoldMarkers: (paths: string[]) => string[],
  change: { changed: ReadonlySet<string>; added: Suppression[] } | undefined,
): string[] {
  const code = [...(change?.changed ?? lines.snapshot.files.keys())].filter(
    (path) => (isCode(path) || project.included.has(readKey(path))) && !presentation.isIgnored(path),
  );
  const searched = change ? code : mayHoldMarkers(code);
  return [
    ...idleSettings(presentation.settings, project.plan.build, lines),
    ...idleSuppressions(searched, lines, presentation.levelAt, change?.added),
  ];
}
