/** Settles a variable's identity and linkage. */
import type {
  Declaration,
  Entity,
  FunctionDeclaration,
  Type,
  VariableDeclaration,
} from "../../syntax/records.js";
import { type Site, emit, standardOf, startSymbol, unresolvedName } from "../site.js";
import {
  applyFacts,
  declare,
  declaringNamespace,
  EXTERN,
  EXTERN_C,
  factsOf,
  INLINE,
  STATIC,
  visibilityFacts,
} from "./facts.js";
import { noteUnitLocal } from "./internal-use.js";
import { declareFunction } from "./function.js";
import { bodyOf, CLASS, findFrom, findIn, functionKey, type Value, valueKey } from "../names/lookup.js";
import { groupIn, membershipOf, type Owner, ownerOf, qualifiedIn } from "../names/owner.js";
import { bind, resolveType, spellArguments } from "../types/resolve-type.js";
import {
  isExact,
  isReference,
  qualify,
  type ResolvedType,
  spell,
  topQualifiers,
  withoutTopQualifiers,
} from "../types/resolved-type.js";
import type { Slot } from "../names/scope.js";
import type { LinkedSymbol } from "../../link/symbol.js";

const OWNS_MEMORY =
  /^std::(?:w?string|basic_string|vector|list|deque|(?:unordered_)?(?:multi)?(?:map|set)|(?:unique|shared)_ptr|function|regex|filesystem::path)\b/;

export function declareVariable(outer: Site, declaration: VariableDeclaration): void {
  const site = { ...outer, bindings: bind(outer.bindings, declaration.templates) };
  const last = declaration.name.parts.at(-1);
  if (!last) return;
  let owner = ownerOf(site, declaration.name);
  const templateArguments = last.arguments && spellArguments(site, last.arguments, owner.type);
  const ownName = templateArguments ? `${last.text}<${templateArguments.join(", ")}>` : last.text;
  if (declaration.name.parts.length > 1) owner = declaringNamespace(site, owner, ownName);
  const type = resolveType(site, declaration.type);
  if (type.unknown && declaration.mayBeClass) return site.scopes.write(owner.scope.child(last.text), CLASS);
  if (isTypeOfFunction(site, declaration.type)) return;
  const call = type.layers.at(-1)?.call;
  if (call) return declareFunction(outer, asFunction(declaration, type, call));
  const name = qualifiedIn(owner, ownName);
  const group = groupIn(owner, last.text);
  const symbol = startSymbol(site, declaration, {
    kind: "variable",
    group,
    name,
    shortName: last.text,
    key: name,
  });

  const own = factsOf(declaration);
  const before = declare(site, owner.scope, owner.isClass ? name : ownName, own);
  if (before) symbol.redeclared = true;
  applyFacts(symbol, before | own);
  if (declaration.templates?.some((head) => head.parameters.length > 0)) symbol.template = true;
  else if (declaration.templates) symbol.specialization = templateArguments ?? [];
  if (declaration.hash !== undefined) symbol.hash = declaration.hash;
  if (owner.type.unknown) symbol.keyDoubt = unresolvedName(owner.type.unknown);
  if (declaration.start && !declaration.fromMacro && !declaration.sharesDeclaration)
    symbol.start = declaration.start;
  describeType(site, symbol, declaration, type);
  if (owner.isClass) settleMember(site, symbol, declaration, owner);
  else settleFree(symbol, declaration, type, owner.scope, before | own);

  if (!owner.isClass) declareValue(site, owner.scope, symbol.shortName, symbol);
  if (owner.type.local && !owner.scope.local) return;
  emit(site, symbol, declaration);
}

/** For a static data member inside its class. It gets a symbol where a rule may have to name it. */
export function declareStaticMember(site: Site, declaration: VariableDeclaration): void {
  const shortName = declaration.name.parts.at(-1)?.text ?? "";
  declareValue(site, site.scope, shortName);
  const { initialized, inline, constexpr, hash } = declaration;
  const isUndefined = initialized && !inline && !(constexpr && makesConstexprMembersInline(site));
  if (
    site.scope.local ||
    !(isUndefined ? site.bindings.depth === 0 && !declaration.templates : inline && !constexpr)
  )
    return;
  const owner = ownerOf(site, { parts: [] });
  const name = qualifiedIn(owner, shortName);
  const group = groupIn(owner, shortName);
  const symbol = startSymbol(site, declaration, { kind: "variable", group, name, shortName, key: name });
  const type = resolveType(site, declaration.type);
  describeType(site, symbol, declaration, type);
  symbol.member = { ...membershipOf(owner), inClass: true };
  if (isUndefined) symbol.undefinedConstant = isObject(site, type) ? "object" : "scalar";
  else if (symbol.constant) return;
  else Object.assign(symbol, { hash, inline, template: site.bindings.depth > 0 || undefined });
  applyFacts(symbol, visibilityFacts(owner.body?.declaration ?? {}));
  emit(site, symbol, declaration);
}

/** An array or an object of a class, which can hardly be used without its address. */
function isObject({ scopes }: Site, { layers, slot }: ResolvedType): boolean {
  if (layers.length > 0) return layers.at(-1)!.kind === "array";
  return (slot && bodyOf(scopes, slot)?.declaration.key !== "enum" && scopes.read(slot) === CLASS) === true;
}

/** `decltype(open) hook;` declares a function, whose signature is not on record. */
function isTypeOfFunction({ scopes, scope }: Site, { base, layers }: Type): boolean {
  const name =
    Array.isArray(base) &&
    !layers &&
    /^(?:decltype|typeof) \( (?:\w* ?:: )*(\w+) \)$/.exec(base.join(" "))?.[1];
  return Boolean(
    name && !findFrom(scopes, scope, valueKey(name)) && findFrom(scopes, scope, functionKey(name)),
  );
}

/** `Handler on_start;` declares a function if `Handler` is an alias of a function type. */
function asFunction(
  declaration: VariableDeclaration,
  type: ResolvedType,
  parameters: string[],
): FunctionDeclaration {
  const result = { ...type, layers: type.layers.slice(0, -1) };
  return {
    ...declaration,
    kind: "function",
    hash: undefined,
    // A built-in type's spelling is taken as it is, so these are not resolved a second time.
    parameters: parameters.map((base) => ({ base })),
    returns: isExact(result) ? { base: spell(withoutTopQualifiers(result)) } : undefined,
  };
}

/** `Foo x(bar);` defines a variable if `bar` is a value or a function. */
export function asVariable(site: Site, declaration: FunctionDeclaration): VariableDeclaration | undefined {
  const { scopes, scope } = site;
  const { returns, parameters, hash, templates } = declaration;
  const first = parameters[0]?.base;
  if (!returns || hash !== undefined || templates || typeof first !== "object" || Array.isArray(first))
    return undefined;
  const name = first.parts.at(-1)?.text ?? "";
  const holder = first.parts.length > 1 ? ownerOf(site, first).scope : undefined;
  const find = (key: string): Slot | undefined =>
    holder ? findIn(scopes, holder, key) : findFrom(scopes, scope, key);
  if (declaration.name.parts.length > 1 || find(name) || !(find(valueKey(name)) ?? find(functionKey(name))))
    return undefined;
  return {
    ...declaration,
    kind: "variable",
    type: returns,
    initialized: true,
    hash: JSON.stringify(parameters),
  };
}

/** Two sources may each have an enumerator of one name, with values of their own. */
export function declareEnumerator(site: Site, scope: Slot, name: string, { path, hash }: Entity): void {
  const slot = scope.child(valueKey(name));
  const identity = scope.qualify(name) + (path === site.source ? `@${hash}` : "");
  const value = { identity, local: false, perUnitState: false, constant: undefined };
  site.scopes.write(
    slot,
    slot.intern<Value>(`enumerator ${identity}`, () => value),
  );
}

/** Makes a variable known to later expressions. */
export function declareValue(site: Site, scope: Slot, name: string, symbol?: LinkedSymbol): void {
  const slot = scope.child(valueKey(name));
  const identity = scope.qualify(name) + (symbol?.internal ? `@${symbol.hash}` : "");
  const local = Boolean(symbol?.internal && !symbol.constant);
  const perUnitState = local && symbol?.inHeader === true;
  const constant = symbol && constantOf(symbol);
  const literalText = perUnitState && symbol.literalText !== undefined;
  const key = `${identity} ${local} ${perUnitState} ${literalText} ${constant ? JSON.stringify(constant) : ""}`;
  const value = slot.intern<Value>(key, () => ({ identity, local, perUnitState, literalText, constant }));
  site.scopes.write(slot, value);
  if (perUnitState) noteUnitLocal(site, name);
}

function constantOf(symbol: LinkedSymbol): Value["constant"] {
  const { hash, path, firstLine, lastLine } = symbol;
  if (!symbol.constant || !symbol.inHeader || !hash) return undefined;
  return { hash, origin: { path, firstLine, lastLine, doubt: symbol.doubt ?? symbol.contentDoubt } };
}

function describeType(
  site: Site,
  symbol: LinkedSymbol,
  declaration: VariableDeclaration,
  type: ResolvedType,
): void {
  const comparable = isExact(type) ? type : resolveType(site, withoutBound(declaration.type));
  if (isExact(comparable)) symbol.type = spell(qualify(comparable, { const: declaration.constexpr }));
  else symbol.roughType = spell(comparable);
  const top = topQualifiers(type);
  if (declaration.constexpr || top.const || isReference(type) || isStateless(site, type))
    symbol.constant = true;
  if (symbol.constant && !symbol.inHeader && !declaration.constexpr && runsCodeAtStart(site, type))
    symbol.constructed = true;
  const points = type.layers.filter((layer) => layer.kind !== "array").length === 1 || type.base === "auto";
  if (declaration.literalText && points && !symbol.constant) symbol.literalText = symbol.shortName;
  if (symbol.compiledAsC && !declaration.initialized) symbol.tentative = true;
}

function runsCodeAtStart({ scopes }: Site, { base, layers, slot }: ResolvedType): boolean {
  if (layers.some((layer) => layer.kind !== "array")) return false;
  const members = (slot && bodyOf(scopes, slot)?.declaration.members) || [];
  // Constructors and destructors have no return type. One that is defaulted has a hash and no code.
  const runs = (member: Declaration): boolean =>
    member.kind === "function" &&
    !member.returns &&
    !member.name.parts[0]!.conversion &&
    !member.constexpr &&
    !member.deleted &&
    (member.code !== undefined || member.hash === undefined);
  return OWNS_MEMORY.test(base) || members.some(runs);
}

/** An array's bound may be an expression that only a compiler can work out. */
function withoutBound(type: Type): Type {
  return type.layers?.at(-1)?.kind === "array"
    ? { ...type, layers: type.layers.with(-1, { kind: "array" }) }
    : type;
}

/** An object of a class without data holds no state, mutable or not. */
function isStateless({ scopes }: Site, type: ResolvedType): boolean {
  const definition =
    type.slot && type.layers.length === 0 ? bodyOf(scopes, type.slot)?.declaration : undefined;
  return definition !== undefined && definition.key !== "enum" && !definition.layout;
}

function settleFree(
  symbol: LinkedSymbol,
  declaration: VariableDeclaration,
  type: ResolvedType,
  scope: Slot,
  facts: number,
): void {
  const top = topQualifiers(type);
  const isConst = (declaration.constexpr || top.const) && !top.volatile && !isReference(type);
  const constMakesInternal = !symbol.compiledAsC && !(facts & (EXTERN | INLINE));
  const hasCLinkage = symbol.compiledAsC || facts & EXTERN_C;
  if (facts & STATIC || (isConst && constMakesInternal) || ((scope.local || type.local) && !hasCLinkage)) {
    symbol.internal = true;
    return;
  }
  if (hasCLinkage) {
    symbol.externC = true;
    symbol.key = symbol.shortName;
  }
  if (symbol.tentative && type.unknown && type.layers.length === 0 && !top.const && !declaration.elaborated)
    symbol.doubt ??= `${unresolvedName(type.base)}, and may be a function type`;
  if (type.layers.some((layer) => layer.kind !== "array") || !constMakesInternal) return;
  if (type.unknown && !type.base.endsWith(">"))
    symbol.doubt ??= `${unresolvedName(type.base)}, and may be a \`const\` type`;
  else if (isComputed(type)) symbol.doubt ??= "its type is computed, and may be `const`";
}

/** By `decltype`, a type trait, a member of a project's template, or an alias template that could not be expanded. */
function isComputed({ base, slot }: ResolvedType): boolean {
  return /decltype|>::type$|^std::\w+_t<|^(?!std::).*>::\w+$/.test(base) || (!slot && base.endsWith(">"));
}

function settleMember(site: Site, symbol: LinkedSymbol, definition: VariableDeclaration, owner: Owner): void {
  if (definition.constexpr && makesConstexprMembersInline(site)) symbol.inline = true;
  symbol.member = membershipOf(owner);
  if (owner.scope.local) symbol.internal = true;
  if (!owner.body) {
    symbol.doubt ??= unresolvedName(owner.type.base);
    return;
  }
  applyFacts(symbol, visibilityFacts(owner.body.declaration));
  if (owner.body.declaration.abiTag) symbol.attachedTo = owner.body.declaration.abiTag;
  const declared = owner.body.declaration.members?.find(
    (member): member is VariableDeclaration =>
      member.kind === "variable" && member.name.parts.at(-1)?.text === symbol.shortName,
  );
  if (declared && symbol.template && owner.body.inHeader)
    symbol.member.declaredAt = { path: declared.path, line: declared.line };
  if (declared?.access === "private") symbol.member.private = true;
  if (declared?.weak) symbol.weak = true;
  // Since C++17 a constexpr member is defined in its class, and this only declares it again.
  if (declared?.constexpr && makesConstexprMembersInline(site)) delete symbol.hash;
}

function makesConstexprMembersInline(site: Site): boolean {
  return standardOf(site) >= 2017;
}
