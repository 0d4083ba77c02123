// When a store has outgrown the cache or its share of memory, its rows are dealt into partitions and leave it as a
// block: one buffer with a page for each partition.
//
//   block   | page 0 | page 1 | ...        Each page starts at a multiple of eight bytes, and so does each of its parts.
//   page    | floats | ints | text |       Rows as in a store. Their strings' positions count from the page's own text.
//
// A block never changes. It lies in memory that all threads can read, or in a temporary file that they all can, so it
// crosses between them as a small message. A partition is its pages in all blocks, in the order of the blocks. Values on
// the JavaScript heap are the exception: they stay beside the buffer, or are serialized into the file.

import { host } from '#host';
import type { Bytes } from '../../runtime/bytes/buffer.js';
import { bytesOf, copyBytes } from '../../runtime/bytes/buffer.js';
import type { RowShape, RowStore, StoredRows } from '../../runtime/engine/row-store.js';
import type { Value } from '../../runtime/value.js';
import type { Scratch, ScratchFiles } from '../host/host.js';
import { arrayBytes } from '../query-memory.js';

/** The fields of a page's entry in the directory. */
const [START, ROWS, TEXT_BYTES, FIELDS] = [0, 1, 2, 3];

export interface Block {
  /** The piece of work that made it, where blocks have to be kept in order. */
  readonly piece: number;
  readonly directory: Uint32Array;
  /** About what one row's objects take on the heap. */
  readonly heapPerRow: number;
  readonly place:
    | { readonly buffer: ArrayBufferLike; readonly objects: Value[][] }
    /** For each page, `objects` has where in the file they start, and their length. */
    | { readonly descriptor: number; readonly position: number; readonly objects: (readonly [number, number])[] };
}

/** The partitions from `from` up to `to` of some blocks. */
export interface Span {
  readonly blocks: readonly Block[];
  readonly from: number;
  readonly to: number;
}

const aligned = (bytes: number): number => Math.ceil(bytes / 8) * 8;

const rowBytes = ({ floatWidth, intWidth }: RowShape, rows: number): number =>
  8 * floatWidth * rows + aligned(4 * intWidth * rows);

export const partitionCount = ({ directory }: Block): number => (directory.length - 1) / FIELDS;

const bufferBytes = ({ directory }: Block): number => directory[directory.length - 1];

export function sizeOf({ blocks, from, to }: Span): { rows: number; bytes: number; textBytes: number } {
  const size = { rows: 0, bytes: 0, textBytes: 0 };
  for (const { directory, heapPerRow } of blocks) {
    for (let entry = from * FIELDS; entry < to * FIELDS; entry += FIELDS) {
      size.rows += directory[entry + ROWS];
      size.textBytes += aligned(directory[entry + TEXT_BYTES]);
      size.bytes += directory[entry + FIELDS + START] - directory[entry + START] + heapPerRow * directory[entry + ROWS];
    }
  }
  return size;
}

/**
 * The same spans, which have no objects, over blocks that list only the partitions that they need. A whole directory for
 * each block would make a message about them far larger than their rows.
 */
export function trimSpans(spans: readonly Span[]): Span[] {
  const extents = new Map<Span['blocks'], [first: number, end: number]>();
  for (const { blocks, from, to } of spans) {
    const [first, end] = extents.get(blocks) ?? [from, to];
    extents.set(blocks, [Math.min(first, from), Math.max(end, to)]);
  }
  const trimmed = new Map<Span['blocks'], [blocks: Block[], first: number]>();
  for (const [all, [first, end]] of extents) {
    const [head, tail] = [first * FIELDS, end * FIELDS];
    trimmed.set(all, [all.map((block) => ({ ...block, directory: block.directory.slice(head, tail + 1) })), first]);
  }
  return spans.map(({ blocks: all, from, to }) => {
    const [blocks, first] = trimmed.get(all) as [Block[], number];
    return { blocks, from: from - first, to: to - first };
  });
}

/** What a block takes of the memory: in its buffer, and on the heap. */
export function residentBytes(block: Block): [buffer: number, heap: number] {
  if (!('buffer' in block.place)) return [0, 0];
  const { rows } = sizeOf({ blocks: [block], from: 0, to: partitionCount(block) });
  return [block.place.buffer.byteLength, rows * block.heapPerRow];
}

function measurePages(
  shape: RowShape,
  { count, ints }: StoredRows,
  targets: Int32Array,
  partitions: number,
): Uint32Array {
  const { intWidth, textSlots } = shape;
  const sizes = new Int32Array(2 * partitions);
  for (let row = 0; row < count; row++) sizes[2 * targets[row]]++;
  for (const slot of textSlots) {
    for (let row = 0, at = slot; row < count; row++, at += intWidth)
      sizes[2 * targets[row] + 1] += ints[at + 1] - ints[at];
  }
  const directory = new Uint32Array(partitions * FIELDS + 1);
  for (let page = 0, entry = 0; page < partitions; page++, entry += FIELDS) {
    directory[entry + ROWS] = sizes[2 * page];
    directory[entry + TEXT_BYTES] = sizes[2 * page + 1];
    directory[entry + FIELDS] = directory[entry] + rowBytes(shape, sizes[2 * page]) + aligned(sizes[2 * page + 1]);
  }
  return directory;
}

// The next two are alike, and apart so that V8 sees one kind of array in each. `next` has, for each page, where its next
// row goes in `to`. They take three slots a turn, since V8 checks the arrays again at every turn of a loop.

function dealFloats(
  from: Float64Array,
  width: number,
  count: number,
  targets: Int32Array,
  to: Float64Array,
  next: Int32Array,
): void {
  for (let row = 0; row < count; row++) {
    let place = next[targets[row]];
    let at = Math.imul(row, width);
    let left = width | 0;
    next[targets[row]] = (place + left) | 0;
    for (; left > 3; left = (left - 3) | 0, place = (place + 3) | 0, at = (at + 3) | 0) {
      to[place] = from[at];
      to[(place + 1) | 0] = from[(at + 1) | 0];
      to[(place + 2) | 0] = from[(at + 2) | 0];
    }
    to[place] = from[at];
    if (left > 1) to[(place + 1) | 0] = from[(at + 1) | 0];
    if (left > 2) to[(place + 2) | 0] = from[(at + 2) | 0];
  }
}

function dealInts(
  from: Int32Array,
  width: number,
  count: number,
  targets: Int32Array,
  to: Int32Array,
  next: Int32Array,
): void {
  for (let row = 0; row < count; row++) {
    let place = next[targets[row]];
    let at = Math.imul(row, width);
    let left = width | 0;
    next[targets[row]] = (place + left) | 0;
    for (; left > 3; left = (left - 3) | 0, place = (place + 3) | 0, at = (at + 3) | 0) {
      to[place] = from[at];
      to[(place + 1) | 0] = from[(at + 1) | 0];
      to[(place + 2) | 0] = from[(at + 2) | 0];
    }
    to[place] = from[at];
    if (left > 1) to[(place + 1) | 0] = from[(at + 1) | 0];
    if (left > 2) to[(place + 2) | 0] = from[(at + 2) | 0];
  }
}

/** Copies the strings of rows whose ints have been dealt, and points those at the copies. */
function dealTexts(
  shape: RowShape,
  rows: StoredRows,
  targets: Int32Array,
  to: Int32Array,
  next: Int32Array,
  text: Bytes,
  starts: Int32Array,
): void {
  const { intWidth, textSlots } = shape;
  const { count, ints, text: source } = rows;
  const ends = starts.slice();
  for (let row = 0; row < count; row++) {
    const page = targets[row];
    const place = next[page];
    next[page] = place + intWidth;
    for (let index = 0; index < textSlots.length; index++) {
      const slot = textSlots[index];
      const at = row * intWidth + slot;
      to[place + slot] = ends[page] - starts[page];
      ends[page] = copyBytes(source, ints[at], ints[at + 1], text, ends[page]);
      to[place + slot + 1] = ends[page] - starts[page];
    }
  }
}

/** Deals rows into a new block in memory. `targets` has each row's partition. Rows keep their order within a page. */
export function dealRows(
  shape: RowShape & Pick<RowStore, 'memory'>,
  rows: StoredRows,
  targets: Int32Array,
  partitions: number,
  piece: number,
): Block {
  const { intWidth, floatWidth, objectWidth, textSlots } = shape;
  const { count } = rows;
  const directory = measurePages(shape, rows, targets, partitions);
  const buffer = shape.memory.allocate(directory[partitions * FIELDS]);
  const starts = (offset: (rows: number) => number, unit: number): Int32Array => {
    const places = new Int32Array(partitions);
    for (let page = 0; page < partitions; page++)
      places[page] = (directory[page * FIELDS + START] + offset(directory[page * FIELDS + ROWS])) / unit;
    return places;
  };
  const [ints, intStarts] = [new Int32Array(buffer), starts((rows) => 8 * floatWidth * rows, 4)];
  if (floatWidth > 0)
    dealFloats(
      rows.floats,
      floatWidth,
      count,
      targets,
      new Float64Array(buffer),
      starts(() => 0, 8),
    );
  if (intWidth > 0) dealInts(rows.ints, intWidth, count, targets, ints, intStarts.slice());
  if (textSlots.length > 0) {
    const textStarts = starts((rows) => rowBytes(shape, rows), 1);
    dealTexts(shape, rows, targets, ints, intStarts, bytesOf(new Uint8Array(buffer)), textStarts);
  }
  const objects = Array.from({ length: objectWidth > 0 ? partitions : 0 }, (): Value[] => []);
  for (let slot = 0; slot < count * objectWidth; slot++)
    objects[targets[Math.floor(slot / objectWidth)]].push(rows.objects[slot]);
  return { piece, directory, heapPerRow: arrayBytes(rows.objects) / Math.max(count, 1), place: { buffer, objects } };
}

/** The same block in a file. Its buffer is then free. */
export function writeBlock(block: Block, scratch: Scratch): Block {
  if (!('buffer' in block.place)) return block;
  const { place } = block;
  const position = scratch.append(new Uint8Array(place.buffer, 0, bufferBytes(block)));
  const objects = place.objects.map((values): [number, number] => {
    if (values.length === 0) return [0, 0];
    const encoded = (host.scratch as ScratchFiles).encode(values);
    return [scratch.append(encoded), encoded.length];
  });
  return { ...block, place: { descriptor: scratch.descriptor, position, objects } };
}

/** The pages of a span that have rows. One from a file is valid until the next is asked for. */
export function* pagesOf(
  { blocks, from, to }: Span,
  shape: RowShape & Pick<RowStore, 'memory'>,
): Generator<StoredRows> {
  const { memory, floatWidth, intWidth } = shape;
  const files = host.scratch as ScratchFiles;
  let spare = memory.allocate(0);
  try {
    for (const { directory, place } of blocks) {
      const [first, bytes] = [directory[from * FIELDS], directory[to * FIELDS] - directory[from * FIELDS]];
      if ('descriptor' in place && bytes > 0) {
        if (spare.byteLength < bytes) {
          const old = spare;
          spare = memory.allocate(bytes);
          memory.release(old);
        }
        files.read(place.descriptor, new Uint8Array(spare, 0, bytes), place.position + first);
      }
      const [buffer, shift] = 'buffer' in place ? [place.buffer, 0] : [spare, first];
      for (let page = from, entry = from * FIELDS; page < to; page++, entry += FIELDS) {
        const [start, count, textLength] = [
          directory[entry + START] - shift,
          directory[entry + ROWS],
          directory[entry + TEXT_BYTES],
        ];
        if (count === 0) continue;
        let objects = ('buffer' in place && place.objects[page]) || [];
        if ('descriptor' in place && place.objects.length > 0) {
          const [position, length] = place.objects[page];
          const encoded = new Uint8Array(length);
          files.read(place.descriptor, encoded, position);
          objects = files.decode(encoded) as Value[];
        }
        yield {
          count,
          ints: new Int32Array(buffer, start + 8 * floatWidth * count, intWidth * count),
          floats: new Float64Array(buffer, start, floatWidth * count),
          objects,
          text:
            textLength === 0 ? NO_TEXT : bytesOf(new Uint8Array(buffer, start + rowBytes(shape, count), textLength)),
          textLength,
        };
      }
    }
  } finally {
    memory.release(spare);
  }
}

const NO_TEXT = bytesOf(new Uint8Array(0));
