import { Code } from './code.js';

interface Series {
  readonly prefix: string;
  uses: number;
}

const PLAIN_WORDS = /^[A-Za-z]\w*(?<!_)$/;

/**
 * The variable names of one module. Each ends in `_` and a number, so none is a keyword, a global, a runtime helper
 * or a name that a function's definition spells out.
 */
export class Names {
  readonly #byStem = new Map<string, Series>();
  /** Several hints may come to one stem. */
  readonly #byHint = new Map<string, Series>();

  fresh(hint: string): Code {
    const series = this.#byHint.get(hint) ?? this.#seriesOf(hint);
    return new Code(series.prefix + ++series.uses);
  }

  #seriesOf(hint: string): Series {
    const words = PLAIN_WORDS.test(hint) ? hint : hint.replace(/\W+/g, '_').replace(/^[\d_]+|_+$/g, '');
    const stem = words.slice(0, 32) || 'value';
    const series = this.#byStem.get(stem) ?? { prefix: `${stem}_`, uses: 0 };
    this.#byStem.set(stem, series);
    this.#byHint.set(hint, series);
    return series;
  }
}

/** Whether code is a variable or a short literal, and so costs nothing to repeat. */
export function isAtom({ text }: Code): boolean {
  return /^(?:[\w.]+|\(-[\w.]+\)|"[^"\\]{0,40}")$/.test(text);
}
