import type { Cursor } from './cursor.js';

const encoder = new TextEncoder();

/** Numbers the keys of objects. Keys mostly come in the same order, so the next one is foreseen and needs no decoding. */
export class Keys {
  readonly names: string[] = [];
  readonly #positions = new Map<string, number>();
  readonly #encoded: Uint8Array[] = [];
  /** At a key's position plus one: the key that last followed it. */
  readonly #followers: number[] = [0];

  /** In lower case, the names that may be written in any case. */
  readonly #folded = new Map<string, number>();

  /** Given the keys `seen` in a file's first records, a name that is not among them is also found in another case. */
  constructor(names: readonly string[] = [], seen?: readonly string[]) {
    for (const name of names) this.add(name);
    const present = new Set(seen ?? names);
    for (const [position, name] of names.entries()) {
      if (!present.has(name) && !this.#folded.has(name.toLowerCase())) this.#folded.set(name.toLowerCase(), position);
    }
  }

  add(name: string): number {
    this.#positions.set(name, this.names.length);
    this.#encoded.push(encoder.encode(name));
    this.#followers.push(this.names.length + 1);
    return this.names.push(name) - 1;
  }

  positionOf(name: string): number | undefined {
    return this.#positions.get(name);
  }

  /** The position of the cursor's last string, or -1. `previous` is that of the key before it, or -1. */
  find(cursor: Cursor, previous: number): number {
    const guess = this.#followers[previous + 1];
    const { start, end } = cursor;
    if (guess < this.#encoded.length && this.#encoded[guess].length === end - start && !cursor.hasEscapes) {
      const { bytes } = cursor.window;
      const encoded = this.#encoded[guess];
      let at = start;
      while (at < end && bytes[at] === encoded[at - start]) at++;
      if (at === end) return guess;
    }
    const position = this.#positions.get(cursor.text()) ?? this.#findFolded(cursor.text());
    if (position >= 0) this.#followers[previous + 1] = position;
    return position;
  }

  #findFolded(key: string): number {
    const position = this.#folded.get(key.toLowerCase()) ?? -1;
    if (position >= 0) this.#encoded[position] = encoder.encode(key);
    return position;
  }
}
