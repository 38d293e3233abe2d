/** Reads a class, union or enum: its bases, its members, and the parts by which two definitions are compared. */
import type { ClassHead } from "./class-head.js";
import { type Context, entityOf, type Item } from "./context.js";
import { listItems, nameParts } from "./extents.js";
import type { ClassDeclaration, ClassPart, Declaration, Type } from "./records.js";
import { spell } from "./spelling.js";
import type { Statement } from "./statement.js";
import type { Range, TokenStream } from "./stream.js";
import { nameOf, readType } from "./types.js";

const ACCESS_WORDS = new Set(["public", "protected", "private"]);
const SIGNAL_LABELS = new Set(["__qt_signals", "signals", "Q_SIGNALS"]);
const NO_DATA_MEMBER = new Set(["friend", "using", "typedef", "template", "static", "static_assert"]);

export function readClass(context: Context, statement: Statement, head: ClassHead): ClassDeclaration {
  const { stream } = context;
  const { name, body } = head;
  const parts = nameParts(stream, name.from, name.to);
  const nameAt = parts.at(-1)?.from ?? head.key;
  const attributes = stream.attributesAround(head.key + 1, head.to);
  const content = body === undefined ? undefined : { from: head.bases?.from ?? body, to: head.to };
  const extent = { statement, nameAt, content };
  const declaration = entityOf(
    context,
    "class",
    nameOf(stream, name.from, parts),
    extent,
    attributes,
  ) as ClassDeclaration;
  declaration.key = stream.text(head.key) as ClassDeclaration["key"];
  if (head.scoped) declaration.scoped = true;
  if (head.bases) declaration.bases = listItems(stream, head.bases).map((base) => readBase(stream, base));
  if (body === undefined || !content) return declaration;

  declaration.hash = hashAfterName(stream, head, content);
  declaration.parts = head.bases
    ? [layoutPart(stream, declaration, { from: head.bases.from - 1, to: head.bases.to })]
    : [];
  if (declaration.key === "enum") readEnumerators(context, declaration, body);
  else {
    const packing = attributes.packed ? 1 : stream.notes.packing(body);
    if (packing) declaration.packing = packing;
    const className = parts.length > 0 ? stream.text(nameAt) : "";
    stream.descend(body, () => readMembers(context, declaration, className, body));
  }
  return declaration;
}

/** Unknown words between the name and the bases are attributes too, but `final` is not. */
function hashAfterName(stream: TokenStream, head: ClassHead, content: Range): string {
  return stream.hash(stream.text(head.name.to) === "final" ? head.name.to : content.from, content.to);
}

function readBase(stream: TokenStream, { from, to }: Range): Type {
  let at = from;
  while (ACCESS_WORDS.has(stream.text(at)) || stream.text(at) === "virtual") at++;
  return readType(stream, { from: at, to });
}

function partOf(
  stream: TokenStream,
  declaration: ClassDeclaration,
  { from, to }: Range,
  textEnd = to,
): ClassPart {
  const part: ClassPart = {
    text: spell(stream, from, textEnd),
    // A part has no path of its own, so one from an included file points at its class.
    line: stream.notes.path(from) === declaration.path ? stream.line(from) : declaration.line,
    hash: stream.hash(from, to),
  };
  const doubt = stream.notes.doubt(from, to);
  if (doubt) part.doubt = doubt;
  return part;
}

function layoutPart(stream: TokenStream, declaration: ClassDeclaration, range: Range): ClassPart {
  const part = partOf(stream, declaration, range);
  part.layout = part.hash;
  return part;
}

function readEnumerators({ stream, uses }: Context, declaration: ClassDeclaration, body: number): void {
  declaration.enumerators = [];
  for (const item of listItems(stream, stream.inside(body))) {
    if (stream.isName(item.from)) declaration.enumerators.push(stream.text(item.from));
    declaration.parts!.push(layoutPart(stream, declaration, item));
    uses.add({ from: item.from + 1, to: item.to });
  }
}

function readMembers(outer: Context, declaration: ClassDeclaration, className: string, body: number): void {
  const { stream, uses, counts, readItem } = outer;
  const { visibility, doubt, key } = declaration;
  const access = key === "class" ? "private" : undefined;
  const context: Context = { stream, uses, counts, readItem, className, access, visibility, doubt };
  const members: Declaration[] = (declaration.members = []);
  const limit = stream.partner(body);
  let item: Item | undefined;
  for (let at = body + 1; at < limit;) {
    const labelEnd = readLabel(context, at);
    if (labelEnd !== undefined) {
      declaration.parts!.push(partOf(stream, declaration, { from: at, to: labelEnd }));
      at = labelEnd;
    } else if (stream.text(at) === ";") at++;
    else {
      item = readItem(context, at, limit, item);
      for (const member of item.declarations) members.push(member);
      const part = memberPart(stream, declaration, item);
      declaration.parts!.push(part);
      if (item.kind === "unparsed" && !NO_DATA_MEMBER.has(stream.text(at))) {
        part.doubt ??= `the member on line ${part.line} could not be parsed`;
        declaration.contentDoubt ??= part.doubt;
      }
      at = item.to;
    }
  }
}

/** Applies the access label that starts here, Qt's too, and returns its end. */
function readLabel(context: Context, at: number): number | undefined {
  const { stream } = context;
  const word = stream.text(at);
  const signal = SIGNAL_LABELS.has(word);
  if (!signal && !ACCESS_WORDS.has(word)) return undefined;
  const colon = !signal && stream.isName(at + 1) ? at + 2 : at + 1;
  if (stream.text(colon) !== ":") return undefined;
  context.signal = signal;
  context.access = word === "private" || word === "protected" ? word : undefined;
  return colon + 1;
}

function memberPart(stream: TokenStream, declaration: ClassDeclaration, item: Item): ClassPart {
  const to = stream.text(item.to - 1) === ";" ? item.to - 1 : item.to;
  const headEnd = Math.min(to, item.headEnd);
  const part = partOf(stream, declaration, { from: item.from, to }, headEnd);
  if (item.declarations.some(shapesLayout))
    part.layout = hashWithout(stream, item.from, headEnd, item.initializers);
  return part;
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
