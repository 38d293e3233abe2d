import { sharedHeader, testProjects } from "./helper.js";

testProjects({
  "members, templates and qualified uses": sharedHeader(`
namespace detail { static int hits; } //~ maybe
struct Counter {
  int next() { return ++detail::hits; } //~ warning internal-in-inline
};
template <class T> int count() { return detail::hits; } //~ warning internal-in-inline`),
  "a member whose type has a unit-local argument": sharedHeader(`
#include <vector>
namespace { struct Row { int n; }; }
struct Table { std::vector<Row> rows; }; //~ warning internal-in-inline`),
  "silent where a local, parameter or member has the name": sharedHeader(`
static int hits; //~ maybe
inline int a(int hits) { return hits; }
inline int b() { int hits = 0; return hits; }
struct Base { int hits; };
struct C : Base { int c() { return hits; } };
inline int d(Base base) { return base.hits; }`),
});
