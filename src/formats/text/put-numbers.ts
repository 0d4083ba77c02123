// Numbers as text, straight into bytes. Each function writes at `at`, where there must be room, and gives the end.
// One that gives `DECLINED` leaves the value to the general printer, whose spelling all of them keep to.

export const DECLINED = -1;

const [MINUS, POINT, ZERO] = [45, 46, 48];

const POWERS = /* @__PURE__ */ Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** The four digits of each number below 10,000, as a little-endian word. */
const QUADS = /* @__PURE__ */ Int32Array.from(
  { length: 10000 },
  (_, n) => 0x30303030 | (n / 1000) | (((n / 100) % 10) << 8) | (((n / 10) % 10) << 16) | ((n % 10) << 24),
);

/** The last `count` digits, at most four, of a number below 10,000. It writes four bytes. */
export function putQuad(view: DataView, at: number, value: number, count: number): number {
  view.setInt32(at, QUADS[value] >>> (32 - 8 * count), true);
  return at + count;
}

function putEight(view: DataView, at: number, value: number): number {
  const upper = (value / 10000) | 0;
  view.setInt32(at, QUADS[upper], true);
  view.setInt32(at + 4, QUADS[value - upper * 10000], true);
  return at + 8;
}

/** Below 10^8. */
function putShort(view: DataView, at: number, value: number): number {
  const upper = (value / 10000) | 0;
  const head = upper === 0 ? value : upper;
  const end = putQuad(view, at, head, 1 + ((9 - head) >>> 31) + ((99 - head) >>> 31) + ((999 - head) >>> 31));
  return upper === 0 ? end : putQuad(view, end, value - upper * 10000, 4);
}

/** A safe integer that is not negative. */
function putDigits(view: DataView, at: number, value: number): number {
  if (value < 1e8) return putShort(view, at, value | 0);
  const upper = Math.floor(value / 1e8);
  return putEight(view, putShort(view, at, upper | 0), (value - upper * 1e8) | 0);
}

/** Puts a point before the last `scale` of the digits from `start` to `end`, and zeros where they are too few. */
function placePoint(view: DataView, start: number, end: number, scale: number): number {
  const count = end - start;
  const shift = count > scale ? 1 : scale - count + 2;
  const first = count > scale ? end - scale : start;
  let at = end;
  for (; at - 4 >= first; at -= 4) view.setInt32(at - 4 + shift, view.getInt32(at - 4, true), true);
  for (at--; at >= first; at--) view.setUint8(at + shift, view.getUint8(at));
  for (at = first; at < first + shift; at++) view.setUint8(at, ZERO);
  view.setUint8(end + shift - scale - 1, POINT);
  return end + shift;
}

/** An integer, or with a scale above zero a decimal, that is a safe integer. */
export function putExact(view: DataView, at: number, value: number, scale: number): number {
  view.setUint8(at, MINUS);
  const start = value < 0 ? at + 1 : at;
  const end = putDigits(view, start, Math.abs(value));
  return scale === 0 ? end : placePoint(view, start, end, scale);
}

const limbs = /* @__PURE__ */ new Uint32Array(8);
const groups = /* @__PURE__ */ new Int32Array(14);

/** The same for `count` words in two's complement, or without a sign. */
export function putWords(
  view: DataView,
  at: number,
  words: Int32Array,
  first: number,
  count: number,
  isUnsigned: boolean,
  scale: number,
): number {
  const sign = isUnsigned ? 0 : words[first + count - 1] >> 31;
  let carry = sign & 1;
  for (let index = 0; index < count; index++) {
    limbs[index] = (words[first + index] ^ sign) + carry;
    if (limbs[index] !== 0) carry = 0;
  }
  // Groups of six digits are divided off until what is left is safe.
  let top = count - 1;
  let made = 0;
  for (;;) {
    while (top > 1 && limbs[top] === 0) top--;
    if (top === 1 && limbs[1] < 2097152) break;
    let rest = 0;
    for (let index = top; index >= 0; index--) {
      const part = rest * 4294967296 + limbs[index];
      const quotient = Math.floor(part / 1e6);
      limbs[index] = quotient;
      rest = part - quotient * 1e6;
    }
    groups[made++] = rest;
  }
  view.setUint8(at, MINUS);
  const start = at - sign;
  let end = putDigits(view, start, limbs[1] * 4294967296 + limbs[0]);
  while (made > 0) {
    const group = groups[--made];
    const upper = (group / 10000) | 0;
    end = putQuad(view, putQuad(view, end, upper, 2), group - upper * 10000, 4);
  }
  return scale === 0 ? end : placePoint(view, start, end, scale);
}

/** One digit stays after the point. */
function withoutEndZeros(view: DataView, end: number): number {
  let at = end;
  while (view.getUint8(at - 1) === ZERO && view.getUint8(at - 2) !== POINT) at--;
  return at;
}

const bits = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));
/** Far above the error of the arithmetic below. A choice that is this close is declined. */
const DOUBT = 1e-6;

/** The shortest digits that read back as the same double. */
export function putDouble(view: DataView, at: number, value: number): number {
  const size = Math.abs(value);
  if (!(size >= 1e-5 && size < 1e14)) return Object.is(value, 0) ? putExact(view, at, 0, 1) : DECLINED;
  view.setUint8(at, MINUS);
  const start = value < 0 ? at + 1 : at;
  // Two decimals of up to 15 digits are never the same double, so one that reads back is the shortest.
  const cents = Math.floor(size * 100 + 0.5);
  if (cents < 1e15 && cents / 100 === size) {
    const whole = Math.floor(size);
    const point = putDigits(view, start, whole);
    const fraction = (cents - whole * 100) | 0;
    view.setUint8(point, POINT);
    return putQuad(view, point + 1, fraction, 2) - (fraction % 10 === 0 ? 1 : 0);
  }
  bits.setFloat64(0, size);
  const exponent = bits.getInt32(0) >> 20;
  // 1233 / 4096 is about the logarithm of 2.
  let scale = 14 - (((exponent - 1023) * 1233) >> 12);
  if (size * POWERS[scale] >= 1e15) scale--;
  const digits = Math.floor(size * POWERS[scale] + 0.5);
  if (digits / POWERS[scale] === size) return withoutEndZeros(view, putExact(view, start, digits, scale));
  // Below a power of two, doubles lie closer than above it.
  if (bits.getInt32(4) === 0) return DECLINED;
  bits.setInt32(0, (exponent - 53) << 20);
  bits.setInt32(4, 0);
  return putLongDouble(view, start, size, scale + 2, bits.getFloat64(0));
}

/**
 * A double that needs 16 or 17 digits. Times 10^scale it has 17 before the point, and that product is found without
 * error as the sum of two doubles (Dekker, 1971). The nearest multiple of ten serves if it lies within `halfGap`, half
 * the way to the next double. The nearest integer always does.
 */
function putLongDouble(view: DataView, start: number, size: number, scale: number, halfGap: number): number {
  const power = POWERS[scale];
  const product = size * power;
  if (!(product > 1e16 && product < 1e17)) return DECLINED;
  const sizeHigh = size * 134217729 - (size * 134217729 - size);
  const powerHigh = power * 134217729 - (power * 134217729 - power);
  const sizeLow = size - sizeHigh;
  const powerLow = power - powerHigh;
  const error = sizeHigh * powerHigh - product + sizeHigh * powerLow + sizeLow * powerHigh + sizeLow * powerLow;
  const upper = Math.floor(product / 1e8);
  const lower = product - upper * 1e8 + error;
  const tens = Math.floor(lower / 10 + 0.5) * 10;
  const ones = Math.floor(lower + 0.5);
  const distance = Math.abs(tens - lower);
  const reach = halfGap * power;
  if (Math.abs(distance - reach) < DOUBT || distance > 5 - DOUBT || Math.abs(ones - lower) > 0.5 - DOUBT)
    return DECLINED;
  const chosen = distance < reach ? tens : ones;
  if (chosen < 0 || chosen >= 1e8) return DECLINED;
  const end = putEight(view, putDigits(view, start, upper), chosen | 0);
  return withoutEndZeros(view, placePoint(view, start, end, scale));
}

/** The same for a Float32. In this range its products with the powers of ten that it needs are exact. */
export function putSingle(view: DataView, at: number, value: number): number {
  const size = Math.abs(value);
  if (!(size >= 1e-3 && size < 1e7)) return Object.is(value, 0) ? putExact(view, at, 0, 1) : DECLINED;
  for (let scale = 0; scale <= 12; scale++) {
    const digits = Math.round(size * POWERS[scale]);
    if (Math.fround(digits / POWERS[scale]) !== size) continue;
    const signed = value < 0 ? -digits : digits;
    return scale === 0 ? putExact(view, at, signed * 10, 1) : withoutEndZeros(view, putExact(view, at, signed, scale));
  }
  return DECLINED;
}
