/** Files and folders outside the snapshot that the user names or owns. */
import { readFileSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";
import { decodeText } from "../snapshot/decode.js";
import { fileError, InputError } from "../snapshot/input-error.js";

export function readUserFile(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw fileError("read", path, error);
  }
}

/** `path` is the file or, as for Clang's tools, the build folder that holds it. */
export function readCompileCommands(path: string): string {
  const file = isFolder(path) ? join(path, "compile_commands.json") : path;
  const text = decodeText(readUserFile(file));
  if (text === undefined) throw new InputError(`${file} is not a text file`);
  return text;
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch (error) {
    throw fileError("read", path, error);
  }
}

export function defaultCacheFolder(env = process.env, platform = process.platform): string {
  const chosen = env[platform === "win32" ? "LOCALAPPDATA" : "XDG_CACHE_HOME"];
  if (chosen && isAbsolute(chosen)) return join(chosen, "odr-guard");
  return join(homedir(), platform === "darwin" ? "Library/Caches" : ".cache", "odr-guard");
}
