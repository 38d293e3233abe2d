/** Turns a unit's chunks into fragments, resolving a chunk only when no earlier unit saw it the same way. */
import { shortHash } from "../hash.js";
import type { Chunk, Declaration, NamespaceDeclaration, PlacedChunk, Type } from "../syntax/records.js";
import { type Context, type Dialect, setStandard } from "./context.js";
import { declareAlias, declareUsing } from "./declare-alias.js";
import { declareClass } from "./declare-class.js";
import { declareFunction } from "./declare-function.js";
import { asVariable, declareVariable } from "./declare-variable.js";
import { Fragment } from "./fragment.js";
import { ALIAS_TEMPLATE, NAMESPACE, NO_BINDINGS, nominate } from "./lookup.js";
import { definesMemberMention } from "./mentions.js";
import { type Recording, Scopes, UNNAMED_NAMESPACE } from "./scope.js";

interface Variant {
  dialect: Dialect;
  doubt: string | undefined;
  switchedBy: string | undefined;
  own: boolean;
  recording: Recording;
  fragment: Fragment;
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
  readonly #memos = new WeakMap<Chunk, ChunkMemo>();

  /** `share` returns the one object to be used for a fragment's content. */
  constructor(private readonly share: (fragment: Fragment) => Fragment) {}

  resolve(chunks: PlacedChunk[], dialect: Dialect, source: string | undefined): Fragment[] {
    this.#scopes.startUnit();
    setStandard(this.#scopes, dialect.standard);

    const fragments = new Set<Fragment>();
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
          this.#scopes.replay(each.recording),
      );
      if (!variant) {
        variant = {
          dialect,
          doubt,
          switchedBy,
          own,
          ...this.#resolveChunk(placed, dialect, own ? source : undefined),
        };
        // With several files in a chunk, `own` would not say which of them is the source.
        if (!own || paths.size === 1) variants.unshift(variant);
        if (variants.length > MOST_VARIANTS) variants.pop();
      }
      fragments.add(variant.fragment);
    }
    return [...fragments];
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
  ): Pick<Variant, "recording" | "fragment"> {
    const scopes = this.#scopes;
    const context: Context = {
      scopes,
      scope: scopes.root,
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
    return { recording, fragment: this.share(fragment) };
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
