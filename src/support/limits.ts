/** Bounds on untrusted input, each far above real use. docs/limits.md explains them. */
export const LIMITS = {
  fileBytes: 32 * 1024 * 1024,
  repositoryBytes: 2 * 1024 * 1024 * 1024,
  repositoryFiles: 500_000,
  /** For a review's folders and unchanged files. With two tarballs and the rest of a review, that stays within 50. */
  sourceRequests: 26,
  changedFileRequests: 500,
  settingsBytes: 256 * 1024,
  includeDepth: 200,
  inclusionsPerUnit: 200_000,
  inclusionsPerFile: 5_000,
  macroExpansionTokens: 20_000_000,
  macroExpansionSteps: 150_000_000,
  nestingDepth: 256,
  buildSteps: 2_000_000,
  buildValueCharacters: 8_000_000,
  trialSteps: 10_000,
  alternativeUnits: 12,
  inferredHoldings: 200_000,
  /** Of JSON; the objects take about three times as much. Past it they are dropped, and decoded again if need be. */
  decodedSymbolBytes: 48 * 1024 * 1024,
  jobSeconds: 600,
  jobMemoryMegabytes: 2048,
} as const;

/** The guess behind a finding that may be old. */
export const UNSEEN_IN_BASE = "the base, where a unit was skipped for a limit, does not have this fault";

/** Input went past a limit. The message names the limit and its value, and is shown to users. */
export class LimitError extends Error {
  override readonly name = "LimitError";

  constructor(
    message: string,
    /** The file at fault, where it is known. */
    readonly path?: string,
  ) {
    super(message);
  }
}
