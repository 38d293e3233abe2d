/** Runs git's read-only plumbing, in a way that starts no program named by a repository's configuration. */
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError } from "./input-error.js";

export interface Repository {
  /** The folder that was asked about, from the top of the work tree: `""` or a path that ends in `/`. */
  prefix: string;
  /** Absent where there is no work tree, as in a bare repository. */
  indexFile?: string;
}

/** The top of a submodule's checkout. */
export interface SubmoduleFolder {
  submodule: string;
}

/** Where git is run. */
export type GitFolder = string | SubmoduleFolder;

interface GitResult {
  ok: boolean;
  stdout: Buffer;
  stderr: string;
}

export interface GitCommand {
  args: string[];
  options: { env: NodeJS.ProcessEnv; windowsHide: true };
}

/** By these a hook or a user points git at the top repository, and a submodule is another. */
const REPOSITORY_VARIABLES = [
  "GIT_DIR",
  "GIT_WORK_TREE",
  "GIT_COMMON_DIR",
  "GIT_INDEX_FILE",
  "GIT_OBJECT_DIRECTORY",
  "GIT_ALTERNATE_OBJECT_DIRECTORIES",
  "GIT_SHALLOW_FILE",
  "GIT_GRAFT_FILE",
];

class GitMissing extends InputError {}

/** Undefined where the folder is in no repository. */
export function findRepository(folder: GitFolder): Repository | undefined {
  let result: GitResult;
  try {
    result = tryGit(folder, ["rev-parse", "--is-inside-work-tree", "--git-path", "index", "--show-prefix"]);
  } catch (error) {
    if (error instanceof GitMissing && !hasGitFolderAbove(pathOf(folder))) return undefined;
    throw error;
  }
  if (!result.ok) {
    if (result.stderr.includes("not a git repository")) return undefined;
    throw gitFailure(result);
  }
  const [inWorkTree, index = "", prefix = ""] = result.stdout.toString().split("\n");
  return inWorkTree === "true" ? { prefix, indexFile: resolve(pathOf(folder), index) } : { prefix: "" };
}

/** Undefined where the revision names no commit. */
export function findCommit(folder: string, revision: string): string | undefined {
  const args = ["rev-parse", "--verify", "--quiet", "--end-of-options", `${revision}^{commit}`];
  const { ok, stdout } = tryGit(folder, args);
  const id = stdout.toString().trim();
  return ok && /^[\da-f]+$/.test(id) ? id : undefined;
}

/** A shallow clone may lack the commit, and a partial one its files. */
export function hasFilesOf(folder: GitFolder, commit: string): boolean {
  const args = ["rev-list", "--objects", "--no-walk", "--missing=print", "--quiet", commit, "--"];
  const { ok, stdout } = tryGit(folder, args);
  return ok && !/^\?/m.test(stdout.toString());
}

export function resolveCommit(folder: string, revision: string): string {
  const commit = findCommit(folder, revision);
  if (commit) return commit;
  const hints = branchHint(folder, revision) + shallowHint(folder);
  throw new InputError(`the revision "${revision}" names no commit in this repository${hints}`);
}

/** The commits that are being merged into HEAD. While git runs `pre-merge-commit`, only the environment names them. */
export function mergeHeads(folder: string): string[] {
  const name = tryGit(folder, ["rev-parse", "--git-path", "MERGE_HEAD"]).stdout.toString().trim();
  const file = resolve(folder, name);
  const ids =
    name && existsSync(file)
      ? readFileSync(file, "latin1").split("\n")
      : Object.keys(process.env).flatMap((key) => /^GITHEAD_(\w+)$/.exec(key)?.[1] ?? []);
  return ids.flatMap((id) => (/^[\da-f]{40,}$/i.test(id) && findCommit(folder, id)) || []);
}

/** Several heads stand for the commit that would merge them. */
export function mergeBase(folder: string, base: string, ...heads: string[]): string {
  const { ok, stdout } = tryGit(folder, ["merge-base", base, ...heads]);
  if (ok) return stdout.toString().trim();
  throw new InputError(`the base and the head have no commit in common${shallowHint(folder)}`);
}

/** The records of a command run with `-z`, with one character for each byte: file names need not be UTF-8. */
export function gitRecords(folder: GitFolder, args: string[]): string[] {
  const result = tryGit(folder, args);
  if (!result.ok) throw gitFailure(result, filterHint(folder));
  return result.stdout.toString("latin1").split("\0");
}

export function gitCommand(folder: GitFolder, args: string[]): GitCommand {
  return {
    args: ["-c", "core.fsmonitor=", "-C", pathOf(folder), ...args],
    options: { env: gitEnvironment(folder), windowsHide: true },
  };
}

function tryGit(folder: GitFolder, words: string[]): GitResult {
  const { args, options } = gitCommand(folder, words);
  const { error, status, stdout, stderr } = spawnSync("git", args, {
    ...options,
    input: "",
    maxBuffer: 1024 ** 3,
  });
  const code = (error as NodeJS.ErrnoException | undefined)?.code;
  if (code === "ENOENT")
    throw new GitMissing("git is needed to read this repository, but it is not on the PATH");
  if (error && code !== "ENOBUFS" && code !== "EPIPE")
    throw new InputError(`cannot run git: ${error.message}`);
  return { ok: status === 0 && !error, stdout, stderr: stderr.toString() };
}

function pathOf(folder: GitFolder): string {
  return typeof folder === "string" ? folder : folder.submodule;
}

function gitEnvironment(folder: GitFolder): NodeJS.ProcessEnv {
  const unset = typeof folder === "string" ? [] : REPOSITORY_VARIABLES;
  return {
    ...process.env,
    // Hooks get GIT_DIR alone, which makes git take any folder for the top of the work tree.
    GIT_DIR: process.env["GIT_WORK_TREE"] ? process.env["GIT_DIR"] : undefined,
    ...Object.fromEntries(unset.map((name) => [name, undefined])),
    // A partial clone would fetch missing objects through a transport command of its choosing.
    GIT_NO_LAZY_FETCH: "1",
    GIT_ALLOW_PROTOCOL: "",
    GIT_OPTIONAL_LOCKS: "0",
    LC_ALL: "C",
  };
}

/** A clone of one branch, which `--depth` implies, gets no other from a plain fetch or from `--unshallow`. */
function branchHint(folder: string, revision: string): string {
  const [, remote = "", branch] = /^([\w.-]+)\/([\w./-]+)$/.exec(revision) ?? [];
  if (!branch || !tryGit(folder, ["remote"]).stdout.toString().split("\n").includes(remote)) return "";
  return `; if ${remote} has that branch, run "git fetch ${remote} ${branch}:refs/remotes/${revision}"`;
}

function shallowHint(folder: string): string {
  const { stdout } = tryGit(folder, ["rev-parse", "--is-shallow-repository"]);
  if (stdout.toString().trim() !== "true") return "";
  return '; this is a shallow clone, so run "git fetch --unshallow" (in GitHub Actions, set "fetch-depth: 0")';
}

function filterHint(folder: GitFolder): string {
  const { ok } = tryGit(folder, ["config", "--get-regexp", "^remote\\..*\\.partialclonefilter$"]);
  return ok ? '; this is a partial clone, so clone it again without "--filter"' : "";
}

function gitFailure({ stderr }: GitResult, hint = ""): InputError {
  return new InputError(`git failed: ${stderr.trim().replace(/^fatal: /, "")}${hint}`);
}

function hasGitFolderAbove(folder: string): boolean {
  return (
    existsSync(join(folder, ".git")) || (dirname(folder) !== folder && hasGitFolderAbove(dirname(folder)))
  );
}
