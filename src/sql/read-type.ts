import { insteadOfType } from '../plan/builder/foreign-names.js';
import { failAt } from '../plan/builder/place.js';
import { suggestion } from '../plan/builder/suggestion.js';
import {
  BINARY,
  BOOLEAN,
  DATE32,
  decimalType,
  FLOAT32,
  FLOAT64,
  INT8,
  INT16,
  INT32,
  INT64,
  INTERVAL,
  listType,
  mapType,
  type SqlType,
  structType,
  type TimeUnit,
  timestampType,
  timeType,
  UTF8,
  UTF8_VIEW,
} from '../types/sql-type.js';
import type { TimeZoneContext, TypeArgumentContext, TypeContext } from './generated/SqlParser.js';
import { firstToken, placeOf, type ReadingSettings, readName, textOf } from './lexemes.js';

const PLAIN = new Map<string, SqlType>([
  ['boolean', BOOLEAN],
  ['bool', BOOLEAN],
  ['tinyint', INT8],
  ['smallint', INT16],
  ['int2', INT16],
  ['int', INT32],
  ['integer', INT32],
  ['int4', INT32],
  ['bigint', INT64],
  ['int8', INT64],
  ['float', FLOAT32],
  ['real', FLOAT32],
  ['float4', FLOAT32],
  ['double', FLOAT64],
  ['float8', FLOAT64],
  ['date', DATE32],
  ['bytea', BINARY],
  ['blob', BINARY],
  ['interval', INTERVAL],
]);
const STRINGS = ['varchar', 'char', 'character', 'text', 'string'];
const DECIMALS = ['decimal', 'numeric', 'dec', 'bignumeric', 'bigdecimal'];
const TIMESTAMP_UNITS: Readonly<Record<number, TimeUnit>> = {
  0: 'second',
  3: 'millisecond',
  6: 'microsecond',
  9: 'nanosecond',
};

export interface TypeWords {
  readonly name: string;
  readonly at: number;
  readonly numbers?: readonly number[];
  readonly timeZone?: TimeZoneContext | null;
}

function hasZone(context: TimeZoneContext | null | undefined): boolean {
  if (context && context.WORD().join(' ').toLowerCase() !== 'time zone')
    failAt(placeOf(context), 'SYNTAX', 'Expected TIME ZONE');
  return Boolean(context?.WITH());
}

/** A type that holds no other types. */
export function simpleType({ name, at, numbers = [], timeZone }: TypeWords, settings: ReadingSettings): SqlType {
  const invalid = (message: string): never => failAt(at, 'TYPE', message);
  if (name === 'timestamp' || name === 'timestamptz' || name === 'datetime') {
    const unit = TIMESTAMP_UNITS[numbers[0] ?? 9] ?? invalid('The precision of a timestamp must be 0, 3, 6 or 9');
    return timestampType(unit, hasZone(timeZone) || name === 'timestamptz' ? settings.timeZone : null);
  }
  if (hasZone(timeZone)) invalid(`The type ${name} cannot have a time zone`);
  if (name === 'time')
    return timeType(TIMESTAMP_UNITS[numbers[0] ?? 9] ?? invalid('The precision of a time must be 0, 3, 6 or 9'));
  if (STRINGS.includes(name)) {
    if (numbers.length > 0 && name === 'varchar' && settings.varcharLength === false)
      invalid('VARCHAR cannot have a length');
    return settings.stringsAsViews === false ? UTF8 : UTF8_VIEW;
  }
  if (DECIMALS.includes(name)) {
    const [precision, scale = 0] = numbers.length > 0 ? numbers : [38, 10];
    if (precision < 1 || precision > 76 || Math.abs(scale) > precision) {
      invalid(`A decimal needs a precision from 1 to 76 and a scale no greater, not (${precision}, ${scale})`);
    }
    return decimalType(precision, scale);
  }
  const known = [...PLAIN.keys(), ...STRINGS, ...DECIMALS, 'time', 'timestamp', 'timestamptz'];
  const ours = insteadOfType(name);
  return PLAIN.get(name) ?? invalid(`No type named '${name}'.${ours ? ` Write ${ours}.` : suggestion(name, known)}`);
}

function readNumber(context: TypeArgumentContext): number {
  const number = Number(context.getText());
  return Number.isInteger(number) ? number : failAt(placeOf(context), 'SYNTAX', 'Expected an integer');
}

function readBase(context: TypeContext, settings: ReadingSettings): SqlType {
  const name = textOf(firstToken(context)).toLowerCase();
  const at = placeOf(context);
  const args = context.typeArgument();
  const typeIn = (arg: TypeArgumentContext): SqlType =>
    readType(arg.type_().at(-1) ?? failAt(placeOf(arg), 'SYNTAX', 'Expected a type'), settings);
  if (name === 'array' && args.length === 1) return listType(typeIn(args[0]));
  if (name === 'map' && args.length === 2) return mapType(typeIn(args[0]), typeIn(args[1]));
  if (name === 'struct' && args.length > 0) {
    const fields = args.map((arg, index) => ({
      name: arg.type_().length > 1 ? readName(arg, settings) : `c${index}`,
      type: typeIn(arg),
    }));
    if (new Set(fields.map((field) => field.name)).size < fields.length)
      failAt(at, 'TYPE', 'The fields of a struct need different names');
    return structType(fields);
  }
  const type = simpleType({ name, at, numbers: args.map(readNumber), timeZone: context.timeZone() }, settings);
  if (!context.UNSIGNED()) return type;
  return type.kind === 'int' ? { ...type, signed: false } : failAt(at, 'TYPE', `The type ${name} cannot be UNSIGNED`);
}

export function readType(context: TypeContext, settings: ReadingSettings): SqlType {
  return context.dimension().reduce(
    (element: SqlType, dimension) => {
      const size = dimension.NUMBER();
      return size ? listType(element, 'fixed', Number.parseInt(size.getText(), 10)) : listType(element);
    },
    readBase(context, settings),
  );
}
