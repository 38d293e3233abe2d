import { expect, test } from "vitest";
import { review } from "../support/project.js";
import { program, sharedHeader, testProjects } from "./helper.js";

testProjects({
  "static from an earlier declaration": sharedHeader(`
static int f();
int f() { return 0; } //~ warning static-in-header`),
  "members of a class in an unnamed namespace": sharedHeader(`
namespace {
struct Helper {
  int inside() { return 0; } //~ notice static-in-header
  int outside();
};
int Helper::outside() { return 1; } //~ warning static-in-header
}`),
  "a constant static local is no state": sharedHeader(`
static int f(int n) { //~ warning static-in-header
  static const int table[] = {1, 2};
  return table[n];
}`),
  "a fragment that two units of a program include": program(`
-- part.inc --
static int f() { return 0; } //~ warning static-in-header
-- a.cpp --
#include "part.inc"
-- b.cpp --
#include "part.inc"`),
  "silent on static members": sharedHeader("struct S { static int f() { return 0; } };"),
});

test.each([
  ["static int f() { return 0; }", "inline int f() { return 0; }"],
  ["static inline int f() { return 0; }", "inline int f() { return 0; }"],
  ["namespace { int f() { return 0; } }", undefined],
  ["static int hits;\nstatic int f() { return ++hits; }", undefined],
  ["static int g() { return 0; }\nstatic int f() { return g(); }", undefined],
])("the fix for %j is %j", async (text, replacement) => {
  const { findings } = await review(sharedHeader(text));
  expect(findings.find(({ symbol }) => symbol === "f").fix?.replacement).toBe(replacement);
});

test("no fix where the name would then clash", async () => {
  const text = `${sharedHeader("static int f() { return 0; }")}-- c.cpp --\nint f() { return 1; }\n`;
  expect((await review(text)).findings.map(({ rule, fix }) => [rule, fix])).toEqual([
    ["static-in-header", undefined],
  ]);
});
