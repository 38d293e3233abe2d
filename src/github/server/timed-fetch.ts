/** `fetch` that gives up on a silent server, and never passes half an answer off as a whole one. */

const REQUEST_TIMEOUT_MILLISECONDS = 30_000;

/** The time counts anew for the headers and for each piece of the body, so that a large archive can arrive. */
export function timedFetch(milliseconds: number = REQUEST_TIMEOUT_MILLISECONDS): typeof fetch {
  return async (url, init) => {
    const silence = new AbortController();

    async function inTime<Result>(step: Promise<Result>): Promise<Result> {
      const expire = (): void =>
        silence.abort(new Error(`GitHub did not answer for ${milliseconds / 1000} seconds`));
      const timer = setTimeout(expire, milliseconds);
      try {
        return await step;
      } finally {
        clearTimeout(timer);
      }
    }

    const signal = init?.signal ? AbortSignal.any([init.signal, silence.signal]) : silence.signal;
    const response = await inTime(fetch(url, { ...init, signal }));
    if (!response.body) return response;
    const reader = response.body.getReader();
    const stream = new ReadableStream<Uint8Array>({
      async pull(controller) {
        const { done, value } = await inTime(reader.read());
        if (done) controller.close();
        else controller.enqueue(value);
      },
      cancel: (reason) => reader.cancel(reason),
    });
    // Octokit reads a broken-off JSON body as an empty one, which would pass for "no comments yet".
    const isJson = response.headers.get("content-type")?.includes("json");
    const body = isJson ? await new Response(stream).arrayBuffer() : stream;
    return Object.defineProperty(new Response(body, response), "url", { value: response.url });
  };
}
