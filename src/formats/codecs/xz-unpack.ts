// The .xz container, with the LZMA2 filter alone: https://tukaani.org/xz/xz-file-format.txt

import { ByteBuffer, hasMagic, viewOf } from '../bytes.js';
import { checkBlockSize, damaged } from '../damage.js';
import { crc32 } from './checksums.js';
import { Lookahead } from './lookahead.js';
import { adapt, LzmaModel, type RangeCoder } from './lzma.js';

export const XZ_MAGIC = '\xfd7zXZ\0';
export const LZMA2_FILTER = 0x21;

const broken = (): never => damaged('the xz data is damaged');

class RangeDecoder implements RangeCoder {
  readonly #bytes: Uint8Array;
  #position = 5;
  /** The range and the code, which as fields would be boxed. */
  readonly #state = new Uint32Array(2);

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
    this.#state.set([0xffffffff, bytes.length < 5 ? broken() : viewOf(bytes).getUint32(1)]);
  }

  bit(probabilities: Uint16Array, index: number): number {
    const bound = Math.imul(this.#state[0] >>> 11, probabilities[index]) >>> 0;
    const bit = this.#split(bound, this.#state[0] - bound);
    probabilities[index] = adapt(probabilities[index], bit);
    return bit;
  }

  evenBit(): number {
    return this.#split(this.#state[0] >>> 1, this.#state[0] >>> 1);
  }

  #split(zeroRange: number, oneRange: number): number {
    const state = this.#state;
    const bit = state[1] >= zeroRange ? 1 : 0;
    state[0] = bit ? oneRange : zeroRange;
    if (bit) state[1] -= zeroRange;
    if (state[0] < 2 ** 24) {
      state[0] <<= 8;
      state[1] = (state[1] << 8) | (this.#bytes[this.#position++] ?? broken());
    }
    return bit;
  }

  isFinished(): boolean {
    return this.#position === this.#bytes.length && this.#state[1] === 0;
  }
}

/** The window only ever loses multiples of 16 bytes, so positions in it serve the model as those in the stream. */
function decodeChunk(input: Uint8Array, model: LzmaModel, window: ByteBuffer, size: number): void {
  const coder = new RangeDecoder(input);
  window.reserve(size);
  const { bytes } = window;
  const end = window.length + size;
  for (let at = window.length; at < end; ) {
    if (model.isMatch(coder, at, 0)) {
      const stop = at + model.match(coder, at, 0, 0);
      const distance = model.distances[0];
      if (distance > at || stop > end) broken();
      for (; at < stop; at++) bytes[at] = bytes[at - distance];
    } else {
      bytes[at] = model.literal(coder, at, bytes[at - 1] ?? 0, bytes[at - model.distances[0]] ?? 0, 0);
      at++;
    }
  }
  window.length = end;
  if (!coder.isFinished()) broken();
}

async function* unpackLzma2(source: Lookahead, dictionaryBytes: number): AsyncGenerator<Uint8Array> {
  const window = new ByteBuffer();
  const size = async (): Promise<number> => viewOf(await source.take(2)).getUint16(0) + 1;
  let model: LzmaModel | undefined;
  let properties: number | undefined;
  for (let [control] = await source.take(1); control !== 0; [control] = await source.take(1)) {
    if (control === 1 || control >= 0xe0) window.length = 0;
    if (window.length > 1.5 * dictionaryBytes + 2 ** 20) {
      const dropped = (window.length - dictionaryBytes) & ~15;
      window.bytes.copyWithin(0, dropped, window.length);
      window.length -= dropped;
    }
    const start = checkBlockSize(window.length, 'the dictionary');
    if (control < 0x80) window.append(control > 2 ? broken() : await source.take(await size()));
    else {
      const [unpacked, stored] = [((control & 31) << 16) + (await size()), await size()];
      if (control >= 0xc0) [properties] = await source.take(1);
      if (control >= 0xa0) model = properties !== undefined && properties < 225 ? new LzmaModel(properties) : broken();
      decodeChunk(await source.take(stored), model ?? broken(), window, unpacked);
    }
    yield window.bytes.slice(start, window.length);
  }
}

async function takeVarint(source: Lookahead): Promise<number> {
  let value = 0;
  for (let scale = 1; scale < 2 ** 63; scale *= 128) {
    const [byte] = await source.take(1);
    value += (byte & 127) * scale;
    if (byte < 128) return value;
  }
  return broken();
}

function dictionarySize(header: Uint8Array): number {
  if (crc32(header.subarray(0, -4)) !== viewOf(header).getUint32(header.length - 4, true)) broken();
  let at = 2;
  for (const flag of [64, 128]) if (header[1] & flag) while (header[at++] > 127);
  if (header[1] & 3 || header[at] !== LZMA2_FILTER) damaged('xz filters other than LZMA2 are not supported');
  return (2 | (header[at + 2] & 1)) * 2 ** ((header[at + 2] >> 1) + 11);
}

/** The low and the high halves of the table of CRC-64. */
const CRC64_TABLE = new Int32Array(512);
for (let byte = 0; byte < 256; byte++) {
  let remainder = BigInt(byte);
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >> 1n) ^ (remainder & 1n ? 0xc96c5795d7870f42n : 0n);
  CRC64_TABLE.set([Number(remainder & 0xffffffffn), Number(remainder >> 32n)], 2 * byte);
}

function updateCrc64(crc: Int32Array, bytes: Uint8Array): void {
  let low = ~crc[0];
  let high = ~crc[1];
  for (let index = 0; index < bytes.length; index++) {
    const entry = 2 * ((low ^ bytes[index]) & 255);
    low = ((low >>> 8) | (high << 24)) ^ CRC64_TABLE[entry];
    high = (high >>> 8) ^ CRC64_TABLE[entry + 1];
  }
  crc.set([~low, ~high]);
}

/** Checks CRC-32 and CRC-64, and passes over SHA-256. */
export async function* unpackXz(input: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const source = new Lookahead(input);
  const align = (): Promise<unknown> => source.take((4 - (source.position % 4)) % 4);
  do {
    const header = await source.take(12);
    const check = hasMagic(header, XZ_MAGIC) ? header[7] & 15 : broken();
    let blocks = 0;
    for (let [words] = await source.peek(1); words !== 0; [words] = await source.peek(1), blocks++) {
      const crc = new Int32Array(2);
      for await (const piece of unpackLzma2(source, dictionarySize(await source.take(4 * (words ?? 0) + 4)))) {
        if (check === 1) crc[0] = crc32(piece, crc[0] >>> 0);
        if (check === 4) updateCrc64(crc, piece);
        yield piece;
      }
      await align();
      const stated = await source.take(check === 0 ? 0 : 4 << Math.floor((check - 1) / 3));
      const found = new Uint8Array(crc.buffer);
      if ((check === 1 || check === 4) && stated.some((byte, index) => byte !== found[index])) broken();
    }
    await source.take(1);
    if ((await takeVarint(source)) !== blocks) broken();
    for (let left = 2 * blocks; left > 0; left--) await takeVarint(source);
    await align();
    if (!hasMagic(await source.take(16), 'YZ', 14)) broken();
    while ((await source.peek(1))[0] === 0) source.pass(1);
  } while ((await source.peek(1)).length > 0);
}
