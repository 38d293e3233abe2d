/** Changes one line of a file and leaves every other byte as it was saved. */
import { type CodeUnit, decodeText, detectCodeUnit, LINE_END } from "./decode.js";

interface LineEdit {
  line: number;
  original: string;
  replacement: string;
}

/** Undefined where the line is not `original`, or the part that changes is not ASCII. */
export function editLine(bytes: Uint8Array, { line, original, replacement }: LineEdit): Buffer | undefined {
  const lines = decodeText(bytes)?.split("\n");
  if (lines?.[line - 1] !== original) return undefined;
  const expected = lines.with(line - 1, replacement).join("\n");
  const { column, removed, inserted } = difference(original, replacement);
  const unit = detectCodeUnit(bytes);
  const { start, end } = lineSpan(bytes, unit, line);

  // A character before the change may take several units. Decoding again shows which place is right.
  for (let at = start + column; at + removed.length <= end; at++) {
    const before = bytes.subarray(0, at * unit.width);
    const after = bytes.subarray((at + removed.length) * unit.width);
    const edited = Buffer.concat([before, encodeAscii(inserted, unit), after]);
    if (decodeText(edited) === expected) return edited;
  }
  return undefined;
}

function difference(from: string, to: string): { column: number; removed: string; inserted: string } {
  const shorter = Math.min(from.length, to.length);
  let column = 0;
  while (column < shorter && from[column] === to[column]) column++;
  let tail = 0;
  while (column + tail < shorter && from.at(-1 - tail) === to.at(-1 - tail)) tail++;
  return {
    column,
    removed: from.slice(column, from.length - tail),
    inserted: to.slice(column, to.length - tail),
  };
}

/** Where a line starts and ends, in code units. */
function lineSpan(bytes: Uint8Array, unit: CodeUnit, line: number): { start: number; end: number } {
  const units = oneCharacterPerUnit(bytes, unit);
  let start = 0;
  let current = 1;
  for (const match of units.matchAll(LINE_END)) {
    if (current++ === line) return { start, end: match.index };
    start = match.index + match[0].length;
  }
  return { start, end: units.length };
}

function oneCharacterPerUnit(bytes: Uint8Array, { width, lowByte }: CodeUnit): string {
  if (width === 1) return Buffer.from(bytes).toString("latin1");
  const narrow = Buffer.alloc(Math.floor(bytes.length / width), "?");
  for (let index = 0; index < narrow.length; index++) {
    const unit = bytes.subarray(index * width, (index + 1) * width);
    if (unit.every((byte, position) => position === lowByte || byte === 0))
      narrow[index] = unit[lowByte] ?? 0;
  }
  return narrow.toString("latin1");
}

function encodeAscii(text: string, { width, lowByte }: CodeUnit): Buffer {
  const bytes = Buffer.alloc(text.length * width);
  for (let index = 0; index < text.length; index++) bytes[index * width + lowByte] = text.charCodeAt(index);
  return bytes;
}
