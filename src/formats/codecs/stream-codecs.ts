import { platform } from '#files';
import { concatBytes, hasMagic, viewOf } from '../bytes.js';
import type { StreamCodec } from '../files/platform.js';
import { crc32 } from './checksums.js';
import { portableDeflaters, portableStreamCodec } from './portable.js';
import { beginsFrame, beginsSkippable } from './zstd-frames.js';

/** Packs one stream, a block at a time. Every block but the last has `blockBytes`; the last may be empty. */
export interface StreamPacker {
  readonly blockBytes: number;
  /** `packed` is what `packAlone` gave for a block that is not the last. */
  pack(block: Uint8Array, isLast: boolean, packed?: Uint8Array): Uint8Array;
}

/** A way to compress a file as a whole. */
export interface Compression {
  /** The first is the one that we write. */
  readonly extensions: readonly string[];
  readonly levels: readonly [number, number];
  begins(head: Uint8Array): boolean;
  loadUnpacker(): StreamCodec | Promise<StreamCodec>;
  createPacker(level: number | undefined): StreamPacker | Promise<StreamPacker>;
}

export const COMPRESSIONS = {
  gzip: {
    extensions: ['gz', 'gzip'],
    levels: [0, 9],
    begins: (head) => hasMagic(head, '\x1f\x8b\x08'),
    loadUnpacker: () => platform.codecs.streamGzip ?? portableStreamCodec('gzip'),
    createPacker: async (level) => (await loadGzipPackers())(level),
  },
  zstd: {
    extensions: ['zst', 'zstd'],
    levels: [1, 22],
    begins: (head) => beginsFrame(head) || beginsSkippable(head),
    loadUnpacker: async () => (await import('./zstd.js')).unpackZstd,
    async createPacker(level) {
      const zstd = await (await import('./zstd-library.js')).loadZstd();
      return {
        blockBytes: 2 ** 21,
        pack: (block: Uint8Array, _?: boolean, packed?: Uint8Array) => packed ?? zstd.pack(block, level),
      };
    },
  },
  bzip2: {
    extensions: ['bz2', 'bzip2'],
    levels: [1, 9],
    begins: (head) => hasMagic(head, 'BZh') && (hasMagic(head, '1AY&SY', 4) || hasMagic(head, '\x17rE8P\x90', 4)),
    loadUnpacker: async () => (await import('./bzip2-unpack.js')).unpackBzip2,
    createPacker: async (level) => (await import('./bzip2-pack.js')).bzip2Packer(level),
  },
  xz: {
    extensions: ['xz'],
    levels: [0, 9],
    begins: (head) => hasMagic(head, '\xfd7zXZ\0'),
    loadUnpacker: async () => (await import('./xz-unpack.js')).unpackXz,
    createPacker: async (level) => (await import('./xz-pack.js')).xzPacker(level),
  },
} satisfies Record<string, Compression>;

export type CompressionName = keyof typeof COMPRESSIONS;

export function findCompression(test: (compression: Compression) => boolean): CompressionName | undefined {
  return (Object.keys(COMPRESSIONS) as CompressionName[]).find((name) => test(COMPRESSIONS[name] as Compression));
}

/** Under Node.js, the blocks of these two do not depend on each other, so any thread can pack one. */
export async function packAlone(
  name: 'gzip' | 'zstd',
  level: number | undefined,
  block: Uint8Array,
): Promise<Uint8Array> {
  if (name === 'zstd') return (await COMPRESSIONS.zstd.createPacker(level)).pack(block);
  // zlib's result may lie in a buffer that it uses again.
  return (await loadDeflaters())(level)(block, false).slice();
}

export async function loadGzipPackers(): Promise<(level: number | undefined) => StreamPacker> {
  const create = await loadDeflaters();
  return (level) => gzipPacker(create(level));
}

/** Each packs one raw stream. */
export async function loadDeflaters(): Promise<(level: number | undefined) => StreamPacker['pack']> {
  const { deflateRaw } = platform.codecs;
  return deflateRaw ? (level) => (block, isLast) => deflateRaw(block, level, isLast) : portableDeflaters();
}

/** RFC 1952. */
function gzipPacker(deflate: StreamPacker['pack']): StreamPacker {
  let header = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 255);
  let [checksum, size] = [0, 0];
  return {
    blockBytes: 2 ** 20,
    pack(block, isLast, packed) {
      const pieces = [header, packed ?? deflate(block, isLast), new Uint8Array(isLast ? 8 : 0)];
      header = new Uint8Array(0);
      checksum = crc32(block, checksum);
      size = (size + block.length) >>> 0;
      if (isLast) {
        viewOf(pieces[2]).setUint32(0, checksum, true);
        viewOf(pieces[2]).setUint32(4, size, true);
      }
      return concatBytes(pieces);
    },
  };
}
