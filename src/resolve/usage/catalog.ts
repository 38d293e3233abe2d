/** The functions and variables of one unit by name. Scopes hold only types, since nothing else needs more. */
import { UNNAMED_NAMESPACE } from "../../link/symbol.js";
import { getOrCreate, groupBy } from "../../support/collections.js";
import type { Code } from "../../syntax/bodies/code.js";
import { readCode } from "../../syntax/bodies/statements.js";
import type {
  CodeRange,
  FunctionDeclaration,
  PlacedChunk,
  TemplateHead,
  VariableDeclaration,
} from "../../syntax/records.js";
import { classSlotOf } from "../declare/class.js";
import { declaringNamespace } from "../declare/facts.js";
import { bodyOf } from "../names/lookup.js";
import { enclosingNamespace, ownerOf } from "../names/owner.js";
import type { Slot } from "../names/scope.js";
import type { Site } from "../site.js";
import { bind } from "../types/resolve-type.js";
import { matchMember, signatureOf } from "../types/signature.js";
import { type ChunkListing, type Listing, listingOf, type Named, type Root, tokensOf } from "./listing.js";

/** A chunk, and the site at which it starts. */
export interface ChunkInUnit {
  placed: PlacedChunk;
  site: Site;
}

/** One declaration in the unit. */
export interface Entry<Kind = Named> {
  declaration: Kind;
  /** Where its parameters and its body are looked up. */
  site: Site;
  /** The namespace or class that it belongs to. */
  scope: Slot;
  /** Outermost first. */
  heads: TemplateHead[];
  inClass: boolean;
  chunk: ChunkInUnit;
  /** Rises through the unit. */
  order: number;
}

/** One function, with all its declarations. */
export interface Overload {
  first: Entry<FunctionDeclaration>;
  signature: string;
  definition: Entry<FunctionDeclaration> | undefined;
  isInline: boolean;
  isInternal: boolean;
}

export interface Namesakes {
  overloads: Overload[];
  /** The full specializations of their templates. */
  specializations: Entry<FunctionDeclaration>[];
  variable: Entry<VariableDeclaration> | undefined;
}

const LINES_OF_A_CHUNK = 2 ** 24;

export class Catalog {
  private readonly listings: ChunkListing[];
  private readonly byName = new Map<string, Map<Slot, Entry[]>>();
  private readonly namesakes = new Map<Entry[], Namesakes>();

  constructor(private readonly chunks: ChunkInUnit[]) {
    this.listings = chunks.map(({ placed }) => listingOf(placed.chunk));
  }

  /** Undefined where the scope itself declares no function or variable of this name. */
  in(scope: Slot, name: string): Namesakes | undefined {
    const entries = getOrCreate(this.byName, name, () =>
      groupBy(
        this.entries((listing) => listing.byName.get(name)),
        (entry) => entry.scope,
      ),
    ).get(scope);
    return entries && getOrCreate(this.namesakes, entries, () => sortOut(entries));
  }

  /** In these files: the definitions outside classes, the virtual functions inside, and the explicit instantiations. */
  rootsIn(sources: ReadonlySet<string>, isWanted: (root: Root) => boolean): Entry<Root>[] {
    const isOwn = ({ declaration }: Listing<Root>): boolean =>
      sources.has(declaration.kind === "macro-body" ? declaration.file : declaration.path) &&
      isWanted(declaration);
    return this.entries((listing) => listing.roots.filter(isOwn));
  }

  codeOf({ placed }: ChunkInUnit, range: CodeRange): Code {
    return getOrCreate(listingOf(placed.chunk).code, range[0], () => readCode(tokensOf(placed), range));
  }

  private entries<Kind extends Root>(
    pick: (listing: ChunkListing) => Listing<Kind>[] | undefined,
  ): Entry<Kind>[] {
    const found: Entry<Kind>[] = [];
    for (let at = 0; at < this.listings.length; at++)
      for (const listed of pick(this.listings[at]!) ?? []) found.push(place(listed, this.chunks[at]!, at));
    return found;
  }
}

function place<Kind extends Root>(
  { declaration, containers }: Listing<Kind>,
  chunk: ChunkInUnit,
  position: number,
): Entry<Kind> {
  let { site } = chunk;
  const heads: TemplateHead[] = [];
  const enter = (templates: TemplateHead[] = []): Site => {
    heads.push(...templates.filter((head) => head.parameters.length > 0));
    return { ...site, bindings: bind(site.bindings, templates) };
  };
  for (const container of containers) {
    site = enter(container.kind === "class" ? container.templates : []);
    site.scope =
      container.kind === "namespace"
        ? site.scope.child(container.name || UNNAMED_NAMESPACE)
        : classSlotOf(site, container).slot;
  }
  const inClass = containers.at(-1)?.kind === "class";
  const order = position * LINES_OF_A_CHUNK;
  if (declaration.kind === "macro-body")
    return { declaration, site, scope: site.scope, heads, inClass, chunk, order };
  site = enter(declaration.templates);
  if (declaration.name.parts.length > 1 && declaration.kind !== "class") {
    const owner = ownerOf(site, declaration.name);
    site.scope = owner.scope;
    if (declaration.kind === "function" && !owner.isClass)
      site.scope = declaringNamespace(site, owner, signatureOf(site, declaration).text).scope;
  }
  const isFriend =
    declaration.kind === "function" && declaration.friend && declaration.name.parts.length === 1;
  const scope = isFriend ? enclosingNamespace(site) : site.scope;
  return { declaration, site, scope, heads, inClass, chunk, order: order + declaration.line };
}

function sortOut(entries: Entry[]): Namesakes {
  const functions = entries.filter(
    (entry): entry is Entry<FunctionDeclaration> => entry.declaration.kind === "function",
  );
  const isSpecialized = ({ declaration }: Entry): boolean =>
    declaration.templates?.at(-1)?.parameters.length === 0;
  const overloads = [
    ...groupBy(
      functions.filter((entry) => !isSpecialized(entry)),
      signatureTextOf,
    ),
  ].map(([signature, declarations]): Overload => {
    const definition = declarations.find(({ declaration }) => declaration.code);
    const first = declarations[0]!;
    return {
      first,
      signature,
      definition,
      isInline:
        definition?.inClass ||
        declarations.some(({ declaration }) => declaration.inline || declaration.constexpr),
      isInternal: first.scope.local || (first.declaration.storage === "static" && !first.inClass),
    };
  });
  const variable = entries.find(
    (entry): entry is Entry<VariableDeclaration> => entry.declaration.kind === "variable",
  );
  return { overloads, specializations: functions.filter(isSpecialized), variable };
}

function signatureTextOf({ declaration, site, inClass }: Entry<FunctionDeclaration>): string {
  if (site.language === "c") return declaration.name.parts.at(-1)!.text;
  const body = !inClass && bodyOf(site.scopes, site.scope);
  return (body ? matchMember(site, body, declaration).signature : signatureOf(site, declaration)).text;
}
