import { platform } from '#files';
import { fail } from '../../runtime/errors.js';
import type { BlockCodec } from '../files/platform.js';
import { unpackHadoopLz4, unpackLz4Block, unpackLz4Frame } from './lz4.js';
import { portableBlockCodec } from './portable.js';
import { unpackSnappy } from './snappy.js';
import { loadZstdBlockCodec } from './zstd.js';

export type { BlockCodec };

const LOADERS = {
  snappy: () => unpackSnappy,
  lz4: () => unpackLz4Block,
  lz4Frame: () => unpackLz4Frame,
  hadoopLz4: () => unpackHadoopLz4,
  zstd: loadZstdBlockCodec,
  gzip: () => platform.codecs.unpackGzip ?? portableBlockCodec('gzip'),
  brotli: () => platform.codecs.unpackBrotli ?? fail('NOT_IMPLEMENTED', 'Brotli can be unpacked only under Node.js'),
};

const loaded = new Map<string, BlockCodec>();

/** A decoder for blocks whose unpacked size is known. */
export async function loadBlockCodec(name: keyof typeof LOADERS): Promise<BlockCodec> {
  const codec = loaded.get(name) ?? (await LOADERS[name]());
  loaded.set(name, codec);
  return codec;
}
