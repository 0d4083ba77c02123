import { type RowStore, reserveRows } from '../engine/row-store.js';

/** A store's ints as at least `length` standings, of which new ones are the worst. Half the width fits the cache better. */
export function standingsOf(store: RowStore, length: number): Float32Array {
  const known = store.count;
  reserveRows(store, length);
  if (length > known) store.count = store.capacity;
  return new Float32Array(store.ints.buffer, 0, store.count).fill(Infinity, known);
}

/** Puts `standing` among the `count` least that `best` holds from `first` on, greatest first, in place of the greatest. */
export function keepAmongBest(
  best: Float32Array,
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
