// Snappy's raw format: https://github.com/google/snappy/blob/main/format_description.txt

import { viewOf } from '../bytes.js';
import { damaged } from '../damage.js';

/** The size that a block unpacks to. */
export function snappySize(input: Uint8Array): number {
  let size = 0;
  for (let index = 0; index < 5 && index < input.length; index++) {
    size += (input[index] & 127) * 2 ** (7 * index);
    if (input[index] < 128) return size;
  }
  return damaged('the Snappy data has no length');
}

/** Where the elements begin, in a block that must unpack to `size` bytes. */
export function firstElement(input: Uint8Array, size: number): number {
  if (snappySize(input) !== size) damaged('the Snappy data has another length than is stated');
  return input.findIndex((byte) => byte < 128) + 1;
}

/** Fills `output` exactly. */
export function unpackSnappy(input: Uint8Array, output: Uint8Array): void {
  const [source, target] = [viewOf(input), viewOf(output)];
  cursor[0] = firstElement(input, output.length);
  cursor[1] = 0;
  while (cursor[0] < input.length) {
    unpackShortElements(source, target, Math.min(input.length - 24, cursor[0] + STRETCH), output.length - 72);
    if (cursor[0] < input.length) unpackElement(input, output);
  }
  if (cursor[1] !== output.length) damaged('the Snappy data ends early');
}

/** The positions in the input and in the output. */
const cursor = /* @__PURE__ */ new Int32Array(2);
/** Returning now and then lets V8 swap in optimized code during the first page. */
const STRETCH = 16384;

/**
 * Columns of numbers are made of elements of a few bytes. These are moved in whole words, which may run past an
 * element's end, so this keeps away from the ends of both arrays. It stops at any element of another kind.
 */
function unpackShortElements(source: DataView, target: DataView, sourceLimit: number, targetLimit: number): void {
  let from = cursor[0];
  let to = cursor[1];
  while (from < sourceLimit && to < targetLimit) {
    const word = source.getInt32(from, true);
    const kind = word & 3;
    let length = (((word & 255) >> 2) + 1) | 0;
    if (kind === 0) {
      if (length > 16) break;
      target.setInt32(to, source.getInt32((from + 1) | 0, true), true);
      if (length > 4) {
        target.setInt32((to + 4) | 0, source.getInt32((from + 5) | 0, true), true);
        target.setInt32((to + 8) | 0, source.getInt32((from + 9) | 0, true), true);
        target.setInt32((to + 12) | 0, source.getInt32((from + 13) | 0, true), true);
      }
      from = (from + length + 1) | 0;
    } else {
      // Which of the two short kinds of copy comes next cannot be predicted, so a mask chooses.
      const isNear = (kind - 2) >> 31;
      const distance = ((((word & 224) << 3) | ((word >> 8) & 255)) & isNear) | ((word >> 8) & 65535 & ~isNear);
      length = ((((word >> 2) & 7) + 4) & isNear) | (length & ~isNear) | 0;
      const start = (to - distance) | 0;
      if (kind === 3 || distance < 4 || start < 0) break;
      target.setInt32(to, target.getInt32(start, true), true);
      target.setInt32((to + 4) | 0, target.getInt32((start + 4) | 0, true), true);
      for (let done = 8; done < length; done = (done + 4) | 0) {
        target.setInt32((to + done) | 0, target.getInt32((start + done) | 0, true), true);
      }
      from = (from + kind + 1) | 0;
    }
    to = (to + length) | 0;
  }
  cursor[0] = from;
  cursor[1] = to;
}

function littleEndian(input: Uint8Array, start: number, width: number): number {
  let value = 0;
  for (let index = width - 1; index >= 0; index--) value = value * 256 + input[start + index];
  return value;
}

function unpackElement(input: Uint8Array, output: Uint8Array): void {
  const tag = input[cursor[0]];
  const kind = tag & 3;
  const from = cursor[0] + 1;
  const to = cursor[1];
  const width = kind === 0 ? Math.max((tag >> 2) - 59, 0) : kind === 3 ? 4 : kind;
  if (from + width > input.length) damaged('the Snappy data ends early');
  const operand = littleEndian(input, from, width);
  const length = kind === 1 ? ((tag >> 2) & 7) + 4 : (kind === 0 && width > 0 ? operand : tag >> 2) + 1;
  const end = from + width + (kind === 0 ? length : 0);
  const distance = kind === 1 ? ((tag >> 5) << 8) + operand : operand;
  if (end > input.length || to + length > output.length || (kind !== 0 && (distance === 0 || distance > to))) {
    damaged('the Snappy data is damaged');
  }
  if (kind === 0) output.set(input.subarray(end - length, end), to);
  else for (let index = to; index < to + length; index++) output[index] = output[index - distance];
  cursor[0] = end;
  cursor[1] = to + length;
}
