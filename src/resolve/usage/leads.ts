/** Picks the few bodies of a unit through which it may use one name. It goes by spelling, and only spares reading the rest. */
import type { FunctionDeclaration, PlacedChunk } from "../../syntax/records.js";
import { type ChunkListing, type Listing, listingOf, type Root, tokensOf } from "./listing.js";

/** The nearest come first. With a common name, spelling alone soon leads to all of the unit. */
const MOST_NAMES = 24;
/** A source that mentions fewer names is cheap to read whole, so nothing is risked for it. */
const MENTIONS_OF_A_LARGE_SOURCE = 500;

/** Those that spell the name, or that of a function which does, and so on. Undefined where all should be read. */
export function bodiesLeadingTo(
  name: string,
  chunks: PlacedChunk[],
  sources: ReadonlySet<string>,
): Set<Root> | undefined {
  const own = new Set(chunks.filter(({ chunk }) => chunk.files.some((path) => sources.has(path))));
  const isLarge =
    [...own].reduce((sum, { chunk }) => sum + chunk.mentions.length, 0) >= MENTIONS_OF_A_LARGE_SOURCE;
  const namesakes = chunks.flatMap(({ chunk }) => listingOf(chunk).byName.get(name) ?? []);
  const found = new Set<Root>(namesakes.map(({ declaration }) => declaration));
  if (!isLarge && namesakes.some(isNeverSpelled)) return undefined;

  const names = new Set([name]);
  const standIns = new Set<string>();
  let followed = 0;
  for (const each of names) {
    // A type often stands among the parameters alone, and those are no mentions.
    const searched = chunks.filter(
      (placed) => (standIns.has(each) && own.has(placed)) || mentions(placed, each),
    );
    if (searched.length > 0 && ++followed > MOST_NAMES) return isLarge ? found : undefined;
    for (const { declaration, containers } of searched.flatMap((placed) => bodiesSpelling(each, placed))) {
      found.add(declaration);
      const callee = declaration.kind === "function" && { declaration, containers };
      if (!callee || isAlwaysRead(callee, sources)) continue;
      if (!isNeverSpelled(callee)) names.add(callee.declaration.name.parts.at(-1)!.text);
      else if (!isLarge) return undefined;
      else for (const type of typesOf(callee)) for (const set of [names, standIns]) set.add(type);
    }
  }
  return found;
}

function mentions({ chunk }: PlacedChunk, name: string): boolean {
  const all = (listingOf(chunk).mentions ??= new Set(chunk.mentions.map((form) => form.replace(/^\./, ""))));
  return all.has(name);
}

function bodiesSpelling(name: string, placed: PlacedChunk): ChunkListing["bodies"] {
  const spells = tokensOf(placed).searchFor(name);
  return listingOf(placed.chunk).bodies.filter(({ declaration }) => {
    const [from, to, parameters = from] = declaration.code!;
    return spells({ from: parameters, to });
  });
}

/** An ordinary function of the source is compiled whether or not anything calls it. */
function isAlwaysRead(
  { declaration, containers }: Listing<FunctionDeclaration>,
  sources: ReadonlySet<string>,
): boolean {
  const { path, templates, inline, constexpr } = declaration;
  return sources.has(path) && !templates && !inline && !constexpr && containers.at(-1)?.kind !== "class";
}

/** A constructor, a destructor or an operator. */
function isNeverSpelled(listing: Listing): boolean {
  const name = listing.declaration.name.parts.at(-1)!.text;
  return /^operator\b|^~/.test(name) || name === ownerOf(listing);
}

function ownerOf({ declaration, containers }: Listing): string | undefined {
  const container = containers.at(-1);
  return (container?.kind === "class" ? container.name.parts.at(-1) : declaration.name.parts.at(-2))?.text;
}

/** What a caller is likely to spell in place of its name. */
function typesOf(callee: Listing<FunctionDeclaration>): string[] {
  const owner = ownerOf(callee);
  if (owner !== undefined) return [owner];
  return callee.declaration.parameters.flatMap(({ base }) =>
    typeof base === "object" && "parts" in base ? (base.parts.at(-1)?.text ?? []) : [],
  );
}
