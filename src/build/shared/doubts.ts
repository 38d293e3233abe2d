/**
 * A reader follows one likely machine. Whatever it had to assume about that machine stays with the values, sources
 * and links that follow from it, and ends up as a finding's guess.
 */

/** Assumptions, each a clause for a message. Equal text means the same assumption. */
export type Doubts = readonly string[];

export const CERTAIN: Doubts = [];

const MOST_DOUBTS = 32;
const COUNTLESS_DOUBTS = "it depends on many things that only a real build would know";

export function unite(left: Doubts, right: Doubts): Doubts {
  if (left.length === 0) return right;
  if (right.length === 0 || left === right) return left;
  const added = without(right, left);
  if (added.length === 0) return left;
  if (left.length + added.length <= MOST_DOUBTS) return [...left, ...added];
  return left.includes(COUNTLESS_DOUBTS) ? left : [...left, COUNTLESS_DOUBTS];
}

export function without(doubts: Doubts, granted: Doubts): Doubts {
  if (doubts === granted) return CERTAIN;
  return doubts.length === 0 || granted.length === 0
    ? doubts
    : doubts.filter((each) => !granted.includes(each));
}

/** Whether a new way to something is the first, or the first that is certain. */
export function isSurer(doubts: Doubts, earlier: Doubts | undefined): boolean {
  return earlier === undefined || (earlier.length > 0 && doubts.length === 0);
}

export function keepSurer<Item>(ways: Map<Item, Doubts>, item: Item, doubts: Doubts): void {
  if (isSurer(doubts, ways.get(item))) ways.set(item, doubts);
}
