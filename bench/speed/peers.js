// clang-tidy and cppcheck on an even sample of the units, scaled to all of them.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { row, scratchFolder, timed } from "./measure.js";

const SAMPLE_SIZE = 12;
const CLANG_TIDY_CHECKS = "-*,misc-definitions-in-headers,google-build-namespaces";

const PEERS = {
  "clang-tidy": (database, files) => [
    "-p",
    database,
    `--checks=${CLANG_TIDY_CHECKS}`,
    "--header-filter=.*",
    "--quiet",
    ...files,
  ],
  cppcheck: (database) => [`--project=${join(database, "compile_commands.json")}`, "--quiet"],
};

export function measurePeers(compileCommands, ownSeconds) {
  const all = compileCommands ? JSON.parse(readFileSync(compileCommands, "utf8")) : [];
  const units = [...new Map(all.map((entry) => [entry.file, entry])).values()];
  const sample = units.filter((_, at) => at % Math.ceil(units.length / SAMPLE_SIZE) === 0);
  const database = scratchFolder();
  writeFileSync(join(database, "compile_commands.json"), JSON.stringify(sample));
  for (const [peer, argumentsFor] of Object.entries(PEERS)) {
    if (spawnSync(peer, ["--version"]).error) row(peer, "not installed");
    else if (sample.length === 0) row(peer, "needs --compile-commands");
    else {
      const { seconds } = timed(
        peer,
        argumentsFor(
          database,
          sample.map(({ file }) => file),
        ),
      );
      const whole = (seconds / sample.length) * units.length;
      row(
        `${peer}, from ${sample.length} of ${units.length} units`,
        `${Math.round(whole)} s, ${Math.round(whole / ownSeconds)} × the cold check`,
      );
    }
  }
}
