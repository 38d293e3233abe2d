/** Makes the function or variable that one declarator of a parsed statement declares. */
import type { Attributes } from "./attributes.js";
import { type Context, entityOf, unknownSpecifier } from "./context.js";
import { listItems } from "./extents.js";
import { readFreeNames } from "./free-names.js";
import type { Declarator } from "./grammar.js";
import { isAnnotation } from "./macros.js";
import type { FunctionDeclaration, Type, VariableDeclaration } from "./records.js";
import type { Parsed } from "./recovery.js";
import type { Piece, Skeleton } from "./skeleton.js";
import type { Statement } from "./statement.js";
import { readStaticLocals } from "./static-locals.js";
import type { Range, TokenStream } from "./stream.js";
import { readTemplateHeads } from "./templates.js";
import { flag, nameOf, typeOf } from "./types.js";

export interface Site {
  statement: Statement;
  skeleton: Skeleton;
  parsed: Parsed;
  /** Which of the statement's declarators. */
  index: number;
}

export interface DeclaratorResult {
  declaration: FunctionDeclaration | VariableDeclaration;
  initializer?: Range;
}

type Common = Omit<FunctionDeclaration | VariableDeclaration, "kind">;

export function readDeclarator(context: Context, site: Site): DeclaratorResult | undefined {
  const { stream } = context;
  const { statement, parsed, skeleton, index } = site;
  const { layers } = declaratorAt(site);
  const last = layers.at(-1);
  const list = last?.kind === "function" ? parsed.pieces[last.word] : undefined;
  let initializer = skeleton.initializers[index];
  let type = typeOf(stream, parsed, layers);
  if (type && list) {
    const declaration = readFunction(context, site, type, list);
    return declaration && { declaration };
  }
  if (list) {
    if (statement.body || initializer || context.className !== undefined) return undefined;
    if (!holdsArguments(stream, list.from)) return undefined;
    type = typeOf(stream, parsed, layers.slice(0, -1));
    initializer = { from: list.from, to: list.to };
  }
  if (!type || parsed.pieces[parsed.shape.type]!.kind === "nothing") return undefined;
  if (type.base === "void" && !type.layers) return undefined;
  // The braces in `void (*f)(){nullptr};` look like a body until the declarator is read.
  if (statement.body && stream.text(statement.to) !== ";") return undefined;
  return { declaration: readVariable(context, site, type, initializer ?? statement.body), initializer };
}

function declaratorAt({ parsed, index }: Site): Declarator {
  return parsed.shape.declarators[index]!;
}

/** Whether parentheses that hold no parameters hold values, as against parameters that did not parse. */
function holdsArguments(stream: TokenStream, open: number): boolean {
  return listItems(stream, stream.inside(open)).every(({ from }) => {
    const role = stream.role(from);
    if (role === "builtin") return ["(", "{"].includes(stream.text(from + 1));
    return role !== "specifier" && role !== "class-key" && !(role === "name" && stream.isName(from + 1));
  });
}

function readFunction(
  context: Context,
  site: Site,
  type: Type,
  list: Piece,
): FunctionDeclaration | undefined {
  const { stream } = context;
  const { statement, skeleton, parsed } = site;
  const { body } = statement;
  const layer = type.layers?.pop();
  if (type.layers?.length === 0) type.layers = undefined;
  const initializer = skeleton.initializers[site.index];
  const definedAs = initializer && stream.text(initializer.from + 1);
  const isMember = context.className !== undefined;
  if (
    layer?.kind !== "function" ||
    (initializer && !isMember && !["default", "delete"].includes(definedAs!))
  ) {
    return undefined;
  }
  const common = commonOf(context, site, body).common;
  const abbreviated = layer.parameters.some(isPlaceholder);
  const isShared = isMember || abbreviated || common.inline || common.constexpr || common.templates;
  const isDefinition = body !== undefined || definedAs === "default";
  return Object.assign(common, {
    kind: "function" as const,
    hash: isDefinition ? stream.hash(list.from, body?.to ?? statement.head.to) : undefined,
    returns: parsed.pieces[parsed.shape.type]!.kind === "nothing" ? undefined : type,
    parameters: layer.parameters,
    variadic: layer.variadic,
    qualifiers: layer.qualifiers,
    constraint: list.constraint && stream.texts(list.constraint.from, list.constraint.to),
    abbreviated: flag(abbreviated),
    deleted: flag(definedAs === "delete"),
    friend: flag(skeleton.asides.includes("friend")),
    virtual: flag(parsed.shape.specifiers.includes("virtual") || skeleton.asides.includes("override")),
    signal: context.signal,
    cuda: attributesOf(stream, site).cuda,
    staticLocals: body && readStaticLocals(stream, body),
    freeNames: body && isShared ? readFreeNames(stream, list, body) : undefined,
  });
}

function isPlaceholder({ base }: Type): boolean {
  return base === "auto" || (Array.isArray(base) && base.at(-1) === "auto");
}

function readVariable(
  context: Context,
  site: Site,
  type: Type,
  initializer: Range | undefined,
): VariableDeclaration {
  const { stream } = context;
  const { common, attributes } = commonOf(context, site, initializer);
  const { from, to } = initializer ?? { from: 0, to: 0 };
  const trailing = site.parsed.macros.find((macro) => !isAnnotation(stream.text(macro.from)));
  if (trailing && context.className === undefined) {
    common.doubt ??= `\`${stream.text(trailing.from)}\` is an unknown macro and may change what is declared`;
  }
  return Object.assign(common, {
    kind: "variable" as const,
    hash: definesVariable(context, common, initializer !== undefined) ? stream.hash(from, to) : undefined,
    type,
    initialized: flag(initializer),
    threadLocal: attributes.threadLocal ?? flag(site.parsed.shape.specifiers.includes("thread_local")),
  });
}

function definesVariable(context: Context, common: Common, initialized: boolean): boolean {
  if (common.instantiation) return false;
  if (context.className !== undefined)
    return common.storage === "static" && !!(common.inline ?? common.constexpr);
  if (initialized) return true;
  // `template <> int A<int>::x;` only declares a specialization.
  const specializesMember = common.templates?.at(-1)?.parameters.length === 0 && common.name.parts.length > 1;
  return common.storage !== "extern" && common.dllStorage !== "import" && !specializesMember;
}

/** The attributes before the first declarator's name hold for all; those after a name, for that one. */
function attributesOf(stream: TokenStream, { statement, parsed, index }: Site): Attributes {
  const { pieces, shape } = parsed;
  if (shape.declarators.length === 1) return stream.attributesAround(statement.from, statement.head.to);
  const next = shape.declarators[index + 1];
  return {
    ...stream.attributesAround(statement.from, pieces[shape.declarators[0]!.name!]!.from),
    ...stream.attributesAround(
      pieces[shape.declarators[index]!.name!]!.from,
      next ? pieces[next.name!]!.from - 1 : statement.head.to,
    ),
  };
}

function commonOf(
  context: Context,
  site: Site,
  content: Range | undefined,
): { common: Common; attributes: Attributes } {
  const { stream } = context;
  const { statement, parsed } = site;
  const { specifiers } = parsed.shape;
  const piece = parsed.pieces[declaratorAt(site).name!]!;
  const parts = piece.parts ?? [];
  const nameAt = parts.at(-1)?.from ?? piece.from;
  const attributes = attributesOf(stream, site);
  const common: Common = entityOf(
    context,
    nameOf(stream, piece.from, parts),
    { statement, nameAt, content },
    attributes,
  );
  const macro = [...parsed.macros, parsed.pieces[parsed.shape.type]!].find(
    (other, index) => other.from < nameAt && (index < parsed.macros.length || other.kind === "macro-call"),
  );
  if (macro) common.doubt ??= unknownSpecifier(stream.text(macro.from));
  common.templates = readTemplateHeads(stream, statement);
  if (specifiers.includes("static")) common.storage = "static";
  else if (specifiers.includes("extern") || statement.linkage) common.storage = "extern";
  common.inline = flag(specifiers.includes("inline"));
  common.constexpr = flag(specifiers.includes("constexpr"));
  common.externC = statement.linkage ? flag(statement.linkage === "C") : context.externC;
  common.weak = attributes.weak;
  common.access = context.access;
  common.start = startOf(stream, statement.head.from, piece.from);
  return { common, attributes };
}

function startOf(stream: TokenStream, from: number, name: number): Common["start"] {
  for (let at = from; at <= name; at++) {
    if (stream.text(at) === "alignas") at = stream.afterParentheses(at + 1) - 1;
    else if (!stream.isFromMacro(at)) return { line: stream.line(at), token: stream.written(at) };
  }
  return undefined;
}
