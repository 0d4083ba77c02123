const MOST_ENTRIES = 256;
/** Plans and code grow with the text, so its length stands in for their size. */
const MOST_CHARACTERS = 1_000_000;

/** What was made of recent SQL texts. The one that has gone unused the longest makes room. */
export class PlanCache<T> {
  readonly #entries = new Map<string, T>();
  #characters = 0;

  get(text: string): T | undefined {
    const entry = this.#entries.get(text);
    if (entry !== undefined) {
      this.#entries.delete(text);
      this.#entries.set(text, entry);
    }
    return entry;
  }

  set(text: string, entry: T): void {
    if (text.length > MOST_CHARACTERS / 4) return;
    if (!this.#entries.has(text)) this.#characters += text.length;
    this.#entries.set(text, entry);
    for (const oldest of this.#entries.keys()) {
      if (this.#entries.size <= MOST_ENTRIES && this.#characters <= MOST_CHARACTERS) break;
      this.#entries.delete(oldest);
      this.#characters -= oldest.length;
    }
  }

  values(): Iterable<T> {
    return this.#entries.values();
  }

  clear(): void {
    this.#entries.clear();
    this.#characters = 0;
  }
}
