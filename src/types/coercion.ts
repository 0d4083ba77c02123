import {
  type BinaryType,
  DATE64,
  type DecimalType,
  decimalType,
  type FloatType,
  INTERVAL,
  type IntType,
  intType,
  isNumeric,
  type ListType,
  listType,
  mapType,
  type NamedType,
  NULL,
  type SqlType,
  type StringType,
  type StructType,
  structType,
  TICKS_PER_SECOND,
  TIMESTAMP,
  type TimeUnit,
  timestampType,
  timeType,
  withoutDictionary,
} from './sql-type.js';
import { sameType } from './type-name.js';

export { canCast } from './castability.js';

type NumericType = IntType | FloatType | DecimalType;

/** Why two types are brought together, which settles a number against a string, and whether dictionaries stay. */
type Purpose = 'comparison' | 'common' | 'union';

export const MAX_PRECISION: Readonly<Record<DecimalType['bits'], number>> = { 32: 9, 64: 18, 128: 38, 256: 76 };

/** The type in which two values are compared. A string takes the type of a number or a date beside it. */
export function comparisonType(a: SqlType, b: SqlType): SqlType | undefined {
  return unify(a, b, 'comparison');
}

/** The type of VALUES, coalesce and list elements. Among numbers and strings, the numbers win. */
export function commonType(types: readonly SqlType[]): SqlType | undefined {
  return unifyAll(types, 'common');
}

/** The type of a set operation's column and of CASE. Among numbers and strings, the strings win. */
export function unionType(types: readonly SqlType[]): SqlType | undefined {
  return unifyAll(types, 'union');
}

/** The type in which all of these are compared with each other: IN lists, BETWEEN, the simple CASE. */
export function comparisonTypeOfAll(types: readonly SqlType[]): SqlType | undefined {
  return unifyAll(types, 'comparison');
}

function unifyAll(types: readonly SqlType[], purpose: Purpose): SqlType | undefined {
  let result: SqlType | undefined = NULL;
  for (const type of types) result = result && unify(result, type, purpose);
  return result;
}

function unify(a: SqlType, b: SqlType, purpose: Purpose): SqlType | undefined {
  if (b.kind === 'null' || sameType(a, b)) return a;
  if (a.kind === 'null') return b;
  if (a.dictionary || b.dictionary) return unifyDictionaries(a, b, purpose);
  if (isNumeric(a) && isNumeric(b)) return widerNumber(a, b);
  if (a.kind === 'list' && b.kind === 'list') return unifyLists(a, b, purpose);
  if (a.kind === 'struct' && b.kind === 'struct') return unifyStructs(a, b, purpose);
  if (a.kind === 'map' && b.kind === 'map') {
    const [key, value] = [unify(a.key, b.key, purpose), unify(a.value, b.value, purpose)];
    return key && value && mapType(key, value);
  }
  return unifyUnlike(a, b, purpose) ?? unifyUnlike(b, a, purpose);
}

function unifyDictionaries(a: SqlType, b: SqlType, purpose: Purpose): SqlType | undefined {
  const values = unify(withoutDictionary(a), withoutDictionary(b), purpose);
  if (!values) return undefined;
  if (purpose !== 'common') {
    // A literal is better cast to the column's dictionary than the column to plain values.
    const [encoded, plain] = a.dictionary ? [a, b] : [b, a];
    return !plain.dictionary && sameType(withoutDictionary(encoded), plain) ? encoded : values;
  }
  if ('layout' in values && values.layout === 'view') return values;
  const keys = a.dictionary && b.dictionary ? widerNumber(a.dictionary, b.dictionary) : (a.dictionary ?? b.dictionary);
  return keys?.kind === 'int' ? { ...values, dictionary: keys } : values;
}

/** Each pair of kinds is listed in one order only. */
function unifyUnlike(a: SqlType, b: SqlType, purpose: Purpose): SqlType | undefined {
  switch (a.kind) {
    case 'string':
      if (b.kind === 'string') return { kind: 'string', layout: widerLayout(a, b) };
      if (b.kind === 'binary') return { kind: 'binary', layout: widerLayout(a, b) };
      if (isNumeric(b)) return purpose === 'union' ? a : b;
      if (b.kind === 'timestamp') return timestampType('nanosecond', b.zone);
      return b.kind === 'date' || b.kind === 'time' || b.kind === 'interval' ? b : undefined;
    case 'binary':
      if (b.kind !== 'binary' || (a.layout === 'fixed' && b.layout === 'fixed')) return undefined;
      return { kind: 'binary', layout: widerLayout(a, b) };
    case 'timestamp':
      if (b.kind === 'timestamp') return timestampType(finerUnit(a.unit, b.unit), a.zone ?? b.zone);
      return b.kind === 'date' ? { ...TIMESTAMP, zone: a.zone } : undefined;
    case 'date':
      if (b.kind === 'date') return DATE64;
      return purpose === 'comparison' && b.kind === 'int' && b.signed && b.bits >= 32 ? a : undefined;
    case 'time':
      return b.kind === 'time' ? timeType(finerUnit(a.unit, b.unit)) : undefined;
    case 'duration':
    case 'interval':
      return b.kind === 'duration' || b.kind === 'interval' ? INTERVAL : undefined;
    default:
      return undefined;
  }
}

function finerUnit(a: TimeUnit, b: TimeUnit): TimeUnit {
  return TICKS_PER_SECOND[a] >= TICKS_PER_SECOND[b] ? a : b;
}

/** The layout of strings or binaries that are made from these. */
export function widerLayout(...types: readonly (StringType | BinaryType)[]): StringType['layout'] {
  if (types.some(({ layout }) => layout === 'view')) return 'view';
  return types.some(({ layout }) => layout === 'large') ? 'large' : 'plain';
}

function unifyLists(a: ListType, b: ListType, purpose: Purpose): SqlType | undefined {
  const element = unify(a.element, b.element, purpose);
  if (!element) return undefined;
  if (a.layout === b.layout && a.size === b.size) return listType(element, a.layout, a.size);
  return listType(element, a.layout.startsWith('large') || b.layout.startsWith('large') ? 'large' : 'plain');
}

/** Fields pair up by name. Only structs that share no name pair up by position. */
function unifyStructs(a: StructType, b: StructType, purpose: Purpose): SqlType | undefined {
  if (a.fields.length !== b.fields.length) return undefined;
  const byName = new Map(b.fields.map((field) => [field.name, field]));
  const sharesNames = a.fields.some(({ name }) => byName.has(name));
  const fields: NamedType[] = [];
  for (const [index, { name, type }] of a.fields.entries()) {
    const other = sharesNames ? byName.get(name) : b.fields[index];
    const unified = other && unify(type, other.type, purpose);
    if (!unified) return undefined;
    fields.push({ name, type: unified });
  }
  return structType(fields);
}

const INTEGER_DIGITS = { 8: 3, 16: 5, 32: 10, 64: 20 };
const FLOAT_DIGITS = { 16: [6, 3], 32: [14, 7], 64: [30, 15] };

/** The decimal that stands for a number beside another decimal of `bits` bits. */
export function asDecimal(type: NumericType, bits: DecimalType['bits']): DecimalType {
  if (type.kind === 'decimal') return type;
  const [precision, scale] = type.kind === 'int' ? [INTEGER_DIGITS[type.bits], 0] : FLOAT_DIGITS[type.bits];
  return decimalType(precision, scale, precision <= MAX_PRECISION[bits] ? bits : precision <= 18 ? 64 : 128);
}

/** The narrowest numeric type that takes in both. A decimal wins over a float. */
export function widerNumber(a: NumericType, b: NumericType): NumericType {
  if (a.kind === 'decimal') return widerDecimal(a, asDecimal(b, a.bits));
  if (b.kind === 'decimal') return widerDecimal(asDecimal(a, b.bits), b);
  if (a.kind === 'float') return b.kind === 'float' && b.bits > a.bits ? b : a;
  if (b.kind === 'float') return b;
  if (a.signed === b.signed) return a.bits >= b.bits ? a : b;
  const [signed, unsigned] = a.signed ? [a, b] : [b, a];
  if (unsigned.bits === 64) return decimalType(20, 0);
  return intType(Math.max(signed.bits, 2 * unsigned.bits) as IntType['bits'], true);
}

function widerDecimal(a: DecimalType, b: DecimalType): DecimalType {
  const scale = Math.max(a.scale, b.scale);
  const precision = scale + Math.max(a.precision - a.scale, b.precision - b.scale);
  let bits = Math.max(a.bits, b.bits) as DecimalType['bits'];
  if (bits < 128 && precision > MAX_PRECISION[bits]) bits = precision <= MAX_PRECISION[64] ? 64 : 128;
  return decimalType(Math.min(precision, MAX_PRECISION[bits]), scale, bits);
}
