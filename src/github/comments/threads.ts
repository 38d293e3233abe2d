/** Resolves and reopens review threads. GitHub allows that only to apps that may write a repository's contents. */
import type { RepositoryApi } from "../api.js";

interface Thread {
  id: string;
  isResolved: boolean;
  comments: { nodes: { id: string }[] };
}

interface ThreadPage {
  repository: {
    pullRequest: {
      reviewThreads: { nodes: Thread[]; pageInfo?: { hasNextPage: boolean; endCursor: string | null } };
    };
  };
}

const LIST_THREADS = `query ($owner: String!, $repo: String!, $number: Int!, $cursor: String) {
  repository(owner: $owner, name: $repo) {
    pullRequest(number: $number) {
      reviewThreads(first: 100, after: $cursor) {
        nodes { id isResolved comments(first: 1) { nodes { id } } }
        pageInfo { hasNextPage endCursor }
      }
    }
  }
}`;

/** `wanted` maps the node id of a thread's first comment to whether the thread should be resolved. */
export async function setThreadsResolved(
  api: RepositoryApi,
  pullNumber: number,
  wanted: ReadonlyMap<string, boolean>,
): Promise<void> {
  if (wanted.size === 0) return;
  for (const thread of await listThreads(api, pullNumber)) {
    const resolved = wanted.get(thread.comments.nodes[0]?.id ?? "");
    if (resolved === undefined || resolved === thread.isResolved) continue;
    const action = resolved ? "resolveReviewThread" : "unresolveReviewThread";
    const mutation = `mutation ($threadId: ID!) { ${action}(input: { threadId: $threadId }) { thread { id } } }`;
    await api.octokit.graphql(mutation, { threadId: thread.id });
  }
}

async function listThreads({ octokit, repo }: RepositoryApi, number: number): Promise<Thread[]> {
  const threads: Thread[] = [];
  let cursor: string | null = null;
  do {
    const page: ThreadPage = await octokit.graphql(LIST_THREADS, { ...repo, number, cursor });
    const { nodes, pageInfo } = page.repository.pullRequest.reviewThreads;
    threads.push(...nodes);
    cursor = pageInfo?.hasNextPage ? pageInfo.endCursor : null;
  } while (cursor !== null);
  return threads;
}
