// MySQL's `INTERVAL 1 + 2 DAY` becomes `INTERVAL (1 + 2) DAY` before it is parsed. The opening bracket has the place
// of the word INTERVAL, by which the reader knows to refuse it in other dialects.

import { SqlParser as T } from './generated/SqlParser.js';
import { createToken, type Token } from './tokens.js';

const AMOUNT = /^'?(\d+(?:\.\d+)?)'?$/;
const isAmount = (token: Token | undefined): boolean => AMOUNT.test(token?.text ?? '');
const isSign = (token: Token | undefined): boolean => token?.text === '+' || token?.text === '-';

const asNumber = (token: Token): Token =>
  isAmount(token) ? createToken(T.NUMBER, (token.text as string).replace(AMOUNT, '$1'), token.start) : token;

/**
 * `isUnit` tells a unit's name, and `awaitsValue` a token after which a minus is a sign. As in DataFusion, such a sign
 * before INTERVAL belongs to the first term.
 */
export function bracketIntervalSums(
  tokens: readonly Token[],
  isUnit: (word: string) => boolean,
  awaitsValue: (word: string) => boolean,
): Token[] {
  const word = (index: number): string => tokens[index]?.text?.toUpperCase() ?? '';
  const result: Token[] = [];
  for (let start = 0; start < tokens.length; start++) {
    let last = start + 1;
    if (isAmount(tokens[last]) && word(start) === 'INTERVAL')
      while (isSign(tokens[last + 1]) && isAmount(tokens[last + 2])) last += 2;
    if (last === start + 1 || !isUnit(word(last + 1))) {
      result.push(tokens[start]);
      continue;
    }
    const sign = word(start - 1) === '-' && awaitsValue(word(start - 2)) ? result.splice(-1) : [];
    result.push(tokens[start], createToken(T.LP, '(', tokens[start].start), ...sign);
    for (const token of tokens.slice(start + 1, last + 1)) result.push(asNumber(token));
    result.push(createToken(T.RP, ')', tokens[last].start));
    start = last;
  }
  return result;
}
