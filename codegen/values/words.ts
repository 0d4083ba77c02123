// Exact values that may be beyond 2^53, as 32-bit words: see `src/runtime/words.ts`.

import type { Exact } from '../../src/runtime/value.js';
import { fromFourWords, fromTwoWords, wordAt } from '../../src/runtime/words.js';
import type { SqlType } from '../../src/types/sql-type.js';
import { type Code, join, js } from '../code/code.js';
import type { Bounded } from './exact.js';
import { isInt32, isSafe, type Range } from './range.js';
import { representationOf } from './representation.js';

/** Names a part of a computation, so that it is evaluated once. */
export type Bind = (code: Code) => Code;

/** How to compute a signed 64-bit value as two words. */
export interface TwoWords {
  /** The code of the value that these words spell. A wrapper that copies them along with other code leaves them void. */
  readonly of: Code;
  split(bind: Bind): readonly Code[];
}

export const isUnsigned = (type: SqlType): boolean => type.kind === 'int' && !type.signed;

/** How many words hold any value of the type, or zero if it is never held as words. */
export function wordCount(type: SqlType): 0 | 2 | 4 {
  if (representationOf(type) !== 'exact') return 0;
  return type.kind !== 'decimal' ? 2 : type.bits === 256 ? 0 : 4;
}

/** The value of these words. It is a bigint if it has to be, so this code is best left unused. */
export function exactOf(type: SqlType, words: readonly Code[]): Code {
  if (words.length === 4) return js`${fromFourWords}(${join(words)})`;
  return js`${fromTwoWords}(${words[0]}, ${isUnsigned(type) ? js`${words[1]} >>> 0` : words[1]})`;
}

/** The nearest double to two signed words. */
export const nearCode = ([low, high]: readonly Code[]): Code => js`(${high} * 4294967296 + (${low} >>> 0))`;

/** Adds words that repeat the sign. */
export function signExtended(words: readonly Code[], count: number, unsigned = false): Code[] {
  const sign = unsigned ? js`0` : js`(${words[words.length - 1]} >> 31)`;
  return Array.from({ length: count }, (_, index) => words[index] ?? sign);
}

/** The words of a value that is in a variable, or is a constant. */
export function splitExact(code: Code, range: Range, count: number, constant?: Exact): Code[] {
  if (constant !== undefined) return Array.from({ length: count }, (_, index) => js`${wordAt(constant, index)}`);
  if (isInt32(range)) return signExtended([js`(${code} | 0)`], count);
  if (isSafe(range)) return signExtended([js`(${code} | 0)`, js`(Math.floor(${code} / 4294967296) | 0)`], count);
  return Array.from({ length: count }, (_, index) => js`${wordAt}(${code}, ${index})`);
}

export function twoWordsOf({ code, words }: Pick<Bounded, 'code' | 'words'>): TwoWords | undefined {
  return words?.of === code ? words : undefined;
}

/** The words of a value, written out in place, if it has them. */
export const inlineWords = (value: Bounded): readonly Code[] | undefined => twoWordsOf(value)?.split((code) => code);

/** Bounds beyond 2^53 are only near. Their errors add up to far less than this. */
const MARGIN = 2 ** 16;

/** A range that is surely true, if it lies within 64 bits. */
export function rangeWithin64Bits({ min, max }: Range): Range | undefined {
  const range = { min: min - MARGIN, max: max + MARGIN };
  return range.min > -(2 ** 63) && range.max < 2 ** 63 ? range : undefined;
}

/** A value that is computed as words. */
export function computedInWords(range: Range, split: TwoWords['split']): Bounded {
  const words = split((code) => code);
  if (isSafe(range)) return { code: nearCode(words), range };
  const code = js`${fromTwoWords}(${join(words)})`;
  return { code, range, words: { of: code, split } };
}

/** Splits a value that has words, is safe or is a constant. */
function splitterOf(value: Bounded): TwoWords['split'] | undefined {
  const own = twoWordsOf(value);
  if (own) return own.split;
  const { constant } = value;
  if (typeof constant === 'number' || typeof constant === 'bigint')
    return () => splitExact(value.code, value.range, 2, constant);
  return isSafe(value.range) ? (bind) => splitExact(bind(value.code), value.range, 2) : undefined;
}

/** The sum or difference, wrapped at 64 bits, if one of the operands has words and the other can be split. */
export function wordSum(a: Bounded, b: Bounded, isMinus: boolean): TwoWords['split'] | undefined {
  const [left, right] = [splitterOf(a), splitterOf(b)];
  if (!left || !right || !(twoWordsOf(a) || twoWordsOf(b))) return undefined;
  return (bind) => {
    const [[aLow, aHigh], [bLow, bHigh]] = [left(bind).map(bind), right(bind).map(bind)];
    if (isMinus)
      return [js`((${aLow} - ${bLow}) | 0)`, js`((${aHigh} - ${bHigh} - +(${aLow} >>> 0 < ${bLow} >>> 0)) | 0)`];
    const low = bind(js`((${aLow} + ${bLow}) | 0)`);
    return [low, js`((${aHigh} + ${bHigh} + +(${low} >>> 0 < ${aLow} >>> 0)) | 0)`];
  };
}

/** Combines the low words of two 64-bit values and then their high ones, on the terms of `wordSum`. */
export function wordwise(a: Bounded, b: Bounded, combine: (x: Code, y: Code) => Code): TwoWords['split'] | undefined {
  const [left, right] = [splitterOf(a), splitterOf(b)];
  if (!left || !right || !(twoWordsOf(a) || twoWordsOf(b))) return undefined;
  return (bind) => {
    const [x, y] = [left(bind), right(bind)];
    return [combine(x[0], y[0]), combine(x[1], y[1])];
  };
}

/** The product of a safe integer and a constant, which must fit 64 bits. The low word corrects the double's rounding. */
export function wordProduct(value: Code, factor: number): TwoWords['split'] {
  return (bind) => {
    const count = bind(value);
    const low = bind(js`Math.imul(${count}, ${factor | 0})`);
    return [low, js`(Math.floor((${count} * ${factor} - (${low} >>> 0)) / 4294967296 + 0.5) | 0)`];
  };
}

export function equalWords(a: readonly Code[], b: readonly Code[]): Code {
  const differences = a.map((word, index) => js`(${word} ^ ${b[index]})`);
  return js`((${join(differences, js` | `)}) === 0)`;
}

/** Whether `a` is less than `b`, or with `orEqual` not greater. */
export function lessWords(a: readonly Code[], b: readonly Code[], orEqual: boolean, unsigned: boolean): Code {
  let less = js`${a[0]} >>> 0 ${orEqual ? js`<=` : js`<`} ${b[0]} >>> 0`;
  for (let index = 1; index < a.length; index++) {
    const shift = unsigned || index < a.length - 1 ? js` >>> 0` : js``;
    less = js`(${a[index]} === ${b[index]} ? ${less} : ${a[index]}${shift} < ${b[index]}${shift})`;
  }
  return less;
}

/** Either way of reading serves any values. Nanoseconds since 1970 are beyond 2^53, but for a few months of that year. */
export function isLikelyWide(type: SqlType, { min, max }: Partial<Range> = {}): boolean {
  if (min === undefined || max === undefined) return type.kind === 'timestamp' && type.unit === 'nanosecond';
  return wordCount(type) > 0 && !isSafe({ min, max });
}
