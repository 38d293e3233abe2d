import { existsSync, readFileSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { locateCheckout } from "../../src/cli/checkout.js";
import { openSources } from "../../src/cli/sources.js";
import { LIMITS } from "../../src/support/limits.js";
import { GitBlobs, stopGit } from "../../src/snapshot/git-blobs.js";
import { blobId } from "../../src/snapshot/blob-id.js";
import { treeSnapshot } from "../../src/snapshot/tree.js";
import { commit, folder, git, repository, write } from "../cli/project.js";

vi.mock("node:fs", { spy: true });

function open(path, options = {}) {
  return openSources(locateCheckout(path), options);
}

function contents(snapshot) {
  const paths = [...snapshot.files.keys()];
  return Object.fromEntries(paths.map((path) => [path, snapshot.read(path)?.toString()]));
}

/** Git does not trust the stat data of a file that is as new as the index. */
function ageFiles(root, ...paths) {
  for (const path of paths) utimesSync(join(root, path), 1e9, 1e9);
  git(root, "update-index", "--refresh");
}

describe("every kind of snapshot", () => {
  const outside = () => folder({ "secret.h": "outside" });
  const tree = () => ({
    "src/é b.h": "a",
    "logo.png": "image",
    "inc/lib": { link: "../src" },
    "out.h": { link: join(outside(), "secret.h") },
    out: { link: outside() },
  });
  const expected = { "inc/lib/é b.h": "a", "logo.png": undefined, "src/é b.h": "a" };

  test.each([
    ["a plain folder", () => open(folder(tree()))],
    ["a working tree", () => open(repository(tree()))],
    ["a commit", () => open(repository(tree()), { head: "main" })],
    ["the index", () => open(repository(tree()), { staged: true })],
    ["a SHA-256 repository", () => open(repository(tree(), "--object-format=sha256"))],
  ])("%s follows links only within the tree", (_kind, sources) => {
    const { head } = sources();
    expect(contents(head)).toStrictEqual(expected);
    expect(head.links).toEqual(new Map([["inc/lib/é b.h", "src/é b.h"]]));
    expect(head.read("absent.h")).toBeUndefined();
  });

  test.each(["sha1", "sha256"])("a file on disk has the id that git would give it, with %s", (format) => {
    const root = repository({ "old.h": "text" }, `--object-format=${format}`);
    write(root, { "untracked.h": "text" });
    const { files } = open(root).head;
    expect(files.get("untracked.h")).toBe(files.get("old.h"));
  });

  test.each([{}, { head: "HEAD" }])("a file past the limit is refused alone, with %j", (options) => {
    const root = repository({ "a.h": "a", "big.h": "", "z.h": "z" });
    truncateSync(join(root, "big.h"), LIMITS.fileBytes + 1024 * 1024);
    if (options.head) commit(root, {});
    const { head } = open(root, options);
    expect(head.read("a.h").toString()).toBe("a");
    expect(() => head.read("big.h")).toThrow("big.h is larger than the limit of 32 MB");
    expect(head.read("z.h").toString()).toBe("z");
  });

  test("reading stops at the limit for a repository", () => {
    const files = new Map(["a", "b", "c"].map((name) => [name, name]));
    const half = { length: LIMITS.repositoryBytes / 2 + 1 };
    const snapshot = treeSnapshot({ files, links: new Map() }, { read: () => half });
    for (const path of ["a", "a", "b", "b"]) expect(snapshot.read(path)).toBe(half);
    expect(() => snapshot.read("c")).toThrow("limit of 2048 MB for a repository");
  });

  test("a file name in Latin-1 is read", () => {
    const root = repository({});
    writeFileSync(Buffer.from(`${root}/caf\xe9.h`, "latin1"), "a");
    expect(contents(open(root).head)).toEqual({ "café.h": "a" });
    commit(root, {});
    expect(contents(open(root, { head: "HEAD" }).head)).toEqual({ "café.h": "a" });
  });
});

describe("a working tree", () => {
  test("has edited and untracked files, but no ignored, deleted or generated ones", () => {
    const root = repository({ ".gitignore": "*.tmp", "edited.h": "old", "deleted.h": "" });
    write(root, { "edited.h": "new", "deleted.h": null, "new.h": "new", "a.tmp": "" });
    write(root, { "out/CMakeCache.txt": "", "out/probe.cpp": "" });
    const { head } = open(root);
    expect(contents(head)).toEqual({ ".gitignore": "*.tmp", "edited.h": "new", "new.h": "new" });
    expect(head.files.get("edited.h")).toBe(blobId(Buffer.from("new")));
  });

  test("reads only modified files to list itself, and sees an edit that keeps size and time", () => {
    const root = repository({ "same.h": "same", "edited.h": "old" });
    ageFiles(root, "same.h", "edited.h");
    write(root, { "edited.h": "new" });
    utimesSync(join(root, "edited.h"), 1e9, 1e9);
    readFileSync.mockClear();
    const { head } = open(root);
    expect(readFileSync.mock.calls.map(([path]) => String(path))).toEqual([join(root, "edited.h")]);
    expect(contents(head)).toEqual({ "edited.h": "new", "same.h": "same" });
  });

  test("does not read through a tracked folder that became a link", () => {
    const root = repository({ "lib/a.h": "inside" });
    write(root, { lib: null });
    write(root, { lib: { link: folder({ "a.h": "outside" }) } });
    expect(contents(open(root).head)).toEqual({});
  });

  test("leaves out a nested repository that is no submodule", () => {
    const root = repository({ "a.h": "a" });
    const other = repository({ "b.h": "b" });
    git(root, "clone", "--quiet", other, "nested");
    for (const options of [{}, { staged: true }, { head: "HEAD" }]) {
      expect(contents(open(root, options).head)).toEqual({ "a.h": "a" });
    }
  });

  test("takes from git what a sparse checkout leaves out", () => {
    const root = repository({ "app/a.h": "a", "lib/b.h": "b" });
    git(root, "sparse-checkout", "set", "app");
    expect(contents(open(root).head)).toEqual({ "app/a.h": "a", "lib/b.h": "b" });
  });

  test("a checkout with CRLF has the ids of its commit", () => {
    const root = repository({ "a.h": "a\n" });
    write(root, { "a.h": "a\r\n" });
    const { head, base } = open(root, { base: "HEAD" });
    expect(head.files).toEqual(base.files);
  });

  test("runs no monitor or filter, and reads a filtered file as git stores it", () => {
    const root = repository({ ".gitattributes": "*.h filter=upper" });
    git(root, "config", "filter.upper.clean", "tr a-z A-Z");
    commit(root, { "filtered.h": "abc", "edited.h": "abc" });
    ageFiles(root, "filtered.h");
    write(root, { "edited.h": "xyz" });
    const marker = join(folder(), "ran");
    for (const key of ["core.fsmonitor", "filter.upper.clean", "filter.upper.smudge"]) {
      git(root, "config", key, `touch ${marker}`);
    }
    expect(contents(open(root).head)).toMatchObject({ "filtered.h": "ABC", "edited.h": "xyz" });
    expect(contents(open(root, { staged: true }).head)).toMatchObject({ "edited.h": "ABC" });
    expect(existsSync(marker)).toBe(false);
  });

  test("a file that changes during the check is not cached under its old id", () => {
    const root = folder({ "a.h": "old" });
    const { head } = open(root);
    write(root, { "a.h": "new" });
    expect(() => head.read("a.h")).toThrow("a.h changed while it was being checked");
  });
});

describe("revisions", () => {
  test("the base is the merge base, also in a bare clone that borrows its objects", () => {
    const root = repository({ "a.h": "common" });
    git(root, "switch", "--quiet", "--create", "topic");
    commit(root, { "a.h": "topic" });
    git(root, "switch", "--quiet", "main");
    commit(root, { "a.h": "main" });
    const bare = folder();
    git(bare, "clone", "--quiet", "--bare", "--shared", root, ".");
    const { head, base, baseTip } = open(bare, { base: "main", head: "topic" });
    expect([head, base, baseTip].map((snapshot) => contents(snapshot)["a.h"])).toEqual([
      "topic",
      "common",
      "main",
    ]);
    expect(contents(open(bare).head)).toEqual({ "a.h": "main" });
  });

  test("the index is compared with HEAD, or with nothing before the first commit", () => {
    const root = repository();
    write(root, { "a.h": "staged" });
    git(root, "add", "a.h");
    write(root, { "a.h": "unstaged" });
    expect(contents(open(root, { staged: true }).head)).toEqual({ "a.h": "staged" });
    expect(open(root, { staged: true }).base).toBeUndefined();
    commit(root, {});
    expect(contents(open(root, { staged: true }).base)).toEqual({ "a.h": "unstaged" });
  });

  test("files of any size come whole, in any order, also after git was stopped", () => {
    const files = { "a.h": "a\n\n", "empty.h": "", "long.h": "int x;\n".repeat(100_000) };
    const { head } = open(repository(files), { head: "HEAD" });
    for (const path of ["long.h", "empty.h", "a.h", "long.h"])
      expect(head.read(path).toString()).toBe(files[path]);
    stopGit();
    expect(contents(head)).toEqual(files);
  });

  test("more repositories than are kept open can be read in turns", () => {
    const root = repository({ "a.h": "a" });
    const readers = Array.from({ length: 10 }, (_, count) => new GitBlobs(root + "/.".repeat(count)));
    for (const blobs of [...readers, ...readers])
      expect(blobs.read(blobId(Buffer.from("a")), "a.h").toString()).toBe("a");
  });

  test("a blob that git lacks is an error that names the file, and the next one is read", () => {
    const blobs = new GitBlobs(repository({ "a.h": "a" }));
    expect(() => blobs.read(blobId(Buffer.from("b")), "b.h")).toThrow("git does not have the content of b.h");
    expect(blobs.read(blobId(Buffer.from("a")), "a.h").toString()).toBe("a");
  });

  test("a partial clone is not completed behind the user's back", () => {
    const origin = repository({ "a.h": "a" });
    git(origin, "config", "uploadpack.allowFilter", "true");
    const clone = folder();
    git(clone, "clone", "--quiet", "--bare", "--filter=blob:none", `file://${origin}`, ".");
    expect(() => open(clone).head.read("a.h")).toThrow(/does not have the content of a.h.*partial clone/);
  });

  test("a clone without trees gets the same advice", () => {
    const origin = repository({ "a.h": "a" });
    git(origin, "config", "uploadpack.allowFilter", "true");
    const clone = folder();
    git(clone, "clone", "--quiet", "--bare", "--filter=tree:0", `file://${origin}`, ".");
    expect(() => open(clone)).toThrow('this is a partial clone, so clone it again without "--filter"');
  });
});

describe("the path", () => {
  test("a part of a project is analysed with the rest", () => {
    const root = repository({
      "cpp/CMakeLists.txt": "",
      "cpp/src/CMakeLists.txt": "",
      "cpp/src/a.h": "",
      "b.h": "",
    });
    expect(locateCheckout(join(root, "cpp/src"))).toMatchObject({
      root: join(root, "cpp"),
      focus: ["src"],
      repository: { prefix: "cpp/" },
    });
    expect(locateCheckout(join(root, "cpp/src/a.h")).focus).toEqual(["src/a.h"]);
    for (const options of [{}, { staged: true }, { head: "HEAD" }]) {
      const paths = [...open(join(root, "cpp/src"), options).head.files.keys()];
      expect(paths).toEqual(["CMakeLists.txt", "src/CMakeLists.txt", "src/a.h"]);
    }
  });

  test("an ignored folder is a project of its own", () => {
    const root = repository({ "CMakeLists.txt": "", ".gitignore": "download/" });
    write(root, { "download/a.h": "a" });
    expect(contents(open(join(root, "download")).head)).toEqual({ "a.h": "a" });
  });
});
