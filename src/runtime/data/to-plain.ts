// From `Value`s that are not NULL to what row objects hold.

import { fail } from '../errors.js';
import { decimalAsFloat, decimalAsText, wideDecimalAsFloat } from '../scalar/decimal.js';
import type { Exact, Interval, Value } from '../value.js';

export interface PlainOptions {
  readonly int64?: 'number' | 'bigint';
  readonly decimal?: 'number' | 'string';
}

export type PlainWriter = (value: never, options: PlainOptions) => unknown;

export function plainSelf(value: Value): Value {
  return value;
}

export function plainInt64(value: Exact, options: PlainOptions, column: string): Exact {
  if (options.int64 === 'bigint') return BigInt(value);
  if (typeof value === 'number') return value;
  return fail(
    'EXECUTION',
    `Column "${column}" holds ${value}, which a number cannot hold exactly: pass { int64: 'bigint' }`,
  );
}

export function plainDecimal(value: Exact, options: PlainOptions, scale: number, factor: number): number | string {
  if (options.decimal === 'string') return decimalAsText(value, scale);
  // `factor` is 0 where the power of ten is no exact double.
  return factor ? decimalAsFloat(value, factor, scale) : wideDecimalAsFloat(value, scale);
}

/** A tick is `multiplier / divisor` milliseconds. Finer parts are dropped toward the past. */
export function plainDate(value: Exact, _: PlainOptions, column: string, multiplier: number, divisor: number): Date {
  const rest = typeof value === 'number' ? value % divisor : Number(value % BigInt(divisor));
  const whole = typeof value === 'number' ? (value - rest) / divisor : Number(value / BigInt(divisor));
  const time = (rest < 0 ? whole - 1 : whole) * multiplier;
  if (Math.abs(time) > 864e13) fail('EXECUTION', `Column "${column}" holds a time that is beyond the range of a Date`);
  return new Date(time);
}

/** `HH:MM:SS`, and a fraction of three, six or nine digits if there is one. */
export function plainTime(value: number, _: PlainOptions, digits: number): string {
  const fraction = String(value % 10 ** digits)
    .padStart(digits, '0')
    .replace(/(000)+$|^0$/, '');
  return new Date(Math.floor(value / 10 ** digits) * 1000).toISOString().slice(11, 19) + (fraction && `.${fraction}`);
}

/** In milliseconds. */
export function plainDuration(value: Exact, _: PlainOptions, digits: number): number {
  return digits === 0 ? Number(value) * 1000 : Number(value) / 10 ** (digits - 3);
}

export function plainInterval({ months, days, nanos }: Interval, options: PlainOptions, column: string): object {
  return { months, days, nanoseconds: plainInt64(nanos, options, column) };
}

/** A copy, since the value may be a view of a table's memory. */
export function plainBinary(value: Uint8Array): Uint8Array {
  return new Uint8Array(value);
}

function plainOrNull(value: Value, options: PlainOptions, write: PlainWriter): unknown {
  return value === null ? null : write(value as never, options);
}

export function plainList(value: readonly Value[], options: PlainOptions, write: PlainWriter): unknown[] {
  return value.map((element) => plainOrNull(element, options, write));
}

export function plainTuple(value: readonly Value[], options: PlainOptions, writers: readonly PlainWriter[]): unknown[] {
  return value.map((item, index) => plainOrNull(item, options, writers[index]));
}

export function plainStruct(
  value: readonly Value[],
  options: PlainOptions,
  names: readonly string[],
  writers: readonly PlainWriter[],
): object {
  return Object.fromEntries(plainTuple(value, options, writers).map((item, index) => [names[index], item]));
}

/** For a map whose keys are strings. */
export function plainRecord(value: readonly Value[], options: PlainOptions, writeEntry: PlainWriter): object {
  return Object.fromEntries(plainList(value, options, writeEntry) as [string, unknown][]);
}

export function plainUnion(
  [member, item]: readonly Value[],
  options: PlainOptions,
  writers: readonly PlainWriter[],
): unknown {
  return plainOrNull(item, options, writers[member as number]);
}
