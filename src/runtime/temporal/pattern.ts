import { fail } from '../errors.js';

// Format strings as Rust's chrono has them: https://docs.rs/chrono/latest/chrono/format/strftime/

/** Literal text, or a specifier without its `%`: `Y`, `.3f`, `:z`. */
export interface PatternItem {
  readonly text: string;
  readonly isSpecifier: boolean;
  /** From a `-`, `_` or `0` after the `%`: what a number is padded with. */
  readonly padding: string | undefined;
}

export const MONTH_NAMES: readonly string[] =
  /* @__PURE__ */ 'January February March April May June July August September October November December'.split(' ');
export const WEEKDAY_NAMES: readonly string[] =
  /* @__PURE__ */ 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

/** The specifiers that stand for a number, with its width. */
export const NUMBER_WIDTHS: Readonly<Record<string, number | undefined>> = {
  Y: 4,
  G: 4,
  C: 2,
  y: 2,
  g: 2,
  q: 1,
  m: 2,
  d: 2,
  e: 2,
  w: 1,
  u: 1,
  U: 2,
  W: 2,
  V: 2,
  j: 3,
  H: 2,
  k: 2,
  I: 2,
  l: 2,
  M: 2,
  S: 2,
  f: 9,
  s: 1,
};

const SHORTHANDS: Readonly<Record<string, string | undefined>> = {
  D: '%m/%d/%y',
  x: '%m/%d/%y',
  F: '%Y-%m-%d',
  v: '%e-%b-%Y',
  R: '%H:%M',
  T: '%H:%M:%S',
  X: '%H:%M:%S',
  r: '%I:%M:%S %p',
  c: '%a %b %e %H:%M:%S %Y',
  h: '%b',
  t: '\t',
  n: '\n',
};

const patterns = /* @__PURE__ */ new Map<string, readonly PatternItem[] | null>();

/** Null if the format has a specifier that does not exist. */
export function findPattern(format: string): readonly PatternItem[] | null {
  let items = patterns.get(format);
  if (items === undefined) {
    if (patterns.size > 256) patterns.clear();
    items = splitPattern(format);
    patterns.set(format, items);
  }
  return items;
}

export function failPattern(format: string, cause: string): never {
  return fail('EXECUTION', `Invalid date format '${format}': ${cause}`);
}

function splitPattern(format: string): PatternItem[] | null {
  const items: PatternItem[] = [];
  for (const [whole, flag, text] of format.matchAll(/%([-_0]?)(\.?[369]?f|:{1,3}z|#z|.?)|[^%]+/gs)) {
    const shorthand = SHORTHANDS[text];
    if (flag && !NUMBER_WIDTHS[text]) return null;
    if (text === undefined || text === '%') items.push({ text: text ?? whole, isSpecifier: false, padding: undefined });
    else if (shorthand) items.push(...(splitPattern(shorthand) as PatternItem[]));
    else if (!NUMBER_WIDTHS[text] && !/^[bBaApPZ+]$|[fz]$/.test(text)) return null;
    else items.push({ text, isSpecifier: true, padding: { '-': '', _: ' ', 0: '0' }[flag] });
  }
  return items;
}
