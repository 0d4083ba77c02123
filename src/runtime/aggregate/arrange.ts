import type { Steps } from '../engine/driver.js';
import { allocateFloats, allocateInts, type RowStore } from '../engine/row-store.js';
import type { Value } from '../value.js';

const ROWS_PER_STEP = 262144;

function gatherInts(
  to: Int32Array,
  from: Int32Array,
  width: number,
  order: Int32Array,
  start: number,
  end: number,
): void {
  for (let row = start, target = start * width; row < end; row++) {
    for (let slot = order[row] * width, stop = slot + width; slot < stop; slot++) to[target++] = from[slot];
  }
}

/** Moves a store's rows into the order of its index, so that the passes after it read memory in sequence. */
export function* arrangeRows(store: RowStore): Steps {
  const { count, index: order, memory, intWidth, floatWidth, objectWidth } = store;
  const ints = allocateInts(memory, count * intWidth);
  const floats = allocateFloats(memory, count * floatWidth);
  const old = { ...store };
  const objects: Value[] = [];
  Object.assign(store, { ints, floats, objects, capacity: count });
  // Floats move as pairs of ints, which keeps the loop to one kind of array.
  const [halves, oldHalves] = [floats, old.floats].map(
    ({ buffer, byteOffset, length }) => new Int32Array(buffer, byteOffset, 2 * length),
  );
  try {
    for (let start = 0; start < count; start += ROWS_PER_STEP) {
      if (start > 0) yield;
      const end = Math.min(start + ROWS_PER_STEP, count);
      if (intWidth > 0) gatherInts(ints, old.ints, intWidth, order, start, end);
      gatherInts(halves, oldHalves, 2 * floatWidth, order, start, end);
      for (let row = start; objectWidth > 0 && row < end; row++) {
        for (let slot = 0; slot < objectWidth; slot++) objects.push(old.objects[order[row] * objectWidth + slot]);
      }
    }
  } finally {
    memory.release(old.ints.buffer);
    memory.release(old.floats.buffer);
  }
}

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
