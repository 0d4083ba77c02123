// A column chunk: perhaps a dictionary page, and then data pages, each of which starts with a row.
// The numbers beside the fields are their ids in parquet.thrift.

import { ByteBuffer } from '../../bytes.js';
import { type BlockPacker, loadBlockPacker } from '../../codecs/block-packers.js';
import { takeBuffer } from '../../writing/spare-buffers.js';
import { Encoding } from '../metadata.js';
import { type Bound, type Extremes, orderOf, type ValueOrder } from './bounds.js';
import { buildDictionary } from './dictionary.js';
import { bitWidth, entryBytes, putHybrid, putRun, VALUE_ENCODINGS, withLength } from './encodings.js';
import type { Leaf } from './layout.js';
import { type LeafValues, wordsPerValue } from './leaf-buffer.js';
import type { ChunkSettings } from './settings.js';
import { loadSnappyPacker } from './snappy.js';
import { type StructWriter, writeStruct } from './thrift-writer.js';

export interface PageLocation {
  /** From the start of the chunk. */
  readonly offset: number;
  readonly size: number;
  readonly firstRow: number;
}

/** What the footer says of a chunk, wherever in a file it comes to lie. Plain data. */
export interface ChunkSummary {
  readonly size: number;
  readonly unpackedSize: number;
  readonly slots: number;
  /** Of the data pages. */
  readonly encoding: number;
  readonly pages: readonly PageLocation[];
  readonly statistics?: { readonly nullCount: number; readonly least?: Bound; readonly greatest?: Bound };
  /** Encoded. */
  readonly columnIndex?: Uint8Array;
}

/** A place between two rows of a chunk. */
interface Cut {
  readonly row: number;
  readonly slot: number;
  readonly value: number;
}

const [DATA_PAGE, DICTIONARY_PAGE, DATA_PAGE_V2] = [0, 2, 3];
const CHECKED_ROWS = 1024;

/** These two are used again, unless they have grown beyond this. */
const KEPT_BYTES = 2 ** 24;
let page = /* @__PURE__ */ new ByteBuffer();
let encoded = /* @__PURE__ */ new ByteBuffer();

function cutAfter(leaf: Leaf, { slots, definitions, repetitions }: LeafValues, from: Cut, rows: number): Cut {
  let slot = Math.min(from.slot + rows, slots);
  let row = from.row + slot - from.slot;
  if (repetitions) {
    row = from.row;
    for (slot = from.slot; slot < slots; slot++) {
      if (repetitions[slot] !== 0) continue;
      if (row === from.row + rows) break;
      row++;
    }
  }
  let value = from.value + slot - from.slot;
  const { definedAt } = leaf;
  if (definitions) for (let at = from.slot; at < slot; at++) value -= Number(definitions[at] !== definedAt);
  return { row, slot, value };
}

/** Where the pages start, and where the last one ends. `indexBits` is set if there is a dictionary. */
function cutPages(leaf: Leaf, values: LeafValues, settings: ChunkSettings, indexBits: number | undefined): Cut[] {
  const hasLengths = indexBits === undefined && leaf.physical === 'bytes';
  const bits = indexBits ?? (leaf.physical === 'boolean' ? 1 : 8 * (leaf.fixedLength ?? 4 * wordsPerValue(leaf)));
  const areLong = values.offsets[values.entryCount] > values.entryCount * CHECKED_ROWS || values.repetitions;
  const step = settings.checkedRows ?? (areLong ? 16 : CHECKED_ROWS);
  let cut: Cut = { row: 0, slot: 0, value: 0 };
  const cuts = [cut];
  for (let size = 0; cut.slot < values.slots; ) {
    const lastRow = cuts[cuts.length - 1].row + settings.pageRows;
    const next = cutAfter(leaf, values, cut, Math.min(step, lastRow - cut.row));
    size += ((next.value - cut.value) * bits) / 8 + (hasLengths ? entryBytes(values, cut.value, next.value) : 0);
    cut = next;
    if (size < settings.pageBytes && cut.row < lastRow && cut.slot < values.slots) continue;
    cuts.push(cut);
    size = 0;
  }
  return cuts;
}

/** Plain data. */
export interface ChunkInput {
  readonly leaf: Leaf;
  readonly settings: ChunkSettings;
  readonly values: LeafValues;
}

export interface EncodedChunks {
  readonly bytes: Uint8Array;
  readonly summaries: readonly ChunkSummary[];
  readonly isSpare: true;
}

/** One chunk after the other. */
export async function encodeChunks(chunks: readonly ChunkInput[]): Promise<EncodedChunks> {
  const packers = await Promise.all(
    chunks.map(({ settings: { codec, level } }) =>
      codec === 'snappy' ? loadSnappyPacker() : loadBlockPacker(codec, level),
    ),
  );
  encoded.length = 0;
  const summaries = chunks.map(({ leaf, values, settings }, index) =>
    writeChunk(encoded, leaf, values, settings, packers[index]),
  );
  const bytes = new Uint8Array(takeBuffer(encoded.length), 0, encoded.length);
  bytes.set(encoded.content());
  if (encoded.bytes.length > KEPT_BYTES) encoded = new ByteBuffer();
  if (page.bytes.length > KEPT_BYTES) page = new ByteBuffer();
  return { bytes, summaries, isSpare: true };
}

/** Adds the chunk to `output`. It has at least one row. */
function writeChunk(
  output: ByteBuffer,
  leaf: Leaf,
  values: LeafValues,
  settings: ChunkSettings,
  pack: BlockPacker,
): ChunkSummary {
  const start = output.length;
  let unpackedSize = 0;
  /** Writes `page`, whose first `kept` bytes are not compressed. */
  const putPage = (type: number, kept: number, id: number, details: (fields: StructWriter) => unknown): void => {
    const packed = pack(page.bytes.subarray(kept, page.length));
    const before = output.length;
    writeStruct(output, (header) =>
      header
        .i32(1, type)
        .i32(2, page.length)
        .i32(3, kept + packed.length)
        .struct(id, details),
    );
    unpackedSize += output.length - before + page.length;
    output.append(page.bytes.subarray(0, kept));
    output.append(packed);
  };
  const putLevels = (levels: Int32Array | undefined, highest: number, from: Cut, to: Cut): void => {
    const put = (): void =>
      levels
        ? putHybrid(page, levels, from.slot, to.slot, bitWidth(highest))
        : putRun(page, highest, to.slot - from.slot, bitWidth(highest));
    if (highest === 0) return;
    if (settings.pageVersion === 1) withLength(page, put);
    else put();
  };

  const dictionary = buildDictionary(leaf, values, settings);
  if (dictionary) {
    page.length = 0;
    VALUE_ENCODINGS.plain.put(page, leaf, { ...values, words: dictionary.words }, 0, dictionary.size);
    putPage(DICTIONARY_PAGE, 0, 7, (details) => details.i32(1, dictionary.size).i32(2, Encoding.plain));
  }
  const indexBits = dictionary && bitWidth((dictionary.size - 1) | 1);
  const chosen = VALUE_ENCODINGS[values.count > 0 ? settings.encoding : 'plain'];
  const encoding = dictionary ? Encoding.rleDictionary : chosen.id;
  const cuts = cutPages(leaf, values, settings, indexBits);
  const pages = cuts.slice(1).map((to, index): PageLocation => {
    const from = cuts[index];
    const offset = output.length - start;
    const slots = to.slot - from.slot;
    page.length = 0;
    putLevels(values.repetitions, leaf.repeatedAt, from, to);
    const repetitionBytes = page.length;
    putLevels(values.definitions, leaf.definedAt, from, to);
    const levelBytes = page.length;
    if (dictionary && indexBits) {
      page.push(indexBits);
      putHybrid(page, dictionary.indices, from.value, to.value, indexBits);
    } else chosen.put(page, leaf, values, from.value, to.value);
    if (settings.pageVersion === 1) {
      putPage(DATA_PAGE, 0, 5, (details) =>
        details.i32(1, slots).i32(2, encoding).i32(3, Encoding.rle).i32(4, Encoding.rle),
      );
    } else {
      putPage(DATA_PAGE_V2, levelBytes, 8, (details) => {
        details.i32(1, slots).i32(2, slots - (to.value - from.value));
        details.i32(3, to.row - from.row).i32(4, encoding);
        details.i32(5, levelBytes - repetitionBytes).i32(6, repetitionBytes);
        details.boolean(7, settings.codec !== 'uncompressed');
      });
    }
    return { offset, size: output.length - start - offset, firstRow: from.row };
  });
  const summary = { size: output.length - start, unpackedSize, slots: values.slots, encoding, pages };
  return settings.statistics === 'none' ? summary : { ...summary, ...measure(leaf, values, cuts, settings) };
}

function measure(
  leaf: Leaf,
  values: LeafValues,
  cuts: readonly Cut[],
  settings: ChunkSettings,
): Pick<ChunkSummary, 'statistics' | 'columnIndex'> {
  const nullCount = values.slots - values.count;
  const order = values.count > 0 ? orderOf(leaf, values) : undefined;
  const pages = cuts
    .slice(1)
    .map(({ value }, index) => (value === cuts[index].value ? null : order?.extremes(cuts[index].value, value)));
  if (!order || pages.includes(undefined)) return { statistics: { nullCount } };
  const filled = pages.filter((extremes) => extremes != null);
  const least = filled.reduce((best, [each]) => (order.compare(each, best) < 0 ? each : best), filled[0][0]);
  const greatest = filled.reduce((best, [, each]) => (order.compare(each, best) > 0 ? each : best), filled[0][1]);
  return {
    statistics: { nullCount, least: order.bound(least, 'least'), greatest: order.bound(greatest, 'greatest') },
    columnIndex: settings.statistics === 'page' ? columnIndex(order, pages as (Extremes | null)[], cuts) : undefined,
  };
}

/** A page that has only NULLs has no extremes. */
function columnIndex(order: ValueOrder, pages: readonly (Extremes | null)[], cuts: readonly Cut[]): Uint8Array {
  const none: Bound = { bytes: new Uint8Array(0), isExact: true };
  const least = pages.map((extremes) => (extremes ? order.bound(extremes[0], 'least') : none));
  const greatest = pages.map((extremes) => (extremes ? order.bound(extremes[1], 'greatest') : none));
  const filled = pages.filter((extremes) => extremes !== null);
  const steps = filled
    .slice(1)
    .flatMap((next, index) => next.map((at, side) => order.compare(at, filled[index][side])));
  // Shortened bounds need not be in the order of their values.
  const areExact = [...least, ...greatest].every(({ isExact }) => isExact);
  const rises = areExact && steps.every((step) => step >= 0);
  const falls = areExact && steps.every((step) => step <= 0);
  const nullsBefore = ({ slot, value }: Cut): number => slot - value;
  const nullCounts = pages.map((_, index) => nullsBefore(cuts[index + 1]) - nullsBefore(cuts[index]));
  const areNull = pages.map((extremes) => extremes === null);
  const bytesOf = ({ bytes }: Bound): Uint8Array => bytes;
  const output = new ByteBuffer(64);
  writeStruct(output, (index) => {
    index.booleans(1, areNull).binaries(2, least.map(bytesOf)).binaries(3, greatest.map(bytesOf));
    index.i32(4, rises ? 1 : falls ? 2 : 0).integers(5, 64, nullCounts);
  });
  return output.content();
}
