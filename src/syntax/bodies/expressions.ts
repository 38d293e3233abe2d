/** Reads an expression by precedence climbing. A token that fits nowhere starts another expression. */
import { wordSet } from "../../support/collections.js";
import { nameOf, readType } from "../declarations/types.js";
import { angleEnd, nameEnd, operatorEnd } from "../tokens/extents.js";
import type { Range, TokenStream } from "../tokens/stream.js";
import { type Code, NOTHING } from "./code.js";
import { literalType } from "./literals.js";

const LOOSEST_FIRST = [
  "= += -= *= /= %= &= |= ^= <<= >>= ? :",
  "||",
  "&&",
  "|",
  "^",
  "&",
  "== !=",
  "< > <= >= <=>",
  "<< >>",
  "+ -",
  "* / %",
];
const PRECEDENCE = new Map(
  LOOSEST_FIRST.flatMap((signs, level) => signs.split(" ").map((sign) => [sign, level] as const)),
);
const PREFIXES = wordSet("& * + - ! ~ ++ --");
const UNEVALUATED = wordSet("sizeof alignof decltype typeof typeid noexcept requires");
const AFTER_TEMPLATE = wordSet("( :: { ) , ; } ]");
const LONGEST_ARGUMENTS = 64;
/** Keeps the tree shallow, whatever the length of the expression. */
const LONGEST_CHAIN = 48;

/** Statements hold expressions, and lambdas hold statements; this is the way back. */
export interface Nested {
  statements(stream: TokenStream, range: Range): Code[];
  parameters(stream: TokenStream, open: number): Code[];
}

export function readExpression(stream: TokenStream, range: Range, nested: Nested): Code {
  const parts = new ExpressionReader(stream, range, nested).readAll();
  return parts.length === 1 ? parts[0]! : { kind: "block", parts };
}

/** The items between the brackets that open here. */
export function readOperands(stream: TokenStream, open: number, nested: Nested): Code[] {
  return new ExpressionReader(stream, stream.inside(open), nested).readAll();
}

class ExpressionReader {
  private at: number;
  private readonly limit: number;

  constructor(
    private readonly stream: TokenStream,
    { from, to }: Range,
    private readonly nested: Nested,
  ) {
    [this.at, this.limit] = [from, to];
  }

  /** One for each stretch between commas. */
  readAll(): Code[] {
    const items: Code[] = [];
    for (; this.at < this.limit; this.at++) {
      const parts: Code[] = [];
      while (this.at < this.limit && this.word() !== ",") parts.push(this.binary(0));
      items.push(parts.length === 1 ? parts[0]! : { kind: "block", parts });
    }
    return items;
  }

  private word(ahead = 0): string {
    return this.at + ahead < this.limit ? this.stream.text(this.at + ahead) : "";
  }

  private binary(least: number): Code {
    let left = this.unary();
    for (let length = 0; length < LONGEST_CHAIN; length++) {
      // The stream has `>>` as two tokens.
      const sign = this.word() === ">" && this.word(1) === ">" ? ">>" : this.word();
      const level = PRECEDENCE.get(sign);
      if (level === undefined || level < least) break;
      const line = this.stream.line(this.at);
      this.at += sign === ">>" ? 2 : 1;
      left = { kind: "operator", sign, operands: [left, this.binary(level + 1)], line };
    }
    return left;
  }

  private unary(): Code {
    const { stream } = this;
    const wrappers: ((operand: Code) => Code)[] = [];
    while (wrappers.length < LONGEST_CHAIN) {
      const [sign, line] = [this.word(), stream.line(this.at)];
      if (PREFIXES.has(sign))
        wrappers.push((operand) => ({ kind: "operator", sign, operands: [operand], line }));
      else if (sign === "(" && this.isCast()) {
        const type = readType(stream, stream.inside(this.at));
        wrappers.push((operand) => ({ kind: "cast", type, operands: [operand], line }));
      } else break;
      this.at = stream.after(this.at);
    }
    return wrappers.reduceRight((operand, wrap) => wrap(operand), this.postfix(this.primary()));
  }

  private isCast(): boolean {
    const { stream, at } = this;
    const after = stream.after(at);
    if (after >= this.limit || after === at + 1) return false;
    if (stream.role(after) !== "punctuator") return true;
    const last = stream.text(after - 2);
    return last === "*" || last === "&" || stream.role(after - 2) === "builtin";
  }

  private postfix(first: Code): Code {
    const { stream } = this;
    let code = first;
    for (let length = 0; length < LONGEST_CHAIN; length++) {
      const [sign, line] = [this.word(), stream.line(this.at)];
      if (sign === "(" || (sign === "{" && code.kind === "name"))
        code = { kind: "call", callee: code, operands: this.operands(), line };
      else if (sign === "[")
        code = { kind: "operator", sign: "[]", operands: [code, ...this.operands()], line };
      else if (sign === "++" || sign === "--") this.at++;
      else if (sign === "." || sign === "->") {
        this.at += this.word(1) === "template" ? 2 : 1;
        const member = this.name();
        const name = member.kind === "name" && member.name.parts.length === 1 && member.name.parts[0];
        code = name
          ? { kind: "member", object: code, arrow: sign === "->", name, line }
          : { kind: "block", parts: [code] };
      } else break;
    }
    return code;
  }

  private operands(): Code[] {
    const open = this.at;
    this.at = this.stream.after(open);
    return readOperands(this.stream, open, this.nested);
  }

  private primary(): Code {
    const { stream, at } = this;
    const [word, line] = [this.word(), stream.line(at)];
    if (word === "" || word === ",") return NOTHING;
    if (stream.isName(at) || word === "::" || word === "operator") return this.name();
    if (word === "[") return this.lambda();
    if (word === "{") {
      this.at = stream.after(at);
      const parts =
        stream.text(this.at - 2) === ";"
          ? this.nested.statements(stream, stream.inside(at))
          : readOperands(stream, at, this.nested);
      return { kind: "block", parts };
    }
    if (word === "(") {
      const parts = this.operands();
      return parts.length === 1 ? parts[0]! : { kind: "block", parts };
    }
    this.at++;
    if (word === "this") return { kind: "this" };
    if (word === "new") return this.allocation(line);
    if (UNEVALUATED.has(word)) return this.unevaluated(word, line);
    const typeEnd = word.endsWith("_cast") ? angleEnd(stream, this.at, this.limit) : undefined;
    if (typeEnd !== undefined || (stream.role(at) === "builtin" && this.word() === "(")) {
      const type = readType(stream, typeEnd ? { from: at + 2, to: typeEnd - 1 } : { from: at, to: at + 1 });
      this.at = typeEnd ?? this.at;
      return { kind: "cast", type, operands: this.operands(), line };
    }
    while (word.endsWith('"') && this.word().endsWith('"')) this.at++;
    return { kind: "literal", type: literalType(stream, at) };
  }

  private name(): Code {
    const { stream, limit } = this;
    const from = this.at;
    const parts: Range[] = [];
    for (let at = this.word() === "::" ? from + 1 : from; at < limit; at = this.at + 1) {
      if (stream.text(at) === "template") at++;
      if (!stream.isName(at) && stream.text(at) !== "operator") break;
      this.at = stream.isName(at) ? (this.argumentsEnd(at + 1) ?? at + 1) : operatorEnd(stream, at, limit);
      parts.push({ from: at, to: this.at });
      if (this.word() !== "::") break;
    }
    if (parts.length > 0) return { kind: "name", name: nameOf(stream, from, parts), line: stream.line(from) };
    this.at++;
    return NOTHING;
  }

  /** Undefined where the `<` is more likely a comparison. */
  private argumentsEnd(open: number): number | undefined {
    const { stream } = this;
    if (stream.text(open) !== "<") return undefined;
    const end = angleEnd(stream, open, Math.min(this.limit, open + LONGEST_ARGUMENTS));
    if (end === undefined || (end < this.limit && !AFTER_TEMPLATE.has(stream.text(end)))) return undefined;
    const joins = (word: string, at: number): boolean =>
      word === "||" || (word === "&&" && stream.role(open + at + 1) !== "punctuator");
    return stream.texts(open, end).some(joins) ? undefined : end;
  }

  private lambda(): Code {
    const { stream } = this;
    const captures = stream.inside(this.at);
    const parts: Code[] = [];
    for (let at = captures.from; at < captures.to; at++) {
      if (!stream.isName(at) || stream.text(at + 1) !== "=") continue;
      parts.push({
        kind: "local",
        name: stream.text(at),
        type: undefined,
        from: "given",
        operands: [],
        line: 0,
      });
    }
    this.at = stream.after(this.at);
    if (this.word() === "(") parts.push(...this.nested.parameters(stream, this.at));
    while (this.at < this.limit && this.word() !== "{") this.at = stream.after(this.at);
    const body = this.at < this.limit ? this.nested.statements(stream, stream.inside(this.at)) : [];
    this.at = stream.after(this.at);
    return { kind: "block", parts: parts.concat(body) };
  }

  private allocation(line: number): Code {
    const { stream } = this;
    const from = stream.afterParentheses(this.at);
    this.at = Math.max(from, nameEnd(stream, from, this.limit));
    if (this.at === from) return NOTHING;
    const type = readType(stream, { from, to: this.at });
    if (this.word() === "*") return NOTHING;
    return { kind: "new", type, operands: ["(", "{"].includes(this.word()) ? this.operands() : [], line };
  }

  private unevaluated(word: string, line: number): Code {
    const { stream, at } = this;
    if (this.word() !== "(") {
      if (!UNEVALUATED.has(this.word())) this.unary();
      return NOTHING;
    }
    this.at = stream.after(at);
    if (word === "requires" && this.word() === "{") this.at = stream.after(this.at);
    const isName = word === "sizeof" && nameEnd(stream, at + 1, this.at) === this.at - 1;
    return isName
      ? { kind: "sizeof", type: readType(stream, stream.inside(at)), operands: [], line }
      : NOTHING;
  }
}
