/** Names the analyzer's code, so that no cached result outlives the code that made it. */
import { readdirSync, readFileSync } from "node:fs";
import { digest } from "../hash.js";

const CACHED_STAGES = ["snapshot", "build", "preprocess", "syntax", "link", "analysis"];
const CODE_FILE = /(?<!\.d)\.[jt]s$/;

let version: string | undefined;

export function analyzerVersion(): string {
  return (version ??= digest(Buffer.concat(codeFiles().map((file) => readFileSync(file)))));
}

function codeFiles(): URL[] {
  const root = new URL("../", import.meta.url);
  const inStages = CACHED_STAGES.flatMap((stage) => codeIn(new URL(`${stage}/`, root), true));
  return [...codeIn(root, false), ...inStages];
}

function codeIn(folder: URL, recursive: boolean): URL[] {
  const names = readdirSync(folder, { recursive, encoding: "utf8" }).filter((name) => CODE_FILE.test(name));
  return names.toSorted().map((name) => new URL(name, folder));
}
