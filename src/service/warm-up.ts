/**
 * The first webhook and the first request of a process load and compile much code, and would hold up the
 * webhooks behind them. So the server first sends itself one, on a loopback port of its own.
 */
import { createHmac } from "node:crypto";
import type { Logger } from "pino";
import { timedFetch } from "../github/server/timed-fetch.js";
import { listen, type HttpServer, type Routes } from "./http.js";

const TIMEOUT_MILLISECONDS = 2000;
/** A comment on a plain issue, which asks for no work. */
const PAYLOAD = JSON.stringify({
  action: "created",
  installation: { id: 1 },
  issue: { number: 1 },
  comment: { id: 1, body: "", user: null },
});

/** Never rejects. */
export async function warmUp(routes: Routes, path: string, secret: string, log: Logger): Promise<void> {
  const headers = {
    "content-type": "application/json",
    "x-github-event": "issue_comment",
    "x-github-delivery": "warm-up",
    "x-hub-signature-256": `sha256=${createHmac("sha256", secret).update(PAYLOAD).digest("hex")}`,
  };
  let server: HttpServer | undefined;
  try {
    server = await listen("127.0.0.1", 0, () => routes, log);
    const request = { method: "POST", headers, body: PAYLOAD };
    const answer = await timedFetch(TIMEOUT_MILLISECONDS)(server.url + path, request);
    await answer.text();
    log.debug({ status: answer.status }, "warmed up");
  } catch (error) {
    log.debug({ error }, "could not warm up");
  } finally {
    await server?.close();
  }
}
