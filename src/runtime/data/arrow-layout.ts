// What Sinter reads of apache-arrow's objects. Going by shape serves every copy of the package, and bundles need none.

import type { NumberArray } from '../column.js';

export interface ArrowType {
  readonly typeId: number;
  readonly unit?: number;
  readonly scale?: number;
  readonly precision?: number;
  readonly isSigned?: boolean;
  readonly children?: readonly ArrowField[] | null;
  readonly typeIds?: ArrayLike<number>;
}

export interface ArrowField {
  readonly name: string;
  readonly type: ArrowType;
  readonly nullable: boolean;
  readonly metadata?: ReadonlyMap<string, string>;
}

/** One chunk of a column. In a slice, `offset` applies to the bitmaps only: the other buffers are cut already. */
export interface ArrowData {
  readonly type: ArrowType;
  readonly length: number;
  readonly offset: number;
  readonly stride: number;
  readonly nullCount: number;
  readonly nullBitmap?: Uint8Array;
  readonly values: NumberArray | BigInt64Array | BigUint64Array;
  readonly valueOffsets?: Int32Array | BigInt64Array;
  readonly variadicBuffers?: readonly Uint8Array[];
  readonly typeIds?: Int8Array;
  readonly children: readonly ArrowData[];
  readonly dictionary?: ArrowVector;
  slice?(offset: number, length: number): ArrowData;
}

export interface ArrowVector {
  readonly type: ArrowType;
  readonly data: readonly ArrowData[];
}

export interface ArrowBatch {
  readonly schema: { readonly fields: readonly ArrowField[] };
  readonly data: ArrowData;
}

// The values of `typeId`, from the Arrow format's Schema.fbs.
export const ARROW_NULL = 1;
export const ARROW_INT = 2;
export const ARROW_FLOAT = 3;
export const ARROW_BINARY = 4;
export const ARROW_UTF8 = 5;
export const ARROW_BOOL = 6;
export const ARROW_DECIMAL = 7;
export const ARROW_DATE = 8;
export const ARROW_TIME = 9;
export const ARROW_TIMESTAMP = 10;
export const ARROW_INTERVAL = 11;
export const ARROW_LIST = 12;
export const ARROW_STRUCT = 13;
export const ARROW_UNION = 14;
export const ARROW_FIXED_BINARY = 15;
export const ARROW_FIXED_LIST = 16;
export const ARROW_MAP = 17;
export const ARROW_DURATION = 18;
export const ARROW_LARGE_BINARY = 19;
export const ARROW_LARGE_UTF8 = 20;
export const ARROW_LARGE_LIST = 21;
export const ARROW_BINARY_VIEW = 23;
export const ARROW_UTF8_VIEW = 24;

function isArrowBatch(input: unknown): input is ArrowBatch {
  const batch = input as Partial<ArrowBatch> | undefined;
  return batch?.data?.type?.typeId === ARROW_STRUCT && Array.isArray(batch.schema?.fields);
}

/** The batches of a Table, of a RecordBatch or of an array of them. Undefined for any other input. */
export function arrowBatchesOf(input: object): readonly ArrowBatch[] | undefined {
  const { schema, batches } = input as Partial<ArrowBatch> & { batches?: ArrowBatch[] };
  if (Array.isArray(input)) return isArrowBatch(input[0]) && input.every(isArrowBatch) ? input : undefined;
  return isArrowBatch(input) ? [input] : schema?.fields && batches;
}

/** A buffer as 32-bit words, the least significant first. */
export function wordsOf(values: ArrayBufferView): Int32Array {
  return new Int32Array(values.buffer, values.byteOffset, values.byteLength / 4);
}
