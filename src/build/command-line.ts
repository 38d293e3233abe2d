/** Splits a command line into words, as a POSIX shell or Windows would. */

const POSIX_WORD = /(?:[^\s"'\\]+|\\[^]?|"[^"\\]*(?:\\[^][^"\\]*)*"?|'[^']*'?)+/g;
const POSIX_QUOTING = /\\([^])|"([^"\\]*(?:\\[^][^"\\]*)*)"?|'([^']*)'?/g;
const WINDOWS_WORD = /(?:\\"|[^\s"]|"(?:\\"|[^"])*"?)+/g;

/** Only quoting is undone: unlike a shell parser, this leaves `$`, `#`, `*` and parentheses alone. */
export function splitCommandLine(line: string, style: "posix" | "windows"): string[] {
  if (style === "windows") {
    return (line.match(WINDOWS_WORD) ?? []).map((word) => word.replace(/\\(")|"/g, "$1"));
  }
  return (line.match(POSIX_WORD) ?? []).map((word) =>
    word.replace(
      POSIX_QUOTING,
      (_, escaped?: string, double?: string, single?: string) =>
        escaped ?? single ?? double!.replace(/\\(["\\$`])/g, "$1"),
    ),
  );
}
