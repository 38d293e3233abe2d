import { test } from "vitest";
import { expectMarkedFindings } from "../support/project.js";
import { twoSources } from "./helper.js";

const HEADER = `
struct Base { int level(); };
struct Lamp : Base { int size(); int size(int); Lamp* next; static Lamp& main(); };
struct Room { Lamp lamp; Lamp& first() { return lamp; } int size() { return 0; } };
template <class T> struct Handle { T* operator->() const; };
template <class T> int measure(T& thing) { return thing.size(); }
inline int unused(Lamp& lamp) { return lamp.size(); }
namespace other { struct Lamp { int size(); }; }`;

/** Whether the code uses `Lamp::size()` shows in whether its hidden definition is reported. */
function expectUse(code, isUsed) {
  const marker = isUsed ? "//~ warning definition-not-visible" : "";
  return expectMarkedFindings(twoSources(`inline int Lamp::size() { return 1; } ${marker}`, code, HEADER));
}

test.each([
  "int f(Lamp* lamp) { return lamp->next->size(); }",
  "int f(Room room) { return room.first().size(); }",
  "int f(Room room) { auto& it = room.lamp; return it.size(); }",
  "int f() { return Lamp::main().size(); }",
  "int f(void* raw) { return static_cast<Lamp*>(raw)->size(); }",
  "int f(void* raw) { return ((Lamp*)raw)->size(); }",
  "int f() { Lamp one, *two = &one; return (*two).size(); }",
  "int f() { using Light = Lamp; return Light{}.size(); }",
  "int f() { return (new Lamp)->size(); }",
  "int f(std::unique_ptr<Lamp> lamp) { return lamp->size(); }",
  "int f() { return std::make_shared<Lamp>()->size(); }",
  "int f(std::vector<Lamp>& all) { for (const auto& each : all) if (each.next) return all[0].size(); }",
  "int f(Handle<Lamp> lamp) { return lamp->size(); }",
  "int f(Lamp lamp) { return measure(lamp); }",
  "template int measure(Lamp&);",
  "int f() { auto g = [](Lamp& lamp) { return lamp.size(); }; }",
  "struct Desk : Lamp { int f(); }; int Desk::f() { return size(); }",
  "struct Desk { Desk(Lamp); int n; }; Desk::Desk(Lamp lamp) : n(lamp.size()) {}",
  "struct Desk { Desk(Lamp lamp) : n(lamp.size()) {} int n; }; void f(Room room) { Desk desk(room.lamp); }",
  "inline int operator+(Room room, int) { return room.lamp.size(); } int f(Room room) { return room + 1; }",
  "inline int a(Lamp l) { return measure(l); } inline int b(Lamp l) { return a(l); } int f(Room r) { return b(r.lamp); }",
  "struct Row { int operator[](int) { return Lamp().size(); } }; struct Desk { Row row; int f(); }; int Desk::f() { return row[1]; }",
  "struct Desk { Desk() : n(Lamp().size()) {} int n; }; using Table = Desk; void f() { Table table; }",
  "Lamp shared; int n = shared.size();",
  "CASE(a, b) { Lamp lamp; for (int i = 0; i < lamp.size() && i > 0; i++) {} } int n;",
])("a use: %s", (code) => expectUse(code, true));

test.each([
  "int f(Lamp lamp, Room room) { return room.size(); }",
  "int f(Lamp lamp) { return lamp.size(1); }",
  "int f(other::Lamp lamp) { return lamp.size(); }",
  "int f(Lamp lamp, QString text) { return text.size() + unknown().size(); }",
  "int f(Lamp lamp) { { std::string lamp; return lamp.size(); } }",
  "int f(Lamp lamp) { return sizeof(lamp.size()) + sizeof lamp.size(); decltype(lamp.size()) n; }",
  "int f(Lamp lamp) { if (false) lamp.size(); while (0) { lamp.size(); } }",
  "int f(Lamp lamp) { if constexpr (sizeof(int) == 1) return 0; else return lamp.size(); }",
  "int f(Lamp lamp, Room room) { return measure(room); }",
  "inline int never(Lamp lamp) { return lamp.size(); }",
  "template <class T> int never(Lamp lamp) { return lamp.size(); }",
])("no use: %s", (code) => expectUse(code, false));

const numbered = (count, text) =>
  Array.from({ length: count }, (_, at) => text.replaceAll("#", at)).join(" ");

test.each([
  "int f(Lamp lamp) { return measure(lamp); }",
  "inline int operator+(Room room, int) { return room.lamp.size(); } int f(Room room) { return room + 1; }",
  "struct Desk { Desk(Lamp lamp) : n(lamp.size()) {} int n; }; void f(Room room) { Desk desk(room.lamp); }",
  `${numbered(40, "inline int w#(Lamp lamp) { return lamp.size(); }")} int f(Room room) { return w39(room.lamp); }`,
])("a use in a large source: %.90s", (code) =>
  expectUse(`void large() { ${numbered(600, "g#();")} } ${code}`, true),
);

test("endless instantiation and very long expressions come to an end", async () => {
  const code = `template <class T> int deeper(T t) { return deeper(&t) + deeper(Handle<T>()); }
int f(Lamp lamp) { return deeper(lamp) + ${"- ".repeat(5000)}1 ${"+ 1 ".repeat(20000)} + lamp.size(); }`;
  await expectUse(code, true);
});
