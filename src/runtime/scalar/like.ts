import { fail } from '../errors.js';

/** What stands between two `%`: pieces of literal text, with a `_` between each piece and the next. */
export type LikeSegment = readonly string[];

/** A pattern has one segment more than it has runs of `%`. An escape character at the very end stands for itself. */
export function parseLike(pattern: string, escapeCharacter: string): LikeSegment[] {
  if ([...escapeCharacter].length > 1)
    fail('EXECUTION', `The escape '${escapeCharacter}' of LIKE is not one character`);
  const characters = [...pattern];
  const segments = [['']];
  for (let index = 0; index < characters.length; index++) {
    const pieces = segments[segments.length - 1];
    const character = characters[index];
    if (character === escapeCharacter && index + 1 < characters.length)
      pieces[pieces.length - 1] += characters[++index];
    else if (character === '_') pieces.push('');
    else if (character !== '%') pieces[pieces.length - 1] += character;
    else if (segments.length === 1 || pieces.length > 1 || pieces[0] !== '') segments.push(['']);
  }
  return segments;
}

const BEYOND_LATIN1 = /[^\0-\xff]/;

/** Maps the characters that differ only in case to one of them, one character for one. */
export function foldCase(text: string): string {
  return BEYOND_LATIN1.test(text) ? text.replace(/[A-Z]|[^\0-\x7f]/gu, foldCharacter) : text.toLowerCase();
}

function foldCharacter(character: string): string {
  const upper = character.toUpperCase();
  // The dotless i has a capital that belongs to another letter.
  const folded = (upper.length === character.length && character !== '\u0131' ? upper : character).toLowerCase();
  // Mu folds to the micro sign, so that for Latin-1 text lower case is already the folded form.
  return folded === '\u03bc' ? '\xb5' : folded.length === character.length ? folded : character;
}

/** Where the first `piece` at or after `from` ends. No match gives a position past the end of any string, which is handed on. */
export function endOfNext(text: string, piece: string, from: number): number {
  const start = from > text.length ? -1 : text.indexOf(piece, from);
  return start < 0 ? 0x3fffffff : start + piece.length;
}

/** Where the segment ends if it stands at `start`, or -1. */
function matchForward(text: string, segment: LikeSegment, start: number): number {
  let position = start;
  for (let index = 0; index < segment.length; index++) {
    if (index > 0) {
      if (position >= text.length) return -1;
      position += (text.codePointAt(position) as number) > 0xffff ? 2 : 1;
    }
    if (!text.startsWith(segment[index], position)) return -1;
    position += segment[index].length;
  }
  return position;
}

/** Where the segment starts if it stands at the end of the text, or -1. */
function matchBackward(text: string, segment: LikeSegment): number {
  let position = text.length;
  for (let index = segment.length - 1; index >= 0; index--) {
    if (!text.endsWith(segment[index], position)) return -1;
    position -= segment[index].length;
    if (index > 0) {
      if (position === 0) return -1;
      position -= position > 1 && (text.codePointAt(position - 2) as number) > 0xffff ? 2 : 1;
    }
  }
  return position;
}

type Search = (text: string, from: number) => number;

/** Gives where the first occurrence of a segment ends, or -1. */
function searchFor(segment: LikeSegment): Search {
  if (segment.length > 1 && segment.join('_').length > 64) return bitParallelSearch(segment);
  return (text, from) => {
    for (let start = text.indexOf(segment[0], from); start >= 0; start = text.indexOf(segment[0], start)) {
      const end = matchForward(text, segment, start);
      if (end >= 0 || start >= text.length) return end;
      start += (text.codePointAt(start) as number) > 0xffff ? 2 : 1;
    }
    return -1;
  };
}

/** Shift-and (Baeza-Yates and Gonnet, 1992), so that a long segment does not cost its length at every position. */
function bitParallelSearch(segment: LikeSegment): Search {
  const masks = new Map<number | undefined, bigint>();
  let wildcards = 0n;
  let bit = 1n;
  for (const [index, piece] of segment.entries()) {
    if (index > 0) [wildcards, bit] = [wildcards | bit, bit << 1n];
    for (const character of piece) {
      masks.set(character.codePointAt(0), (masks.get(character.codePointAt(0)) ?? 0n) | bit);
      bit <<= 1n;
    }
  }
  const accepted = bit >> 1n;
  return (text, from) => {
    let state = 0n;
    for (let position = from; position < text.length; ) {
      const point = text.codePointAt(position) as number;
      position += point > 0xffff ? 2 : 1;
      state = ((state << 1n) | 1n) & ((masks.get(point) ?? 0n) | wildcards);
      if (state >= accepted) return position;
    }
    return -1;
  };
}

/** Taking each segment as early as it can stand never loses a match, so nothing is tried twice. */
export function likeMatcher(segments: readonly LikeSegment[]): (text: string) => boolean {
  const first = segments[0];
  if (segments.length === 1) return (text) => matchForward(text, first, 0) === text.length;
  const last = segments[segments.length - 1];
  const searches = segments.slice(1, -1).map(searchFor);
  return (text) => {
    let position = matchForward(text, first, 0);
    for (let index = 0; index < searches.length && position >= 0; index++) position = searches[index](text, position);
    return position >= 0 && position <= matchBackward(text, last);
  };
}

export function compileLike(pattern: string, escapeCharacter: string): (text: string) => boolean {
  return likeMatcher(parseLike(pattern, escapeCharacter));
}

/** The matcher takes text that has been through `foldCase`. */
export function compileFoldedLike(pattern: string, escapeCharacter: string): (text: string) => boolean {
  return likeMatcher(parseLike(pattern, escapeCharacter).map((segment) => segment.map(foldCase)));
}
