/** The load run's pull requests, what happens to them, and what has to be true at the end. */

const UNITS = 20;

/** Numbers in [0, 1) from a linear congruential generator. */
export function seededRandom(seed) {
  let state = seed;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

export function baseFiles() {
  const units = Array.from({ length: UNITS }, (_, index) => [
    `unit${index}.cpp`,
    `#include "shared.h"\nint unit${index}() { return ${index}; }\n`,
  ]);
  return {
    "shared.h": "#pragma once\n",
    "main.cpp": '#include "shared.h"\nint main() {}\n',
    ...Object.fromEntries(units),
  };
}

/**
 * One pull request. Each push rewrites three functions in a header, of which those without `inline` are
 * faults, and moves them to other lines. Commits are made ahead, so that git delays no webhook.
 */
export function planPull(scratch, base, webhooks, random) {
  const steps = [];
  let head = base;
  while (steps.length < webhooks) {
    const roll = steps.length === 0 ? 0 : random();
    if (roll >= 0.7) {
      steps.push({ action: roll < 0.85 ? "recheck" : "redeliver" });
      continue;
    }
    const names = ["first", "second", "third"];
    const faults = names.filter(() => random() < 0.25);
    const lines = names.map(
      (name) => `${faults.includes(name) ? "" : "inline "}int ${name}() { return 1; }\n`,
    );
    const padding = `// ${random()}\n`.repeat(1 + Math.floor(random() * 3));
    head = scratch.commit({ "shared.h": `#pragma once\n${padding}${lines.join("")}` }, head);
    steps.push({ action: steps.length === 0 ? "open" : "push", head, faults });
  }
  return { steps, faults: steps.findLast((step) => step.faults).faults };
}

/** Sends exactly one webhook. */
export async function takeStep(plan, { action, head }, repository) {
  const { deliveries } = repository.github;
  if (action === "open") plan.pull = await repository.openPull({ head });
  if (action === "push") await plan.pull.push(head);
  if (action === "recheck") await plan.pull.comment(plan.pull.author, "/odr recheck");
  if (action === "redeliver") {
    const own = deliveries.log.filter(
      ({ payload }) => payload.repository.id === repository.id && payload.number === plan.pull.number,
    );
    // The oldest, so that it also arrives out of order.
    await deliveries.redeliver(own[0]);
  }
}

/** What is wrong with the pull request's end state, a line each. */
export function problemsOf({ pull, faults, steps }) {
  const { repository } = pull;
  const newest = repository.runsOn(pull.headSha).at(-1);
  const runs = steps.flatMap(({ head }) => repository.runsOn(head));
  const verdicts = repository.runsOn(pull.headSha).filter(({ conclusion }) => conclusion !== "cancelled");
  const expected = faults.length > 0 ? "failure" : "success";
  const commented = pull.reviewComments.map(({ body }) => /`(first|second|third)\b/.exec(body)?.[1]);
  return [
    newest?.conclusion !== expected && `the newest run is ${newest?.conclusion}, not ${expected}`,
    verdicts.some(({ conclusion }) => conclusion !== expected) && "the head has a wrong verdict",
    newest?.annotations.length !== faults.length &&
      `${newest?.annotations.length} annotations for ${faults.length} faults`,
    runs.some(({ status }) => status !== "completed") && "a run is left in progress",
    new Set(commented).size !== commented.length && "a comment is repeated",
    faults.some((name) => !commented.includes(name)) && "a fault has no comment",
  ]
    .filter(Boolean)
    .map((problem) => `${repository.fullName}#${pull.number}: ${problem}`);
}
