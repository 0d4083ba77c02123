import { Readable, type Transform } from 'node:stream';
import zlib from 'node:zlib';
import { damaged } from '../damage.js';
import type { BlockCodec, NativeCodecs, StreamCodec } from './platform.js';

const PIECE_BYTES = 2 ** 20;

/** Node 20 has neither of these from its start. */
const newer = zlib as {
  crc32?: NativeCodecs['crc32'];
  createZstdDecompress?(options: zlib.ZlibOptions): Transform & zlib.Zlib;
};

/** The `slice` of a Buffer does not copy, so none leaves this file. */
const plain = (buffer: Uint8Array): Uint8Array => new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.length);

function unlessTooLarge(unpack: () => Buffer): Uint8Array | undefined {
  try {
    return plain(unpack());
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') return undefined;
    throw error;
  }
}

function blockCodec(
  unpack: (input: Uint8Array, options: { maxOutputLength: number; chunkSize: number }) => Buffer,
): BlockCodec {
  return (input, output) => {
    const chunkSize = Math.min(output.length + 64, 8 * PIECE_BYTES);
    const bytes = unlessTooLarge(() => unpack(input, { maxOutputLength: output.length, chunkSize }));
    if (bytes?.length !== output.length) damaged('a block has another length than is stated');
    output.set(bytes);
  };
}

/** zlib stops without a word at bytes that start no gzip member. Zeros may be padding; anything else would be lost rows. */
function streamCodec(create: (options: zlib.ZlibOptions) => Transform & zlib.Zlib): StreamCodec {
  return async function* (input) {
    let [given, dataEnd] = [0, 0];
    async function* measured(): AsyncGenerator<Uint8Array> {
      for await (const chunk of input) {
        const last = chunk.findLastIndex((byte) => byte !== 0);
        if (last >= 0) dataEnd = given + last + 1;
        given += chunk.length;
        yield chunk;
      }
    }
    const source = Readable.from(measured(), { highWaterMark: 1 });
    const unpacker = source.pipe(create({ chunkSize: PIECE_BYTES }));
    source.on('error', (error) => unpacker.destroy(error));
    try {
      for await (const piece of unpacker) yield plain(piece);
      if (unpacker.bytesWritten < dataEnd) damaged('the compressed data is followed by other bytes');
    } finally {
      source.destroy();
    }
  };
}

export const nodeCodecs: NativeCodecs = {
  crc32: newer.crc32,
  unpackGzip: blockCodec(zlib.unzipSync),
  unpackBrotli: blockCodec(zlib.brotliDecompressSync),
  streamGzip: streamCodec(zlib.createGunzip),
  streamZstdFrame: newer.createZstdDecompress && streamCodec(newer.createZstdDecompress),
  inflateRaw: (input, limit) => unlessTooLarge(() => zlib.inflateRawSync(input, { maxOutputLength: limit })),
  deflateRaw: (input, level, isLast) =>
    plain(
      zlib.deflateRawSync(input, {
        level,
        finishFlush: isLast ? zlib.constants.Z_FINISH : zlib.constants.Z_SYNC_FLUSH,
      }),
    ),
  packBrotli: (input, level) =>
    plain(zlib.brotliCompressSync(input, { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: level } })),
  loadZstd: async () => (await import('../codecs/zstd-library.js')).loadZstd(),
};
