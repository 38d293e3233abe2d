/** Gathers what two definitions of a class are compared by: its layout and, on request, each of its parts. */
import { digest } from "../hash.js";
import type { Item } from "./context.js";
import type { ClassDeclaration, ClassPart, Declaration } from "./records.js";
import { spell } from "./spelling.js";
import type { Range, TokenStream } from "./stream.js";

const NO_DATA_MEMBER = new Set(["friend", "using", "typedef", "template", "static", "static_assert"]);

export class Outline {
  private readonly layouts: string[] = [];
  private readonly parts: ClassPart[] = [];

  constructor(
    private readonly stream: TokenStream,
    readonly declaration: ClassDeclaration,
  ) {}

  /** For the bases or an enumerator, where every token counts. */
  addLayout(range: Range): void {
    this.add(range, range.to, this.stream.hash(range.from, range.to));
  }

  addLabel(range: Range): void {
    this.add(range, range.to, undefined);
  }

  addMember(item: Item): void {
    const { stream } = this;
    const { from } = item;
    const to = stream.text(item.to - 1) === ";" ? item.to - 1 : item.to;
    const headEnd = Math.min(to, item.headEnd);
    const layout = item.declarations.some(shapesLayout)
      ? hashWithout(stream, from, headEnd, item.initializers)
      : undefined;
    const mayHideData = item.kind === "unparsed" && !NO_DATA_MEMBER.has(stream.text(from));
    const doubt = mayHideData ? `the member on line ${stream.line(from)} could not be parsed` : undefined;
    if (doubt) this.declaration.contentDoubt ??= doubt;
    this.add({ from, to }, headEnd, layout, doubt);
  }

  finish(): void {
    const { layouts, declaration } = this;
    if (layouts.length > 0) declaration.layout = layouts.length === 1 ? layouts[0]! : digest(layouts.join());
    if (this.stream.withParts) declaration.parts = this.parts;
  }

  private add({ from, to }: Range, textEnd: number, layout: string | undefined, ownDoubt?: string): void {
    const { stream, declaration } = this;
    if (layout) this.layouts.push(layout);
    if (!stream.withParts) return;
    const doubt = stream.notes.doubt(from, to) ?? ownDoubt;
    this.parts.push({
      text: spell(stream, from, textEnd),
      // A part has no path of its own, so one from an included file points at its class.
      line: stream.notes.path(from) === declaration.path ? stream.line(from) : declaration.line,
      hash: stream.hash(from, to),
      ...(layout && { layout }),
      ...(doubt && { doubt }),
    });
  }
}

function hashWithout(stream: TokenStream, from: number, to: number, omitted: Range[]): string {
  const kept: number[] = [];
  let at = from;
  for (const range of [...omitted, { from: to, to }]) {
    while (at < range.from) kept.push(stream.ids[at++]!);
    at = range.to;
  }
  return stream.vocabulary.table.hash(kept, 0, kept.length);
}

function shapesLayout(member: Declaration): boolean {
  if (member.kind === "variable") return member.storage !== "static";
  if (member.kind === "function") return member.virtual === true;
  return member.kind === "class" && member.key !== "enum" && member.name.parts.length === 0;
}
