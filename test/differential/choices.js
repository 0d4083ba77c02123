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

  several(least, most, make) {
    return Array.from({ length: least + this.below(most - least + 1) }, (_, index) => make(index));
  }
}
