/** Makes aliases, using-declarations and using-directives known to later look-ups. */
import type { AliasDeclaration, UsingDeclaration } from "../syntax/records.js";
import type { Context } from "./context.js";
import { noteUnitLocal } from "./internal-use.js";
import { ALIAS_TEMPLATE, CLASS, type Meaning, nominate } from "./lookup.js";
import { resolveName, resolveType } from "./resolve-type.js";
import { type ResolvedType, spell } from "./resolved-type.js";

export function declareAlias(context: Context, { name, type, templates }: AliasDeclaration): void {
  const slot = context.scope.child(name);
  if (templates) return context.scopes.write(slot, ALIAS_TEMPLATE);
  const resolved: ResolvedType = { ...resolveType(context, type) };
  // `typedef struct node node;` names the class itself, and may be the first to mention it.
  if (spell(resolved) === slot.qualified || (resolved.unknown === name && spell(resolved) === name)) {
    return context.scopes.write(slot, CLASS);
  }
  if (resolved.base.includes("$")) resolved.inexact = true;
  if (resolved.local) noteUnitLocal(context, name);
  const key = [
    spell(resolved),
    resolved.slot?.qualified,
    resolved.local,
    resolved.inexact,
    resolved.unknown,
  ].join();
  context.scopes.write(
    slot,
    slot.intern<Meaning>(key, () => ({ kind: "alias", type: resolved })),
  );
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
