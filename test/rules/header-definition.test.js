import { describe, expect, test } from "vitest";
import { review, reviewFiles } from "../support/project.js";
import { built, program, sharedHeader, testProjects } from "./helper.js";

testProjects({
  "const that is volatile, or a reference": sharedHeader(`
const volatile int port = 0; //~ error header-definition
extern int level;
const int& view = level; //~ error header-definition`),
  "const after an extern declaration": sharedHeader(`
extern const int limit;
const int limit = 3; //~ error header-definition`),
  "a constexpr member defined again is a definition only before C++17": sharedHeader(
    `struct A { static constexpr int n = 1; };
constexpr int A::n; //~ error header-definition`,
    { standard: 14 },
  ),
  "silent on a constexpr member declared again in C++17": sharedHeader(`
struct A { static constexpr int n = 1; };
constexpr int A::n;`),
  "an object made from a variable, not a function": sharedHeader(`
struct Name { Name(const char*); };
const char* const raw = "x";
Name first(raw); //~ error header-definition
Name second(Name);`),
  "silent on a function declared through an alias of its type": sharedHeader(`
typedef void Handler(int);
Handler on_start;`),
  "an overload of an inline function": sharedHeader(`
inline int f(int);
int f(int) { return 0; }
int f(long) { return 1; } //~ error header-definition
struct S { inline int g(int); int g(char); };
int S::g(int) { return 0; }
int S::g(char) { return 1; } //~ error header-definition`),
  "silent where the inline declaration spells its types differently": sharedHeader(`
#include <cstdint>
using Count = unsigned;
inline int f(const Count n);
int f(std::uint32_t) { return 0; }
namespace lib { inline namespace v1 { inline int g(); } }
int lib::g() { return 1; }`),
  "a specialization does not inherit inline": sharedHeader(`
template <class T> inline int f(T) { return 0; }
template <> int f(int) { return 1; } //~ error header-definition
template <class T> static int g(T) { return 0; } //~ maybe
template <> int g(int) { return 1; } //~ maybe`),
  "static data of a template, declared and defined": sharedHeader(`
template <class T> struct Id { static int value; };
template <> int Id<char>::value;
template <> int Id<int>::value = 1; //~ error header-definition`),
  "silent on members of nested classes of templates": sharedHeader(`
template <class T> struct Tree { struct Node { int depth(); }; struct Leaf; };
template <class T> int Tree<T>::Node::depth() { return 0; }
template <class T> struct Tree<T>::Leaf { int size(); };
template <class T> int Tree<T>::Leaf::size() { return 0; }`),
  "an extern C function escapes an unnamed namespace": sharedHeader(`
namespace { extern "C" int hook() { return 0; } } //~ error header-definition`),
  "C: const, extern inline, and inline beside a plain declaration": sharedHeader(
    `const int limit = 1; //~ error header-definition
extern inline int a(void) { return 1; } //~ error header-definition
inline int b(void) { return 2; }
int c(void);
inline int c(void) { return 3; } //~ error header-definition`,
    { extension: "c" },
  ),
  "silent on tentative definitions under -fcommon": `-- CMakeLists.txt --
add_compile_options(-fcommon)
add_executable(app a.c b.c)
-- h.h --
int ticks;
-- a.c --
#include "h.h"
-- b.c --
#include "h.h"`,
  "silent on the EXTERN idiom": program(`
-- h.h --
#pragma once
#ifndef EXTERN
#define EXTERN extern
#endif
EXTERN int total;
-- a.cpp --
#define EXTERN
#include "h.h"
-- b.cpp --
#include "h.h"`),
  "guesses lower it to a warning": sharedHeader(`
#include <vendor/config.h>
VENDOR_API int a() { return 0; } //~ warning header-definition
#ifndef VENDOR_HAS_B
int b() { return 0; } //~ warning header-definition
#endif
vendor::Handle c; //~ warning header-definition
int vendor::Widget::d() { return 0; } //~ warning header-definition
vendor::Handle e(vendor::Mode) { return {}; } //~ error header-definition`),
  "a no-break space is white space": sharedHeader("int\u00a0f() { return 0; } //~ error header-definition"),
  "a source that a header includes is no fragment": program(`
-- impl/lib.cc --
int version() { return 1; } //~ warning header-definition
-- lib.h --
#include "impl/lib.cc"
-- a.cpp --
#include "lib.h"`),
  "what only a newer standard than the project's compiles is a warning": sharedHeader(
    "#ifdef __cpp_if_constexpr\nint newer() { return 0; } //~ warning header-definition\n#endif",
    { standard: 11 },
  ),
  "what only Windows compiles is a warning": sharedHeader(`
#ifdef _WIN32
int only_there() { return 0; } //~ warning header-definition
#endif`),
  "a member that its definition makes constexpr is inline since C++17": sharedHeader(`
struct Color { int rgb; static const Color black; };
constexpr Color Color::black{0};`),
  "a constexpr member defined again, with no standard named": sharedHeader(
    "struct A { static constexpr int n = 1; };\nconstexpr int A::n;",
  ).replace("set(CMAKE_CXX_STANDARD 17)", ""),
  "extern inline under the rules of before C99": sharedHeader("extern inline int one(void) { return 1; }", {
    extension: "c",
  }).replace("file(GLOB", "add_compile_options(-fgnu89-inline)\nfile(GLOB"),
  "a doubtful block casts doubt on what follows only if it ends inside a declaration": sharedHeader(`
#include <vendor/config.h>
#ifdef VENDOR_EXTRAS
struct Extra {
#ifdef VENDOR_DEBUG
  int line;
#endif
};
#endif
int sure() { return 1; } //~ error header-definition
#ifdef VENDOR_INLINE
inline
#endif
int unsure() { return 1; } //~ warning header-definition`),
  "a unity build may join the two includers": sharedHeader(
    "int one() { return 1; } //~ warning header-definition",
  ).replace("file(GLOB", "set(CMAKE_UNITY_BUILD ON)\nfile(GLOB"),
  "a configured header is reported in the file that it is made from": `-- CMakeLists.txt --
configure_file(version.h.in version.h)
add_executable(app a.cpp b.cpp)
target_include_directories(app PRIVATE \${CMAKE_BINARY_DIR})
-- version.h.in --
const char* name = "@PROJECT_NAME@"; //~ error header-definition
int build = 1; // odr-guard: ignore header-definition -- on purpose
-- a.cpp --
#include "version.h"
-- b.cpp --
#include "version.h"`,
  "a type that a trait works out may be const": sharedHeader(`
std::add_const_t<int> limit = 1; //~ warning header-definition
std::vector<int>::size_type count = 1; //~ error header-definition`),
  "silent on a global register variable": sharedHeader('register long stack asm("rsp");', { extension: "c" }),
});

describe("the fix", () => {
  const fixOf = async (text) => (await review(text)).findings.map(({ fix }) => fix?.replacement);

  test.each([
    ["int g();\n  int f() { return 0; }", "  inline int f() { return 0; }"],
    ["[[nodiscard]] int f() { return 0; } // int", "[[nodiscard]] inline int f() { return 0; } // int"],
    [
      "template <class T> T f();\ntemplate <> int f() { return 0; }",
      "template <> inline int f() { return 0; }",
    ],
    ["unsigned\nf() { return 0; }", "inline unsigned"],
    ["int f() { /* none */ return 0; }", "inline int f() { /* none */ return 0; }"],
    ["int total = 0;", "inline int total = 0;"],
  ])("adds inline to %j", async (text, replacement) => {
    expect(await fixOf(sharedHeader(text))).toEqual([replacement]);
  });

  test.each([
    ["main", sharedHeader("int main() { return 0; }")],
    ["C", sharedHeader("int f(void) { return 0; }", { extension: "c" })],
    ["a variable before C++17", sharedHeader("int total = 0;", { standard: 14 })],
    ["a CUDA kernel", sharedHeader("__global__ void f() {}")],
    ["a macro's work", sharedHeader("#define MAKE(n) int n() { return 0; }\nMAKE(f)")],
    ["a line with another declaration", sharedHeader("int g(); int f() { return 0; }")],
    ["a user that has only a declaration", `${sharedHeader("int f() { return 0; }")}-- c.cpp --\nint f();\n`],
    [
      "units built for different CPUs",
      sharedHeader("int f() { return 0; }").replace(
        "-- a.cpp --",
        "set_source_files_properties(a.cpp PROPERTIES COMPILE_OPTIONS -mavx2)\n-- a.cpp --",
      ),
    ],
  ])("is withheld for %s", async (_name, text) => {
    expect(await fixOf(text)).toEqual([undefined]);
  });
});

testProjects({
  "a minimum of C90 leaves `inline` as it is in C99": built(
    "add_executable(app a.c b.c)\ntarget_compile_features(app PRIVATE c_std_90)",
    {
      "h.h": "inline int one(void) { return 1; }",
      "a.c": '#include "h.h"',
      "b.c": '#include "h.h"',
    },
  ),
});

test("a weak pragma allows the definition, and a template's member type may be const", async () => {
  const { findings } = await reviewFiles({
    "h.h": `#pragma weak hook
extern "C" void hook() {}
extern "C" void strong() {}
template <class T> struct Traits { typedef const T constant; };
Traits<int>::constant limit = 1;`,
    "a.cpp": '#include "h.h"\nint main() {}',
    "b.cpp": '#include "h.h"',
  });
  expect(findings.map(({ severity, symbol }) => `${severity} ${symbol}`)).toEqual([
    "error strong",
    "warning limit",
  ]);
});
