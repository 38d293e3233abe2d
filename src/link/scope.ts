/**
 * The names that one unit has declared so far.
 *
 * All units share one tree of slots, and a slot's value counts only in the unit that wrote it. Resolving a chunk
 * records the slots that it read and wrote. Another unit in which those reads give the same values replays the
 * writes, and never looks at the chunk. Replay is the hot path, so it runs on numbers in one typed array.
 */
import { getOrCreate } from "../collections.js";

export const UNNAMED_NAMESPACE = "(unnamed)";

/** A qualified name. Facts about a name are children of it, under keys that no identifier can spell. */
export class Slot {
  /** Where its cell starts in `Scopes`; 0 until it is first read or written. */
  cell = 0;
  readIn = 0;
  writtenIn = 0;
  /** Inside an unnamed namespace. */
  readonly local: boolean;
  #children: Map<string, Slot> | undefined;
  #interned: Map<string, unknown> | undefined;
  #qualified: string | undefined;

  constructor(
    readonly parent: Slot | undefined,
    readonly name: string,
  ) {
    this.local = name === UNNAMED_NAMESPACE || parent?.local === true;
  }

  child(name: string): Slot {
    this.#children ??= new Map();
    let child = this.#children.get(name);
    if (!child) this.#children.set(name, (child = new Slot(this, name)));
    return child;
  }

  /** Values are compared by identity, so equal ones must be one object. */
  intern<Value>(key: string, create: () => Value): Value {
    return getOrCreate((this.#interned ??= new Map()), key, create) as Value;
  }

  /** A specialization is the child `<arguments>` of its template. */
  get qualified(): string {
    return (this.#qualified ??= this.parent?.qualify(this.name) ?? "");
  }

  qualify(name: string): string {
    if (!this.parent || name.startsWith("<")) return this.qualified + name;
    return `${this.qualified}::${name}`;
  }
}

/** Pairs of a cell and the number of a value. */
export interface Recording {
  reads: Int32Array;
  writes: Int32Array;
}

export class Scopes {
  readonly root = new Slot(undefined, "");
  /** Two numbers a slot: the unit that last wrote it, and its value's place in `#values`. */
  #cells = new Int32Array(1024);
  #nextCell = 2;
  readonly #values: unknown[] = [undefined];
  readonly #numbers = new Map<unknown, number>();
  #unit = 0;
  #recordingNumber = 0;
  #reads: number[] = [];
  #written: Slot[] = [];

  startUnit(): void {
    this.#unit++;
  }

  read<Value>(slot: Slot): Value | undefined {
    const cell = slot.cell || this.#allocate(slot);
    const number = this.#cells[cell] === this.#unit ? this.#cells[cell + 1]! : 0;
    if (slot.readIn !== this.#recordingNumber && slot.writtenIn !== this.#recordingNumber) {
      slot.readIn = this.#recordingNumber;
      this.#reads.push(cell, number);
    }
    return this.#values[number] as Value | undefined;
  }

  write(slot: Slot, value: unknown): void {
    const cell = slot.cell || this.#allocate(slot);
    let number = this.#numbers.get(value);
    if (number === undefined) this.#numbers.set(value, (number = this.#values.push(value) - 1));
    this.#cells[cell] = this.#unit;
    this.#cells[cell + 1] = number;
    if (slot.writtenIn === this.#recordingNumber) return;
    slot.writtenIn = this.#recordingNumber;
    this.#written.push(slot);
  }

  record(work: () => void): Recording {
    this.#recordingNumber++;
    this.#reads = [];
    this.#written = [];
    work();
    const writes = new Int32Array(2 * this.#written.length);
    for (const [at, { cell }] of this.#written.entries()) {
      writes[2 * at] = cell;
      writes[2 * at + 1] = this.#cells[cell + 1]!;
    }
    return { reads: new Int32Array(this.#reads), writes };
  }

  /** Applies the recording's writes if its reads still hold. */
  replay({ reads, writes }: Recording): boolean {
    const unit = this.#unit;
    const cells = this.#cells;
    for (let at = 0; at < reads.length; at += 2) {
      const cell = reads[at]!;
      if ((cells[cell] === unit ? cells[cell + 1] : 0) !== reads[at + 1]) return false;
    }
    for (let at = 0; at < writes.length; at += 2) {
      const cell = writes[at]!;
      cells[cell] = unit;
      cells[cell + 1] = writes[at + 1]!;
    }
    return true;
  }

  #allocate(slot: Slot): number {
    if (this.#nextCell === this.#cells.length) {
      const larger = new Int32Array(2 * this.#cells.length);
      larger.set(this.#cells);
      this.#cells = larger;
    }
    slot.cell = this.#nextCell;
    this.#nextCell += 2;
    return slot.cell;
  }
}
