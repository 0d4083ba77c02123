import { toExact } from '../runtime/exact.js';
import type { Exact } from '../runtime/value.js';
import { damaged } from './damage.js';

const MAX_DECIMAL_BYTES = 64;

/** A two's complement integer, highest byte first, as Parquet and Avro store decimals. */
export function readBigEndian(bytes: Uint8Array, start: number, end: number): Exact {
  if (end - start > MAX_DECIMAL_BYTES) damaged(`a decimal has ${end - start} bytes`);
  if (start === end) return 0;
  let value = (bytes[start] << 24) >> 24;
  let index = start + 1;
  for (; index < end && Math.abs(value) < 2 ** 44; index++) value = value * 256 + bytes[index];
  if (index === end) return value;
  let wide = BigInt(value);
  for (; index < end; index++) wide = (wide << 8n) | BigInt(bytes[index]);
  return toExact(wide);
}
