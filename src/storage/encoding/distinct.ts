import { hashBytes } from '../../runtime/bytes/compare.js';
import { foldString } from '../../runtime/engine/hashing.js';
import type { StringPool } from '../../runtime/string-pool.js';
import { encodedPool } from '../../runtime/string-pool.js';
import { type Chunk, mapRows, totalLength } from '../chunk.js';
import { hashWords } from './words.js';

const float = new Float64Array(1);
const floatWords = new Int32Array(float.buffer);

export function hashNumber(value: number): number {
  float[0] = value;
  const mixed = Math.imul(floatWords[0], 0x85ebca6b) ^ floatWords[1];
  return Math.imul(mixed ^ (mixed >>> 15), 0x9e3779b1);
}

function hashString(pool: StringPool, code: number): number {
  if (pool.strings) return foldString(pool.strings[code]);
  const { bytes, offsets } = encodedPool(pool);
  return hashBytes(bytes, offsets[code], offsets[code + 1]);
}

function hashRow({ values, nulls, pool, words }: Chunk, row: number): number {
  if (nulls?.[row]) return Number.NaN;
  if (words) return hashWords(values as Int32Array, row * words, words);
  const value = values ? Number(values[row]) : row;
  return pool ? hashString(pool, value) : hashNumber(value);
}

/** Takes each row by the same chance, whatever was taken before it, so the order of the values does not matter. */
function sampleRows(length: number, chance: number): number[] {
  const rows: number[] = [];
  const scale = 1 / Math.log1p(-chance);
  // A fixed seed keeps plans the same from run to run.
  let state = 0x2545f491;
  for (let row = -1; ; ) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    row += 1 + Math.floor(Math.log((state >>> 0) / 2 ** 32) * scale);
    if (row >= length) return rows;
    rows.push(row);
  }
}

/** Numbers are fetched in a loop of their own, in which the cache misses overlap. NULLs are left out. */
function hashSample(chunks: readonly Chunk[], rows: readonly number[]): Int32Array {
  const [{ values, nulls, pool, words }] = chunks;
  if (chunks.length > 1 || pool || words || !ArrayBuffer.isView(values))
    return new Int32Array(mapRows(chunks, rows, hashRow).filter((hash) => !Number.isNaN(hash)));
  const present = nulls ? rows.filter((row) => nulls[row] === 0) : rows;
  const numbers = new Float64Array(present.length);
  for (let index = 0; index < present.length; index++) numbers[index] = values[present[index]];
  return Int32Array.from(numbers, hashNumber);
}

/**
 * Estimates from how many values a sample holds once and twice (Chao and Lin, "Nonparametric lower bounds for species
 * richness and shared species richness under sampling without replacement", 2012). Repeats show up in a sample of a
 * few times the root of the rows, `effort` times here, even where each value has only a few of them.
 */
export function estimateDistinctCount(chunks: readonly Chunk[], effort: number): number {
  const length = totalLength(chunks);
  const chance = Math.min(1, Math.max(1024, effort * Math.sqrt(length)) / length);
  const sorted = hashSample(chunks, sampleRows(length, chance)).sort();
  let [seen, once, twice] = [0, 0, 0];
  for (let start = 0, end = 0; start < sorted.length; start = end) {
    while (end < sorted.length && sorted[end] === sorted[start]) end++;
    seen++;
    if (end - start === 1) once++;
    if (end - start === 2) twice++;
  }
  const unseen = once === 0 || chance === 1 ? 0 : (once * once) / (2 * twice + (once * chance) / (1 - chance));
  return Math.min(length, Math.round(seen + unseen));
}
