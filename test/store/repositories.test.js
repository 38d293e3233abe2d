import { existsSync, readdirSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { DiskBlobStore } from "../../src/store/blobs.js";
import { Repositories } from "../../src/store/repositories.js";
import { temporaryFolder } from "./resources.js";

function has(blobs, id) {
  return blobs.missing([id]).length === 0;
}

function open(maxBytes = 1e9) {
  const root = temporaryFolder();
  const deleted = [];
  const repositories = new Repositories(root, maxBytes, (folder) => deleted.push(folder));
  onTestFinished(() => repositories.close());

  function fill(installationId, repositoryId, bytes = 10) {
    const repository = repositories.acquire({ installationId, repositoryId });
    repository.blobs.put("blob", Buffer.alloc(bytes));
    repository.blobs.flush();
    repository.listings.set("result", Buffer.from("x"));
    return repository;
  }
  return { root, deleted, repositories, fill };
}

test("another installation sees nothing of the same repository", () => {
  const { repositories, fill } = open();
  repositories.release(fill(1, 7));
  const other = repositories.acquire({ installationId: 2, repositoryId: 7 });
  expect([has(other.blobs, "blob"), other.listings.get("result")]).toEqual([false, undefined]);
  const same = repositories.acquire({ installationId: 1, repositoryId: 7 });
  expect([has(same.blobs, "blob"), String(same.listings.get("result"))]).toEqual([true, "x"]);
});

test("forgetting deletes the repositories named, or the installation, and no others", () => {
  const { root, deleted, repositories, fill } = open();
  for (const repository of [fill(1, 7), fill(1, 77), fill(11, 7)]) repositories.release(repository);
  repositories.forget({ installationId: 1, repositoryIds: [7] });
  expect(readdirSync(join(root, "1"))).toEqual(["77"]);
  repositories.forget({ installationId: 1 });
  expect(readdirSync(root)).toEqual(["11"]);
  expect(deleted).toEqual([join(root, "1", "7"), join(root, "1")]);
  expect(has(repositories.acquire({ installationId: 1, repositoryId: 77 }).blobs, "blob")).toBe(false);
});

test("what a running job writes after the removal goes when it ends", () => {
  const { repositories, fill } = open();
  const repository = fill(1, 7);
  repositories.forget({ installationId: 1 });
  repository.listings.flush();
  expect(existsSync(repository.folder)).toBe(true);
  repositories.release(repository);
  expect(existsSync(repository.folder)).toBe(false);
});

test("a sweep deletes the least recently used, but never under a running job", async () => {
  const { root, repositories, fill } = open(6_000_000);
  const [running, ...idle] = [1, 2, 3].map((id) => fill(1, id, 2_000_000));
  idle.forEach((repository) => repositories.release(repository));
  for (const { folder, repositoryId } of [running, ...idle]) {
    utimesSync(folder, new Date(), new Date(Date.now() - 60_000 / repositoryId));
  }
  await repositories.sweep();
  expect(readdirSync(join(root, "1"))).toEqual(["1", "3"]);
});

test("a sweep deletes what has not been used for a month", async () => {
  const { root, repositories, fill } = open();
  const [old, recent] = [fill(1, 1), fill(1, 2)];
  [old, recent].forEach((repository) => repositories.release(repository));
  utimesSync(old.folder, new Date(), new Date(Date.now() - 31 * 24 * 3600_000));
  await repositories.sweep();
  expect(readdirSync(join(root, "1"))).toEqual(["2"]);
});

test("blobs beyond the bound stay until the last job has ended", () => {
  const { repositories, fill } = open(1000);
  const [first, second] = [fill(1, 1, 5000), fill(1, 1, 5000)];
  repositories.release(first);
  expect(second.blobs.get("blob")).toHaveLength(5000);
  const { epoch } = second.blobs;
  repositories.release(second);
  expect(second.blobs.epoch).not.toBe(epoch);
  expect(has(second.blobs, "blob")).toBe(false);
});

test("a job sees what another process has stored", () => {
  const { repositories, fill } = open();
  const repository = fill(1, 1);
  const other = new DiskBlobStore(repository.folder);
  other.put("empty", new Uint8Array());
  other.flush();
  const { blobs } = repositories.acquire(repository);
  expect([has(blobs, "empty"), blobs.get("empty")?.length]).toEqual([true, 0]);
});
