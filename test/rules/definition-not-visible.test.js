import { program, testProjects, twoSources } from "./helper.js";

const HERE = "//~ warning definition-not-visible";

testProjects({
  "a constructor of a class template": twoSources(
    `template <class T> Box<T>::Box() {} ${HERE}`,
    "void use() { Box<int> box; }",
    "template <class T> struct Box { Box(); };",
  ),
  "a member called on a parameter": twoSources(
    `inline int Lamp::size() { return 1; } ${HERE}`,
    "int use(Lamp& lamp) { return lamp.size(); }",
    "struct Lamp { int size(); };",
  ),
  "a private member that the class's other source calls": twoSources(
    `inline int Lamp::raw() { return 1; } ${HERE}`,
    "int Lamp::watts() { return raw(); }",
    "class Lamp { int raw(); public: int watts(); };",
  ),
  "an overload that its header calls, and that the instantiations leave out": twoSources(
    `template <class T> void Out<T>::put(T, int) {} ${HERE}
template <class T> void Out<T>::put(T, char*) {}
template void Out<int>::put(int, char*);`,
    "void use() { emit(1); }",
    "template <class T> struct Out { void put(T, int); void put(T, char*); };\ntemplate <class T> void emit(T t) { Out<T> out; out.put(t, 0); }",
  ),
  "silent where each user has its own copy": twoSources(
    "inline int f() { return 1; }",
    "inline int f() { return 1; }\nint use() { return f(); }",
    "inline int f();",
  ),
  "silent where a visible overload may be meant": twoSources(
    "template <class T> int f(T*) { return 1; }",
    "int use() { return f(1); }",
    "template <class T> int f(T*);\nint f(int);",
  ),
  "silent on a standard member of the same name": twoSources(
    "inline int Lamp::size() { return 1; }",
    "int use(std::string text) { return text.size(); }",
    "#include <string>\nstruct Lamp { int size(); };",
  ),
  "a member called through an alias of its class": twoSources(
    `template <class T> void Stack<T>::push(T) {} ${HERE}`,
    "void use() { Numbers stack; stack.push(1); }",
    "template <class T> struct Stack { void push(T); };\nusing Numbers = Stack<int>;",
  ),
  "a member whose name another class has too": twoSources(
    `inline int A::id() { return 1; } ${HERE}\ninline int B::id() { return 2; }`,
    "int use(A& a, B& b) { return a.id(); } // not b.id()",
    "struct A { int id(); };\nstruct B { int id(); };",
  ),
  operators: twoSources(
    `inline bool operator==(P, P) { return true; } ${HERE}
inline bool operator<(P, P) { return true; }
inline int P::operator[](int) { return 1; } ${HERE}`,
    "bool use(P a, P b) { return a == b && a[0] < 1; }",
    "struct P { int operator[](int); };\nbool operator==(P, P);\nbool operator<(P, P);",
  ),
  "an overload that takes another number of arguments": twoSources(
    `template <class T> int f(T) { return 1; } ${HERE}\ntemplate <class T> int g(T) { return 1; }`,
    "int use() { return f(g(1, 2)); }",
    "template <class T> int f(T);\nint f(int, int);\ntemplate <class T> int g(T);\nint g(int, int);",
  ),
  "a static data member of a class template": twoSources(
    `template <class T> int Pool<T>::live = 0; ${HERE}`,
    "int use() { return Pool<int>::live; }",
    "template <class T> struct Pool { static int live; };",
  ),
  "silent on a name that the other source declares for itself": twoSources(
    "template <class T> T scale(T t) { return t; }",
    "int use() { int scale = 2; return scale; }",
    "template <class T> T scale(T);",
  ),
  "constant members whose address is needed": program(
    `-- h.h --
struct Limits {
  static const int pushed = 1; ${HERE}
  static constexpr int passed = 2; ${HERE}
  static constexpr int pointed = 3; ${HERE}
  static constexpr char name[] = "a"; ${HERE}
  static constexpr int converted = 4;
  static constexpr int copied = 5;
};
void keep(const int&);
void widen(const long&);
void take(int);
-- a.cpp --
#include "h.h"
const int* f(std::vector<int>& all) {
  all.push_back(Limits::pushed);
  keep(
      Limits::passed);
  widen(Limits::converted);
  take(Limits::copied);
  puts(Limits::name);
  return &Limits::pointed;
}`,
    14,
  ),
  "since C++17 only a member that is not constexpr needs a definition": twoSources(
    "int f(int n) { return std::max(n, Limits::old) + std::max(n, Limits::now); }",
    "",
    `struct Limits {\n  static const int old = 1; ${HERE}\n  static constexpr int now = 2;\n};`,
  ),
  "an instantiation of a namesake in another namespace supplies nothing": twoSources(
    `template <class T> T one::twice(T t) { return t + t; } ${HERE}
namespace two { template <class T> T twice(T t) { return t; } template int twice(int); }`,
    "int f() { return one::twice(1); }",
    "namespace one { template <class T> T twice(T); }",
  ),
  "silent on an instantiation that leaves out an inline namespace": twoSources(
    "namespace one { inline namespace v1 { template <class T> T twice(T t) { return t + t; } } template int twice(int); }",
    "int f() { return one::twice(1); }",
    "namespace one { inline namespace v1 { template <class T> T twice(T); } }",
  ),
  "a constant that an inline function of its header binds": twoSources(
    "int f() { return least(); }",
    "",
    `struct Limits { static const int low = 1; }; ${HERE}\ninline int least() { return std::max(Limits::low, 0); }`,
  ),
  "an overload in a source that hides many": twoSources(
    `${"abcdefgh".replace(/./g, "inline void n::Lamp::$&() {} ")}\ninline n::Lamp::Lamp(Watts) {} ${HERE}`,
    "void f() { n::Lamp lamp(n::Watts{}); }",
    `namespace n { struct Watts {}; struct Lamp { Lamp(); Lamp(Watts); ${"abcdefgh".replace(/./g, "void $&(); ")} }; }`,
  ),
  "silent on a C inline function that is always expanded": program(
    "-- a.c --\n__attribute__((always_inline)) inline int f(void) { return 1; }\nint g(void) { return f(); }",
  ),
});
