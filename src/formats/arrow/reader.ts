// The IPC file and stream formats: https://arrow.apache.org/docs/format/Columnar.html#serialization-and-interprocess-communication-ipc

import type * as arrow from 'apache-arrow';
import type { Batch } from '../../runtime/column.js';
import { columnFromArrow } from '../../storage/from-arrow.js';
import { fromArrowSchema, fromArrowType } from '../../types/arrow-type.js';
import { sameType } from '../../types/type-name.js';
import { hasMagic, viewOf } from '../bytes.js';
import { withWideKeys } from '../columns/dictionary-keys.js';
import { checkBlockSize, checkCancelled, damaged } from '../damage.js';
import type { FileReader, FileScan, InputFile } from '../file-format.js';
import { BatchBody, type Entries } from './batch-body.js';
import { FlatTable, malformed } from './flatbuffer.js';
import {
  BATCH_MESSAGE,
  DICTIONARY_MESSAGE,
  decodeFields,
  decodeMessage,
  decodePrefix,
  type Message,
  SCHEMA_MESSAGE,
} from './messages.js';

const BATCH_ROWS = 65536;

interface PlacedMessage extends Message {
  /** Where its body starts. */
  readonly start: number;
}

/** Undefined at the end of a stream. */
async function readMessage(file: InputFile, position: number): Promise<PlacedMessage | undefined> {
  if (position === file.size) return undefined;
  const head = await file.read(position >= 0 ? position : malformed(), 2048);
  const { prefix, length } = decodePrefix(head);
  if (length === 0) return undefined;
  const start = position + prefix + length;
  if (start > file.size) damaged('it is not an Arrow file, or it was cut short');
  const isRead = prefix + length <= head.length;
  const message = decodeMessage(
    isRead
      ? head.subarray(prefix, prefix + length)
      : await file.read(position + prefix, checkBlockSize(length, 'a message')),
  );
  return start + message.bodyLength <= file.size ? { ...message, start } : damaged('it was cut short');
}

async function* messagesFrom(file: InputFile, position: number): AsyncGenerator<PlacedMessage> {
  for (
    let message = await readMessage(file, position);
    message;
    message = await readMessage(file, message.start + message.bodyLength)
  ) {
    yield message;
  }
}

async function* messagesAt(file: InputFile, positions: readonly number[]): AsyncGenerator<PlacedMessage> {
  for (const position of positions) yield (await readMessage(file, position)) ?? malformed();
}

/** Dictionaries are decoded only when a column that is read needs them. */
class Dictionaries {
  readonly #file: InputFile;
  readonly #entries = new Map<number, { unread: PlacedMessage[]; parts: arrow.Data[]; vector?: Entries }>();

  constructor(file: InputFile) {
    this.#file = file;
  }

  add(message: PlacedMessage): void {
    const id = message.header.integer(0, 8);
    const isDelta = message.header.integer(2, 1) !== 0;
    if (!(isDelta && this.#entries.get(id)?.unread.push(message)))
      this.#entries.set(id, { unread: [message], parts: [] });
  }

  readonly get = async (type: arrow.Dictionary): Promise<Entries> => {
    // A column of only NULLs needs no dictionary.
    const entry = this.#entries.get(type.id) ?? { unread: [], parts: [] };
    for (const message of entry.unread.splice(0)) {
      entry.parts.push(
        await new BatchBody(this.#file, message.header.table(1) ?? malformed(), message).read(
          type.dictionary,
          this.get,
        ),
      );
      entry.vector = undefined;
    }
    const data = [...entry.parts];
    const length = data.reduce((sum, part) => sum + part.length, 0);
    entry.vector ??= { type: data[0]?.type ?? type.dictionary, data, length };
    return sameType(fromArrowType(entry.vector.type), fromArrowType(type.dictionary)) ? entry.vector : malformed();
  };
}

interface Layout {
  readonly fields: readonly arrow.Field[];
  /** The messages after the schema, or those needed for one part. */
  messages(part: number | undefined): AsyncIterable<PlacedMessage>;
  readonly batchCount?: number;
}

async function fileLayout(file: InputFile): Promise<Layout> {
  const tail = await file.read(Math.max(file.size - 10, 0), 10);
  const length = hasMagic(tail, 'ARROW1', 4) ? viewOf(tail).getUint32(0, true) : Infinity;
  if (length > file.size - 18) damaged('it was cut short');
  const footer = FlatTable.root(await file.read(file.size - 10 - length, checkBlockSize(length, 'the footer')));
  const [dictionaries, batches] = [footer.integers(2, 8, 24), footer.integers(3, 8, 24)];
  return {
    fields: decodeFields(footer.table(1) ?? malformed()),
    messages: (part) => messagesAt(file, [...dictionaries, ...(part === undefined ? batches : [batches[part]])]),
    batchCount: batches.length,
  };
}

async function streamLayout(file: InputFile): Promise<Layout> {
  const first = await readMessage(file, 0);
  if (first?.kind !== SCHEMA_MESSAGE) damaged('it is not an Arrow file');
  return { fields: decodeFields(first.header), messages: () => messagesFrom(file, first.start + first.bodyLength) };
}

/** Goes by the first few batches. */
async function survey(file: InputFile, layout: Layout): Promise<{ rows: number; replacesDictionaries: boolean }> {
  let [batches, rows, replacesDictionaries] = [0, 0, false];
  for await (const { kind, header, start, bodyLength } of layout.messages(undefined)) {
    replacesDictionaries ||= kind === DICTIONARY_MESSAGE && batches > 0;
    if (kind !== BATCH_MESSAGE) continue;
    rows += Math.max(header.integer(0, 8), 0);
    if (++batches < 4) continue;
    rows = Math.round(rows * (layout.batchCount ? layout.batchCount / batches : file.size / (start + bodyLength)));
    break;
  }
  return { rows, replacesDictionaries };
}

export async function openArrow(file: InputFile): Promise<FileReader> {
  const head = await file.read(0, 6);
  if (hasMagic(head, 'FEA1')) damaged('it is of Feather version 1, which is not Arrow IPC');
  const layout = await (hasMagic(head, 'ARROW1') ? fileLayout(file) : streamLayout(file));
  const { fields, batchCount } = layout;
  const schema = fromArrowSchema({ fields }).map((column) => ({
    ...column,
    nullable: column.nullable || column.type.kind === 'null',
  }));

  async function* scan({ columns, part, signal }: FileScan): AsyncGenerator<Batch> {
    const dictionaries = new Dictionaries(file);
    const wanted = new Set(columns);
    for await (const message of layout.messages(part as number | undefined)) {
      checkCancelled(signal);
      if (message.kind === DICTIONARY_MESSAGE) {
        dictionaries.add(message);
        continue;
      }
      if (message.kind !== BATCH_MESSAGE) malformed();
      const body = new BatchBody(file, message.header, message);
      const read = new Map<number, arrow.Data>();
      for (let position = 0; read.size < wanted.size; position++) {
        if (wanted.has(position)) read.set(position, await body.read(fields[position].type, dictionaries.get));
        else body.skip(fields[position].type);
      }
      if ([...read.values()].some((data) => data.length !== body.length)) malformed();
      for (let start = 0; start < body.length; start += BATCH_ROWS) {
        const length = Math.min(BATCH_ROWS, body.length - start);
        const slice = (data: arrow.Data): arrow.Data => (length === body.length ? data : data.slice(start, length));
        yield {
          length,
          columns: columns.map((position) =>
            columnFromArrow(slice(read.get(position) as arrow.Data), schema[position].type),
          ),
        };
      }
    }
  }

  const parts = batchCount === undefined ? undefined : () => Array.from({ length: batchCount }, (_, index) => index);
  const { rows, replacesDictionaries } = await survey(file, layout);
  return { schema: replacesDictionaries ? withWideKeys(schema) : schema, estimatedRows: rows, scan, parts };
}
