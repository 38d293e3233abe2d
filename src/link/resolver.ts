/** Turns a unit's chunks into fragments, resolving a chunk only when no earlier unit saw it the same way. */
import { getOrCreate } from "../collections.js";
import { shortHash } from "../hash.js";
import type { Chunk, Declaration, NamespaceDeclaration, PlacedChunk, Type } from "../syntax/records.js";
import type { Recording } from "./cells.js";
import { type Context, type Dialect, setStandard } from "./context.js";
import { declareAlias, declareUsing } from "./declare-alias.js";
import { declareClass } from "./declare-class.js";
import { declareFunction } from "./declare-function.js";
import { asVariable, declareVariable } from "./declare-variable.js";
import { Fragment } from "./fragment.js";
import { ALIAS_TEMPLATE, NAMESPACE, NO_BINDINGS, nominate } from "./lookup.js";
import { definesMemberMention } from "./mentions.js";
import { Scopes, UNNAMED_NAMESPACE } from "./scope.js";

/** What resolving one chunk did in a unit. */
export interface Step extends Pick<Chunk, "files" | "leaves"> {
  /** The chunk, and all that its resolution depends on besides the names that it reads. */
  origin: string;
  /** Undefined for a unit's first step, which only sets it up. */
  fragment: Fragment | undefined;
  portableRecording(): Recording;
}

interface Variant extends Step {
  dialect: Dialect;
  doubt: string | undefined;
  switchedBy: string | undefined;
  own: boolean;
  recording: Recording;
}

interface ChunkMemo {
  paths: Set<string>;
  /** Hashes of `Chunk.uses`. */
  uses: number[];
  variants: Variant[];
}

const MOST_VARIANTS = 24;

export class Resolver {
  readonly #scopes = new Scopes();
  readonly #firstSteps = new Map<number, Step>();
  readonly #memos = new WeakMap<Chunk, ChunkMemo>();

  /** `share` returns the one object to be used for a fragment's content. */
  constructor(private readonly share: (fragment: Fragment) => Fragment) {}

  resolve(chunks: PlacedChunk[], dialect: Dialect, source: string | undefined): Step[] {
    const steps = [this.#start(dialect.standard)];
    for (const placed of chunks) {
      const { chunk, doubt, switchedBy } = placed;
      const { paths, variants } = this.#memoOf(chunk);
      const own = source !== undefined && paths.has(source);
      let variant = variants.find(
        (each) =>
          each.dialect.platform === dialect.platform &&
          each.dialect.language === dialect.language &&
          each.own === own &&
          each.doubt === doubt &&
          each.switchedBy === switchedBy &&
          this.#scopes.cells.replay(each.recording),
      );
      if (!variant) {
        variant = this.#resolveChunk(placed, dialect, own ? source : undefined);
        // With several files in a chunk, `own` would not say which of them is the source.
        if (!own || paths.size === 1) variants.unshift(variant);
        if (variants.length > MOST_VARIANTS) variants.pop();
      }
      steps.push(variant);
    }
    return steps;
  }

  #start(standard: number): Step {
    this.#scopes.cells.startUnit();
    const recording = setStandard(this.#scopes, standard);
    return getOrCreate(this.#firstSteps, standard, () => ({
      origin: "",
      files: [],
      leaves: "",
      fragment: undefined,
      portableRecording: () => this.#scopes.portable(recording),
    }));
  }

  #memoOf(chunk: Chunk): ChunkMemo {
    let memo = this.#memos.get(chunk);
    if (!memo) {
      memo = {
        paths: collectPaths(chunk.declarations, new Set()),
        uses: chunk.uses.map(shortHash),
        variants: [],
      };
      this.#memos.set(chunk, memo);
    }
    return memo;
  }

  #resolveChunk(
    { chunk, doubt, switchedBy }: PlacedChunk,
    dialect: Dialect,
    source: string | undefined,
  ): Variant {
    const scopes = this.#scopes;
    const context: Context = {
      scopes,
      scope: scopes.root,
      chunkId: chunk.id,
      bindings: NO_BINDINGS,
      dialect,
      source,
      doubt,
      switchedBy,
      symbols: [],
      mentions: [],
    };
    const recording = scopes.record(() => declareAll(context, chunk.declarations));
    const { symbols, mentions } = context;
    const entered = new Set(
      symbols.flatMap(({ member }) => (member ? definesMemberMention(member.classKey) : [])),
    );
    const fragment = Fragment.of({
      symbols,
      mentions: this.#memoOf(chunk).uses.concat([...mentions, ...entered].map(shortHash)),
      own: source !== undefined,
      declarations: chunk.total,
      unparsed: chunk.unparsed,
    });
    return {
      dialect,
      doubt,
      switchedBy,
      own: source !== undefined,
      recording,
      origin: [chunk.id, dialect.platform, dialect.language, source, doubt, switchedBy].join(),
      files: chunk.files,
      leaves: chunk.leaves,
      fragment: this.share(fragment),
      portableRecording: () => scopes.portable(recording),
    };
  }
}

function declareAll(context: Context, declarations: Declaration[]): void {
  for (const declaration of declarations) {
    switch (declaration.kind) {
      case "namespace":
        declareNamespace(context, declaration);
        break;
      case "class":
        declareClass(context, declaration);
        break;
      case "function": {
        const variable = asVariable(context, declaration);
        if (variable) declareVariable(context, variable);
        else declareFunction(context, declaration);
        if (declaration.path === context.source) mentionTypes(context, declaration.parameters);
        break;
      }
      case "variable":
        declareVariable(context, declaration);
        if (declaration.path === context.source) mentionTypes(context, [declaration.type]);
        break;
      case "concept":
        context.scopes.write(context.scope.child(declaration.name), ALIAS_TEMPLATE);
        break;
      case "alias":
        declareAlias(context, declaration);
        break;
      default:
        declareUsing(context, declaration);
    }
  }
}

function declareNamespace(context: Context, { name, inline, declarations }: NamespaceDeclaration): void {
  const scope = context.scope.child(name || UNNAMED_NAMESPACE);
  context.scopes.write(scope, NAMESPACE);
  if (inline || !name) nominate(context.scopes, context.scope, scope);
  declareAll({ ...context, scope }, declarations);
}

/** A source that names a class in a parameter or variable may well call its members. */
function mentionTypes(context: Context, types: Type[]): void {
  for (const { base } of types) {
    if (typeof base === "string" || Array.isArray(base)) continue;
    for (const part of base.parts) {
      context.mentions.push(part.text);
      mentionTypes(context, part.arguments ?? []);
    }
  }
}

function collectPaths(declarations: Declaration[], paths: Set<string>): Set<string> {
  for (const declaration of declarations) {
    if (declaration.kind === "namespace") collectPaths(declaration.declarations, paths);
    else if ("path" in declaration) paths.add(declaration.path);
  }
  return paths;
}
