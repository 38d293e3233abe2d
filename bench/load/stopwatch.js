/**
 * Passes webhooks on to the app and times its answers. It has a thread to itself, because the stand-in's
 * is often busy starting git, and that wait is not the app's.
 */
import { once } from "node:events";
import { createServer, request as send } from "node:http";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";

/** `milliseconds` gains an entry for each webhook that the app accepts. */
export async function startStopwatch(target) {
  const thread = new Worker(new URL(import.meta.url), { workerData: target });
  const [port] = await once(thread, "message");
  const milliseconds = [];
  thread.on("message", (time) => milliseconds.push(time));
  return { url: `http://127.0.0.1:${port}`, milliseconds, stop: () => thread.terminate() };
}

function relay(request, response) {
  const started = performance.now();
  const forwarded = send(workerData, { method: "POST", headers: request.headers }, (answer) => {
    if (answer.statusCode === 200) parentPort.postMessage(performance.now() - started);
    response.writeHead(answer.resume().statusCode).end();
  });
  request.pipe(forwarded).on("error", () => response.destroy());
}

if (!isMainThread) {
  const server = createServer(relay).listen(0, "127.0.0.1", () =>
    parentPort.postMessage(server.address().port),
  );
  // Closing an idle connection could cost a delivery while the app is up.
  server.keepAliveTimeout = 0;
}
