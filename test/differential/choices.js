/**
 * Reads a list of numbers as a series of decisions. Zero, and the end of the list, always mean the simplest option,
 * so when fast-check shrinks the list, the query that is made from it shrinks too.
 */
export class Choices {
  #numbers;
  #position = 0;

  constructor(numbers) {
    this.#numbers = numbers;
  }

  get numbersRead() {
    return this.#position;
  }

  below(count) {
    return (this.#numbers[this.#position++] ?? 0) % count;
  }

  chance(percent) {
    return this.below(100) >= 100 - percent;
  }

  pick(options) {
    return options[this.below(options.length)];
  }

  /** Runs one of the `[weight, action]` pairs. */
  weighted(options) {
    let rest = this.below(options.reduce((sum, [weight]) => sum + weight, 0));
    for (const [weight, action] of options) {
      if (rest < weight) return action();
      rest -= weight;
    }
  }

  shuffled(options) {
    const rest = [...options];
    return options.map(() => rest.splice(this.below(rest.length), 1)[0]);
  }

  several(least, most, make) {
    return Array.from({ length: least + this.below(most - least + 1) }, (_, index) => make(index));
  }
}

/** 32 well-mixed bits that depend only on the two numbers. */
export function hash(seed, index) {
  let bits = Math.imul(seed ^ 0x5bd1e995, 0x9e3779b1) + Math.imul(index + 1, 0x85ebca77);
  bits = Math.imul(bits ^ (bits >>> 16), 0x7feb352d);
  bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
  return (bits ^ (bits >>> 16)) >>> 0;
}

export const MOST_NUMBERS = 900;
export const LARGEST_NUMBER = 9999;

/** A list for `Choices` that depends only on the seeds. */
export function numbersOf(...seeds) {
  const seed = seeds.reduce(hash);
  return Array.from({ length: MOST_NUMBERS }, (_, index) => hash(seed, index) % (LARGEST_NUMBER + 1));
}
