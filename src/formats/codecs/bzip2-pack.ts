import { ByteBuffer } from '../bytes.js';
import {
  BLOCK_MARK,
  blockChecksum,
  combineChecksums,
  END_MARK,
  moveToFront,
  SYMBOLS_PER_TABLE,
} from './bzip2-unpack.js';
import type { StreamPacker } from './stream-codecs.js';

const LONGEST_CODE = 17;

type PutBits = (count: number, value: number) => void;

/** Small blocks by default, since sorting one holds up the event loop. */
export function bzip2Packer(level = 2): StreamPacker {
  const output = new ByteBuffer();
  let [held, heldBits, combined] = [0, 0, 0];
  const put: PutBits = (count, value) => {
    held = (held << count) | (value & ((1 << count) - 1));
    for (heldBits += count; heldBits >= 8; heldBits -= 8) output.push(held >>> (heldBits - 8));
  };
  const putMark = (mark: readonly number[], checksum: number): void => {
    for (const half of mark) put(24, half);
    put(16, checksum >>> 16);
    put(16, checksum);
  };
  for (const character of `BZh${level}`) put(8, character.charCodeAt(0));
  return {
    // Runs of exactly four bytes grow by a quarter.
    blockBytes: level * 80000 - 16,
    pack(block, isLast) {
      if (block.length > 0) {
        const checksum = blockChecksum(block);
        combined = combineChecksums(combined, checksum);
        putMark(BLOCK_MARK, checksum);
        putBlock(shortenRuns(block), put);
      }
      if (isLast) {
        putMark(END_MARK, combined);
        put(7, 0);
      }
      const bytes = output.content().slice();
      output.length = 0;
      return bytes;
    },
  };
}

function shortenRuns(block: Uint8Array): Uint8Array {
  const output = new ByteBuffer(block.length);
  for (let start = 0, run = 0; start < block.length; start += run) {
    for (run = 1; run < 255 && block[start + run] === block[start]; ) run++;
    for (let copy = 0; copy < Math.min(run, 4); copy++) output.push(block[start]);
    if (run >= 4) output.push(run - 4);
  }
  return output.content();
}

/** The starts of the rotations in order, by doubling the length that they are sorted on. */
function sortRotations(block: Uint8Array): Int32Array {
  const { length } = block;
  let ranks = Int32Array.from(block);
  let nextRanks = new Int32Array(length);
  const [order, shifted] = [ranks.map((_, index) => index), new Int32Array(length)];
  for (let sorted = 0, rankCount = 256; sorted < length; sorted = 2 * sorted || 1) {
    const starts = new Int32Array(rankCount + 1);
    for (let index = 0; index < length; index++) {
      shifted[index] = (order[index] - sorted + length) % length;
      starts[ranks[index] + 1]++;
    }
    for (let rank = 1; rank < rankCount; rank++) starts[rank] += starts[rank - 1];
    for (let index = 0; index < length; index++) order[starts[ranks[shifted[index]]]++] = shifted[index];
    rankCount = 0;
    for (let index = 0, first = -1, second = -1; index < length; index++) {
      const start = order[index];
      const later = ranks[(start + sorted) % length];
      if (ranks[start] !== first || later !== second) rankCount++;
      first = ranks[start];
      second = later;
      nextRanks[start] = rankCount - 1;
    }
    [ranks, nextRanks] = [nextRanks, ranks];
    if (rankCount === length) break;
  }
  return order;
}

/** Huffman's lengths. The weights are flattened until no code is too long. */
function codeLengths(weights: readonly number[]): number[] {
  const lengths = weights.map(() => 0);
  const trees = weights.map((weight, symbol) => ({ weight, symbols: [symbol] }));
  while (trees.length > 1) {
    const [a, b] = trees.sort((x, y) => y.weight - x.weight).splice(-2);
    const symbols = [...a.symbols, ...b.symbols];
    for (const symbol of symbols) lengths[symbol]++;
    trees.push({ weight: a.weight + b.weight, symbols });
  }
  return Math.max(...lengths) <= LONGEST_CODE ? lengths : codeLengths(weights.map((weight) => 1 + (weight >> 1)));
}

function putBlock(block: Uint8Array, put: PutBits): void {
  const rotations = sortRotations(block);
  put(1, 0);
  put(24, rotations.indexOf(0));

  const used = Uint8Array.from(new Set(block)).sort();
  const groups = new Uint16Array(16);
  for (const byte of used) groups[byte >> 4] |= 0x8000 >> (byte & 15);
  for (const group of groups) put(1, Number(group > 0));
  for (const group of groups) if (group > 0) put(16, group);

  const symbols: number[] = [];
  let zeros = 0;
  const endRun = (): void => {
    for (; zeros > 0; zeros = (zeros - 1) >> 1) symbols.push((zeros - 1) & 1);
  };
  for (const start of rotations) {
    const position = used.indexOf(block[(start || block.length) - 1]);
    if (position === 0) zeros++;
    else {
      endRun();
      moveToFront(used, position);
      symbols.push(position + 1);
    }
  }
  endRun();
  symbols.push(used.length + 1);

  const weights = new Array<number>(used.length + 2).fill(1);
  for (const symbol of symbols) weights[symbol]++;
  const lengths = codeLengths(weights);
  // The format demands two tables. They are the same, and only the first is chosen.
  const selectors = Math.ceil(symbols.length / SYMBOLS_PER_TABLE);
  put(3, 2);
  put(15, selectors);
  for (let selector = 0; selector < selectors; selector++) put(1, 0);
  for (let table = 0; table < 2; table++) {
    let current = lengths[0];
    put(5, current);
    for (const length of lengths) {
      for (; current !== length; current += Math.sign(length - current)) put(2, current < length ? 2 : 3);
      put(1, 0);
    }
  }
  const codes: number[] = [];
  for (let length = 1, code = 0; length <= LONGEST_CODE; length++, code <<= 1) {
    for (const [symbol, own] of lengths.entries()) if (own === length) codes[symbol] = code++;
  }
  for (const symbol of symbols) put(lengths[symbol], codes[symbol]);
}
