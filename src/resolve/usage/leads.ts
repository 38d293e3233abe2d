/** Picks the few bodies of a unit through which it may use one name. It goes by spelling, and only spares reading the rest. */
import type { FunctionDeclaration, PlacedChunk } from "../../syntax/records.js";
import { type Listing, listingOf, type Root, tokensOf } from "./listing.js";

const MOST_NAMES = 200;

/** Those that spell the name, or that of a function which does, and so on. Undefined where that is much of the unit. */
export function bodiesLeadingTo(
  name: string,
  chunks: PlacedChunk[],
  sources: ReadonlySet<string>,
): Set<Root> | undefined {
  const listings = chunks.map(({ chunk }) => listingOf(chunk));
  const found = new Set<Root>(
    listings.flatMap(({ byName }) => byName.get(name)?.map(({ declaration }) => declaration) ?? []),
  );
  const names = new Set([name]);
  for (const each of names) {
    if (names.size > MOST_NAMES) return undefined;
    const asMember = `.${each}`;
    for (const [at, listing] of listings.entries()) {
      const mentions = (listing.mentions ??= new Set(chunks[at]!.chunk.mentions));
      if (!mentions.has(each) && !mentions.has(asMember)) continue;
      const spells = tokensOf(chunks[at]!).searchFor(each);
      for (const { declaration, containers } of listing.bodies) {
        const [from, to, parameters] = declaration.code!;
        if (!spells({ from: parameters ?? from, to })) continue;
        found.add(declaration);
        const callee = declaration.kind === "function" && { declaration, containers };
        if (callee && !isAlwaysRead(callee, sources)) for (const next of spellingsOf(callee)) names.add(next);
      }
    }
  }
  return found;
}

/** An ordinary function of the source is compiled whether or not anything calls it. */
function isAlwaysRead(
  { declaration, containers }: Listing<FunctionDeclaration>,
  sources: ReadonlySet<string>,
): boolean {
  const { path, templates, inline, constexpr } = declaration;
  return sources.has(path) && !templates && !inline && !constexpr && containers.at(-1)?.kind !== "class";
}

/** Destructors and operators are used without their names, so their classes stand in. */
function spellingsOf({
  declaration: { name, parameters },
  containers,
}: Listing<FunctionDeclaration>): string[] {
  const { text } = name.parts.at(-1)!;
  if (!/^operator\b|^~/.test(text)) return [text];
  const container = containers.at(-1);
  const owner = container?.kind === "class" ? container.name.parts.at(-1) : name.parts.at(-2);
  const types = parameters.map(({ base }) =>
    typeof base === "object" && "parts" in base ? base.parts.at(-1) : undefined,
  );
  return [owner, ...types].flatMap((part) => part?.text ?? []);
}
