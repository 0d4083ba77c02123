import { decodeUtf8 } from '../../runtime/bytes/buffer.js';
import { type Column, identityCodes } from '../../runtime/column.js';
import { poolOfBytes, poolOfStrings, type StringPool } from '../../runtime/string-pool.js';
import type { Value } from '../../runtime/value.js';
import { firstStrayByte } from './encoding.js';
import { Sink } from './sink.js';
import type { TextWindow } from './window.js';

/** A dictionary is given up once it has more entries than this, or than half the rows so far. */
const MOST_ENTRIES = 8192;
const MOST_ENTRY_BYTES = 1 << 20;

/** The bytes of a word that belong to a string with this many left. */
const TAIL_MASKS = new Int32Array([0, 0xff, 0xffff, 0xffffff]);

const encoder = new TextEncoder();
const seed = (Math.random() * 2 ** 31) | 0;

/**
 * Collects strings without decoding them. While values repeat, each is stored once and batches share the pool;
 * after that, row `i` is entry `i` of a pool of bytes that each batch has to itself.
 */
export class StringSink extends Sink {
  #bytes = new Uint8Array(256);
  #view = new DataView(this.#bytes.buffer);
  #offsets: Int32Array;
  #isDictionary = true;
  readonly #codes: Int32Array;
  #size = 0;
  /** Open addressing. A slot is a hash and a code plus one. */
  #slots = new Int32Array(128);
  #pool: StringPool = poolOfStrings([]);
  #rowsSeen = 0;

  constructor(capacity: number) {
    super(capacity);
    this.#codes = new Int32Array(capacity);
    this.#offsets = new Int32Array(64);
  }

  /** Takes bytes that a word of padding follows. Gives false, having stored nothing, if they are not UTF-8. */
  add(window: Pick<TextWindow, 'bytes' | 'view'>, start: number, end: number, row: number): boolean {
    if (!this.#isDictionary) return this.#append(window, start, end, row);
    const { view } = window;
    const length = end - start;
    const whole = length & ~3;
    const tail = view.getInt32(start + whole, true) & TAIL_MASKS[length & 3];
    let hash = Math.imul(seed ^ tail, 0x9e3779b1) + length;
    for (let at = 0; at < whole; at += 4) {
      hash = Math.imul(hash ^ (hash >>> 15) ^ view.getInt32(start + at, true), 0x9e3779b1);
    }
    hash ^= hash >>> 16;

    const slots = this.#slots;
    const stored = this.#view;
    const mask = slots.length - 2;
    let slot = hash & mask;
    for (; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (slots[slot] !== hash) continue;
      const code = slots[slot + 1] - 1;
      const from = this.#offsets[code];
      if (this.#offsets[code + 1] - from !== length) continue;
      let at = 0;
      while (at < whole && stored.getInt32(from + at, true) === view.getInt32(start + at, true)) at += 4;
      if (at === whole && (stored.getInt32(from + whole, true) & TAIL_MASKS[length & 3]) === tail) {
        this.#codes[row] = code;
        return true;
      }
    }
    return this.#addEntry(window, start, end, row, slot, hash);
  }

  #addEntry(
    window: Pick<TextWindow, 'bytes' | 'view'>,
    start: number,
    end: number,
    row: number,
    slot: number,
    hash: number,
  ): boolean {
    if (this.#size + 2 > this.#offsets.length) {
      const offsets = new Int32Array(2 * this.#offsets.length);
      offsets.set(this.#offsets);
      this.#offsets = offsets;
    }
    if (!this.#append(window, start, end, this.#size)) return false;
    this.#codes[row] = this.#size++;
    this.#slots[slot] = hash;
    this.#slots[slot + 1] = this.#size;
    if (8 * this.#size > this.#slots.length) this.#rehash();
    return true;
  }

  #rehash(): void {
    const old = this.#slots;
    const slots = new Int32Array(2 * old.length);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = old[from] & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
    this.#slots = slots;
  }

  #append({ bytes, view }: Pick<TextWindow, 'bytes' | 'view'>, start: number, end: number, entry: number): boolean {
    const from = this.#offsets[entry];
    const length = end - start;
    if (from + length + 8 > this.#bytes.length) this.#replaceBytes(2 * (from + length + 8), from);
    const stored = this.#view;
    let bits = 0;
    for (let at = 0; at < length; at += 4) {
      const word = view.getInt32(start + at, true);
      stored.setInt32(from + at, word, true);
      bits |= word;
    }
    this.#offsets[entry + 1] = from + length;
    return (bits & 0x80808080) === 0 || firstStrayByte(bytes, start, end) < 0;
  }

  #replaceBytes(capacity: number, kept: number): void {
    const bytes = new Uint8Array(capacity);
    bytes.set(this.#bytes.subarray(0, kept));
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer);
  }

  protected store(row: number, value: Value): void {
    if (value === null) {
      if (this.#isDictionary) this.#codes[row] = 0;
      else this.#offsets[row + 1] = this.#offsets[row];
      return;
    }
    const text = value as string;
    const room = 3 * text.length + 8;
    const target = room <= scratch.bytes.length ? scratch : padded(room);
    this.add(target, 0, encoder.encodeInto(text, target.bytes).written, row);
  }

  protected take(length: number): Column {
    if (!this.#isDictionary)
      return { values: identityCodes(length), pool: this.#handOver(length), hasIdentityCodes: true };
    this.#rowsSeen += length;
    const size = this.#size;
    if (size > Math.min(MOST_ENTRIES, Math.max(this.#rowsSeen / 2, 16)) || this.#offsets[size] > MOST_ENTRY_BYTES) {
      this.#isDictionary = false;
      return { values: this.#codes, pool: this.#handOver(size) };
    }
    // A column of NULLs still needs an entry to stand in for them.
    if (size === 0) return { values: this.#codes, pool: poolOfStrings(['']) };
    if (size > this.#pool.size) {
      const strings = [...(this.#pool.strings as readonly string[])];
      for (let code = strings.length; code < size; code++) {
        strings.push(decodeUtf8(this.#bytes, this.#offsets[code], this.#offsets[code + 1]));
      }
      this.#pool = poolOfStrings(strings);
    }
    return { values: this.#codes, pool: this.#pool };
  }

  /** A pool may be kept by its reader, so it gets the arrays and new ones are made. */
  #handOver(size: number): StringPool {
    const used = this.#offsets[size];
    const pool = poolOfBytes(this.#offsets.subarray(0, size + 1), this.#bytes.subarray(0, used));
    this.#offsets = new Int32Array(this.#codes.length + 1);
    this.#replaceBytes(used + (used >> 4) + 256, 0);
    return pool;
  }
}

function padded(capacity: number): Pick<TextWindow, 'bytes' | 'view'> {
  const bytes = new Uint8Array(capacity);
  return { bytes, view: new DataView(bytes.buffer) };
}

const scratch = padded(4096);
