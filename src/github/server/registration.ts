/**
 * The first run: registers the app from app.yml through GitHub's manifest flow, at Probot's routes.
 * Probot's own pages look for app.yml in the working folder and give GitHub `/` as the webhook URL.
 */
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import type { IncomingMessage, ServerResponse } from "node:http";
import { parse } from "yaml";
import type { GitHubClient } from "../context.js";

interface RegistrationOptions {
  /** Needs no credentials. */
  client: GitHubClient;
  webUrl: string;
  webhookPath: string;
  /** Where GitHub reaches this server. By default, where the browser did. */
  publicUrl?: string;
  /** Takes the place of this server's own webhook URL. */
  webhookProxyUrl?: string;
  /** The app's owner. By default, whoever is signed in. */
  organization?: string;
  /** Gets the new app's credentials as environment variables. GitHub hands them out once only. */
  onRegistered(credentials: Record<string, string>): Promise<void>;
}

type Handler = (request: IncomingMessage, response: ServerResponse, url: URL) => void | Promise<void>;

const MANIFEST = new URL("../../../app.yml", import.meta.url);

/** Handlers by path. */
export function registrationRoutes(options: RegistrationOptions): Record<string, Handler> {
  // Proves that the answer belongs to a form from this server, and not to a link from elsewhere.
  const state = randomUUID();
  return {
    "/": (_request, response) => void response.writeHead(302, { location: "/probot" }).end(),

    "/probot": (request, response) => {
      const page = formPage(options, originOf(request), state);
      response.writeHead(200, { "content-type": "text/html; charset=utf-8" }).end(page);
    },

    "/probot/setup": async (_request, response, { searchParams }) => {
      const code = searchParams.get("code");
      if (!code || searchParams.get("state") !== state) {
        response
          .writeHead(400)
          .end("This is not the answer to this server's form. Start again at /probot.\n");
        return;
      }
      const { data: app } = await options.client.rest.apps.createFromManifest({ code });
      const secret = app.webhook_secret ?? "";
      await options.onRegistered({ APP_ID: String(app.id), PRIVATE_KEY: app.pem, WEBHOOK_SECRET: secret });
      response.writeHead(302, { location: `${app.html_url}/installations/new` }).end();
    },
  };
}

function formPage(options: RegistrationOptions, origin: string, state: string): string {
  const publicUrl = (options.publicUrl ?? origin).replace(/\/+$/, "");
  const webhookUrl = options.webhookProxyUrl ?? publicUrl + options.webhookPath;
  const manifest = {
    url: publicUrl,
    ...(parse(readFileSync(MANIFEST, "utf8")) as object),
    hook_attributes: { url: webhookUrl },
    redirect_url: `${origin}/probot/setup`,
  };
  const owner = options.organization ? `/organizations/${encodeURIComponent(options.organization)}` : "";
  const action = `${options.webUrl}${owner}/settings/apps/new?state=${state}`;
  const isLocal = /^https?:\/\/(localhost|127\.[\d.]+|\[::1\])[:/]/.test(webhookUrl);
  return `<!doctype html>
<html lang="en">
<title>Register odr-guard</title>
<body style="font: 1.1em/1.5 system-ui; max-width: 40em; margin: 4em auto">
<h1>Register odr-guard</h1>
<p>This creates a GitHub App for ${escapeHtml(options.organization ?? "your own account (set GH_ORG for an organization)")}.
Its webhooks will go to <code>${escapeHtml(webhookUrl)}</code>.</p>
${isLocal ? "<p><strong>GitHub cannot reach that address.</strong> Set ODR_PUBLIC_URL to this server's public one, and start it again.</p>" : ""}
<form method="post" action="${escapeHtml(action)}">
<input type="hidden" name="manifest" value="${escapeHtml(JSON.stringify(manifest))}">
<button>Register the GitHub App</button>
</form>
</body>
</html>
`;
}

function originOf({ headers }: IncomingMessage): string {
  const protocol = firstValue(headers["x-forwarded-proto"]) === "https" ? "https" : "http";
  return `${protocol}://${firstValue(headers["x-forwarded-host"] ?? headers.host)}`;
}

/** Each proxy on the way appends its own. */
function firstValue(header: string | string[] | undefined): string {
  return String(header).replace(/,.*/, "").trim();
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
