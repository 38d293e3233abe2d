import { testProjects, twoSources } from "./helper.js";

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
});
