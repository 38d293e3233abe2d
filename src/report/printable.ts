/** Keeps a repository's text from acting on a terminal or a log. */

/** Control characters but the tab, line separators, and the marks that reorder text. */
const ACTIVE_CHARACTERS = /(?!\t)[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** One line, in which each such character is spelled out, as `<U+001B>`. */
export function printable(text: string): string {
  return text
    .replaceAll(ACTIVE_CHARACTERS, (character) => {
      return `<U+${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}>`;
    })
    .replaceAll("##[", "##<U+005B>"); // CI runners take this anywhere in a log line for a command.
}
