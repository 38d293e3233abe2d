// The yardstick: tree-sitter parsing each C and C++ file once. Only the parsing is timed.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import Parser from "tree-sitter";
import Cpp from "tree-sitter-cpp";
import { isHeaderPath, isSourcePath } from "../../dist/build/files.js";

export function codeFiles(folder) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && (isSourcePath(entry.name) || isHeaderPath(entry.name)))
    .map((entry) => join(entry.parentPath, entry.name).slice(folder.length + 1))
    .toSorted();
}

export async function baselineSeconds(folder) {
  const parser = new Parser();
  parser.setLanguage(Cpp);
  let microseconds = 0;
  for (const path of codeFiles(folder)) {
    const text = readFileSync(join(folder, path), "utf8");
    const before = process.cpuUsage();
    parser.parse(text, undefined, { bufferSize: text.length + 1024 });
    const { user, system } = process.cpuUsage(before);
    microseconds += user + system;
    await setImmediate();
  }
  return microseconds / 1e6;
}
