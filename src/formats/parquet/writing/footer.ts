// What follows the row groups: all column indexes, all offset indexes, the `FileMetaData`, its length and the magic bytes.
// The numbers beside the fields are their ids in parquet.thrift.

import { ByteBuffer } from '../../bytes.js';
import type { ByteRange } from '../../file-format.js';
import { Encoding } from '../metadata.js';
import type { ChunkSummary } from './chunk.js';
import { PHYSICAL_IDS, writeSchema } from './layout.js';
import type { FilePlan } from './plan.js';
import { CODEC_IDS } from './settings.js';
import { type StructWriter, writeStruct } from './thrift-writer.js';

export const MAGIC = /* @__PURE__ */ Uint8Array.of(0x50, 0x41, 0x52, 0x31);

export interface GroupSummary {
  readonly rows: number;
  readonly chunks: readonly ChunkSummary[];
}

interface PlacedChunk {
  readonly summary: ChunkSummary;
  readonly offset: number;
  columnIndex?: ByteRange;
  offsetIndex?: ByteRange;
}

const sum = (numbers: readonly number[]): number => numbers.reduce((total, number) => total + number, 0);

function writeChunkMetadata(fields: StructWriter, chunk: PlacedChunk, { leaf, settings }: FilePlan['leaves'][0]): void {
  const { summary, offset } = chunk;
  const { encoding, pages, statistics } = summary;
  const hasDictionary = encoding === Encoding.rleDictionary;
  fields.i32(1, PHYSICAL_IDS[leaf.physical]);
  fields.integers(2, 32, [...new Set([hasDictionary ? Encoding.plain : encoding, Encoding.rle, encoding])]);
  fields.binaries(3, leaf.path).i32(4, CODEC_IDS[settings.codec]).i64(5, summary.slots);
  fields.i64(6, summary.unpackedSize).i64(7, summary.size);
  fields.i64(9, offset + pages[0].offset).i64(11, hasDictionary ? offset : undefined);
  if (statistics) {
    const { nullCount, least, greatest } = statistics;
    fields.struct(12, (each) => {
      each.i64(3, nullCount).binary(5, greatest?.bytes).binary(6, least?.bytes);
      each.boolean(7, greatest?.isExact).boolean(8, least?.isExact);
    });
  }
  // These tell a reader that the dictionary has every value of the chunk.
  const kinds = [[settings.pageVersion === 1 ? 0 : 3, encoding, pages.length]];
  fields.structs(13, hasDictionary ? [[2, Encoding.plain, 1], ...kinds] : kinds, (each, [type, used, count]) =>
    each.i32(1, type).i32(2, used).i32(3, count),
  );
}

function writeGroup(fields: StructWriter, plan: FilePlan, chunks: readonly PlacedChunk[], rows: number): void {
  fields.structs(1, chunks, (each, chunk, leaf) => {
    each.i64(2, 0).struct(3, (metadata) => writeChunkMetadata(metadata, chunk, plan.leaves[leaf]));
    each.i64(4, chunk.offsetIndex?.offset).i32(5, chunk.offsetIndex?.length);
    each.i64(6, chunk.columnIndex?.offset).i32(7, chunk.columnIndex?.length);
  });
  fields.i64(2, sum(chunks.map(({ summary }) => summary.unpackedSize))).i64(3, rows);
  fields.i64(5, chunks[0].offset).i64(6, sum(chunks.map(({ summary }) => summary.size)));
}

/** The chunks of `groups` lie one after the other, behind the magic bytes. */
export function fileEnd(plan: FilePlan, groups: readonly GroupSummary[]): Uint8Array {
  let dataEnd = MAGIC.length;
  const placed = groups.map(({ chunks }) =>
    chunks.map((summary): PlacedChunk => {
      dataEnd += summary.size;
      return { summary, offset: dataEnd - summary.size };
    }),
  );
  const output = new ByteBuffer();
  const rangeOf = (write: () => void): ByteRange => {
    const start = output.length;
    write();
    return { offset: dataEnd + start, length: output.length - start };
  };
  for (const chunk of placed.flat()) {
    const { columnIndex } = chunk.summary;
    chunk.columnIndex = columnIndex && rangeOf(() => output.append(columnIndex));
  }
  for (const chunk of placed.flat()) {
    const writeLocations = (index: StructWriter): unknown =>
      index.structs(1, chunk.summary.pages, (each, { offset, size, firstRow }) => {
        each.i64(1, chunk.offset + offset);
        each.i32(2, size).i64(3, firstRow);
      });
    chunk.offsetIndex = rangeOf(() => writeStruct(output, writeLocations));
  }
  const writeMetadata = (footer: StructWriter): void => {
    writeSchema(footer.i32(1, plan.version), 2, plan.fields);
    footer.i64(3, sum(groups.map(({ rows }) => rows)));
    footer.structs(4, placed, (each, chunks, group) => writeGroup(each, plan, chunks, groups[group].rows));
    footer.structs(5, [...plan.metadata], (each, [key, value]) => each.binary(1, key).binary(2, value));
    footer.binary(6, plan.createdBy);
    // Without this, which says that bounds are in the order of their type, readers ignore them.
    footer.structs(7, plan.leaves, (order) => order.struct(1));
  };
  const { length } = rangeOf(() => writeStruct(output, writeMetadata));
  output.append(new Uint8Array(Uint32Array.of(length).buffer));
  output.append(MAGIC);
  return output.content();
}
