/**
 * What each unit defines for others and what it uses of theirs, worked out from the blocks' summaries alone.
 * Bodies are not resolved, so a unit is taken to use a symbol if it holds the declaration and mentions the name.
 */
import { isDeepStrictEqual } from "node:util";
import type { References } from "../build/model.js";
import { append, distinct, getOrCreate } from "../support/collections.js";
import { DECLARATION_SIZE, DEFINITION_SIZE } from "./reference-hashes.js";
import type { SymbolBlock } from "./symbol-block.js";

/** Names and symbols are numbered densely, so that the pass over each unit needs only arrays. */
interface Definition {
  symbol: number;
  triggers: [number, number];
}

interface NumberedBlock {
  own: boolean;
  defines: number[];
  declares: Definition[];
  names: number[];
  mentions: number[];
}

/** A declaration that fits no definition is matched by name, unless that name is a large set of overloads. */
const MOST_NAMESAKES = 4;

/** One entry for each list of blocks. */
export function findReferences(units: (readonly SymbolBlock[])[]): References[] {
  const table = new DefinitionTable();
  const byId = new Map<string, { block: SymbolBlock; numbered: NumberedBlock }>();
  const held = units.map((blocks) =>
    blocks.map(
      (block) => getOrCreate(byId, block.id, () => ({ block, numbered: table.add(block) })).numbered,
    ),
  );
  for (const { block, numbered } of byId.values()) table.complete(block, numbered);

  const mentionedBy = new Int32Array(table.nameCount).fill(-1);
  return held.map((blocks, unit) => {
    const isMentioned = (name: number): boolean => mentionedBy[name] === unit;
    const mention = (block: NumberedBlock): void => {
      for (const name of block.mentions) mentionedBy[name] = unit;
    };
    for (const block of blocks) if (block.own) mention(block);
    // Inline code needs nothing until it is used, and it is used by what comes after it.
    for (const block of blocks.toReversed()) if (!block.own && block.names.some(isMentioned)) mention(block);
    const defines = new Set<number>();
    const uses = new Set<number>();
    for (const block of blocks) {
      for (const symbol of block.defines) defines.add(symbol);
      for (const { symbol, triggers } of block.declares) {
        if (isMentioned(triggers[0]) || isMentioned(triggers[1])) uses.add(symbol);
      }
    }
    const definesInSource = blocks.flatMap((block) => (block.own ? block.defines : []));
    return {
      defines: [...defines],
      definesInSource,
      uses: [...uses].filter((symbol) => !defines.has(symbol)),
    };
  });
}

/** Whether `findReferences` makes the same of both. */
export function haveSameReferences(blocks: readonly SymbolBlock[], others: readonly SymbolBlock[]): boolean {
  const isSame = (block: SymbolBlock, other: SymbolBlock): boolean =>
    block.id === other.id ||
    (block.own === other.own &&
      (["inlineNames", "mentions", "definitions", "declarations"] as const).every((part) =>
        isDeepStrictEqual(block[part], other[part]),
      ));
  return blocks.length === others.length && blocks.every((block, at) => isSame(block, others[at]!));
}

class DefinitionTable {
  private readonly names = new Map<number, number>();
  private readonly symbols = new Map<number, number>();
  private readonly byKey = new Map<number, Definition>();
  private readonly byScope = new Map<number, Definition[]>();
  private readonly listed = new Set<number>();

  get nameCount(): number {
    return this.names.size;
  }

  add({ definitions, inlineNames, own }: SymbolBlock): NumberedBlock {
    const defines: number[] = [];
    for (let at = 0; at < definitions.length; at += DEFINITION_SIZE) {
      const [key, scope, first] = [definitions[at]!, definitions[at + 1]!, definitions[at + 2]!];
      const symbol = getOrCreate(this.symbols, joinHashes(key, first), () => this.symbols.size);
      defines.push(symbol);
      if (this.listed.has(joinHashes(key, scope))) continue;
      this.listed.add(joinHashes(key, scope));
      const definition: Definition = {
        symbol,
        triggers: [this.name(first), this.name(definitions[at + 3]!)],
      };
      this.byKey.set(key, definition);
      append(this.byScope, scope, definition);
    }
    const names = Array.from(inlineNames, (hash) => this.name(hash));
    return { own, defines, names, declares: [], mentions: [] };
  }

  /** Fills in what depends on the other blocks, once all are added. */
  complete({ declarations, mentions }: SymbolBlock, numbered: NumberedBlock): void {
    const declared: Definition[] = [];
    for (let at = 0; at < declarations.length; at += DECLARATION_SIZE) {
      const [key, scope] = [declarations[at]!, declarations[at + 1]!];
      const exact = this.byKey.get(key);
      const inScope = this.byScope.get(scope) ?? [];
      if (exact) declared.push(exact);
      else if (key === scope || inScope.length <= MOST_NAMESAKES)
        for (const each of inScope) declared.push(each);
    }
    numbered.declares = distinct(declared);
    for (const hash of mentions) {
      const name = this.names.get(hash);
      if (name !== undefined) numbered.mentions.push(name);
    }
  }

  private name(hash: number): number {
    return getOrCreate(this.names, hash, () => this.names.size);
  }
}

/** Short hashes collide in a large project; two of them in one exact number hardly do. */
function joinHashes(first: number, second: number): number {
  return first * 2 ** 24 + (second & 0xffffff);
}
