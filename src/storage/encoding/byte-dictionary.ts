// Gives each distinct run of bytes a number, without decoding it.

const SLOT_WORDS = 4;
/** For each length up to eight, the bits of the first and of the second word that belong to the string. */
const LOW_MASKS = Int32Array.of(0, 0xff, 0xffff, 0xffffff, -1, -1, -1, -1, -1);
const HIGH_MASKS = Int32Array.of(0, 0, 0, 0, 0, 0xff, 0xffff, 0xffffff, -1);

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** For at least four bytes. The last word overlaps the one before it. */
function hashWords(view: DataView, start: number, end: number): number {
  let hash = 0;
  for (let at = start; at < end - 4; at += 4) {
    hash = Math.imul(hash ^ view.getInt32(at, true), 0x85ebca6b);
    hash ^= hash >>> 15;
  }
  return hash;
}

function sameWords(a: DataView, aStart: number, b: DataView, bStart: number, length: number): boolean {
  let difference = 0;
  for (let at = 0; at < length - 4; at += 4)
    difference |= a.getInt32(aStart + at, true) ^ b.getInt32(bStart + at, true);
  return difference === 0;
}

function fillSlot(slots: Int32Array, at: number, length: number, low: number, high: number, code: number): void {
  slots[at] = length + 1;
  slots[at + 1] = low;
  slots[at + 2] = high;
  slots[at + 3] = code;
}

/** Up to four bytes as a word, where a whole word might reach past the buffer. */
function partialWord(view: DataView, start: number, end: number): number {
  let word = 0;
  for (let at = Math.min(end, start + 4) - 1; at >= start; at--) word = (word << 8) | view.getUint8(at);
  return word;
}

function slotHash(length: number, low: number, high: number): number {
  return Math.imul((Math.imul(high, 0x85ebca6b) + length) ^ low ^ (low >>> 17), 0x9e3779b1);
}

/**
 * Open addressing. A slot holds a string's length plus one, two words and its code. Up to eight bytes the words are
 * the string itself; beyond, they are a hash and the last four bytes, and the rest is compared with the kept copy.
 */
export class ByteDictionary {
  size = 0;
  /** The entries, in the layout of a string pool. */
  offsets = new Int32Array(64);
  bytes = new Uint8Array(1024);
  private view = viewOf(this.bytes);
  private slots = new Int32Array(256 * SLOT_WORDS);
  private shift = 24;

  /** Writes the codes of `count` strings into `codes`. A NULL row gets 0. */
  codesOf(view: DataView, offsets: Int32Array, nulls: Uint8Array, count: number, codes: Int32Array): void {
    const limit = view.byteLength;
    for (let row = 0; row < count; row++)
      codes[row] = nulls[row] === 0 ? this.codeOf(view, limit, offsets[row], offsets[row + 1]) : 0;
  }

  codeOf(view: DataView, limit: number, start: number, end: number): number {
    const length = (end - start) | 0;
    let low: number;
    let high: number;
    if (length > 8) {
      low = hashWords(view, start, end);
      high = view.getInt32(end - 4, true);
    } else if (start <= limit - 8) {
      low = view.getInt32(start, true) & LOW_MASKS[length];
      high = view.getInt32(start + 4, true) & HIGH_MASKS[length];
    } else {
      low = partialWord(view, start, end);
      high = partialWord(view, start + 4, end);
    }
    const slots = this.slots;
    for (let at = (slotHash(length, low, high) >>> this.shift) << 2; ; at = (at + SLOT_WORDS) & (slots.length - 1)) {
      if (slots[at] === length + 1 && slots[at + 1] === low && slots[at + 2] === high) {
        const code = slots[at + 3];
        if (length <= 8 || sameWords(view, start, this.view, this.offsets[code], length)) return code;
      } else if (slots[at] === 0) return this.insert(at, low, high, view, start, length);
    }
  }

  private insert(at: number, low: number, high: number, view: DataView, start: number, length: number): number {
    const code = this.size++;
    const from = this.offsets[code];
    if (code + 2 > this.offsets.length) {
      const offsets = new Int32Array(2 * this.offsets.length);
      offsets.set(this.offsets);
      this.offsets = offsets;
    }
    if (from + length > this.bytes.length) {
      const bytes = new Uint8Array(2 * (from + length));
      bytes.set(this.bytes);
      this.bytes = bytes;
      this.view = viewOf(bytes);
    }
    for (let index = 0; index < length; index++) this.bytes[from + index] = view.getUint8(start + index);
    this.offsets[code + 1] = from + length;
    fillSlot(this.slots, at, length, low, high, code);
    // While the table fits the cache, room is cheaper than a mispredicted probe.
    if (this.size * (this.size < 512 ? 16 : 2) * SLOT_WORDS > this.slots.length) this.grow();
    return code;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(2 * old.length);
    this.shift--;
    for (let from = 0; from < old.length; from += SLOT_WORDS) {
      if (old[from] === 0) continue;
      let at = (slotHash(old[from] - 1, old[from + 1], old[from + 2]) >>> this.shift) << 2;
      while (slots[at] !== 0) at = (at + SLOT_WORDS) & (slots.length - 1);
      for (let word = 0; word < SLOT_WORDS; word++) slots[at + word] = old[from + word];
    }
    this.slots = slots;
  }
}
