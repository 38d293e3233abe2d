import { describe, expect, it } from "vitest";
import { Bench, decide, describeUnit, expand } from "./helpers.js";

const UNSURE = { uncertainMacros: ["U"] };
const CONFIG = '#include "config.h"\n';

describe("conditions in doubt", () => {
  it.each([
    ["defined U", "maybe no"],
    ["U + 1", "maybe yes"],
    ["0 && U", "no"],
    ["U && 0", "no"],
    ["U || 1", "yes"],
    ["U || 0", "maybe no"],
    ["1 ? 1 : U", "yes"],
    ["U ? 1 : 0", "maybe no"],
  ])("with an uncertain U, %s is %s", (condition, expected) => {
    expect(decide(condition, "", UNSURE)).toBe(expected);
  });

  it.each([
    ["", "HAVE_X", "no"],
    ['"config.h"', "HAVE_X", "maybe no"],
    ["<vendor/x.h>", "HAVE_UNISTD_H", "maybe no"],
    ['"config.h"', "_WIN32", "no"],
    ['"config.h"', "NDEBUG", "no"],
    ["<vector>", "HAVE_X", "no"],
    ["<cerrno>", "ENABLE_X", "no"],
    ["<cerrno>", "EAGAIN", "maybe no"],
    ["<sys/mman.h>", "MAP_HUGETLB", "maybe no"],
    ["<vector>", "MAP_HUGETLB", "no"],
    ["<boost/any.hpp>", "BOOST_NO_RTTI", "maybe no"],
    ["<boost/any.hpp>", "HAVE_X", "no"],
  ])("after including %s, `defined %s` is %s", (header, name, expected) => {
    expect(decide(`defined ${name}`, header && `#include ${header}`)).toBe(expected);
  });

  it("does not doubt guards, around a file or inside one", () => {
    const header = "#ifndef ONE\n#define ONE\na\n#ifndef TWO_H\n#define TWO_H 1\nb\n#endif\n#endif";
    expect(expand({ "main.cpp": `${CONFIG}#include "a.h"`, "a.h": header })).toBe("a b");
  });

  it("names the macro as the reason", () => {
    const [{ doubts }] = describeUnit(`${CONFIG}#ifndef HAVE_X\na\n#endif`).placements;
    expect(doubts).toEqual([
      { from: 0, to: 1, reason: "`HAVE_X` may be defined by a header that is not in the repository" },
    ]);
  });
});

describe("text in doubt", () => {
  it.each([
    ["a macro from the branch taken", "#ifndef U\n#define API inline\n#endif\nAPI f", "«inline» f"],
    ["a macro that expands to nothing", "#ifndef U\n#define API\n#endif\na API f", "a «» f"],
    ["a macro from the branch not taken", "#define API x\n#ifdef U\n#undef API\n#endif\nAPI f", "«x» f"],
    ["a name that may be a macro", "#ifdef U\n#define f g\n#endif\na f", "a «f»"],
    ["not a macro that would stay the same", "#define API x\n#ifdef U\n#define API x\n#endif\nAPI", "x"],
    ["not a macro that is settled later", "#ifdef U\n#define API x\n#endif\n#undef API\nAPI", "API"],
    ["not what is dropped for certain", "#ifdef U\n#ifdef _WIN32\n#define a b\n#endif\n#endif\na", "a"],
    ["every branch after a doubtful one", "#ifdef U\n#elif 1\na\n#endif", "«a»"],
    ["not a certain branch before a doubtful one", "#if 1\na\n#elif U\nb\n#endif", "a"],
    ["a specifier that may be missing", "#ifdef U\ninline\n#endif\nf", "«» f"],
    ["a member that may be missing", "struct S {\n#ifdef U\nint a;\n#endif\n}", "struct S { «» }"],
    ["members from a missing file", 'enum E {\n#include "list.inc"\n}', "enum E { «» }"],
    [
      "not the neighbour of a whole declaration",
      "namespace n {\n#ifdef U\nint a;\n#endif\nf",
      "namespace n { f",
    ],
    [
      "what may be packed",
      "#ifdef U\n#pragma pack(push, 1)\n#endif\na\n#ifdef U\n#pragma pack(pop)\n#endif\nb",
      "«a» b",
    ],
  ])("%s", (_, text, expected) => {
    expect(expand(text, UNSURE)).toBe(expected);
  });
});

describe("files included in doubt", () => {
  const headers = {
    "a.h": '#pragma once\n#include "b.h"\nB a',
    "b.h": "#ifndef B_H\n#define B_H\n#define B 1\nB b\n#endif",
  };
  const perhaps = '#ifndef U\n#include "a.h"\n#endif\n';

  it("carry the doubt on their placements, and pass it on through their macros", () => {
    expect(expand({ ...headers, "main.cpp": `${perhaps}B` }, UNSURE)).toBe("doubtful(1 b) doubtful(1 a) «1»");
  });

  it("lose it, with all that they include, once they are included for certain", () => {
    expect(expand({ ...headers, "main.cpp": `${perhaps}#include "a.h"\nB` }, UNSURE)).toBe("1 b 1 a 1");
    expect(expand({ ...headers, "main.cpp": `${perhaps}#include "b.h"\nB` }, UNSURE)).toBe(
      "1 b doubtful(1 a) 1",
    );
  });

  it("do not doubt their own defaults when they are included after all", () => {
    const text = '#ifdef U\n#include "c.h"\n#endif\n#include "c.h"\nC';
    expect(
      expand({ "main.cpp": text, "c.h": "#pragma once\nc\n#ifndef C\n#define C 1\n#endif" }, UNSURE),
    ).toBe("c 1");
  });

  it("cast doubt on their macros even where the branch is not taken", () => {
    expect(expand({ ...headers, "main.cpp": '#ifdef U\n#include "b.h"\n#endif\nB' }, UNSURE)).toBe("«B»");
    expect(decide("HAVE_X", `#ifdef U\n${CONFIG}#endif`, UNSURE)).toBe("maybe no");
  });
});

describe("switches", () => {
  const header = `a\n#ifdef LIB_IMPL\n#define BODIES\nb\n#include "more.h"\n#endif\n#if defined BODIES\nc\n#endif\n#if LIB_IMPL + 1\nd\n#endif`;
  const files = { "lib.h": header, "more.h": "more", "set.h": "#define LIB_IMPL 1" };
  const switched = "a ‹b› LIB_IMPL(more) ‹c› d";

  it("mark what is there because of a macro in the source", () => {
    expect(expand({ ...files, "main.cpp": '#define LIB_IMPL 1\n#include "lib.h"' })).toBe(switched);
  });

  it("mark what is there because of a flag with a telling name", () => {
    const unit = { ...files, "main.cpp": '#include "lib.h"' };
    expect(expand(unit, { defines: { LIB_IMPL: "1" } })).toBe(switched);
    expect(expand(unit, { defines: { BODIES: "1" } })).toBe("a c d");
  });

  it("do not come from headers, included or checked alone", () => {
    expect(expand({ ...files, "main.cpp": '#include "set.h"\n#include "lib.h"' })).toBe("a b more c d");
    expect(expand("#define ON\n#ifdef ON\na\n#endif", {}, "alone.h")).toBe("a");
  });
});

it("a test of what is no name is the same in every unit, whatever it includes", () => {
  const doubtsAfter = (bench, opening) => {
    const files = { "main.cpp": `${opening}\n#include "h.h"`, "h.h": "#ifndef ;\nint a;\n#endif" };
    return bench.describe(bench.run(files)).placements[0].doubts;
  };
  const warm = new Bench();
  doubtsAfter(warm, "");
  expect(doubtsAfter(warm, '#include "gone.h"')).toEqual(doubtsAfter(new Bench(), '#include "gone.h"'));
});
