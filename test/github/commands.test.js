import { setTimeout as sleep } from "node:timers/promises";
import { expect, test, vi } from "vitest";
import { parseCommand } from "../../src/github/command-text.js";
import { error, header, mended, settings } from "./support/project.js";
import { ROUTES, startWorld } from "./support/world.js";

test.each([
  ["/odr recheck", "recheck"],
  ["Thanks!\r\n\r\n  /ODR   ReCheck \r\nBye", "recheck"],
  ["```\ncode\n```\n/odr recheck", "recheck"],
  ["/odr help", "help"],
  ["/odr", "help"],
  ["/odr approve", "unknown"],
  ["/odr recheck everything", "unknown"],
  ["try /odr recheck", undefined],
  ["/odrrecheck", undefined],
  ["> /odr recheck", undefined],
  ["`/odr recheck`", undefined],
  ["    /odr recheck", undefined],
  ["```\n/odr recheck\n```", undefined],
  ["~~~text\n/odr recheck", undefined],
  ["````\n```\n/odr recheck\n````", undefined],
  ["- ```\n  /odr recheck\n  ```", undefined],
  ["<!--\n/odr recheck\n-->", undefined],
  ["<!--\n/odr recheck", undefined],
  ["A `<code>` tag, or `<!--`.\n/odr recheck", "recheck"],
  ["<pre>\n/odr recheck\n</pre>", undefined],
])("%j is read as %s", (body, command) => {
  expect(parseCommand(body)).toBe(command);
});

test.each(["author", "maintainer"])(
  "a recheck by the %s gets a reaction and current settings",
  async (login) => {
    const world = await startWorld();
    world.repository.permissions.set("maintainer", "write");
    const pull = await world.open(header(error("twice")));
    await world.advanceMain(settings("rules:\n  header-definition: off\n"));
    const comment = await world.settle(pull.comment(login, "/ODR Recheck"));
    expect(comment.reactions).toEqual(["eyes"]);
    expect(world.conclusions(pull.headSha)).toEqual(["failure", "success"]);
  },
);

test("a reaction that meets a server error is sent again", async () => {
  const world = await startWorld();
  const pull = await world.open({ "README.md": "" });
  world.fail(ROUTES.react, { kind: "error" });
  expect((await world.recheck(pull)).reactions).toEqual(["eyes"]);
});

test("a recheck runs even if the reaction is refused", async () => {
  const world = await startWorld();
  const pull = await world.open(header(mended("fine")));
  world.fail(ROUTES.react, { kind: "error", status: 403 });
  await world.recheck(pull);
  expect(world.conclusions(pull.headSha)).toHaveLength(2);
});

test("bots, strangers, quotations, plain issues and closed pull requests start nothing", async () => {
  const world = await startWorld();
  world.repository.permissions.set("robot[bot]", "write");
  const pull = await world.open(header(mended("fine")));
  const before = world.github.requests.length;
  const comment = { id: 1, user: { login: "author", type: "User" }, body: "/odr recheck" };

  await pull.comment("robot[bot]", "/odr recheck");
  await pull.comment("stranger", "/odr recheck");
  await pull.comment("stranger", "/odr help");
  await pull.comment("author", "> /odr recheck");
  await world.settle(world.repository.send("issue_comment", "created", { issue: { number: 1 }, comment }));
  await pull.close();
  await world.recheck(pull);
  // Written just before the pull request was closed.
  const issue = { number: 1, state: "open", pull_request: {} };
  await world.settle(world.repository.send("issue_comment", "created", { issue, comment }));

  expect(world.github.requests.slice(before).filter(({ method }) => method !== "GET")).toEqual([]);
});

test("rechecks that come during a review are all acknowledged, and run once", async () => {
  const world = await startWorld();
  const hold = world.holdAnalysis();
  const pull = await world.repository.openPull({ head: world.commit(header(mended("fine"))) });
  await hold.started;
  for (let repeat = 0; repeat < 4; repeat++) await pull.comment("author", "/odr recheck");
  // Commands take turns, so the reply shows that the rechecks before it are queued.
  await expect.poll(() => world.requestsTo(ROUTES.react).filter(({ status }) => status)).toHaveLength(4);
  await pull.comment("author", "/odr help");
  await expect.poll(() => world.requestsTo(ROUTES.reply)).toHaveLength(1);
  await world.settle(hold.release());
  expect(world.conclusions(pull.headSha)).toEqual(["success", "success"]);
});

test("rechecks that wait for their reactions are served by the review that began meanwhile", async () => {
  const world = await startWorld();
  const pull = await world.open(header(mended("fine")));
  let reactions = 0;
  const secondRun = () => vi.waitFor(() => expect(world.repository.checkRuns).toHaveLength(2), 60_000);
  // The first reaction outlasts the second to which a run's start is known.
  world.github.fault = async ({ route }) => {
    if (route === ROUTES.react) await (reactions++ ? secondRun() : sleep(1200));
  };
  const comments = await world.settle(
    Promise.all([1, 2, 3].map(() => pull.comment("author", "/odr recheck"))),
  );
  expect(comments.map((comment) => comment.reactions)).toEqual([["eyes"], ["eyes"], ["eyes"]]);
  expect(world.conclusions(pull.headSha)).toEqual(["success", "success"]);
});

test.each([
  ["/odr help", false],
  ["/odr @everyone", true],
])("%s gets one short reply, whatever is lost or sent again", async (text, isUnknown) => {
  const world = await startWorld();
  const pull = await world.open(header(mended("fine")));
  world.fail(ROUTES.reply, { kind: "error", landed: true });
  await world.settle(pull.comment("author", text));
  const delivery = world.github.deliveries.log.find(({ payload }) => payload.comment?.body === text);
  await world.settle(world.github.deliveries.redeliver(delivery));

  const [, reply, ...more] = pull.issueComments;
  expect(more).toEqual([]);
  expect(reply.body).toContain("`/odr recheck`");
  expect(reply.body.includes("not a command")).toBe(isUnknown);
  expect(reply.body).not.toContain("@");
  expect(world.conclusions(pull.headSha)).toHaveLength(1);
});
