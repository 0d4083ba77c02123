import type { NumberArray } from '../../runtime/column.js';
import type { EncodingKernels } from './kernels.js';

/** Worker threads read tables of more rows than this. */
const SHARED_ROWS = 50_000;

export interface ArrayClass<Instance extends NumberArray = NumberArray> {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): Instance;
  new (buffer: ArrayBuffer): Instance;
}

export type Allocate = <Instance extends NumberArray>(kind: ArrayClass<Instance>, length: number) => Instance;

export const allocatePrivate: Allocate = (kind, length) => new kind(length);

let onShared: ((buffer: SharedArrayBuffer) => void) | undefined;

/** `listener` hears of each new buffer in shared memory, before it is filled. */
export function whenAllocating<Result>(listener: typeof onShared, action: () => Result): Result {
  const outer = onShared;
  onShared = listener;
  try {
    return action();
  } finally {
    onShared = outer;
  }
}

const allocateShared: Allocate = (kind, length) => {
  const buffer = new SharedArrayBuffer(length * kind.BYTES_PER_ELEMENT);
  onShared?.(buffer);
  return new kind(buffer as unknown as ArrayBuffer);
};

export function allocatorFor(rowCount: number): Allocate {
  return rowCount > SHARED_ROWS && typeof SharedArrayBuffer === 'function' ? allocateShared : allocatePrivate;
}

/** For arrays that are written in place. Other threads must see the writes, so they may not be given copies. */
export const allocateChanging = /* @__PURE__ */ allocatorFor(Infinity);

/** Columns are worked on in blocks that fit the first-level cache, so that every loop sees one kind of array. */
export const BLOCK_ROWS = 2048;

const staging = new ArrayBuffer(8 * BLOCK_ROWS);

/** Converting into shared memory goes value by value; converting in private memory and then copying is three times as fast. */
export function storeBlock(
  target: NumberArray,
  at: number,
  block: NumberArray,
  count: number,
  kernels?: EncodingKernels,
): void {
  if (block === kernels?.integers && target.BYTES_PER_ELEMENT < 4) {
    kernels.pack(target, at, count);
    return;
  }
  const source = count === block.length ? block : block.subarray(0, count);
  if (target.constructor === block.constructor) {
    target.set(source, at);
    return;
  }
  const converted = new (target.constructor as Int8ArrayConstructor)(staging, 0, count);
  converted.set(source);
  target.set(converted, at);
}
