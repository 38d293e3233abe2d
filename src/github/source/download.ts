/** Brings the blobs of a change into the store: from one tarball when cold, one by one after that. */
import pLimit from "p-limit";
import { LIMITS, LimitError } from "../../limits.js";
import { blobId } from "../../snapshot/memory.js";
import { mayBeRead } from "../../snapshot/relevance.js";
import type { BlobStore } from "../../store/blobs.js";
import type { RepositoryApi } from "../api.js";
import { readArchive } from "./archive.js";
import type { Tree } from "./trees.js";

/** More missing blobs than this are worth a tarball, even when warm. An installation has 5,000 requests an hour. */
const MAX_SINGLE_BLOBS = 200;
/** Where the tarball fails, up to this many blobs are fetched singly rather than failing the attempt. */
const MAX_BLOBS_WITHOUT_ARCHIVE = 1000;
const FLUSH_BYTES = 4 * 1024 * 1024;

export async function downloadChange(
  api: RepositoryApi,
  blobs: BlobStore,
  commits: { headSha: string; baseSha: string },
  trees: { head: Tree; base: Tree },
  changedPaths: string[],
): Promise<void> {
  const head = wantedBlobs(trees.head, trees.head.keys());
  // The base's other files are the head's.
  const base = wantedBlobs(trees.base, changedPaths);
  const isCold = ![head, base].some((ids) => ids.some((id) => blobs.has(id)));
  await downloadBlobs(api, blobs, commits.headSha, head, isCold);
  await downloadBlobs(api, blobs, commits.baseSha, base, false);
}

async function downloadBlobs(
  api: RepositoryApi,
  blobs: BlobStore,
  commit: string,
  wanted: string[],
  isCold: boolean,
): Promise<void> {
  const missing = new Set(wanted.filter((id) => !blobs.has(id)));
  let unflushedBytes = 0;

  function keep(bytes: Buffer): void {
    const id = blobId(bytes);
    if (!missing.delete(id)) return;
    blobs.put(id, bytes);
    unflushedBytes += bytes.length;
    if (unflushedBytes < FLUSH_BYTES) return;
    blobs.flush();
    unflushedBytes = 0;
  }

  async function fetchBlob(id: string): Promise<void> {
    api.signal.throwIfAborted();
    keep(await readBlob(api, id));
    if (missing.has(id)) throw new Error(`the content that GitHub sent for blob ${id} does not match its id`);
  }

  const limit = pLimit(8);
  try {
    if (missing.size > (isCold ? 0 : MAX_SINGLE_BLOBS)) {
      await readArchive(api, commit, keep).catch((error: unknown) => {
        if (api.signal.aborted || missing.size > MAX_BLOBS_WITHOUT_ARCHIVE) throw error;
        api.log.warn({ blobs: missing.size }, "The tarball could not be read; fetching single blobs");
      });
    }
    await Promise.all([...missing].map((id) => limit(fetchBlob, id)));
  } finally {
    // What has arrived serves the next attempt.
    limit.clearQueue();
    blobs.flush();
  }
}

/** In base64, because Octokit would decode a raw answer as UTF-8 and so change its bytes. */
export async function readBlob({ octokit, repo }: RepositoryApi, id: string): Promise<Buffer> {
  const { data } = await octokit.rest.git.getBlob({ ...repo, file_sha: id });
  return Buffer.from(data.content, "base64");
}

/** A file over the size limit stays on GitHub. The analysis reports it as skipped if it needs it. */
function wantedBlobs(tree: Tree, paths: Iterable<string>): string[] {
  const wanted: string[] = [];
  let bytes = 0;
  for (const path of paths) {
    const file = tree.get(path);
    if (file === undefined || file.size > LIMITS.fileBytes || !(file.isLink || mayBeRead(path))) continue;
    wanted.push(file.id);
    bytes += file.size;
  }
  if (bytes <= LIMITS.repositoryBytes) return wanted;
  const limit = LIMITS.repositoryBytes / 1024 ** 2;
  throw new LimitError(`the sources are larger than the limit of ${limit} MB for a repository`);
}
