import type { NumberArray } from '../../runtime/column.js';
import { ZONE_BITS } from '../../runtime/engine/zones.js';
import { allocateChanging } from './allocation.js';

const ZONE_ROWS = 1 << ZONE_BITS;

const allocateBounds = (values: NumberArray): Float64Array =>
  allocateChanging(Float64Array, 2 * ((values.length >>> ZONE_BITS) + 1));

/** The bounds of values that never fall and will not change. */
export function sortedZones(values: NumberArray, length: number): Float64Array {
  const bounds = allocateBounds(values);
  for (let zone = 0; zone < bounds.length / 2; zone++) {
    const [start, end] = [zone * ZONE_ROWS, Math.min(length, (zone + 1) * ZONE_ROWS)];
    bounds.set(start < end ? [values[start], values[end - 1]] : [Infinity, -Infinity], 2 * zone);
  }
  return bounds;
}

/**
 * The least and the greatest value of each zone of an array, in memory that all threads read. Where the array is written
 * in place, bounds only widen, until rows have moved by a whole zone.
 */
export class Zones {
  readonly bounds: Float64Array;
  readonly #values: NumberArray;
  /** Of so many words for each row, the last counts. */
  readonly #width: number;
  #drift = 0;

  constructor(values: NumberArray, width: number, length: number) {
    this.#values = values;
    this.#width = width;
    this.bounds = allocateBounds(values);
    this.#measure(length);
  }

  /** Takes in the present values of these rows. */
  include(start: number, end: number): void {
    const [bounds, values, width] = [this.bounds, this.#values, this.#width];
    for (let row = start; row < end; ) {
      const zone = 2 * (row >>> ZONE_BITS);
      let [min, max] = [bounds[zone], bounds[zone + 1]];
      for (const stop = Math.min(end, (row | (ZONE_ROWS - 1)) + 1); row < stop; row++) {
        const value = values[row * width + width - 1];
        if (value < min) min = value;
        if (value > max) max = value;
      }
      bounds[zone] = min;
      bounds[zone + 1] = max;
    }
  }

  /** After `count` rows from `first` on were removed, only the last `count` rows of a zone can be new to it. */
  shifted(first: number, count: number, length: number): void {
    this.#drift += count;
    if (this.#drift >= ZONE_ROWS) this.#measure(length);
    else {
      for (let end = (first | (ZONE_ROWS - 1)) + 1; end - count < length; end += ZONE_ROWS) {
        this.include(end - count, Math.min(end, length));
      }
    }
  }

  #measure(length: number): void {
    this.#drift = 0;
    for (let at = 0; at < this.bounds.length; at++) this.bounds[at] = at % 2 === 0 ? Infinity : -Infinity;
    this.include(0, length);
  }
}
