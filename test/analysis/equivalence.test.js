// Random edits to a project: a cached review must equal a cold one, and must find what two whole checks imply.
import fc from "fast-check";
import { expect, test } from "vitest";
import { comparable, mapCache, reviewFiles } from "../support/project.js";

const HEADERS = ["a.h", "b.h", "inc/a.h", "inc/c.h", "alt/c.h", "list.inc"];
const SOURCES = ["one.cpp", "two.cpp", "lib/three.cpp", "lib/four.cpp", "five.c"];
const INCLUDES = [
  '"a.h"',
  '"b.h"',
  "<a.h>",
  "<c.h>",
  '"c.h"',
  '"list.inc"',
  '"gen.h"',
  '"absent.h"',
  "<vector>",
];
const LINES = [
  ...INCLUDES.map((name) => `#include ${name}`),
  ...INCLUDES.slice(0, 4).map((name) => `#include ${name}`),
  "#define WIDE",
  "#undef WIDE",
  "#define SPEC inline",
  "#pragma pack(1)",
  "#ifdef WIDE\nstruct Cell { char c; long n; };\n#else\nstruct Cell { char c; int n; };\n#endif",
  "struct Row { int id; };",
  "struct Row { long id; };",
  "typedef int Id;",
  "typedef long Id;",
  "int find(Id) { return 0; }",
  "int find(int) { return 1; }",
  "inline int find(int);",
  "SPEC int rate() { return 1; }",
  "inline int rate() { return 2; }",
  "int rate();",
  "static int hits;",
  "static int hits; // odr-guard: ignore per-unit-state -- counted apart",
  "inline int hit() { return ++hits; }",
  "extern long level;",
  "int level = 1;",
  "template <class T> T pick(T);",
  "template <class T> T pick(T t) { return t; }",
  "static int use() { return pick(1); }",
  "int main() { return 0; }",
];
const BUILD_LINES = [
  "target_link_libraries(app PRIVATE lib)",
  "target_include_directories(lib PUBLIC inc)",
  "target_include_directories(app PRIVATE alt ${CMAKE_BINARY_DIR})",
  "target_compile_definitions(lib PRIVATE WIDE)",
  "target_compile_definitions(app PRIVATE SPEC=)",
  'file(WRITE ${CMAKE_BINARY_DIR}/gen.h "#define WIDE")',
  "add_executable(tool two.cpp lib/three.cpp)",
];
const BUILD_START = `project(p C CXX)
file(GLOB TOP *.cpp *.c)
file(GLOB LIB lib/*.cpp)
add_executable(app \${TOP})
add_library(lib STATIC \${LIB})`;
const SETTINGS = [{}, { defines: ["WIDE"] }, { includeDirs: ["alt"] }, { platforms: ["linux", "windows"] }];

const path = fc.constantFrom(...HEADERS, ...SOURCES);
const text = fc.array(fc.constantFrom(...LINES), { maxLength: 5 }).map((lines) => `${lines.join("\n")}\n`);
const build = fc.subarray(BUILD_LINES).map((lines) => [BUILD_START, ...lines].join("\n"));
const edit = fc.oneof(
  fc.tuple(path, text).map(([name, content]) => (files) => ({ ...files, [name]: guarded(name, content) })),
  fc
    .tuple(path, fc.constantFrom(...LINES))
    .map(([name, line]) => (files) => ({ ...files, [name]: `${files[name] ?? guarded(name, "")}${line}\n` })),
  fc.constantFrom(...HEADERS, ...SOURCES, "CMakeLists.txt").map((name) => (files) => without(files, name)),
  fc
    .tuple(path, path)
    .map(([from, to]) => (files) => ({ ...without(files, from), [to]: guarded(to, files[from] ?? "") })),
  build.map((content) => (files) => ({ ...files, "CMakeLists.txt": content })),
);
const project = fc.tuple(build, fc.array(text, { minLength: 8, maxLength: 8 })).map(([cmake, texts]) => ({
  "CMakeLists.txt": cmake,
  ...Object.fromEntries(
    [...HEADERS.slice(0, 4), ...SOURCES.slice(0, 4)].map((name, at) => [name, guarded(name, texts[at])]),
  ),
}));
const steps = fc.array(fc.tuple(edit, fc.constantFrom(...SETTINGS, {}, {}, {})), {
  minLength: 6,
  maxLength: 6,
});

function guarded(name, content) {
  return `#pragma once\n// ${name}\n${content}`;
}

function without(files, name) {
  return Object.fromEntries(Object.entries(files).filter(([each]) => each !== name));
}

const runs = Number(process.env.PROPERTY_RUNS ?? 20);

test("a cached review equals a cold one after any series of edits", { timeout: 0 }, async () => {
  let findings = 0;
  const property = fc.asyncProperty(project, steps, async (start, edits) => {
    const running = mapCache();
    const disk = new Map();
    let base = start;
    for (const [apply, settings] of edits) {
      const head = apply(base);
      for (const options of [{ base, settings }, { settings }]) {
        const cold = await reviewFiles(head, options);
        findings += cold.findings.length;
        expect(comparable(await reviewFiles(head, { ...options, cache: running }))).toBe(comparable(cold));
        expect(comparable(await reviewFiles(head, { ...options, cache: mapCache(disk) }))).toBe(
          comparable(cold),
        );
      }
      base = head;
    }
  });
  await fc.assert(property, { seed: 5, numRuns: runs, endOnFailure: true });
  expect(findings).toBeGreaterThan(runs * 5);
});

test("a review reports every fault that a whole check finds in the head alone", { timeout: 0 }, async () => {
  const identities = ({ findings }) => new Set(findings.map(({ rule, symbol }) => `${rule} ${symbol}`));
  let introduced = 0;
  const property = fc.asyncProperty(project, steps, async (base, edits) => {
    const head = edits.slice(0, 3).reduce((files, [apply]) => apply(files), base);
    const [before, after] = [identities(await reviewFiles(base)), identities(await reviewFiles(head))];
    const reported = identities(await reviewFiles(head, { base }));
    const added = [...after].filter((each) => !before.has(each));
    introduced += added.length;
    expect({ base, head, missed: added.filter((each) => !reported.has(each)) }).toEqual({
      base,
      head,
      missed: [],
    });
    expect([...reported].filter((each) => !after.has(each))).toEqual([]);
  });
  await fc.assert(property, { seed: 7, numRuns: runs * 6, endOnFailure: true });
  expect(introduced).toBeGreaterThan(runs);
});
