import { expect, test } from "vitest";
import { reviewFiles } from "../support/project.js";
import { testProjects, twoSources } from "./helper.js";

const HERE = "//~ error duplicate-definition #it";

testProjects({
  "extern C across namespaces": twoSources(
    `namespace a { extern "C" int hook(int) { return 1; } } ${HERE}`,
    `namespace b { extern "C" int hook(long) { return 2; } } ${HERE}`,
  ),
  "standard types under a using-directive": twoSources(
    `using namespace std;\nvoid log(const string&, size_t) {} ${HERE}`,
    `void log(std::string const& text, unsigned long) {} ${HERE}`,
    "#include <string>",
  ),
  "function pointers and namespace aliases": twoSources(
    `namespace n = net;\nusing Callback = void (*)(n::Mode);\nvoid on(Callback) {} ${HERE}`,
    `void on(void handler(const net::Mode)) {} ${HERE}`,
    "namespace net { struct Mode {}; }",
  ),
  "a type that is not in the repository is a guess": twoSources(
    "void draw(Canvas&) {} //~ warning duplicate-definition #it",
    "void draw(Canvas&) {} //~ warning duplicate-definition #it",
    "#include <vendor/canvas.h>",
  ),
  "silent where const lands on different levels of an alias": twoSources(
    "using Text = char*;\nvoid put(const Text) {}",
    "void put(const char*) {}",
  ),
  "silent on a specialization beside a plain overload": twoSources(
    "template <> int size(char) { return 1; }",
    "int size(char) { return 2; }",
    "template <class T> int size(T);",
  ),
  "silent on symbols that a label, an ABI tag or a vector type tells apart": twoSources(
    `int f() __asm__("f_a");
int f() { return 1; }
[[gnu::abi_tag("a")]] int g() { return 1; }
typedef int Lanes __attribute__((vector_size(16)));
void h(Lanes) {}`,
    "int f() { return 2; }\nint g() { return 2; }\nvoid h(int) {}",
  ),
  "a body for a Qt signal": twoSources(
    "void Button::clicked() {} //~ error duplicate-definition\nvoid Button::press() {}",
    "",
    "#include <QObject>\nclass Button : public QObject {\n  Q_OBJECT\npublic slots:\n  void press();\nsignals:\n  void clicked();\n};",
  ),
  "one source in an executable and in its object library": `-- CMakeLists.txt --
add_library(parts OBJECT util.cpp)
add_executable(app main.cpp util.cpp)
target_link_libraries(app PRIVATE parts)
-- util.cpp --
int util() { return 0; } //~ error duplicate-definition
-- main.cpp --
int main() {}`,
  "silent on one source in an executable and in its static library, and on a library's main": `-- CMakeLists.txt --
add_library(parts STATIC util.cpp default_main.cpp)
add_executable(app main.cpp util.cpp)
target_link_libraries(app PRIVATE parts)
-- util.cpp --
int util() { return 0; }
-- default_main.cpp --
int main() {}
-- main.cpp --
int main() {}`,
  "an alias template stands for its type": twoSources(
    `void sort(List<int>&) {} ${HERE}\nvoid show(Ref<int*>) {}`,
    `void sort(std::vector<int>&) {} ${HERE}\nvoid show(const int*&) {}`,
    "template <class T> using List = std::vector<T>;\ntemplate <class T> using Ref = const T&;",
  ),
  "silent on callbacks that differ in noexcept": twoSources(
    "void on(void (*)() noexcept) {}",
    "void on(void (*)()) {}",
  ),
  "silent on a function that a pragma makes weak": twoSources(
    '#pragma weak hook\nextern "C" void hook() {}',
    'extern "C" void hook() {}',
  ),
  "a Qt signal with its body in the class": twoSources(
    "",
    "",
    "#include <QObject>\nclass Dial { Q_OBJECT\nsignals:\n  void turned() {} //~ error duplicate-definition\n};",
  ),
  "an alias template with a pointer as its argument": twoSources(
    `void sort(List<const char*>&) {} ${HERE}`,
    `void sort(std::vector<const char*>&) {} ${HERE}`,
    "template <class T> using List = std::vector<T>;",
  ),
});

test.each([
  '_Pragma("weak hook")',
  "PRAGMA(weak hook)",
  "MAKE_WEAK(hook)",
  "#pragma redefine_extname hook other",
])("%s keeps two definitions from clashing", async (pragma) => {
  const both = "int hook(void) { return 1; }\nint strong(void) { return 1; }\n";
  const { findings } = await reviewFiles({
    "a.c": `#define PRAGMA(x) _Pragma(#x)\n#define MAKE_WEAK(x) PRAGMA(weak x)\n${pragma}\n${both}`,
    "b.c": `${both}int main(void) {}`,
  });
  expect(findings).toMatchObject([{ symbol: "strong", severity: "error" }]);
});
