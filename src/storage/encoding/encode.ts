import { representationOf } from '../../../codegen/values/representation.js';
import { isUnsigned, wordCount } from '../../../codegen/values/words.js';
import type { ColumnFacts } from '../../plan/table-source.js';
import { type Column, identityCodes, wideColumn } from '../../runtime/column.js';
import { poolOfBytes, poolOfStrings } from '../../runtime/string-pool.js';
import type { Value } from '../../runtime/value.js';
import type { SqlType } from '../../types/sql-type.js';
import { type Chunk, chunkOfColumn, chunkValueAt, totalLength } from '../chunk.js';
import { type Allocate, allocatePrivate, allocatorFor } from './allocation.js';
import { encodeDictionary } from './dictionary.js';
import { estimateDistinctCount } from './distinct.js';
import { areDistinctValues } from './numbering.js';
import { encodeBigints, encodeNumbers } from './numbers.js';
import { areDistinct, countSortedValues } from './order.js';
import { adjoiningBytes, encodePlainBytes, type PlainBytes } from './plain-bytes.js';
import { areDistinctWords, encodeWords } from './words.js';

export interface EncodedColumn {
  readonly column: Column;
  readonly facts: ColumnFacts;
}

/** Up to this many rows, strings get a dictionary even if none repeats. */
export const SMALL_TABLE_ROWS = 2048;

function lazy<Result>(compute: () => Result): () => Result {
  let kept: { result: Result } | undefined;
  return () => {
    kept ??= { result: compute() };
    return kept.result;
  };
}

/** Undefined if no row is NULL. */
export function joinNulls(chunks: readonly Chunk[], length: number, allocate: Allocate): Uint8Array | undefined {
  let joined: Uint8Array | undefined;
  let at = 0;
  for (const chunk of chunks) {
    const nulls = chunk.nulls?.subarray(0, chunk.length);
    if (nulls && (joined || nulls.includes(1))) {
      joined ??= allocate(Uint8Array, length);
      joined.set(nulls, at);
    }
    at += chunk.length;
  }
  return joined;
}

function encodeWideColumn(
  type: SqlType,
  chunks: readonly Chunk[],
  length: number,
  nulls: Uint8Array | undefined,
): EncodedColumn {
  const shape = { count: wordCount(type), unsigned: isUnsigned(type) };
  const { wide, min, max } = encodeWords(chunks, nulls, shape, allocatorFor(length));
  const column = wideColumn(wide, length, nulls);
  const estimate = lazy(() => estimateDistinctCount([chunkOfColumn(column, length)], 8));
  const unique = lazy(() => !nulls && estimate() > length / 2 && areDistinctWords(wide, length));
  const facts: ColumnFacts = {
    hasNulls: nulls !== undefined,
    min,
    max,
    sorted: false,
    get unique() {
      return unique();
    },
    get distinctCount() {
      return estimate();
    },
  };
  return { column, facts };
}

function encodeNumberColumn(
  type: SqlType,
  chunks: readonly Chunk[],
  length: number,
  nulls: Uint8Array | undefined,
): EncodedColumn {
  const floatClass = type.kind !== 'float' ? undefined : type.bits === 64 ? Float64Array : Float32Array;
  const narrow = encodeNumbers(chunks, nulls, allocatorFor(length), { floatClass });
  if (!narrow && wordCount(type) > 0) return encodeWideColumn(type, chunks, length, nulls);
  const { values, min, max } = narrow ?? encodeBigints(chunks, nulls);
  const sortedCount = lazy(() => (nulls ? undefined : countSortedValues(values, length)));
  const estimate = lazy(() => {
    const span = floatClass || !ArrayBuffer.isView(values) ? length : Math.max(max - min + 1, 0);
    return Math.min(estimateDistinctCount([{ length, values, nulls }], 8), span);
  });
  const unique = lazy(() => {
    if (nulls || (!floatClass && ArrayBuffer.isView(values) && length > 0 && max - min + 1 < length)) return false;
    if (sortedCount() !== undefined) return sortedCount() === length;
    return !floatClass && estimate() > length / 2 && areDistinct(values, length, min, max);
  });
  const facts: ColumnFacts = {
    hasNulls: nulls !== undefined,
    ...(min <= max && { min, max }),
    get sorted() {
      return sortedCount() !== undefined;
    },
    get unique() {
      return unique();
    },
    get distinctCount() {
      return sortedCount() ?? (unique() ? length : estimate());
    },
  };
  return { column: { values, nulls, pool: undefined }, facts };
}

/** Each entry has to be decoded and sorted, and a sample misses most of the rare values in skewed data. */
export const mostDictionaryEntries = (length: number): number =>
  Math.min(length / 4, Math.max(length / 16, 2 ** 15), 2 ** 17);

function encodeStringColumn(chunks: readonly Chunk[], length: number, nulls: Uint8Array | undefined): EncodedColumn {
  const allocate = allocatorFor(length);
  const hasNulls = nulls !== undefined;
  const worthwhileSize = mostDictionaryEntries(length);
  const rough = length <= SMALL_TABLE_ROWS ? 0 : estimateDistinctCount(chunks, 4);
  // Where that may have happened, a larger sample costs far less than a dictionary that is given up.
  const isInDoubt = rough > Math.max(worthwhileSize / 16, 4096) && rough <= worthwhileSize;
  const distinctCount = isInDoubt ? estimateDistinctCount(chunks, 24) : rough;
  const maxSize = Math.max(2 * worthwhileSize, SMALL_TABLE_ROWS);
  const dictionary = distinctCount <= worthwhileSize ? encodeDictionary(chunks, allocate, maxSize) : undefined;
  if (dictionary) {
    const { codes, strings } = dictionary;
    const sorted = lazy(() => !hasNulls && countSortedValues(codes, length) !== undefined);
    const facts: ColumnFacts = {
      hasNulls,
      distinctCount: strings.length,
      dictionarySize: strings.length,
      unique: !hasNulls && strings.length >= length,
      get sorted() {
        return sorted();
      },
    };
    return { column: { values: codes, nulls, pool: poolOfStrings(strings) }, facts };
  }
  const estimate = distinctCount > worthwhileSize ? distinctCount : Math.round(maxSize);
  return plainColumn(adjoiningBytes(chunks) ?? encodePlainBytes(chunks, allocate), length, nulls, estimate);
}

/** Hashing more texts than this, to see if they are a key, would hold up a query that reads few of them. */
const MOST_COMPARED_TEXTS = 2 ** 19;

function plainColumn(
  { offsets, bytes }: PlainBytes,
  length: number,
  nulls: Uint8Array | undefined,
  distinctCount: number,
): EncodedColumn {
  const column: Column = {
    // Code that knows the column to be plain does without them, and fresh memory is the larger part of encoding.
    get values() {
      return identityCodes(length);
    },
    nulls,
    pool: poolOfBytes(offsets, bytes, length),
  };
  const mayBeUnique = !nulls && length <= MOST_COMPARED_TEXTS && distinctCount > length / 2;
  const unique = lazy(() => mayBeUnique && areDistinctValues(column, length));
  const facts: ColumnFacts = {
    hasNulls: nulls !== undefined,
    distinctCount,
    get unique() {
      return unique();
    },
    sorted: false,
    plainBytes: true,
  };
  return { column, facts };
}

function encodeObjectColumn(chunks: readonly Chunk[], length: number, nulls: Uint8Array | undefined): EncodedColumn {
  const values: Value[] = [];
  for (const chunk of chunks) for (let row = 0; row < chunk.length; row++) values.push(chunkValueAt(chunk, row));
  const facts = { hasNulls: nulls !== undefined, distinctCount: length, unique: false, sorted: false };
  return { column: { values, nulls, pool: undefined }, facts };
}

/** Joins a column's chunks into the form that queries read fastest. The costlier facts are found when first asked for. */
export function encodeColumn(type: SqlType, allChunks: readonly Chunk[]): EncodedColumn {
  const chunks = allChunks.filter((chunk) => chunk.length > 0);
  const length = totalLength(chunks);
  const nulls = joinNulls(chunks, length, allocatorFor(length));
  switch (representationOf(type)) {
    case 'string':
      return encodeStringColumn(chunks, length, nulls);
    case 'object':
      return encodeObjectColumn(chunks, length, nulls);
    default:
      return encodeNumberColumn(type, chunks, length, nulls);
  }
}

export function chunkOfEncoded({ column, facts }: EncodedColumn, length: number): Chunk {
  return facts.plainBytes ? { length, nulls: column.nulls, pool: column.pool } : chunkOfColumn(column, length);
}

/** Joins a column's chunks at the least cost, for rows that are read once. */
export function joinChunks(type: SqlType, chunks: readonly Chunk[]): Column {
  const length = totalLength(chunks);
  if (chunks.length === 1 && !chunks[0].words) {
    const { values = identityCodes(length), nulls, pool } = chunks[0];
    return { values, nulls, pool, hasIdentityCodes: !chunks[0].values };
  }
  if (type.kind !== 'string') return encodeColumn(type, chunks).column;
  const { offsets, bytes } = encodePlainBytes(chunks, allocatePrivate);
  return {
    values: identityCodes(length),
    nulls: joinNulls(chunks, length, allocatePrivate),
    pool: poolOfBytes(offsets, bytes),
    hasIdentityCodes: true,
  };
}
