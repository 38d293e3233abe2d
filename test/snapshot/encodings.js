// The ways in which editors and tools save the same text.

function utf32(text) {
  const codes = Array.from(text, (character) => character.codePointAt(0));
  return Buffer.from(Uint32Array.from(codes).buffer);
}

const crlf = (text) => text.replaceAll("\n", "\r\n");

export const SAVED_AS = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 with a BOM": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-8 with two BOMs": (text) => Buffer.from(`\ufeff\ufeff${text}`),
  "UTF-16LE with a BOM and CRLF": (text) => Buffer.from(`\ufeff${crlf(text)}`, "utf16le"),
  "UTF-16BE with a BOM": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "UTF-16LE": (text) => Buffer.from(text, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(text, "utf16le").swap16(),
  "UTF-32LE with a BOM": (text) => utf32(`\ufeff${text}`),
  "UTF-32BE": (text) => utf32(text).swap32(),
  "Latin-1": (text) => Buffer.from(text, "latin1"),
  CRLF: (text) => Buffer.from(crlf(text)),
  "CRLF converted twice": (text) => Buffer.from(crlf(crlf(text))),
  CR: (text) => Buffer.from(text.replaceAll("\n", "\r")),
  "DOS with Ctrl-Z": (text) => Buffer.from(`${crlf(text)}\x1a`, "latin1"),
  "padded with NULs": (text) => Buffer.from(`${text}\0\0\0\0`),
};
