import { expect, test } from "vitest";
import { error, header, suggestionIn } from "./support/project.js";
import { startWorld } from "./support/world.js";

test("open, comment, shifted lines, recheck, the suggestion applied, green, merge queue", async () => {
  const world = await startWorld();

  const pull = await world.open(header(error("answer")), { fork: true });
  const [comment] = pull.reviewComments;
  expect(world.check(pull).conclusion).toBe("failure");
  expect(comment.line).toBe(2);

  const preamble = ["", "// The answer."];
  await world.push(pull, header(...preamble, error("answer")));
  expect(world.check(pull)).toMatchObject({ conclusion: "failure", annotations: [{ start_line: 4 }] });
  expect(comment.line).toBe(4);

  const command = await world.recheck(pull);
  expect(command.reactions).toEqual(["eyes"]);
  expect(world.conclusions(pull.headSha)).toEqual(["failure", "failure"]);

  const applied = header(...preamble, suggestionIn(comment));
  await world.push(pull, applied);
  expect(world.check(pull)).toMatchObject({ conclusion: "success", annotations: [] });
  expect(comment.body).toContain("**Fixed:**");

  await world.advanceMain({ "README.md": "Meanwhile.\n" });
  const merged = world.commit(applied, await world.repository.commit("main"));
  await world.settle(world.repository.queueMerge(merged));
  expect(world.conclusions(merged)).toEqual(["success"]);

  await world.settle(pull.close());
  expect(pull.reviews).toHaveLength(1);
  expect(pull.reviewComments).toHaveLength(1);
  expect(world.repository.checkRuns.map(({ status }) => status)).toEqual(Array(5).fill("completed"));
});
