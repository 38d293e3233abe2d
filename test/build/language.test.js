import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { build } from "./helper.js";

const SCRIPT = join(import.meta.dirname, "language.cmake");

test("the language means what it does to CMake", ({ skip }) => {
  const version = /(\d+)\.(\d+)/.exec(spawnSync("cmake", ["--version"], { encoding: "utf8" }).stdout ?? "");
  skip(!version || version[1] * 100 + Number(version[2]) < 325, "CMake 3.25 or newer is not installed");

  const folder = mkdtempSync(join(tmpdir(), "odr-cmake-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  execFileSync("cmake", [`-DOUT=${join(folder, "out.h")}`, "-P", SCRIPT], { cwd: folder });
  const expected = readFileSync(join(folder, "out.h"), "utf8");

  const { model, configuration } = build(
    `set(OUT \${CMAKE_BINARY_DIR}/out.h)\n${readFileSync(SCRIPT, "utf8")}`,
  );
  expect(model.notes).toEqual([]);
  expect(configuration.generated["<build>/out.h"]).toBe(expected);
});
