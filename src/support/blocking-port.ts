/** Lets synchronous code put a question to another thread, and wait for the answer. */
import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";

/** One end. `signal` is shared, and is no longer 0 once an answer has been posted. */
export interface BlockingPort {
  port: MessagePort;
  signal: Int32Array;
}

export function blockingPorts(): [BlockingPort, BlockingPort] {
  const { port1, port2 } = new MessageChannel();
  const signal = new Int32Array(new SharedArrayBuffer(4));
  return [
    { port: port1, signal },
    { port: port2, signal },
  ];
}

/** Undefined where no answer came in time. */
export function askAndWait<Answer>(
  { port, signal }: BlockingPort,
  question: unknown,
  milliseconds = Infinity,
): Answer | undefined {
  Atomics.store(signal, 0, 0);
  port.postMessage(question);
  while (Atomics.load(signal, 0) === 0)
    if (Atomics.wait(signal, 0, 0, milliseconds) === "timed-out") return undefined;
  return receiveMessageOnPort(port)!.message as Answer;
}

/** `answer` must not throw, since the asker would wait in vain. */
export function answerQuestions<Question>(
  { port, signal }: BlockingPort,
  answer: (question: Question) => unknown,
): void {
  port.on("message", async (question: Question) => {
    port.postMessage(await answer(question));
    Atomics.store(signal, 0, 1);
    Atomics.notify(signal, 0);
  });
}
