import type { Cursor } from './cursor.js';

const encoder = new TextEncoder();

/** Numbers the keys of objects. Keys mostly come in the same order, so the next one is foreseen and needs no decoding. */
export class Keys {
  readonly names: string[] = [];
  readonly #positions = new Map<string, number>();
  readonly #encoded: Uint8Array[] = [];
  /** At a key's position plus one: the key that last followed it. */
  readonly #followers: number[] = [0];

  constructor(names: readonly string[] = []) {
    for (const name of names) this.add(name);
  }

  add(name: string): number {
    this.#positions.set(name, this.names.length);
    this.#encoded.push(encoder.encode(name));
    this.#followers.push(this.names.length + 1);
    return this.names.push(name) - 1;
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
    const position = this.#positions.get(cursor.text()) ?? -1;
    if (position >= 0) this.#followers[previous + 1] = position;
    return position;
  }
}
