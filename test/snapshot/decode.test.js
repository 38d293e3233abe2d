import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { decodeText } from "../../src/snapshot/decode.js";
import { editLine } from "../../src/snapshot/edit.js";
import { SAVED_AS } from "./encodings.js";

const SOURCE = "// Größe, générale\n\n/* é */ static int size();\nint last;\n";
const bytes = (text) => Buffer.from(text, "latin1");

describe("decodeText", () => {
  test.each(Object.keys(SAVED_AS))("reads a file saved as %s", (encoding) => {
    expect(decodeText(SAVED_AS[encoding](SOURCE))).toBe(SOURCE);
  });

  test("reads UTF-16 without a BOM that opens with a comment in another script", () => {
    const text = "// 一覧を表示する関数と変数の一覧\nint a;\n";
    expect(decodeText(Buffer.from(text, "utf16le"))).toBe(text);
  });

  test.each([
    ["Shift-JIS", "// \x95\x5c\nint a;", "// 表\nint a;"],
    ["Shift-JIS", 'auto s = "\x83\x5c\x83\x74\x83\x67";', 'auto s = "ソフト";'],
    ["GBK", "// \xd6\xd0\xce\xc4\xd5\x5c\nint a;", "// 中文誠\nint a;"],
  ])("a second byte in %s is no backslash", (_encoding, saved, text) => {
    expect(decodeText(bytes(saved))).toBe(text);
  });

  test("a backslash after an accent in Latin-1 stays one", () => {
    expect(decodeText(bytes('puts("caf\xe9\\n");'))).toBe('puts("café\\n");');
  });

  test("one stray byte does not garble the UTF-8 around it", () => {
    expect(decodeText(Buffer.concat([bytes("// \xa9 \n"), Buffer.from("int größe;")]))).toBe(
      "// © \nint größe;",
    );
  });

  test("a stray NUL is white space", () => {
    expect(decodeText(bytes("int\0a;\n"))).toBe("int a;\n");
  });

  test.each([
    ["an archive", gzipSync(SOURCE)],
    ["an executable", bytes("\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0\x01\0")],
    ["a table of numbers", Buffer.from(Uint16Array.from({ length: 200 }, (_, n) => n).buffer)],
    ["an LFS pointer", bytes("version https://git-lfs.github.com/spec/v1\noid sha256:ab\nsize 9\n")],
  ])("%s is not text", (_kind, content) => {
    expect(decodeText(content)).toBeUndefined();
  });

  test("leaves its input as it was", () => {
    const saved = SAVED_AS["UTF-16BE"](SOURCE);
    decodeText(saved);
    expect(saved).toEqual(SAVED_AS["UTF-16BE"](SOURCE));
  });
});

describe("editLine", () => {
  const edit = { line: 3, original: "/* é */ static int size();", replacement: "/* é */ inline int size();" };

  test.each(Object.keys(SAVED_AS))("keeps a file saved as %s", (encoding) => {
    const save = SAVED_AS[encoding];
    expect(editLine(save(SOURCE), edit)).toEqual(save(SOURCE.replace("static", "inline")));
  });

  test.each(Object.keys(SAVED_AS))("inserts at the very start of a file saved as %s", (encoding) => {
    const save = SAVED_AS[encoding];
    const edited = editLine(save("void f() {}"), {
      line: 1,
      original: "void f() {}",
      replacement: "inline void f() {}",
    });
    expect(edited).toEqual(save("inline void f() {}"));
  });

  test("keeps Shift-JIS and mixed line ends", () => {
    const saved = "a\r\nb\n/* \x95\x5c */ int f();\r\n";
    const edited = editLine(bytes(saved), {
      line: 3,
      original: "/* 表 */ int f();",
      replacement: "/* 表 */ inline int f();",
    });
    expect(edited).toEqual(bytes(saved.replace("int", "inline int")));
  });

  test("refuses a line that is no longer the same", () => {
    expect(editLine(Buffer.from(`\n${SOURCE}`), edit)).toBeUndefined();
  });
});
