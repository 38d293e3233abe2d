import { expect, test } from "vitest";
import { error, header, mended, settings, warning } from "./support/project.js";
import { startWorld } from "./support/world.js";

const RULE_OFF = settings("rules:\n  header-definition: off\n");
const TYPO = settings("comments: true\nfail-onn: warning\n");

test.each([
  ["rules", RULE_OFF, error, "success"],
  ["fail-on", settings("fail-on: warning\n"), warning, "failure"],
  ["ignore", settings("ignore: [util.h]\n"), error, "success"],
  ["a UTF-16 file", settings(Buffer.from("\ufefffail-on: never\r\n", "utf16le")), error, "success"],
])("the base branch's settings count: %s", async (_name, files, line, conclusion) => {
  const world = await startWorld(files);
  expect(world.check(await world.open(header(line("added")))).conclusion).toBe(conclusion);
});

test("a pull request cannot switch off its own check", async () => {
  const world = await startWorld();
  expect(world.check(await world.open({ ...RULE_OFF, ...header(error("twice")) })).conclusion).toBe(
    "failure",
  );
});

test("the settings are those of the pull request's base, not of the default branch", async () => {
  const world = await startWorld();
  await world.repository.setBranch("legacy", world.commit(RULE_OFF));
  expect(world.check(await world.open(header(error("twice")), { base: "legacy" })).conclusion).toBe(
    "success",
  );
});

test("`comments: false` leaves the check and its annotations", async () => {
  const world = await startWorld(settings("comments: false\n"));
  const pull = await world.open(header(error("twice")));
  expect(pull.reviews).toEqual([]);
  expect(world.check(pull).annotations).toHaveLength(1);
});

test("the organization's file counts until the repository has its own", async () => {
  const world = await startWorld();
  const organization = world.github.addRepository({ directory: world.scratch.directory, name: ".github" });
  await organization.setBranch("main", world.scratch.commit(RULE_OFF));

  const pull = await world.open(header(error("twice")));
  await world.advanceMain(settings(""));
  await world.recheck(pull);
  expect(world.conclusions(pull.headSha)).toEqual(["success", "failure"]);
});

test("a pull request that breaks the file is told where, and the nearest key", async () => {
  const world = await startWorld();
  const run = world.check(await world.open(TYPO));
  expect(run.conclusion).toBe("failure");
  expect(run.annotations).toMatchObject([
    { path: ".github/odr.yml", start_line: 2, annotation_level: "failure" },
  ]);
  expect(run.output.summary).toMatch(/`\.github\/odr\.yml:2`.*`fail-on`/);
});

test("broken settings on the base branch stop a review at once, and say why", async () => {
  const world = await startWorld(TYPO);
  const run = world.check(await world.open(header(mended("fine"))));
  expect(run.conclusion).toBe("failure");
  expect(run.output.summary).toMatch(/`\.github\/odr\.yml:2`.*`fail-on`/);
});

test.each([
  ["repairs the file", settings("fail-on: warning\n"), "success"],
  ["deletes the file", settings(null), "success"],
  ["repairs it along with clean code", { ...settings(""), ...header(mended("fine")) }, "success"],
  ["repairs it to hide its own error", { ...RULE_OFF, ...header(error("twice")) }, "failure"],
  ["leaves another mistake in it", settings("fail-on: sometimes\n"), "failure"],
  ["changes only prose", { "README.md": "Better.\n" }, "success"],
])("with broken settings, a pull request that %s", async (_name, changes, conclusion) => {
  const world = await startWorld(TYPO);
  expect(world.check(await world.open(changes)).conclusion).toBe(conclusion);
});
