/** Settles the identity of a class, union or enum, and makes its members known. */
import type { ClassDeclaration, Declaration, FunctionDeclaration } from "../syntax/records.js";
import { type Context, startSymbol, unresolvedName } from "./context.js";
import { declareAlias } from "./declare-alias.js";
import { declareFunction, declareMemberFunction } from "./declare-function.js";
import { declareEnumerator, declareValue } from "./declare-variable.js";
import { declare, DECLARED } from "./facts.js";
import { ingredientsOf } from "./ingredients.js";
import { mostAlignment } from "./alignment.js";
import { localTypeUsedBy, noteUnitLocal } from "./internal-use.js";
import { CLASS, defineBody, findIn, type Meaning, setNeighbours } from "./lookup.js";
import { declaredMemberMention } from "./mentions.js";
import { membershipOf, type Owner, ownerOf, plainName } from "./owner.js";
import { bind, resolveType, spellArguments, spellHeads } from "./resolve-type.js";
import type { Slot } from "./scope.js";
import type { LinkedSymbol } from "./symbol.js";

export function declareClass(outer: Context, declaration: ClassDeclaration): void {
  const { scopes } = outer;
  const context = { ...outer, bindings: bind(outer.bindings, declaration.templates) };
  const last = declaration.name.parts.at(-1);
  if (!last) return declareEnumerators(context, declaration, context.scope);

  const owner = ownerOf(context, declaration.name);
  const redeclares = last.arguments || declaration.name.parts.length > 1;
  const primary = (redeclares && findIn(scopes, owner.scope, last.text)) || owner.scope.child(last.text);
  const templateArguments = last.arguments && spellArguments(context, last.arguments, owner.type);
  const slot = templateArguments ? primary.child(`<${templateArguments.join(", ")}>`) : primary;
  if (!templateArguments) scopes.write(slot, CLASS);
  if (slot.local) noteUnitLocal(context, last.text);

  if (declaration.instantiation) {
    context.mentions.push(last.text);
    context.symbols.push(describeClass(context, declaration, primary, owner));
  }
  const isFullSpecialization =
    templateArguments && !declaration.instantiation && context.bindings.depth === 0;
  const isRedeclared = isFullSpecialization && declare(context, primary, slot.name, DECLARED);
  if (declaration.hash === undefined) return;

  const bases = (declaration.bases ?? []).flatMap((base) => resolveType(context, base).slot ?? []);
  const inHeader = declaration.path !== context.source;
  defineBody(scopes, slot, `${context.chunkId} ${declaration.line} ${declaration.hash}`, {
    declaration,
    bindings: context.bindings,
    inHeader,
  });
  if (bases.length > 0) setNeighbours(scopes, slot, bases);
  declareEnumerators(context, declaration, slot);
  const inside = { ...context, scope: slot, doubt: declaration.doubt ?? context.doubt };
  declareMembers(inside, declaration.members ?? []);
  if (owner.type.local || slot.local || context.dialect.language === "c") return;

  const symbol = describeClass(context, declaration, slot, owner);
  describeDefinition(inside, symbol, declaration);
  if (isFullSpecialization) symbol.specialization = templateArguments;
  if (isRedeclared) symbol.redeclared = true;
  if (owner.body) symbol.member = membershipOf(owner);
  if (symbol.member && owner.scope === outer.scope) symbol.member.inClass = true;
  // A class nested in one of a source file can only differ where that one does.
  if (inHeader || !symbol.member?.inClass) context.symbols.push(symbol);
}

function describeClass(
  context: Context,
  declaration: ClassDeclaration,
  slot: Slot,
  owner: Owner,
): LinkedSymbol {
  const shortName = plainName(slot);
  const last = slot === owner.scope ? "" : slot.qualified.slice(owner.scope.qualified.length);
  // The qualifier's own arguments tell `Outer<int>::Inner` from `Outer<char>::Inner`.
  const name = owner.type.base.includes("<") ? owner.type.base + last : slot.qualified;
  const isPartial = slot.name.startsWith("<");
  const key = name + (isPartial ? spellHeads(context, declaration.templates, owner.type) : "");
  const symbol = startSymbol(context, declaration, { kind: "class", group: shortName, name, shortName, key });
  if (context.bindings.depth > 0) symbol.template = true;
  if (owner.type.unknown) symbol.keyDoubt = unresolvedName(owner.type.unknown);
  return symbol;
}

function describeDefinition(inside: Context, symbol: LinkedSymbol, declaration: ClassDeclaration): void {
  symbol.hash = `${declaration.key}${declaration.scoped ? " class" : ""} ${declaration.hash}`;
  const { layout, packing, key } = declaration;
  if (layout) symbol.layout = layout;
  if (layout && packing && key !== "enum" && packing < mostAlignment(inside, declaration))
    symbol.packing = packing;
  const ingredients = layout && symbol.inHeader ? ingredientsOf(inside, declaration) : [];
  if (ingredients.length > 0) symbol.ingredients = ingredients;
  const localType = symbol.inHeader && localTypeUsedBy(inside, declaration);
  if (localType) symbol.usesInternal = localType;
}

function declareEnumerators(context: Context, declaration: ClassDeclaration, slot: Slot): void {
  for (const name of declaration.enumerators ?? []) {
    declareEnumerator(context, slot, name, declaration);
    if (!declaration.scoped && slot !== context.scope)
      declareEnumerator(context, context.scope, name, declaration);
  }
}

function declareMembers(inside: Context, members: Declaration[]): void {
  const functionNames = new Set<string>();
  for (const member of members) {
    if (member.kind === "class") declareClass(inside, member);
    else if (member.kind === "alias") declareAlias(inside, member);
    else if (member.kind === "variable" && member.storage === "static") {
      declareValue(inside, inside.scope, member.name.parts.at(-1)?.text ?? "");
    } else if (member.kind === "function") {
      functionNames.add(member.name.parts.at(-1)!.text);
      if (member.friend && member.hash === undefined) declareFriend(inside, member);
      else declareMemberFunction(inside, member);
    }
  }
  for (const name of functionNames) inside.mentions.push(declaredMemberMention(name));
}

/** `friend inline` makes the function inline in the enclosing namespace. */
function declareFriend(inside: Context, friend: FunctionDeclaration): void {
  if (!(friend.inline || friend.constexpr) || friend.name.parts.length > 1) return;
  declareFunction({ ...inside, symbols: [] }, friend, enclosingNamespace(inside));
}

function enclosingNamespace({ scopes, scope }: Context): Slot {
  let namespace = scope;
  while (namespace.parent && scopes.read<Meaning>(namespace)?.kind !== "namespace")
    namespace = namespace.parent;
  return namespace;
}
