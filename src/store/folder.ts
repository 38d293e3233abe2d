/** The folders in which data is kept. They hold source code and perhaps credentials, so only their owner may enter. */
import { accessSync, constants, existsSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";

export function makeDataFolder(folder: string): void {
  try {
    makeFolder(folder);
    accessSync(folder, constants.W_OK);
  } catch (error) {
    const message = `Cannot write to ${folder}: ${(error as Error).message}. Set ODR_DATA_DIR to a writable folder.`;
    throw new Error(message, { cause: error });
  }
}

/** Node's own recursive mkdir never returns where a parent exists and yet admits nothing, as /proc does. */
export function makeFolder(folder: string): void {
  const parent = dirname(folder);
  if (parent !== folder && !existsSync(parent)) makeFolder(parent);
  try {
    mkdirSync(folder, { mode: 0o700 });
  } catch (error) {
    if (!existsSync(`${folder}/.`)) throw error;
  }
}
