import { sharedHeader, testProjects } from "./helper.js";

testProjects({
  "thread-local, arrays, and objects of unnamed types": sharedHeader(`
static thread_local int depth; //~ warning per-unit-state
static const char* names[2]; //~ warning per-unit-state
struct { int hits; } totals; //~ warning per-unit-state`),
  "a static local in a member of an unnamed-namespace class": sharedHeader(`
namespace {
struct Counter {
  int next() {
    static int last; //~ warning per-unit-state
    return ++last;
  }
};
}`),
  "C's static inline with state": sharedHeader(
    `static inline int next(void) {
  static int last; //~ warning per-unit-state
  return ++last;
}`,
    { extension: "c" },
  ),
  "silent on references, const aliases and empty tags": sharedHeader(`
extern int shared;
static int& view = shared;
using Limit = const int;
static Limit limit = 1;
struct Tag {};
static Tag tag;`),
});
