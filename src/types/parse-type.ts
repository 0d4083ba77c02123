import { QueryError } from '../runtime/errors.js';
import { findTimeZone } from '../runtime/temporal/zone.js';
import { MAX_PRECISION } from './coercion.js';
import type { DecimalType, IntervalType, ListType, NamedType, SqlType, TimeUnit } from './sql-type.js';
import * as types from './sql-type.js';
import { typeName } from './type-name.js';

const MAX_DEPTH = 100;

const UNITS = new Map<string, TimeUnit>([
  ['s', 'second'],
  ['Second', 'second'],
  ['ms', 'millisecond'],
  ['Millisecond', 'millisecond'],
  ['µs', 'microsecond'],
  ['us', 'microsecond'],
  ['Microsecond', 'microsecond'],
  ['ns', 'nanosecond'],
  ['Nanosecond', 'nanosecond'],
]);

const INTERVAL_UNITS = new Map<string, IntervalType['unit']>([
  ['YearMonth', 'yearMonth'],
  ['DayTime', 'dayTime'],
  ['MonthDayNano', 'monthDayNano'],
]);

const LIST_LAYOUTS = new Map<string, ListType['layout']>([
  ['List', 'plain'],
  ['LargeList', 'large'],
  ['ListView', 'view'],
  ['LargeListView', 'largeView'],
]);

const PLAIN_TYPES: readonly SqlType[] = [
  types.NULL,
  types.BOOLEAN,
  types.INT8,
  types.INT16,
  types.INT32,
  types.INT64,
  types.UINT8,
  types.UINT16,
  types.UINT32,
  types.UINT64,
  types.FLOAT16,
  types.FLOAT32,
  types.FLOAT64,
  types.UTF8,
  types.LARGE_UTF8,
  types.UTF8_VIEW,
  types.BINARY,
  { kind: 'binary', layout: 'large' },
  { kind: 'binary', layout: 'view' },
  types.DATE32,
  types.DATE64,
];

/**
 * Reads a type as `arrow_typeof` spells it, or in the older spelling (`Timestamp(Second, None)`).
 * What a SqlType does not record is read and dropped: `non-null`, a list's field name, run-end encoding.
 */
export function parseArrowType(text: string): SqlType {
  const reader = new TypeReader(text);
  const type = reader.type(0);
  reader.expect('');
  return type;
}

class TypeReader {
  readonly #text: string;
  readonly #tokens: readonly string[];
  #position = 0;

  constructor(text: string) {
    this.#text = text;
    this.#tokens = text.match(/"(?:[^"\\]|\\.)*"|'[^']*'|[^\s(),:"']+|\S/g) ?? [];
  }

  type(depth: number): SqlType {
    if (depth > MAX_DEPTH) throw new QueryError('LIMIT', `A type may be nested at most ${MAX_DEPTH} deep`);
    if (!this.#accept('non-null')) this.#accept('nullable');
    const name = this.#next();
    const plain = PLAIN_TYPES.find((type) => typeName(type) === name);
    if (plain) return plain;
    if (!this.#accept('(')) this.#fail(`unknown type '${name}'`);
    const type = this.#parameterized(name, depth + 1);
    this.expect(')');
    return type;
  }

  expect(token: string): void {
    const found = this.#next();
    if (found !== token) this.#fail(`expected ${token ? `'${token}'` : 'the end'}, found '${found}'`);
  }

  #parameterized(name: string, depth: number): SqlType {
    const layout = LIST_LAYOUTS.get(name);
    if (layout) return types.listType(this.#element(depth), layout);
    switch (name) {
      case 'Decimal32':
      case 'Decimal64':
      case 'Decimal128':
      case 'Decimal256':
        return this.#decimal(Number(name.slice('Decimal'.length)) as DecimalType['bits']);
      case 'FixedSizeBinary':
        return { kind: 'binary', layout: 'fixed', size: this.#integer(0, 2 ** 31 - 1) };
      case 'Time32':
      case 'Time64': {
        const type = types.timeType(this.#oneOf(UNITS));
        return typeName(type).startsWith(name) ? type : this.#fail(`${name} cannot count ${type.unit}s`);
      }
      case 'Timestamp':
        return types.timestampType(this.#oneOf(UNITS), this.#zone());
      case 'Duration':
        return types.durationType(this.#oneOf(UNITS));
      case 'Interval':
        return { kind: 'interval', unit: this.#oneOf(INTERVAL_UNITS) };
      case 'FixedSizeList': {
        const size = this.#integer(0, 2 ** 31 - 1);
        if (!this.#accept('x')) this.expect(',');
        return types.listType(this.#element(depth), 'fixed', size);
      }
      case 'Dictionary': {
        const dictionary = this.type(depth);
        if (dictionary.kind !== 'int') this.#fail('the keys of a dictionary must be integers');
        this.expect(',');
        return { ...this.type(depth), dictionary };
      }
      case 'RunEndEncoded':
        return this.#pair(depth)[1].type;
      case 'Struct':
        return types.structType(this.#fields(depth));
      case 'Map': {
        const { type: entry } = this.#field(depth);
        if (entry.kind !== 'struct' || entry.fields.length !== 2) this.#fail('an entry must be a struct of two fields');
        if (this.#accept(',') && !this.#accept('sorted')) this.expect('unsorted');
        return types.mapType(entry.fields[0].type, entry.fields[1].type);
      }
      case 'Union':
        return { kind: 'union', fields: this.#members(depth) };
      default:
        return this.#fail(`unknown type '${name}'`);
    }
  }

  #decimal(bits: DecimalType['bits']): SqlType {
    const precision = this.#integer(1, MAX_PRECISION[bits]);
    this.expect(',');
    return types.decimalType(precision, this.#integer(-128, precision), bits);
  }

  #zone(): string | null {
    if (!this.#accept(',') || this.#accept('None')) return null;
    const wrapped = this.#accept('Some');
    if (wrapped) this.expect('(');
    const zone = this.#quoted();
    if (wrapped) this.expect(')');
    return findTimeZone(zone) ? zone : this.#fail(`unknown time zone '${zone}'`);
  }

  #element(depth: number): SqlType {
    const element = this.type(depth);
    if (this.#accept(',')) {
      this.expect('field');
      this.expect(':');
      this.#next();
    }
    return element;
  }

  #field(depth: number): NamedType {
    const name = this.#peek().startsWith('"') ? this.#quoted() : this.#next();
    this.#accept(':');
    return { name, type: this.type(depth) };
  }

  #pair(depth: number): NamedType[] {
    const named = this.#peek().startsWith('"');
    const part = (): NamedType => (named ? this.#field(depth) : { name: '', type: this.type(depth) });
    const first = part();
    this.expect(',');
    return [first, part()];
  }

  #fields(depth: number): NamedType[] {
    const fields: NamedType[] = [];
    if (this.#peek() === ')') return fields;
    do fields.push(this.#field(depth));
    while (this.#accept(','));
    return fields;
  }

  #members(depth: number): NamedType[] {
    if (!this.#accept('Sparse') && !this.#accept('Dense')) return this.#fields(depth);
    const members: NamedType[] = [];
    while (this.#accept(',')) {
      this.#integer(0, 127);
      this.expect(':');
      this.expect('(');
      members.push(this.#field(depth));
      this.expect(')');
    }
    return members;
  }

  #quoted(): string {
    const token = this.#next();
    if (token.length < 2 || !token.startsWith('"')) this.#fail(`expected text in double quotes, found '${token}'`);
    try {
      return JSON.parse(token);
    } catch {
      return token.slice(1, -1);
    }
  }

  #integer(min: number, max: number): number {
    const token = this.#next();
    const value = /^-?\d+$/.test(token) ? Number(token) + 0 : Number.NaN;
    return value >= min && value <= max
      ? value
      : this.#fail(`expected a number from ${min} to ${max}, found '${token}'`);
  }

  #oneOf<T>(choices: ReadonlyMap<string, T>): T {
    const token = this.#next();
    return choices.get(token) ?? this.#fail(`expected one of ${[...choices.keys()].join(', ')}, found '${token}'`);
  }

  #peek(): string {
    return this.#tokens[this.#position] ?? '';
  }

  #next(): string {
    return this.#tokens[this.#position++] ?? '';
  }

  #accept(token: string): boolean {
    if (this.#peek() !== token) return false;
    this.#position++;
    return true;
  }

  #fail(reason: string): never {
    throw new QueryError('PLAN', `Cannot read the Arrow type '${this.#text}': ${reason}`);
  }
}
