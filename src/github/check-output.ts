/** What a check run says when it ends: its conclusion, summary and annotations. */
import type { Finding } from "../finding.js";
import { clip } from "../report/markdown.js";
import { outcomeSummary, type Summary } from "../report/markdown-summary.js";
import type { SettingsProblem } from "../settings/problem.js";
import type { Evaluation } from "./evaluate.js";

export interface Annotation {
  path: string;
  start_line: number;
  end_line: number;
  annotation_level: "failure" | "warning" | "notice";
  title: string;
  message: string;
}

export interface CheckOutput extends Summary {
  conclusion: "success" | "failure" | "neutral" | "cancelled";
  annotations?: Annotation[];
}

const MAX_TITLE_LENGTH = 255;
/** GitHub takes 64 KB, and a UTF-16 code unit needs up to three bytes. */
const MAX_MESSAGE_LENGTH = 20_000;

export function verdictOutput(evaluation: Evaluation, repositoryUrl: string | undefined): CheckOutput {
  const head = { repositoryUrl, commit: evaluation.headSha };
  const base = { repositoryUrl, commit: evaluation.baseSha };
  return {
    conclusion: passes(evaluation) ? "success" : "failure",
    ...outcomeSummary(evaluation, head, base),
    annotations: [
      ...evaluation.introducedProblems.map(problemAnnotation),
      ...(evaluation.report?.findings ?? []).map(findingAnnotation),
    ],
  };
}

function passes({ report, introducedProblems }: Evaluation): boolean {
  return introducedProblems.length === 0 && report?.verdict !== "fail" && report?.verdict !== "incomplete";
}

/** GitHub shows annotations as plain text, so nothing in them needs escaping. */
function findingAnnotation({ path, line, severity, rule, symbol, message, related }: Finding): Annotation {
  const sides = related.map((side) => `${side.path}:${side.line}: ${side.message}`);
  return {
    path,
    start_line: line,
    end_line: line,
    annotation_level: severity === "error" ? "failure" : severity,
    title: clip(`${rule}: ${symbol}`, MAX_TITLE_LENGTH),
    message: clip([message, ...sides].join("\n"), MAX_MESSAGE_LENGTH),
  };
}

function problemAnnotation({ path, line, message }: SettingsProblem): Annotation {
  return {
    path,
    start_line: line,
    end_line: line,
    annotation_level: "failure",
    title: "Invalid settings",
    message: clip(message, MAX_MESSAGE_LENGTH),
  };
}
