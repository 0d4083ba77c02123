// LZMA's model, written once for both directions: each step is given the value to encode, and gives the value that
// was coded. A decoder ignores what it is given.

export interface RangeCoder {
  /** One bit under an adaptive probability. */
  bit(probabilities: Uint16Array, index: number, value: number): number;
  /** One bit that is as likely to be 0 as 1. */
  evenBit(value: number): number;
}

export const MIN_MATCH = 2;
export const MAX_MATCH = 273;

const fresh = (size: number): Uint16Array => new Uint16Array(size).fill(1024);

export class LzmaModel {
  readonly #contextBits: number;
  readonly #literalMask: number;
  readonly #positionMask: number;
  readonly #literals: Uint16Array;
  readonly #isMatch = fresh(12 << 4);
  readonly #isRepeat = fresh(12 << 2);
  readonly #isLongRepeat = fresh(12 << 4);
  readonly #matchLengths = fresh(768);
  readonly #repeatLengths = fresh(768);
  readonly #slots = fresh(4 << 6);
  readonly #nearBits = fresh(128);
  readonly #alignBits = fresh(16);
  #state = 0;
  /** The last four distances, the latest first. */
  readonly distances = [1, 1, 1, 1];

  /** `properties` packs the numbers of bits of context, as LZMA's header does. */
  constructor(properties: number) {
    const literalBits = Math.floor(properties / 9) % 5;
    this.#contextBits = properties % 9;
    this.#literalMask = (1 << literalBits) - 1;
    this.#positionMask = (1 << Math.floor(properties / 45)) - 1;
    this.#literals = fresh(0x300 << (this.#contextBits + literalBits));
  }

  isMatch(coder: RangeCoder, position: number, value: number): number {
    return coder.bit(this.#isMatch, (this.#state << 4) | (position & this.#positionMask), value);
  }

  /** `predicted` is the byte at the latest distance. */
  literal(coder: RangeCoder, position: number, previous: number, predicted: number, value: number): number {
    const base =
      0x300 * (((position & this.#literalMask) << this.#contextBits) + (previous >> (8 - this.#contextBits)));
    let agrees = this.#state >= 7;
    let symbol = 1;
    for (let shift = 7; shift >= 0; shift--) {
      const expected = (predicted >> shift) & 1;
      const bit = coder.bit(this.#literals, base + (agrees ? (1 + expected) << 8 : 0) + symbol, (value >> shift) & 1);
      agrees &&= bit === expected;
      symbol = (symbol << 1) | bit;
    }
    this.#state = this.#state < 4 ? 0 : this.#state - (this.#state < 10 ? 3 : 6);
    return symbol & 255;
  }

  /** Gives the length, and leaves the distance first in `distances`. */
  match(coder: RangeCoder, position: number, length: number, distance: number): number {
    const [state, distances] = [this.#state, this.distances];
    const phase = position & this.#positionMask;
    const known = distances.indexOf(distance);
    if (!coder.bit(this.#isRepeat, state << 2, Number(known >= 0))) {
      const coded = this.#length(coder, this.#matchLengths, phase, length);
      distances.pop();
      distances.unshift(this.#distance(coder, coded, distance - 1) + 1);
      this.#state = state < 7 ? 7 : 10;
      return coded;
    }
    let rank = 0;
    while (rank < 3 && coder.bit(this.#isRepeat, (state << 2) + rank + 1, Number(known > rank))) rank++;
    if (rank === 0 && !coder.bit(this.#isLongRepeat, (state << 4) | phase, Number(length > 1))) {
      this.#state = state < 7 ? 9 : 11;
      return 1;
    }
    if (rank > 0) distances.unshift(...distances.splice(rank, 1));
    this.#state = state < 7 ? 8 : 11;
    return this.#length(coder, this.#repeatLengths, phase, length);
  }

  #length(coder: RangeCoder, probabilities: Uint16Array, phase: number, length: number): number {
    const extra = length - MIN_MATCH;
    if (!coder.bit(probabilities, 0, Number(extra >= 8)))
      return MIN_MATCH + tree(coder, probabilities, 256 + 8 * phase, 3, extra);
    if (!coder.bit(probabilities, 1, Number(extra >= 16)))
      return 10 + tree(coder, probabilities, 384 + 8 * phase, 3, extra - 8);
    return 18 + tree(coder, probabilities, 512, 8, extra - 16);
  }

  #distance(coder: RangeCoder, length: number, value: number): number {
    const top = 31 - Math.clz32(value);
    const wanted = value < 4 ? value : 2 * top + ((value >>> (top - 1)) & 1);
    const slot = tree(coder, this.#slots, Math.min(length - MIN_MATCH, 3) << 6, 6, wanted);
    if (slot < 4) return slot;
    const bits = (slot >> 1) - 1;
    const base = ((2 | (slot & 1)) << bits) >>> 0;
    if (slot < 14) return base + reversedTree(coder, this.#nearBits, base - slot, bits, value);
    let middle = 0;
    for (let shift = bits - 1; shift >= 4; shift--) middle = (middle << 1) | coder.evenBit((value >>> shift) & 1);
    return base + 16 * middle + reversedTree(coder, this.#alignBits, 0, 4, value);
  }
}

function tree(coder: RangeCoder, probabilities: Uint16Array, base: number, bits: number, value: number): number {
  let node = 1;
  for (let shift = bits - 1; shift >= 0; shift--)
    node = (node << 1) | coder.bit(probabilities, base + node, (value >> shift) & 1);
  return node - (1 << bits);
}

function reversedTree(
  coder: RangeCoder,
  probabilities: Uint16Array,
  base: number,
  bits: number,
  value: number,
): number {
  let coded = 0;
  for (let shift = 0, node = 1; shift < bits; shift++) {
    const bit = coder.bit(probabilities, base + node, (value >> shift) & 1);
    node = (node << 1) | bit;
    coded |= bit << shift;
  }
  return coded;
}

export function adapt(probability: number, bit: number): number {
  return bit ? probability - (probability >> 5) : probability + ((2048 - probability) >> 5);
}
