import type { NumberArray } from '../column.js';

export const ZONE_BITS = 12;

/** The least and the greatest value of each zone of a column, measured when the zone is first asked about. */
const known = /* @__PURE__ */ new WeakMap<NumberArray, Float64Array>();

function zonesOf(values: NumberArray): Float64Array {
  let zones = known.get(values);
  if (!zones) {
    zones = new Float64Array(2 * ((values.length >>> ZONE_BITS) + 1)).fill(NaN);
    known.set(values, zones);
  }
  return zones;
}

/** Gives an array that is written in place, after naming the bounds that its writer keeps true. */
export function withZones(values: NumberArray, zones: Float64Array): NumberArray {
  known.set(values, zones);
  return values;
}

/** Whether `mayHold` is true of the bounds of some zone among rows `start` to `end`. Of `step` words, the last counts. */
function someZone(
  values: NumberArray,
  step: number,
  start: number,
  end: number,
  mayHold: (min: number, max: number) => boolean,
): boolean {
  const zones = zonesOf(values);
  for (let zone = start >>> ZONE_BITS; zone << ZONE_BITS < end; zone++) {
    if (Number.isNaN(zones[2 * zone])) {
      let min = Infinity;
      let max = -Infinity;
      for (
        let row = zone << ZONE_BITS, stop = Math.min(values.length / step, row + (1 << ZONE_BITS));
        row < stop;
        row++
      ) {
        const value = values[row * step + step - 1];
        if (value < min) min = value;
        if (value > max) max = value;
      }
      zones[2 * zone] = min;
      zones[2 * zone + 1] = max;
    }
    if (mayHold(zones[2 * zone], zones[2 * zone + 1])) return true;
  }
  return false;
}

export function zonesReach(
  values: NumberArray,
  step: number,
  start: number,
  end: number,
  low: number | bigint,
  high: number | bigint,
): boolean {
  return someZone(values, step, start, end, (min, max) => max >= low && min <= high);
}

/** Whether the rows may hold a key of a bitmap whose first bit stands for `base`. */
export function zonesMeetKeys(
  values: NumberArray,
  start: number,
  end: number,
  bits: Int32Array,
  base: number,
): boolean {
  return someZone(values, 1, start, end, (min, max) => {
    const last = Math.min(bits.length - 1, Math.floor((max - base) / 32));
    for (let word = Math.max(0, Math.floor((min - base) / 32)); word <= last; word++) if (bits[word] !== 0) return true;
    return false;
  });
}
