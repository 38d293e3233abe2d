/** A file's text with `\n` line ends and no byte-order mark; undefined for binary files and LFS pointers. */
export function decodeText(bytes: Uint8Array): string | undefined {
  if (bytes.includes(0)) return undefined;
  return new TextDecoder().decode(bytes).replace(/\r\n?/g, "\n");
}
