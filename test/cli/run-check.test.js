import { chmodSync, readdirSync, readFileSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { applyFixes } from "../../src/cli/fix.js";
import { runCheck } from "../../src/cli/run-check.js";
import { LIMITS } from "../../src/support/limits.js";
import { SAVED_AS } from "../snapshot/encodings.js";
import { check, notesOf, places } from "./in-process.js";
import { commit, folder, git, repository, write } from "./project.js";
import { CLEAN, FAULTY } from "./samples.js";

const SETTINGS = ".github/odr.yml";
const RULE_OFF = { [SETTINGS]: "rules:\n  header-definition: off\n" };
const BROKEN = { [SETTINGS]: "rulez: {}\n" };

describe("files as people save them", () => {
  const project = {
    [SETTINGS]: "# réglages\ndefines: [FROM_SETTINGS]\n",
    "CMakeLists.txt":
      '# généré\nPROJECT(p CXX)\nADD_EXECUTABLE(app main.cpp "où ça.cpp")\nADD_DEFINITIONS(-DFROM_CMAKE)\n',
    "lib é/area.h":
      "// Fläche\n#define BOTH \\\n  (FROM_SETTINGS && FROM_CMAKE)\n#if BOTH\n/* é */ int area() { return 1; }\n#endif",
    "où ça.cpp": '#include "lib é/area.h"\n',
    "main.cpp": '#include "lib é/area.h"\nint main() { return area(); }\n',
  };

  test.each(Object.keys(SAVED_AS))("%s gives the same finding, and --fix keeps it so", async (encoding) => {
    const save = SAVED_AS[encoding];
    const root = folder(
      Object.fromEntries(Object.entries(project).map(([path, text]) => [path, save(text)])),
    );
    expect(places(await check(root))).toEqual(["error header-definition lib é/area.h:5:13"]);
    expect(await check(root, { fix: true })).toMatchObject({ verdict: "pass", findings: [] });
    const fixed = project["lib é/area.h"].replace("int area", "inline int area");
    expect(readFileSync(join(root, "lib é/area.h"))).toEqual(save(fixed));
  });

  test("binary files and LFS pointers cause no finding", async () => {
    const root = folder({
      ...CLEAN,
      "blob.h": Buffer.from([0x7f, 0, 1, 2, 0, 0, 3]),
      "pointer.cpp": "version https://git-lfs.github.com/spec/v1\noid sha256:ab\nsize 9\n",
    });
    expect((await check(root)).findings).toEqual([]);
  });
});

describe("settings", () => {
  async function checkChange(base, head, options) {
    const root = repository({ ...CLEAN, ...base });
    commit(root, head);
    return check(root, { base: "HEAD~1", ...options });
  }

  test("a change cannot switch off its own check", async () => {
    expect((await checkChange({}, { ...FAULTY, ...RULE_OFF })).verdict).toBe("fail");
    expect((await checkChange(RULE_OFF, FAULTY)).verdict).toBe("pass");
  });

  test("they come from the base's tip, not from the merge base", async () => {
    const root = repository(CLEAN);
    git(root, "branch", "topic");
    commit(root, RULE_OFF);
    git(root, "switch", "--quiet", "topic");
    commit(root, FAULTY);
    expect((await check(root, { base: "main" })).verdict).toBe("pass");
  });

  test("--config replaces them", async () => {
    const config = join(folder(RULE_OFF), SETTINGS);
    expect((await checkChange(BROKEN, FAULTY, { config })).verdict).toBe("pass");
  });

  test("a change that breaks them is told so", async () => {
    const { verdict, skipped } = await checkChange({}, BROKEN);
    expect(verdict).toBe("incomplete");
    expect(skipped[0].reason).toMatch(/breaks the settings: .github\/odr.yml:1: unknown setting `rulez`/);
  });

  test("a change that repairs them passes, and one that leaves them broken cannot run", async () => {
    expect((await checkChange(BROKEN, RULE_OFF)).verdict).toBe("partial");
    await expect(checkChange(BROKEN, FAULTY)).rejects.toThrow(".github/odr.yml:1: unknown setting");
  });

  test("a file under a wrong name is pointed out, unless it is the one in use", async () => {
    const root = folder({ ...CLEAN, ".github/odr.yaml": "fail-on: never" });
    expect(await notesOf(root)).toEqual([`.github/odr.yaml is not read; the settings file is ${SETTINGS}`]);
    expect(await notesOf(root, { config: join(root, ".github/odr.yaml") })).toEqual([]);
  });

  test("fail-on sets the verdict", async () => {
    expect((await check(folder({ ...FAULTY, [SETTINGS]: "fail-on: never" }))).verdict).toBe("pass");
  });
});

describe("what is checked", () => {
  test("--staged reports what the next commit introduces", async () => {
    const root = repository(CLEAN);
    write(root, FAULTY);
    expect((await check(root, { staged: true })).verdict).toBe("pass");
    git(root, "add", "--all");
    expect((await check(root, { staged: true })).verdict).toBe("fail");
    commit(root, {});
    expect((await check(root, { staged: true })).verdict).toBe("pass");
  });

  test("a subfolder narrows the report, not the analysis", async () => {
    const root = repository({ ...FAULTY, "docs/notes.txt": "" });
    expect(places(await check(join(root, "src")))).toEqual(["error header-definition src/area.h:2:5"]);
    expect(await check(join(root, "docs"))).toMatchObject({ verdict: "pass", findings: [] });
  });

  test("a narrowed report says how much it leaves out", async () => {
    const root = repository({ ...FAULTY, "docs/notes.txt": "" });
    expect(await notesOf(join(root, "docs"))).toEqual([
      expect.stringMatching(/^left out 1 finding outside docs/),
    ]);
    expect(await notesOf(join(root, "src"))).toEqual([]);
  });

  test("outside git, a part of a project is read alone, and the project is named", async () => {
    const root = folder(FAULTY);
    expect(await notesOf(join(root, "src"))).toEqual([expect.stringContaining(`the project in ${root},`)]);
  });

  test("--compile-commands takes a build folder", async () => {
    const root = folder({ ...FAULTY, "src/area.h": "#ifdef WIDE\nint area() { return 1; }\n#endif\n" });
    const commands = ["src/main.cpp", "src/other.cpp"].map((file) => ({
      directory: root,
      file,
      command: "c++ -DWIDE",
    }));
    const compileCommands = folder({ "compile_commands.json": JSON.stringify(commands) });
    expect((await check(root)).verdict).toBe("pass");
    expect((await check(root, { compileCommands })).verdict).toBe("fail");
  });

  test("a file past the size limit is skipped, and a change that adds one does not pass", async () => {
    const root = repository(CLEAN);
    truncateSync(join(root, "src/other.cpp"), LIMITS.fileBytes + 1);
    const { verdict, skipped } = await check(root);
    expect([verdict, skipped[0].reason]).toEqual(["partial", expect.stringContaining("32 MB")]);
    expect((await check(root, { base: "HEAD" })).verdict).toBe("incomplete");
  });
});

describe("--fix", () => {
  test("keeps a file's mode and leaves nothing else behind", async () => {
    const root = folder(FAULTY);
    chmodSync(join(root, "src/area.h"), 0o750);
    const { notes } = await runCheck({ path: root, cache: false, fix: true });
    expect(notes).toEqual([expect.stringMatching(/^fixed src\/area.h:2: /)]);
    expect(statSync(join(root, "src/area.h")).mode & 0o777).toBe(0o750);
    expect(readdirSync(join(root, "src"))).toEqual(["area.h", "main.cpp", "other.cpp"]);
  });

  test("with --staged it edits the working tree and still fails until that is staged", async () => {
    const root = repository(CLEAN);
    write(root, FAULTY);
    git(root, "add", "--all");
    expect((await check(root, { staged: true, fix: true })).verdict).toBe("fail");
    expect(readFileSync(join(root, "src/area.h"), "utf8")).toBe(CLEAN["src/area.h"]);
  });

  test("does not write through a link that leaves the project", () => {
    const outside = join(folder({ "a.h": "int a;" }), "a.h");
    const fix = { path: "a.h", line: 1, original: "int a;", replacement: "inline int a;" };
    expect(() => applyFixes(folder({ "a.h": { link: outside } }), [fix])).toThrow("outside the project");
    expect(readFileSync(outside, "utf8")).toBe("int a;");
  });
});

test("a cache folder that cannot be used is named, and the check goes on", async () => {
  const root = folder(FAULTY);
  const cacheDir = join(folder({ file: "" }), "file", "cache");
  const { report, notes } = await runCheck({ path: root, cacheDir });
  expect(report.verdict).toBe("fail");
  expect(notes).toEqual([`cannot use the cache in ${cacheDir}: not a directory`]);
  expect((await runCheck({ path: root, cacheDir: folder() })).notes).toEqual([]);
});
