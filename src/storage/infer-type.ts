import { isBytes, isDate, isMap, isSet } from '../runtime/data/brands.js';
import { fail } from '../runtime/errors.js';
import {
  BINARY,
  BOOLEAN,
  decimalType,
  FLOAT32,
  FLOAT64,
  INT8,
  INT16,
  INT32,
  INT64,
  listType,
  mapType,
  NULL,
  type SqlType,
  structType,
  timestampType,
  UINT8,
  UINT16,
  UINT32,
  UINT64,
  UTF8,
} from '../types/sql-type.js';

type Kind = 'number' | 'string' | 'boolean' | 'Date' | 'Uint8Array' | 'array' | 'Map' | 'object';

const MAX_DEPTH = 64;

const TYPED_ARRAYS: Readonly<Record<string, SqlType>> = {
  Int8Array: INT8,
  Int16Array: INT16,
  Int32Array: INT32,
  BigInt64Array: INT64,
  Uint8Array: UINT8,
  Uint8ClampedArray: UINT8,
  Uint16Array: UINT16,
  Uint32Array: UINT32,
  BigUint64Array: UINT64,
  Float32Array: FLOAT32,
  Float64Array: FLOAT64,
};

/** The type of a typed array's elements. Undefined for anything else. */
export function typeOfTypedArray(array: unknown): SqlType | undefined {
  return ArrayBuffer.isView(array) ? TYPED_ARRAYS[(array as Uint8Array)[Symbol.toStringTag]] : undefined;
}

function kindOf(value: unknown): Kind | undefined {
  if (typeof value === 'number' || typeof value === 'bigint') return 'number';
  if (typeof value === 'string') return 'string';
  if (typeof value === 'boolean') return 'boolean';
  if (typeof value !== 'object') return undefined;
  if (isDate(value)) return 'Date';
  if (isBytes(value)) return 'Uint8Array';
  if (isMap(value)) return 'Map';
  if (Array.isArray(value) || isSet(value) || typeOfTypedArray(value)) return 'array';
  // The likes of a Promise or a RegExp have no properties to keep, and would become empty structs.
  return Object.prototype.toString.call(value) === '[object Object]' ? 'object' : undefined;
}

const withArticle = (kind: string): string => `${/^[aeio]/i.test(kind) ? 'an' : 'a'} ${kind}`;

/** What the values at one place in a column have been so far. */
class Shape {
  readonly #where: string;
  readonly #depth: number;
  readonly #children = new Map<string, Shape>();
  #kind: Kind | undefined;
  #firstRow = 0;
  #hasFloat = false;
  #hasNegative = false;
  /** The bigint of the greatest magnitude, as the magnitude that two's complement has to hold, and its row. */
  #widest = 0n;
  #widestRow = 0;

  constructor(where: string, depth: number) {
    this.#where = where;
    this.#depth = depth;
  }

  add(value: unknown, row: number): void {
    if (value === null || value === undefined) return;
    const kind = kindOf(value);
    if (kind !== this.#kind || kind === undefined) this.#begin(value, kind, row);
    if (typeof value === 'number') {
      if (!Number.isSafeInteger(value)) this.#hasFloat = true;
      if (value < 0) this.#hasNegative = true;
    } else if (typeof value === 'bigint') {
      const magnitude = value < 0n ? ~value : value;
      if (value < 0n) this.#hasNegative = true;
      if (magnitude > this.#widest) [this.#widest, this.#widestRow] = [magnitude, row];
    } else if (kind === 'array') {
      const element = this.#child('element', false);
      for (const item of value as Iterable<unknown>) element.add(item, row);
    } else if (kind === 'Map') {
      for (const [key, item] of value as Map<unknown, unknown>) {
        this.#child('key', false).add(key, row);
        this.#child('value', false).add(item, row);
      }
    } else if (kind === 'object') {
      for (const [name, item] of Object.entries(value)) this.#child(name, true).add(item, row);
    }
  }

  type(): SqlType {
    const childType = (name: string): SqlType => this.#children.get(name)?.type() ?? NULL;
    switch (this.#kind) {
      case 'number':
        return this.#numberType();
      case 'string':
        return UTF8;
      case 'boolean':
        return BOOLEAN;
      case 'Date':
        return timestampType('millisecond', 'UTC');
      case 'Uint8Array':
        return BINARY;
      case 'array':
        return listType(childType('element'));
      case 'Map':
        return mapType(childType('key'), childType('value'));
      case 'object':
        return structType([...this.#children].map(([name, shape]) => ({ name, type: shape.type() })));
      default:
        return NULL;
    }
  }

  #numberType(): SqlType {
    if (this.#hasFloat && this.#widest >= 2n ** 53n) {
      fail(
        'TYPE',
        `${this.#where} holds floats, and in row ${this.#widestRow} a bigint that a float cannot hold exactly`,
      );
    }
    if (this.#hasFloat) return FLOAT64;
    if (this.#widest < 2n ** 63n) return INT64;
    if (this.#widest < 2n ** 64n && !this.#hasNegative) return UINT64;
    return decimalType(this.#widest < 10n ** 38n - 1n ? 38 : 76, 0);
  }

  #begin(value: unknown, kind: Kind | undefined, row: number): void {
    if (kind === undefined) {
      const name = Object.prototype.toString.call(value).slice(8, -1);
      fail('TYPE', `${this.#where} holds ${withArticle(name)} in row ${row}, which has no SQL type`);
    }
    if (this.#kind !== undefined) {
      const first = `${withArticle(this.#kind)} in row ${this.#firstRow}`;
      fail('TYPE', `${this.#where} holds ${first} but ${withArticle(kind)} in row ${row}`);
    }
    this.#kind = kind;
    this.#firstRow = row;
  }

  #child(name: string, isField: boolean): Shape {
    let child = this.#children.get(name);
    if (!child) {
      if (this.#depth === MAX_DEPTH) {
        fail(
          'LIMIT',
          `${this.#where.slice(0, 100)}... is nested more than ${MAX_DEPTH} levels deep, or contains itself`,
        );
      }
      child = new Shape(`${this.#where}: ${isField ? `field "${name}"` : withArticle(name)}`, this.#depth + 1);
      this.#children.set(name, child);
    }
    return child;
  }
}

/** The type that holds every one of a column's JavaScript values. */
export function inferType(values: ArrayLike<unknown>, where: string): SqlType {
  const shape = new Shape(where, 0);
  for (let row = 0; row < values.length; row++) shape.add(values[row], row);
  return shape.type();
}

/** The type of one JavaScript value. */
export function typeOfPlain(value: unknown, where: string): SqlType {
  return inferType([value], where);
}
