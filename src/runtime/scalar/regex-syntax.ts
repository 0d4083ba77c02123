import { fail } from '../errors.js';
import { lazyRegex } from '../lazy-regex.js';
import {
  asciiFolded,
  type CharacterSet,
  combineSets,
  complement,
  escapedPoint,
  perlSet,
  posixSet,
  setOf,
  unionOf,
} from './regex-class.js';
import { propertySet } from './regex-property.js';

const groupName = /* @__PURE__ */ lazyRegex('\\?P?<([\\p{L}_][\\p{L}\\p{N}_.[\\]]*)>', 'uy');

export type Assertion =
  | 'start'
  | 'end'
  | 'lineStart'
  | 'lineEnd'
  | 'crlfStart'
  | 'crlfEnd'
  | 'boundary'
  | 'noBoundary'
  | 'wordStart'
  | 'wordEnd'
  | 'wordStartHalf'
  | 'wordEndHalf';

/** A `set` with a `point` is that one character. One that is `folded` ignores case. */
export type RegexNode =
  | { readonly kind: 'set'; readonly source: string; readonly folded: boolean; readonly point?: number }
  | { readonly kind: 'assertion'; readonly test: Assertion; readonly unicode: boolean }
  | { readonly kind: 'sequence' | 'choice'; readonly parts: readonly RegexNode[] }
  | { readonly kind: 'capture'; readonly body: RegexNode }
  | {
      readonly kind: 'repeat';
      readonly body: RegexNode;
      readonly min: number;
      readonly max: number;
      readonly lazy: boolean;
    };

export interface ParsedRegex {
  readonly root: RegexNode;
  /** The name of each group by its number, or an empty string. The whole match is number 0. */
  readonly names: readonly string[];
}

const MAX_REGEX_DEPTH = 250;

/** Reads the syntax of Rust's `regex` crate. `flags` is what could stand in a leading `(?...)`. */
export function parseRegex(pattern: string, flags: string): ParsedRegex {
  return new RegexReader(pattern).read(flags);
}

class RegexReader {
  readonly #pattern: string;
  readonly #names = [''];
  #position = 0;
  #flags = 'u';

  constructor(pattern: string) {
    this.#pattern = pattern;
  }

  read(flags: string): ParsedRegex {
    this.#setFlags(flags);
    const root = this.#choice(0);
    if (this.#position < this.#pattern.length) this.#fail("a ')' closes no group");
    return { root, names: this.#names };
  }

  #choice(depth: number): RegexNode {
    const outer = this.#flags;
    const choices: RegexNode[] = [];
    do {
      const parts: RegexNode[] = [];
      while (this.#skipSpace() && !this.#take(/(?=[|)])/y)) {
        const flags = this.#take(/\(\?([A-Za-z-]+)\)/y);
        if (flags) this.#setFlags(flags[1]);
        else parts.push(this.#repeated(this.#atom(depth), depth));
      }
      choices.push(parts.length === 1 ? parts[0] : { kind: 'sequence', parts });
    } while (this.#take(/\|/y));
    this.#flags = outer;
    return choices.length === 1 ? choices[0] : { kind: 'choice', parts: choices };
  }

  #repeated(body: RegexNode, depth: number): RegexNode {
    this.#skipSpace();
    const found = this.#take(/(?:([*+?])|\{\s*(\d+)\s*(,\s*(\d*)\s*)?\})(\??)/y);
    if (!found) return body;
    const [, symbol, least, comma, most, question] = found;
    const min = symbol ? Number(symbol === '+') : Number(least);
    const max = symbol === '?' ? 1 : symbol || most === '' ? Infinity : Number(comma ? most : least);
    if (min > max) this.#fail('a repetition ends before it starts');
    const lazy = (question !== '') !== this.#flags.includes('U');
    return this.#repeated({ kind: 'repeat', body, min, max, lazy }, this.#deeper(depth));
  }

  #atom(depth: number): RegexNode {
    const lines = this.#flags.includes('m');
    const crlf = this.#flags.includes('R');
    const character = this.#character();
    switch (character) {
      case '(':
        return this.#group(this.#deeper(depth));
      case '[':
        return this.#node(this.#bracketed(this.#deeper(depth)));
      case '.':
        return this.#node(complement(setOf(this.#flags.includes('s') ? '' : crlf ? '\\n\\r' : '\\n')));
      case '^':
        return this.#assertion(lines ? (crlf ? 'crlfStart' : 'lineStart') : 'start');
      case '$':
        return this.#assertion(lines ? (crlf ? 'crlfEnd' : 'lineEnd') : 'end');
      case '\\': {
        const anchor = this.#take(/b\{(?:start|end)(?:-half)?\}|[AzbB<>]/y);
        return anchor ? this.#assertion(ANCHORS[anchor[0]]) : this.#node(this.#escape());
      }
      default:
        if ('*+?{'.includes(character)) this.#fail(`'${character}' repeats nothing, or has no valid count`);
        return this.#node(character.codePointAt(0) as number);
    }
  }

  #group(depth: number): RegexNode {
    const outer = this.#flags;
    const plain = this.#take(/\?([A-Za-z-]*):/y);
    if (plain) this.#setFlags(plain[1]);
    else {
      const name = this.#take(groupName())?.[1] ?? '';
      if (!name && this.#take(/\?/y)) this.#fail('look-around and this kind of group are not supported');
      if (name && this.#names.includes(name)) this.#fail(`two groups are named ${name}`);
      this.#names.push(name);
    }
    const body = this.#choice(depth);
    if (!this.#take(/\)/y)) this.#fail('a group is not closed');
    this.#flags = outer;
    return plain ? body : { kind: 'capture', body };
  }

  #bracketed(depth: number): CharacterSet {
    this.#skipSpace();
    const negated = this.#take(/\^/y);
    // Dashes that open a class, or else one `]`, stand for themselves, and start no range.
    const leading: CharacterSet[] = [];
    while (this.#skipSpace() && this.#take(/-/y)) leading[0] = setOf('\\-');
    if (leading.length === 0 && this.#take(/\]/y)) leading.push(setOf('\\]'));
    let set = this.#members(depth, leading);
    for (let operator = this.#take(/&&|--|~~/y); operator; operator = this.#take(/&&|--|~~/y)) {
      set = combineSets(operator[0], set, this.#members(depth, []));
      if (set.source.length > 100_000) fail('LIMIT', 'A character class of a regular expression is too large');
    }
    this.#character();
    return negated ? complement(set) : set;
  }

  /** Adds to `sets` up to a `]` or a set operator, and gives their union. */
  #members(depth: number, sets: CharacterSet[]): CharacterSet {
    while (this.#skipSpace() && !this.#take(/(?=\]|&&|--|~~)/y)) {
      const first = this.#take(/\[/y) ? this.#innerClass(depth) : this.#member();
      if (typeof first !== 'number') sets.push(first);
      else if (!this.#takeRangeDash()) sets.push(setOf(escapedPoint(first)));
      else {
        const last = this.#member();
        if (typeof last !== 'number' || last < first) this.#fail('a range of characters is not valid');
        sets.push(setOf(`${escapedPoint(first)}-${escapedPoint(last)}`));
      }
    }
    return unionOf(sets);
  }

  #takeRangeDash(): boolean {
    this.#skipSpace();
    const start = this.#position;
    if (this.#take(/-/y) && this.#skipSpace() && !this.#take(/[\]-]/y)) return true;
    this.#position = start;
    return false;
  }

  /** Rust reads an unknown `[:name:]` as a class of its letters, which hides a slip of the pen. */
  #innerClass(depth: number): CharacterSet {
    const posix = this.#take(/:(\^?)([a-z]{2,}):\]/y);
    if (!posix) return this.#bracketed(this.#deeper(depth));
    const set = posixSet(posix[2]) ?? this.#fail(`there is no class named ${posix[2]}`);
    return posix[1] ? complement(set) : set;
  }

  #member(): CharacterSet | number {
    const character = this.#character();
    return character === '\\' ? this.#escape() : (character.codePointAt(0) as number);
  }

  #escape(): CharacterSet | number {
    const hex = this.#take(/[xuU]\{([0-9a-fA-F]+)\}|x([0-9a-fA-F]{2})|u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})/y);
    if (hex) {
      const point = Number.parseInt(hex.slice(1).join(''), 16);
      return point > 0x10ffff || point >> 11 === 0x1b ? this.#fail(`\\${hex[0]} is not a character`) : point;
    }
    const property = this.#take(/([pP])(?:\{(\^?)([^}]*)\}|(.))/y);
    if (property) {
      const name = property[3] ?? property[4];
      const set = propertySet(name.replace('!=', '=')) ?? this.#fail(`there is no Unicode property ${name}`);
      const negations = Number(property[1] === 'P') + Number(property[2] === '^') + Number(name.includes('!='));
      return negations % 2 === 1 ? complement(set) : set;
    }
    const character = this.#character();
    if ('dsw'.includes(character)) return perlSet(character, this.#flags.includes('u'));
    if ('DSW'.includes(character)) return complement(perlSet(character.toLowerCase(), this.#flags.includes('u')));
    if ('atnvfr'.includes(character)) return [7, 9, 10, 11, 12, 13]['atnvfr'.indexOf(character)];
    if (/\d/.test(character)) this.#fail('back-references are not supported');
    if (/[A-Za-z]|[^\0-\x7f]/.test(character)) this.#fail(`\\${character} is not an escape`);
    return character.charCodeAt(0);
  }

  #node(set: CharacterSet | number): RegexNode {
    const folded = this.#flags.includes('i');
    if (folded && !this.#flags.includes('u')) {
      const { source } = asciiFolded(typeof set === 'number' ? setOf(escapedPoint(set)) : set);
      return { kind: 'set', source, folded: false };
    }
    if (typeof set === 'number') return { kind: 'set', source: escapedPoint(set), folded, point: set };
    return { kind: 'set', source: set.source, folded };
  }

  #assertion(test: Assertion): RegexNode {
    return { kind: 'assertion', test, unicode: this.#flags.includes('u') };
  }

  #setFlags(changes: string): void {
    let on = true;
    for (const flag of changes) {
      if (flag === '-' && on) on = false;
      else if ('imsRUux'.includes(flag)) this.#flags = this.#flags.replace(flag, '') + (on ? flag : '');
      else this.#fail(flag === 'g' ? "only regexp_replace takes the flag 'g'" : `there is no flag '${flag}'`);
    }
  }

  #deeper(depth: number): number {
    if (depth < MAX_REGEX_DEPTH) return depth + 1;
    return fail('LIMIT', `A regular expression may be nested at most ${MAX_REGEX_DEPTH} deep`);
  }

  /** Gives whether anything is left. */
  #skipSpace(): boolean {
    if (this.#flags.includes('x')) this.#take(/(?:\s|#.*)*/y);
    return this.#position < this.#pattern.length;
  }

  #character(): string {
    return this.#take(/./suy)?.[0] ?? this.#fail('it ends inside a class or an escape');
  }

  #take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.#position;
    const found = token.exec(this.#pattern);
    if (found) this.#position = token.lastIndex;
    return found;
  }

  #fail(reason: string): never {
    return fail('EXECUTION', `The regular expression '${this.#pattern.slice(0, 200)}' is not valid: ${reason}`);
  }
}

const ANCHORS: Readonly<Record<string, Assertion>> = {
  A: 'start',
  z: 'end',
  b: 'boundary',
  B: 'noBoundary',
  '<': 'wordStart',
  '>': 'wordEnd',
  'b{start}': 'wordStart',
  'b{end}': 'wordEnd',
  'b{start-half}': 'wordStartHalf',
  'b{end-half}': 'wordEndHalf',
};
