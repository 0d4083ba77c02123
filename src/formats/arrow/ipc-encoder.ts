import * as arrow from 'apache-arrow';
import type { Batch } from '../../runtime/column.js';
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
  _position: number;
}

/** Turns batches into the bytes of an IPC file or stream, synchronously. Each result is valid until the next call. */
export class IpcEncoder {
  readonly #output: ByteBuffer;
  readonly #batches: RecordBatchWriter;
  readonly #writer: arrow.RecordBatchWriter;
  readonly #codec: BodyCodec | undefined;

  constructor(schema: readonly ColumnDefinition[], form: 'file' | 'stream', output: ByteBuffer, codec?: BodyCodec) {
    this.#output = output;
    this.#batches = recordBatchWriter(schema);
    this.#codec = codec;
    const Writer = form === 'file' ? arrow.RecordBatchFileWriter : arrow.RecordBatchStreamWriter;
    this.#writer = new Writer({ compressionType: codec?.type });
    const steps = this.#writer as unknown as Steps;
    steps._write = (chunk) => {
      this.#output.append(new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength));
      steps._position += chunk.byteLength;
      return steps;
    };
    this.#writer.reset(undefined, this.#batches.schema);
    // The specification has a whole stream follow a file's magic bytes, but apache-arrow leaves out its schema.
    if (form === 'file' && this.#output.length === 8) {
      (arrow.RecordBatchStreamWriter.prototype as unknown as Steps)._writeSchema.call(steps, this.#batches.schema);
    }
  }

  add(batch: Batch): void {
    const recordBatch = this.#batches.write(batch);
    const codec = this.#codec;
    if (!codec) {
      this.#writer.write(recordBatch);
      return;
    }
    // The registry is shared with the application, so the codec stands in it only for this call.
    const before = arrow.compressionRegistry.get(codec.type);
    arrow.compressionRegistry.set(codec.type, codec);
    try {
      this.#writer.write(recordBatch);
    } finally {
      arrow.compressionRegistry.set(codec.type, before as BodyCodec);
    }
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
