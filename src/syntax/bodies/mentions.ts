/** Collects what the bodies and initializers of one chunk mention; see `Chunk.mentions`. */
import { ARROW, DOT, LAST_PUNCTUATOR, OPEN_PAREN, SCOPE } from "../../preprocess/lex/tokens.js";
import { wordSet } from "../../support/collections.js";
import type { Range, TokenStream } from "../tokens/stream.js";
import type { Word } from "../tokens/vocabulary.js";

const PLAIN = 1;
const MEMBER = 2;
const WRITE = 4;

const SYMBOL_IN_QUOTES = /^"[A-Za-z_]\w{2,}"$/;
const WRITES_BEFORE = wordSet("++ -- &");
const SWAPS = wordSet("swap exchange");
const WRITES_AFTER = wordSet("= ++ -- += -=");

let chunksStarted = 0;

export class Mentions {
  private readonly found = new Set<string>();
  private readonly chunk = ++chunksStarted;

  constructor(private readonly stream: TokenStream) {}

  list(): string[] {
    return [...this.found];
  }

  add({ from, to }: Range): void {
    const { ids, vocabulary } = this.stream;
    for (let at = from; at < to; at++) {
      const id = ids[at]!;
      if (id <= LAST_PUNCTUATOR) continue;
      const word = vocabulary.word(id);
      if (word.role === "name") this.addName(word, at);
      else if (word.role === "literal" && SYMBOL_IN_QUOTES.test(word.text)) this.found.add(word.text);
    }
  }

  private addName(word: Word, at: number): void {
    const { ids } = this.stream;
    const seen = word.lastChunk === this.chunk ? word.formsMet : 0;
    let forms = ids[at - 1] === DOT || ids[at - 1] === ARROW ? MEMBER : PLAIN;
    if (forms === PLAIN && mayBeWritten(ids, at) && isWritten(this.stream, at)) forms |= WRITE;
    if ((forms & ~seen) === 0) return;
    word.lastChunk = this.chunk;
    word.formsMet = seen | forms;
    this.found.add(forms & MEMBER ? `.${word.text}` : word.text);
    if (forms & WRITE) this.found.add(`${word.text}=`);
  }
}

/** Most names are called, or qualify or declare another. */
function mayBeWritten(ids: Int32Array, name: number): boolean {
  return ids[name + 1] !== OPEN_PAREN && ids[name + 1] !== SCOPE && ids[name + 1]! <= LAST_PUNCTUATOR;
}

function isWritten(stream: TokenStream, name: number): boolean {
  let [before, after] = [name - 1, name + 1];
  while (stream.text(before) === "::") before -= stream.isName(before - 1) ? 2 : 1;
  while (stream.text(after) === "[") after = stream.after(after);
  const sign = stream.text(before);
  // After a type it is a local of the same name, and after an operand `&` takes no address.
  const followsWord = ["name", "builtin", "literal"].includes(
    stream.role(sign === "&" || sign === "*" ? before - 1 : before),
  );
  if (followsWord || sign === "const") return false;
  const isSwapped =
    sign === "("
      ? SWAPS.has(stream.text(before - 1))
      : stream.text(after) === ")" && SWAPS.has(stream.text(stream.partner(after) - 1));
  return isSwapped || WRITES_BEFORE.has(sign) || WRITES_AFTER.has(stream.text(after));
}
