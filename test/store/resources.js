/** Folders and a Redis for tests, cleaned up when the test or the file ends. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, onTestFinished } from "vitest";
import { startRedisServer } from "../../bench/load/redis-server.js";
import { connectRedis, KEY_PREFIX } from "../../src/store/redis.js";

const hasRedis = Boolean(process.env.TEST_REDIS_URL) || !spawnSync("redis-server", ["--version"]).error;

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "odr-guard-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/**
 * A suite that needs Redis. `suite` gets a function that gives a URL and a connection, with none of the
 * app's keys. Test files run side by side, so each names a `database` of its own.
 */
export function describeWithRedis(name, database, suite) {
  if (!hasRedis) process.stderr.write(`Skipped "${name}": install redis-server or set TEST_REDIS_URL.\n`);
  describe.skipIf(!hasRedis)(name, () => {
    let server;
    beforeAll(async () => {
      server = process.env.TEST_REDIS_URL ? { url: process.env.TEST_REDIS_URL } : await startRedisServer();
    });
    afterAll(() => server?.stop?.());

    suite(async () => {
      const url = new URL(`/${database}`, server.url).href;
      const redis = await connectRedis(url, () => {});
      onTestFinished(() => redis.disconnect());
      const keys = await redis.keys(`${KEY_PREFIX}:*`);
      if (keys.length > 0) await redis.del(keys);
      return { url, redis };
    });
  });
}
