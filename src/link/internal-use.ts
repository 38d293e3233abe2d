/** Finds uses of unit-local variables and types in definitions that all units share. */
import type { ClassDeclaration, FunctionDeclaration, Type } from "../syntax/records.js";
import type { Context } from "./context.js";
import { alsoSearched, bodyOf, findFrom, findIn, type Value, valueKey } from "./lookup.js";
import { resolveName, resolveType } from "./resolve-type.js";
import type { Slot } from "./scope.js";

/** Few names are unit-local. Noting them in one place spares a full look-up of every other name. */
export function noteUnitLocal({ scopes }: Context, name: string): void {
  scopes.write(scopes.root.child("#unit-local").child(name), true);
}

function mayBeUnitLocal({ scopes }: Context, name: string): boolean {
  return scopes.read(scopes.root.child("#unit-local").child(name)) === true;
}

export function internalVariableUsedBy(
  context: Context,
  definition: FunctionDeclaration,
): string | undefined {
  const { scopes, scope } = context;
  for (const written of definition.freeNames ?? []) {
    const split = written.lastIndexOf("::");
    const name = split < 0 ? written : written.slice(split + 2);
    if (!mayBeUnitLocal(context, name) || (split < 0 && isDataMember(context, name))) continue;
    const qualifier = split < 0 ? undefined : namespaceNamed(context, written.slice(0, split));
    const found =
      split < 0
        ? findFrom(scopes, scope, valueKey(name))
        : qualifier && findIn(scopes, qualifier, valueKey(name));
    if (found && scopes.read<Value>(found)!.perUnitState) return name;
  }
  return undefined;
}

function namespaceNamed(context: Context, written: string): Slot | undefined {
  const parts = written.split("::").flatMap((text) => (text ? [{ text }] : []));
  return parts.length === 0 ? context.scopes.root : resolveName(context, { parts }).slot;
}

function isDataMember({ scopes, scope }: Context, name: string): boolean {
  return [scope, ...alsoSearched(scopes, scope)].some((type) =>
    bodyOf(scopes, type)?.declaration.members?.some(
      (member) => member.kind === "variable" && member.name.parts.at(-1)?.text === name,
    ),
  );
}

export function localTypeUsedBy(context: Context, definition: ClassDeclaration): string | undefined {
  const fields = (definition.members ?? []).flatMap((member) =>
    member.kind === "variable" && member.storage !== "static" ? [member.type] : [],
  );
  for (const type of [...(definition.bases ?? []), ...fields]) {
    const name = suspectName(context, type);
    if (name && resolveType(context, type).local) return name;
  }
  return undefined;
}

function suspectName(context: Context, { base }: Type): string | undefined {
  if (typeof base === "string" || Array.isArray(base)) return undefined;
  for (const part of base.parts) {
    if (mayBeUnitLocal(context, part.text)) return part.text;
    for (const argument of part.arguments ?? []) {
      const name = suspectName(context, argument);
      if (name) return name;
    }
  }
  return undefined;
}
