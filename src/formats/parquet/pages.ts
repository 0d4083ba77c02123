import type { Range } from '../../../codegen/values/range.js';
import { viewOf } from '../bytes.js';
import { type BlockCodec, loadBlockCodec } from '../codecs/block-codecs.js';
import { crc32 } from '../codecs/checksums.js';
import { firstElement } from '../codecs/snappy.js';
import { damaged } from '../damage.js';
import type { ByteRange, InputFile } from '../file-format.js';
import { type Kernels, kernelsFor, type Space } from './arena.js';
import { advance, codesBelow, HybridDecoder, type PageBytes, SLACK } from './hybrid.js';
import { type ColumnChunk, Encoding, type PageHeader, readPageHeader } from './metadata.js';
import type { PageLocation } from './page-index.js';
import { cutOff, cutOffPrefixed, repackLevels, toPlain } from './rare-encodings.js';
import type { LeafField } from './schema.js';
import { EndOfBytes, ThriftReader } from './thrift.js';
import { createSink, type Dictionary, decodeDictionary, type ValueSink } from './value-sink.js';

/** A data page, unpacked and read from front to back. Its values are either `codes` or `plain`. */
export interface DataPage {
  /** The entries not yet read, NULLs included. */
  left: number;
  readonly repetitions: HybridDecoder | undefined;
  readonly definitions: HybridDecoder | undefined;
  readonly codes: HybridDecoder | undefined;
  readonly plain: PageBytes;
}

const CODECS = [undefined, 'snappy', 'gzip', 'lzo', 'brotli', 'hadoopLz4', 'zstd', 'lz4'] as const;
/** Early versions of parquet-mr did not count the header of the dictionary page. */
const UNCOUNTED_BYTES = 100;

/** The bytes that reading a chunk's pages may touch. */
export const rangeOfChunk = ({ start, storedSize }: ColumnChunk): ByteRange => ({
  offset: start,
  length: storedSize + UNCOUNTED_BYTES,
});

const NO_BYTES: Uint8Array = /* @__PURE__ */ new Uint8Array(0);

/** What the readers of one scan's columns share. */
export interface ScanContext {
  readonly file: InputFile;
  readonly space: Space;
}

/** Reads one leaf column's pages, a chunk after another. */
export class PageReader {
  readonly #file: InputFile;
  readonly #space: Space;
  readonly #leaf: LeafField;
  readonly #dictionarySink: ValueSink;
  #stored = NO_BYTES;
  #unpacked = NO_BYTES;
  /** The part of the file that `#stored` holds. */
  #storedStart = 0;
  #storedEnd = 0;
  #position = 0;
  /** No read goes beyond this: the end of the chunk or, with `#locations`, of the page. */
  #end = 0;
  #codec = 0;
  #locations: readonly PageLocation[] | undefined;
  /** The number of the next data page. */
  #page = 0;
  /** The entries of the chunk that no page has given yet. */
  left = 0;
  dictionary: Dictionary | undefined;

  constructor({ file, space }: ScanContext, leaf: LeafField, range?: Range) {
    this.#file = file;
    this.#space = space;
    this.#leaf = leaf;
    this.#dictionarySink = createSink(leaf, space, range);
  }

  /** With `locations`, pages that are passed over are not even read. */
  start(chunk: ColumnChunk, locations?: readonly PageLocation[]): void {
    this.#position = chunk.start;
    this.#end = Math.min(locations?.[0].offset ?? chunk.start + chunk.storedSize + UNCOUNTED_BYTES, this.#file.size);
    this.#codec = chunk.codec;
    this.#locations = locations;
    this.#page = 0;
    this.left = chunk.valueCount;
    this.dictionary = undefined;
  }

  /** The next data page. One of at most `unwanted` entries is not unpacked: the number of its entries is given instead. */
  async next(unwanted: number): Promise<DataPage | number> {
    for (;;) {
      let stated: number | undefined;
      if (this.#locations && this.#position >= this.#end) {
        const { offset, length, start, end } = this.#locations[this.#page++] ?? damaged('a column ends early');
        stated = end - start;
        if (stated <= unwanted) return stated;
        this.#position = offset;
        this.#end = Math.min(offset + length, this.#file.size);
      }
      const header = await this.#readHeader();
      const isData = header.kind === 'data' || header.kind === 'dataV2';
      if (this.#locations && stated !== (isData ? header.valueCount : undefined))
        damaged('a page is not as the page index says. The option enablePageIndex can turn the index off');
      if (isData && header.valueCount > this.left) damaged('a column has more values than is stated');
      if (isData) this.left -= header.valueCount;
      if (header.kind === 'other' || (isData && header.valueCount <= unwanted)) {
        this.#position += header.storedSize;
        if (isData) return header.valueCount;
        continue;
      }
      const body = await this.#readBody(header);
      if (isData) return this.#toDataPage(header, body);
      if (this.dictionary) damaged('a column has two dictionaries');
      const plain = toPlain(body, Encoding.plain, this.#leaf, () => header.valueCount);
      this.dictionary = decodeDictionary(this.#dictionarySink, plain, header.valueCount);
    }
  }

  /** The bytes from the current position on, if at least `length` of them have been read. */
  #loaded(length: number): Uint8Array | undefined {
    const position = this.#position;
    if (length <= 0 ? position > this.#end : position + length > this.#end) damaged('a column ends early');
    if (position < this.#storedStart || position + length > this.#storedEnd) return undefined;
    return this.#stored.subarray(position - this.#storedStart, this.#storedEnd - this.#storedStart);
  }

  async #load(length: number, ahead: number): Promise<Uint8Array> {
    const position = this.#position;
    const wanted = Math.min(length + ahead, this.#end - position);
    if (this.#stored.length < wanted + SLACK)
      this.#stored = this.#space.allocate(Uint8Array, wanted + (wanted >> 3) + SLACK, this.#stored);
    const bytes = await this.#file.read(position, wanted, this.#stored);
    if (bytes.length < wanted) damaged('the file was cut short');
    if (bytes.buffer !== this.#stored.buffer || bytes.byteOffset !== this.#stored.byteOffset) this.#stored.set(bytes);
    this.#storedStart = position;
    this.#storedEnd = position + wanted;
    return this.#stored.subarray(0, wanted);
  }

  async #readHeader(): Promise<PageHeader> {
    const rest = this.#end - this.#position;
    if (rest <= 0) damaged('a column ends early');
    for (let length = 64; ; length *= 16) {
      const least = Math.min(length, rest);
      const reader = new ThriftReader(this.#loaded(least) ?? (await this.#load(least, this.#readAhead)));
      try {
        const header = readPageHeader(reader);
        this.#position += reader.position;
        return header;
      } catch (error) {
        if (!(error instanceof EndOfBytes) || length >= rest) throw error;
      }
    }
  }

  async #readBody({ kind, storedSize, unpackedSize, checksum, ...header }: PageHeader): Promise<PageBytes> {
    const stored = (this.#loaded(storedSize) ?? (await this.#load(storedSize, this.#readAhead))).subarray(
      0,
      storedSize,
    );
    this.#position += storedSize;
    if (checksum !== undefined && crc32(stored) !== checksum >>> 0) damaged('a page does not match its checksum');
    if (this.#codec === 0 || !header.compressed) {
      const bytes = this.#stored.subarray(stored.byteOffset - this.#stored.byteOffset);
      return { bytes, view: viewOf(bytes), position: 0, end: storedSize };
    }
    // Version 2 leaves the levels uncompressed.
    const levels = kind === 'dataV2' ? header.repetitionLevels + header.definitionLevels : 0;
    if (levels > storedSize || levels > unpackedSize) damaged('a page ends early');
    if (this.#unpacked.length < unpackedSize + SLACK) {
      this.#unpacked = this.#space.allocate(Uint8Array, unpackedSize + (unpackedSize >> 3) + SLACK, this.#unpacked);
    }
    const bytes = this.#unpacked;
    bytes.set(stored.subarray(0, levels));
    if (unpackedSize > levels) {
      const kernels = CODECS[this.#codec] === 'snappy' ? kernelsFor(stored, bytes) : undefined;
      const [input, output] = [stored.subarray(levels), bytes.subarray(levels, unpackedSize)];
      if (kernels) unpackSnappyBy(kernels, input, output);
      else (await this.#loadCodec())(input, output);
    }
    // The next column then reads into memory that is still in the cache.
    if (this.left === 0 && kernelsFor(stored)) {
      this.#space.free(this.#stored);
      this.#stored = NO_BYTES;
      this.#storedEnd = this.#storedStart;
    }
    return { bytes, view: viewOf(bytes), position: 0, end: unpackedSize };
  }

  /** What is read beyond a header is read again if the page is larger, so a local file is read in small steps. */
  get #readAhead(): number {
    return this.#file.prefetch ? 2 ** 20 : 2 ** 16;
  }

  #loadCodec(): Promise<BlockCodec> {
    const name = CODECS[this.#codec];
    if (name === undefined || name === 'lzo') damaged(`its compression (${name ?? this.#codec}) is not supported`);
    return loadBlockCodec(name);
  }

  #codesOf(body: PageBytes): HybridDecoder {
    const { values, pool, size } = this.dictionary ?? { values: [], size: 0 };
    const table = values instanceof Int32Array && !pool ? { values, size, isIdentity: false } : codesBelow(size);
    return new HybridDecoder(body, body.position < body.end ? body.bytes[advance(body, 1)] : 0, table);
  }

  #toDataPage(header: PageHeader, body: PageBytes): DataPage {
    const leaf = this.#leaf;
    const { valueCount, encoding } = header;
    const widthOf = (level: number): number => 32 - Math.clz32(level);
    const levelBytes = (stated: number, highest: number): PageBytes | undefined => {
      const cut = header.kind === 'dataV2' ? cutOff(body, stated) : undefined;
      if (highest === 0) return undefined;
      return (
        cut ?? (stated === Encoding.bitPacked ? repackLevels(body, widthOf(highest), valueCount) : cutOffPrefixed(body))
      );
    };
    const decoder = (bytes: PageBytes | undefined, highest: number): HybridDecoder | undefined =>
      bytes && new HybridDecoder({ ...bytes }, widthOf(highest), codesBelow(highest + 1));
    const repetitions = levelBytes(header.repetitionLevels, leaf.repeatedAt);
    const definitions = levelBytes(header.definitionLevels, leaf.definedAt);
    let present: number | undefined;
    const countPresent = (): number => {
      present ??= countLevel(decoder(definitions, leaf.definedAt), leaf.definedAt, valueCount);
      return present;
    };
    const isCoded = encoding === Encoding.rleDictionary || encoding === Encoding.plainDictionary;
    return {
      left: valueCount,
      repetitions: decoder(repetitions, leaf.repeatedAt),
      definitions: decoder(definitions, leaf.definedAt),
      codes: isCoded ? this.#codesOf(body) : undefined,
      plain: isCoded ? body : toPlain(body, encoding, leaf, countPresent),
    };
  }
}

export function unpackSnappyBy(kernels: Kernels, input: Uint8Array, output: Uint8Array): void {
  const [from, to] = [input.byteOffset, output.byteOffset];
  if (!kernels.unpackSnappy(from + firstElement(input, output.length), from + input.length, to, to + output.length))
    damaged('the Snappy data is damaged');
}

function countLevel(levels: HybridDecoder | undefined, level: number, count: number): number {
  if (!levels || levels.skipRunOf(level, count)) return count;
  const some = new Int32Array(4096);
  let found = 0;
  for (let done = 0; done < count; done += some.length) {
    const length = Math.min(some.length, count - done);
    levels.read(some, 0, length);
    for (let index = 0; index < length; index++) if (some[index] === level) found++;
  }
  return found;
}
