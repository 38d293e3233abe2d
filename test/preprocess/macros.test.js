import { describe, expect, it } from "vitest";
import { decide, describeUnit, expand } from "./helpers.js";

describe("macros", () => {
  it.each([
    ["do not expand in themselves", "#define a a b\n#define b a\na b", "a a a b"],
    ["take arguments from after a replacement", "#define f(x) x*g\n#define g(x) f(x)\nf(2)(9)", "2 * 9 * g"],
    ["stay without parentheses", "#define f(x) 1\nf + f (0)", "f + 1"],
    ["are object-like with a space before the parenthesis", "#define f (x) x\nf", "( x ) x"],
    ["stringize", String.raw`#define s(x) #x${"\n"}s( a  +"\n" '"' )`, String.raw`"a +\"\\n\" '\"'"`],
    ["paste, also nothing", "#define p(a,b,c) a##b##c\np(x,,1) p(,,) p(<,<,=) p(L,,'a')", "x1 <<= L'a'"],
    ["leave apart what makes no token", "#define p(a,b) a##b\np(x,::)", "x ::"],
    ["drop GNU's comma", "#define f(a,...) g(a,##__VA_ARGS__)\nf(1) f(1,2)", "g ( 1 ) g ( 1 , 2 )"],
    ["name their variable arguments", "#define f(a,rest...) rest\nf(1,2,3)", "2 , 3"],
    [
      "substitute inside __VA_OPT__",
      "#define E\n#define f(a,...) __VA_OPT__([a])\nf(1) f(2,E) f(3,x)",
      "[ 3 ]",
    ],
    ["stringize __VA_OPT__", "#define f(...) #__VA_OPT__(a __VA_ARGS__)\nf() f(1)", '"" "a 1"'],
    [
      "take arguments across directives",
      "#define f(a,b) b a\nf(1,\n#if 0\n2\n#else\n3\n#endif\n) 4",
      "3 1 4",
    ],
    [
      "are pushed and popped",
      '#define a 1\n#pragma push_macro("a")\n#undef a\na\n#pragma pop_macro("a")\na',
      "a 1",
    ],
    ["know the file and line", "\n__FILE__ __LINE__", '"main.cpp" 2'],
    ["lose other pragmas", '#pragma GCC poison a\n_Pragma("GCC diagnostic push") b', "b"],
    ["keep an invocation that never closes, in doubt", "#define f(x) 1\na f(b", "a «f ( b»"],
  ])("%s", (_, text, expected) => {
    expect(expand(text)).toBe(expected);
  });

  it("come from the build's flags, in order", () => {
    const defines = { "F(x)": "x+1", EMPTY: "", __linux__: null };
    expect(expand("F(2) EMPTY __linux__", { defines })).toBe("2 + 1 __linux__");
  });

  it("give made tokens the negated line of the outermost invocation", () => {
    const [{ lines }] = describeUnit("#define f(x) x x\na f(\nb) f\nc").placements;
    expect(lines).toEqual([2, -2, -2, 3, 4]);
  });

  it("count so that a header reads the same in every unit", () => {
    const files = {
      "h.h": "__COUNTER__ __COUNTER__",
      "a.cpp": '#include "h.h"',
      "b.cpp": '__COUNTER__\n#include "h.h"',
    };
    const numbers = expand(files, {}, "b.cpp").split(" ");
    expect(new Set(numbers).size).toBe(3);
    expect(expand(files, {}, "a.cpp")).toBe(numbers.slice(1).join(" "));
  });
});

describe("conditions", () => {
  it.each([
    "-1 > 0u",
    "0x7fffffffffffffff + 0 > 0 && 18446744073709551615 == -1",
    "-7 / 2 == -3 && -7 % 2 == -1 && -8 >> 1 == -4 && 1 << 62 > 0",
    "(1 ? -1 : 0u) > 0",
    "1 || 1 / 0",
    "'a' == 97 && '\\n' == 10 && '\\xff' < 0 && 'ab' == 0x6162",
    "010 == 8 && 0b101 == 5 && 1'000ull == 1000",
    "not false and true",
    "UNKNOWN == 0 && !defined UNKNOWN && defined(__cplusplus)",
    "HAS_ONE",
  ])("%s holds", (condition) => {
    expect(decide(condition, "", { defines: { ONE: "1", HAS_ONE: "defined(ONE)" } })).toBe("yes");
  });

  it.each(["", "1 +", "(1", "1.5", "1 / 0", "UNKNOWN(3)"])("%j is false and in doubt", (condition) => {
    expect(decide(condition)).toBe("maybe no");
  });

  it("chains #elif, #elifdef and #elifndef", () => {
    expect(
      expand("#if 0\na\n#elifndef B\nb\n#elifdef B\nc\n#elif 1\nd\n#endif", { defines: { B: "" } }),
    ).toBe("c");
  });

  it("drops stray tokens after #endif, and stray directives", () => {
    expect(expand("#endif\n#else\n#if 1\na\n#endif junk\n#\n#nonsense\nb")).toBe("a b");
  });

  it("reports an #error only if it is reached for certain", () => {
    expect(describeUnit("#if 0\n#error no\n#endif\n#error don't").error).toEqual({
      path: "main.cpp",
      line: 4,
    });
    expect(describeUnit('#include "config.h"\n#ifndef READY\n#error no\n#endif').error).toBeUndefined();
  });
});

describe("packing", () => {
  it("follows push, pop and labels, in directives and operators", () => {
    const text = `a
      #pragma pack(push, outer, 2)
      b _Pragma("pack(push, 1)") c
      #pragma pack(pop, outer)
      d
      #define WIDTH 4
      __pragma(pack(WIDTH)) e __pragma(pack()) f`;
    const [{ packing }] = describeUnit(text, { platform: "windows" }).placements;
    expect(packing).toEqual([2, 1, 0, 4, 0].map((value, index) => ({ from: index + 1, value })));
  });

  it("leaks into later files", () => {
    const { placements } = describeUnit({
      "main.cpp": '#include <pshpack1.h>\n#include "a.h"\n#include <poppack.h>\nb',
      "a.h": "a",
    });
    expect(placements.map(({ packing }) => packing)).toEqual([[{ from: 0, value: 1 }], []]);
  });
});
