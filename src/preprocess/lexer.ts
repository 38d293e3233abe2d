/** Splits text into preprocessing tokens. Any text is accepted: what fits no rule is a token of its own. */
import {
  APOSTROPHE,
  ASTERISK,
  BACKSLASH,
  COLON,
  DIGIT,
  EXPONENT,
  LEFT_ANGLE,
  NEWLINE,
  PERIOD,
  QUOTE,
  RIGHT_ANGLE,
  SIGN,
  SOLIDUS,
  SPACE,
  TAB,
  WORD,
} from "./bytes.js";
import { IntList } from "./int-list.js";
import { HASH, INCLUDE, INCLUDE_NEXT, LAST_PUNCTUATOR, RESERVED, type TokenTable } from "./tokens.js";

export interface LexedText {
  tokens: Int32Array;
  /** Each token's line, from 1. */
  lines: Int32Array;
  /** For each token, what precedes it: `AFTER_SPACE` and `STARTS_LINE`. */
  flags: Uint8Array;
}

export const AFTER_SPACE = 1;
/** First on its logical line. */
export const STARTS_LINE = 2;

const DIGRAPHS = { "<%": "{", "%>": "}", "<:": "[", ":>": "]", "%:": "#", "%:%:": "##" };
const PUNCTUATORS = punctuatorTrie();

// Shared by all calls, so that a file costs three allocations of the exact size.
const tokens = new IntList();
const lines = new IntList();
const flags = new IntList();

export function lex(text: string, table: TokenTable): LexedText {
  const { bytes, splices } = joinSplicedLines(text);
  const end = bytes.length - 1;
  tokens.length = lines.length = flags.length = 0;
  let line = 1;
  let flag = STARTS_LINE | AFTER_SPACE;
  let splicesPassed = 0;
  let at = 0;
  while (at < end) {
    const byte = bytes[at]!;
    if (byte <= SPACE) {
      flag |= byte === NEWLINE ? STARTS_LINE | AFTER_SPACE : AFTER_SPACE;
      if (byte === NEWLINE) line++;
      at++;
      continue;
    }
    const start = at;
    if (byte === SOLIDUS && (bytes[at + 1] === SOLIDUS || bytes[at + 1] === ASTERISK)) {
      at = endOfComment(bytes, at);
      if (bytes[start + 1] === ASTERISK) line += countNewlines(bytes, start, at);
      flag |= AFTER_SPACE;
      continue;
    }
    for (; splices[splicesPassed]! <= start; splicesPassed++) line++;
    lines.push(line);
    flags.push(flag);
    flag = 0;

    if (DIGIT[byte] || (byte === PERIOD && DIGIT[bytes[at + 1]!])) {
      at = endOfNumber(bytes, at);
    } else if (WORD[byte]) {
      while (WORD[bytes[at]!]) at++;
      if (bytes[at] === QUOTE || bytes[at] === APOSTROPHE) {
        at = endOfPrefixedLiteral(bytes, start, at);
        line += countNewlines(bytes, start, at);
      }
    } else if ((byte === LEFT_ANGLE || byte === QUOTE) && followsInclude()) {
      at = endOfHeaderName(bytes, at);
    } else if (byte === QUOTE || byte === APOSTROPHE) {
      at = endOfLiteral(bytes, at);
    } else {
      const punctuator = matchPunctuator(bytes, at);
      if (punctuator) {
        tokens.push(punctuator.id);
        at += punctuator.length;
        continue;
      }
      at++;
    }
    tokens.push(table.internBytes(bytes, start, at));
  }
  return {
    tokens: tokens.toArray(),
    lines: lines.toArray(),
    flags: new Uint8Array(flags.items.subarray(0, flags.length)),
  };
}

/**
 * The text without backslash-newline pairs and with a last newline, which ends every scan. `splices` holds the
 * offsets where pairs stood, then one past the end.
 */
function joinSplicedLines(text: string): { bytes: Buffer; splices: number[] } {
  const bytes = Buffer.from((text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text) + "\n\n");
  const splices: number[] = [];
  let read = 0;
  let written = 0;
  for (let at = bytes.indexOf(BACKSLASH); at >= 0; at = bytes.indexOf(BACKSLASH, at + 1)) {
    // Compilers forgive blanks between the backslash and the newline.
    let next = at + 1;
    while (bytes[next] === SPACE || bytes[next] === TAB) next++;
    if (bytes[next] !== NEWLINE) continue;
    bytes.copyWithin(written, read, at);
    written += at - read;
    read = next + 1;
    splices.push(written);
  }
  if (read > 0) bytes.copyWithin(written, read);
  const length = written + bytes.length - read;
  splices.push(length);
  return { bytes: bytes.subarray(0, length), splices };
}

function endOfComment(bytes: Buffer, start: number): number {
  let at = start + 2;
  if (bytes[start + 1] === SOLIDUS) {
    while (bytes[at] !== NEWLINE) at++;
    return at;
  }
  while (at < bytes.length - 1 && (bytes[at] !== ASTERISK || bytes[at + 1] !== SOLIDUS)) at++;
  return Math.min(at + 2, bytes.length);
}

function endOfNumber(bytes: Buffer, start: number): number {
  for (let at = start + 1; ; at++) {
    const byte = bytes[at]!;
    if (WORD[byte] || byte === PERIOD || (SIGN[byte] && EXPONENT[bytes[at - 1]!])) continue;
    if (byte !== APOSTROPHE || !WORD[bytes[at + 1]!]) return at;
  }
}

/** A literal that is not closed takes the rest of its line, as in GCC: `#error don't`. */
function endOfLiteral(bytes: Buffer, quote: number): number {
  let at = quote + 1;
  for (; bytes[at] !== bytes[quote]; at++) {
    if (bytes[at] === NEWLINE) return at;
    if (bytes[at] === BACKSLASH && bytes[at + 1] !== NEWLINE) at++;
  }
  return endOfSuffix(bytes, at + 1);
}

/** Other suffixes than `_name`, `s` and `sv` are macros written without a space: `"%"PRId64`. */
function endOfSuffix(bytes: Buffer, start: number): number {
  let at = start;
  while (bytes[at]! < 128 && WORD[bytes[at]!]) at++;
  return at > start && /^(_|sv?$)/.test(bytes.toString("latin1", start, at)) ? at : start;
}

/** Returns `quote` where the word before it is no prefix of a literal. */
function endOfPrefixedLiteral(bytes: Buffer, start: number, quote: number): number {
  const prefix = bytes.toString("latin1", start, quote);
  if (/^(u8|[uUL])$/.test(prefix)) return endOfLiteral(bytes, quote);
  if (!/^(u8|[uUL])?R$/.test(prefix)) return quote;
  const opening = /^"([^\s()\\]{0,16})\(/.exec(bytes.toString("latin1", quote, quote + 18));
  if (!opening) return quote;
  const closing = `)${opening[1]}"`;
  const at = bytes.indexOf(closing, quote + opening[0].length, "latin1");
  return at < 0 ? bytes.length - 1 : endOfSuffix(bytes, at + closing.length);
}

function followsInclude(): boolean {
  const count = tokens.length;
  if (count < 2 || tokens.items[count - 2] !== HASH) return false;
  const word = tokens.items[count - 1];
  return (word === INCLUDE || word === INCLUDE_NEXT) && (flags.items[count - 2]! & STARTS_LINE) !== 0;
}

/** In a header name, backslashes, apostrophes and `//` are ordinary characters. */
function endOfHeaderName(bytes: Buffer, start: number): number {
  const closing = bytes[start] === QUOTE ? QUOTE : RIGHT_ANGLE;
  let at = start + 1;
  while (bytes[at] !== closing && bytes[at] !== NEWLINE) at++;
  return bytes[at] === closing ? at + 1 : start + 1;
}

interface TrieNode {
  /** 0 where the bytes so far are only the start of a punctuator. */
  id: number;
  length: number;
  next: (TrieNode | undefined)[];
}

function matchPunctuator(bytes: Buffer, start: number): TrieNode | undefined {
  let node = PUNCTUATORS.next[bytes[start]!];
  // `vector<::a>` holds no digraph.
  if (bytes[start] === LEFT_ANGLE && bytes[start + 1] === COLON && bytes[start + 2] === COLON) {
    if (bytes[start + 3] !== COLON && bytes[start + 3] !== RIGHT_ANGLE) return node;
  }
  let longest: TrieNode | undefined;
  for (let at = start + 1; node; node = node.next[bytes[at++]!]) if (node.id) longest = node;
  return longest;
}

function punctuatorTrie(): TrieNode {
  const root = trieNode(0);
  const plain = RESERVED.slice(1, LAST_PUNCTUATOR + 1).map((text) => [text, text] as const);
  for (const [spelling, meaning] of [...plain, ...Object.entries(DIGRAPHS)]) {
    let node = root;
    for (const byte of Buffer.from(spelling)) node = node.next[byte] ??= trieNode(node.length + 1);
    node.id = RESERVED.indexOf(meaning);
  }
  return root;
}

function trieNode(length: number): TrieNode {
  return { id: 0, length, next: Array.from<TrieNode | undefined>({ length: 256 }) };
}

function countNewlines(bytes: Buffer, from: number, to: number): number {
  let count = 0;
  for (let at = from; at < to; at++) if (bytes[at] === NEWLINE) count++;
  return count;
}
