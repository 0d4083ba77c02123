// What to say of a statement that does not parse, beyond the token at which the parser stopped.

import { editDistance } from '../plan/builder/suggestion.js';
import { SqlParser as T } from './generated/SqlParser.js';
import { keywordTypes } from './keywords.js';
import { createToken, type Token } from './tokens.js';

/** Other dialects' syntax, as it stands among the tokens up to the one after the mistake, and our way. */
const FOREIGN: readonly (readonly [RegExp, string])[] = [
  [/\bTOP [\d(]/, 'There is no TOP: end the query with LIMIT'],
  [/\/ \/\S*( \S+)?$/, 'There is no //: between integers, / gives an integer'],
  [/[^,] \* \* [\w(]/, 'There is no **: write power(base, exponent)'],
  [/\b(GROUP|ORDER|PARTITION)BY /, 'BY is a word of its own'],
  [/\bDIV /, 'There is no DIV: between integers, / gives an integer'],
  [/\b(REGEXP|RLIKE|GLOB) '/, "There is no REGEXP, RLIKE or GLOB: write text ~ 'pattern', or LIKE"],
  [/\bMINUS (SELECT|\()/, 'There is no MINUS: write EXCEPT'],
  [/\bCOLLATE /, 'There is no COLLATE: text is ordered by its bytes, and lower(text) ignores case'],
  [/\bLATERAL VIEW|\b(CROSS|OUTER) APPLY/, 'There is no LATERAL VIEW or APPLY: write JOIN LATERAL, or unnest(list)'],
  [/\bCONNECT BY|\bSTART WITH/, 'There is no CONNECT BY: write WITH RECURSIVE'],
  [/\bSEPARATOR '/, "There is no SEPARATOR: write string_agg(text, ', ')"],
  [/\bLAMBDA \w+ [:,]|\bFOR \w+( IN)?$/, 'A lambda is written as in list_transform(list, x -> x + 1)'],
  [/\bINTERVAL [A-Z$?]\S* [A-Z]/, 'An amount that is not a literal needs brackets: INTERVAL (n) DAY'],
];

export interface Advice {
  readonly at: number;
  readonly message: string;
}

/** A word that is taken for an alias stops the parser up to this many tokens later. */
const REACH = 4;
const LONGEST_RETRIED = 20_000;

/**
 * `position` is where in the text the parser stopped. `reach` parses other tokens, and gives where it stops then, or
 * Infinity. A word counts as a typo only if the keyword in its place takes the parser past the next token too.
 */
export function adviseOn(
  run: readonly Token[],
  position: number,
  reach: (tokens: Token[]) => number,
): Advice | undefined {
  const index = run.findLastIndex(({ start }) => start <= position);
  const near = run.slice(Math.max(index - REACH, 0), index + 2);
  const spelled = near.map(({ type, text }) => (type === T.STRING ? "'" : text?.toUpperCase())).join(' ');
  const foreign = FOREIGN.find(([pattern]) => pattern.test(spelled));
  if (foreign) return { at: position, message: foreign[1] };
  if (run.length > LONGEST_RETRIED) return undefined;

  let advice: Advice | undefined;
  let [furthest, least] = [run[index + 1]?.start ?? Number.MAX_VALUE, 0];
  for (const suspect of near.filter(({ type }) => type === T.WORD)) {
    const word = `${suspect.text}`.toUpperCase();
    if (keywordTypes().has(word) || word.length < 2 || word.length > 12) continue;
    for (const keyword of keywordTypes().keys()) {
      const steps = editDistance(word, keyword);
      if (steps > (word.length > 5 ? 2 : 1)) continue;
      const reached = reach(
        run.map((token) => (token === suspect ? createToken(T.WORD, keyword, token.start) : token)),
      );
      if (reached <= suspect.start || reached < furthest || (reached === furthest && steps >= least)) continue;
      [furthest, least] = [reached, steps];
      advice = { at: suspect.start, message: `Did not expect '${suspect.text}'. Did you mean ${keyword}?` };
    }
  }
  return advice;
}
