/** The tokens of one chunk, ready to read: attributes set aside, `>>` split in two, brackets paired. */
import { hash } from "node:crypto";
import { LIMITS, LimitError } from "../../support/limits.js";
import type { ExpandedText } from "../../preprocess/output.js";
import {
  CLOSE_BRACE,
  CLOSE_BRACKET,
  CLOSE_PAREN,
  GREATER,
  LAST_PUNCTUATOR,
  NO_TOKEN,
  OPEN_BRACE,
  OPEN_BRACKET,
  OPEN_PAREN,
  SEMICOLON,
  SHIFT_RIGHT,
  STAR,
} from "../../preprocess/lex/tokens.js";
import { type Attributes, readAttributes } from "./attributes.js";
import { Notes } from "./notes.js";
import { Timeline } from "./timeline.js";
import type { Role, Vocabulary } from "./vocabulary.js";

/** Positions in a stream; `to` is exclusive. */
export interface Range {
  from: number;
  to: number;
}

export interface FileText {
  path: string;
  text: ExpandedText;
}

const LONGEST_ATTRIBUTE = 2000;

export function checkNesting(depth: number, path: string): void {
  if (depth <= LIMITS.nestingDepth) return;
  throw new LimitError(`code is nested deeper than the nesting depth limit of ${LIMITS.nestingDepth}`, path);
}

export class TokenStream {
  readonly ids: Int32Array;
  readonly notes = new Notes();
  readonly files: string[];
  length = 0;
  /** As in `ExpandedText`: negative for a token that a macro made. */
  private readonly lines: Int32Array;
  /** For each bracket, the position of its partner plus one; 0 where it has none. */
  private readonly partners: Int32Array;
  /** By the position of the token that follows them. */
  private readonly attributes = new Map<number, Attributes>();
  private depth = 0;

  constructor(
    readonly vocabulary: Vocabulary,
    texts: readonly FileText[],
    /** Definitions are to list their parts. */
    readonly withParts = false,
  ) {
    this.files = [...new Set(texts.map(({ path }) => path))];
    let capacity = 0;
    for (const { text } of texts) capacity += text.tokens.length + countShifts(text.tokens);
    this.ids = new Int32Array(capacity);
    this.lines = new Int32Array(capacity);
    this.partners = new Int32Array(capacity);
    for (const text of texts) this.append(text);
    this.pairBrackets();
  }

  /** Empty outside the stream. */
  text(at: number): string {
    return this.vocabulary.word(this.ids[at] ?? NO_TOKEN).text;
  }

  role(at: number): Role {
    return this.vocabulary.word(this.ids[at] ?? NO_TOKEN).role;
  }

  isName(at: number): boolean {
    return this.role(at) === "name";
  }

  texts(from: number, to: number): string[] {
    const texts: string[] = [];
    for (let at = from; at < to; at++) texts.push(this.text(at));
    return texts;
  }

  written(at: number): string {
    return this.vocabulary.table.text(this.ids[at] ?? NO_TOKEN);
  }

  line(at: number): number {
    return Math.abs(this.lines[at] ?? 0);
  }

  isFromMacro(at: number): boolean {
    return (this.lines[at] ?? 0) < 0;
  }

  /** The position of the matching bracket, or -1. */
  partner(at: number): number {
    return (this.partners[at] ?? 0) - 1;
  }

  /** The position after this token, or after the whole group if it opens one. */
  after(at: number): number {
    return Math.max(at + 1, this.partners[at] ?? 0);
  }

  /** The position after the parentheses that open here, if any do. */
  afterParentheses(at: number): number {
    return this.ids[at] === OPEN_PAREN ? this.after(at) : at;
  }

  inside(open: number): Range {
    return { from: open + 1, to: Math.max(open + 1, this.partner(open)) };
  }

  /** Tells whether a range holds the word. */
  searchFor(word: string): (range: Range) => boolean {
    const id = this.vocabulary.table.intern(word);
    return ({ from, to }) => this.ids.subarray(from, to).includes(id);
  }

  hash(from: number, to: number): string {
    return this.vocabulary.table.hash(this.ids, from, to);
  }

  /** Covers all that a reader can learn from the stream. */
  fingerprint(): string {
    const lines = hash("sha1", this.lines.subarray(0, this.length));
    return JSON.stringify([this.hash(0, this.length), lines, [...this.attributes], this.notes]);
  }

  /** The attributes that stand before, between and directly after these tokens, but not inside brackets. */
  attributesAround(from: number, to: number): Attributes {
    const found: Attributes = {};
    if (this.attributes.size === 0) return found;
    for (let at = from; at <= to; at = this.after(at)) {
      const attributes = this.attributes.get(at);
      if (attributes) Object.assign(found, attributes);
    }
    return found;
  }

  /** Runs a step of a recursive descent, so that no input can overflow the stack. */
  descend<Result>(at: number, read: () => Result): Result {
    if (++this.depth > LIMITS.nestingDepth) checkNesting(this.depth, this.notes.path(at));
    const result = read();
    this.depth--;
    return result;
  }

  private append({ path, text }: FileText): void {
    const { tokens, lines } = text;
    const { mayNeedRewriting } = this.vocabulary;
    /** From each index of the text on, what to add to get a position in the stream. */
    const offsets = new Timeline<number>();
    offsets.add(0, this.length);
    let copied = 0;
    const copyUpTo = (end: number): void => {
      this.ids.set(tokens.subarray(copied, end), this.length);
      this.lines.set(lines.subarray(copied, end), this.length);
      this.length += end - copied;
    };
    for (let at = 0; at < tokens.length; at++) {
      const id = tokens[at]!;
      if (id >= mayNeedRewriting.length || mayNeedRewriting[id] === 0) continue;
      const end = id === SHIFT_RIGHT ? at + 1 : this.attributeEnd(tokens, at);
      if (end === at) continue;
      copyUpTo(at);
      if (id === SHIFT_RIGHT) {
        this.ids.fill(GREATER, this.length, this.length + 2);
        this.lines.fill(lines[at]!, this.length, this.length + 2);
        this.length += 2;
      } else this.noteAttribute(text, at, end);
      for (let next = at + 1; next <= end; next++) offsets.add(next, this.length - next);
      copied = end;
      at = end - 1;
    }
    copyUpTo(tokens.length);
    this.notes.add(path, text, (index) => index + offsets.at(index)!);
  }

  private noteAttribute({ tokens, doubts }: ExpandedText, start: number, end: number): void {
    const found = readAttributes(
      Array.from(tokens.subarray(start, end), (id) => this.vocabulary.word(id).text),
    );
    // The doubts on tokens that are set aside would go with them.
    const doubt = found?.placement && doubts.find(({ from, to }) => from < end && to > start)?.reason;
    if (doubt) found.placementDoubt = doubt;
    if (found) this.attributes.set(this.length, { ...this.attributes.get(this.length), ...found });
  }

  private attributeEnd(tokens: Int32Array, at: number): number {
    const id = tokens[at]!;
    if (id === OPEN_BRACKET && tokens[at + 1] === OPEN_BRACKET) {
      return groupEnd(tokens, at, OPEN_BRACKET, CLOSE_BRACKET) ?? at;
    }
    const { role, text } = this.vocabulary.word(id);
    if (role === "attribute" || (tokens[at - 1] === STAR && text === "restrict")) return at + 1;
    if (role !== "attribute-call" || tokens[at + 1] !== OPEN_PAREN) return at;
    return groupEnd(tokens, at + 1, OPEN_PAREN, CLOSE_PAREN) ?? at;
  }

  /** Braces outrank the other brackets, so a stray parenthesis harms nothing outside its block. */
  private pairBrackets(): void {
    const { ids, partners } = this;
    const open: number[] = [];
    for (let at = 0; at < this.length; at++) {
      const id = ids[at]!;
      if (id > LAST_PUNCTUATOR) continue;
      if (id === OPEN_PAREN || id === OPEN_BRACE || id === OPEN_BRACKET) {
        if (open.push(at) > LIMITS.nestingDepth) checkNesting(open.length, this.notes.path(at));
        continue;
      }
      const opener = openerOf(id);
      if (opener === NO_TOKEN) continue;
      if (id === CLOSE_BRACE)
        while (open.length > 0 && ids[open[open.length - 1]!] !== OPEN_BRACE) open.pop();
      if (open.length === 0 || ids[open[open.length - 1]!] !== opener) continue;
      const partner = open.pop()!;
      partners[partner] = at + 1;
      partners[at] = partner + 1;
    }
  }
}

function openerOf(id: number): number {
  if (id === CLOSE_PAREN) return OPEN_PAREN;
  if (id === CLOSE_BRACE) return OPEN_BRACE;
  return id === CLOSE_BRACKET ? OPEN_BRACKET : NO_TOKEN;
}

function countShifts(tokens: Int32Array): number {
  let count = 0;
  for (let at = tokens.indexOf(SHIFT_RIGHT); at >= 0; at = tokens.indexOf(SHIFT_RIGHT, at + 1)) count++;
  return count;
}

function groupEnd(tokens: Int32Array, from: number, open: number, close: number): number | undefined {
  const limit = Math.min(tokens.length, from + LONGEST_ATTRIBUTE);
  let depth = 0;
  for (let at = from; at < limit && tokens[at] !== SEMICOLON; at++) {
    if (tokens[at] === open) depth++;
    else if (tokens[at] === close && --depth === 0) return at + 1;
  }
  return undefined;
}
