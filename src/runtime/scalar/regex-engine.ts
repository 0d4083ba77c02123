import { RE2JS } from 're2js';
import { fail } from '../errors.js';
import { agreesWithNative, backtrackingSteps, expandedSize, regexNodes } from './regex-analysis.js';
import { WORD_MEMBERS } from './regex-class.js';
import { nativeSource, RE2_ASSERTIONS, re2Source } from './regex-dialects.js';
import { nativeRegex, type Regex } from './regex-search.js';
import { type ParsedRegex, parseRegex } from './regex-syntax.js';

// JavaScript's engine is many times faster than re2js, but backtracks. It gets just the texts for which the
// pattern's shape bounds its work by a constant for each character, so that every search takes linear time.

const STEPS_PER_CHARACTER = 4000;
const MAX_REGEX_SIZE = 100_000;
/** For the few patterns that re2js cannot express. */
const MAX_BACKTRACKING_STEPS = 2 ** 30;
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
  const { root, names, nativeLength } = plan;
  if (nativeLength === Infinity) return nativeRegex(...plan.native);
  const assertions = regexNodes(root).filter((node) => node.kind === 'assertion');
  const expressible = assertions.every(({ test }) => RE2_ASSERTIONS[test]);
  const hasWideBoundary = assertions.some(({ test, unicode }) => unicode && /boundary/i.test(test));
  const wideWordCharacter = new RegExp(`(?![\\0-\\x7f])[${WORD_MEMBERS}]`, 'u');
  const native = agreesWithNative(root) ? nativeRegex(...plan.native) : undefined;
  let linear: Regex | undefined;
  let steps: ((length: number) => number) | undefined;

  const engineFor = (text: string): Regex => {
    if (text.length <= nativeLength) return native as Regex;
    if (expressible && !(hasWideBoundary && wideWordCharacter.test(text))) {
      linear ??= linearRegex(plan);
      return linear;
    }
    steps ??= backtrackingSteps(root);
    if (native && steps(text.length) <= MAX_BACKTRACKING_STEPS) return native;
    return fail('LIMIT', `The word or line boundaries in '${pattern.slice(0, 200)}' make it too costly for this text`);
  };
  return {
    names,
    engineFor,
    test: (text) => engineFor(text).test(text),
    find: (text, from) => engineFor(text).find(text, from),
    startOfGroup: (text, from, group) => engineFor(text).startOfGroup(text, from, group),
  };
}

function linearRegex({ root, names }: ParsedRegex): Regex {
  let compiled: RE2JS;
  try {
    compiled = RE2JS.compile(re2Source(root));
  } catch (error) {
    return fail('LIMIT', `A regular expression is too large: ${(error as Error).message.slice(0, 200)}`);
  }
  return {
    names,
    test: (text) => compiled.test(text),
    find(text, from) {
      const matcher = compiled.matcher(text);
      if (!matcher.find(from)) return null;
      return Object.assign(
        names.map((_, group) => matcher.group(group) ?? undefined),
        { index: matcher.start() },
      );
    },
    startOfGroup(text, from, group) {
      const matcher = compiled.matcher(text);
      return matcher.find(from) ? matcher.start(group) : -1;
    },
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
