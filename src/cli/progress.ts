/** One self-erasing line of progress, on a terminal only. */

const REDRAW_MILLISECONDS = 100;
const ERASE_LINE = "\r\x1b[K";

interface Terminal {
  isTTY?: boolean;
  write(text: string): unknown;
}

interface ProgressLine {
  update: (done: number, total: number) => void;
  erase: () => void;
}

export function progressLine(stream: Terminal, env: NodeJS.ProcessEnv): ProgressLine {
  const enabled = stream.isTTY === true && env["TERM"] !== "dumb";
  let drawnAt: number | undefined;
  return {
    update(done, total) {
      if (!enabled || Date.now() - (drawnAt ?? 0) < REDRAW_MILLISECONDS) return;
      drawnAt = Date.now();
      stream.write(`${ERASE_LINE}Analysing ${done} of ${total}`);
    },
    erase() {
      if (drawnAt !== undefined) stream.write(ERASE_LINE);
    },
  };
}
