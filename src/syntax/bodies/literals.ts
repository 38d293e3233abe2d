/** The types of literals. */
import type { TokenStream } from "../tokens/stream.js";

export function literalType(stream: TokenStream, at: number): string | undefined {
  const text = stream.text(at);
  if (text === "true" || text === "false") return "bool";
  if (stream.role(at) !== "literal") return undefined;
  if (text.endsWith('"')) return text.startsWith('"') ? "const char*" : undefined;
  if (text.endsWith("'")) return text.startsWith("'") ? "char" : undefined;
  return numberType(text.toLowerCase().replaceAll("'", ""));
}

function numberType(text: string): string | undefined {
  const suffix = /^(?:0x[\da-f]+|0b[01]+|\d+)([ul]*)$/.exec(text)?.[1];
  if (suffix !== undefined) {
    const size = ["int", "long", "long long"][suffix.replace("u", "").length];
    return size && suffix.includes("u") ? `unsigned ${size}` : size;
  }
  if (!/^[\d.]+(e[+-]?\d+)?[fl]?$/.test(text)) return undefined;
  if (text.endsWith("f")) return "float";
  return text.endsWith("l") ? "long double" : "double";
}
