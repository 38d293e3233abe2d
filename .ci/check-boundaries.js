// Fails where a folder of src/ imports what docs/architecture.md says it must not know.
// Usage: node .ci/check-boundaries.js [SOURCE_FOLDER]
import { readdirSync, readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";

const CPP_STAGES = ["build/", "preprocess/", "syntax/", "resolve/", "link/", "rules/"];
const FRONT_ENDS = ["report/", "github/", "jobs/", "service/", "cli/"];
const I_O = ["node:fs", "node:child_process", "node:net", "node:http", "node:https", "node:worker_threads"];
const OUTSIDE_WORLD = [...I_O, ...FRONT_ENDS, "store/", "analysis/"];

/** Folder to the beginnings of imports that it must not have. */
const MUST_NOT_KNOW = {
  support: [...CPP_STAGES, ...OUTSIDE_WORLD, "snapshot/", "settings/"],
  snapshot: [...CPP_STAGES, ...FRONT_ENDS, "analysis/"],
  settings: [...CPP_STAGES, ...OUTSIDE_WORLD],
  build: ["preprocess/", "syntax/", "resolve/", "link/", "rules/", ...OUTSIDE_WORLD],
  preprocess: ["build/", "syntax/", "resolve/", "link/", "rules/", ...OUTSIDE_WORLD],
  syntax: ["build/", "resolve/", "link/", "rules/", ...OUTSIDE_WORLD],
  resolve: ["build/", "preprocess/", "link/programs", "link/symbol-index", "rules/", ...OUTSIDE_WORLD],
  link: ["resolve/", "rules/", ...OUTSIDE_WORLD],
  rules: ["resolve/", ...OUTSIDE_WORLD],
  analysis: FRONT_ENDS,
  report: [...CPP_STAGES, "analysis/"],
  github: CPP_STAGES,
  jobs: [...CPP_STAGES, "github/"],
  store: [...CPP_STAGES, "github/", "analysis/"],
  service: [...CPP_STAGES, "cli/"],
  cli: [...CPP_STAGES, "github/", "jobs/", "service/"],
};

/** The beginning of a file's path, and that of the imports which it may have all the same. */
const EXCEPTIONS = [
  ["support/blocking-port", "node:worker_threads"],
  // The preprocessor takes a unit's flags as plain data, and knows nothing else of builds.
  ["preprocess/", "build/model.js"],
  // Only `review` and the Action talk to GitHub. They are loaded on use, so `check` does not pay for that.
  ["cli/review", "github/"],
  ["cli/review", "service/"],
];

const SOLE_IMPORTERS = [
  { packages: /^tree-sitter/, folder: "syntax" },
  { packages: /^(@?octokit|@?probot)\b/, folder: "github" },
];

/** `from "x"`, `import "x"`, `import("x")`, `require("x")` and `createRequire(...)("x")`. */
const IMPORT =
  /(?:^\s*(?:import|export|\})[^"\n]*\bfrom |^import |\b(?:import|require|createRequire\([^)]*\))\()"([^"]+)"/gm;

function faultsOf(path, text) {
  const [folder] = path.split("/");
  return [...text.matchAll(IMPORT)].flatMap(([, name]) => {
    const target = name.startsWith(".") ? posix.join(posix.dirname(path), name) : name;
    if (target.startsWith("../")) return [`${path}: ${name} is not in the package`];
    const owner = SOLE_IMPORTERS.find(({ packages }) => packages.test(target))?.folder;
    if (owner && owner !== folder) return [`${path}: only ${owner}/ may import ${name}`];
    const isForbidden = MUST_NOT_KNOW[folder]?.some((start) => target.startsWith(start));
    const isExcepted = EXCEPTIONS.some(([file, start]) => path.startsWith(file) && target.startsWith(start));
    return isForbidden && !isExcepted ? [`${path}: ${folder}/ must not import ${target}`] : [];
  });
}

const root = process.argv[2] ?? "src";
const faults = readdirSync(root, { recursive: true })
  .filter((file) => file.endsWith(".ts"))
  .flatMap((file) => faultsOf(file.replaceAll(sep, "/"), readFileSync(join(root, file), "utf8")));
for (const fault of faults) console.error(fault);
process.exitCode = faults.length > 0 ? 1 : 0;
