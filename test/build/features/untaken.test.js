// Two sources define `impl`, unless the build switches one of them off.
import { expect, test } from "vitest";
import { comparable, mapCache, reviewFiles } from "../../support/project.js";
import { START } from "../automake/helper.js";

const SOURCES = {
  "main.cpp": "int impl() { return 0; }\nint main() {}\n",
  "other.cpp": "#ifndef OFF\nint impl() { return 1; }\n#endif\n",
};
const BY_HEADER = { "other.cpp": '#include "c.h"\n#if USE\nint impl() { return 1; }\n#endif\n' };
const [USED, UNUSED] = ["#define USE 1\n", "#define USE 0\n"];

async function severities(files) {
  const { findings } = await reviewFiles({ ...SOURCES, ...files });
  return findings.map(({ severity }) => severity);
}

const cmake = (code, files) => ({
  "CMakeLists.txt": `project(p CXX)
add_executable(app main.cpp other.cpp)
include_directories(\${CMAKE_BINARY_DIR})
${code}`,
  ...files,
});

const BRANCHES = {
  "a list of definitions": {
    code: "list(APPEND DEFS OFF=1)",
    after: "target_compile_definitions(app PRIVATE ${DEFS})",
  },
  "a generator expression": { code: "add_compile_definitions($<$<BOOL:1>:OFF>)" },
  "an included file": { code: "include(off.cmake)", files: { "off.cmake": "add_definitions(-DOFF)" } },
  "a function's second call": {
    before: "function(define name)\ntarget_compile_definitions(app PRIVATE ${name})\nendfunction()",
    code: "define(OTHER)\ndefine(OFF)",
  },
  "a macro's numbered argument": {
    before: "macro(define)\nadd_compile_definitions(${ARGV1})\nendmacro()",
    code: "define(OTHER OFF)",
  },
  "a later pair of properties": {
    code: "set_target_properties(app PROPERTIES INTERFACE_COMPILE_DEFINITIONS A COMPILE_DEFINITIONS OFF)",
  },
  "a source's property": { code: "set_property(SOURCE other.cpp APPEND PROPERTY COMPILE_DEFINITIONS OFF)" },
  "a target's property": { code: 'set_target_properties(app PROPERTIES COMPILE_FLAGS "-O1 -DOFF")' },
  "a source that is left out": {
    code: "set_source_files_properties(other.cpp PROPERTIES HEADER_FILE_ONLY ON)",
  },
  "a link": {
    before: "add_library(z INTERFACE)\ntarget_compile_definitions(z INTERFACE OFF)",
    code: "target_link_libraries(app z)",
  },
  "a bundled library": {
    code: "add_subdirectory(z)\ntarget_link_libraries(app z)",
    files: { "z/CMakeLists.txt": "add_library(z INTERFACE)\ntarget_compile_definitions(z INTERFACE OFF)" },
  },
  "an include folder": {
    before: "include_directories(with)",
    code: "target_include_directories(app BEFORE PRIVATE without)",
    files: { ...BY_HEADER, "with/c.h": USED, "without/c.h": UNUSED },
  },
  "another template": {
    before: "configure_file(with.in c.h)",
    code: "configure_file(without.in c.h)",
    files: { ...BY_HEADER, "with.in": `${USED}#cmakedefine X\n`, "without.in": UNUSED },
  },
  "a written header": {
    before: `file(WRITE \${CMAKE_BINARY_DIR}/c.h "${USED}")`,
    code: `file(WRITE \${CMAKE_BINARY_DIR}/c.h "${UNUSED}")`,
    files: BY_HEADER,
  },
};

test.each(Object.entries(BRANCHES))(
  "%s makes a guess only in a branch that might have been taken",
  async (_, { before = "", code, after = "", files }) => {
    const under = (condition) =>
      severities(cmake(`find_package(Z)\n${before}\nif(${condition})\n${code}\nendif()\n${after}`, files));
    expect(await under("FALSE")).toEqual(["error"]);
    expect(await under("NOT Z_FOUND")).toEqual(["warning"]);
    expect(await under("TRUE")).toEqual([]);
  },
);

test.each([
  ["an unrelated variable", "set(MODE_DEFAULT OFF)"],
  ["another source", "set_source_files_properties(main.cpp PROPERTIES COMPILE_DEFINITIONS OFF)"],
  ["a private macro of another target", "add_library(z z.cpp)\ntarget_compile_definitions(z PRIVATE OFF)"],
  ["a cache entry's help", 'set(DEFS "" CACHE STRING "OFF leaves it out")'],
  ["a private macro beside a public one", "target_compile_definitions(z PUBLIC A PRIVATE OFF)"],
  ["code that calls itself", "include(CMakeLists.txt)\nagain()"],
])("%s in such a branch leaves the error", async (_, code) => {
  const again = "macro(again)\nagain()\nendmacro()";
  const files = cmake(`${again}\nfind_package(Z)\nif(NOT Z_FOUND)\n${code}\nendif()`);
  expect(await severities(files)).toEqual(["error"]);
});

test("a long file that a loop passes over does not use up the steps", async () => {
  const code =
    "find_package(Z)\nforeach(i RANGE 1200)\nif(NOT Z_FOUND)\ninclude(long.cmake)\nendif()\nendforeach()";
  const files = cmake(code, { "long.cmake": "set(A 1)\n".repeat(3000) });
  expect(await reviewFiles({ ...SOURCES, ...files })).toMatchObject({ verdict: "fail", skipped: [] });
});

test("a find module of the project may hand on a macro", async () => {
  const code =
    "set(CMAKE_MODULE_PATH ${CMAKE_SOURCE_DIR})\nfind_package(Z REQUIRED)\ntarget_link_libraries(app Z::z)";
  const module = (name) => ({
    "FindZ.cmake": `add_library(Z::z INTERFACE IMPORTED)
set_target_properties(Z::z PROPERTIES INTERFACE_COMPILE_DEFINITIONS ${name})`,
  });
  expect(await severities(cmake(code, module("OFF")))).toEqual(["warning"]);
  expect(await severities(cmake(code, module("OTHER")))).toEqual(["error"]);
});

const CONFIGURED = {
  CMake: (isSure) =>
    cmake(`find_package(Z ${isSure ? "REQUIRED" : ""})\nset(USE \${Z_FOUND})\nconfigure_file(c.h.in c.h)`, {
      "c.h.in": "#cmakedefine01 USE\n",
    }),
  Meson: (isSure) => ({
    "meson.build": `project('p', 'cpp')
conf = configuration_data()
conf.set10('USE', dependency('z', required: ${isSure}).found())
configure_file(output: 'c.h', configuration: conf)
executable('app', 'main.cpp', 'other.cpp')`,
  }),
  Autoconf: (isSure) => ({
    "configure.ac": `${START}AC_CONFIG_HEADERS([c.h])
if ${isSure ? "true" : 'test "x`probe`" != xno'}; then
  AC_DEFINE([USE], [1], [Use it])
fi
AC_OUTPUT\n`,
    "Makefile.am": "bin_PROGRAMS = app\napp_SOURCES = main.cpp other.cpp\n",
  }),
};

test.each(Object.entries(CONFIGURED))("the likely answer in %s's header stays a guess", async (_, build) => {
  const cache = mapCache();
  for (const isSure of [true, false, true]) {
    const files = { ...SOURCES, ...BY_HEADER, ...build(isSure) };
    const report = await reviewFiles(files, { cache });
    expect(report.findings).toMatchObject([{ severity: isSure ? "error" : "warning" }]);
    expect(comparable(report)).toEqual(comparable(await reviewFiles(files)));
  }
});

test("a header that the build writes over may define other macros", async () => {
  const files = (template) => ({
    "other.cpp": `#include "c.h"\n${SOURCES["other.cpp"]}`,
    "c.h": "#define A\n",
    "c.h.in": template,
  });
  const code = "configure_file(c.h.in ${CMAKE_SOURCE_DIR}/c.h)";
  expect(await severities(cmake(code, files("#define A\n#define OFF\n")))).toEqual(["warning"]);
  expect(await severities(cmake(code, files("#define A@NOTHING@\n")))).toEqual(["error"]);
});

test.each(["-Wp,-DOFF", "--include=${CMAKE_SOURCE_DIR}/off.h"])("%s is read", async (option) => {
  const files = cmake(`target_compile_options(app PRIVATE ${option})`, { "off.h": "#define OFF\n" });
  expect(await severities(files)).toEqual([]);
});

test.each(["__OPTIMIZE__", "_REENTRANT"])("a condition on %s is a guess", async (macro) => {
  const files = cmake("", { "other.cpp": SOURCES["other.cpp"].replace("OFF", macro) });
  expect(await severities(files)).toEqual(["warning"]);
});

test("a macro in a Makefile's own compile rule is uncertain", async () => {
  const files = (macro) => ({
    "configure.ac": `${START}AC_OUTPUT\n`,
    "Makefile.am": `bin_PROGRAMS = app
app_SOURCES = main.cpp other.cpp
other.o: other.cpp
\t$(CXXCOMPILE) -D${macro} -c $<\n`,
  });
  expect(await severities(files("OFF"))).toEqual(["warning"]);
  expect(await severities(files("OTHER"))).toEqual(["error"]);
});

test.each(["override", "export"])("an assignment after %s counts in a Makefile", async (keyword) => {
  const files = {
    "configure.ac": `${START}AC_OUTPUT\n`,
    "Makefile.am": `bin_PROGRAMS = app\napp_SOURCES = main.cpp other.cpp\n${keyword} CPPFLAGS += -DOFF\n`,
  };
  expect(await severities(files)).toEqual([]);
});
