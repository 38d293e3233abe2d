/** The connection to Redis, and the prefix of every key. */
import { Redis } from "ioredis";

/** The number is the version of the keys' layout. */
export const KEY_PREFIX = "odr-guard:1";

/** Commands fail quickly while Redis is away, so that a webhook is refused before GitHub's patience ends. */
export async function connectRedis(url: string, onError: (error: unknown) => void): Promise<Redis> {
  const redis = new Redis(url, { lazyConnect: true, enableOfflineQueue: false, commandTimeout: 3000 });
  let cause: Error | undefined;
  redis.once("error", (error: Error) => (cause = error));
  try {
    await redis.connect();
  } catch (error) {
    redis.disconnect();
    // The URL is left out because it may hold a password.
    throw new Error(`Cannot connect to REDIS_URL: ${(cause ?? (error as Error)).message}`, { cause: error });
  }
  return redis.on("error", onError);
}
