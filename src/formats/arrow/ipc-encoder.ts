import * as arrow from 'apache-arrow';
import type { Batch } from '../../runtime/column.js';
import { fail } from '../../runtime/errors.js';
import { type RecordBatchWriter, recordBatchWriter } from '../../storage/to-arrow.js';
import type { ColumnDefinition } from '../../types/sql-type.js';
import type { ByteBuffer } from '../bytes.js';

export interface BodyCodec {
  readonly type: arrow.CompressionType;
  encode(bytes: Uint8Array): Uint8Array;
}

/** The steps of apache-arrow's writers that are taken over here. */
interface Steps {
  _write(chunk: ArrayBufferView): unknown;
  _writeSchema(schema: arrow.Schema): unknown;
  _compressBodyBuffers(buffers: readonly ArrayBufferView[]): CompressedBody;
  _position: number;
}

interface CompressedBody {
  byteLength: number;
  readonly bufferRegions: { offset: number; length: number }[];
  /** Two for each buffer: its prefix, and its content. */
  readonly buffers: Uint8Array[];
}

const bytesOf = (view: ArrayBufferView): Uint8Array => new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

/** Each buffer follows its unpacked size. apache-arrow 21.2 puts the packed size there, which other readers reject. */
function compressBody(buffers: readonly ArrayBufferView[], codec: BodyCodec): CompressedBody {
  const body: CompressedBody = { byteLength: 0, bufferRegions: [], buffers: [] };
  for (const plain of buffers.map(bytesOf)) {
    const packed = plain.length > 0 ? codec.encode(plain) : plain;
    const isPacked = packed.length < plain.length;
    const prefix = plain.length > 0 ? bytesOf(BigInt64Array.of(BigInt(isPacked ? plain.length : -1))) : plain;
    const content = isPacked ? packed : plain;
    const length = prefix.length + content.length;
    body.buffers.push(prefix, content);
    body.bufferRegions.push({ offset: body.byteLength, length });
    body.byteLength += 8 * Math.ceil(length / 8);
  }
  return body;
}

/** Turns batches into the bytes of an IPC file or stream, synchronously. Each result is valid until the next call. */
export class IpcEncoder {
  readonly #output: ByteBuffer;
  readonly #batches: RecordBatchWriter;
  readonly #writer: arrow.RecordBatchWriter;

  constructor(schema: readonly ColumnDefinition[], form: 'file' | 'stream', output: ByteBuffer, codec?: BodyCodec) {
    this.#output = output;
    this.#batches = recordBatchWriter(schema, 'replaced');
    const Writer = form === 'file' ? arrow.RecordBatchFileWriter : arrow.RecordBatchStreamWriter;
    this.#writer = new Writer({ compressionType: codec?.type });
    const steps = this.#writer as unknown as Steps;
    steps._write = (chunk) => {
      this.#output.append(bytesOf(chunk));
      steps._position += chunk.byteLength;
      return steps;
    };
    if (codec && !('_compressBodyBuffers' in this.#writer)) {
      fail('NOT_IMPLEMENTED', 'Writing compressed Arrow needs apache-arrow 21.1 or later');
    }
    if (codec) steps._compressBodyBuffers = (buffers) => compressBody(buffers, codec);
    this.#writer.reset(undefined, this.#batches.schema);
    // The specification has a whole stream follow a file's magic bytes, but apache-arrow leaves out its schema.
    if (form === 'file' && this.#output.length === 8) {
      (arrow.RecordBatchStreamWriter.prototype as unknown as Steps)._writeSchema.call(steps, this.#batches.schema);
    }
  }

  add(batch: Batch): void {
    this.#writer.write(this.#batches.write(batch));
  }

  take(): Uint8Array {
    const bytes = this.#output.content();
    this.#output.length = 0;
    return bytes;
  }

  finish(): Uint8Array {
    this.#writer.close();
    return this.take();
  }
}
