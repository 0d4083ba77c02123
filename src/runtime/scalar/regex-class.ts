/**
 * A set of characters, as the source of a JavaScript expression (with the `u` flag) that matches one of them
 * in just one way. `members` is the inside of `[...]`, if the set can be written so.
 */
export interface CharacterSet {
  readonly source: string;
  readonly members?: string;
}

export const WORD_MEMBERS = '\\p{Alphabetic}\\p{M}\\p{Nd}\\p{Pc}\\u{200c}\\u{200d}';

export function setOf(members: string): CharacterSet {
  return { source: `[${members}]`, members };
}

export function escapedPoint(point: number): string {
  const character = String.fromCodePoint(point);
  return /[A-Za-z0-9]/.test(character) ? character : `\\u{${point.toString(16)}}`;
}

export function complement({ source, members }: CharacterSet): CharacterSet {
  return { source: members === undefined ? `(?:(?!${source})[^])` : `[^${members}]` };
}

export function unionOf(sets: readonly CharacterSet[]): CharacterSet {
  if (sets.every(({ members }) => members !== undefined)) return setOf(sets.map(({ members }) => members).join(''));
  return sets.length === 1 ? sets[0] : { source: `(?:(?=${sets.map(({ source }) => source).join('|')})[^])` };
}

/** `&&` is the intersection, `--` the difference and `~~` the symmetric difference. */
export function combineSets(operator: string, a: CharacterSet, b: CharacterSet): CharacterSet {
  if (operator === '~~') return unionOf([combineSets('--', a, b), combineSets('--', b, a)]);
  return { source: `(?:(?${operator === '&&' ? '=' : '!'}${b.source})${a.source})` };
}

/** Ignores the case of ASCII letters alone, so that `k` is not the Kelvin sign. */
export function asciiFolded({ source }: CharacterSet): CharacterSet {
  const folding = new RegExp(source, 'iu');
  const ascii = Array.from({ length: 128 }, (_, point) => point).filter((point) =>
    folding.test(String.fromCharCode(point)),
  );
  return unionOf([setOf(ascii.map(escapedPoint).join('')), combineSets('--', { source }, setOf(POSIX_MEMBERS.ascii))]);
}

const POSIX_MEMBERS: Readonly<Record<string, string>> = {
  alnum: '0-9A-Za-z',
  alpha: 'A-Za-z',
  ascii: '\\x00-\\x7f',
  blank: '\\t ',
  cntrl: '\\x00-\\x1f\\x7f',
  digit: '0-9',
  graph: '\\x21-\\x7e',
  lower: 'a-z',
  print: '\\x20-\\x7e',
  punct: '\\x21-\\x2f\\x3a-\\x40\\x5b-\\x60\\x7b-\\x7e',
  space: '\\t-\\r ',
  upper: 'A-Z',
  word: '0-9A-Z_a-z',
  xdigit: '0-9A-Fa-f',
};

export function posixSet(name: string): CharacterSet | undefined {
  return Object.hasOwn(POSIX_MEMBERS, name) ? setOf(POSIX_MEMBERS[name]) : undefined;
}

/** `\d`, `\s` or `\w`, by its letter. */
export function perlSet(letter: string, unicode: boolean): CharacterSet {
  const { digit, space, word } = POSIX_MEMBERS;
  const choices = unicode ? ['\\p{Nd}', '\\p{White_Space}', WORD_MEMBERS] : [digit, space, word];
  return setOf(choices['dsw'.indexOf(letter)]);
}
