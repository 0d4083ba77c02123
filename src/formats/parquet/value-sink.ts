import type { Range } from '../../../codegen/values/range.js';
import type { Column } from '../../runtime/column.js';
import { poolOfStrings, stringAt } from '../../runtime/string-pool.js';
import type { Value } from '../../runtime/value.js';
import type { ByteBuffer } from '../bytes.js';
import { damaged } from '../damage.js';
import { readInterval } from '../stored-values.js';
import type { Space } from './arena.js';
import { advance, type PageBytes, SLACK } from './hybrid.js';
import { NumberSink } from './number-sink.js';
import type { LeafField } from './schema.js';
import { StringSink } from './string-sink.js';

/** Collects the values of one batch, without its NULLs, from one page or several. It is used again for the next. */
export interface ValueSink {
  /** Starts anew, with room for `capacity` rows. */
  begin(capacity: number): void;
  addPlain(source: PageBytes, count: number): void;
  /** `decode` puts `count` codes into an array from an index on, or their values if these are 32-bit integers. */
  addCoded(dictionary: Dictionary, count: number, decode: (codes: Int32Array, from: number) => void): void;
  /** The values so far. `writable` asks for an array that the caller may rearrange. */
  finish(writable: boolean): Column;
  /** Whether the values so far lie within the range that it was made with. */
  keepsRange?(): boolean;
}

export interface Dictionary extends Pick<Column, 'values' | 'pool'> {
  readonly size: number;
  /** If present, `values` is empty. */
  readonly words?: Int32Array;
  readonly keepsRange: boolean;
}

/** `range` is what the scan assumes of the column. */
export function createSink(leaf: LeafField, space: Space, range?: Range): ValueSink {
  if (leaf.type.kind === 'string') return new StringSink(leaf.width, space);
  const isObject = leaf.type.kind === 'binary' || leaf.type.kind === 'interval' || leaf.type.kind === 'null';
  return isObject ? new ObjectSink(leaf) : new NumberSink(leaf, space, range);
}

/** A dictionary of no more strings than this is decoded at once, since each is likely to be read many times. */
const FEW_STRINGS = 256;

export function decodeAll(sink: ValueSink, source: PageBytes, size: number): Column {
  if (size > source.end - source.position) damaged('a page ends early');
  sink.begin(size);
  sink.addPlain(source, size);
  return sink.finish(false);
}

/** It is valid until the sink is used again. */
export function decodeDictionary(sink: ValueSink, source: PageBytes, size: number): Dictionary {
  const column = decodeAll(sink, source, size);
  const { pool, wide } = column;
  const strings = pool && size <= FEW_STRINGS && Array.from({ length: pool.size }, (_, code) => stringAt(pool, code));
  return {
    values: wide ? [] : column.values,
    pool: strings ? poolOfStrings(strings) : pool,
    size,
    words: wide?.words,
    keepsRange: sink.keepsRange?.() ?? true,
  };
}

/** The length of the plain value that comes next, after which `source` stands at its first byte. */
function nextLength(source: PageBytes, width: number): number {
  return width < 0 ? source.view.getUint32(advance(source, 4), true) : width;
}

/** Copies whole words, and so up to three bytes too many. */
function copyWords(source: DataView, from: number, target: DataView, to: number, length: number): void {
  for (let done = 0; done < length; done = (done + 4) | 0) {
    target.setInt32((to + done) | 0, source.getInt32((from + done) | 0, true), true);
  }
}

function pickLongs(source: DataView, start: number, picks: Int32Array, target: DataView): void {
  for (let index = 0; index < picks.length; index++) {
    const from = (start + (picks[index] << 3)) | 0;
    target.setInt32(index << 3, source.getInt32(from, true), true);
    target.setInt32((index << 3) | 4, source.getInt32((from + 4) | 0, true), true);
  }
}

function passTexts(source: PageBytes, width: number, count: number): void {
  const { view, end } = source;
  let at = source.position;
  for (let left = width < 0 ? count : 0; left > 0; left--) {
    const length = view.getInt32(at, true);
    if (length < 0 || length > end - at - 4) damaged('a page ends early');
    at = (at + 4 + length) | 0;
  }
  source.position = at;
}

/** Passes over `count` plain values, and copies those at the ascending positions `picks` to `picked`. */
export function pickPlain(
  source: PageBytes,
  width: number,
  count: number,
  picks: Int32Array,
  picked: ByteBuffer,
): PageBytes {
  picked.length = 0;
  if (width > 0) {
    const start = advance(source, count * width);
    picked.reserve(picks.length * width + SLACK);
    const [from, to] = [source.view, picked.view];
    if (width === 8) pickLongs(from, start, picks, to);
    else {
      for (let index = 0; index < picks.length; index++) {
        copyWords(from, (start + Math.imul(picks[index], width)) | 0, to, Math.imul(index, width), width);
      }
    }
    picked.length = picks.length * width;
  } else {
    let passed = 0;
    for (let index = 0; index < picks.length; index++) {
      passTexts(source, width, picks[index] - passed);
      passed = picks[index] + 1;
      const length = nextLength(source, width);
      const start = advance(source, length);
      picked.reserve(4 + length + SLACK);
      copyWords(source.view, start - 4, picked.view, picked.length, 4 + length);
      picked.length += 4 + length;
    }
    passTexts(source, width, count - passed);
  }
  return { bytes: picked.bytes, view: picked.view, position: 0, end: picked.length };
}

class ObjectSink implements ValueSink {
  readonly #leaf: LeafField;
  #values: Value[] = [];

  constructor(leaf: LeafField) {
    this.#leaf = leaf;
  }

  begin(): void {
    this.#values = [];
  }

  addCoded(dictionary: Dictionary, count: number, decode: (codes: Int32Array, from: number) => void): void {
    const codes = new Int32Array(count);
    decode(codes, 0);
    for (const code of codes) this.#values.push(dictionary.values[code]);
  }

  addPlain(source: PageBytes, count: number): void {
    const { type, width } = this.#leaf;
    for (let index = 0; index < count; index++) {
      const length = nextLength(source, width);
      const start = advance(source, length);
      const bytes = source.bytes.slice(start, start + length);
      this.#values.push(type.kind === 'binary' ? bytes : type.kind === 'interval' ? readInterval(bytes) : null);
    }
  }

  finish(): Column {
    return { values: this.#values };
  }
}
