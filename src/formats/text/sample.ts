import { fail } from '../../runtime/errors.js';
import type { FormatOptions } from '../file-format.js';

/** A file with more columns is refused. */
export const MAX_COLUMNS = 20000;

/** How much of a file its types are inferred from. */
export interface SampleSize {
  readonly rows: number;
  readonly bytes: number;
}

export function sampleSize({ schemaInferMaxRec: rows }: FormatOptions): SampleSize {
  if (rows === undefined) return { rows: Infinity, bytes: 1 << 22 };
  if ((rows as number) < -1) fail('PLAN', `The option schemaInferMaxRec must be a number of rows, or -1, not ${rows}`);
  return { rows: rows === -1 ? Infinity : (rows as number), bytes: Infinity };
}

export const INFER_ALL = 'Set schemaInferMaxRec to -1 to infer the types from the whole file';
