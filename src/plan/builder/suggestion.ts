/** The edit distance in which swapping two neighbours counts as one step. */
export function editDistance(a: string, b: string): number {
  let [older, last]: number[][] = [[], Array.from({ length: b.length + 1 }, (_, index) => index)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    [older, last] = [last, row];
  }
  return last[b.length];
}

const LONGEST_COMPARED = 64;

/** The candidate that `name` is most likely a misspelling of, if any is close. */
export function nearestName(
  name: string,
  candidates: Iterable<string>,
  mostSteps = Math.floor(name.length / 2),
): string | undefined {
  const simplify = (text: string): string => text.slice(0, LONGEST_COMPARED).toLowerCase();
  const wanted = simplify(name);
  let nearest: string | undefined;
  let least = Math.min(mostSteps, LONGEST_COMPARED / 2) + 1;
  for (const candidate of candidates) {
    const steps = editDistance(wanted, simplify(candidate));
    if (steps < least) [nearest, least] = [candidate, steps];
  }
  return nearest;
}

/** A sentence to end an error with, or nothing. */
export function suggestion(name: string, candidates: Iterable<string>, mostSteps?: number): string {
  const nearest = nearestName(name, candidates, mostSteps);
  return nearest === undefined ? '' : ` Did you mean '${nearest}'?`;
}
