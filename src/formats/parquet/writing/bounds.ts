// The least and the greatest value of a page or a chunk, in the order of its type.

import { bytesOf } from '../../../runtime/bytes/buffer.js';
import { compareBytes } from '../../../runtime/bytes/compare.js';
import { halfFromBits } from '../../../runtime/data/half-float.js';
import type { Leaf } from './layout.js';
import { type LeafValues, wordsPerValue } from './leaf-buffer.js';

/** Positions among a chunk's values. */
export type Extremes = readonly [least: number, greatest: number];

export interface Bound {
  readonly bytes: Uint8Array;
  /** It is a value of the column, and was not shortened. */
  readonly isExact: boolean;
}

export interface ValueOrder {
  compare(a: number, b: number): number;
  /**
   * Of at least one value. Undefined if one is NaN: readers disagree on what bounds then say, and some would skip rows.
   */
  extremes(start: number, end: number): Extremes | undefined;
  bound(position: number, side: 'least' | 'greatest'): Bound;
}

const BOUND_BYTES = 64;
const SIGN = -(2 ** 31);

/** Undefined for a type that has no order. */
export function orderOf(leaf: Leaf, values: LeafValues): ValueOrder | undefined {
  const { type, physical } = leaf;
  if (type.kind === 'interval' || type.kind === 'null') return undefined;
  if (type.kind === 'float') return floatOrder(leaf, values);
  return physical === 'bytes' || physical === 'fixed' ? entryOrder(leaf, values) : integerOrder(leaf, values);
}

function storedBytes(leaf: Leaf, { words, offsets, bytes }: LeafValues, position: number): Uint8Array {
  if (leaf.physical === 'boolean') return Uint8Array.of(words[position]);
  if (leaf.physical === 'bytes' || leaf.physical === 'fixed')
    return bytes.subarray(offsets[words[position]], offsets[words[position] + 1]);
  const size = 4 * wordsPerValue(leaf);
  return new Uint8Array(words.buffer, words.byteOffset + position * size, size);
}

/** `flip` is the sign bit for unsigned values, which makes their highest word compare as a signed one. */
function integerExtremes(words: Int32Array, last: number, flip: number, start: number, end: number): Extremes {
  let least = start;
  let greatest = start;
  let leastHigh = words[(start << last) + last] ^ flip;
  let leastLow = words[start << last] ^ SIGN;
  let greatestHigh = leastHigh;
  let greatestLow = leastLow;
  for (let index = start + 1; index < end; index++) {
    const high = words[(index << last) + last] ^ flip;
    const low = words[index << last] ^ SIGN;
    if (high < leastHigh || (high === leastHigh && low < leastLow)) {
      least = index;
      leastHigh = high;
      leastLow = low;
    } else if (high > greatestHigh || (high === greatestHigh && low > greatestLow)) {
      greatest = index;
      greatestHigh = high;
      greatestLow = low;
    }
  }
  return [least, greatest];
}

function integerOrder(leaf: Leaf, values: LeafValues): ValueOrder {
  const { words } = values;
  const last = wordsPerValue(leaf) - 1;
  const flip = leaf.type.kind === 'int' && !leaf.type.signed ? SIGN : 0;
  return {
    compare: (a, b) =>
      (words[(a << last) + last] ^ flip) - (words[(b << last) + last] ^ flip) ||
      (words[a << last] >>> 0) - (words[b << last] >>> 0),
    extremes: (start, end) => integerExtremes(words, last, flip, start, end),
    bound: (position) => ({ bytes: storedBytes(leaf, values, position).slice(), isExact: true }),
  };
}

function floatExtremes(numbers: Float64Array, start: number, end: number): Extremes | undefined {
  let least = start;
  let greatest = start;
  let low = numbers[start];
  let high = low;
  for (let index = start; index < end; index++) {
    const value = numbers[index];
    if (value >= low && value <= high) continue;
    if (value < low) {
      least = index;
      low = value;
    } else if (value > high) {
      greatest = index;
      high = value;
    } else return undefined;
  }
  return [least, greatest];
}

function floatOrder(leaf: Leaf, values: LeafValues): ValueOrder {
  const { words, count, bytes } = values;
  const numbers =
    leaf.physical === 'double'
      ? new Float64Array(words.buffer, words.byteOffset, count)
      : leaf.physical === 'float'
        ? new Float64Array(new Float32Array(words.buffer, words.byteOffset, count))
        : Float64Array.from(words.subarray(0, count), (at) => halfFromBits(bytes[2 * at] | (bytes[2 * at + 1] << 8)));
  return {
    compare: (a, b) => Number(numbers[a] > numbers[b]) - Number(numbers[a] < numbers[b]),
    extremes: (start, end) => floatExtremes(numbers, start, end),
    bound(position, side) {
      const stored = storedBytes(leaf, values, position).slice();
      // The specification has a lower bound of zero be -0, and an upper one +0.
      if (numbers[position] === 0) stored[stored.length - 1] = side === 'least' ? 0x80 : 0;
      return { bytes: stored, isExact: true };
    },
  };
}

function entryOrder(leaf: Leaf, values: LeafValues): ValueOrder {
  const { words, offsets, entryCount, count } = values;
  const bytes = bytesOf(values.bytes);
  const { view } = bytes;
  const isSigned = leaf.type.kind === 'decimal';
  const compare = (a: number, b: number): number => {
    const left = offsets[words[a]];
    const right = offsets[words[b]];
    const signs = isSigned ? view.getInt8(left) - view.getInt8(right) : 0;
    return signs || compareBytes(bytes, left, offsets[words[a] + 1], bytes, right, offsets[words[b] + 1]);
  };
  /** For each entry, the end of the last range in which it was met. */
  const met = entryCount < count ? new Int32Array(entryCount) : undefined;
  return {
    compare,
    extremes(start, end) {
      let least = start;
      let greatest = start;
      // A string whose first eight bytes lie strictly between those of two earlier ones needs no closer look.
      let leastHead = Infinity;
      let greatestHead = -Infinity;
      for (let index = start + 1; index < end; index++) {
        if (met !== undefined) {
          if (met[words[index]] === end) continue;
          met[words[index]] = end;
        }
        const at = offsets[words[index]];
        const hasHead = !isSigned && offsets[words[index] + 1] - at >= 8;
        // Rounding keeps their order, or makes them equal.
        const head = hasHead ? view.getUint32(at) * 4294967296 + view.getUint32(at + 4) : Number.NaN;
        if (head > leastHead && head < greatestHead) continue;
        if (head < leastHead) leastHead = head;
        if (head > greatestHead) greatestHead = head;
        if (compare(index, greatest) > 0) greatest = index;
        else if (compare(index, least) < 0) least = index;
      }
      return [least, greatest];
    },
    bound(position, side) {
      const whole = storedBytes(leaf, values, position);
      const shorten = leaf.type.kind === 'string' ? shortenText : shortenBytes;
      const short = leaf.physical === 'bytes' && whole.length > BOUND_BYTES ? shorten(whole, side) : undefined;
      return { bytes: short ?? whole.slice(), isExact: !short };
    },
  };
}

/** A prefix is a lower bound, and an upper one once its last byte is raised. Undefined if none can be raised. */
function shortenBytes(whole: Uint8Array, side: 'least' | 'greatest'): Uint8Array | undefined {
  const prefix = whole.slice(0, BOUND_BYTES);
  if (side === 'least') return prefix;
  const last = prefix.findLastIndex((byte) => byte < 255);
  if (last < 0) return undefined;
  prefix[last]++;
  return prefix.subarray(0, last + 1);
}

/** The same in whole characters, since readers decode bounds. */
function shortenText(whole: Uint8Array, side: 'least' | 'greatest'): Uint8Array | undefined {
  const endsCharacter = (end: number): boolean => (whole[end] & 0xc0) !== 0x80;
  for (let end = BOUND_BYTES; end > 0; end--) {
    // Raising any other last byte would make no character.
    const canEnd = side === 'least' || (whole[end - 1] !== 0x7f && whole[end - 1] < 0xbf);
    if (!endsCharacter(end) || !canEnd) continue;
    const prefix = whole.slice(0, end);
    if (side === 'greatest') prefix[end - 1]++;
    return prefix;
  }
  return undefined;
}
