import { type Column, identityCodes } from '../../runtime/column.js';
import { poolOfBytes, poolOfStrings, type StringPool, stringAt } from '../../runtime/string-pool.js';
import type { Value } from '../../runtime/value.js';
import { ByteBuffer } from '../bytes.js';
import { checkBlockSize, damaged } from '../damage.js';
import { readInterval } from '../stored-values.js';
import { advance, type PageBytes, SLACK } from './hybrid.js';
import { NumberSink } from './number-sink.js';
import type { LeafField } from './schema.js';

/** Collects the values of one batch, without its NULLs, from one page or several. It is used again for the next. */
export interface ValueSink {
  /** Starts anew, with room for `capacity` rows. */
  begin(capacity: number): void;
  addPlain(source: PageBytes, count: number): void;
  /** `decode` puts `count` codes into an array from an index on, or their values if these are 32-bit integers. */
  addCoded(dictionary: Dictionary, count: number, decode: (codes: Int32Array, from: number) => void): void;
  /** The values so far. `writable` asks for an array that the caller may rearrange. */
  finish(writable: boolean): Column;
}

export interface Dictionary extends Column {
  readonly size: number;
}

export function createSink(leaf: LeafField): ValueSink {
  if (leaf.type.kind === 'string') return new StringSink(leaf.width);
  const isObject = leaf.type.kind === 'binary' || leaf.type.kind === 'interval' || leaf.type.kind === 'null';
  return isObject ? new ObjectSink(leaf) : new NumberSink(leaf);
}

/** A dictionary of no more strings than this is decoded at once, since each is likely to be read many times. */
const FEW_STRINGS = 2048;

export function decodeAll(leaf: LeafField, source: PageBytes, size: number): Dictionary {
  if (size > source.end - source.position) damaged('a page ends early');
  const sink = createSink(leaf);
  sink.begin(size);
  sink.addPlain(source, size);
  const { values, pool } = sink.finish(false);
  if (!pool || size > FEW_STRINGS) return { values, pool, size };
  return { values, pool: poolOfStrings(Array.from({ length: pool.size }, (_, code) => stringAt(pool, code))), size };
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
    for (let index = 0, next = 0; index < count; index++) {
      const length = nextLength(source, width);
      const start = advance(source, length);
      if (next === picks.length || picks[next] !== index) continue;
      picked.reserve(4 + length + SLACK);
      copyWords(source.view, start - 4, picked.view, picked.length, 4 + length);
      picked.length += 4 + length;
      next++;
    }
  }
  return { bytes: picked.bytes, view: picked.view, position: 0, end: picked.length };
}

const encoder = /* @__PURE__ */ new TextEncoder();
const NO_STRINGS = /* @__PURE__ */ poolOfStrings(['']);

/** Hands on the dictionary as the pool for as long as all values come from it. */
class StringSink implements ValueSink {
  readonly #width: number;
  readonly #bytes = new ByteBuffer();
  #codes = new Int32Array(0);
  #offsets = new Int32Array(0);
  #length = 0;
  #dictionary: StringPool | undefined;
  #isPlain = false;

  constructor(width: number) {
    this.#width = width;
  }

  begin(capacity: number): void {
    if (this.#codes.length < capacity) {
      this.#codes = new Int32Array(capacity);
      this.#offsets = new Int32Array(capacity + 1);
    }
    this.#length = 0;
    this.#bytes.length = 0;
    this.#dictionary = undefined;
    this.#isPlain = false;
  }

  addCoded(dictionary: Dictionary, count: number, decode: (codes: Int32Array, from: number) => void): void {
    const from = this.#length;
    decode(this.#codes, from);
    this.#length += count;
    this.#dictionary = dictionary.pool;
    if (this.#isPlain) this.#spellOut(from);
  }

  addPlain(source: PageBytes, count: number): void {
    if (!this.#isPlain) this.#spellOut(0);
    this.#isPlain = true;
    const [buffer, offsets, width, { view, end }] = [this.#bytes, this.#offsets, this.#width, source];
    buffer.reserve(end - source.position + SLACK);
    const target = buffer.view;
    let from = source.position;
    let to = buffer.length;
    for (let index = this.#length + 1, last = this.#length + count; index <= last; index++) {
      const length = width < 0 ? view.getInt32(from, true) : width;
      if (width < 0) from += 4;
      if (length < 0 || length > end - from) damaged('a page ends early');
      if (length > 256) buffer.bytes.set(source.bytes.subarray(from, from + length), to);
      else copyWords(view, from, target, to, length);
      from += length;
      to += length;
      offsets[index] = to;
    }
    source.position = from;
    buffer.length = checkBlockSize(to, 'the text of a batch');
    this.#length += count;
  }

  #spellOut(from: number): void {
    if (from === this.#length) return;
    const { strings, offsets, bytes } = this.#dictionary as StringPool;
    for (let index = from; index < this.#length; index++) {
      const code = this.#codes[index];
      this.#bytes.append(
        offsets && bytes ? bytes.subarray(offsets[code], offsets[code + 1]) : encoder.encode(strings?.[code]),
      );
      this.#offsets[index + 1] = checkBlockSize(this.#bytes.length, 'the text of a batch');
    }
  }

  finish(writable: boolean): Column {
    const length = this.#length;
    if (length === 0) return { values: this.#codes, pool: NO_STRINGS };
    if (!this.#isPlain) return { values: this.#codes, pool: this.#dictionary };
    const pool = poolOfBytes(this.#offsets.slice(0, length + 1), this.#bytes.content().slice());
    if (writable) this.#codes.set(identityCodes(length).subarray(0, length));
    return { values: writable ? this.#codes : identityCodes(length), pool, hasIdentityCodes: !writable };
  }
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
