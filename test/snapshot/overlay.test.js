import fc from "fast-check";
import { expect, test } from "vitest";
import { changedPaths, withChanges } from "../../src/snapshot/overlay.js";

const path = fc.constantFrom("a", "b", "c", "d");
const changes = fc.array(fc.tuple(path, fc.constantFrom("1", "2", undefined)));

function applied(files, list) {
  return new Map([...new Map([...files, ...list])].filter(([, id]) => id !== undefined));
}

test("views behave like copies, and differ in the same paths", () => {
  const property = fc.property(changes, changes, changes, (start, first, second) => {
    const root = applied([], start);
    const [view, copy] = [withChanges(root, first), applied(root, first)];
    const [laterView, laterCopy] = [withChanges(view, second), applied(copy, second)];
    expect(new Map(laterView)).toEqual(laterCopy);
    expect([laterView.size, laterView.get("a"), laterView.has("b")]).toEqual([
      laterCopy.size,
      laterCopy.get("a"),
      laterCopy.has("b"),
    ]);
    const expected = ["a", "b", "c", "d"].filter((each) => copy.get(each) !== laterCopy.get(each));
    expect(changedPaths(view, laterView).toSorted()).toEqual(expected);
    expect(changedPaths(copy, laterCopy).toSorted()).toEqual(expected);
  });
  fc.assert(property, { seed: 3 });
});
