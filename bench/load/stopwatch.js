/**
 * Passes webhooks on to the app and times its answers. It has a process to itself, because the stand-in's
 * is often busy starting git, and that wait is not the app's.
 */
import { fork } from "node:child_process";
import { once } from "node:events";
import { createServer, request as send } from "node:http";
import { fileURLToPath } from "node:url";

const THIS_FILE = fileURLToPath(import.meta.url);

/** `milliseconds` gains an entry for each webhook that the app accepts. */
export async function startStopwatch(target) {
  const child = fork(THIS_FILE, [target]);
  const [port] = await once(child, "message");
  const milliseconds = [];
  child.on("message", (time) => milliseconds.push(time));
  return { url: `http://127.0.0.1:${port}`, milliseconds, stop: () => child.kill() };
}

function relay(request, response) {
  const started = performance.now();
  const forwarded = send(process.argv[2], { method: "POST", headers: request.headers }, (answer) => {
    if (answer.statusCode === 200) process.send(performance.now() - started);
    response.writeHead(answer.resume().statusCode).end();
  });
  request.pipe(forwarded).on("error", () => response.destroy());
}

if (process.argv[1] === THIS_FILE) {
  process.on("disconnect", () => process.exit());
  const server = createServer(relay).listen(0, "127.0.0.1", () => process.send(server.address().port));
  // Closing an idle connection could cost a delivery while the app is up.
  server.keepAliveTimeout = 0;
}
