/** Puts `standing` among the `count` least that `best` holds from `first` on, greatest first, in place of the greatest. */
export function keepAmongBest(
  best: Float64Array,
  first: number,
  count: number,
  standing: number,
  isDense: boolean,
): void {
  let place = first;
  while (place + 1 < first + count && best[place + 1] >= standing) place++;
  if (isDense && best[place] === standing) return;
  for (let at = first; at < place; at++) best[at] = best[at + 1];
  best[place] = standing;
}
