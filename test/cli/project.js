// Scratch folders and repositories, removed when the test that made them ends.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";

/** A file's value is its content, `{ link: target }` for a symlink, or null to delete it. */
export function folder(files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), "odr-test-")));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  write(root, files);
  return root;
}

export function repository(files, ...initOptions) {
  const root = folder();
  git(root, "init", "--quiet", "--initial-branch=main", ...initOptions);
  if (files) commit(root, files);
  return root;
}

export function write(root, files) {
  for (const [path, content] of Object.entries(files)) {
    const file = join(root, path);
    mkdirSync(dirname(file), { recursive: true });
    if (content === null) rmSync(file, { recursive: true });
    else if (typeof content.link === "string") symlinkSync(content.link, file);
    else writeFileSync(file, content);
  }
}

export function commit(root, files) {
  write(root, files);
  git(root, "add", "--all");
  git(root, "commit", "--quiet", "--allow-empty", "--message=change");
}

export function git(root, ...args) {
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  const env = { ...process.env, GIT_CONFIG_GLOBAL: "/dev/null" };
  return execFileSync("git", ["-C", root, ...identity, ...args], {
    encoding: "utf8",
    stdio: "pipe",
    env,
  }).trim();
}
