// `zones` has the least and the greatest value of each zone of a column's rows. Of words, the last counts.

export const ZONE_BITS = 12;

/** Whether one of the rows `start` to `end` may lie between two bounds. */
export function zonesReach(
  zones: Float64Array,
  start: number,
  end: number,
  low: number | bigint,
  high: number | bigint,
): boolean {
  for (let zone = start >>> ZONE_BITS; zone << ZONE_BITS < end; zone++)
    if (zones[2 * zone + 1] >= low && zones[2 * zone] <= high) return true;
  return false;
}

/** Whether the rows may hold a key of a bitmap whose first bit stands for `base`. */
export function zonesMeetKeys(
  zones: Float64Array,
  start: number,
  end: number,
  bits: Int32Array,
  base: number,
): boolean {
  for (let zone = start >>> ZONE_BITS; zone << ZONE_BITS < end; zone++) {
    const last = Math.min(bits.length - 1, Math.floor((zones[2 * zone + 1] - base) / 32));
    for (let word = Math.max(0, Math.floor((zones[2 * zone] - base) / 32)); word <= last; word++)
      if (bits[word] !== 0) return true;
  }
  return false;
}
