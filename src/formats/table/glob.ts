import { fail } from '../../runtime/errors.js';

const MAX_ALTERNATIVES = 1024;

export const hasWildcard = (text: string): boolean => /[*?]|\[[^[\]]+\]|\{[^{},]*,[^{}]*\}/.test(text);

function expandBraces(pattern: string): string[] {
  let patterns = [''];
  for (const [index, piece] of pattern.split(/\{([^{},]*,[^{}]*)\}/).entries()) {
    const choices = index % 2 === 1 ? piece.split(',') : [piece];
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
  const alternatives = expandBraces(pattern).map((each) =>
    (each.match(/\[.[^\]]*\]|./gsu) ?? []).map((token) => (token === '*' ? undefined : characterTest(token))),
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
