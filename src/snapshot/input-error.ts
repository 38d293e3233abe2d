/** The user's input or set-up is at fault. The message says how, and is shown without a stack trace. */
export class InputError extends Error {
  override readonly name = "InputError";
}

/** Words a failure of the file system, such as `ENOENT: no such file or directory, open 'x'`, plainly. */
export function fileError(action: string, path: string, cause: unknown): InputError {
  const { code, message } = cause as NodeJS.ErrnoException;
  if (code === "EISDIR") return new InputError(`cannot ${action} ${path}: it is a folder`);
  return new InputError(`cannot ${action} ${path}: ${/^E[A-Z]+: ([^,]+)/.exec(message)?.[1] ?? message}`);
}
