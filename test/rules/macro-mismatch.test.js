import { expect, test } from "vitest";
import { review } from "../support/project.js";
import { program, testProjects } from "./helper.js";

function withAndWithout(header, opening = "#define WIDE 1") {
  return program(
    `-- h.h --\n#pragma once\n${header.trim()}\n-- a.cpp --\n${opening}\n#include "h.h"\n-- b.cpp --\n#include "h.h"\n`,
  );
}

testProjects({
  "two branches of one header": withAndWithout(`
#ifdef WIDE
struct Cell { long n; }; //~ error macro-mismatch #it
#else
struct Cell { int n; }; //~ error macro-mismatch #it
#endif`),
  "a nested class is reported, and not the class around it": withAndWithout(`
struct Outer {
  struct Inner { //~ error macro-mismatch
#ifdef WIDE
    long extra;
#endif
    int n;
  };
};`),
  "a member's type chosen through an alias in the class": withAndWithout(`
struct Cell { //~ error|warning macro-mismatch
#ifdef WIDE
  using Value = long;
#else
  using Value = int;
#endif
  Value n;
};`),
  "initializers and plain members are warnings": withAndWithout(`
#ifndef WIDE
#define WIDE 0
#endif
struct A { int n = WIDE; }; //~ warning macro-mismatch
struct B { //~ warning macro-mismatch
#if WIDE
  void dump();
#endif
  int n;
};
inline int level = WIDE; //~ warning macro-mismatch`),
  "assert under NDEBUG in one unit": withAndWithout(
    "#include <cassert>\ninline void check(int n) { assert(n); } //~ warning macro-mismatch",
    "#define NDEBUG",
  ),
  "silent on what is internal, or missing on one side": withAndWithout(`
#ifdef WIDE
struct OnlyHere {};
const int size = 8;
#else
const int size = 4;
#endif`),
});

test.each([
  [
    "#define WIDE 2",
    "struct S {\n#if WIDE\n long a;\n#endif\n int b; };",
    "`WIDE` is `2` in `a.cpp`, and not defined in `b.cpp`.",
  ],
  [
    "#pragma pack(2)",
    "struct S { char a; int b; };",
    "`#pragma pack` is `2` in `a.cpp`, and the default in `b.cpp`.",
  ],
])("the message names %s and each unit's value", async (opening, header, sentence) => {
  const { findings } = await review(withAndWithout(header, opening));
  expect(findings[0].message).toContain(sentence);
  expect(findings[0].related).toMatchObject([{ path: "a.cpp", line: 1 }]);
});
