// npm run bench:replay -- REPO: reviews consecutive commits with one cache and without, and compares the reports.
import { resolve } from "node:path";
import { program } from "commander";
import { median, scratchFolder, timedCheck } from "./speed/measure.js";
import { git } from "./speed/subject.js";

const COLD_REVIEW_EVERY = 10;

program
  .name("npm run bench:replay --")
  .argument("<repo>", "a git repository, bare or not")
  .option("--revision <rev>", "the last commit", "HEAD")
  .option("--commits <count>", "how many", "50")
  .parse();

const folder = resolve(process.env.INIT_CWD ?? ".", program.args[0]);
const { revision, commits: count } = program.opts();
const commits = git(folder, "rev-list", "--first-parent", "--reverse", `-${count}`, revision).split("\n");
const cache = scratchFolder();
const comparable = ({ report }) =>
  JSON.stringify({ ...report, stats: { ...report.stats, unitsAnalyzed: 0 } });
const equalsCold = (run, args) => comparable(run) === comparable(timedCheck([...args, "--no-cache"]));

timedCheck([folder, "--head", `${commits[0]}~1`, "--cache-dir", cache]);
const warmSeconds = [];
let equal = 0;
for (const [position, commit] of commits.entries()) {
  const [change, whole] = [["--base", `${commit}~1`], []].map((base) => [folder, ...base, "--head", commit]);
  const warm = timedCheck([...change, "--cache-dir", cache]);
  // The whole check rests on every result that the review has just cached, so it is the stricter test.
  const isEqual =
    equalsCold(timedCheck([...whole, "--cache-dir", cache]), whole) &&
    (position % COLD_REVIEW_EVERY !== 0 || equalsCold(warm, change));
  equal += Number(isEqual);
  warmSeconds.push(warm.seconds);
  console.log(
    `${commit.slice(0, 10)} ${isEqual ? "equal" : "DIFFERENT"}, ${warm.report.stats.unitsAnalyzed} units, ${warm.seconds.toFixed(2)} s`,
  );
}
console.log(
  `${equal} of ${commits.length} commits give equal reports; the median warm review took ${median(warmSeconds).toFixed(2)} s`,
);
process.exitCode = equal === commits.length ? 0 : 1;
