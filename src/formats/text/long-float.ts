/** The powers of ten that a double holds exactly. */
export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** Far more than the relative error of the correction below. */
const MARGIN = 2 ** -48;

/** What the rounded `product` of `a` and `b` lacks, exactly (Dekker, 1971). */
function productError(a: number, b: number, product: number): number {
  const aHigh = a * 134217729 - (a * 134217729 - a);
  const bHigh = b * 134217729 - (b * 134217729 - b);
  return aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/**
 * The nearest double to digits with one separator among them and `places` digits after it, for when they are too many
 * for one double. NaN if there are more than 23, or if the value is too near the middle of two doubles to tell.
 */
export function longFloat(bytes: Uint8Array, start: number, end: number, places: number): number {
  if (end - start > 24 || places > 22) return Number.NaN;
  const point = end - places - 1;
  const split = places >= 8 ? end - 8 : end - 9;
  let high = 0;
  let low = 0;
  for (let at = start; at < split; at++) if (at !== point) high = high * 10 + (bytes[at] - 48);
  for (let at = split; at < end; at++) if (at !== point) low = low * 10 + (bytes[at] - 48);
  // The digits are exactly `head + tail`, and the remainder of a division of doubles is itself a double.
  const head = high * 1e8;
  const tail = productError(high, 1e8, head) + low;
  const divisor = POWERS_OF_TEN[places];
  const quotient = head / divisor;
  const product = quotient * divisor;
  const correction = (head - product - productError(quotient, divisor, product) + tail) / divisor;
  const above = quotient + correction * (1 + MARGIN);
  return above === quotient + correction * (1 - MARGIN) ? above : Number.NaN;
}
