import { expect, test } from "vitest";
import { review } from "../support/project.js";

function change(before, after, { kind = "SHARED", path = "include/sdk.h" } = {}) {
  return `-- CMakeLists.txt --
add_library(sdk ${kind} src/sdk.cpp)
target_include_directories(sdk PUBLIC include)
-- src/sdk.cpp --
#include "sdk.h"
-- ${path} --
${before}
== head ==
-- ${path} --
${after}`;
}

async function titles(text, rules = { "exported-inline-change": "notice" }) {
  return (await review(text, { rules })).findings.map(({ title }) => title);
}

const BODY = ["inline int f() { return 1; }", "inline int f() { return 2; }"];

test.each([
  [...BODY, "the inline body of `f`"],
  ["struct S { int a; };", "struct S { int a, b; };", "the layout of `S`"],
  ["struct S { int f() { return 1; } };", "struct S { int f() { return 2; } };", "an inline member of `S`"],
])("%j to %j", async (before, after, what) => {
  expect(await titles(change(before, after))).toEqual([`This changes ${what} in a public header of \`sdk\``]);
});

test("silent by default, on new members, on static libraries and on private headers", async () => {
  expect(await titles(change(...BODY), {})).toEqual([]);
  expect(await titles(change("struct S { int a; };", "struct S { int a; void added(); };"))).toEqual([]);
  expect(await titles(change(...BODY, { kind: "STATIC" }))).toEqual([]);
  expect(await titles(change(...BODY, { path: "src/sdk.h" }))).toEqual([]);
});
