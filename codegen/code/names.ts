import { Code } from './code.js';

/**
 * The variable names of one module. Each ends in `_` and a number, so none is a keyword, a global, a runtime helper
 * or a name that a function's definition spells out.
 */
export class Names {
  readonly #uses = new Map<string, number>();

  fresh(hint: string): Code {
    const words = hint.replace(/\W+/g, '_').replace(/^[\d_]+|_+$/g, '');
    const stem = words.slice(0, 32) || 'value';
    const use = (this.#uses.get(stem) ?? 0) + 1;
    this.#uses.set(stem, use);
    return new Code(`${stem}_${use}`);
  }
}

/** Whether code is a variable or a short literal, and so costs nothing to repeat. */
export function isAtom({ text }: Code): boolean {
  return /^(?:[\w.]+|\(-[\w.]+\)|"[^"\\]{0,40}")$/.test(text);
}
