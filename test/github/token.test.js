import { Octokit } from "@octokit/rest";
import { expect, test } from "vitest";
import { reviewWithToken } from "../../src/github/review-with-token.js";
import { NO_CACHE } from "../../src/store/cache.js";
import { error, header } from "./support/project.js";
import { analyzeStored, hostProject } from "./support/world.js";

const PERSON = { user: { login: "maintainer", type: "User" } };
const SILENT = { debug() {}, info() {}, warn() {}, error() {} };

async function faultyPull() {
  const { github, scratch, repository, base } = await hostProject();
  const pull = await repository.openPull({ head: scratch.commit(header(error("twice")), base) });

  function review(caller, post) {
    const stored = new Map();
    const blobs = {
      epoch: {},
      missing: (ids) => ids.filter((id) => !stored.has(id)),
      get: (id) => stored.get(id),
      put: stored.set.bind(stored),
      flush() {},
    };
    return reviewWithToken({
      octokit: new Octokit({ auth: github.issueToken(caller), baseUrl: github.apiUrl, log: SILENT }),
      owner: repository.owner,
      repo: repository.name,
      pullNumber: pull.number,
      post,
      log: SILENT,
      signal: new AbortController().signal,
      storage: { repository: () => ({ blobs, listings: { ...NO_CACHE } }) },
      analyze: (input) => analyzeStored(input, blobs),
    });
  }
  return { github, repository, pull, review };
}

test("without `post`, nothing is written", async () => {
  const { github, review } = await faultyPull();
  const { evaluation } = await review(PERSON, false);
  expect(evaluation.report).toMatchObject({ verdict: "fail", findings: [{ path: "util.h", line: 2 }] });
  expect(github.requests.filter(({ method }) => method !== "GET")).toEqual([]);
});

test("a person's token posts the comments once, and says that it may not post a check run", async () => {
  const { repository, pull, review } = await faultyPull();
  await review(PERSON, true);
  const { notes } = await review(PERSON, true);
  expect(pull.reviewComments).toMatchObject([PERSON]);
  expect(repository.checkRuns).toEqual([]);
  expect(notes[0]).toContain("may not post the check run");
});

test("an installation's token, such as a workflow's, posts the check run too", async () => {
  const { github, repository, pull, review } = await faultyPull();
  const workflow = { user: github.bot, installationId: repository.installationId };
  await review(workflow, true);
  await review(workflow, true);
  expect(repository.checkRuns.map(({ conclusion }) => conclusion)).toEqual(["failure", "failure"]);
  expect(pull.reviewComments).toHaveLength(1);
});

test("a closed pull request is reviewed, but nothing is posted on it", async () => {
  const { pull, review } = await faultyPull();
  await pull.close();
  const { evaluation, notes } = await review(PERSON, true);
  expect(evaluation.report.verdict).toBe("fail");
  expect(notes).toEqual([expect.stringContaining("Nothing was posted")]);
  expect(pull.reviews).toEqual([]);
});
