/** Asks GitHub to send again the webhooks that it could not deliver, which it never does by itself. */
import type { GitHubClient } from "../context.js";
import { WEBHOOK_EVENTS } from "../tasks.js";

const MAX_AGE_MILLISECONDS = 3 * 24 * 3600_000;
const MAX_DELIVERIES_READ = 5000;
/** A webhook that failed this often fails for a reason of its own. */
const MAX_TRIES = 10;

interface Webhook {
  newestId: number | bigint;
  tries: number;
  delivered: boolean;
}

/** `app` acts as the app itself. Returns how many were asked for. */
export async function redeliverFailedWebhooks(app: GitHubClient): Promise<number> {
  const failed = (await recentWebhooks(app)).filter(
    ({ delivered, tries }) => !delivered && tries < MAX_TRIES,
  );
  const errors: unknown[] = [];
  for (const { newestId } of failed.toReversed()) {
    // Ids have outgrown JavaScript's numbers; Octokit reads them as bigints and takes them back as they are.
    const request = { delivery_id: newestId as number };
    // One that arrives twice does no harm, so this write is repeated without looking it up.
    await app.rest.apps
      .redeliverWebhookDelivery(request)
      .catch(() => app.rest.apps.redeliverWebhookDelivery(request))
      .catch((error: unknown) => errors.push(error));
  }
  if (errors.length > 0) throw errors[0];
  return failed.length;
}

/** Newest first. All tries at one webhook share its guid. */
async function recentWebhooks(app: GitHubClient): Promise<Webhook[]> {
  const events = new Set<string>(WEBHOOK_EVENTS);
  const webhooks = new Map<string, Webhook>();
  let read = 0;
  for await (const page of app.paginate.iterator(app.rest.apps.listWebhookDeliveries, { per_page: 100 })) {
    for (const { id, guid, event, delivered_at, status_code } of page.data) {
      const tooOld = Date.now() - Date.parse(delivered_at) > MAX_AGE_MILLISECONDS;
      if (tooOld || ++read > MAX_DELIVERIES_READ) return [...webhooks.values()];
      if (!events.has(event)) continue;
      const webhook = webhooks.get(guid) ?? { newestId: id, tries: 0, delivered: false };
      webhook.tries++;
      webhook.delivered ||= status_code >= 200 && status_code < 300;
      webhooks.set(guid, webhook);
    }
  }
  return [...webhooks.values()];
}
