/** A growing list of 32-bit integers. */
export class IntList {
  /** Holds the list in its first `length` places, and is replaced when the list outgrows it. */
  items: Int32Array;
  length = 0;

  constructor(capacity = 1024) {
    this.items = new Int32Array(capacity);
  }

  push(value: number): void {
    if (this.length === this.items.length) this.reserve(1);
    this.items[this.length++] = value;
  }

  /** Makes room for this many more. */
  reserve(count: number): void {
    if (this.length + count <= this.items.length) return;
    const larger = new Int32Array(Math.max(this.length + count, this.items.length * 2));
    larger.set(this.items);
    this.items = larger;
  }

  toArray(): Int32Array {
    return this.items.slice(0, this.length);
  }
}
