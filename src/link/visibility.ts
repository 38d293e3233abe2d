/** Whether a binary keeps one of its symbols from the dynamic linker. */
import type { Flags, Target, VersionScript } from "../build/model.js";
import { type LinkedSymbol, withoutArguments } from "./symbol.js";

/** `owner` is the target whose source defines the symbol, and `binary` the one whose link takes that in. */
export function isHiddenIn(binary: Target, owner: Target, symbol: LinkedSymbol, flags: Flags): boolean {
  // A DLL exports only what it is told to.
  if (flags.platform === "windows") return !symbol.dllStorage;
  if (symbol.visibility ? symbol.visibility === "hidden" : flags.hiddenVisibility) return true;
  const { excludedLibs = [], versionScript } = binary;
  if (owner.kind === "static" && (excludedLibs.includes("ALL") || excludedLibs.includes(owner.name)))
    return true;
  return versionScript !== undefined && isLocalIn(versionScript, symbol);
}

function isLocalIn({ global, local, unread }: VersionScript, symbol: LinkedSymbol): boolean {
  const closeness = (patterns: string[]): number =>
    Math.max(0, ...patterns.filter((pattern) => matches(pattern, symbol)).map(precedenceOf));
  return unread === true || closeness(local) > closeness(global);
}

/** As in the linker, a whole name goes before a pattern, and a pattern before `*`. */
function precedenceOf(pattern: string): number {
  if (/^(?:C\+\+ )?\*$/.test(pattern)) return 1;
  return /[*?]/.test(pattern) ? 2 : 3;
}

function matches(pattern: string, symbol: LinkedSymbol): boolean {
  const isDemangled = pattern.startsWith("C++ ");
  const name = isDemangled ? symbol.key : roughlyMangled(symbol);
  // Parameters are spelled in many ways, so the name before them decides.
  const glob = isDemangled ? pattern.slice(4).replace(/\(.*/, "(*") : pattern;
  return matchesGlob(glob, name);
}

/** Enough for patterns, which go by the names in it. */
function roughlyMangled({ externC, key, name, kind }: LinkedSymbol): string {
  if (externC || (kind === "variable" && !name.includes("::"))) return key;
  const parts = withoutArguments(name)
    .split("::")
    .map((part) => `${part.length}${part}`);
  return parts.length > 1 ? `_ZN${parts.join("")}Ev` : `_Z${parts[0]}v`;
}

/** Takes the leftmost place for each stretch between stars, which needs no backtracking. */
function matchesGlob(glob: string, text: string): boolean {
  const stretches = glob.split("*");
  let from = 0;
  return stretches.every((stretch, index) => {
    const source = stretch.replace(/\W/g, (sign) => (sign === "?" ? "." : `\\${sign}`));
    const match = new RegExp(
      `${index === 0 ? "^" : ""}${source}${index === stretches.length - 1 ? "$" : ""}`,
    ).exec(text.slice(from));
    from += match ? match.index + match[0].length : 0;
    return match !== null;
  });
}
