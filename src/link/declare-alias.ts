/** Makes aliases, using-declarations and using-directives known to later look-ups. */
import type { AliasDeclaration, Origin, Type, UsingDeclaration } from "../syntax/records.js";
import type { Context } from "./context.js";
import { noteUnitLocal } from "./internal-use.js";
import { ALIAS_TEMPLATE, CLASS, type Meaning, nominate } from "./lookup.js";
import { bind, findName, resolveName, resolveType } from "./resolve-type.js";
import { isExact, type ResolvedType, spell } from "./resolved-type.js";
import type { Slot } from "./scope.js";

export function declareAlias(context: Context, declaration: AliasDeclaration): void {
  const { name, type, templates } = declaration;
  const slot = context.scope.child(name);
  if (templates) return context.scopes.write(slot, aliasTemplate(context, slot, declaration));
  const resolved: ResolvedType = { ...resolveType(context, type) };
  // `typedef struct node node;` names the class itself, and may be the first to mention it.
  if (spell(resolved) === slot.qualified || (resolved.unknown === name && spell(resolved) === name)) {
    return context.scopes.write(slot, CLASS);
  }
  if (resolved.base.includes("$")) resolved.inexact = true;
  if (resolved.local) noteUnitLocal(context, name);
  // An alias of an alias is decided where that one is.
  const origin = aliasNamedBy(context, type)?.origin ?? withDoubt(declaration.origin, context.doubt);
  const key = [
    origin && Object.values(origin),
    spell(resolved),
    resolved.slot?.qualified,
    resolved.local,
    resolved.inexact,
    resolved.unknown,
  ].join();
  context.scopes.write(
    slot,
    slot.intern<Meaning>(key, () => ({ kind: "alias", type: resolved, origin })),
  );
}

function withDoubt(origin: Origin | undefined, doubt: string | undefined): Origin | undefined {
  return origin && doubt ? { ...origin, doubt } : origin;
}

function aliasTemplate(outer: Context, slot: Slot, { type, templates }: AliasDeclaration): Meaning {
  const { parameters } = templates![0]!;
  const takesTypes = parameters.every(({ form }) => form.join() === "class");
  if (outer.bindings.depth > 0 || !takesTypes) return ALIAS_TEMPLATE;
  const pattern = resolveType({ ...outer, bindings: bind(outer.bindings, templates) }, type);
  if (!isExact(pattern) || pattern.local) return ALIAS_TEMPLATE;
  const arity = parameters.length;
  return slot.intern<Meaning>(`${arity} ${spell(pattern)}`, () => ({
    kind: "alias-template",
    pattern,
    arity,
  }));
}

/** The alias that a type's base names, if it does so by a name without template arguments. */
export function aliasNamedBy(
  context: Context,
  { base }: Type,
): Extract<Meaning, { kind: "alias" }> | undefined {
  if (typeof base === "string" || Array.isArray(base)) return undefined;
  const slot = findName(context, base, (text) => text);
  const meaning = slot && context.scopes.read<Meaning>(slot);
  return meaning?.kind === "alias" ? meaning : undefined;
}

export function declareUsing(context: Context, { kind, name, target }: UsingDeclaration): void {
  const { scopes, scope } = context;
  const last = target.parts.at(-1)?.text ?? "";
  const resolved = resolveName(context, target);
  if (kind === "using-namespace")
    return nominate(scopes, scope, resolved.slot ?? scopes.root.child(resolved.base));
  const slot = scope.child(name ?? last);
  const found = resolved.slot;
  if (found === slot) return;
  if (!found || resolved.base !== found.qualified || resolved.layers.length > 0 || resolved.const) {
    return declareAlias(context, { kind: "alias", name: name ?? last, type: { base: target } });
  }
  // The name may be a function's, which must not hide a type.
  if (resolved.unknown && scopes.read(slot) !== undefined) return;
  scopes.write(
    slot,
    slot.intern<Meaning>(`using ${found.qualified}`, () => ({ kind: "redirect", target: found })),
  );
}
