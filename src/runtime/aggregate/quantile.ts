import { fail } from '../errors.js';
import { addExact, divideExact } from '../exact.js';
import type { Exact, Value } from '../value.js';

/** Appends `more` to a list, which is made if there is none yet. */
export function appendValues(values: Value[] | null, more: readonly Value[] | null): Value[] | null {
  if (more === null) return values;
  if (values === null) return more.slice();
  for (let index = 0; index < more.length; index++) values.push(more[index]);
  return values;
}

/** A group's numbers, at the front of a buffer that has room for more. */
export type NumberBuffer = number[] | Float64Array;

/**
 * A buffer with the first `count` numbers of this one and room for `total`. Long ones lie outside the JavaScript heap,
 * where the collector would copy them again and again; for short ones that costs more than it saves.
 */
export function grownBuffer(buffer: NumberBuffer | null, count: number, total: number): NumberBuffer {
  const length = Math.max(total, count < 4096 ? 4 * count : 2 * count, 4);
  const grown = length > 16 ? new Float64Array(length) : new Array<number>(length).fill(0.5);
  if (buffer instanceof Float64Array && grown instanceof Float64Array) grown.set(buffer.subarray(0, count));
  else for (let index = 0; index < count; index++) grown[index] = (buffer as NumberBuffer)[index];
  return grown;
}

export function appendNumbers(
  buffer: NumberBuffer | null,
  count: number,
  more: NumberBuffer,
  added: number,
): NumberBuffer {
  const target = buffer !== null && count + added <= buffer.length ? buffer : grownBuffer(buffer, count, count + added);
  for (let index = 0; index < added; index++) target[count + index] = more[index];
  return target;
}

/** The point `weight` of the way from `lower` to `upper`. */
export function interpolate(lower: number, upper: number, weight: number): number {
  if (weight === 0 || lower === upper) return lower;
  const distance = upper - lower;
  return weight !== 0.5 && Number.isFinite(distance)
    ? lower + distance * weight
    : lower * (1 - weight) + upper * weight;
}

/** For the median of decimals, where `weight` is 0 or a half. */
export function exactMidpoint(lower: Exact, upper: Exact, weight: number): Exact {
  return weight === 0 ? lower : divideExact(addExact(lower, upper), 2);
}

const MOST_KEPT_VALUES = 65536;
let scratch: Float64Array | undefined;

/** Moves the values below `pivot`, and with `orEqual` also those equal to it, to the front. Gives where they end. */
function partition(values: Float64Array, start: number, end: number, pivot: number, orEqual: boolean): number {
  let split = start;
  for (let index = start; index < end; index++) {
    // Always swapping leaves no branch to mispredict.
    const value = values[index];
    values[index] = values[split];
    values[split] = value;
    split += orEqual ? +(value <= pivot) : +(value < pivot);
  }
  return split;
}

/** Quickselect: puts the value of this rank in its place, with no smaller one after it. */
function select(values: Float64Array, count: number, rank: number): number {
  let start = 0;
  let end = count;
  while (end - start > 1) {
    // Random pivots, so that no order of the input is slow.
    const size = end - start;
    const a = values[start + ((Math.random() * size) | 0)];
    const b = values[start + (size >>> 1)];
    const c = values[start + ((Math.random() * size) | 0)];
    const pivot = Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
    let split = partition(values, start, end, pivot, false);
    if (split === start) {
      split = partition(values, start, end, pivot, true);
      if (rank < split) break;
    }
    if (rank < split) end = split;
    else start = split;
  }
  return values[rank];
}

function roomFor(count: number): Float64Array {
  scratch ??= new Float64Array(MOST_KEPT_VALUES);
  return count > MOST_KEPT_VALUES ? new Float64Array(count) : scratch;
}

/** Copies all values but NaN, and gives their number. */
function copyOrdered(values: NumberBuffer, count: number, numbers: Float64Array): number {
  let ordered = 0;
  for (let index = 0; index < count; index++) if (!Number.isNaN(values[index])) numbers[ordered++] = values[index];
  return ordered;
}

/** The place, from 0, of the first of `count` sorted values by which `fraction` of them is reached. */
export function discreteRank(count: number, fraction: number, descending: boolean): number {
  // The product alone would not do: 0.07 * 100 is more than 7.
  let taken = Math.max(Math.floor(fraction * count), 1);
  if (taken / count < fraction) taken++;
  return descending ? count - taken : taken - 1;
}

export function numberOfRank(values: NumberBuffer, count: number, rank: number): number {
  const numbers = roomFor(count);
  const ordered = copyOrdered(values, count, numbers);
  return rank < ordered ? select(numbers, ordered, rank) : Number.NaN;
}

/**
 * Combines the two values around the position `fraction` of the way through the first `count` of `values`, as if they
 * were sorted. There is at least one. NaN is the largest.
 */
export function quantileOf(
  values: NumberBuffer,
  count: number,
  fraction: number,
  combine: (lower: number, upper: number, weight: number) => Exact,
): Exact {
  const position = fraction * (count - 1);
  const rank = Math.floor(position);
  const weight = position - rank;
  const numbers = roomFor(count);
  const ordered = copyOrdered(values, count, numbers);
  if (Math.ceil(position) >= ordered) return Number.NaN;
  const lower = select(numbers, ordered, rank);
  let upper = Infinity;
  if (weight > 0)
    for (let index = rank + 1; index < ordered; index++) if (numbers[index] < upper) upper = numbers[index];
  return combine(lower, upper, weight);
}

/** The median of decimals, some of which may be bigints. */
export function wideMedian(values: readonly Exact[]): Exact {
  const { length } = values;
  if (values.every((value) => typeof value === 'number'))
    return quantileOf(values as number[], length, 0.5, exactMidpoint);
  const sorted = values.toSorted((a, b) => (a < b ? -1 : a > b ? 1 : 0));
  return exactMidpoint(sorted[(length - 1) >> 1], sorted[length >> 1], 0.5);
}

export function checkedFraction(fraction: number): number {
  return fraction >= 0 && fraction <= 1
    ? fraction
    : fail('EXECUTION', `A percentile must be from 0 to 1, not ${fraction}`);
}
