/** A throw-away bare git repository whose commits are written from plain objects. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Path to new content. `null` deletes the file. */
export type Changes = Record<
  string,
  string | Uint8Array | { symlink: string } | { submodule: string } | null
>;

export class ScratchRepository {
  readonly directory = mkdtempSync(join(tmpdir(), "odr-guard-scratch-"));
  private commits = 0;

  constructor() {
    execFileSync("git", ["init", "--quiet", "--bare", this.directory]);
  }

  /** Commits the changes on top of `parent`, and returns the new commit's id. */
  commit(changes: Changes, parent?: string): string {
    const serial = ++this.commits;
    const script = [
      `commit refs/scratch/${serial}\nmark :1\ncommitter odr-guard <> ${serial} +0000\ndata 0\n`,
      parent === undefined ? "" : `from ${parent}\n`,
      ...Object.entries(changes).flatMap(([path, content]) => fileCommand(JSON.stringify(path), content)),
      "\nget-mark :1\n",
    ];
    const input = Buffer.concat(script.map((part) => Buffer.from(part)));
    return execFileSync("git", ["-C", this.directory, "fast-import", "--quiet"], { input }).toString().trim();
  }

  remove(): void {
    rmSync(this.directory, { recursive: true, force: true });
  }
}

function fileCommand(quotedPath: string, content: Changes[string]): (string | Uint8Array)[] {
  if (content === null) return [`D ${quotedPath}\n`];
  if (typeof content === "string" || content instanceof Uint8Array)
    return inline("100644", quotedPath, content);
  if ("symlink" in content) return inline("120000", quotedPath, content.symlink);
  return [`M 160000 ${content.submodule} ${quotedPath}\n`];
}

function inline(mode: string, quotedPath: string, data: string | Uint8Array): (string | Uint8Array)[] {
  return [`M ${mode} inline ${quotedPath}\ndata ${Buffer.byteLength(data)}\n`, data, "\n"];
}
