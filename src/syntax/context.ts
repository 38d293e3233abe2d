/** What the readers of one chunk's declarations share. */
import type { Attributes } from "./attributes.js";
import type { Entity, Name } from "./records.js";
import type { Statement } from "./statement.js";
import type { Range, TokenStream } from "./stream.js";
import { flag } from "./types.js";
import type { Uses } from "./uses.js";

/** Where a declaration stands. */
export interface Context {
  readonly stream: TokenStream;
  readonly uses: Uses;
  readonly counts: { total: number; unparsed: number };
  /** Empty inside an unnamed class, and absent outside classes. */
  className?: string;
  access?: "private" | "protected";
  signal?: true;
  externC?: true;
  visibility?: Attributes["visibility"];
  doubt?: string;
}

/** A declaration's place in the stream. The head decides what is declared; the content is the rest. */
export interface Extent {
  statement: Statement;
  /** Where the last part of the name is. */
  nameAt: number;
  content: Range | undefined;
}

export function entityOf(context: Context, name: Name, extent: Extent, attributes: Attributes): Entity {
  const { stream } = context;
  const { notes } = stream;
  const { statement, nameAt, content } = extent;
  const path = notes.path(nameAt);
  const line = stream.line(nameAt);
  function lineInFile(at: number): number {
    return notes.path(at) === path ? stream.line(at) : line;
  }
  return {
    name,
    path,
    line,
    firstLine: Math.min(line, lineInFile(statement.from)),
    lastLine: Math.max(line, lineInFile(statement.to - 1)),
    instantiation: statement.instantiation,
    visibility: attributes.visibility ?? context.visibility,
    dllStorage: attributes.dllStorage,
    fromMacro: flag(stream.isFromMacro(nameAt)),
    doubt:
      notes.doubt(statement.from, content?.from ?? statement.to) ??
      notes.gapBefore(statement.from) ??
      context.doubt,
    contentDoubt: content && (notes.doubt(content.from, content.to) ?? notes.gapBefore(content.from)),
    switchedBy: notes.switchedBy(nameAt),
  };
}

export function unknownSpecifier(word: string): string {
  return `\`${word}\` is an unknown macro and may stand for \`inline\` or \`static\``;
}
