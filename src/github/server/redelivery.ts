/** Asks GitHub to send again the webhooks that it could not deliver, which it never does by itself. */
import { unlessRefused, writeOnce } from "../api.js";
import type { GitHubClient } from "../context.js";
import { WEBHOOK_EVENTS } from "../events.js";

const MAX_AGE_MILLISECONDS = 3 * 24 * 3600_000;
const MAX_DELIVERIES_READ = 5000;
/** A webhook that failed this often fails for a reason of its own. */
const MAX_TRIES = 10;

interface Webhook {
  newestId: number | bigint;
  tries: number;
  delivered: boolean;
}

/** `app` acts as the app itself. Looks no further back than `since`, and returns how many it asked for. */
export async function redeliverFailedWebhooks(app: GitHubClient, since: number): Promise<number> {
  const recent = await recentWebhooks(app, Math.max(since, Date.now() - MAX_AGE_MILLISECONDS));
  const failed = recent.filter(({ delivered, tries }) => !delivered && tries < MAX_TRIES);
  for (const { newestId } of failed.toReversed()) {
    // Ids have outgrown JavaScript's numbers; Octokit reads them as bigints and takes them back as they are.
    const request = { delivery_id: newestId as number };
    await unlessRefused(writeOnce(() => app.rest.apps.redeliverWebhookDelivery(request)));
  }
  return failed.length;
}

/** Newest first. All tries at one webhook share its guid. */
async function recentWebhooks(app: GitHubClient, since: number): Promise<Webhook[]> {
  const events = new Set<string>(WEBHOOK_EVENTS);
  const webhooks = new Map<string, Webhook>();
  let read = 0;
  for await (const page of app.paginate.iterator(app.rest.apps.listWebhookDeliveries, { per_page: 100 })) {
    for (const { id, guid, event, delivered_at, status_code } of page.data) {
      if (Date.parse(delivered_at) < since || ++read > MAX_DELIVERIES_READ) return [...webhooks.values()];
      if (!events.has(event)) continue;
      const webhook = webhooks.get(guid) ?? { newestId: id, tries: 0, delivered: false };
      webhook.tries++;
      webhook.delivered ||= status_code >= 200 && status_code < 300;
      webhooks.set(guid, webhook);
    }
  }
  return [...webhooks.values()];
}
