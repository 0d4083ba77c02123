// The loops that turn plain pages into numbers. Each fills the rows of `out` from `from` up to `to`, reading from `at` on.

import type { Range } from '../../../codegen/values/range.js';
import { halfFromBits } from '../../runtime/data/half-float.js';
import { toExact } from '../../runtime/exact.js';
import type { Exact } from '../../runtime/value.js';
import { TICKS_PER_SECOND, type TimeUnit } from '../../types/sql-type.js';
import { damaged } from '../damage.js';
import { kernelsFor } from './arena.js';
import type { PageBytes } from './hybrid.js';

const JULIAN_DAY_OF_1970 = 2440588;
const WORD = 4294967296;

export function gather(values: Float64Array, codes: Int32Array, count: number, out: Float64Array, from: number): void {
  for (let index = 0; index < count; index++) out[(from + index) | 0] = values[codes[index]];
}

/** `size` is the words of one value. */
export function gatherWords(
  words: Int32Array,
  size: number,
  codes: Int32Array,
  count: number,
  out: Int32Array,
  from: number,
): void {
  for (let index = 0, to = Math.imul(from, size); index < count; index++, to = (to + size) | 0) {
    const at = Math.imul(codes[index], size);
    out[to] = words[at];
    out[to + 1] = words[at + 1];
    if (size === 2) continue;
    out[to + 2] = words[at + 2];
    out[to + 3] = words[at + 3];
  }
}

export function areWithin(values: Int32Array | Float64Array, length: number, { min, max }: Range): boolean {
  const kernels = values instanceof Int32Array ? kernelsFor(values) : undefined;
  const [least, most] = [Math.max(min, -(2 ** 31)), Math.min(max, 2 ** 31 - 1)];
  if (kernels && least <= most) return kernels.areWithin(values.byteOffset, 1, length, least, most) === 1;
  for (let row = 0; row < length; row++) if (values[row] < min || values[row] > max) return false;
  return true;
}

export function areWordsWithin(words: Int32Array, size: number, length: number, unsigned: boolean, range: Range) {
  const { min, max } = range;
  if (size === 2 && !unsigned) {
    // A value whose high word lies strictly between those of the bounds needs no closer look.
    const [least, most] = [
      Math.max(Math.ceil(min / WORD), -(2 ** 31)),
      Math.min(Math.floor(max / WORD) - 1, 2 ** 31 - 1),
    ];
    if (most - least === WORD - 1 || (least <= most && areHighWordsWithin(words, length, least, most))) return true;
  }
  if (size === 4 && areThirdWordsWithin(words, length, Math.ceil(min / WORD ** 2), Math.floor(max / WORD ** 2) - 1))
    return true;
  for (let at = 0, end = Math.imul(length, size); at < end; at += size) {
    const high =
      size === 2
        ? unsigned
          ? words[at + 1] >>> 0
          : words[at + 1]
        : (words[at + 3] * WORD + (words[at + 2] >>> 0)) * WORD + (words[at + 1] >>> 0);
    const near = high * WORD + (words[at] >>> 0);
    if (near < min || near > max) return false;
  }
  return true;
}

function areHighWordsWithin(words: Int32Array, length: number, least: number, most: number): boolean {
  const kernels = kernelsFor(words);
  if (kernels) return kernels.areWithin(words.byteOffset + 4, 2, length, least, most) === 1;
  for (let at = 1; at < 2 * length; at += 2) if (words[at] < least || words[at] > most) return false;
  return true;
}

/** And whether the fourth only repeats their sign. */
function areThirdWordsWithin(words: Int32Array, length: number, least: number, most: number): boolean {
  for (let at = 2; at < 4 * length; at += 4) {
    const word = words[at];
    if (word < least || word > most || words[at + 1] !== word >> 31) return false;
  }
  return true;
}

/** Whether all of them fit in 32 bits. */
export function narrowLongs(
  { bytes, view }: PageBytes,
  at: number,
  out: Int32Array,
  from: number,
  to: number,
  isUnsigned: boolean,
): boolean {
  const kernels = isUnsigned ? undefined : kernelsFor(bytes, out);
  if (kernels) return kernels.narrowLongs(bytes.byteOffset + at, out.byteOffset + 4 * from, to - from) === 1;
  let lost = 0;
  let signs = 0;
  for (let index = from; index < to; index++, at = (at + 8) | 0) {
    const low = view.getInt32(at, true);
    lost |= view.getInt32((at + 4) | 0, true) ^ (low >> 31);
    signs |= low;
    out[index] = low;
  }
  return lost === 0 && !(isUnsigned && signs < 0);
}

/** Whether all of them are safe integers. */
export function convertLongs(
  view: DataView,
  at: number,
  out: Float64Array,
  from: number,
  to: number,
  isUnsigned: boolean,
): boolean {
  const least = isUnsigned ? 0 : Number.MIN_SAFE_INTEGER;
  for (let index = from; index < to; index++, at += 8) {
    const value = view.getInt32(at + 4, true) * WORD + view.getUint32(at, true);
    if (value < least || value > Number.MAX_SAFE_INTEGER) return false;
    out[index] = value;
  }
  return true;
}

export function copyLongWords(source: PageBytes, at: number, out: Int32Array, size: number, from: number, to: number) {
  if (size === 2) {
    new Uint8Array(out.buffer, out.byteOffset + 8 * from).set(source.bytes.subarray(at, at + 8 * (to - from)));
    return;
  }
  const { view } = source;
  for (let index = 4 * from; index < 4 * to; index += 4, at += 8) {
    const high = view.getInt32(at + 4, true);
    out[index] = view.getInt32(at, true);
    out[index + 1] = high;
    out[index + 2] = out[index + 3] = high >> 31;
  }
}

/** Integers of `width` bytes, highest first. Whether none is further from zero than `most`. */
export function convertBigEndian(
  view: DataView,
  at: number,
  width: number,
  out: Int32Array | Float64Array,
  from: number,
  to: number,
  most: number,
): boolean {
  const head = ((width - 1) & 3) + 1;
  const shift = 32 - 8 * head;
  for (let index = from; index < to; index++, at += width) {
    let value = view.getInt32(at) >> shift;
    for (let next = head; next < width; next += 4) value = value * WORD + view.getUint32(at + next);
    if (Math.abs(value) > most) return false;
    out[index] = value;
  }
  return true;
}

/** The same as four words each. */
export function copyBigEndianWords(
  { bytes, view }: PageBytes,
  at: number,
  width: number,
  out: Int32Array,
  from: number,
  to: number,
) {
  const kernels = kernelsFor(bytes, out);
  if (kernels) return kernels.reverseWords(bytes.byteOffset + at, width, out.byteOffset + 16 * from, to - from);
  const whole = (width - 1) >> 2;
  const shift = 32 - 8 * (width - 4 * whole);
  for (let index = 4 * from; index < 4 * to; index += 4, at += width) {
    const high = view.getInt32(at) >> shift;
    for (let word = 0; word < whole; word++) out[index + word] = view.getInt32(at + width - 4 - 4 * word);
    out[index + whole] = high;
    for (let word = whole + 1; word < 4; word++) out[index + word] = high >> 31;
  }
}

export function copyFloats(view: DataView, at: number, out: Float64Array, from: number, to: number): void {
  for (let index = from; index < to; index++, at += 4) out[index] = view.getFloat32(at, true);
}

export function copyHalves(view: DataView, at: number, out: Float64Array, from: number, to: number): void {
  for (let index = from; index < to; index++, at += 2) out[index] = halfFromBits(view.getUint16(at, true));
}

/** A day has this many times 2^16 nanoseconds. */
const DAY_UNITS = 1318359375;
const MOST_NANOSECOND_DAYS = 106_000;

/** As nanoseconds in two words each, unless one is near the ends of their range or has an odd time of day. */
export function copyInt96Words(view: DataView, at: number, out: Int32Array, from: number, to: number): boolean {
  for (let index = 2 * from; index < 2 * to; index += 2, at += 12) {
    const low = view.getInt32(at, true);
    const high = view.getUint32(at + 4, true);
    const days = view.getInt32(at + 8, true) - JULIAN_DAY_OF_1970;
    if (high > 65535 || Math.abs(days) > MOST_NANOSECOND_DAYS) return false;
    const units = days * DAY_UNITS + high * 65536 + (low >>> 16);
    out[index] = (units << 16) | (low & 65535);
    out[index + 1] = Math.floor(units / 65536);
  }
  return true;
}

/** Nanoseconds of the day, and then a Julian day. */
export function readInt96(view: DataView, at: number, unit: TimeUnit): Exact {
  const perSecond = BigInt(TICKS_PER_SECOND[unit]);
  const days = BigInt(view.getInt32(at + 8, true) - JULIAN_DAY_OF_1970);
  const ticks = days * 86400n * perSecond + view.getBigInt64(at, true) / (1000000000n / perSecond);
  if (ticks === BigInt.asIntN(64, ticks)) return toExact(ticks);
  // Spark's own sum overflows for the last years that it can hold, and comes right by wrapping.
  if (unit === 'microsecond') return toExact(BigInt.asIntN(64, ticks));
  return damaged(
    "a timestamp is beyond the years 1677 to 2262, which nanoseconds can hold. Set the option coerceInt96 to 'us'",
  );
}
