/**
 * Turns a unit's chunks into symbols: it looks names up as a compiler would, expands aliases, and settles each
 * entity's linkage and the key by which the linker knows it. The same chunk can mean different things after
 * different declarations, so resolving one records the names that it read and wrote. Another unit in which those
 * reads give the same values replays the writes and takes the same block of symbols, without looking at the chunk.
 * Recordings are stored, so the same goes for a unit in a later run.
 */
import { shortHash } from "../support/hash.js";
import type { StoredVariant, WorkStore } from "../support/work-store.js";
import type { Chunk, Declaration, NamespaceDeclaration, PlacedChunk, Type } from "../syntax/records.js";
import type { Recording } from "./names/cells.js";
import { type Dialect, enterModule, setDialect, type Site } from "./site.js";
import { declareAlias, declareUsing } from "./declare/alias.js";
import { declareClass } from "./declare/class.js";
import { declareFunction } from "./declare/function.js";
import { asVariable, declareVariable } from "./declare/variable.js";
import { SymbolBlock } from "../link/symbol-block.js";
import type { Usage } from "../link/usage.js";
import { findUsage } from "./usage/usage.js";
import { ALIAS_TEMPLATE, NAMESPACE, NO_BINDINGS, nominate } from "./names/lookup.js";
import { definesMemberMention } from "../link/mentions.js";
import { Scopes } from "./names/scope.js";
import { namesIn, normalize } from "./normalize.js";
import type { NormalForm } from "../link/normal-form.js";
import { type LinkedSymbol, UNNAMED_NAMESPACE } from "../link/symbol.js";

/** Gives each content one block. */
export interface BlockPool {
  share(block: SymbolBlock): SymbolBlock;
  /** A block that was shared in this run or an earlier one. */
  find(id: string): SymbolBlock | undefined;
}

/** All that a chunk's resolution depends on besides the names that it reads. */
type Setting = Pick<Site, "language" | "source" | "doubt" | "switchedBy">;

/** What resolving one chunk did in a unit. */
interface Resolution extends Setting {
  recording: Recording;
  block: SymbolBlock;
}

interface ChunkMemo {
  /** Hashes of `Chunk.mentions`. */
  mentions: number[] | undefined;
  variants: Resolution[];
  stored: StoredVariant[];
}

const MOST_VARIANTS = 24;
const SAME_SYMBOL = ["path", "line", "key", "hash"] as const;

export class Resolver {
  private readonly scopes = new Scopes();
  private readonly memos = new WeakMap<Chunk, ChunkMemo>();

  constructor(
    private readonly blocks: BlockPool,
    private readonly store: WorkStore | undefined,
  ) {}

  /** How many names it holds. */
  get size(): number {
    return this.scopes.cells.size;
  }

  /** One block for each chunk. `sources` are the files that count as the unit's own. All others are headers. */
  resolve(chunks: PlacedChunk[], dialect: Dialect, sources: ReadonlySet<string>): SymbolBlock[] {
    this.start(dialect);
    return chunks.map((placed) => this.take(placed, dialect, sources).block);
  }

  /** The chunks of the symbol's file must have been read in detail. */
  normalForm(
    chunks: PlacedChunk[],
    dialect: Dialect,
    sources: ReadonlySet<string>,
    wanted: LinkedSymbol,
  ): NormalForm | undefined {
    let form: NormalForm | undefined;
    const observe: Site["observe"] = (symbol, site, declaration) => {
      if (form || !SAME_SYMBOL.every((field) => symbol[field] === wanted[field])) return;
      const isDeclared = (name: string): boolean => chunks.some(({ chunk }) => namesIn(chunk).has(name));
      form = normalize(symbol, site, declaration, isDeclared);
    };
    this.start(dialect);
    for (const placed of chunks) {
      if (!placed.chunk.files.includes(wanted.path) || !spans(placed.chunk.declarations, wanted.line))
        this.take(placed, dialect, sources);
      else {
        const site = { ...this.siteOf(placed, dialect, this.sourceIn(placed.chunk, sources)), observe };
        this.scopes.record(() => declareAll(site, placed.chunk.declarations));
      }
      if (form) break;
    }
    return form;
  }

  /** The chunks must have been read with their tokens. */
  usage(chunks: PlacedChunk[], dialect: Dialect, sources: ReadonlySet<string>, name?: string): Usage {
    this.resolve(chunks, dialect, sources);
    let usage: Usage = [];
    this.scopes.record(() => {
      usage = findUsage(
        chunks.map((placed) => ({
          placed,
          site: this.siteOf(placed, dialect, this.sourceIn(placed.chunk, sources)),
        })),
        sources,
        name,
      );
    });
    return usage;
  }

  private start(dialect: Dialect): void {
    this.scopes.cells.startUnit();
    setDialect(this.scopes, dialect);
  }

  private take(placed: PlacedChunk, dialect: Dialect, sources: ReadonlySet<string>): Resolution {
    const { chunk, doubt, switchedBy } = placed;
    const { language } = dialect;
    const { variants } = this.memoOf(chunk);
    const source = this.sourceIn(chunk, sources);
    for (const each of variants) {
      const isAlike =
        each.language === language &&
        each.source === source &&
        each.doubt === doubt &&
        each.switchedBy === switchedBy;
      if (isAlike && this.scopes.cells.replay(each.recording)) return each;
    }
    const setting = { language, source, doubt, switchedBy };
    const newSite = (): Site => this.siteOf(placed, dialect, source);
    const variant = this.load(chunk, setting, newSite) ?? this.resolveChunk(chunk, setting, newSite());
    if (variants.unshift(variant) > MOST_VARIANTS) variants.pop();
    return variant;
  }

  private sourceIn({ declaringFiles }: Chunk, sources: ReadonlySet<string>): string | undefined {
    for (const path of declaringFiles) if (sources.has(path)) return path;
    return undefined;
  }

  private siteOf(
    { chunk, doubt, switchedBy }: PlacedChunk,
    { language }: Dialect,
    source: string | undefined,
  ): Site {
    const { scopes } = this;
    return {
      scopes,
      scope: scopes.root,
      chunkId: chunk.id,
      bindings: NO_BINDINGS,
      language,
      source,
      doubt,
      switchedBy,
      symbols: [],
      mentions: [],
    };
  }

  private memoOf(chunk: Chunk): ChunkMemo {
    let memo = this.memos.get(chunk);
    if (!memo) {
      memo = { mentions: undefined, variants: [], stored: this.store?.variantsOf(storeKey(chunk)) ?? [] };
      this.memos.set(chunk, memo);
    }
    return memo;
  }

  private load(chunk: Chunk, setting: Setting, newSite: () => Site): Resolution | undefined {
    const prefix = spellSetting(setting);
    for (const { numbers, text } of this.memoOf(chunk).stored) {
      const recording = text.startsWith(prefix) && this.scopes.cells.decode(numbers);
      const block = recording && this.blocks.find(text.slice(prefix.length));
      if (!block) continue;
      this.scopes.adopt(recording, () => declareAll(newSite(), chunk.declarations));
      return resolutionOf(setting, recording, block);
    }
    return undefined;
  }

  private resolveChunk(chunk: Chunk, setting: Setting, site: Site): Resolution {
    const { scopes } = this;
    const spelled = (this.memoOf(chunk).mentions ??= chunk.mentions.map(shortHash));
    const recording = scopes.record(() => declareAll(site, chunk.declarations));
    const { symbols, mentions } = site;
    const entered = new Set(
      symbols.flatMap(({ member }) => (member ? definesMemberMention(member.classKey) : [])),
    );
    const block = SymbolBlock.of({
      symbols,
      mentions: spelled.concat([...mentions, ...entered].map(shortHash)),
      own: setting.source !== undefined,
      total: chunk.total,
      unparsed: chunk.unparsed,
    });
    const text = spellSetting(setting) + block.id;
    this.store?.addVariant(storeKey(chunk), { numbers: scopes.cells.encode(recording), text }, MOST_VARIANTS);
    return resolutionOf(setting, recording, this.blocks.share(block));
  }
}

function storeKey({ id }: Chunk): string {
  return `resolutions ${id}`;
}

function spellSetting({ language, source, doubt, switchedBy }: Setting): string {
  return JSON.stringify([language, source, doubt, switchedBy]);
}

function resolutionOf(
  { language, source, doubt, switchedBy }: Setting,
  recording: Recording,
  block: SymbolBlock,
): Resolution {
  return { language, source, doubt, switchedBy, recording, block };
}

function declareAll(site: Site, declarations: Declaration[]): void {
  for (const declaration of declarations) {
    switch (declaration.kind) {
      case "namespace":
        declareNamespace(site, declaration);
        break;
      case "class":
        declareClass(site, declaration);
        break;
      case "function": {
        const variable = asVariable(site, declaration);
        if (variable) declareVariable(site, variable);
        else declareFunction(site, declaration);
        if (declaration.path === site.source) mentionTypes(site, declaration.parameters);
        break;
      }
      case "variable":
        declareVariable(site, declaration);
        if (declaration.path === site.source) mentionTypes(site, [declaration.type]);
        break;
      case "concept":
        site.scopes.write(site.scope.child(declaration.name), ALIAS_TEMPLATE);
        break;
      case "alias":
        declareAlias(site, declaration);
        if (site.source && declaration.origin?.path === site.source) mentionTypes(site, [declaration.type]);
        break;
      case "module":
        enterModule(site, declaration.name);
        break;
      case "macro-body":
        break;
      default:
        declareUsing(site, declaration);
    }
  }
}

function spans(declarations: Declaration[], line: number): boolean {
  return declarations.some((each) =>
    each.kind === "namespace"
      ? spans(each.declarations, line)
      : "path" in each && each.firstLine <= line && line <= each.lastLine,
  );
}

function declareNamespace(site: Site, { name, inline, declarations }: NamespaceDeclaration): void {
  const scope = site.scope.child(name || UNNAMED_NAMESPACE);
  site.scopes.write(scope, NAMESPACE);
  if (inline || !name) nominate(site.scopes, site.scope, scope);
  declareAll({ ...site, scope }, declarations);
}

/** A source that names a class in a parameter or variable may well call its members. */
function mentionTypes(site: Site, types: Type[]): void {
  for (const { base } of types) {
    if (typeof base === "string" || Array.isArray(base)) continue;
    for (const part of base.parts) {
      site.mentions.push(part.text);
      mentionTypes(site, part.arguments ?? []);
    }
  }
}
