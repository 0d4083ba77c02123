import type { FormatOptions } from '../file-format.js';

/** A file with more columns is refused. */
export const MAX_COLUMNS = 20000;

/** How much of a file its types are inferred from. */
export interface SampleSize {
  readonly rows: number;
  readonly bytes: number;
}

export function sampleSize({ schemaInferMaxRec, inferAll }: FormatOptions): SampleSize {
  const rows = inferAll ? Infinity : (schemaInferMaxRec as number | undefined);
  return rows === undefined ? { rows: Infinity, bytes: 1 << 22 } : { rows, bytes: Infinity };
}

export const INFER_ALL = 'Set inferAll to true to infer the types from the whole file';
