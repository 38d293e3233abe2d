/** Gathers pieces into segments. Equal segments are one object, whose text is put together only on demand. */
import { Hasher } from "../../support/hasher.js";
import type { MacroNotes } from "../macros/table.js";
import type { ExpandedText, Segment, TokenRange } from "../output.js";
import { type Piece, textOf } from "./pieces.js";

interface PlacedPiece extends MacroNotes {
  /** Undefined for a gap, where tokens may be missing. */
  piece: Piece | undefined;
  /** As in `ExpandedText`, counted from the start of the piece. */
  packing: ExpandedText["packing"];
}

/** The segments that one path has given so far, by the two halves of the hash of their parts. */
export type KnownSegments = Map<number, { low: number; segment: Segment }>;

export const DEFAULT_PACKING: ExpandedText["packing"] = [];

/** A segment that more pieces may join. */
export interface OpenSegment {
  parts: PlacedPiece[];
  hash: Hasher;
  tokenCount: number;
  /** It is shared by units, so it is copied before it grows, and keeps what it comes to if it does not. */
  isShared: boolean;
  segment: Segment | undefined;
}

/** Builds the segments of one inclusion of one file, one after the other. */
export class SegmentBuilder {
  open: OpenSegment | undefined;

  constructor(
    private readonly path: string,
    private readonly known: KnownSegments,
  ) {}

  add(piece: Piece | undefined, { doubt, switchedBy }: MacroNotes, packing: PlacedPiece["packing"]): void {
    if (!piece?.length && !piece?.doubts.length && doubt === undefined) return;
    const open = (this.open = this.open?.isShared === false ? this.open : copyOf(this.open));
    const { hash } = open;
    open.parts.push({ piece, doubt, switchedBy, packing });
    open.tokenCount += piece?.length ?? 0;
    hash.add(piece?.hash.high ?? 0, piece?.hash.low ?? 0);
    if (doubt !== undefined) hash.addText(`?${doubt}`);
    if (switchedBy !== undefined) hash.addText(`!${switchedBy}`);
    for (const { from, value } of packing) hash.addText(`${from}:${value}`);
  }

  /** Lets other units take the open segment for theirs. */
  share(): OpenSegment | undefined {
    if (this.open) this.open.isShared = true;
    return this.open;
  }

  /** Ends the current segment. There is none if no token was added. */
  finish(): Segment | undefined {
    const { open } = this;
    this.open = undefined;
    return open && open.tokenCount > 0 ? (open.segment ??= this.segmentOf(open)) : undefined;
  }

  private segmentOf({ parts, hash, tokenCount }: OpenSegment): Segment {
    const known = this.known.get(hash.high);
    if (known?.low === hash.low) return known.segment;
    const segment = new LazySegment(this.path, digestOf(hash, this.path), parts, tokenCount);
    this.known.set(hash.high, { low: hash.low, segment });
    return segment;
  }
}

function copyOf(open: OpenSegment | undefined): OpenSegment {
  return {
    parts: open ? [...open.parts] : [],
    hash: new Hasher(open?.hash.high, open?.hash.low),
    tokenCount: open?.tokenCount ?? 0,
    isShared: false,
    segment: undefined,
  };
}

function digestOf(parts: Hasher, path: string): string {
  const hasher = new Hasher();
  hasher.addText(path);
  hasher.add(parts.high, parts.low);
  return hasher.digest();
}

class LazySegment implements Segment {
  lastReading: unknown;

  constructor(
    readonly path: string,
    readonly digest: string,
    private readonly parts: PlacedPiece[],
    private readonly tokenCount: number,
  ) {}

  text(): ExpandedText {
    const tokens = new Int32Array(this.tokenCount);
    const lines = new Int32Array(this.tokenCount);
    const text: ExpandedText = { tokens, lines, packing: [], doubts: [], switches: [] };
    let from = 0;
    for (const part of this.parts) {
      const to = from + (part.piece?.length ?? 0);
      if (part.piece) {
        tokens.set(textOf(part.piece).tokens, from);
        lines.set(textOf(part.piece).lines, from);
      }
      annotate(text, part, { from, to });
      from = to;
    }
    return text;
  }
}

function annotate(
  text: ExpandedText,
  { piece, doubt, switchedBy, packing }: PlacedPiece,
  { from, to }: TokenRange,
): void {
  if (doubt !== undefined) addDoubt(text.doubts, { from, to, reason: doubt });
  else
    for (const range of piece!.doubts)
      addDoubt(text.doubts, { ...range, from: from + range.from, to: from + range.to });
  if (from === to) return;

  const lastSwitch = text.switches.at(-1);
  if (lastSwitch?.to === from && lastSwitch.macro === switchedBy) lastSwitch.to = to;
  else if (switchedBy !== undefined) text.switches.push({ from, to, macro: switchedBy });

  for (const entry of [{ from: 0, value: 0 }, ...packing]) {
    if (text.packing.at(-1)?.from === from + entry.from) text.packing.pop();
    if (entry.value !== (text.packing.at(-1)?.value ?? 0))
      text.packing.push({ from: from + entry.from, value: entry.value });
  }
}

/** Neighbours with one reason merge, but an empty range stays: it also concerns the tokens after it. */
function addDoubt(doubts: ExpandedText["doubts"], range: ExpandedText["doubts"][number]): void {
  const last = doubts.at(-1);
  const touches = last?.to === range.from && last.reason === range.reason;
  if (touches && (range.to > range.from || last.from === last.to)) last.to = range.to;
  else doubts.push(range);
}
