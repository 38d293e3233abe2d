import { expect, test } from "vitest";
import { error, header, numbered, settings, warning } from "./support/project.js";
import { ROUTES, startWorld } from "./support/world.js";

/** Takes four writes: the run, the review, and two batches of annotations. */
const FAULTY = header(error("twice"), ...numbered(59, (index) => warning(`helper${index}`)));
const WRITES = [0, 1, 2, 3];
/** The app makes nothing of this status, so to GitHub the attempt looks killed. */
const CUT_OFF = { kind: "error", status: 418 };

function isWrite({ method, url }) {
  return method !== "GET" && url.pathname.includes("/repos/");
}

/** Lets one write land, and nothing after it until the attempt has ended. */
function killAfterWrite(world, index, otherwise) {
  let writes = 0;
  world.github.fault = (request) => {
    if (writes > index) return CUT_OFF;
    return isWrite(request) && writes++ === index ? { ...CUT_OFF, landed: true } : otherwise?.(request);
  };
  world.afterAttempt = () => (world.github.fault = otherwise);
}

function expectEverythingOnce(world, pull) {
  expect(world.conclusions(pull.headSha)).toEqual(["failure"]);
  expect(world.check(pull).annotations.map((it) => it.start_line)).toEqual(
    numbered(60, (index) => index + 2),
  );
  expect(pull.reviews).toHaveLength(1);
  expect(pull.reviewComments).toHaveLength(2);
}

test.each(WRITES)("an attempt that dies after write %i is finished by the next", async (index) => {
  const world = await startWorld();
  killAfterWrite(world, index);
  expectEverythingOnce(world, await world.open(FAULTY));
  expect(world.github.requests.some(({ status }) => status === CUT_OFF.status)).toBe(true);
});

test("nothing repeats where GitHub tells neither a run's annotation count nor who the app is", async () => {
  const world = await startWorld();
  const sparse = { kind: "omit", fields: ["annotations_count", "app", "started_at", "html_url"] };
  killAfterWrite(world, 2, ({ route }) => (route === ROUTES.app ? { kind: "error", status: 404 } : sparse));
  expectEverythingOnce(world, await world.open(FAULTY));
  expect(world.requestsTo(ROUTES.app).map(({ status }) => status)).toEqual([404, 404]);
});

test.each([true, false])("every write is answered 502 once (landed: %s)", async (landed) => {
  const world = await startWorld();
  const failed = new Set();
  world.github.fault = (request) => {
    const key = `${request.route} ${request.body.status}`;
    if (!isWrite(request) || failed.has(key)) return undefined;
    failed.add(key);
    return { kind: "error", landed };
  };
  expectEverythingOnce(world, await world.open(FAULTY));
  expect(failed.size).toBe(WRITES.length);
  expect(world.analyses).toHaveLength(1);
});

test("comments that keep failing do not hold the verdict back, and follow later", async () => {
  const world = await startWorld();
  world.fail(ROUTES.review, CUT_OFF);
  const pull = await world.open(FAULTY);
  expectEverythingOnce(world, pull);
  expect(world.github.requests.findLast(isWrite).route).toBe(ROUTES.review);
});

test("half a run's annotations are not continued with those of other settings", async () => {
  const world = await startWorld();
  killAfterWrite(world, 2);
  const stricter = world.commit(settings("rules:\n  static-in-header: error\n"));
  world.afterAttempt = () => {
    world.github.fault = () => world.repository.setBranch("main", stricter);
  };
  const pull = await world.open(FAULTY);
  expect(world.conclusions(pull.headSha)).toEqual(["cancelled", "failure"]);
  expect(world.check(pull).annotations.map((it) => it.annotation_level)).toEqual(
    numbered(60, () => "failure"),
  );
});
