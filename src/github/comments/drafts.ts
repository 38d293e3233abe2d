/** Decides which findings get a comment, where it sits and what it says. Does no I/O. */
import type { Finding, Fix } from "../../finding.js";
import { commentMarkdown } from "../../report/markdown-comment.js";
import type { Evaluation } from "../evaluate.js";
import type { Anchor, Diff } from "./diff.js";
import { type Marker, withMarker, wordingOf } from "./marker.js";

/** The findings of one comment. */
type Topic = [Finding, ...Finding[]];

export interface Draft {
  topic: Topic;
  /** The best first. The others serve if GitHub refuses it. */
  anchors: [Anchor, ...Anchor[]];
}

/** More warnings of one rule in one file share a comment. Errors never do: each needs its own fix. */
const MAX_SEPARATE_WARNINGS = 5;
/** The marker names every finding, and has to leave room for the text. */
const MAX_GROUP_SIZE = 1000;
const MAX_SUGGESTION_LENGTH = 2000;

/** Errors first. A finding with no line in the diff gets no draft. */
export function draftComments(findings: Finding[], diff: Diff): Draft[] {
  const drafts: Draft[] = [];
  for (const topic of topicsOf(findings)) {
    const [best, ...others] = topic.flatMap((finding) => anchorsOf(finding, diff));
    if (best !== undefined) drafts.push({ topic, anchors: [best, ...others.slice(0, 2)] });
  }
  return drafts;
}

/** `anchor` is undefined for a comment whose line has changed since it was posted. */
export function openCommentBody(
  topic: Topic,
  anchor: Anchor | undefined,
  origin: Pick<Marker, "commit" | "findingIds">,
  evaluation: Evaluation,
  repositoryUrl: string | undefined,
): string {
  const [first] = topic;
  const { fix } = first;
  const suggests = topic.length === 1 && fix && sitsOn(anchor, fix) && canSuggest(fix, evaluation);
  const text = commentMarkdown(topic, {
    target: { repositoryUrl, commit: evaluation.headSha },
    onDefinition: sitsOn(anchor, first),
    suggestion: suggests ? fix : undefined,
  });
  return withMarker({ ...origin, state: "open", wording: wordingOf(topic) }, text);
}

function topicsOf(findings: Finding[]): Topic[] {
  const groups = new Map<string, Topic>();
  for (const finding of findings.filter(({ severity }) => severity === "warning")) {
    const key = `${finding.rule} ${finding.path}`;
    if (groups.get(key)?.push(finding) === undefined) groups.set(key, [finding]);
  }
  const warnings = [...groups.values()].flatMap(([first, ...rest]): Topic[] =>
    rest.length < MAX_SEPARATE_WARNINGS
      ? [first, ...rest].map((finding) => [finding])
      : [[first, ...rest.slice(0, MAX_GROUP_SIZE - 1)]],
  );
  const errors = findings.filter(({ severity }) => severity === "error");
  return [...errors.map((finding): Topic => [finding]), ...warnings];
}

/** The definition, then the cause, then the other sides. A fix may be on an earlier line of the definition. */
function anchorsOf(finding: Finding, diff: Diff): Anchor[] {
  const { fix, cause, related } = finding;
  const anchors = new Map<string, Anchor>();
  for (const place of [fix?.path === finding.path ? fix : undefined, finding, cause, ...related]) {
    if (place === undefined) continue;
    const side = place === cause && cause.removed ? "LEFT" : "RIGHT";
    const anchor = diff.anchorAt({ path: place.path, line: place.line, side });
    if (anchor !== undefined) anchors.set(JSON.stringify(anchor), anchor);
  }
  return [...anchors.values()];
}

function sitsOn(anchor: Anchor | undefined, { path, line }: Finding | Fix): boolean {
  return anchor?.side === "RIGHT" && anchor.path === path && anchor.line === line;
}

/** GitHub counts lines as git does and writes UTF-8, so the line has to read the same that way. */
function canSuggest(fix: Fix, evaluation: Evaluation): boolean {
  if (fix.replacement.length > MAX_SUGGESTION_LENGTH) return false;
  const lines = new TextDecoder().decode(evaluation.read("head", fix.path)).split(/\r?\n/, fix.line);
  return lines[fix.line - 1] === fix.original;
}
