import { fail } from '../../runtime/errors.js';

const MAX_ALTERNATIVES = 1024;
/** Its first member may be any character, even `]`. */
const CLASS = /\[[!^]?.[^\]]*\]/gsu;
const TOKEN = /\[[!^]?.[^\]]*\]|./gsu;

export const hasWildcard = (text: string): boolean => /[*?]|\[.[^\]]*\]|\{[^{},]*,[^{}]*\}/.test(text);

function expandBraces(pattern: string): string[] {
  let patterns = [''];
  // A brace or a comma within a class is only a character.
  const masked = pattern.replace(CLASS, (found) => '_'.repeat(found.length));
  let position = 0;
  const unmasked = ({ length }: string): string => {
    position += length;
    return pattern.slice(position - length, position);
  };
  for (const [index, piece] of masked.split(/(\{[^{},]*,[^{}]*\})/).entries()) {
    const choices =
      index % 2 === 1
        ? (piece.match(/[{,][^,}]*\}?/g) ?? []).map((choice) => unmasked(choice).slice(1).replace(/\}$/, ''))
        : [unmasked(piece)];
    if (patterns.length * choices.length > MAX_ALTERNATIVES)
      fail('LIMIT', `A glob has more than ${MAX_ALTERNATIVES} alternatives`);
    patterns = patterns.flatMap((start) => choices.map((choice) => start + choice));
  }
  return patterns;
}

function characterTest(token: string): (character: string) => boolean {
  if (token === '?') return () => true;
  if (token.length < 3) return (character) => character === token;
  const isNegated = /^\[[!^]/.test(token) && token.length > 3;
  const ranges = token.slice(isNegated ? 2 : 1, -1).match(/.-.|./gsu) ?? [];
  const bounds = ranges.map((range) => [[...range][0], [...range].at(-1) as string]);
  return (character) => bounds.some(([low, high]) => character >= low && character <= high) !== isNegated;
}

/** Tests one name against `*`, `?`, `[a-z]` and `{a,b}`. Only the last star is ever backed up to, so no name takes long. */
export function nameMatcher(pattern: string): (name: string) => boolean {
  if (pattern === '*') return () => true;
  const alternatives = expandBraces(pattern).map((each) =>
    (each.match(TOKEN) ?? []).map((token) => (token === '*' ? undefined : characterTest(token))),
  );
  return (name) => {
    const characters = [...name];
    return alternatives.some((tests) => {
      let [next, afterStar, resumeAt] = [0, -1, 0];
      for (let at = 0; at < characters.length; ) {
        if (next < tests.length && !tests[next]) [afterStar, resumeAt] = [++next, at];
        else if (tests[next]?.(characters[at])) [next, at] = [next + 1, at + 1];
        else if (afterStar < 0) return false;
        else [next, at] = [afterStar, ++resumeAt];
      }
      return tests.slice(next).every((test) => !test);
    });
  };
}
