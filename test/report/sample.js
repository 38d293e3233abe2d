// A report with one finding of each shape.

export function finding(overrides = {}) {
  return {
    rule: "header-definition",
    severity: "error",
    symbol: "area",
    path: "src/area.h",
    line: 2,
    column: 6,
    title: "`area` is defined in a header",
    message: "`area` is defined in a header\nThe link fails.\nMark it `inline`.",
    related: [
      {
        path: "src/b.cpp",
        line: 1,
        message: "included here",
        excerpt: { line: 1, lines: ['#include "area.h"'] },
      },
    ],
    cause: { path: "CMakeLists.txt", line: 7 },
    fix: {
      path: "src/area.h",
      line: 2,
      description: "Add `inline`",
      original: "\tint area() {}",
      replacement: "\tinline int area() {}",
    },
    excerpt: { line: 2, lines: ["\tint area() {}"] },
    guesses: [],
    fingerprint: "f1",
    ...overrides,
  };
}

export function report(overrides = {}) {
  return {
    version: 1,
    verdict: "fail",
    findings: [finding()],
    fixed: [],
    suppressions: [],
    skipped: [],
    stats: { units: 2, unitsAnalyzed: 1, headersCheckedAlone: 0, declarations: 9, declarationsUnparsed: 0 },
    ...overrides,
  };
}
