/** A command that CMake itself would reject. The reader notes it and goes on with the next one. */
export class CommandError extends Error {
  override readonly name = "CommandError";
}
