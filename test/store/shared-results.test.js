import { expect, test } from "vitest";
import { openDiskCache } from "../../src/store/disk-cache.js";
import { SharedResults } from "../../src/store/shared-results.js";
import { describeWithRedis, temporaryFolder } from "./resources.js";

/** One machine's copy of a repository. */
function copy(installationId, repositoryId) {
  const folder = temporaryFolder();
  const cache = openDiskCache(folder);
  function store(key, bytes = 10) {
    cache.set(key, Buffer.alloc(bytes));
    cache.flush();
  }
  return { installationId, repositoryId, folder, store, has: (key) => cache.get(key) !== undefined };
}

describeWithRedis("results shared through Redis", 1, (connect) => {
  test("reach other machines, but no other repository or installation", async () => {
    const shared = new SharedResults((await connect()).redis);
    const [writer, ...readers] = [copy(1, 7), copy(1, 7), copy(1, 8), copy(2, 7)];
    writer.store("key");
    await shared.push(writer);
    for (const reader of readers) await shared.pull(reader);
    expect(readers.map((reader) => reader.has("key"))).toEqual([true, false, false]);
  });

  test("are sent once, and not sent back", async () => {
    const { redis } = await connect();
    const shared = new SharedResults(redis);
    const machines = [copy(1, 7), copy(1, 7)];
    machines[0].store("key");
    for (const machine of [...machines, ...machines]) {
      await shared.pull(machine);
      await shared.push(machine);
    }
    expect(await redis.xlen("odr-guard:1:results:1:7:packs")).toBe(1);
  });

  test("are bounded, and the oldest go first", async () => {
    const shared = new SharedResults((await connect()).redis, 25_000);
    const [writer, reader] = [copy(1, 7), copy(1, 7)];
    const keys = ["a", "b", "c", "d"];
    for (const key of keys) writer.store(key, 10_000);
    await shared.push(writer);
    await shared.pull(reader);
    expect(keys.filter(reader.has)).toEqual(["c", "d"]);
  });

  test("are deleted on removal, of which each machine hears once", async () => {
    const { redis } = await connect();
    const shared = new SharedResults(redis);
    for (const repository of [copy(1, 7), copy(11, 7)]) {
      repository.store("key");
      await shared.push(repository);
    }
    await shared.announceRemoval({ installationId: 1 });
    expect(await redis.keys("*:results:*:packs")).toEqual(["odr-guard:1:results:11:7:packs"]);
    const heard = [];
    const [first, second] = [temporaryFolder(), temporaryFolder()];
    for (const folder of [first, first, second]) await shared.applyRemovals(folder, (it) => heard.push(it));
    expect(heard).toEqual([{ installationId: 1 }, { installationId: 1 }]);
  });
});
