import { describe, expect, test } from "vitest";
import { comparable, mapCache, reviewFiles } from "../../support/project.js";
import { START } from "../automake/helper.js";
import * as vs from "../msbuild/helper.js";

const SOURCES = {
  "old/conf.h": "#pragma once\nstruct Conf { int a; };\n",
  "new/conf.h": "#pragma once\nstruct Conf { int a, b; };\n",
  "lib.cpp": '#include "conf.h"\n',
  "main.cpp": '#include "conf.h"\nint main() {}\n',
};

const cmake = (give) => (isSure) => ({
  "CMakeLists.txt": `project(p CXX)
add_library(lib OBJECT lib.cpp)
find_package(Z)
if(${isSure ? "TRUE" : "Z_FOUND"})
  ${give}
endif()
add_executable(app main.cpp)
target_include_directories(app PRIVATE new)
target_link_libraries(app lib)`,
});

// Each gives `old` to the library and `new` to the program, the first for sure or as the machine decides.
const BUILDS = {
  "CMake's folders": cmake("target_include_directories(lib PRIVATE old)"),
  "CMake's options": cmake("target_compile_options(lib PRIVATE -isystem ${CMAKE_SOURCE_DIR}/old)"),
  Meson: (isSure) => ({
    "meson.build": `project('p', 'cpp')
folders = []
if ${isSure ? "true" : "dependency('z', required: false).found()"}
  folders += include_directories('old')
endif
lib = static_library('lib', 'lib.cpp', include_directories: folders)
executable('app', 'main.cpp', include_directories: include_directories('new'), link_whole: lib)`,
  }),
  Automake: (isSure) => ({
    "configure.ac": `${START}AM_CONDITIONAL([OLD], [${isSure ? "true" : 'test "x`probe`" != xnew'}])\nAC_OUTPUT\n`,
    "Makefile.am": `noinst_LIBRARIES = liba.a
liba_a_SOURCES = lib.cpp
if OLD
liba_a_CPPFLAGS = -I$(srcdir)/old
endif
bin_PROGRAMS = app
app_SOURCES = main.cpp
app_CPPFLAGS = -I$(srcdir)/new
app_LDADD = liba.a
`,
  }),
  MSBuild: (isSure) => ({
    "lib.vcxproj": vs.library(
      vs.tool("ClCompile", { AdditionalIncludeDirectories: "old" }, isSure ? "" : "!Exists('C:\\sdk')"),
      vs.compile("lib.cpp"),
    ),
    "app.vcxproj": vs.app(
      vs.tool("ClCompile", { AdditionalIncludeDirectories: "new" }),
      vs.compile("main.cpp"),
      vs.refer("lib.vcxproj"),
    ),
  }),
  Bazel: (isSure) => ({
    "MODULE.bazel": "",
    "BUILD.bazel": `cc_library(name = "old", hdrs = ["old/conf.h"], includes = ${
      isSure ? '["old"]' : 'select({"@other//:new": [], "//conditions:default": ["old"]})'
    })
cc_library(name = "new", hdrs = ["new/conf.h"], includes = ["new"])
cc_library(name = "lib", srcs = ["lib.cpp"], implementation_deps = [":old"])
cc_binary(name = "app", srcs = ["main.cpp"], deps = [":lib", ":new"])`,
  }),
};

describe.each(Object.entries(BUILDS))("a header that %s picks", (_, build) => {
  test("clashes for certain where the folder is certain", async () => {
    const { findings } = await reviewFiles({ ...SOURCES, ...build(true) });
    expect(findings).toMatchObject([{ rule: "class-mismatch", severity: "error" }]);
  });

  test("is a guess where the folder is one", async () => {
    const { findings } = await reviewFiles({ ...SOURCES, ...build(false) });
    expect(findings).toMatchObject([{ rule: "class-mismatch", severity: "warning" }]);
    expect(findings[0].message).toContain("`conf.h` could be another file, as ");
  });
});

const ONE_HEADER = {
  "CMakeLists.txt":
    "project(p CXX)\nfind_package(Z)\nif(Z_FOUND)\ninclude_directories(old)\nendif()\nadd_executable(app main.cpp lib.cpp)",
  "old/conf.h": "int answer() { return 42; }\n",
  "lib.cpp": SOURCES["lib.cpp"],
  "main.cpp": SOURCES["main.cpp"],
};

test("the only file of its name is certain in any folder, until a second one appears", async () => {
  const cache = mapCache();
  expect((await reviewFiles(ONE_HEADER, { cache })).findings).toMatchObject([{ severity: "error" }]);
  const both = { ...ONE_HEADER, "new/conf.h": "" };
  const cached = await reviewFiles(both, { cache });
  expect(cached.findings).toMatchObject([{ severity: "warning" }]);
  expect(comparable(cached)).toEqual(comparable(await reviewFiles(both)));
});

test("the settings make a folder certain", async () => {
  const settings = { includeDirs: ["old"] };
  const { findings } = await reviewFiles({ ...ONE_HEADER, "new/conf.h": "" }, { settings });
  expect(findings).toMatchObject([{ severity: "error" }]);
});
