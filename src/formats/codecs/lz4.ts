// LZ4's block and frame formats: https://github.com/lz4/lz4/tree/dev/doc

import { ByteBuffer, viewOf } from '../bytes.js';
import { damaged } from '../damage.js';
import { findMatches } from './matches.js';
import { xxh32 } from './xxh32.js';

const FRAME_MAGIC = 0x184d2204;
const FRAME_BLOCK_BYTES = 2 ** 22;
/** Independent blocks of up to 4 MiB with no checksums, and the header's own checksum. */
const FRAME_DESCRIPTOR = [0x60, 0x70, 0x73];

const broken = (): never => damaged('the LZ4 data is damaged');
const mismatch = (): never => damaged('the LZ4 data does not match its checksum');

/** Adds a block to `output` at `start`, and gives where it ends. A match may reach back before `start`. */
function unpackBlock(input: Uint8Array, output: Uint8Array, start: number): number {
  let from = 0;
  let to = start;
  while (from < input.length) {
    const token = input[from++];
    let length = token >> 4;
    if (length === 15) {
      do length += input[from];
      while (input[from++] === 255);
    }
    if (!(from + length <= input.length && to + length <= output.length)) broken();
    if (length > 32) output.set(input.subarray(from, from + length), to);
    else for (let index = 0; index < length; index++) output[to + index] = input[from + index];
    from += length;
    to += length;
    if (from === input.length) break;
    const distance = input[from] | (input[from + 1] << 8);
    from += 2;
    length = (token & 15) + 4;
    if (length === 19) {
      do length += input[from];
      while (input[from++] === 255);
    }
    if (!(from <= input.length && distance > 0 && distance <= to && to + length <= output.length)) broken();
    if (length > 32 && distance >= length) output.copyWithin(to, to - distance, to - distance + length);
    else for (let index = to; index < to + length; index++) output[index] = output[index - distance];
    to += length;
  }
  return to;
}

export function unpackLz4Block(input: Uint8Array, output: Uint8Array): void {
  if (unpackBlock(input, output, 0) !== output.length) broken();
}

export function unpackLz4Frame(input: Uint8Array, output: Uint8Array): void {
  const view = viewOf(input);
  let [from, to] = [0, 0];
  const word = (): number => {
    from += 4;
    return from <= input.length ? view.getUint32(from - 4, true) : broken();
  };
  while (from < input.length) {
    if (word() !== FRAME_MAGIC) broken();
    const [flags, first] = [input[from], to];
    const descriptor = input.subarray(from, from + 2 + (flags & 8 ? 8 : 0) + (flags & 1 ? 4 : 0));
    from += descriptor.length;
    if (input[from++] !== ((xxh32(descriptor) >> 8) & 255)) mismatch();
    for (let header = word(); header !== 0; header = word()) {
      const [size, isStored] = [header & 0x7fffffff, header >= 2 ** 31];
      if (from + size > input.length || (isStored && to + size > output.length)) broken();
      const block = input.subarray(from, from + size);
      if (isStored) output.set(block, to);
      to = isStored ? to + size : unpackBlock(block, output, to);
      from += size;
      if (flags & 16 && word() !== xxh32(block)) mismatch();
    }
    if (flags & 4 && word() !== xxh32(output.subarray(first, to))) mismatch();
  }
  if (to !== output.length) broken();
}

/** Parquet's first LZ4 codec, which some writers took for Hadoop's framing, some for LZ4's, and some for none. */
export function unpackHadoopLz4(input: Uint8Array, output: Uint8Array): void {
  const view = viewOf(input);
  const blocks: [Uint8Array, Uint8Array][] = [];
  let [from, to] = [0, 0];
  while (from + 8 <= input.length) {
    const [unpacked, stored] = [view.getUint32(from), view.getUint32(from + 4)];
    blocks.push([input.subarray(from + 8, from + 8 + stored), output.subarray(to, to + unpacked)]);
    from += 8 + stored;
    to += unpacked;
  }
  if (from === input.length && to === output.length) for (const block of blocks) unpackLz4Block(...block);
  else if (input.length >= 4 && view.getUint32(0, true) === FRAME_MAGIC) unpackLz4Frame(input, output);
  else unpackLz4Block(input, output);
}

export function packLz4Block(input: Uint8Array, output: ByteBuffer): void {
  const putLength = (length: number): void => {
    for (let left = length - 15; left >= 0; left -= 255) output.push(Math.min(left, 255));
  };
  const putLiterals = (start: number, end: number, matchLength: number): void => {
    output.push((Math.min(end - start, 15) << 4) | Math.min(matchLength, 15));
    putLength(end - start);
    if (end - start > 16) output.append(input.subarray(start, end));
    else for (let index = start; index < end; index++) output.push(input[index]);
  };
  const rest = findMatches(input, (literals, start, distance, length) => {
    putLiterals(literals, start, length - 4);
    output.push(distance);
    output.push(distance >> 8);
    putLength(length - 4);
  });
  putLiterals(rest, input.length, 0);
}

export function packLz4Frame(input: Uint8Array): Uint8Array {
  const output = new ByteBuffer(input.length + 32);
  output.append(Uint8Array.of(0, 0, 0, 0, ...FRAME_DESCRIPTOR));
  output.view.setUint32(0, FRAME_MAGIC, true);
  for (let start = 0; start < input.length; start += FRAME_BLOCK_BYTES) {
    const block = input.subarray(start, start + FRAME_BLOCK_BYTES);
    const header = output.length;
    output.append(new Uint8Array(4));
    packLz4Block(block, output);
    const size = output.length - header - 4;
    if (size >= block.length) {
      output.length = header + 4;
      output.append(block);
    }
    output.view.setUint32(header, size < block.length ? size : 2 ** 31 + block.length, true);
  }
  output.append(new Uint8Array(4));
  return output.content();
}
