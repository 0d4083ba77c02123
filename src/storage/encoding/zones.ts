import type { NumberArray } from '../../runtime/column.js';
import { ZONE_BITS } from '../../runtime/engine/zones.js';
import { allocateChanging } from './allocation.js';

const ZONE_ROWS = 1 << ZONE_BITS;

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
    this.bounds = allocateChanging(Float64Array, 2 * ((values.length >>> ZONE_BITS) + 1));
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
