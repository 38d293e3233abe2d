/** Bytes by key in one SQLite file, stored as packs. The cache and the blob store are both made of it. */
import { dirname } from "node:path";
import { wideHash } from "../support/hash.js";
import { makeFolder } from "./folder.js";
import { decodePack, encodePacks, type Entries, type Pack } from "./pack.js";
import { deleteDatabase, isBusy, Sqlite } from "./sqlite.js";

// A pack's bytes have their own table, because SQLite rewrites a whole row to change `used`. An entry goes by the
// hash of its key, since each write touches pages all over that table, and so it must stay small.
const SETUP = `
  PRAGMA page_size = 16384;
  PRAGMA journal_mode = WAL;
  PRAGMA synchronous = OFF;
  PRAGMA journal_size_limit = 8388608;
  PRAGMA cache_size = -32768;
  CREATE TABLE IF NOT EXISTS packs (id INTEGER PRIMARY KEY AUTOINCREMENT, size INTEGER, used INTEGER, shared INTEGER);
  CREATE TABLE IF NOT EXISTS contents (pack INTEGER PRIMARY KEY, bytes BLOB);
  CREATE TABLE IF NOT EXISTS entries (hash INTEGER PRIMARY KEY, pack INTEGER);
  CREATE INDEX IF NOT EXISTS entries_by_pack ON entries (pack);`;

/** In `entries` and in its index. */
const BYTES_PER_ENTRY = 48;
const MAX_PENDING_BYTES = 8 * 1024 * 1024;
const MAX_LOADED_BYTES = 48 * 1024 * 1024;

/** A damaged pack reads as absent. A damaged file is replaced by an empty one, and that call throws. */
export class PackStore {
  private readonly path: string;
  private database: Sqlite | undefined;
  private pending: Entries = new Map();
  private pendingBytes = 0;
  private readonly loaded: Entries = new Map();
  private loadedBytes = 0;
  private readonly usedPacks = new Set<number>();

  /** The file is opened on first use. */
  constructor(path: string) {
    this.path = path;
  }

  get(key: string): Uint8Array | undefined {
    return this.pending.get(key) ?? this.loaded.get(key) ?? this.use((db) => this.load(db, key));
  }

  set(key: string, value: Uint8Array): void {
    this.loaded.delete(key);
    this.pending.set(key, Buffer.from(value));
    this.pendingBytes += key.length + value.length;
    if (this.pendingBytes > MAX_PENDING_BYTES) this.writePending();
  }

  /** Writes new entries, and in one statement the time of all reads since the last flush. */
  flush(): void {
    this.unload();
    this.writePending();
    if (this.usedPacks.size === 0) return;
    const ids = JSON.stringify([...this.usedPacks]);
    this.usedPacks.clear();
    this.use((db) =>
      db.run("UPDATE packs SET used = ? WHERE id IN (SELECT value FROM json_each(?))", Date.now(), ids),
    );
  }

  missing(keys: string[]): string[] {
    const sql = `SELECT wanted.key FROM json_each(?) AS wanted
                 WHERE NOT EXISTS (SELECT 1 FROM entries WHERE hash = wanted.value)`;
    const unwritten = keys.filter((key) => !this.pending.has(key));
    const places = this.use((db) => db.column<number>(sql, JSON.stringify(unwritten.map(wideHash))));
    return places.map((at) => unwritten[at]!);
  }

  /** Drops the least recently used packs until the rest fit, and says whether there were any. */
  trim(maxBytes: number): boolean {
    return this.use((db) => {
      const excess = db.column<number>(
        `SELECT id FROM (SELECT id, sum(size) OVER (ORDER BY used DESC, id DESC) AS total FROM packs)
         WHERE total > ?`,
        maxBytes,
      );
      if (excess.length > 0) db.transaction(() => excess.forEach((id) => deletePack(db, id)));
      return excess.length > 0;
    });
  }

  /** Hands each pack that was written here to `send`, once. */
  async exportPacks(send: (pack: Buffer) => Promise<void>): Promise<void> {
    for (const id of this.use((db) => db.column<number>("SELECT id FROM packs WHERE NOT shared"))) {
      const pack = this.use((db) => readPack(db, id));
      if (pack) await send(pack);
      this.use((db) => db.run("UPDATE packs SET shared = 1 WHERE id = ?", id));
    }
  }

  /** Takes in a pack that another store exported, unless it is damaged. */
  importPack(pack: Buffer): void {
    const entries = decodePack(pack);
    if (entries)
      this.use((db) =>
        db.transaction(() => insertPack(db, { bytes: pack, keys: [...entries.keys()] }, true)),
      );
  }

  clear(): void {
    this.close();
    deleteDatabase(this.path);
  }

  /** Does not flush. */
  close(): void {
    this.unload();
    this.database?.close();
    this.database = undefined;
  }

  private load(db: Sqlite, key: string): Uint8Array | undefined {
    const id = db.row<[number]>(
      "SELECT CAST(pack AS INTEGER) FROM entries WHERE hash = ?",
      wideHash(key),
    )?.[0];
    if (id === undefined) return undefined;
    const pack = readPack(db, id);
    const entries = pack && decodePack(pack);
    if (!pack || !entries?.has(key)) {
      db.transaction(() => deletePack(db, id));
      return undefined;
    }
    if (this.loadedBytes > MAX_LOADED_BYTES) this.unload();
    this.loadedBytes += pack.length;
    this.usedPacks.add(id);
    // A key that was set again since belongs to a newer pack.
    const current = new Set(db.column<number>("SELECT hash FROM entries WHERE pack = ?", id));
    for (const [each, value] of entries) {
      if ((current.size === entries.size || current.has(wideHash(each))) && !this.pending.has(each))
        this.loaded.set(each, value);
    }
    return entries.get(key);
  }

  private unload(): void {
    this.loaded.clear();
    this.loadedBytes = 0;
  }

  private writePending(): void {
    if (this.pending.size === 0) return;
    const packs = encodePacks(this.pending);
    this.pending = new Map();
    this.pendingBytes = 0;
    this.use((db) => db.transaction(() => packs.forEach((pack) => insertPack(db, pack, false))));
  }

  private use<Result>(action: (db: Sqlite) => Result): Result {
    const db = (this.database ??= open(this.path));
    try {
      return action(db);
    } catch (error) {
      if (!isBusy(error)) this.clear();
      throw error;
    }
  }
}

function open(path: string): Sqlite {
  makeFolder(dirname(path));
  deleteOlderFormats(path);
  try {
    return new Sqlite(path, SETUP);
  } catch (error) {
    // Two processes that create the file together can refuse each other once, whatever the timeout.
    if (!isBusy(error)) deleteDatabase(path);
    return new Sqlite(path, SETUP);
  }
}

/** A file's name ends in the version of its format. Nothing would ever evict what an older one holds. */
function deleteOlderFormats(path: string): void {
  const [, start, version] = /^(.*-)(\d+)\.db$/s.exec(path) ?? [];
  try {
    for (let older = Number(version) - 1; older > 0; older--) deleteDatabase(`${start}${older}.db`);
  } catch {
    // An older version may have it open. That costs room, and must not cost the new file.
  }
}

function readPack(db: Sqlite, id: number): Buffer | undefined {
  const sql = "SELECT CAST(bytes AS BLOB) FROM contents WHERE pack = ? AND length(bytes) > 0";
  return db.row<[Buffer]>(sql, id)?.[0];
}

function insertPack(db: Sqlite, { bytes, keys }: Pack, shared: boolean): void {
  const size = bytes.length + BYTES_PER_ENTRY * keys.length;
  const id = db.run("INSERT INTO packs VALUES (NULL, ?, ?, ?)", size, Date.now(), Number(shared));
  db.run("INSERT INTO contents VALUES (?, ?)", id, bytes);
  db.run(
    "INSERT OR REPLACE INTO entries SELECT value, ? FROM json_each(?)",
    id,
    JSON.stringify(keys.map(wideHash)),
  );
}

function deletePack(db: Sqlite, id: number): void {
  db.run("DELETE FROM entries WHERE pack = ?", id);
  db.run("DELETE FROM contents WHERE pack = ?", id);
  db.run("DELETE FROM packs WHERE id = ?", id);
}
