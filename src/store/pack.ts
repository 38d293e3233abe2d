/**
 * A pack is a group of entries under one checksum: CRC-32, the index's length, the index as JSON, the values.
 * Entries that are written together are mostly read together, so one query serves many reads.
 */
import { crc32 } from "node:zlib";
import { groupBy } from "../support/collections.js";
import { jsonBytes } from "../support/json.js";

export type Entries = Map<string, Uint8Array>;

export interface Pack {
  bytes: Buffer;
  keys: string[];
}

const HEADER_BYTES = 8;
const PACK_BYTES = 128 * 1024;

/** Keys that start with different words go into different packs, since a run may want one kind and not another. */
export function encodePacks(entries: Entries): Pack[] {
  const byKind = groupBy(entries, ([key]) => key.slice(0, key.indexOf(" ") + 1));
  return [...byKind.values()].flatMap(encodeKind);
}

function encodeKind(entries: [string, Uint8Array][]): Pack[] {
  const packs: Pack[] = [];
  let group: [string, Uint8Array][] = [];
  let bytes = 0;
  for (const [key, value] of entries) {
    if (group.length > 0 && bytes + value.length > PACK_BYTES) {
      packs.push(encodePack(group));
      group = [];
      bytes = 0;
    }
    group.push([key, value]);
    bytes += key.length + value.length;
  }
  if (group.length > 0) packs.push(encodePack(group));
  return packs;
}

/** Undefined for a damaged pack. The values are views of `pack`. */
export function decodePack(pack: Buffer): Entries | undefined {
  if (pack.length <= HEADER_BYTES || pack.readUInt32LE(0) !== crc32(pack.subarray(4))) return undefined;
  let offset = HEADER_BYTES + pack.readUInt32LE(4);
  const index = JSON.parse(pack.toString("utf8", HEADER_BYTES, offset)) as [string, number][];
  const entries: Entries = new Map();
  for (const [key, length] of index) {
    entries.set(key, pack.subarray(offset, offset + length));
    offset += length;
  }
  return entries;
}

function encodePack(group: [string, Uint8Array][]): Pack {
  const index = jsonBytes(group.map(([key, value]) => [key, value.length]));
  const pack = Buffer.concat([Buffer.alloc(HEADER_BYTES), index, ...group.map(([, value]) => value)]);
  pack.writeUInt32LE(index.length, 4);
  pack.writeUInt32LE(crc32(pack.subarray(4)), 0);
  return { bytes: pack, keys: group.map(([key]) => key) };
}
