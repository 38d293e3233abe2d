import { describe, expect, it } from "vitest";
import { decide, expand } from "./helpers.js";

describe("compilers", () => {
  it.each([
    [{}, "__GNUC__ == 12 && __linux__ && __cplusplus == 202002L && __cpp_concepts && !defined __clang__"],
    [{ standard: 2014 }, "__cpp_constexpr == 201304 && !defined __cpp_if_constexpr"],
    [{ language: "c", standard: 2011 }, "__STDC_VERSION__ == 201112L && !defined __cplusplus"],
    [
      { platform: "windows", standard: 2017 },
      "_WIN64 && _MSVC_LANG == 201703L && !defined __GNUC__ && !defined __has_builtin",
    ],
    [
      { platform: "macos" },
      "__APPLE__ && __clang__ && __has_feature(cxx_rtti) && !__has_feature(address_sanitizer)",
    ],
    [{}, "__SSE2__ && !defined __AVX__ && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__"],
    [{ cpuOptions: ["-mavx2"] }, "__AVX2__ && __SSE4_2__ && !defined __FMA__"],
    [{ cpuOptions: ["-march=haswell"] }, "__BMI2__ && __FMA__ && !defined __AVX512F__"],
    [{ platform: "windows", cpuOptions: ["/arch:AVX2"] }, "__AVX2__ && __AVX__ && !defined __SSE2__"],
    [
      {},
      "__has_cpp_attribute(nodiscard) == 201907 && __has_attribute(__weak__) && !__has_cpp_attribute(clang::x)",
    ],
    [{}, "__has_builtin(__builtin_expect) && !__has_builtin(__builtin_assume) && !defined __has_feature"],
    [{}, "__has_include(<optional>) && __has_include(<linux/futex.h>) && !__has_include(<windows.h>)"],
    [{ platform: "windows" }, "__has_include(<Windows.h>) && !__has_include(<unistd.h>)"],
  ])("with %j, %s", (options, condition) => {
    expect(decide(condition, "", options)).toBe("yes");
  });

  it("cannot know whether another library is installed", () => {
    expect(decide("__has_include(<zlib.h>)")).toBe("maybe no");
  });
});

describe("system headers", () => {
  it("define limits for conditions, and leave them as written in text", () => {
    const before = "#include <cstdint>\n#include <limits.h>";
    expect(decide("UINTPTR_MAX == UINT64_C(0xffffffffffffffff) && LONG_MAX > INT_MAX", before)).toBe("yes");
    expect(decide("LONG_MAX > INT_MAX", before, { platform: "windows" })).toBe("no");
    expect(expand(`${before}\nINT_MAX NULL`)).toBe("INT_MAX NULL");
  });

  it("announce library features by standard", () => {
    const answers = [2017, 2020].map((standard) =>
      decide("__cpp_lib_span", "#include <version>", { standard }),
    );
    expect(answers).toEqual(["no", "yes"]);
  });

  it("define assert anew at each inclusion", () => {
    const text = "#include <cassert>\nassert(a)\n#define NDEBUG\nassert(b)\n#include <assert.h>\nassert(c)";
    expect(expand(text)).toBe("assert ( a ) assert ( b ) ( ( void ) 0 )");
  });

  it("give assert one meaning whichever header brought it in", () => {
    const options = { defines: { NDEBUG: "1" } };
    expect(expand("#include <vector>\nassert(a)", options)).toBe(
      expand("#include <cassert>\nassert(a)", options),
    );
  });
});

describe("absent libraries", () => {
  it.each([
    ["<gtest/gtest.h>", "TEST_F(Suite, Name) {}", "void Suite_Name_Test ( ) { }"],
    [
      "<gmock/gmock.h>",
      'MATCHER_P(Near, p, "") {}',
      "template < typename arg_type , typename p_type > bool Near ( const arg_type & arg , p_type p ) { }",
    ],
    ["<gmock/gmock.h>", "MOCK_METHOD(int, get, ());", "int gmock_get = gmock ( int , ( ) ) ;"],
    [
      "<boost/test/unit_test.hpp>",
      "BOOST_AUTO_TEST_SUITE(s) BOOST_AUTO_TEST_CASE(t) {} BOOST_AUTO_TEST_SUITE_END()",
      "namespace s { void t_test_method ( ) { } }",
    ],
    ["<gflags/gflags.h>", 'DEFINE_bool(fast, true, "");', "bool FLAGS_fast = true ;"],
    ["<QObject>", "Q_OBJECT Q_PROPERTY(int a) signals: public slots:", "private : __qt_signals : public :"],
    ["<glib.h>", "G_BEGIN_DECLS G_END_DECLS", 'extern "C" { }'],
    ["<windows.h>", "FORCEINLINE int WINAPI f", "__forceinline int f"],
  ])("%s stands in for %s", (header, text, expected) => {
    expect(expand(`#include ${header}\n${text}`)).toBe(expected);
  });

  it.each(["<catch2/catch_test_macros.hpp>", '"doctest.h"'])(
    "%s makes each test a static function of its own",
    (header) => {
      const text = expand(`#include ${header}\nTEST_CASE("a") {}\nTEST_CASE("a") {}`);
      expect(text).toMatch(
        /^static void (test_case_\d+) \( \) \{ \} static void (?!\1 )test_case_\d+ \( \) \{ \}$/,
      );
    },
  );

  it("guess their version", () => {
    expect(decide("QT_VERSION >= QT_VERSION_CHECK(5, 15, 0)", "#include <QtGlobal>")).toBe("maybe yes");
  });

  it("give way to the real header", () => {
    const files = {
      "main.cpp": "#include <gtest/gtest.h>\nTEST(a, b)",
      "gtest/gtest.h": "#define TEST(a, b) real",
    };
    expect(expand(files, { includeDirs: [""] })).toBe("real");
  });
});
