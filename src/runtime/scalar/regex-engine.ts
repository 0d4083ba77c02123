import { fail } from '../errors.js';
import { agreesWithNative, backtrackingSteps, expandedSize, regexNodes } from './regex-analysis.js';
import { nativeSource } from './regex-dialects.js';
import { linearRegex } from './regex-linear.js';
import { nativeRegex, type Regex } from './regex-search.js';
import { type ParsedRegex, parseRegex } from './regex-syntax.js';

// JavaScript's engine is many times faster than the linear one, but backtracks. It gets just the texts for which the
// pattern's shape bounds its work by a constant for each character, so that every search takes linear time.

const STEPS_PER_CHARACTER = 4000;
const MAX_REGEX_SIZE = 100_000;
const LONGEST_TEXT = 2 ** 30;

export interface RegexPlan extends ParsedRegex {
  /** The arguments of `nativeRegex`. */
  readonly native: readonly [source: string, flags: string, names: readonly string[]];
  /** JavaScript's engine may search texts up to this length. It is -1 for none. */
  readonly nativeLength: number;
}

export function planRegex(pattern: string, flags: string): RegexPlan {
  const { root, names } = parseRegex(pattern, flags);
  if (expandedSize(root) > MAX_REGEX_SIZE) {
    fail('LIMIT', `A regular expression may have at most ${MAX_REGEX_SIZE} parts, with its repetitions written out`);
  }
  const folded = regexNodes(root).some((node) => node.kind === 'set' && node.folded);
  let nativeLength = -1;
  if (agreesWithNative(root)) {
    const steps = backtrackingSteps(root);
    const fits = (length: number): boolean => steps(length) <= STEPS_PER_CHARACTER * Math.max(length, 16);
    for (let length = 4; length <= LONGEST_TEXT && fits(length); length *= 2) nativeLength = length;
  }
  const native = [nativeSource(root), folded ? 'iu' : 'u', names] as const;
  return { root, names, native, nativeLength: nativeLength === LONGEST_TEXT ? Infinity : nativeLength };
}

export function compileRegex(pattern: string, flags: string): Regex {
  const plan = planRegex(pattern, flags);
  const { names, nativeLength } = plan;
  if (nativeLength === Infinity) return nativeRegex(...plan.native);
  const native = nativeLength < 0 ? undefined : nativeRegex(...plan.native);
  let linear: Regex | undefined;
  const engineFor = (text: string): Regex => {
    if (text.length <= nativeLength) return native as Regex;
    linear ??= linearRegex(plan);
    return linear;
  };
  return {
    names,
    engineFor,
    test: (text) => engineFor(text).test(text),
    find: (text, from) => engineFor(text).find(text, from),
    startOfGroup: (text, from, group) => engineFor(text).startOfGroup(text, from, group),
  };
}

/** In SIMILAR TO the whole text must match, and outside a class `%` and `_` mean what they do in LIKE. */
export function similarToRegex(pattern: string, escapeCharacter: string): string {
  if ([...escapeCharacter].length > 1) fail('EXECUTION', `The escape '${escapeCharacter}' is not one character`);
  const characters = [...pattern];
  const literal = (character: string): string => `\\x{${character.codePointAt(0)?.toString(16)}}`;
  let source = '';
  let classDepth = 0;
  for (let index = 0; index < characters.length; index++) {
    const character = characters[index];
    if (character === escapeCharacter && index + 1 < characters.length) {
      const next = characters[++index];
      source += /[dsw]/i.test(next) ? `\\${next}` : literal(next);
    } else if (character === '\\') source += literal(character);
    else if (classDepth === 0 && (character === '%' || character === '_')) source += character === '%' ? '.*' : '.';
    else {
      if (character === '[') classDepth++;
      if (character === ']' && classDepth > 0) classDepth--;
      source += character;
    }
  }
  return `(?s)^(?:${source})$`;
}

export function compileSimilarTo(pattern: string, escapeCharacter: string): Regex {
  return compileRegex(similarToRegex(pattern, escapeCharacter), '');
}
