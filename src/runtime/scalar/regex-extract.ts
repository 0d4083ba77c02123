import { fail } from '../errors.js';
import type { Exact } from '../value.js';
import { skipCharacters } from './characters.js';
import type { Regex } from './regex-search.js';

function groupNumber(group: Exact): number {
  return group < 0 ? fail('EXECUTION', `There is no group number ${group}`) : Number(group);
}

export function regexExtract(regex: Regex, text: string, group: Exact): string {
  return regex.find(text, 0)?.[groupNumber(group)] ?? '';
}

/** Unlike in `regexCount`, an empty match counts even where the previous match ends. */
export function regexExtractAll(regex: Regex, text: string, group: Exact): (string | null)[] {
  const engine = regex.engineFor?.(text) ?? regex;
  const found: (string | null)[] = [];
  for (let match = engine.find(text, 0); match !== null; ) {
    if (group >= regex.names.length) fail('EXECUTION', `There is no group number ${group}`);
    found.push(match[groupNumber(group)] ?? null);
    const end = match.index + (match[0] as string).length;
    if (end > match.index) match = engine.find(text, end);
    else match = end < text.length ? engine.find(text, skipCharacters(text, end, 1)) : null;
  }
  return found;
}
