// Avro's object container files: https://avro.apache.org/docs/1.12.0/specification/#object-container-files

import { type Batch, valueAt } from '../../runtime/column.js';
import type { Value } from '../../runtime/value.js';
import { columnFromValues } from '../../storage/column-builder.js';
import { hasMagic } from '../bytes.js';
import { Lookahead } from '../codecs/lookahead.js';
import { inStandardTypes } from '../columns/stored-types.js';
import { checkBlockSize, checkCancelled, damaged } from '../damage.js';
import type {
  FileFormat,
  FileReader,
  FileScan,
  FileWriter,
  InputFile,
  OutputFile,
  WriteContext,
} from '../file-format.js';
import { AvroInput, AvroOutput, EndOfData } from './binary.js';
import { blockPacker, blockUnpacker } from './block-codecs.js';
import { columnDecoders } from './decoders.js';
import { recordEncoders } from './encoders.js';

const MAGIC = 'Obj\x01';
const MARKER_BYTES = 16;
/** Two longs. */
const BLOCK_HEADER_BYTES = 20;
const BLOCK_BYTES = 2 ** 17;
const BATCH_ROWS = 8192;
const BATCH_BYTES = 2 ** 22;

interface Header {
  readonly metadata: ReadonlyMap<string, string>;
  readonly marker: Uint8Array;
  readonly size: number;
}

async function readHeader(file: InputFile): Promise<Header> {
  for (let length = 2 ** 14; ; length *= 16) {
    const input = new AvroInput(await file.read(0, checkBlockSize(length, 'the header')));
    if (!hasMagic(input.bytes, MAGIC)) damaged('it is not an Avro file');
    try {
      input.advance(MAGIC.length);
      const metadata = new Map(input.items(() => [input.string(), input.string()] as const));
      return { metadata, marker: input.take(MARKER_BYTES), size: input.position };
    } catch (error) {
      if (!(error instanceof EndOfData) || length >= file.size) throw error;
    }
  }
}

async function* blocksOf(
  file: InputFile,
  { marker, size }: Header,
): AsyncGenerator<{ rows: number; stored: Uint8Array }> {
  const source = new Lookahead(file.chunks(size));
  while (size + source.position < file.size) {
    const header = new AvroInput(await source.peek(BLOCK_HEADER_BYTES));
    const [rows, length] = [header.size(), header.size()];
    source.pass(header.position);
    if (size + source.position + length + MARKER_BYTES > file.size) damaged('it was cut short');
    const bytes = await source.take(checkBlockSize(length, 'a block') + MARKER_BYTES);
    if (marker.some((byte, index) => byte !== bytes[length + index]))
      damaged("a block does not end with the file's marker");
    yield { rows, stored: bytes.subarray(0, length) };
  }
}

function parseSchema(text: string | undefined): unknown {
  try {
    return JSON.parse(text ?? '');
  } catch {
    return damaged('its schema is missing or is not JSON');
  }
}

async function open(file: InputFile): Promise<FileReader> {
  const header = await readHeader(file);
  const decoders = columnDecoders(parseSchema(header.metadata.get('avro.schema')));

  async function* scan({ columns, filters, limit = Infinity, signal }: FileScan): AsyncGenerator<Batch> {
    const unpack = await blockUnpacker(header.metadata.get('avro.codec') ?? 'null');
    const batchRows = Math.min(BATCH_ROWS, filters.length > 0 ? Infinity : Math.max(limit, 1));
    const held = decoders.map((_, position): Value[] | undefined => (columns.includes(position) ? [] : undefined));
    const steps = decoders.map(({ read, skip = read }, position) => (held[position] ? read : skip));
    let [length, bytes] = [0, 0];
    const release = (): Batch => {
      const batch = {
        length,
        columns: columns.map((position) => columnFromValues(decoders[position].type, held[position] as Value[])),
      };
      for (const position of columns) held[position] = [];
      [length, bytes] = [0, 0];
      return batch;
    };
    for await (const { rows, stored } of blocksOf(file, header)) {
      checkCancelled(signal);
      const input = new AvroInput(await unpack(stored));
      for (let left = input.claim(rows); left > 0; ) {
        const [count, start] = [Math.min(left, batchRows - length), input.position];
        readRows(input, count, steps, held);
        left -= count;
        length += count;
        bytes += input.position - start;
        if (length === batchRows || bytes >= BATCH_BYTES) yield release();
      }
      if (input.position < input.bytes.length) damaged('a block holds more than its rows');
    }
    if (length > 0) yield release();
  }

  let estimatedRows = 0;
  if (header.size < file.size) {
    const first = new AvroInput(await file.read(header.size, BLOCK_HEADER_BYTES));
    const [rows, length] = [first.size(), first.size()];
    estimatedRows = Math.round((rows * (file.size - header.size)) / (first.position + length + MARKER_BYTES));
  }
  return { schema: decoders.map(({ name, type, nullable }) => ({ name, type, nullable })), estimatedRows, scan };
}

function readRows(
  input: AvroInput,
  count: number,
  steps: readonly ((input: AvroInput) => unknown)[],
  held: (Value[] | undefined)[],
): void {
  for (let row = 0; row < count; row++) {
    for (let position = 0; position < steps.length; position++) {
      const value = steps[position](input);
      held[position]?.push(value as Value);
    }
  }
}

async function createWriter(file: OutputFile, context: WriteContext): Promise<FileWriter> {
  const { schema, convert } = inStandardTypes(context.schema, context.cast);
  const { schema: avroSchema, fields } = recordEncoders(schema);
  const codec = blockPacker(context.options.compression ?? 'deflate');
  const marker = crypto.getRandomValues(new Uint8Array(MARKER_BYTES));
  const [framed, block] = [new AvroOutput(), new AvroOutput()];
  let rows = 0;
  const writeFramed = async (): Promise<void> => {
    framed.append(marker);
    await file.write(framed.content());
    framed.length = 0;
  };
  const flush = async (): Promise<void> => {
    framed.long(rows);
    framed.sized(await codec.pack(block.content()));
    [rows, block.length] = [0, 0];
    await writeFramed();
  };

  framed.append(new TextEncoder().encode(MAGIC));
  framed.long(2);
  for (const text of ['avro.schema', JSON.stringify(avroSchema), 'avro.codec', codec.name]) framed.string(text);
  framed.long(0);
  await writeFramed();
  return {
    async write(batch) {
      const { length, columns } = convert(batch);
      for (let row = 0; row < length; row++) {
        for (let position = 0; position < fields.length; position++) {
          fields[position].write(valueAt(columns[position], row, false), block);
        }
        if (++rows >= BLOCK_BYTES || block.length >= BLOCK_BYTES) await flush();
      }
    },
    finish: () => (rows > 0 ? flush() : undefined),
  };
}

export const avro: FileFormat = {
  name: 'avro',
  extensions: ['avro'],
  options: { compression: 'string' },
  optionAliases: { codec: 'compression' },
  open,
  createWriter,
};
