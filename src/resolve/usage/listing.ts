/** The functions and variables of one chunk, as written. Units share it. */
import { append, getOrCreate } from "../../support/collections.js";
import type { Code } from "../../syntax/bodies/code.js";
import type {
  Chunk,
  ClassDeclaration,
  Declaration,
  FunctionDeclaration,
  MacroBody,
  NamespaceDeclaration,
  PlacedChunk,
  VariableDeclaration,
} from "../../syntax/records.js";
import type { TokenStream } from "../../syntax/tokens/stream.js";

type Container = NamespaceDeclaration | ClassDeclaration;
export type Named = FunctionDeclaration | VariableDeclaration;
export type Root = Named | ClassDeclaration | MacroBody;

export interface Listing<Kind = Named> {
  declaration: Kind;
  containers: Container[];
}

export interface ChunkListing {
  byName: Map<string, Listing[]>;
  roots: Listing<Root>[];
  /** All that has code. */
  bodies: Listing<Named | MacroBody>[];
  /** These fill as they are asked for. */
  code: Map<number, Code>;
  tokens?: TokenStream;
  /** Without the dot before a member. */
  mentions?: Set<string>;
}

const listings = new WeakMap<Chunk, ChunkListing>();

export function listingOf(chunk: Chunk): ChunkListing {
  return getOrCreate(listings, chunk, () => list(chunk));
}

export function tokensOf(placed: PlacedChunk): TokenStream {
  return (listingOf(placed.chunk).tokens ??= placed.tokens!());
}

function list({ declarations }: Chunk): ChunkListing {
  const listing: ChunkListing = { byName: new Map(), roots: [], bodies: [], code: new Map() };
  const visit = (inside: Declaration[], containers: Container[]): void => {
    const inClass = containers.at(-1)?.kind === "class";
    for (const declaration of inside) {
      if ("code" in declaration && declaration.kind !== "class")
        listing.bodies.push({ declaration, containers });
      if ("instantiation" in declaration) {
        if (declaration.instantiation === "definition") listing.roots.push({ declaration, containers });
      } else if (declaration.kind === "namespace")
        visit(declaration.declarations, [...containers, declaration]);
      else if (declaration.kind === "class")
        visit(
          declaration.members ?? [],
          declaration.name.parts.length > 0 || !inClass ? [...containers, declaration] : containers,
        );
      else if (declaration.kind === "macro-body") listing.roots.push({ declaration, containers });
      else if (declaration.kind === "function" || declaration.kind === "variable") {
        append(listing.byName, declaration.name.parts.at(-1)?.text ?? "", { declaration, containers });
        if (declaration.code && (!inClass || (declaration.kind === "function" && declaration.virtual)))
          listing.roots.push({ declaration, containers });
      }
    }
  };
  visit(declarations, []);
  return listing;
}
