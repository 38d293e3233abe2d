import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { CACHE_FILE, openDiskCache } from "../../src/store/disk-cache.js";
import { PackStore } from "../../src/store/pack-store.js";
import { Sqlite } from "../../src/store/sqlite.js";
import { temporaryFolder } from "./resources.js";

afterEach(() => vi.useRealTimers());

function valueOf(key, bytes = 1000) {
  return Buffer.alloc(bytes, createHash("sha1").update(key).digest());
}

function read(cache, key) {
  const value = cache.get(key);
  return value && Buffer.from(value);
}

/** The bytes of a cache file that holds these keys. */
function fileWith(keys) {
  const folder = temporaryFolder();
  const cache = openDiskCache(folder);
  for (const key of keys) cache.set(key, valueOf(key));
  cache.close();
  const database = new Sqlite(join(folder, CACHE_FILE), "PRAGMA wal_checkpoint(TRUNCATE)");
  database.close();
  return readFileSync(join(folder, CACHE_FILE));
}

test("behaves as a map, across flushes and reopening", () => {
  const key = fc.constantFrom("a", "b", "", "ü/'\"", "1", "01");
  const step = fc.oneof(
    fc.record({ set: key, value: fc.uint8Array() }),
    fc.record({ get: key }),
    fc.constantFrom({ flush: true }, { reopen: true }),
  );
  const property = fc.property(fc.array(step, { maxLength: 40, size: "max" }), (steps) => {
    const folder = temporaryFolder();
    const model = new Map();
    let cache = openDiskCache(folder);
    for (const { set, value, get, flush, reopen } of steps) {
      if (value) {
        cache.set(set, value);
        model.set(set, Buffer.from(value));
      }
      if (get !== undefined) expect(read(cache, get)).toEqual(model.get(get));
      if (flush) cache.flush();
      if (reopen) {
        cache.close();
        cache = openDiskCache(folder);
      }
    }
    cache.close();
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test("two open caches see what the other has flushed", () => {
  const folder = temporaryFolder();
  const [first, second] = [openDiskCache(folder), openDiskCache(folder)];
  first.set("a", valueOf("a"));
  second.set("b", valueOf("b"));
  expect(second.get("a")).toBeUndefined();
  first.flush();
  second.flush();
  expect([read(second, "a"), read(first, "b")]).toEqual([valueOf("a"), valueOf("b")]);
});

test("evicts what was read longest ago, and the file stops growing", () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  const folder = temporaryFolder();
  const cache = openDiskCache(folder, { maxBytes: 1_000_000 });
  for (let index = 0; index < 200; index++) {
    vi.advanceTimersByTime(1000);
    cache.set(`key ${index}`, valueOf("any", 200_000));
    expect(cache.get("key 0")).toBeDefined();
    cache.flush();
  }
  expect(cache.get("key 100")).toBeUndefined();
  expect(cache.get("key 199")).toBeDefined();
  expect(statSync(join(folder, CACHE_FILE)).size).toBeLessThan(2_000_000);
});

test("a large repository's room holds for a month, also in the runs of small ones", () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  const trim = vi.spyOn(PackStore.prototype, "trim");
  const folder = temporaryFolder();
  for (const [days, room] of [
    [0, 1000],
    [0, 2 ** 32],
    [29, 1000],
    [2, 1000],
  ]) {
    vi.advanceTimersByTime(days * 24 * 3600_000);
    const cache = openDiskCache(folder);
    cache.set("a", valueOf("a"));
    cache.flush(room);
    cache.close();
  }
  expect(trim.mock.calls.flat()).toEqual([2 ** 29, 2 ** 32, 2 ** 32, 2 ** 29]);
  trim.mockRestore();
});

test("a damaged file never gives a wrong value or an error, and works again afterwards", () => {
  const keys = Array.from({ length: 300 }, (_, index) => `key ${index}`);
  const sound = fileWith(keys);
  // A page's structure is at its two ends, so that is where most of the damage goes.
  const offset = fc.tuple(fc.nat(sound.length / 16384), fc.integer({ min: -200, max: 120 }));
  const damage = fc.array(fc.tuple(offset, fc.nat(255)), { minLength: 1, maxLength: 12 });
  let misses = 0;
  const property = fc.property(damage, fc.option(fc.nat(sound.length), { freq: 2 }), (bytes, length) => {
    const file = Buffer.from(sound);
    for (const [[page, within], byte] of bytes) file[Math.abs(page * 16384 + within) % file.length] = byte;
    const folder = temporaryFolder();
    writeFileSync(join(folder, CACHE_FILE), file.subarray(0, length ?? file.length));
    const cache = openDiskCache(folder);
    const found = keys.filter((key) => cache.get(key));
    expect(found.filter((key) => cache.get(key) && !valueOf(key).equals(cache.get(key)))).toEqual([]);
    misses += keys.length - found.length;
    // The first write may be the one that meets the damage.
    for (const _ of [1, 2]) {
      cache.set("new", valueOf("new"));
      cache.flush();
    }
    expect(read(cache, "new")).toEqual(valueOf("new"));
    cache.close();
  });
  fc.assert(property, { seed: 2, numRuns: 60 });
  expect(misses).toBeGreaterThan(0);
});

test("a changed value reads as absent", () => {
  const file = fileWith(["a"]);
  file[file.indexOf(valueOf("a")) + 500] ^= 1;
  const folder = temporaryFolder();
  writeFileSync(join(folder, CACHE_FILE), file);
  expect(openDiskCache(folder).get("a")).toBeUndefined();
});

test("a folder that cannot be made means no cache", () => {
  const parent = temporaryFolder();
  writeFileSync(join(parent, "file"), "");
  const cache = openDiskCache(join(parent, "file", "cache"));
  cache.set("a", valueOf("a"));
  cache.flush();
  expect(cache.get("a")).toBeUndefined();
  cache.close();
  expect(readdirSync(parent)).toEqual(["file"]);
});

test("the file of an older format is deleted, and no other", () => {
  const folder = temporaryFolder();
  for (const name of ["results-1.db", "results-1.db-wal", "results-99.db", "notes-1.db"])
    writeFileSync(join(folder, name), "");
  const cache = openDiskCache(folder);
  cache.set("key", valueOf("key"));
  cache.close();
  const others = readdirSync(folder).filter((name) => !name.startsWith(CACHE_FILE));
  expect(others.toSorted()).toEqual(["notes-1.db", "results-99.db"]);
});
