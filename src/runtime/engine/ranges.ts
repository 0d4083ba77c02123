// The build side of a join on a range. Its rows are sorted by bucket and then by a first key, and a probe wants those
// of one bucket whose keys are at most its two limits. It finds the last row within the first limit, and goes back.
//
//   table.index    for each bucket, where its rows end
//   ranges.floats  | each row's first key ... | each row's second key ... |
//   ranges.ints    | row 0: parent, leap | row 1 | ...
//
// A row's parent is the last earlier row of its bucket with a smaller second key, or -1: if a row is beyond the second
// limit, so are all between it and its parent. Its leap is a further ancestor, spaced as in Myers's "An applicative
// random-access stack", so that the next row within the limit is found in logarithmic time.

import { compareStrings } from '../compare.js';
import type { Steps } from './driver.js';
import { bucketsFor } from './hash-tables.js';
import type { RowStore } from './row-store.js';
import { allocateFloats, allocateInts, clearIndex, reserveRows } from './row-store.js';
import type { SortOrder } from './sort.js';
import { compareRows, sortWithin } from './sort.js';

/** Keys are kept within this, so that their differences are finite. */
export const FAR = 1e300;

/** NaN is the largest float. */
export const floatKey = (value: number): number => (value < FAR ? Math.max(value, -FAR) : FAR);

/** How many of the sorted strings come before this one, less a half if it is not among them. */
export function rankOfText(sorted: readonly unknown[], text: string): number {
  let low = 0;
  for (let high = sorted.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (compareStrings(sorted[middle] as string, text) < 0) low = middle + 1;
    else high = middle;
  }
  return sorted[low] === text ? low : low - 0.5;
}

/** Strings are searched by their ranks. Each pair of slots holds a string and its key, which so far is only a sign. */
export function rankTexts(table: RowStore, ranges: RowStore, slots: readonly (readonly [number, number])[]): void {
  const { floats, floatWidth, objects, objectWidth, count } = table;
  const texts = new Set<string>();
  const each = (use: (text: string, key: number) => void): void => {
    for (const [text, key] of slots) {
      for (let row = 0, at = key; row < count; row++, at += floatWidth)
        if (Math.abs(floats[at]) === 1) use(objects[row * objectWidth + text] as string, at);
    }
  };
  each((text) => texts.add(text));
  ranges.objects = [...texts].sort(compareStrings);
  const ranks = new Map(ranges.objects.map((text, rank) => [text, rank]));
  each((text, key) => {
    floats[key] *= ranks.get(text) as number;
  });
}

/** `slot` is the float of a row that holds its first key. The second follows, if `ranges` has room for it. */
export function* sortRanges(table: RowStore, ranges: RowStore, order: SortOrder, slot: number, span?: number): Steps {
  const { count, memory } = table;
  const ends = clearIndex(table, span ?? bucketsFor(count));
  const places = allocateInts(memory, count);
  try {
    placeByBucket(table, span === undefined ? table.shift : 0, places);
    moveRows(table, places);
    yield;
    const pending = unsortedBuckets(table, order, slot);
    if (pending.length > 0) yield* sortBuckets(table, order, pending, places);
  } finally {
    memory.release(places.buffer);
  }
  ranges.count = 0;
  reserveRows(ranges, count);
  ranges.count = count;
  copyKeys(table, slot, ranges.floats, 0);
  if (ranges.intWidth === 0) return;
  copyKeys(table, slot + 1, ranges.floats, count);
  const depths = allocateInts(memory, count + 1);
  linkRows(ranges, ends, depths);
  memory.release(depths.buffer);
}

/** A counting sort. It keeps the order of the input, so a series that comes in order of time needs no other. */
function placeByBucket({ ints, intWidth, count, index: ends }: RowStore, shift: number, places: Int32Array): void {
  for (let row = 0; row < count; row++) ends[ints[row * intWidth] >>> shift]++;
  for (let bucket = 0, total = 0; bucket < ends.length; bucket++) {
    const size = ends[bucket];
    ends[bucket] = total;
    total += size;
  }
  for (let row = 0; row < count; row++) places[row] = ends[ints[row * intWidth] >>> shift]++;
}

/** Reads the rows in sequence and writes each to its place, which misses the cache less than gathering them would. */
function moveRows(table: RowStore, places: Int32Array): void {
  const { ints, floats, objects, intWidth, floatWidth, objectWidth, count, memory } = table;
  let first = 0;
  while (first < count && places[first] === first) first++;
  if (first === count) return;
  const toInts = allocateInts(memory, ints.length);
  const toFloats = allocateFloats(memory, floats.length);
  const toObjects = objects.slice();
  for (let row = 0; row < count; row++) {
    const to = places[row];
    for (let at = 0; at < intWidth; at++) toInts[to * intWidth + at] = ints[row * intWidth + at];
    for (let at = 0; at < floatWidth; at++) toFloats[to * floatWidth + at] = floats[row * floatWidth + at];
    for (let at = 0; at < objectWidth; at++) toObjects[to * objectWidth + at] = objects[row * objectWidth + at];
  }
  Object.assign(table, { ints: toInts, floats: toFloats, objects: toObjects });
  memory.release(ints.buffer);
  memory.release(floats.buffer);
}

function unsortedBuckets(table: RowStore, order: SortOrder, slot: number): number[] {
  const { floats, floatWidth, index: ends } = table;
  const pending: number[] = [];
  for (let bucket = 0, start = 0; bucket < ends.length; start = ends[bucket++]) {
    for (let row = start + 1; row < ends[bucket]; row++) {
      if (floats[(row - 1) * floatWidth + slot] < floats[row * floatWidth + slot]) continue;
      if (compareRows(order, floatWidth, table, row - 1, table, row, 0) <= 0) continue;
      pending.push(start, ends[bucket], 0, 0, 0);
      break;
    }
  }
  return pending;
}

function* sortBuckets(table: RowStore, order: SortOrder, pending: number[], places: Int32Array): Steps {
  const index = allocateInts(table.memory, table.count);
  try {
    for (let row = 0; row < index.length; row++) index[row] = row;
    yield* sortWithin({ ...table, index }, order, pending);
    for (let row = 0; row < index.length; row++) places[index[row]] = row;
  } finally {
    table.memory.release(index.buffer);
  }
  moveRows(table, places);
}

function copyKeys({ floats, floatWidth, count }: RowStore, slot: number, keys: Float64Array, at: number): void {
  for (let row = 0; row < count; row++) keys[at + row] = floats[row * floatWidth + slot];
}

/** `depths[row + 1]` counts a row's ancestors, with -1 as the root. */
function linkRows({ floats: keys, ints: links, count }: RowStore, ends: Int32Array, depths: Int32Array): void {
  depths[0] = 0;
  for (let bucket = 0, row = 0; bucket < ends.length; bucket++) {
    for (const start = row; row < ends[bucket]; row++) {
      let parent = row > start ? row - 1 : -1;
      while (parent >= 0 && keys[count + parent] >= keys[count + row]) parent = links[2 * parent];
      const near = parent < 0 ? -1 : links[2 * parent + 1];
      const far = near < 0 ? -1 : links[2 * near + 1];
      depths[row + 1] = depths[parent + 1] + 1;
      links[2 * row] = parent;
      links[2 * row + 1] = depths[parent + 1] + depths[far + 1] === 2 * depths[near + 1] ? far : parent;
    }
  }
}

/**
 * Where the keys from `start` up to `end` begin to exceed the limit. Two guesses by interpolation come close if the keys
 * are spread evenly, which spares cache misses, and steps that double bound the cost if they are not.
 */
export function endOfRange(keys: Float64Array, start: number, end: number, limit: number): number {
  if (start === end || keys[start] > limit) return start;
  let low = start;
  let high = end - 1;
  if (keys[high] <= limit) return end;
  if (high - low > 16) {
    const slope = (high - low) / (keys[high] - keys[low]);
    let at = Math.min(low + (limit - keys[low]) * slope || low, high) | 0;
    at = Math.max(low, Math.min(at + (limit - keys[at]) * slope || low, high)) | 0;
    let step = 1;
    if (keys[at] <= limit) {
      for (low = at; low + step < high && keys[low + step] <= limit; step *= 4) low += step;
      high = Math.min(high, low + step);
    } else {
      for (high = at; high - step > low && keys[high - step] > limit; step *= 4) high -= step;
      low = Math.max(low, high - step);
    }
  }
  for (let size = high - low; size > 1; size -= size >> 1)
    low += (size >> 1) & -Number(keys[low + (size >> 1)] <= limit);
  return low + 1;
}

/** The last row of a bucket, up to `row`, whose second key is within the limit, or -1. */
export function lastInRange(keys: Float64Array, links: Int32Array, count: number, row: number, limit: number): number {
  let at = row;
  while (at >= 0 && keys[count + at] > limit) {
    const leap = links[2 * at + 1];
    at = leap >= 0 && keys[count + leap] > limit ? leap : links[2 * at];
  }
  return at;
}
