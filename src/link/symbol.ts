/** An entity as the linker would see it: names resolved, linkage settled. Plain data; flags are absent when false. */
import type { Location } from "../finding.js";
import type { Origin, StaticLocal } from "../syntax/records.js";

/** Stands for an unnamed namespace in a key. */
export const UNNAMED_NAMESPACE = "(unnamed)";
/** Stands in a specialization's key before its return type, which is no part of a fingerprint. */
export const BEFORE_RESULT = " => ";

export interface LinkedSymbol extends Location {
  kind: "class" | "function" | "variable";
  /** Symbols that any rule may compare share a group: the plain name, after the class's name for a member. */
  group: string;
  /** Qualified, for people. */
  name: string;
  shortName: string;
  /** Equal keys name one entity. */
  key: string;
  firstLine: number;
  lastLine: number;
  /** Present on definitions: a hash of the tokens. */
  hash?: string;
  /** It stands in a file that the unit includes, or in a header that is checked alone. */
  inHeader?: true;
  /** A macro made its name. */
  fromMacro?: true;
  compiledAsC?: true;
  externC?: true;
  internal?: true;
  inline?: true;
  template?: true;
  /** The arguments of a full specialization, or of its class's. */
  specialization?: string[];
  /** The arguments of a partial specialization, with `$0.N` for its own parameters. */
  pattern?: string[];
  /** A named module or an ABI tag. Definitions of one name that differ in it are different entities. */
  attachedTo?: string;
  instantiation?: "definition" | "extern";
  /** The linker accepts several of it, and they need not agree. */
  weak?: true;
  visibility?: "default" | "hidden";
  dllStorage?: true;
  /** A variable's type or a function's return type, where it is fully known. */
  type?: string;
  /** A variable's type as far as it is known, where that is not in full. */
  roughType?: string;
  parameters?: string[];
  /** A variable that cannot change. */
  constant?: true;
  /** A C variable without initializer. */
  tentative?: true;
  /** A variable whose constructor runs at start-up, `const` or not. */
  constructed?: true;
  /** A C99 `inline` definition, from which no unit makes the function's symbol. */
  inlineOnly?: true;
  /** A constant member that its class does not define. A `scalar` needs a definition only if a reference binds to it. */
  undefinedConstant?: "scalar" | "object";
  /** Its mutable static locals. */
  staticLocals?: StaticLocal[];
  /** An internal variable that its body uses, or an unnamed-namespace type among its bases and members. */
  usesInternal?: string;
  /** The name of a pointer to string literals that it is or uses. That is state only if something writes it. */
  literalText?: string;
  /** For an alias or an enumerator in a source. Two of one name that agree in this are no clash of their own. */
  coveredBy?: string;
  /** An earlier declaration in the unit names the same entity. */
  redeclared?: true;
  member?: Membership;
  /** For a class: a hash of bases, data members, virtual functions and enumerators. */
  layout?: string;
  packing?: number;
  /** For a class: the aliases, constants and file-local definitions from outside it that it is made of. */
  ingredients?: Ingredient[];
  /** For a class in a header: a hash of the classes that its members' types name. */
  namedClasses?: string;
  /** Where a specifier can be added, if the declaration's text allows that. */
  start?: { line: number; token: string };
  /** Why it may not exist, or may have another linkage. */
  doubt?: string;
  /** Why its contents may differ from what was read. */
  contentDoubt?: string;
  /** Why an equal key elsewhere may yet name another entity. */
  keyDoubt?: string;
  switchedBy?: string;
}

export interface Ingredient {
  name: string;
  /** The type that it names, or a hash of its definition. */
  meaning: string;
  isType?: true;
  /** It is a function, or a class that the name finds, and the layout may not depend on it. */
  keepsLayout?: true;
  origin: Origin;
}

export interface Membership {
  classKey: string;
  classGroup: string;
  /** Its class is a member of another. */
  isNested?: true;
  /** Defined inside the class, whose hash therefore covers it. */
  inClass?: true;
  /** Where the class declares it, if that is in a header. */
  declaredAt?: Location;
  /** For a specialization: the primary template has its body in the class. */
  definedInClass?: true;
  private?: true;
  virtual?: true;
  static?: true;
  signal?: true;
  /** The number of members of that name, where there are several. */
  overloads?: number;
  /** The class declares it without `inline`, and the definition adds that. */
  lateInline?: true;
}

export function isEnum({ kind, hash }: LinkedSymbol): boolean {
  return kind === "class" && hash?.startsWith("enum ") === true;
}

/** It stands in a source, and no other unit can name it. */
export function isFileLocal({ internal, inHeader }: LinkedSymbol): boolean {
  return internal === true && !inHeader;
}

export function holdsState({ kind, hash, constant, constructed, staticLocals }: LinkedSymbol): boolean {
  return kind === "variable"
    ? hash !== undefined && (!constant || constructed === true)
    : staticLocals !== undefined;
}

/** Every unit that uses it makes a copy, and the linker is to keep one. */
export function isInlineState(symbol: LinkedSymbol): boolean {
  const { inHeader, internal, inline, template, constant } = symbol;
  return Boolean(inHeader && !internal && (inline || template) && !constant) && holdsState(symbol);
}

export function isSpecialization({ specialization, pattern, hash, internal }: LinkedSymbol): boolean {
  return (specialization ?? pattern) !== undefined && hash !== undefined && !internal;
}

/** The last part of each name in these spellings of types. */
export function typeNamesIn(types: (string | undefined)[]): string[] {
  return [...new Set(types.join(" ").match(/(?<![\w$.@])[A-Za-z_]\w*\b(?!::)/g))];
}

/** Drops all from the first `<` to the last `>`. */
export function withoutArguments(name: string): string {
  return name.replace(/<.*>/, "");
}

/** A definition of which a program may hold only one. */
export function isStrong(symbol: LinkedSymbol): boolean {
  return isExternalDefinition(symbol) && symbol.kind !== "class" && !symbol.inline && !symbol.template;
}

/** A definition that stands for itself, and that other units can clash with. */
export function isExternalDefinition(symbol: LinkedSymbol): boolean {
  return symbol.hash !== undefined && !symbol.internal && !symbol.weak && !symbol.member?.inClass;
}

/** An inline function or a template that other units may need to see, yet defined where they cannot. */
export function isHiddenInSource(symbol: LinkedSymbol): boolean {
  if (symbol.inHeader || !isExternalDefinition(symbol) || symbol.specialization) return false;
  if (symbol.kind === "class" || (symbol.kind === "variable" && !symbol.template)) return false;
  const declaredBefore = symbol.member ? symbol.member.declaredAt : symbol.redeclared;
  return Boolean(declaredBefore && (symbol.inline || symbol.template));
}
