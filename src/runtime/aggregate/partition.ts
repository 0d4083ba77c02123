import { fail } from '../errors.js';
import type { Exact, Value } from '../value.js';

/** One partition, in the window's order, as a function that works on whole partitions is given it. Rows count from 0. */
export interface WindowPartition {
  readonly length: number;
  /** For each argument, its value in each row. */
  readonly args: readonly Value[][];
  /** For each row, how many groups of tied rows come before its own. */
  readonly peerGroups: number[];
  /** For each row, its frame's first row and the row after its last. */
  readonly frameStarts: number[];
  readonly frameEnds: number[];
}

export function bucketOfRow(row: number, rows: number, buckets: Exact | null): number {
  if (buckets === null || buckets < 1) fail('EXECUTION', `ntile needs a positive number of buckets, not ${buckets}`);
  const count = Math.min(Number(buckets), rows);
  const size = Math.floor(rows / count);
  const larger = rows - size * count;
  return 1 + Math.floor(row < larger * (size + 1) ? row / (size + 1) : (row - larger) / size);
}

export function createPartition(length: number, argumentCount: number): WindowPartition {
  const args = Array.from({ length: argumentCount }, (): Value[] => []);
  return { length, args, peerGroups: [], frameStarts: [], frameEnds: [] };
}

export function frameOffsetOf(value: Exact | null): number {
  return value !== null && value >= 0
    ? Number(value)
    : fail('PLAN', `A frame offset cannot be NULL or negative, but is ${value}`);
}
