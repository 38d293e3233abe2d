/** The folder in which the service keeps its data. */
import { accessSync, constants, mkdirSync } from "node:fs";

/** It holds source code and perhaps credentials, so only its owner may enter. */
export function makeDataFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    accessSync(folder, constants.W_OK);
  } catch (error) {
    const message = `Cannot write to ${folder}: ${(error as Error).message}. Set ODR_DATA_DIR to a writable folder.`;
    throw new Error(message, { cause: error });
  }
}
