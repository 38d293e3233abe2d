/** The processes under load: real `odr-guard` commands, started again whenever they are killed. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

export class Supervised {
  #child;
  #exited;

  constructor(command, folder, environment) {
    this.command = command;
    this.folder = folder;
    this.environment = environment;
    /** Every line that it has logged, parsed. */
    this.log = [];
  }

  /** Resolves once the process is ready for work. */
  start() {
    const env = { ...this.environment, ODR_DATA_DIR: this.folder };
    this.#child = spawn(process.execPath, [CLI, this.command], {
      cwd: this.folder,
      env,
      stdio: ["ignore", "pipe", "inherit"],
    });
    this.#exited = once(this.#child, "exit");
    return new Promise((resolve, reject) => {
      createInterface(this.#child.stdout).on("line", (line) => {
        const entry = JSON.parse(line);
        this.log.push(entry);
        if (entry.msg === "listening" || entry.msg === "working") resolve();
      });
      this.#exited.then(([code]) => reject(new Error(`${this.command} ended with code ${code}`)), reject);
    });
  }

  /** Resolves to the exit code. */
  async stop(signal) {
    this.#child?.kill(signal);
    return (await this.#exited)?.[0];
  }
}
