import { compareValues } from '../compare.js';
import type { Exact } from '../value.js';

interface Entry {
  readonly value: Exact;
  /** The sign of its side, or 0 once the row has left the frame. It then stays in its heap until it comes to the top. */
  side: number;
}

interface Side {
  /** 1 if the least value is on top, -1 if the greatest is. */
  readonly sign: number;
  heap: Entry[];
  live: number;
}

/** The values of a moving frame in two heaps, which meet at the quantile. A row costs a logarithm of the width. */
export interface MovingQuantile {
  readonly lower: Side;
  readonly upper: Side;
  /** By row. */
  readonly entries: (Entry | undefined)[];
}

export function createMovingQuantile(): MovingQuantile {
  return { lower: { sign: -1, heap: [], live: 0 }, upper: { sign: 1, heap: [], live: 0 }, entries: [] };
}

/** NaN is the largest. */
function compare({ value: a }: Entry, { value: b }: Entry): number {
  // Only `percentile_disc` takes values that are no numbers.
  if (typeof a === 'string' || typeof a === 'object') return compareValues(a, b);
  return a < b ? -1 : a > b ? 1 : +Number.isNaN(a) - +Number.isNaN(b);
}

function push(side: Side, entry: Entry): void {
  const { sign } = side;
  if (side.heap.length > 2 * side.live + 32) {
    side.heap = side.heap.filter((kept) => kept.side).sort((a, b) => sign * compare(a, b));
  }
  const { heap } = side;
  let at = heap.length;
  for (; at > 0 && sign * compare(entry, heap[(at - 1) >> 1]) < 0; at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
  heap[at] = entry;
  entry.side = sign;
  side.live++;
}

function dropTop({ heap, sign }: Side): void {
  const last = heap.pop() as Entry;
  if (heap.length === 0) return;
  let at = 0;
  for (let child = 1; child < heap.length; child = 2 * at + 1) {
    if (child + 1 < heap.length && sign * compare(heap[child + 1], heap[child]) < 0) child++;
    if (sign * compare(heap[child], last) >= 0) break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = last;
}

function top(side: Side): Entry {
  while (!side.heap[0].side) dropTop(side);
  return side.heap[0];
}

function moveTop(from: Side, to: Side): void {
  const entry = top(from);
  dropTop(from);
  from.live--;
  push(to, entry);
}

export function enterQuantile({ lower, upper, entries }: MovingQuantile, row: number, value: Exact): void {
  const entry: Entry = { value, side: 0 };
  entries[row] = entry;
  push(upper.live > 0 && compare(entry, top(upper)) > 0 ? upper : lower, entry);
}

export function leaveQuantile({ lower, upper, entries }: MovingQuantile, row: number): void {
  const entry = entries[row] as Entry;
  entries[row] = undefined;
  (entry.side < 0 ? lower : upper).live--;
  entry.side = 0;
}

export function quantileSize({ lower, upper }: MovingQuantile): number {
  return lower.live + upper.live;
}

/** The frame's value of this rank, counting from 0. */
export function currentOfRank({ lower, upper }: MovingQuantile, rank: number): Exact {
  while (lower.live > rank + 1) moveTop(lower, upper);
  while (lower.live < rank + 1) moveTop(upper, lower);
  return top(lower).value;
}

/** What `quantileOf` gives for the frame's values, of which there is at least one. */
export function currentQuantile(
  moving: MovingQuantile,
  fraction: number,
  combine: (lower: never, upper: never, weight: number) => Exact,
): Exact {
  const position = fraction * (quantileSize(moving) - 1);
  const rank = Math.floor(position);
  const value = currentOfRank(moving, rank);
  return combine(value as never, (position > rank ? top(moving.upper).value : value) as never, position - rank);
}
