// How Parquet and Avro alike store decimals and intervals.

import { fail } from '../runtime/errors.js';
import { toExact } from '../runtime/exact.js';
import type { Exact, Interval } from '../runtime/value.js';
import { viewOf } from './bytes.js';
import { damaged } from './damage.js';

const MAX_DECIMAL_BYTES = 64;

/** A two's complement integer, highest byte first. */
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

export function bigEndianBytes(value: Exact): Uint8Array {
  const bytes: number[] = [];
  for (let rest = BigInt(value); ; rest >>= 8n) {
    bytes.push(Number(rest & 255n));
    if (rest >= -128n && rest < 128n) return Uint8Array.from(bytes.reverse());
  }
}

/** Months, days and milliseconds. All are meant to be unsigned, but DuckDB writes negative months and days. */
export function readInterval(bytes: Uint8Array): Interval {
  const view = viewOf(bytes);
  return { months: view.getInt32(0, true), days: view.getInt32(4, true), nanos: view.getUint32(8, true) * 1e6 };
}

export function intervalBytes({ months, days, nanos }: Interval): Uint8Array {
  const milliseconds = Number(nanos) / 1e6;
  if (Number(nanos) % 1e6 !== 0 || milliseconds !== milliseconds >>> 0) {
    fail('EXECUTION', 'the time of an interval must be whole milliseconds from 0 to 49 days in this format');
  }
  return new Uint8Array(Int32Array.of(months, days, milliseconds).buffer);
}
