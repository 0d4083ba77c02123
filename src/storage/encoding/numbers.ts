import type { Column, NumberArray } from '../../runtime/column.js';
import type { Exact } from '../../runtime/value.js';
import { type Chunk, chunkValueAt, mapRows, totalLength } from '../chunk.js';
import { type Allocate, type ArrayClass, BLOCK_ROWS, storeBlock } from './allocation.js';
import { type EncodingKernels, kernelsForRows } from './kernels.js';

/** Without a number that is neither NULL nor NaN, `min` is greater than `max`. */
export interface EncodedNumbers {
  readonly values: Column['values'];
  readonly min: number;
  readonly max: number;
}

const doubles = new Float64Array(BLOCK_ROWS);
/** The least and the greatest value of the block that was measured last. */
const bounds = new Float64Array(2);

export function narrowestClass(min: number, max: number): ArrayClass {
  if (min >= -128 && max < 128) return Int8Array;
  if (min >= -32768 && max < 32768) return Int16Array;
  return min >= -(2 ** 31) && max < 2 ** 31 ? Int32Array : Float64Array;
}

/** An integer beyond the safe range comes out beyond it too, though rounded. */
function loadWordsAsDoubles(words: Int32Array, size: number, start: number, count: number): void {
  for (let row = 0; row < count; row++) {
    const first = (start + row) * size;
    let at = first + size - 1;
    let value = words[at];
    while (at > first) value = value * 4294967296 + (words[--at] >>> 0);
    doubles[row] = value;
  }
}

function measureDoubles(count: number): void {
  let min = Infinity;
  let max = -Infinity;
  for (let row = 0; row < count; row++) {
    const value = doubles[row];
    if (value < min) min = value;
    if (value > max) max = value;
  }
  bounds[0] = min;
  bounds[1] = max;
}

function replaceNulls(
  block: Int32Array | Float64Array,
  nulls: Uint8Array,
  start: number,
  count: number,
  standIn: number,
): void {
  for (let row = 0; row < count; row++) if (nulls[start + row] !== 0) block[row] = standIn;
}

/** Brings rows into the kernels' block if they fit it, or else into `doubles`, with `standIn` for NULL, and measures them. */
function loadBlock(
  { values, words, nulls }: Chunk,
  start: number,
  count: number,
  standIn: number,
  kernels: EncodingKernels | undefined,
): Int32Array | Float64Array {
  const source = values as Int32Array;
  const mayBeNarrow = kernels !== undefined && (!nulls || Object.is(standIn | 0, standIn));
  let block: Int32Array | Float64Array = doubles;
  if (words) {
    const rows = source.subarray(words * start, words * (start + count));
    if (mayBeNarrow && (words === 2 || words === 4) && kernels.narrow(rows, words)) block = kernels.integers;
    else loadWordsAsDoubles(source, words, start, count);
  } else if (Array.isArray(values)) {
    for (let row = 0; row < count; row++) doubles[row] = Number(values[start + row]);
  } else {
    if (mayBeNarrow && (source.BYTES_PER_ELEMENT < 4 || values instanceof Int32Array)) block = kernels.integers;
    block.set(source.subarray(start, start + count));
  }
  if (nulls) replaceNulls(block, nulls, start, count, standIn);
  if (block !== kernels?.integers) measureDoubles(count);
  else {
    kernels.measure(count);
    bounds.set(kernels.bounds);
  }
  return block;
}

/** A value of the column, which NULL rows can take without widening its range. */
function standInOf(chunks: readonly Chunk[], nulls: Uint8Array | undefined): Exact | undefined {
  for (let row = nulls?.indexOf(0) ?? -1; nulls && row >= 0; row = nulls.indexOf(0, row + 1)) {
    const [value] = mapRows(chunks, [row], chunkValueAt);
    if (!Number.isNaN(value)) return value as Exact;
  }
  return undefined;
}

/** For integers too wide for words. */
export function encodeBigints(chunks: readonly Chunk[], nulls: Uint8Array | undefined): EncodedNumbers {
  const standIn = standInOf(chunks, nulls) ?? 0;
  const values: Exact[] = [];
  let min = Infinity;
  let max = -Infinity;
  for (const chunk of chunks) {
    for (let row = 0; row < chunk.length; row++) {
      const value = (chunkValueAt(chunk, row) as Exact | null) ?? standIn;
      min = Math.min(min, Number(value));
      max = Math.max(max, Number(value));
      values.push(value);
    }
  }
  return { values, min, max };
}

/** Rising values would otherwise start in an array that turns out too narrow. */
function boundsOfLast(chunks: readonly Chunk[], standIn: number): [min: number, max: number] {
  const last = chunks.at(-1);
  if (!last || last.length === 0 || totalLength(chunks) < 16 * BLOCK_ROWS) return [Infinity, -Infinity];
  loadBlock(last, last.length - 1, 1, standIn, undefined);
  return [bounds[0], bounds[1]];
}

/**
 * Joins chunks of numbers in one pass. Floats go into `floatClass`. Integers go into the narrowest array from `least` on,
 * which is widened as blocks call for it, and a lone chunk that is as narrow as can be is kept as it is. An integer beyond 2^53
 * gives undefined.
 */
export function encodeNumbers(
  chunks: readonly Chunk[],
  nulls: Uint8Array | undefined,
  allocate: Allocate,
  { floatClass, least }: { readonly floatClass?: ArrayClass; readonly least?: typeof Int32Array } = {},
): EncodedNumbers | undefined {
  const length = totalLength(chunks);
  const standIn = standInOf(chunks, nulls);
  if (typeof standIn === 'bigint') return undefined;
  const lone =
    chunks.length === 1 && !nulls && !chunks[0].words && ArrayBuffer.isView(chunks[0].values)
      ? chunks[0].values
      : undefined;
  const kernels = floatClass ? undefined : kernelsForRows(length);
  let target: NumberArray | undefined;
  let [min, max] = boundsOfLast(chunks, standIn ?? 0);
  let at = 0;
  for (const chunk of chunks) {
    for (let start = 0; start < chunk.length; start += BLOCK_ROWS) {
      const count = Math.min(BLOCK_ROWS, chunk.length - start);
      const block = loadBlock(chunk, start, count, standIn ?? 0, kernels);
      min = Math.min(min, bounds[0]);
      max = Math.max(max, bounds[1]);
      const isWide = Math.max(-min, max) > Number.MAX_SAFE_INTEGER || (chunk.unsigned && bounds[0] < 0);
      if (isWide && !floatClass) return undefined;
      const narrowest = floatClass ?? narrowestClass(min, max);
      const kind = least && least.BYTES_PER_ELEMENT > narrowest.BYTES_PER_ELEMENT ? least : narrowest;
      if (lone instanceof kind) target = lone;
      else if (!(target instanceof kind)) {
        const wider = allocate(kind, length);
        if (target) wider.set((target as NumberArray).subarray(0, at));
        target = wider;
      }
      if (target !== lone) storeBlock(target, at, block, count, kernels);
      at += count;
    }
  }
  const values = target ?? allocate(floatClass ?? Int8Array, 0);
  return nulls && standIn === undefined ? { values, min: Infinity, max: -Infinity } : { values, min, max };
}
