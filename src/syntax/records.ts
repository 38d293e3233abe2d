/** Declarations as plain data that survives JSON. Flags are absent when false. Names are not yet resolved. */
import type { TokenStream } from "./tokens/stream.js";

/** The declarations of one segment, or of several where a declaration spans an `#include`. */
export interface Chunk {
  /** Equal ids mean equal content, in any process. */
  id: string;
  /** The files that its text comes from. */
  files: string[];
  /** Those of them in which it declares a class, a function or a variable. */
  declaringFiles: string[];
  declarations: Declaration[];
  /**
   * What function bodies and initializers mention, each once: `name` for every identifier, `.name` after `.`
   * or `->`, `name=` where it is assigned, stepped or has its address taken, and `"name"` for a string that
   * could be a symbol's name.
   */
  mentions: string[];
  /** Declarations seen, members too, and how many of them did not parse. */
  total: number;
  unparsed: number;
}

/** A chunk at its place in one unit, with the notes of its first segment's placement. */
export interface PlacedChunk {
  chunk: Chunk;
  doubt?: string;
  switchedBy?: string;
  /** Only `DeclarationReader.readWithTokens` gives this. */
  tokens?: () => TokenStream;
}

/** Positions in a chunk's tokens: a body or an initializer, and the parenthesis that opens a function's parameters. */
export type CodeRange = [from: number, to: number, parameters?: number];

export type Declaration =
  | NamespaceDeclaration
  | UsingDeclaration
  | AliasDeclaration
  | ConceptDeclaration
  | ModuleDeclaration
  | MacroBody
  | ClassDeclaration
  | FunctionDeclaration
  | VariableDeclaration;

/** The part of a namespace block that lies in this chunk. `namespace a::b` gives two, one inside the other. */
export interface NamespaceDeclaration {
  kind: "namespace";
  /** Empty for an unnamed namespace. */
  name: string;
  inline?: true;
  declarations: Declaration[];
}

export interface UsingDeclaration {
  /** `using namespace target`, `using target`, and `namespace name = target`. */
  kind: "using-namespace" | "using" | "namespace-alias";
  name?: string;
  target: Name;
}

export interface AliasDeclaration {
  kind: "alias";
  name: string;
  type: Type;
  templates?: TemplateHead[];
  origin?: Origin;
}

/** Where an alias or a constant is defined, and why it may not be defined so. */
export interface Origin {
  path: string;
  firstLine: number;
  lastLine: number;
  doubt?: string;
}

export interface ConceptDeclaration {
  kind: "concept";
  name: string;
}

export interface ModuleDeclaration {
  kind: "module";
  /** Without a partition. */
  name: string;
}

/** The block after an unknown macro, as in `CASE(name) { ... }`. */
export interface MacroBody {
  kind: "macro-body";
  file: string;
  code: CodeRange;
}

/** What classes, functions and variables have in common. */
export interface Entity {
  name: Name;
  path: string;
  /** The line of the name's last part, and the lines that the whole declaration spans. */
  line: number;
  firstLine: number;
  lastLine: number;
  /** Outermost first. `template <>` is a head without parameters. */
  templates?: TemplateHead[];
  /** `template class A<int>;` or `template int f(int);`, and the `extern template` forms. */
  instantiation?: "definition" | "extern";
  /**
   * Present on definitions alone: a hash of the tokens, without attributes. For a function, those from its
   * parameter list on; for a variable, its initializer; for a class, all after its name.
   */
  hash?: string;
  code?: CodeRange;
  visibility?: "default" | "hidden";
  dllStorage?: "import" | "export";
  /** A macro made the name. */
  fromMacro?: true;
  /** Why the declaration may not exist or may mean something else; a clause for a message. */
  doubt?: string;
  /** Why its members, body or initializer may differ from what was read. */
  contentDoubt?: string;
  /** The macro that switches on the section in which it stands. */
  switchedBy?: string;
  /**
   * Only `DeclarationReader.readInDetail` gives these. For a class, everything between the braces in order, after one
   * part for the bases or underlying type if any. For another definition, one part with the tokens of `hash`.
   */
  parts?: DefinitionPart[];
}

/** Also unions and enums. An unnamed one takes its typedef's name; without one, its name has no parts. */
export interface ClassDeclaration extends Entity {
  kind: "class";
  key: "class" | "struct" | "union" | "enum";
  bases?: Type[];
  /** Nested types, aliases, functions, friends and data members, in order. */
  members?: Declaration[];
  /** For an enum. */
  enumerators?: string[];
  scoped?: true;
  namedByTypedef?: true;
  /** A hash of the parts' layouts; absent for a class that has none. */
  layout?: string;
  /** The `#pragma pack` value, 1 for the `packed` attribute; absent for the default. */
  packing?: number;
  abiTag?: string;
}

/** One member, enumerator, access label, base list or body, for comparing two definitions. */
export interface DefinitionPart {
  /** For people: without body, at most 100 characters. */
  text: string;
  line: number;
  /** Of all its tokens but attributes. */
  hash: string;
  /**
   * Present on bases, non-static data members (unnamed unions too), virtual functions and enumerators: a hash
   * without initializers and bodies, but with `alignas`, bit widths, array bounds and enumerator values,
   * and with the class's own aliases and constants that it names.
   */
  layout?: string;
  /** All its tokens but attributes. */
  words: string[];
  /** Where `layout` is present: its tokens, apart from those that `members` stands for. */
  layoutWords?: string[];
  /** The data members or the function that it declares, unless it also defines a type. */
  members?: (VariableDeclaration | FunctionDeclaration)[];
  /** The tokens of its data members' initializers. */
  initializerWords?: string[];
  /** It is the use of an unknown macro, which may stand for any members. */
  unknownMacro?: true;
  /** A macro made its first token. */
  fromMacro?: true;
  /** It says `override` or `final`, so it is virtual with or without that word. */
  overrides?: true;
  doubt?: string;
}

interface Specifiers {
  storage?: "static" | "extern";
  /** Written so, in any spelling. A body inside a class does not set it. */
  inline?: true;
  /** Also `consteval`. */
  constexpr?: true;
  /** The innermost `extern "C"` is in force. Its form without braces also sets `storage` to `extern`. */
  externC?: true;
  /** `weak`, `selectany`, `common`, `gnu_inline`, `target` and the like: the linker does not see a clash. */
  weak?: true;
  /** An unknown macro stands among them. */
  unknownSpecifier?: true;
  /** For members. */
  access?: "private" | "protected";
  /** The first token after template heads, attributes and `extern "C"` that no macro made. */
  start?: { line: number; token: string };
}

export interface FunctionDeclaration extends Entity, Specifiers {
  kind: "function";
  /** Absent for constructors, destructors and conversion functions. A trailing return type stands here. */
  returns?: Type;
  /** `(void)` is empty. */
  parameters: Type[];
  variadic?: true;
  /** Such as `const`, `const &` or `&&`. */
  qualifiers?: string;
  /** A trailing `requires` clause. */
  constraint?: Expression;
  /** A parameter is `auto`, which makes it a template. */
  abbreviated?: true;
  /** `= default` is a definition and has a hash; `= delete` has none. */
  deleted?: true;
  friend?: true;
  /** `always_inline`, `__forceinline` or `consteval`: no call needs a copy of it. */
  alwaysInline?: true;
  virtual?: true;
  /** Declared under Qt's `signals:`. */
  signal?: true;
  /** `__global__`, `__device__` or `__host__`. */
  cuda?: true;
  /** `static` and `thread_local` variables in the body. */
  staticLocals?: StaticLocal[];
  /**
   * For an inline, constexpr, template or in-class definition: the names that its body uses and does not
   * declare, qualified as written (`a::b`), without those after `.` or `->` and in `sizeof` or `decltype`.
   */
  freeNames?: string[];
}

export interface StaticLocal {
  name: string;
  line: number;
  /** `constexpr`, a reference, or `const` at the top level of its type or of its array's elements. */
  constant?: true;
}

/** A non-static data member is one too. `Foo x(bar);` reads as a function, since `bar` may be a type. */
export interface VariableDeclaration extends Entity, Specifiers {
  kind: "variable";
  type: Type;
  initialized?: true;
  threadLocal?: true;
  /** Its declaration has other declarators, or defines a type. */
  sharesDeclaration?: true;
  /** Its type starts with `struct` or the like. */
  elaborated?: true;
  /** Its initializer holds string literals and nothing else. */
  literalText?: true;
  /** If its type is no type, it is a macro for `class`, as in `interface Lens;`. */
  mayBeClass?: true;
}

export interface TemplateHead {
  parameters: TemplateParameter[];
  constraint?: Expression;
}

export interface TemplateParameter {
  name?: string;
  /** `class`, `template`, a concept or a value's type, then `...` for a pack. Defaults are left out. */
  form: Expression;
  /** Its default argument; kept for classes only. */
  fallback?: Type;
}

export interface Name {
  /** Starts with `::`. */
  global?: true;
  parts: NamePart[];
}

export interface NamePart {
  /** An identifier, `~Name`, `operator+`, `operator new[]`, `operator""_km`, or `operator` with `conversion`. */
  text: string;
  arguments?: Type[];
  conversion?: Type;
}

export interface Type {
  /**
   * A built-in type in one spelling (`unsigned long`, `long long`, `signed char`, `auto`), a name, or anything
   * else as an expression: `decltype(x)`, `Concept auto`, a value as a template argument.
   */
  base: string | Name | Expression;
  const?: true;
  volatile?: true;
  /** From the base outwards: `const char* const a[3]` has a const pointer, then an array. */
  layers?: TypeLayer[];
}

export type TypeLayer =
  | { kind: "pointer"; const?: true; volatile?: true; memberOf?: Name }
  | { kind: "&" | "&&" | "..." }
  | { kind: "array"; bound?: Expression }
  | { kind: "function"; parameters: Type[]; variadic?: true; qualifiers?: string };

/** Token texts. */
export type Expression = string[];
