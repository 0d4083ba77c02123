// One form for every engine's values. Equal numbers are identical whatever their SQL type, and none is rounded.

/** @typedef {number | string | boolean | null} Value dates and timestamps are milliseconds since 1970 */
/** @typedef {{ length: number, columns: ((row: number) => Value)[] }} Chunk */
/** @typedef {{ floats: boolean[], chunks: Iterable<Chunk> }} Result `floats` marks the floating-point columns */

/** A number where 15 digits are enough, and exact text beyond. @param {bigint} unscaled @returns {Value} */
export function exactNumber(unscaled, scale = 0) {
  let [digits, places] = [unscaled, scale];
  for (; places > 0 && digits % 10n === 0n; places--) digits /= 10n;
  const nearest = Number(digits);
  if (Math.abs(nearest) >= 1e15) return `${digits}e-${places}`;
  return places === 0 ? nearest : Number(`${digits}e-${places}`);
}

/** @param {unknown} value @returns {Value} */
export function plainValue(value) {
  if (typeof value === 'bigint') return exactNumber(value);
  return value instanceof Date ? value.getTime() : (value ?? null);
}
