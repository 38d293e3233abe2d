/**
 * Works out what a unit really uses. It starts from the code that the unit's source has to emit, looks up each name
 * there, follows the types of expressions far enough to know whose member is called, and goes on into the inline
 * functions and template instances that this reaches. Where a type or an overload stays open, nothing is claimed.
 * All of it costs more than analysing the unit, so rules ask only about suspects, and mostly about one name.
 */
import type { CompiledCode, SharedFunction, Usage } from "../../link/usage.js";
import type { FunctionDeclaration, MacroBody } from "../../syntax/records.js";
import { applyFacts, visibilityFacts } from "../declare/facts.js";
import { bodyOf } from "../names/lookup.js";
import { groupIn, membershipOf, ownerOf, qualifiedIn } from "../names/owner.js";
import { type Site, startSymbol } from "../site.js";
import { resolveName, resolveType } from "../types/resolve-type.js";
import { type ResolvedType, spell } from "../types/resolved-type.js";
import { signatureOf } from "../types/signature.js";
import { Catalog, type ChunkInUnit, type Entry } from "./catalog.js";
import { Evaluator } from "./evaluator.js";
import { bodiesLeadingTo } from "./leads.js";
import type { Root } from "./listing.js";
import { type Choice, choose, isConcrete, siteFor, withoutReference } from "./overloads.js";
import { Recorder } from "./recorder.js";

/** Templates can call themselves with ever longer arguments. */
const MOST_BODIES = 1000;
const LONGEST_INSTANCE = 600;

/** With `name`, that of a function or variable, it leaves out the code that has nothing to do with it. */
export function findUsage(chunks: ChunkInUnit[], sources: ReadonlySet<string>, name?: string): Usage {
  const catalog = new Catalog(chunks);
  const leads =
    name === undefined
      ? undefined
      : bodiesLeadingTo(
          name,
          chunks.map(({ placed }) => placed),
          sources,
        );
  const isWanted = (root: Root): boolean => !leads || leads.has(root) || "instantiation" in root;
  const roots = catalog.rootsIn(sources, isWanted).filter(isCompiledAnyway);
  const readAnyway = new Set(roots.map(({ declaration }) => declaration));
  const waiting: { choice: Choice; instance: string }[] = [];
  const reached = new Set<string>();
  const reach = (choice: Choice): void => {
    const { first, signature, definition, isInline } = choice.overload;
    if (!isWanted(definition!.declaration) || (!isInline && readAnyway.has(definition!.declaration))) return;
    const types = [...choice.ofClass, ...choice.own].map((type) => (isConcrete(type) ? spell(type) : "$"));
    const instance = `${first.scope.qualify(signature)} ${types.join(", ")}`;
    if (reached.has(instance) || reached.size >= MOST_BODIES || instance.length > LONGEST_INSTANCE) return;
    reached.add(instance);
    waiting.push({ choice, instance });
  };

  const own = new Recorder(catalog, reach);
  for (const entry of roots) {
    const { declaration, site, chunk } = entry;
    if (declaration.kind === "class" || (declaration.kind !== "macro-body" && declaration.instantiation)) {
      for (const choice of instantiatedBy(declaration, site, catalog))
        if (choice.overload.definition) reach(choice);
      continue;
    }
    const frame = {
      site,
      path: declaration.kind === "macro-body" ? declaration.file : declaration.path,
      order: entry.order,
    };
    new Evaluator(catalog, own, frame, selfOf(entry, [])).run(catalog.codeOf(chunk, declaration.code!));
  }

  const usage: CompiledCode[] = [{ uses: own.uses }];
  for (const { choice, instance } of waiting) {
    const { overload } = choice;
    const definition = overload.definition!;
    const { declaration, chunk, order, heads } = definition;
    const isShared = (overload.isInline || heads.length > 0) && !overload.isInternal;
    const recorder = isShared ? new Recorder(catalog, reach) : own;
    // In a template, a name may also find what is declared later.
    const frame = {
      site: siteFor(definition, choice),
      path: declaration.path,
      order: heads.length > 0 ? Infinity : order,
    };
    const evaluator = new Evaluator(catalog, recorder, frame, selfOf(definition, choice.ofClass));
    evaluator.run(catalog.codeOf(chunk, declaration.code!));
    if (isShared) usage.push({ shared: describe(choice, instance, evaluator.computes), uses: recorder.uses });
  }
  return usage;
}

function isCompiledAnyway({ declaration, heads, inClass }: Entry<Root>): boolean {
  if (declaration.kind === "class" || declaration.kind === "macro-body") return true;
  if (declaration.instantiation) return true;
  return heads.length === 0 && !declaration.constexpr && (inClass || !declaration.inline);
}

function instantiatedBy(declaration: Exclude<Root, MacroBody>, site: Site, catalog: Catalog): Choice[] {
  const { name } = declaration;
  if (declaration.kind === "class") {
    const object = resolveName(site, name);
    const members = (object.slot && bodyOf(site.scopes, object.slot)?.declaration.members) || [];
    const names = new Set(
      members.flatMap((member) =>
        member.kind === "function" && !member.templates ? member.name.parts.at(-1)!.text : [],
      ),
    );
    const overloads = [...names].flatMap((each) => catalog.in(object.slot!, each)?.overloads ?? []);
    return choose(overloads, { object, operands: undefined, explicit: undefined });
  }
  if (declaration.kind !== "function") return [];
  const last = name.parts.at(-1)!;
  const choices = choose(catalog.in(site.scope, last.text)?.overloads ?? [], {
    object:
      name.parts.length > 1 ? resolveName(site, { ...name, parts: name.parts.slice(0, -1) }) : undefined,
    operands: declaration.parameters.map((type) => withoutReference(resolveType(site, type))),
    explicit: last.arguments?.map((type) => resolveType(site, type)),
  });
  return choices.length === 1 ? choices : [];
}

function selfOf(
  { site, declaration }: Entry<{ kind: string }>,
  given: Choice["ofClass"],
): ResolvedType | undefined {
  const { scope, scopes } = site;
  if (!bodyOf(scopes, scope)) return undefined;
  const isConst = (declaration as FunctionDeclaration).qualifiers?.includes("const");
  const known = given.length > 0 && given.every(isConcrete) ? given : undefined;
  const list = known ? `<${known.map(spell).join(", ")}>` : site.bindings.depth > 0 ? "<$>" : "";
  return { base: scope.qualified + list, slot: scope, layers: [], const: isConst, arguments: known };
}

function describe({ overload, own, ofClass }: Choice, instance: string, computes: boolean): SharedFunction {
  const { first, signature } = overload;
  const { declaration, site, heads, inClass } = overload.definition!;
  const owner = ownerOf({ ...site, scope: first.scope }, { parts: [] });
  const shortName = declaration.name.parts.at(-1)!.text;
  const symbol = startSymbol(site, declaration, {
    kind: "function",
    group: groupIn(owner, shortName),
    name: qualifiedIn(owner, shortName),
    shortName,
    key: qualifiedIn(owner, signature),
  });
  Object.assign(symbol, {
    hash: declaration.hash,
    inline: true,
    weak: declaration.weak,
    parameters: signatureOf(site, declaration).parameters,
  });
  if (owner.body) symbol.member = { ...membershipOf(owner), ...(inClass && { inClass }) };
  applyFacts(symbol, visibilityFacts(first.declaration) || visibilityFacts(owner.body?.declaration ?? {}));
  const given = [...ofClass, ...own];
  const count = heads.reduce((sum, head) => sum + head.parameters.length, 0);
  const isKnown = given.length === count && given.every((type) => isConcrete(type) && !type.local);
  return {
    symbol,
    instance: isKnown ? instance : undefined,
    ...((declaration.alwaysInline || first.declaration.alwaysInline) && { alwaysInline: true }),
    ...(computes && { computes }),
  };
}
