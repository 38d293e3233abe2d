/** A mistake in a settings file. */

export interface SettingsProblem {
  path: string;
  line: number;
  /** Plain text in which code stands between backticks. */
  message: string;
}

export function formatProblem({ path, line, message }: SettingsProblem): string {
  return `${path}:${line}: ${message}`;
}
