import { platform } from '#files';
import { fail } from '../../runtime/errors.js';
import { concatBytes, viewOf } from '../bytes.js';
import { crc32 } from '../codecs/checksums.js';
import { portableStreamCodec } from '../codecs/portable.js';
import { snappySize, unpackSnappy } from '../codecs/snappy.js';
import { packSnappy } from '../codecs/snappy-pack.js';
import { COMPRESSIONS, loadDeflaters } from '../codecs/stream-codecs.js';
import { checkBlockSize, damaged, MAX_BLOCK_BYTES } from '../damage.js';
import type { StreamCodec } from '../files/platform.js';
import { parseCompression, unknownCompression } from '../options.js';
import { checkLevel } from '../writing/targets.js';

type Transform = (bytes: Uint8Array) => Uint8Array | Promise<Uint8Array>;

const STREAM_CODECS = { zstandard: 'zstd', bzip2: 'bzip2', xz: 'xz' } as const;
const OTHER_NAMES: Readonly<Record<string, string>> = { uncompressed: 'null', zstd: 'zstandard', gzip: 'deflate' };

const isStreamCodec = (name: string): name is keyof typeof STREAM_CODECS => Object.hasOwn(STREAM_CODECS, name);

/** Blocks do not state their unpacked size. */
function collecting(codec: StreamCodec): Transform {
  return async (bytes) => {
    async function* input(): AsyncGenerator<Uint8Array> {
      yield bytes;
    }
    const pieces: Uint8Array[] = [];
    let size = 0;
    for await (const piece of codec(input())) {
      size = checkBlockSize(size + piece.length, 'a block');
      pieces.push(piece);
    }
    return concatBytes(pieces);
  };
}

/** Snappy's blocks end with a checksum of what they unpack to. */
function unpackCheckedSnappy(bytes: Uint8Array): Uint8Array {
  const packed = bytes.subarray(0, -4);
  const block = new Uint8Array(checkBlockSize(snappySize(packed), 'a block'));
  unpackSnappy(packed, block);
  return crc32(block) === viewOf(bytes).getUint32(packed.length)
    ? block
    : damaged('a block does not match its checksum');
}

function packCheckedSnappy(block: Uint8Array): Uint8Array {
  const checksum = new Uint8Array(4);
  viewOf(checksum).setUint32(0, crc32(block));
  return concatBytes([packSnappy(block), checksum]);
}

export async function blockUnpacker(name: string): Promise<Transform> {
  if (name === 'null') return (bytes) => bytes;
  if (name === 'snappy') return unpackCheckedSnappy;
  if (isStreamCodec(name)) return collecting(await COMPRESSIONS[STREAM_CODECS[name]].loadUnpacker());
  if (name !== 'deflate') damaged(`its compression (${name}) is not supported`);
  const { inflateRaw } = platform.codecs;
  if (!inflateRaw) return collecting(portableStreamCodec('deflate'));
  return (bytes) =>
    inflateRaw(bytes, MAX_BLOCK_BYTES) ?? fail('LIMIT', 'a block unpacks to more than the limit of 1 GiB');
}

export function blockPacker(compression: unknown): { name: string; pack: Transform } {
  const { name: given, level } = parseCompression(compression);
  const name = Object.hasOwn(OTHER_NAMES, given) ? OTHER_NAMES[given] : given;
  if (name === 'null') return { name, pack: (block) => block };
  if (name === 'snappy') return { name, pack: packCheckedSnappy };
  if (name !== 'deflate' && !isStreamCodec(name)) {
    unknownCompression(compression, ['deflate', 'snappy', 'zstd', 'bzip2', 'xz', 'uncompressed']);
  }
  const chosen = checkLevel(name === 'deflate' ? 'gzip' : STREAM_CODECS[name], level);
  if (name === 'deflate') return { name, pack: async (block) => (await loadDeflaters())(level)(block, true) };
  const pack = async (block: Uint8Array): Promise<Uint8Array> => {
    const packer = await COMPRESSIONS[chosen.name].createPacker(level);
    const pieces: Uint8Array[] = [];
    for (let start = 0; start === 0 || start < block.length; start += packer.blockBytes) {
      const end = start + packer.blockBytes;
      pieces.push(packer.pack(block.subarray(start, end), end >= block.length));
    }
    return concatBytes(pieces);
  };
  return { name, pack };
}
