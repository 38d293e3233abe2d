// Findings about one definition that clashes with nothing yet: which of them are wanted.
import { describe } from "vitest";
import { built, program, sharedHeader, testProjects } from "./helper.js";

function includedOnce(path, text, more = "") {
  return program(`-- main.cpp --\n#include "${path}"\n-- ${path} --\n${text}\n${more}`);
}

const state = (severity) => `#pragma once\nstatic int seed; //~ ${severity} per-unit-state`;

describe("vendored code", () => {
  testProjects({
    "a folder named by convention": includedOnce("src/3rdParty/dice.h", state("notice")),
    "a folder that only begins like one": includedOnce("extension/dice.h", state("warning")),
    "a submodule": includedOnce(
      "dice/dice.h",
      state("notice"),
      '-- .gitmodules --\n[submodule "d"]\n\tpath = dice',
    ),
    "a path marked in .gitattributes": includedOnce(
      "lib/dice.h",
      state("notice"),
      "-- .gitattributes --\nlib/** -diff linguist-vendored",
    ),
    "a name marked in a folder's .gitattributes": includedOnce(
      "lib/a/dice.h",
      state("notice"),
      "-- lib/.gitattributes --\ndice.* linguist-vendored=true",
    ),
    "a path that is marked as not vendored": includedOnce(
      "deps/dice.h",
      state("warning"),
      "-- .gitattributes --\ndeps/** -linguist-vendored",
    ),
    "a folder with a licence of its own": includedOnce(
      "lib/dice/dice.h",
      state("notice"),
      "-- LICENSE --\nours\n-- lib/dice/COPYING --\ntheirs",
    ),
    "a folder with a copy of the project's licence": includedOnce(
      "lib/dice/dice.h",
      state("warning"),
      "-- LICENSE --\nours\n-- lib/dice/COPYING --\nours",
    ),
    "a body that the library's own source compiles differently": `-- CMakeLists.txt --
add_executable(app main.cpp vendor/dice.cpp)
-- main.cpp --
#include "vendor/dice.h"
-- vendor/dice.cpp --
#define DICE_BUILD 1
#include "dice.h"
-- vendor/dice.h --
inline int roll() { //~ notice macro-mismatch
#if DICE_BUILD
  return 1;
#endif
  return 0;
}`,
    "a listing in the documentation": program(
      `-- a.cpp --\n-- b.cpp --\n-- docs/guide/dice.h --\n${state("notice")}`,
    ),
    "a real clash counts in full":
      sharedHeader('#include "vendor/dice.h"') +
      "-- vendor/dice.h --\nint roll() { return 4; } //~ error header-definition",
  });
  testProjects(
    {
      "the settings add a folder": includedOnce("lib/dice.h", state("notice")),
      "and take one out": includedOnce("vendor/own/dice.h", state("error")),
    },
    { vendored: ["lib/**", "!vendor/own/**"], rules: { "per-unit-state": "error" } },
  );
});

describe("static functions that are meant as copies", () =>
  testProjects({
    "`inline` for a compiler that is not analysed": sharedHeader(`
#ifdef __WATCOMC__
#define KEYWORD __inline
#else
#define KEYWORD
#endif
#define SMALL static KEYWORD
SMALL int next(int n) { return n + 1; } //~ notice static-in-header`),
    "never inlined, in C": sharedHeader(
      "__attribute__((noinline))\nstatic int slow(void) { return 1; } //~ notice static-in-header",
      { extension: "c" },
    ),
    "after a long line of capitals": sharedHeader(
      `${"A".repeat(80)};\nstatic int one() { return 1; } //~ warning static-in-header`,
    ),
    "but not unused in C++": sharedHeader(
      "[[maybe_unused]] static int one() { return 1; } //~ warning static-in-header",
    ),
    "nor unmarked in C": sharedHeader(
      "static int one(int unused) { return 1; } //~ warning static-in-header",
      { extension: "c" },
    ),
    "nor with state": sharedHeader(
      "__attribute__((unused)) static int count(void) {\n static int n; //~ warning per-unit-state\n return ++n; }",
      { extension: "c" },
    ),
  }));

const TEXTS = 'static const char* NAMES[] = {"a", "b", nullptr};';
const WRITTEN = `${TEXTS} //~ warning per-unit-state\ninline char first() { return *NAMES[0]; } //~ warning internal-in-inline`;

describe("pointers to literals", () =>
  testProjects({
    "an array that is only read": sharedHeader(
      `${TEXTS}\ninline bool isA(const char* p) { return NAMES[0] == p; }`,
    ),
    "one that a source writes": `${sharedHeader(WRITTEN)}-- c.cpp --\n#include "h.h"\nvoid rename() { NAMES[1] = "c"; }`,
    "one that a change begins to write": `${sharedHeader(WRITTEN)}== head ==\n-- a.cpp --\n#include "h.h"\nvoid rename() { ::NAMES[1] = "c"; }`,
    "a local of the same name, and a bitwise and": sharedHeader(
      'static auto key = "k";\ninline int low() { return 1 & key[0]; }\ninline void other() { const char* key = "o"; }',
    ),
    "one that is swapped": `${sharedHeader(WRITTEN)}-- c.cpp --\n#include "h.h"\nvoid turn(const char*& p) { std::swap(p, NAMES[0]); }`,
    "an array of characters": sharedHeader('static char buffer[] = "abc"; //~ warning per-unit-state'),
    "a pointer that starts as null": sharedHeader(
      "static const char* last = nullptr; //~ warning per-unit-state",
    ),
  }));

describe("fragments", () =>
  testProjects({
    "one that a source pastes in through another": includedOnce(
      "all.inc",
      '#include "part-inl.h"',
      "-- part-inl.h --\n#pragma once\nint one() { return 1; }",
    ),
    "one that an ordinary header includes": includedOnce(
      "api.h",
      '#pragma once\n#include "api.ipp"',
      "-- api.ipp --\nstatic int calls; //~ warning per-unit-state",
    ),
    "one whose header no source includes": program(
      '-- main.cpp --\n-- api.h --\n#pragma once\n#include "api.inl"\n-- api.inl --\nint one() { return 1; } //~ warning header-definition',
    ),
    "one that two sources each shape with a macro": program(
      '-- a.cpp --\n#define TYPE int\n#include "sum.inc"\n-- b.cpp --\n#define TYPE long\n#include "sum.inc"\n-- sum.inc --\nstatic TYPE zero() { return 0; } //~ notice static-in-header',
    ),
    "generated code without a guard": includedOnce("font.h", "// Generated by xxd\nunsigned font_size = 3;"),
    "a list that only checks for its macro": program(
      '-- main.cpp --\n#define LEVEL(n) int level_##n;\n#include "levels.h"\n-- levels.h --\n#ifndef LEVEL\n#error "define LEVEL"\n#endif\nLEVEL(1)',
    ),
    "globals that one source defines through a macro for `extern`": program(
      '-- main.cpp --\n#define OWNER\n#include "g.h"\n-- g.h --\n#pragma once\n#ifdef OWNER\n#define GLOBAL\n#else\n#define GLOBAL extern\n#endif\nGLOBAL int total;',
    ),
    "a header that only another dropped header includes": includedOnce(
      "os.h",
      '#if 0\n#include "old.h"\n#endif',
      '-- old.h --\n#include "older.h"\n-- older.h --\nstatic int seed;',
    ),
  }));

const FOR_CPP20 = `#if __cplusplus >= 202002L
#define HAS_RANGES 1
#endif
#if HAS_RANGES && defined(__linux__)
int ranged() { return 1; } //~ warning header-definition
#endif`;

const CONSTEXPR_FROM_14 = `-- CMakeLists.txt --
add_executable(app a.cpp)
target_compile_features(app PRIVATE cxx_std_11)
-- a.cpp --
#include "h.h"
-- h.h --
#pragma once
#if __cplusplus >= 201402L || defined(_MSC_VER)
#define LATE_CONSTEXPR constexpr
#else
#define LATE_CONSTEXPR
#endif
LATE_CONSTEXPR int half(int n) { return n / 2; }`;

describe("other standards", () =>
  testProjects({
    "a block behind a macro of the project's own": sharedHeader(FOR_CPP20),
    "a block that a change adds": `${sharedHeader("")}== head ==\n-- h.h --\n${FOR_CPP20}`,
    "a block that was there before": `${sharedHeader(FOR_CPP20.replace(/ \/\/~.*/, ""))}== head ==\n-- a.cpp --\nint a;`,
    "a header that only a newer standard includes": `${sharedHeader('#ifdef __cpp_concepts\n#include "new.h"\n#endif')}-- new.h --\nstatic int seed; //~ warning per-unit-state`,
    "a fallback and its replacement never meet": sharedHeader(
      "#if __cplusplus > 201703L\nstruct Span { long n; };\n#else\nstruct Span { int n; };\n#endif",
    ),
    "the oldest standard that the build accepts": `${CONSTEXPR_FROM_14} //~ warning header-definition`,
    "an older standard that the build rules out": CONSTEXPR_FROM_14.replace("cxx_std_11", "cxx_std_17"),
  }));

const many = (marker) => ["a", "b", "c", "d", "e"].map((name) => `static int ${name}; ${marker}`).join("\n");
const withIncluders = (marker, other) =>
  built("add_executable(app a.cpp b.cpp)", {
    "h.h": many(marker),
    "a.cpp": '#include "h.h"',
    "b.cpp": other,
  });

testProjects({
  "many definitions for one includer are its other half": withIncluders("//~ notice per-unit-state", ""),
  "a second includer makes them new": `${withIncluders("", "")}== head ==
-- h.h --\n${many("//~ warning per-unit-state")}\n-- b.cpp --\n#include "h.h"\n`,
  "a project that allows unused functions": built(
    "add_compile_options(-Wno-unused-function)\nadd_library(app a.cpp)",
    {
      "h.h": "static int f() { return 1; } //~ notice static-in-header",
      "a.cpp": '#include "h.h"',
      "unincluded.h": "static int g() { return 1; } //~ notice static-in-header",
    },
  ),
  "a C function that its own header calls, and one that it does not": built("add_library(app a.c)", {
    "h.h": `static int f(void) { return 1; } //~ notice static-in-header
static int g(void) { return f(); } //~ warning static-in-header`,
    "a.c": '#include "h.h"',
  }),
});
