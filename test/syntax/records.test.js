import { describe, expect, test } from "vitest";
import { chunkOf, first } from "./helper.js";

describe("hashes", () => {
  test.each([
    ["struct A { int a; };", 'struct __attribute__((visibility("default"))) A { [[deprecated]] int a; };'],
    ["struct A { int a; };", "struct LIB_API A { int a; };"],
    ["struct A { B<C<int>> b; };", "struct A { B<C<int> > b; };"],
    ["int f(int a) { return a; }", "__declspec(dllexport) inline int f(int a) { [[likely]] return a; }"],
  ])("%s equals %s", (left, right) => expect(first(left).hash).toBe(first(right).hash));

  test.each([
    ["struct A { int a; };", "struct A { long a; };"],
    ["struct A {};", "struct A : B {};"],
    ["struct A {};", "struct A final {};"],
    ["A::A() : a(1) {}", "A::A() : a(2) {}"],
    ["inline int a = 1;", "inline int a = 2;"],
    ["inline A a(1);", "inline A a(2);"],
  ])("%s differs from %s", (left, right) => expect(first(left).hash).not.toBe(first(right).hash));
});

describe("class parts", () => {
  function layouts(members) {
    return first(`struct A { ${members} };`).parts.flatMap(({ layout }) => layout ?? []);
  }

  test("list everything in order, without bodies", () => {
    const { parts } = first(
      "class A : public B {\npublic:\nint f() const { return 1; }\nstd::vector<int> v{1};\n};",
    );
    expect(parts.map(({ text, line, layout }) => [text, line, layout !== undefined])).toEqual([
      [": public B", 1, true],
      ["public:", 2, false],
      ["int f() const", 3, false],
      ["std::vector<int> v {1}", 4, true],
    ]);
  });

  test("cut a long text", () =>
    expect(first(`struct A { int ${"a".repeat(200)}; };`).parts[0].text).toHaveLength(100));

  test.each([
    ["int a = 1, b{2};", "int a, b;"],
    ["virtual int f() { return 1; }", "virtual int f() { return 2; }"],
    ["int a; static int b; void f(); struct B { int c; };", "int a;"],
  ])("%s has the layout of %s", (left, right) => expect(layouts(left)).toEqual(layouts(right)));

  test.each([
    ["int a : 1;", "int a : 2;"],
    ["alignas(8) int a;", "int a;"],
    ["int a[1];", "int a[2];"],
    ["union { int a; };", "union { long a; };"],
  ])("%s has not the layout of %s", (left, right) => expect(layouts(left)).not.toEqual(layouts(right)));

  test("packing comes from the pragma or the attribute", () => {
    const packing = [{ from: 5, value: 2 }];
    const { declarations } = chunkOf("struct A {}; struct B {}; struct C {} __attribute__((packed));", {
      packing,
    });
    expect(declarations.map((record) => record.packing)).toEqual([undefined, 2, 1]);
  });
});

test("lines point at the name, the whole and the first specifier", () => {
  expect(first("template <class T>\n[[nodiscard]]\nstatic T\nA::\nf() {\n}")).toMatchObject({
    path: "a.cpp",
    line: 5,
    firstLine: 1,
    lastLine: 6,
    start: { line: 3, token: "static" },
  });
});

test("a name that a macro made has the line of the invocation", () => {
  expect(first("int a;", { lines: Int32Array.of(-7, -7, 7) })).toMatchObject({ line: 7, fromMacro: true });
});

test("a namespace passes its visibility on", () => {
  const source = `namespace n __attribute__((visibility("hidden"))) { int a; [[gnu::visibility("default")]] int b; }`;
  expect(first(source).declarations.map(({ visibility }) => visibility)).toEqual(["hidden", "default"]);
});

test("members know their access", () => {
  const { members } = first("class A { int a; protected: int b; public: int c; };");
  expect(members.map(({ access }) => access)).toEqual(["private", "protected", undefined]);
});

describe("notes of the preprocessor", () => {
  // Tokens:      0      1 2 3   4 5 6 7
  const source = "struct A { int a ; } ;";

  test.each([
    [0, 2, "why", undefined, undefined],
    [3, 6, undefined, "why", "why"],
    [6, 6, undefined, "why", undefined],
    [8, 8, undefined, undefined, undefined],
  ])("a doubt from %i to %i", (from, to, ...expected) => {
    const { doubt, contentDoubt, parts } = first(source, { doubts: [{ from, to, reason: "why" }] });
    expect([doubt, contentDoubt, parts[0].doubt]).toEqual(expected);
  });

  test("tokens that may be missing in front cast a doubt", () => {
    expect(first("int f() {}", { doubts: [{ from: 0, to: 0, reason: "why" }] }).doubt).toBe("why");
  });

  test("ranges keep their place after attributes", () => {
    const { declarations } = chunkOf("[[a]] int a; int b;", {
      switches: [{ from: 8, to: 11, macro: "IMPL" }],
    });
    expect(declarations.map(({ switchedBy }) => switchedBy)).toEqual([undefined, "IMPL"]);
  });
});

describe("bodies", () => {
  test("mentions", () => {
    const { mentions } = chunkOf(
      'int a = b; void f(int) { S<int, c> s; s.push(1u); g(&n::t); h("name"); ++u; }',
    );
    const expected = 'b|S|c|s|.push|g|n|t|t=|h|"name"|u|u=';
    expect(mentions).toEqual(expected.split("|"));
  });

  test.each([
    ["static int a = 0, *const b = 0;", ["a", "const b"]],
    ["const static T a[2]; static const char* b;", ["const a", "b"]],
    ["static T& a = g(); static constexpr int b = 1;", ["const a", "const b"]],
    ["thread_local static T a(b); if (a) { __thread int c; }", ["a", "c"]],
    ["struct L { static int g() { static int a; } };", ["a"]],
  ])("static locals of %s", (body, expected) => {
    const { staticLocals } = first(`void f() { ${body} }`);
    expect(staticLocals.map(({ name, constant }) => (constant ? `const ${name}` : name))).toEqual(expected);
  });

  test.each([
    ["return p * count + n::total + ::top;", "count n::total ::top"],
    ["int a = 1, *b; T* c = q; a = *b + c->d;", "T q"],
    ["for (auto& [k, v] : all) g(k * v, x * y);", "all g x y"],
    ["V<int> v; return sizeof(big) + v.size() + [](T& e) { return e; }(p);", "V T"],
  ])("free names of %s", (body, expected) => {
    expect(first(`inline int f(int p) { ${body} }`).freeNames).toEqual(expected.split(" "));
  });
});
