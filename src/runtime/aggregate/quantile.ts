import { addExact, divideExact } from '../exact.js';
import type { Exact, Value } from '../value.js';

/** Appends `more` to a list, which is made if there is none yet. */
export function appendValues(values: Value[] | null, more: readonly Value[] | null): Value[] | null {
  if (more === null) return values;
  if (values === null) return more.slice();
  for (let index = 0; index < more.length; index++) values.push(more[index]);
  return values;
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

/**
 * Combines the two values around the position `fraction` of the way through the sorted `values`, of which there is at
 * least one. NaN is the largest.
 */
export function quantileOf(
  values: readonly Exact[],
  fraction: number,
  combine: (lower: number, upper: number, weight: number) => Exact,
): Exact {
  const position = fraction * (values.length - 1);
  const rank = Math.floor(position);
  const weight = position - rank;
  scratch ??= new Float64Array(MOST_KEPT_VALUES);
  const numbers = values.length > MOST_KEPT_VALUES ? new Float64Array(values.length) : scratch;
  let count = 0;
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (typeof value !== 'number') {
      const sorted = values.toSorted((a, b) => (a < b ? -1 : a > b ? 1 : 0)) as number[];
      return combine(sorted[rank], sorted[Math.ceil(position)], weight);
    }
    if (!Number.isNaN(value)) numbers[count++] = value;
  }
  if (Math.ceil(position) >= count) return Number.NaN;
  const lower = select(numbers, count, rank);
  let upper = Infinity;
  if (weight > 0) for (let index = rank + 1; index < count; index++) if (numbers[index] < upper) upper = numbers[index];
  return combine(lower, upper, weight);
}
