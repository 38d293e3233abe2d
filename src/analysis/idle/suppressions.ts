/** Points out silencing comments that name no rule or silence nothing. */
import { RULE_IDS, type RuleId, type Suppression } from "../../finding.js";
import { RULES } from "../../rules/index.js";
import { nearest } from "../../support/nearest.js";
import type { LevelAt } from "../findings/levels.js";
import { hasSilenced, ownMarkerIn } from "../findings/suppressions.js";
import type { SourceLines } from "../source-lines.js";

/** What people write for the marker, rightly or not, and the word after it. */
const ATTEMPT =
  /(?:\/\/|\/\*|^\s*\*)[\s*/!<]*odr[-_]guard[\s:-]+(?:ignore|disable|suppress|allow)[\w-]*\W*([\w-]*)/i;
const LONGEST_LINE_SEARCHED = 2000;

/** `added` is given for a change, where no other comment is called idle. */
export function idleSuppressions(
  paths: string[],
  lines: SourceLines,
  levelAt: LevelAt,
  added?: Suppression[],
): string[] {
  function isIdle(rule: RuleId, path: string, line: number): boolean {
    // A rule that compares two trees is silenced for one change alone.
    if (levelAt(rule, path) === "off" || RULES.some(({ id, compare }) => id === rule && compare))
      return false;
    const isInScope = added?.some((each) => each.path === path && each.line === line) ?? true;
    return isInScope && !hasSilenced(lines.of(path), line, rule);
  }

  function complaintsAbout(text: string, path: string, line: number): string[] {
    const names = ownMarkerIn(text)?.rules;
    if (!names) {
      const word = ATTEMPT.exec(text.slice(0, LONGEST_LINE_SEARCHED))?.[1];
      if (word === undefined) return [];
      const rule = word.length > "all".length ? nearest(word.toLowerCase(), RULE_IDS) : "RULE";
      return [`this comment silences nothing; write \`odr-guard: ignore ${rule}\``];
    }
    return names.flatMap((name) => {
      const rule = RULE_IDS.find((id) => id === name);
      if (!rule) return `there is no rule \`${name}\`; the nearest is \`${nearest(name, RULE_IDS)}\``;
      return isIdle(rule, path, line) ? `this comment silences no \`${rule}\` finding` : [];
    });
  }

  return paths.flatMap((path) =>
    lines
      .of(path)
      .flatMap((text, at) => complaintsAbout(text, path, at + 1).map((it) => `${path}:${at + 1}: ${it}`)),
  );
}
