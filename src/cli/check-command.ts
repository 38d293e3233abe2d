/** The `check` command: flags in, a printed report and an exit code out. */
import { join, relative } from "node:path";
import type { CheckOptions } from "./check-options.js";
import { EXIT_CODES, printNote, wantsColor } from "./output.js";
import { packageVersion } from "./package.js";
import { progressLine } from "./progress.js";
import type { Project } from "./project.js";
import type { CheckResult } from "./run-check.js";
import { runInThread } from "./thread.js";

type Format = "text" | "json" | "sarif" | "github";

export interface CheckFlags extends CheckOptions {
  format: Format;
  showBuild?: boolean;
}

export async function checkCommand(path: string, flags: CheckFlags): Promise<number> {
  const { format, showBuild, ...rest } = flags;
  const options = { ...rest, path };
  if (showBuild) {
    const { printable } = await import("../report/printable.js");
    const description = await runInThread("showBuild", options);
    process.stdout.write(`${description.trimEnd().split("\n").map(printable).join("\n")}\n`);
    return EXIT_CODES.pass;
  }

  const progress = progressLine(process.stderr, process.env);
  const result = await runInThread("check", options, progress.update).finally(progress.erase);
  for (const note of result.notes) printNote(note);
  process.stdout.write(await render(result, format));
  return EXIT_CODES[result.report.verdict];
}

async function render({ report, project }: CheckResult, format: Format): Promise<string> {
  // GitHub and other readers of SARIF want paths from the top of the repository.
  const pathPrefix = project.repository?.prefix ?? "";
  switch (format) {
    case "json":
      return `${JSON.stringify(report, undefined, 2)}\n`;
    case "sarif": {
      const { formatSarif } = await import("../report/sarif.js");
      return formatSarif(report, { pathPrefix, toolVersion: packageVersion() });
    }
    case "github": {
      const { formatWorkflowCommands } = await import("../report/workflow-commands.js");
      return formatWorkflowCommands(report, pathPrefix);
    }
    case "text": {
      const { formatText } = await import("../report/text.js");
      const color = wantsColor(process.stdout, process.env);
      return formatText(report, { color, showPath: (file) => clickablePath(project, file) });
    }
  }
}

/** Editors and terminals open a path from the current folder. */
function clickablePath(project: Project, file: string): string {
  if (project.repository && !project.repository.indexFile) return file;
  const absolute = join(project.root, file);
  const fromHere = relative(process.cwd(), absolute);
  return fromHere.length < absolute.length ? fromHere : absolute;
}
