/** The two pragmas that bear on linking. They are rare, so the text is searched only once there is a clash. */
import type { LinkedSymbol } from "../link/symbol.js";
import type { Evidence } from "./rule.js";

const WEAK = /^\s*#\s*pragma\s+weak\s+(\w+)/;
const VISIBILITY = /^\s*#\s*pragma\s+GCC\s+visibility\s+(?:pop|push\s*\(\s*(\w+))/;

export function isWeakByPragma({ path, shortName }: LinkedSymbol, evidence: Evidence): boolean {
  return evidence.lines(path).some((text) => WEAK.exec(text)?.[1] === shortName);
}

export function isHiddenByPragma({ path, line, visibility }: LinkedSymbol, evidence: Evidence): boolean {
  if (visibility) return false;
  const pushed: string[] = [];
  for (const text of evidence.lines(path).slice(0, line)) {
    const match = VISIBILITY.exec(text);
    if (match?.[1]) pushed.push(match[1]);
    else if (match) pushed.pop();
  }
  return pushed.at(-1) === "hidden";
}
