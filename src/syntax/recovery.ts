/** Gets a skeleton past the grammar: gives constructors a type, and takes out words that must be macros. */
import { isConversion } from "./extents.js";
import { parseSkeleton, type Shape, type SkeletonKind } from "./grammar.js";
import { isAnnotation, isMacroLike } from "./macros.js";
import type { Piece } from "./skeleton.js";
import type { TokenStream } from "./stream.js";

export interface Parsed {
  shape: Shape;
  /** The pieces to which the shape's numbers refer. */
  pieces: Piece[];
  macros: Piece[];
}

const MOST_MACROS = 8;

export function parsePieces(stream: TokenStream, kind: SkeletonKind, all: Piece[]): Parsed | undefined {
  const macros: Piece[] = [];
  let pieces = all;
  while (macros.length <= MOST_MACROS) {
    const shape = parseSkeleton(kind, pieces);
    if (shape && !hasNameBeforeItsType(pieces, shape)) return { shape, pieces, macros };
    const index = likeliestMacro(stream, pieces);
    if (index === undefined) break;
    macros.push(pieces[index]!);
    pieces = pieces.toSpliced(index, isCall(pieces, index) ? 2 : 1);
  }
  return undefined;
}

/** To the grammar `API int` is as good as `Type name`. */
function hasNameBeforeItsType(pieces: Piece[], shape: Shape): boolean {
  return shape.declarators.some(({ name }) => name !== undefined && pieces[name]!.kind !== "name");
}

function isCall(pieces: Piece[], index: number): boolean {
  return pieces[index]!.kind === "name" && pieces[index + 1]?.word === "()";
}

function likeliestMacro(stream: TokenStream, pieces: Piece[]): number | undefined {
  const certainType = pieces.findIndex(({ kind }) => kind && kind !== "name" && kind !== "macro-call");
  let best: number | undefined;
  let bestScore = -Infinity;
  let namesBefore = 0;
  let afterParameters = false;
  for (const [index, piece] of pieces.entries()) {
    const word = stream.text(piece.from);
    if (piece.kind === "macro-call" || (piece.kind === "name" && piece.to === piece.from + 1)) {
      let score = (index < certainType ? 16 : 0) + (isAnnotation(word) ? 8 : 0) + (isMacroLike(word) ? 4 : 0);
      if (afterParameters) score += 2;
      // The first call is the function, unless a type and a name stand before it.
      if (isCall(pieces, index))
        score += namesBefore > 1 && !isMacroLike(stream.text(piece.from - 1)) ? 1 : -1;
      if (isCall(pieces, index) && !afterParameters && !isMacroLike(word)) score = -Infinity;
      if (score > bestScore) [best, bestScore] = [index, score];
    }
    if (piece.kind) namesBefore++;
    if (piece.word === "()") afterParameters = true;
  }
  return best;
}

/** Puts a stand-in type before a constructor, destructor or conversion function. */
export function withImpliedType(
  stream: TokenStream,
  pieces: Piece[],
  className: string | undefined,
): Piece[] {
  const index = pieces.findIndex((_, at) => isCall(pieces, at));
  const parts = pieces[index]?.parts;
  const last = parts?.at(-1);
  if (!parts || !last) return pieces;
  const text = stream.text(last.from);
  const owner = parts.length > 1 ? stream.text(parts.at(-2)!.from) : className;
  const isSpecial = text === "~" || (text === "operator" && isConversion(stream, last.from));
  if (!isSpecial && text !== owner && parts.length === 1) return pieces;
  const before = pieces.slice(0, index).filter(({ kind }) => kind);
  const isConstructor =
    text === owner
      ? before.every(
          ({ kind, from }) => kind === "macro-call" || (kind === "name" && isMacroLike(stream.text(from))),
        )
      : before.length === 0;
  if (!isSpecial && !isConstructor) return pieces;
  const { from } = pieces[index]!;
  return pieces.toSpliced(index, 0, { word: "x", kind: "nothing", from, to: from });
}
