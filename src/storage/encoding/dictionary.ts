import { compareStrings } from '../../runtime/compare.js';
import { poolOfBytes, type StringPool, stringAt } from '../../runtime/string-pool.js';
import { type Chunk, totalLength } from '../chunk.js';
import { type Allocate, type ArrayClass, BLOCK_ROWS, storeBlock } from './allocation.js';
import { ByteDictionary, viewOf } from './byte-dictionary.js';
import { type EncodingKernels, kernelsForRows } from './kernels.js';

type Codes = Uint8Array | Uint16Array | Int32Array;

export interface Dictionary {
  readonly codes: Codes;
  /** Without repeats, and sorted by UTF-8 bytes. */
  readonly strings: readonly string[];
}

const plainBlock = new Int32Array(BLOCK_ROWS);
const sourceCodes = new Int32Array(BLOCK_ROWS);
const NO_NULLS = new Uint8Array(BLOCK_ROWS);

const classForSize = (size: number): ArrayClass<Codes> =>
  size <= 256 ? Uint8Array : size <= 65536 ? Uint16Array : Int32Array;

/** Numbers strings in the order in which they are first met. */
class Interner {
  readonly block: Int32Array;
  readonly #ofBytes = new ByteDictionary();
  readonly #ofStrings = new Map<string, number>();
  /** For pools that rows reach through codes: each entry's number plus one, once it has been met. */
  readonly #translations = new Map<StringPool, Int32Array>();
  /** Present while the strings are few and short. */
  #finder: EncodingKernels | undefined;
  /** One numbering cannot serve both tables, so bytes are decoded if any chunk holds decoded strings. */
  readonly #decodes: boolean;

  constructor(chunks: readonly Chunk[], kernels: EncodingKernels | undefined) {
    this.block = kernels?.integers ?? plainBlock;
    this.#finder = kernels;
    kernels?.forgetTexts();
    this.#decodes = chunks.some((chunk) => chunk.pool?.strings !== undefined);
  }

  get size(): number {
    return this.#decodes ? this.#ofStrings.size : this.#ofBytes.size;
  }

  strings(): string[] {
    if (this.#decodes) return [...this.#ofStrings.keys()];
    const pool = poolOfBytes(this.#ofBytes.offsets, this.#ofBytes.bytes, this.size);
    return Array.from({ length: pool.size }, (_, code) => stringAt(pool, code));
  }

  /** Fills `block` with the numbers of `count` rows. A NULL row gets 0. */
  load(chunk: Chunk, start: number, count: number): void {
    const [{ block }, pool] = [this, chunk.pool as StringPool];
    const nulls = chunk.nulls?.subarray(start, start + count) ?? NO_NULLS;
    const view = this.#decodes ? undefined : viewOf(pool.bytes as Uint8Array);
    if (!chunk.values && view) {
      const [offsets, limit] = [(pool.offsets as Int32Array).subarray(start, start + count + 1), view.byteLength];
      const codeOf = (row: number): number => this.#ofBytes.codeOf(view, limit, offsets[row], offsets[row + 1]);
      if (this.#finder?.findCodes(pool.bytes as Uint8Array, offsets, nulls, codeOf)) return;
      this.#finder = undefined;
      this.#ofBytes.codesOf(view, offsets, nulls, count, block);
    } else if (!chunk.values) {
      for (let row = 0; row < count; row++) block[row] = nulls[row] ? 0 : this.#intern(pool, view, start + row);
    } else {
      sourceCodes.set((chunk.values as Int32Array).subarray(start, start + count));
      this.#translate(pool, view, nulls, count);
    }
  }

  #translate(pool: StringPool, view: DataView | undefined, nulls: Uint8Array, count: number): void {
    const known = this.#translations.get(pool) ?? new Int32Array(pool.size);
    const { block } = this;
    this.#translations.set(pool, known);
    for (let row = 0; row < count; row++) {
      const code = sourceCodes[row];
      if (nulls[row] !== 0) block[row] = 0;
      else {
        if (known[code] === 0) known[code] = this.#intern(pool, view, code) + 1;
        block[row] = known[code] - 1;
      }
    }
  }

  #intern(pool: StringPool, view: DataView | undefined, code: number): number {
    const offsets = pool.offsets as Int32Array;
    if (view) return this.#ofBytes.codeOf(view, view.byteLength, offsets[code], offsets[code + 1]);
    const text = stringAt(pool, code);
    const known = this.#ofStrings.get(text);
    return known ?? this.#ofStrings.set(text, this.#ofStrings.size).size - 1;
  }
}

function renumber(codes: Codes, ranks: Int32Array, start: number, end: number): void {
  if (codes instanceof Uint8Array) for (let row = start; row < end; row++) codes[row] = ranks[codes[row]];
  else if (codes instanceof Uint16Array) for (let row = start; row < end; row++) codes[row] = ranks[codes[row]];
  else for (let row = start; row < end; row++) codes[row] = ranks[codes[row]];
}

/** Bytes that are not UTF-8 can differ and still decode alike, so repeats are dropped here once more. */
function sortEntries(entries: readonly string[]): { strings: string[]; ranks: Int32Array } {
  const order = Array.from(entries.keys());
  if (entries.some((entry) => /[\ud800-\udfff]/.test(entry)))
    order.sort((a, b) => compareStrings(entries[a], entries[b]));
  else order.sort((a, b) => (entries[a] < entries[b] ? -1 : 1));
  const strings: string[] = [];
  const ranks = new Int32Array(entries.length);
  for (const code of order) {
    if (entries[code] !== strings.at(-1)) strings.push(entries[code]);
    ranks[code] = strings.length - 1;
  }
  return { strings, ranks };
}

/** Gives up, with undefined, once there are more than `maxSize` distinct strings. */
export function encodeDictionary(
  chunks: readonly Chunk[],
  allocate: Allocate,
  maxSize: number,
): Dictionary | undefined {
  const length = totalLength(chunks);
  const kernels = kernelsForRows(length);
  const interner = new Interner(chunks, kernels);
  let codes: Codes = allocate(Uint8Array, length);
  let at = 0;
  for (const chunk of chunks) {
    for (let start = 0; start < chunk.length; start += BLOCK_ROWS) {
      const count = Math.min(BLOCK_ROWS, chunk.length - start);
      interner.load(chunk, start, count);
      if (interner.size > maxSize) return undefined;
      const kind = classForSize(interner.size);
      if (kind.BYTES_PER_ELEMENT > codes.BYTES_PER_ELEMENT) {
        const wider = allocate(kind, length);
        wider.set(codes.subarray(0, at));
        codes = wider;
      }
      storeBlock(codes, at, interner.block, count, kernels);
      at += count;
    }
  }
  if (interner.size === 0) return { codes, strings: [''] };
  const { strings, ranks } = sortEntries(interner.strings());
  if (ranks.some((rank, code) => rank !== code)) {
    for (let start = 0; start < length; start += BLOCK_ROWS)
      renumber(codes, ranks, start, Math.min(start + BLOCK_ROWS, length));
  }
  return { codes, strings };
}
