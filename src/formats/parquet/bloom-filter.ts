// Split block Bloom filters: https://github.com/apache/parquet-format/blob/master/BloomFilter.md

import type { Value } from '../../runtime/value.js';
import { viewOf } from '../bytes.js';
import { Xxh64 } from '../codecs/xxh64.js';
import type { InputFile } from '../file-format.js';
import type { ColumnFilter } from '../filters.js';
import type { LeafField } from './schema.js';
import { thriftStructOf } from './thrift.js';

const SALTS = [0x47b6137b, 0x44974d91, 0x8824ad5b, 0xa2b7289d, 0x705495c7, 0x2df1424b, 0x9efc4947, 0x5c6bfb31];
const BLOCK_BYTES = 32;
const HEADER_BYTES = 40;
/** With more values, one of them is likely to pass by chance. */
const MOST_VALUES = 32;

const encoder = /* @__PURE__ */ new TextEncoder();

/** The one way in which a value can be stored, if there is just one. */
function plainBytes(value: Value, { physical, type }: LeafField): Uint8Array | undefined {
  if ((typeof value === 'number' || typeof value === 'bigint') && (physical === 'int32' || physical === 'int64'))
    return new Uint8Array(BigInt64Array.of(BigInt(value)).buffer, 0, physical === 'int32' ? 4 : 8);
  if (typeof value === 'string') return /[\ufffd\p{Surrogate}]/u.test(value) ? undefined : encoder.encode(value);
  return type.kind === 'binary' && value instanceof Uint8Array ? value : undefined;
}

/** The hashes of the values that pass a condition, if they are few and known. */
export function soughtHashes(condition: ColumnFilter, leaf: LeafField): bigint[] | undefined {
  const isEquality = condition.kind === 'comparison' && condition.operator === '=';
  const values = isEquality ? [condition.value] : condition.kind === 'inList' ? condition.values : undefined;
  if (!values || values.length > MOST_VALUES) return undefined;
  const hashes: bigint[] = [];
  for (const value of values) {
    const bytes = plainBytes(value, leaf);
    if (!bytes) return undefined;
    const hash = new Xxh64();
    hash.update(bytes);
    hashes.push(hash.digest());
  }
  return hashes;
}

/** False only if the filter at `offset` makes sense and has none of the hashes. */
export async function mayHoldAny(file: InputFile, offset: number, hashes: readonly bigint[]): Promise<boolean> {
  const header = offset < file.size ? thriftStructOf(await file.read(offset, HEADER_BYTES)) : undefined;
  const [, size, ...kinds] = header?.fields ?? [];
  const isKnown = kinds.length >= 3 && kinds.slice(0, 3).every((kind) => Array.isArray(kind) && kind[1] !== undefined);
  if (!header || !isKnown || typeof size !== 'number' || size <= 0 || size % BLOCK_BYTES !== 0) return true;
  if (offset + header.length + size > file.size) return true;
  for (const hash of hashes) {
    const block = Number(((hash >> 32n) * BigInt(size / BLOCK_BYTES)) >> 32n);
    const words = viewOf(await file.read(offset + header.length + block * BLOCK_BYTES, BLOCK_BYTES));
    const key = Number(BigInt.asIntN(32, hash));
    if (SALTS.every((salt, word) => (words.getInt32(4 * word, true) >>> (Math.imul(key, salt) >>> 27)) & 1))
      return true;
  }
  return false;
}
