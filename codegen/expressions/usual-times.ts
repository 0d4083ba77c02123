// Arithmetic on nanoseconds can work on their words only where a range shows that nothing overflows. Text files, passed
// data and a table's first scan have no such range. So a call is compiled a second time for the usual years, and each
// row takes that code if it lies within them.

import { wordAt } from '../../src/runtime/words.js';
import type { SqlType } from '../../src/types/sql-type.js';
import { type Code, join, js } from '../code/code.js';
import type { Computed, Operand } from '../values/operand.js';
import { isSafe, rangeOfType } from '../values/range.js';
import { twoWordsOf, wordCount } from '../values/words.js';

/** The high words from 1971 up to 2174. */
const [LEAST_HIGH, MOST_HIGH] = [2 ** 23, 3 * 2 ** 29];
const USUAL = { min: LEAST_HIGH * 2 ** 32, max: MOST_HIGH * 2 ** 32 };

/** A result, and the one that stands for it while `when` holds. */
export interface Twofold extends Computed {
  readonly usual?: { readonly when: Code; readonly result: Computed };
}

const isInDoubt = (operand: Operand): boolean =>
  operand.type.kind === 'timestamp' &&
  twoWordsOf(operand) !== undefined &&
  (operand.range.min < USUAL.min || operand.range.max > USUAL.max);

export function compileTwofold(
  operands: readonly Operand[],
  type: SqlType,
  compile: (operands: readonly Operand[]) => Computed,
): Twofold {
  const general = compile(operands);
  const doubtful = operands.filter(isInDoubt);
  const makesBigint = (result: Computed): boolean =>
    !twoWordsOf(result) &&
    (doubtful.some(({ code }) => result.code.text.includes(code.text)) ||
      (type.kind === 'timestamp' && !isSafe(result.range ?? rangeOfType(type))));
  if (doubtful.length === 0 || !makesBigint(general)) return general;
  const result = compile(operands.map((operand) => (isInDoubt(operand) ? { ...operand, range: USUAL } : operand)));
  if (makesBigint(result)) return general;
  const tests = doubtful.map(
    ({ words }) => js`(${words?.split((word) => word)[1]} - ${LEAST_HIGH}) >>> 0 < ${MOST_HIGH - LEAST_HIGH}`,
  );
  return { ...general, usual: { when: js`(${join(tests, js` && `)})`, result } };
}

/**
 * One result that is right for every row. `name` names a value that is computed for each row that is not NULL.
 * With words, it also gives that of the general code, which is zero for a usual row and may be `null` for another.
 */
export function unite(
  { usual, ...general }: Twofold,
  type: SqlType,
  name: (code: Code) => Code,
): Computed & { readonly rest?: Code } {
  if (!usual) return general;
  const { when, result } = usual;
  const code = js`(${when} ? ${result.code} : ${general.code})`;
  const quick = twoWordsOf(result);
  if (!quick || !result.range || isSafe(result.range) || wordCount(type) !== 2) return { code, range: general.range };
  const rest = name(js`(${when} ? 0 : ${general.code})`);
  const words = quick
    .split((part) => name(js`(${when} ? ${part} : 0)`))
    .map((word, index) => js`(${when} ? ${word} : ${wordAt}(${rest} ?? 0, ${index}))`);
  return { code, range: rangeOfType(type), words: { of: code, split: () => words }, rest };
}
