import { fail } from '../errors.js';
import type { Exact } from '../value.js';
import { characterCount, checkTextLength, skipCharacters } from './characters.js';

/** The text of each group, the whole match first. */
export interface RegexMatch extends ReadonlyArray<string | undefined> {
  readonly index: number;
}

export interface Regex {
  readonly names: readonly string[];
  /** Present if the choice of engine depends on the text, so that many searches in one text can choose once. */
  engineFor?(text: string): Regex;
  test(text: string): boolean;
  find(text: string, from: number): RegexMatch | null;
  /** Where a group of the first match from `from` on starts, or -1. */
  startOfGroup(text: string, from: number, group: number): number;
}

export function nativeRegex(source: string, flags: string, names: readonly string[]): Regex {
  const [once, many, indexed] = ['', 'g', 'gd'].map((extra) => new RegExp(source, flags + extra));
  const search = (regex: RegExp, text: string, from: number): RegExpExecArray | null => {
    regex.lastIndex = from;
    let match = regex.exec(text);
    // V8 can find an empty match between the two halves of a character.
    while (match !== null && match[0] === '' && (text.codePointAt(match.index - 1) as number) > 0xffff) {
      regex.lastIndex = match.index + 1;
      match = regex.exec(text);
    }
    return match;
  };
  return {
    names,
    test: source.includes('(?<!') ? (text) => search(many, text, 0) !== null : (text) => once.test(text),
    find: (text, from) => search(many, text, from),
    startOfGroup: (text, from, group) => search(indexed, text, from)?.indices?.[group]?.[0] ?? -1,
  };
}

const endOf = (match: RegexMatch): number => match.index + (match[0] as string).length;

/** An empty match right where the previous match ends does not count. */
function nextMatch(regex: Regex, text: string, previous: RegexMatch): RegexMatch | null {
  const end = endOf(previous);
  const match = regex.find(text, end);
  if (match === null || endOf(match) > end) return match;
  return end === text.length ? null : regex.find(text, skipCharacters(text, end, 1));
}

/** The text from a position on, counting from 1, or null if the position is past its end. */
function textFrom(text: string, start: Exact): string | null {
  if (start === 1) return text;
  if (start < 1) fail('EXECUTION', `A search cannot start at position ${start}: positions count from 1`);
  return start > characterCount(text) + 1 ? null : text.slice(skipCharacters(text, 0, Number(start) - 1));
}

export function regexGroups(regex: Regex, text: string): (string | null)[] | null {
  const match = regex.find(text, 0);
  return match === null ? null : match.slice(match.length > 1 ? 1 : 0).map((group) => group ?? null);
}

export function regexCount(regex: Regex, whole: string, start: Exact): number {
  const text = textFrom(whole, start);
  if (text === null) return 0;
  const engine = regex.engineFor?.(text) ?? regex;
  let count = 0;
  for (let match = engine.find(text, 0); match !== null; match = nextMatch(engine, text, match)) count++;
  return count;
}

export function regexPosition(regex: Regex, whole: string, start: Exact, occurrence: Exact, group: Exact): number {
  if (occurrence < 1) fail('EXECUTION', `There is no occurrence number ${occurrence}: they count from 1`);
  if (group < 0) fail('EXECUTION', `There is no group number ${group}`);
  const text = textFrom(whole, start);
  if (text === null || group >= regex.names.length) return 0;
  const engine = regex.engineFor?.(text) ?? regex;
  let match = engine.find(text, 0);
  for (let seen = 1; seen < occurrence && match !== null; seen++) match = nextMatch(engine, text, match);
  const index = match === null ? -1 : group === 0 ? match.index : engine.startOfGroup(text, match.index, Number(group));
  return index < 0 ? 0 : Number(start) + characterCount(text.slice(0, index));
}

/** Literal text, and between each piece and the next the name or number of a group. */
export function parseReplacement(replacement: string): string[] {
  const parts = [''];
  let position = 0;
  for (const found of replacement.matchAll(/\$\$|\\{1,2}(\d+)|\$(\w+)|\$\{([^${}]+)\}/g)) {
    parts[parts.length - 1] += replacement.slice(position, found.index);
    if (found[0] === '$$') parts[parts.length - 1] += '$';
    else parts.push(found[1] ?? found[2] ?? found[3], '');
    position = found.index + found[0].length;
  }
  parts[parts.length - 1] += replacement.slice(position);
  return parts;
}

export function regexReplace(regex: Regex, text: string, replacement: readonly string[], everywhere: boolean): string {
  const engine = regex.engineFor?.(text) ?? regex;
  let result = '';
  let position = 0;
  for (let match = engine.find(text, 0); match !== null; match = everywhere ? nextMatch(engine, text, match) : null) {
    result += text.slice(position, match.index) + replacement[0];
    for (let index = 1; index < replacement.length; index += 2) {
      const group = replacement[index];
      result += (match[group[0] <= '9' ? Number(group) : regex.names.indexOf(group)] ?? '') + replacement[index + 1];
    }
    checkTextLength(result.length, 'regexp_replace');
    position = endOf(match);
  }
  return result + text.slice(position);
}
