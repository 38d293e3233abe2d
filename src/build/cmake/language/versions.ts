/** Negative, zero or positive, as the left version is older, the same or newer. */
export function compareVersions(left: string, right: string): number {
  const [first, second] = [componentsOf(left), componentsOf(right)];
  for (let index = 0; index < Math.max(first.length, second.length); index++) {
    const difference = (first[index] ?? 0) - (second[index] ?? 0);
    if (difference !== 0) return difference;
  }
  return 0;
}

function componentsOf(version: string): number[] {
  return /^[\d.]*/.exec(version)![0].split(".", 16).map(Number);
}
