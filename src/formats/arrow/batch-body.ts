// The columnar layout: https://arrow.apache.org/docs/format/Columnar.html

import * as arrow from 'apache-arrow';
import { ARROW_BINARY_VIEW, ARROW_LARGE_LIST, ARROW_UTF8_VIEW } from '../../runtime/data/arrow-layout.js';
import { concatBytes, viewOf } from '../bytes.js';
import { loadBlockCodec } from '../codecs/block-codecs.js';
import { checkBlockSize, damaged } from '../damage.js';
import type { InputFile } from '../file-format.js';
import { type FlatTable, malformed } from './flatbuffer.js';
import { newerData } from './newer-layouts.js';

const { DataType, Type } = arrow;

/** An array with no buffers, such as one of NULLs, can claim any length at no cost. */
const MAX_UNBACKED_LENGTH = 2 ** 25;

const isView = (type: arrow.DataType): boolean => type.typeId === ARROW_UTF8_VIEW || type.typeId === ARROW_BINARY_VIEW;
const isBytes = ({ typeId }: arrow.DataType): boolean =>
  [Type.Utf8, Type.LargeUtf8, Type.Binary, Type.LargeBinary].includes(typeId);
const isList = ({ typeId }: arrow.DataType): boolean => [Type.List, ARROW_LARGE_LIST, Type.Map].includes(typeId);
const childrenOf = (type: arrow.DataType): arrow.Field[] => (DataType.isDictionary(type) ? [] : (type.children ?? []));
const inconsistent = (): never => damaged('the buffers of a column do not fit together');

/** A dictionary's values. A Vector would refuse the types that its release does not know. */
export interface Entries {
  readonly type: arrow.DataType;
  readonly data: readonly arrow.Data[];
  readonly length: number;
}

/** The body of one record batch. Its columns are read or skipped in order, and checked as they are read. */
export class BatchBody {
  readonly length: number;
  readonly #file: InputFile;
  readonly #start: number;
  readonly #size: number;
  readonly #version: number;
  readonly #codec: number | undefined;
  readonly #nodeLengths: number[];
  readonly #nullCounts: number[];
  readonly #offsets: number[];
  readonly #sizes: number[];
  readonly #variadicCounts: number[];
  #node = 0;
  #buffer = 0;
  #variadic = 0;

  constructor(file: InputFile, header: FlatTable, place: { start: number; bodyLength: number; version: number }) {
    this.length = header.integer(0, 8);
    this.#file = file;
    this.#start = place.start;
    this.#size = place.bodyLength;
    this.#version = place.version;
    this.#codec = header.table(3)?.integer(0, 1);
    this.#nodeLengths = header.integers(1, 8, 16);
    this.#nullCounts = header.integers(1, 8, 16, 8);
    this.#offsets = header.integers(2, 8, 16);
    this.#sizes = header.integers(2, 8, 16, 8);
    this.#variadicCounts = header.integers(4, 8);
    if (!(this.length >= 0 && this.length < 2 ** 31 && this.length <= (this.#nodeLengths[0] ?? this.length)))
      malformed();
  }

  #bufferCount(type: arrow.DataType): number {
    if (DataType.isNull(type)) return 0;
    if (DataType.isUnion(type))
      return 1 + Number(type.mode === arrow.UnionMode.Dense) + Number(this.#version < arrow.MetadataVersion.V5);
    if (isView(type)) {
      const count = this.#variadicCounts[this.#variadic++];
      return count >= 0 && count < this.#sizes.length ? 2 + count : malformed();
    }
    return DataType.isStruct(type) || DataType.isFixedSizeList(type) ? 1 : isBytes(type) ? 3 : 2;
  }

  skip(type: arrow.DataType): void {
    this.#node++;
    this.#buffer += this.#bufferCount(type);
    for (const child of childrenOf(type)) this.skip(child.type);
  }

  async read(type: arrow.DataType, dictionaries: (type: arrow.Dictionary) => Promise<Entries>): Promise<arrow.Data> {
    const [length, nullCount] = [this.#nodeLengths[this.#node], this.#nullCounts[this.#node++]];
    // apache-arrow writes -1, for unknown, as the count of a list's NULL items.
    const isCounted = DataType.isNull(type) || (nullCount >= 0 && nullCount <= length);
    if (!(length >= 0 && length < 2 ** 31 && isCounted)) malformed();
    const buffers = await this.#readBuffers(this.#bufferCount(type));
    const children: arrow.Data[] = [];
    for (const child of childrenOf(type)) children.push(await this.read(child.type, dictionaries));
    if (length > MAX_UNBACKED_LENGTH && buffers.every((buffer) => buffer.length === 0) && children.length === 0)
      inconsistent();
    if (DataType.isNull(type)) return arrow.makeData({ type, length });
    if (DataType.isUnion(type)) return unionData(type, length, buffers, children);
    const [validity, first, ...rest] = buffers;
    if (nullCount > 0 && 8 * validity.length < length) inconsistent();
    const common = { type, length, nullCount, nullBitmap: nullCount > 0 ? validity : undefined };
    const make = (parts: object): arrow.Data => arrow.makeData({ ...common, ...parts } as never);
    if (DataType.isStruct(type))
      return children.every((child) => child.length >= length) ? make({ children }) : inconsistent();
    if (DataType.isFixedSizeList(type))
      return children[0].length >= length * type.listSize ? make({ child: children[0] }) : inconsistent();
    if (type.typeId === ARROW_LARGE_LIST) {
      const { buffer, byteOffset } = offsetsOf(type, first, length, children[0].length);
      return newerData(common, { offsets: new BigInt64Array(buffer, byteOffset, length + 1), children });
    }
    if (DataType.isInterval(type) && type.unit === 2)
      return newerData(common, { values: wordsIn(first, 4 * length), stride: 4 });
    if (isList(type))
      return make({ valueOffsets: offsetsOf(type, first, length, children[0].length), child: children[0] });
    if (isBytes(type)) return make({ valueOffsets: offsetsOf(type, first, length, rest[0].length), data: rest[0] });
    if (isView(type)) {
      const values = checkViews(first, rest, length, common.nullBitmap);
      return newerData(common, { values, stride: 16, variadicBuffers: rest });
    }
    const stored = DataType.isDictionary(type) ? type.indices : type;
    const bytes = DataType.isBool(type)
      ? Math.ceil(length / 8)
      : length * arrow.makeData({ type: stored }).stride * stored.ArrayType.BYTES_PER_ELEMENT;
    const data = first.length >= bytes ? first.subarray(0, bytes) : inconsistent();
    if (!DataType.isDictionary(type)) return make({ data });
    const dictionary = await dictionaries(type);
    return checkKeys(make({ data, dictionary }), dictionary.length);
  }

  /** Neighbours are read in one go. Each starts on a multiple of 8 bytes, as typed arrays need. */
  async #readBuffers(count: number): Promise<Uint8Array[]> {
    const regions = Array.from({ length: count }, () => {
      const [offset, size] = [this.#offsets[this.#buffer], this.#sizes[this.#buffer++]];
      return offset >= 0 && size >= 0 && offset + size <= this.#size ? { offset, size } : malformed();
    });
    const filled = regions.filter(({ size }) => size > 0);
    const start = filled.reduce((least, { offset }) => Math.min(least, offset), this.#size);
    const end = filled.reduce((most, { offset, size }) => Math.max(most, offset + size), start);
    const bytes = await this.#file.read(this.#start + start, checkBlockSize(end - start, 'a column of a batch'));
    const buffers: Uint8Array[] = [];
    for (const { offset, size } of regions) {
      const buffer =
        size === 0 ? concatBytes([]) : await this.#unpack(bytes.subarray(offset - start, offset - start + size));
      buffers.push(buffer.byteOffset % 8 === 0 ? buffer : buffer.slice());
    }
    return buffers;
  }

  async #unpack(stored: Uint8Array): Promise<Uint8Array> {
    if (this.#codec === undefined) return stored;
    const size = stored.length >= 8 ? Number(viewOf(stored).getBigInt64(0, true)) : malformed();
    if (size === -1) return stored.subarray(8);
    const unpack = await loadBlockCodec((['lz4Frame', 'zstd'] as const)[this.#codec] ?? malformed());
    const buffer = new Uint8Array(checkBlockSize(size, 'a buffer'));
    if (size > 0) unpack(stored.subarray(8), buffer);
    return buffer;
  }
}

function wordsIn(bytes: Uint8Array, count: number): Int32Array {
  return 4 * count <= bytes.length ? new Int32Array(bytes.buffer, bytes.byteOffset, count) : inconsistent();
}

function offsetsOf({ typeId }: arrow.DataType, stored: Uint8Array, length: number, limit: number): Uint8Array {
  const step = [Type.LargeUtf8, Type.LargeBinary, ARROW_LARGE_LIST].includes(typeId) ? 2 : 1;
  const bytes = length === 0 ? new Uint8Array(4 * step) : stored;
  const words = wordsIn(bytes, step * (length + 1));
  let previous = 0;
  for (let index = 0; index < words.length; index += step) {
    if (words[index] < previous || (step === 2 && words[index + 1] !== 0)) inconsistent();
    previous = words[index];
  }
  return previous <= limit ? bytes.subarray(0, words.byteLength) : inconsistent();
}

function checkViews(
  bytes: Uint8Array,
  buffers: readonly Uint8Array[],
  length: number,
  validity: Uint8Array | undefined,
): Uint8Array {
  const words = wordsIn(bytes, 4 * length);
  for (let row = 0; row < length; row++) {
    const size = words[4 * row];
    if ((size >= 0 && size <= 12) || (validity && !((validity[row >> 3] >> (row & 7)) & 1))) continue;
    if (!(size > 0 && words[4 * row + 3] >= 0 && words[4 * row + 3] + size <= buffers[words[4 * row + 2]]?.length))
      inconsistent();
  }
  return bytes.subarray(0, 16 * length);
}

function checkKeys(data: arrow.Data, size: number): arrow.Data {
  const { values, length } = data;
  for (let row = 0; row < length; row++) {
    if ((values[row] < 0 || values[row] >= size) && data.getValid(row))
      damaged('a column names a value that its dictionary does not have');
  }
  return data;
}

function unionData(
  type: arrow.Union,
  length: number,
  buffers: readonly Uint8Array[],
  children: arrow.Data[],
): arrow.Data {
  const isDense = type.mode === arrow.UnionMode.Dense;
  const [typeIds, offsets] = buffers.slice(isDense ? -2 : -1);
  const valueOffsets = isDense ? wordsIn(offsets, length) : undefined;
  for (let row = 0; row < length; row++) {
    const index = valueOffsets?.[row] ?? row;
    if (!(index >= 0 && index < children[type.typeIds.indexOf(typeIds[row])]?.length)) inconsistent();
  }
  return arrow.makeData({ type, length, typeIds, valueOffsets, children } as never);
}
