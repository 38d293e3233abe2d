/** The text of review comments. Each opens with a heading of one line, which outlives the finding. */
import type { Excerpt, Finding, Fix } from "../finding.js";
import {
  boundedLines,
  clip,
  code,
  fence,
  findingsTable,
  type LinkTarget,
  paragraphs,
  placeLink,
  prose,
  ruleLink,
} from "./markdown.js";
import { printable } from "./printable.js";
import { count, tally } from "./summary.js";

const SEVERITY_WORDS = { error: "Error", warning: "Warning", notice: "Notice" };
const RELATED_SHOWN = 3;
const EXCERPT_LINES = 8;
/** Each part is cut to a length, so only freak paths and text could pass this. */
const MAX_DETAIL_LENGTH = 40_000;

interface CommentOptions {
  target: LinkTarget;
  /** Whether the comment sits on the finding's own line, so that the reader already sees it. */
  onDefinition: boolean;
  /** Only a fix for the very line that the comment sits on can be offered. */
  suggestion?: Fix;
}

/** About one finding, or about several of one rule in one file, of which the first is explained. */
export function commentMarkdown(findings: readonly [Finding, ...Finding[]], options: CommentOptions): string {
  const [first] = findings;
  const { target, suggestion } = options;
  const subject =
    findings.length === 1
      ? prose(clip(first.title, 500))
      : `${count(findings.length, "finding")} in ${code(clip(first.path, 300))}`;
  const detail = paragraphs(
    findings.length > 1 && paragraphs(groupList(findings, target), "The first of them:"),
    explanation(first),
    ...sides(first, options),
    suggestion &&
      paragraphs(`${prose(suggestion.description)}:`, fence("suggestion", [suggestion.replacement])),
  );
  return paragraphs(
    `**${SEVERITY_WORDS[first.severity]}:** ${subject} (${ruleLink(first.rule)})`,
    detail.length <= MAX_DETAIL_LENGTH ? detail : "The check's annotations have the details.",
  );
}

/** What a comment becomes when its findings are gone. */
export function fixedCommentMarkdown(openComment: string, commit: string): string {
  const heading = openComment.trimStart().split(/\r?\n/, 1)[0];
  return paragraphs(`**Fixed:** no longer reported as of ${commit.slice(0, 7)}.`, `~~${heading}~~`);
}

/** The text of the review that carries the comments. `uncommented` are listed, since nothing else shows them. */
export function reviewMarkdown(findings: Finding[], uncommented: Finding[], target: LinkTarget): string {
  return paragraphs(
    `**odr-guard:** this pull request introduces ${tally(findings)}.`,
    uncommented.length > 0 && paragraphs("These have no comment:", findingsTable(uncommented, target)),
  );
}

export function helpMarkdown(understood: boolean): string {
  return paragraphs(
    !understood && "That is not a command that odr-guard knows.",
    "Write `/odr recheck` on a line of its own to review this pull request again with the current settings, " +
      "or `/odr help` for this reply. To silence one finding, put `// odr-guard: ignore RULE -- reason` " +
      "on or above its declaration.",
  );
}

function groupList(findings: readonly Finding[], target: LinkTarget): string {
  return boundedLines(findings, (it) => `- ${code(clip(it.symbol, 200))} at ${placeLink(it, target)}`, {
    lines: 30,
    bytes: 12_000,
  });
}

/** The message's first line is the title, which the heading has. */
function explanation({ message }: Finding): string {
  return paragraphs(...clip(message, 6000).split("\n").slice(1).map(prose));
}

/** Links to the definition and to its other sides, with a few lines of each. */
function sides(finding: Finding, { target, onDefinition }: CommentOptions): string[] {
  // That rule's other sides are includes, and quoting them would add nothing.
  const isQuoted = finding.rule !== "header-definition";
  const related = finding.related.map((side) => (isQuoted ? side : { ...side, excerpt: undefined }));
  const showsDefinition = !onDefinition || related.some(({ excerpt }) => excerpt !== undefined);
  const definition = showsDefinition ? [{ ...finding, message: code(clip(finding.symbol, 200)) }] : [];
  const shown = [...definition, ...related.slice(0, RELATED_SHOWN)].map((side) =>
    paragraphs(
      `${placeLink(side, target)}: ${prose(clip(side.message, 500))}`,
      side.excerpt && excerptFence(side.excerpt),
    ),
  );
  if (related.length > RELATED_SHOWN)
    shown.push(`… and ${count(related.length - RELATED_SHOWN, "more place")}.`);
  return shown;
}

function excerptFence({ lines }: Excerpt): string {
  return fence(
    "cpp",
    lines.slice(0, EXCERPT_LINES).map((line) => printable(clip(line, 200))),
  );
}
