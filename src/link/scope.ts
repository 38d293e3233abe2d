/**
 * The names that one unit has declared so far.
 *
 * All units share one tree of slots, and a slot's value counts only in the unit that wrote it. Resolving a chunk
 * records the slots that it read and wrote. Another unit in which those reads give the same values replays the
 * writes, and never looks at the chunk.
 */
import { getOrCreate } from "../collections.js";

export const UNNAMED_NAMESPACE = "(unnamed)";

/** A qualified name. Facts about a name are children of it, under keys that no identifier can spell. */
export class Slot {
  value: unknown;
  unit = 0;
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

export interface Recording {
  readSlots: Slot[];
  readValues: unknown[];
  writtenSlots: Slot[];
  writtenValues: unknown[];
}

export class Scopes {
  readonly root = new Slot(undefined, "");
  #unit = 0;
  #recordingNumber = 0;
  #recording = emptyRecording();

  startUnit(): void {
    this.#unit++;
  }

  read<Value>(slot: Slot): Value | undefined {
    const value = slot.unit === this.#unit ? slot.value : undefined;
    if (slot.readIn !== this.#recordingNumber && slot.writtenIn !== this.#recordingNumber) {
      slot.readIn = this.#recordingNumber;
      this.#recording.readSlots.push(slot);
      this.#recording.readValues.push(value);
    }
    return value as Value | undefined;
  }

  write(slot: Slot, value: unknown): void {
    slot.value = value;
    slot.unit = this.#unit;
    if (slot.writtenIn === this.#recordingNumber) return;
    slot.writtenIn = this.#recordingNumber;
    this.#recording.writtenSlots.push(slot);
  }

  record(work: () => void): Recording {
    this.#recordingNumber++;
    const recording = (this.#recording = emptyRecording());
    work();
    recording.writtenValues = recording.writtenSlots.map((slot) => slot.value);
    return recording;
  }

  /** Applies the recording's writes if its reads still hold. */
  replay({ readSlots, readValues, writtenSlots, writtenValues }: Recording): boolean {
    const unit = this.#unit;
    for (let at = 0; at < readSlots.length; at++) {
      const slot = readSlots[at]!;
      if ((slot.unit === unit ? slot.value : undefined) !== readValues[at]) return false;
    }
    for (let at = 0; at < writtenSlots.length; at++) {
      const slot = writtenSlots[at]!;
      slot.value = writtenValues[at];
      slot.unit = unit;
    }
    return true;
  }
}

function emptyRecording(): Recording {
  return { readSlots: [], readValues: [], writtenSlots: [], writtenValues: [] };
}
