/** The pragmas that bear on linking. They are rare, so the text is searched only once there is a fault to report. */
import type { LinkedSymbol } from "../../link/symbol.js";
import { linesMatching } from "./line-search.js";
import type { Evidence } from "./rule.js";

/** The directive, `_Pragma` or a macro that wraps it, or a macro that is named for it. A renamed symbol clashes no more. */
const WEAK = /^\s*(?:(?:#\s*pragma\s+|\w+\s*\(\s*"?)(?:weak|redefine_extname)\s+|\w*WEAK\w*\s*\(\s*)(\w+)/;
const VISIBILITY = /^\s*#\s*pragma\s+GCC\s+visibility\s+(?:pop|push\s*\(\s*(\w+))/;

export function isWeakByPragma({ path, shortName }: LinkedSymbol, evidence: Evidence): boolean {
  return linesMatching(evidence.lines(path), WEAK).some(({ match }) => match[1] === shortName);
}

export function isHiddenByPragma({ path, line, visibility }: LinkedSymbol, evidence: Evidence): boolean {
  if (visibility) return false;
  const pushed: string[] = [];
  for (const { match } of linesMatching(evidence.lines(path), VISIBILITY).filter(
    (each) => each.line <= line,
  )) {
    if (match[1]) pushed.push(match[1]);
    else pushed.pop();
  }
  return pushed.at(-1) === "hidden";
}
