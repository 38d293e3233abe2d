// Cold and warm checks of a real repository, beside the baseline.
import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { isSourcePath } from "../../dist/build/files.js";
import { baselineSeconds, codeFiles } from "./baseline.js";
import { median, row, scratchFolder, timedCheck } from "./measure.js";

const REPEATS = [1, 2, 3];

/** Returns the cold check's CPU seconds. */
export async function measureRepository({ scratch, commit, files }) {
  const baseline = await baselineSeconds(files);
  const relative = (seconds) => `${seconds.toFixed(2)} s, ${(seconds / baseline).toFixed(2)} × baseline`;
  row(`Baseline: tree-sitter on ${codeFiles(files).length} files`, `${baseline.toFixed(2)} s`);

  const caches = REPEATS.map(() => scratchFolder());
  const colds = caches.map((cache) =>
    timedCheck([scratch.directory, "--head", commit, "--cache-dir", cache], { peak: true }),
  );
  const cold = median(colds.map(({ seconds }) => seconds));
  row(`Cold check, ${colds[0].report.stats.units} units`, relative(cold), "3 ×");
  row("Peak memory, cold", `${Math.round(Math.max(...colds.map(({ megabytes }) => megabytes)))} MB`, "1 GB");

  function measureEdit(work, path, line, target) {
    const text = `${readFileSync(join(files, path), "latin1")}\n${line}\n`;
    const head = scratch.commit({ [path]: Buffer.from(text, "latin1") }, commit);
    const runs = caches.map((cache) =>
      timedCheck([scratch.directory, "--base", commit, "--head", head, "--cache-dir", cache]),
    );
    const { unitsAnalyzed } = runs[0].report.stats;
    row(
      `Warm, ${work} (\`${path}\`)`,
      `${relative(median(runs.map(({ seconds }) => seconds)))}, ${unitsAnalyzed} reanalyzed`,
      target,
    );
  }

  const { source, header } = chooseFiles(files);
  measureEdit("one source", source, "int odr_guard_bench() { return 0; }", "0.25 ×");
  if (header) measureEdit("the most included header", header, "struct OdrGuardBench;", "1 ×");
  if (existsSync(join(files, "CMakeLists.txt")))
    measureEdit("a CMake edit", "CMakeLists.txt", 'message(STATUS "bench")', "0 reanalyzed");
  return cold;
}

/** The source with the most includes, and the header that most sources reach, going by the include lines alone. */
function chooseFiles(folder) {
  const paths = new Set(codeFiles(folder));
  const byName = new Map([...paths].map((path) => [basename(path), path]));
  const includes = new Map();
  for (const path of paths) {
    const names = [
      ...readFileSync(join(folder, path), "latin1").matchAll(/^\s*#\s*include\s*["<](.+?)[">]/gm),
    ].map(([, name]) => name);
    const find = (name) =>
      [join(dirname(path), name), name, `include/${name}`].find((each) => paths.has(each)) ??
      (name.includes("/") ? byName.get(basename(name)) : undefined);
    includes.set(
      path,
      names.flatMap((name) => find(name) ?? []),
    );
  }
  const sources = [...paths].filter(isSourcePath);
  const includers = new Map();
  for (const source of sources) {
    const reached = new Set(includes.get(source));
    for (const path of reached) for (const next of includes.get(path)) reached.add(next);
    for (const path of reached) includers.set(path, (includers.get(path) ?? 0) + 1);
  }
  const [source] = sources.toSorted((a, b) => includes.get(b).length - includes.get(a).length);
  return { source, header: [...includers].toSorted(([, a], [, b]) => b - a)[0]?.[0] };
}
