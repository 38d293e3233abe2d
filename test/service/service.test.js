import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test, vi } from "vitest";
import { freePort, startRedisServer } from "../../bench/load/redis-server.js";
import { startWorker } from "../../src/service/service.js";
import { describeWithRedis, temporaryFolder } from "../store/resources.js";
import { metricsOf, setting, until } from "./setting.js";

const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

function storedIn(folder) {
  return readdirSync(join(folder, "repositories"));
}

test("reviews, counts, logs nothing secret, and deletes all on uninstalling", async () => {
  const { github, repository, faulty, environment, logLines, start, verdictOn } = await setting();
  const service = await start({ LOG_LEVEL: "trace" }, { tasks: undefined });
  await repository.openPull({ head: faulty });
  expect((await verdictOn(faulty)).conclusion).toBe("failure");
  await until(async () =>
    expect(await metricsOf(service)).toContain(
      'odr_job_duration_seconds_count{kind="review-pull-request"} 1',
    ),
  );
  const metrics = await metricsOf(service);
  expect(metrics).toContain('odr_queue_jobs{state="waiting"} 0');
  expect(metrics).toMatch(/odr_cache_lookups_total{result="miss"} [1-9]/);
  expect(await (await fetch(`${service.url}/healthz`)).json()).toEqual({ status: "ok" });

  const forged = {
    "content-type": "application/json",
    "x-github-event": "pull_request",
    "x-github-delivery": "1",
  };
  const headers = { ...forged, "x-hub-signature-256": `sha256=${"0".repeat(64)}` };
  expect((await fetch(service.webhookUrl, { method: "POST", headers, body: '"secret_answer"' })).status).toBe(
    400,
  );
  expect(logLines.map((line) => JSON.parse(line).msg)).toContain("job attempt ended");
  expect(logLines.map((line) => JSON.parse(line))).toContainEqual(
    expect.objectContaining({ msg: "warmed up", status: 200 }),
  );
  for (const secret of ["secret_answer", github.deliveries.secret, ...github.callers.keys()]) {
    expect(logLines.join("")).not.toContain(secret);
  }

  expect(storedIn(environment.ODR_DATA_DIR)).toEqual(["1"]);
  await github.uninstall(1);
  await until(() => expect(storedIn(environment.ODR_DATA_DIR)).toEqual([]));
});

test("stored source that is lost under a running service is downloaded again", async () => {
  const { repository, scratch, base, faulty, environment, start, verdictOn } = await setting();
  await start();
  const clean = scratch.commit({ "other.cpp": "int other();\n" }, base);
  await repository.openPull({ head: clean });
  await verdictOn(clean);
  rmSync(join(environment.ODR_DATA_DIR, "repositories", "1"), { recursive: true });
  await repository.openPull({ head: faulty });
  expect((await verdictOn(faulty)).annotations).toHaveLength(1);
});

test("a job that keeps failing ends as a completed check that says why", async () => {
  const { github, repository, faulty, start, verdictOn } = await setting();
  github.fault = ({ route }) => (route?.includes("/git/trees") ? { kind: "error", status: 409 } : undefined);
  await start();
  await repository.openPull({ head: faulty });
  const run = await verdictOn(faulty);
  expect([run.conclusion, run.output.summary]).toEqual(["failure", expect.stringContaining("409")]);
});

test("a rate-limited installation frees its worker for another", async () => {
  const { github, repository, scratch, base, faulty, start, verdictOn } = await setting();
  const limited = github.addRepository({ directory: scratch.directory, name: "limited", installationId: 2 });
  await limited.setBranch("main", base);
  github.fault = ({ url }) =>
    url.pathname.includes("/limited/") ? { kind: "primary-rate-limit", seconds: 600 } : undefined;
  const service = await start({ ODR_CONCURRENCY: "1" });
  await limited.openPull({ head: faulty });
  const head = scratch.commit({ "README.md": "" }, base);
  await repository.openPull({ head });
  expect((await verdictOn(head)).conclusion).toBe("success");
  const metrics = await metricsOf(service);
  expect(metrics).toContain('outcome="postponed"} 1');
  expect(metrics).toContain('odr_github_rate_limit_remaining{installation="2"} 0');
});

test("a revoked token is replaced, and no request leaves GHE_HOST", async () => {
  const { github, repository, scratch, base, start, verdictOn } = await setting();
  const realFetch = fetch;
  const isLocal = (url) => new URL(url).hostname === "127.0.0.1";
  const spy = vi.spyOn(globalThis, "fetch");
  onTestFinished(() => spy.mockRestore());
  spy.mockImplementation((url, init) =>
    isLocal(url) ? realFetch(url, init) : Promise.reject(new Error("not sent")),
  );
  await start();
  const [first, second] = ["one", "two"].map((text) => scratch.commit({ "README.md": text }, base));
  const pull = await repository.openPull({ head: first });
  await verdictOn(first);
  github.callers.clear();
  await pull.push(second);
  expect((await verdictOn(second)).conclusion).toBe("success");
  const urls = spy.mock.calls.map(([url]) => url);
  expect(urls.filter((url) => url.endsWith("/access_tokens")).length).toBeGreaterThan(1);
  expect(urls.filter((url) => !isLocal(url))).toEqual([]);
});

test("a job that outlasts the drain is handed back, and runs after the restart", async () => {
  const { repository, faulty, start } = await setting();
  const attempts = [];
  function runTask(_task, { signal, jobId }) {
    attempts.push(jobId);
    return new Promise((_, reject) => signal.addEventListener("abort", reject));
  }
  const options = [{ ODR_DRAIN_SECONDS: "0" }, { tasks: { runTask } }];
  const service = await start(...options);
  await repository.openPull({ head: faulty });
  await until(() => expect(attempts).toHaveLength(1));
  await service.stop();
  await start(...options);
  await until(() => expect(attempts).toEqual([attempts[0], attempts[0]]));
});

test("a body larger than any webhook is not read", async () => {
  const { webhookUrl } = await (await setting()).start();
  const names = ["x-github-event", "x-github-delivery", "x-hub-signature-256"];
  const headers = {
    "content-type": "application/json",
    ...Object.fromEntries(names.map((name) => [name, "x"])),
  };
  const body = new Blob([Buffer.alloc(26 * 2 ** 20)]).stream();
  await expect(fetch(webhookUrl, { method: "POST", headers, body, duplex: "half" })).rejects.toThrow(
    /fetch failed/,
  );
});

test("the command, in any folder: kill -9 loses nothing, and SIGTERM finishes the review", async () => {
  const { github, repository, faulty, environment } = await setting();
  const cwd = temporaryFolder();
  const { WEBHOOK_SECRET, ...env } = { ...environment, PORT: String(await freePort()) };
  writeFileSync(join(cwd, ".env"), `WEBHOOK_SECRET=${WEBHOOK_SECRET}\r\nAPP_ID=overridden\r\n`);
  github.deliveries.url = `http://127.0.0.1:${env.PORT}/api/github/webhooks`;

  /** Signals the process when it makes a request to that route. */
  function serveUntil(route, signal) {
    const child = spawn(process.execPath, [CLI, "serve"], { cwd, env, stdio: ["ignore", "pipe", "inherit"] });
    onTestFinished(() => child.kill("SIGKILL"));
    const exit = once(child, "exit");
    github.fault = async (request) => {
      if (!request.route?.match(route)) return;
      child.kill(signal);
      // The review has a process of its own, which could finish on an answer while its parent is still dying.
      if (signal === "SIGKILL") await exit;
    };
    return { listening: once(child.stdout, "data"), exit };
  }

  const first = serveUntil(/POST .*reviews/, "SIGKILL");
  await first.listening;
  const pull = await repository.openPull({ head: faulty });
  await first.exit;
  expect(repository.checkRuns).toMatchObject([{ status: "in_progress" }]);
  expect(await serveUntil(/GET .*check-runs/, "SIGTERM").exit).toEqual([0, null]);
  expect(repository.checkRuns).toMatchObject([
    { conclusion: "failure", annotations: [{ path: "answer.h" }] },
  ]);
  expect(pull.reviewComments).toHaveLength(1);
});

describeWithRedis("the service with Redis", 3, (connect) => {
  test("workers share results, and uninstalling reaches them all", async () => {
    const { url: REDIS_URL, redis } = await connect();
    const { github, repository, faulty, environment, start, verdictOn } = await setting();
    await start({ REDIS_URL });
    async function worker(ODR_DATA_DIR) {
      const variables = {
        REDIS_URL,
        ODR_DATA_DIR,
        ODR_WORKER_PORT: "0",
        WEBHOOK_SECRET: "",
        LOG_LEVEL: "silent",
      };
      const running = await startWorker({ ...environment, ...variables });
      onTestFinished(running.stop);
      return running;
    }

    const folders = [temporaryFolder(), temporaryFolder()];
    const first = await worker(folders[0]);
    const pull = await repository.openPull({ head: faulty });
    expect((await verdictOn(faulty)).conclusion).toBe("failure");
    await first.stop();
    const second = await worker(folders[1]);
    await pull.comment("author", "/odr recheck");
    await until(async () =>
      expect(await metricsOf(second)).toContain('odr_units_total{result="analyzed"} 0'),
    );

    await github.uninstall(1);
    await until(() => expect(storedIn(folders[1])).toEqual([]));
    await worker(folders[0]);
    await until(() => expect(storedIn(folders[0])).toEqual([]));
    expect(await redis.keys("*:results:*")).toEqual([]);
  });

  test("a worker analyses the default branch, from a queue that holds no reviews", async () => {
    const { url: REDIS_URL, redis } = await connect();
    const { repository, base, environment, start } = await setting();
    const service = await start({ REDIS_URL });
    for (const _ of [1, 2, 3]) await repository.push("main", base);
    expect(await metricsOf(service)).toContain('odr_background_jobs{state="waiting"} 1');
    expect(await metricsOf(service)).toContain('odr_queue_jobs{state="waiting"} 0');
    const worker = await startWorker({ ...environment, REDIS_URL, LOG_LEVEL: "silent" });
    onTestFinished(worker.stop);
    await until(async () => expect(await redis.keys("*:results:*")).not.toEqual([]));
  });

  test("while Redis is away webhooks are refused, and when it is back the work goes on", async () => {
    const port = await freePort();
    const own = await startRedisServer(port);
    onTestFinished(own.stop);
    const { github, repository, scratch, base, environment, start, verdictOn } = await setting();
    const service = await start({ REDIS_URL: own.url });
    const worker = await startWorker({ ...environment, REDIS_URL: own.url, LOG_LEVEL: "silent" });
    onTestFinished(worker.stop);
    const health = async () => (await fetch(`${service.url}/healthz`)).status;
    await own.stop();
    const head = scratch.commit({ "README.md": "" }, base);
    await repository.openPull({ head });
    expect([github.deliveries.log[0].status_code, await health()]).toEqual([500, 503]);

    onTestFinished((await startRedisServer(port)).stop);
    await until(async () => expect(await health()).toBe(200));
    await github.deliveries.redeliver(github.deliveries.log[0]);
    expect((await verdictOn(head)).conclusion).toBe("success");
  });
});
