import { platform } from '#files';
import { fail } from '../../runtime/errors.js';
import { ByteBuffer } from '../bytes.js';
import { packLz4Block } from './lz4.js';
import { packSnappy } from './snappy-pack.js';
import { loadGzipPackers } from './stream-codecs.js';

/** The result is valid until the next call. */
export type BlockPacker = (input: Uint8Array) => Uint8Array;

function packLz4(input: Uint8Array): Uint8Array {
  const output = new ByteBuffer(input.length + 32);
  packLz4Block(input, output);
  return output.content();
}

const LOADERS = {
  uncompressed: () => (input) => input,
  snappy: () => packSnappy,
  lz4: () => packLz4,
  lz4_raw: () => packLz4,
  async gzip(level) {
    const create = await loadGzipPackers();
    return (input) => create(level).pack(input, true);
  },
  async zstd(level) {
    const zstd = await (await import('./zstd-library.js')).loadZstd();
    return (input) => zstd.pack(input, level);
  },
  brotli(level) {
    const pack = platform.codecs.packBrotli ?? fail('NOT_IMPLEMENTED', 'Brotli can be packed only under Node.js');
    return (input) => pack(input, level ?? 1);
  },
} satisfies Record<string, (level: number | undefined) => BlockPacker | Promise<BlockPacker>>;

export async function loadBlockPacker(name: keyof typeof LOADERS, level: number | undefined): Promise<BlockPacker> {
  return LOADERS[name](level);
}
