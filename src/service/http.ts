/** A small HTTP server with one handler a path. */
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import type { Logger } from "pino";

export type Routes = Record<
  string,
  (request: IncomingMessage, response: ServerResponse, url: URL) => unknown
>;

export interface HttpServer {
  port: number;
  /** Such as `http://localhost:3000`. */
  url: string;
  close(): Promise<void>;
}

/** GitHub sends no larger webhook. */
const MAX_BODY_BYTES = 25 * 1024 * 1024;
const CLOSE_GRACE_MILLISECONDS = 2000;

/** `routes` is asked for each request, so that they can change while the server runs. */
export async function listen(
  host: string,
  port: number,
  routes: () => Routes,
  log: Logger,
): Promise<HttpServer> {
  const server = createServer((request, response) => {
    dispatch(routes(), request, response).catch((error: unknown) => {
      log.error({ error }, "request failed");
      if (!response.headersSent) response.writeHead(500).end("That failed. The server's log says why.\n");
    });
  });
  // Longer than the usual proxies keep a connection, so that none sends a webhook into one that is closing.
  server.keepAliveTimeout = 95_000;
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    throw new Error(`Cannot listen on ${host}, port ${port}: ${(error as Error).message}`, { cause: error });
  }
  const actualPort = (server.address() as AddressInfo).port;
  return {
    port: actualPort,
    url: `http://${host.includes(":") ? `[${host}]` : host}:${actualPort}`,
    async close() {
      const timer = setTimeout(() => server.closeAllConnections(), CLOSE_GRACE_MILLISECONDS);
      await once(server.close(), "close");
      clearTimeout(timer);
    },
  };
}

async function dispatch(routes: Routes, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const url = URL.parse(request.url ?? "/", "http://localhost");
  const handler = url && routes[withoutTrailingSlash(url.pathname)];
  if (!url || !handler) return void response.writeHead(404).end("Not found\n");
  if (Number(request.headers["content-length"]) > MAX_BODY_BYTES) {
    return void response.writeHead(413, { connection: "close" }).end("Too large\n");
  }
  // A body of unstated length is counted once the handler reads it; listening earlier would consume it.
  request.once("resume", () => {
    let bytes = 0;
    request.on("data", (chunk: Buffer) => {
      if ((bytes += chunk.length) > MAX_BODY_BYTES) request.destroy();
    });
  });
  await handler(request, response, url);
}

export function sendJson(response: ServerResponse, status: number, body: object): void {
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
}

export function withoutTrailingSlash(path: string): string {
  return path.replace(/(?<=.)\/$/, "");
}
