import { withoutDictionary } from '../../types/sql-type.js';
import { ByteBuffer } from '../bytes.js';
import { packLz4Frame } from '../codecs/lz4.js';
import { COMPRESSIONS } from '../codecs/stream-codecs.js';
import { mapNestedTypes } from '../columns/map-type.js';
import type { FileFormat } from '../file-format.js';
import { parseCompression, unknownCompression } from '../options.js';
import { checkLevel } from '../writing/targets.js';
import { type BodyCodec, IpcEncoder } from './ipc-encoder.js';
import { openArrow } from './reader.js';

// CompressionType in Message.fbs.
const LZ4_FRAME = 0;
const ZSTD = 1;

async function bodyCodec(compression: unknown): Promise<BodyCodec | undefined> {
  const { name, level } = parseCompression(compression ?? 'uncompressed');
  if (name === 'uncompressed') return undefined;
  if (name === 'lz4' || name === 'lz4_frame') return { type: LZ4_FRAME, encode: packLz4Frame };
  if (name !== 'zstd') unknownCompression(compression, ['lz4', 'zstd', 'uncompressed']);
  return {
    type: ZSTD,
    encode: (await COMPRESSIONS.zstd.createPacker(checkLevel('zstd', level).level)).pack,
  };
}

export const arrow: FileFormat = {
  name: 'arrow',
  extensions: ['arrow'],
  options: { compression: 'string', stream: 'boolean' },
  open: openArrow,
  async createWriter(file, { schema, options }) {
    const isStream = options.stream ?? /\.arrows$/i.test(file.name);
    // A file may not replace a dictionary, and each batch brings its own.
    const stored = isStream
      ? schema
      : schema.map((column) => ({ ...column, type: mapNestedTypes(column.type, withoutDictionary) }));
    const encoder = new IpcEncoder(
      stored,
      isStream ? 'stream' : 'file',
      new ByteBuffer(),
      await bodyCodec(options.compression),
    );
    return {
      write(batch) {
        encoder.add(batch);
        return file.write(encoder.take());
      },
      finish: () => file.write(encoder.finish()),
    };
  },
};
