import { fail } from '../../runtime/errors.js';
import type { Interval, Value } from '../../runtime/value.js';
import { valueFormatter } from '../../types/display.js';
import { INT32, type SqlType, TICKS_PER_SECOND, withoutDictionary } from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';

const SQL_NAMES: Readonly<Record<string, string>> = {
  Boolean: 'BOOLEAN',
  Int8: 'TINYINT',
  Int16: 'SMALLINT',
  Int32: 'INT',
  Int64: 'BIGINT',
  Float32: 'REAL',
  Float64: 'DOUBLE',
  Date32: 'DATE',
};

/** With `quoteName`, the only way for users' text into a query of our own dialect. */
export const quoteText = (text: string): string => `'${text.replaceAll("'", "''")}'`;
export const quoteName = (name: string): string => `"${name.replaceAll('"', '""')}"`;

/** SQL's names serve only where no setting changes their meaning. */
export function castText(operand: string, type: SqlType, lenient = false): string {
  const name = typeName(type);
  const plain = SQL_NAMES[name] ?? (/^Decimal128\(\d+, \d/.test(name) && `DECIMAL${name.slice(10)}`);
  return plain
    ? `${lenient ? 'TRY_' : ''}CAST(${operand} AS ${plain})`
    : `arrow_${lenient ? 'try_' : ''}cast(${operand}, ${quoteText(name)})`;
}

/** A type that a CAST in this session has named, as SQL spells it. Only such a CAST reads text as JSON. */
export function sqlTypeName(type: SqlType): string {
  const places = 'unit' in type && type.kind !== 'interval' ? `(${Math.log10(TICKS_PER_SECOND[type.unit])})` : '';
  if (type.kind === 'list') return `${sqlTypeName(type.element)}[${type.size ?? ''}]`;
  if (type.kind === 'map') return `MAP(${sqlTypeName(type.key)}, ${sqlTypeName(type.value)})`;
  if (type.kind === 'struct')
    return `STRUCT(${type.fields.map(({ name, type }) => `${quoteName(name)} ${sqlTypeName(type)}`).join(', ')})`;
  if (type.kind === 'int') return `${SQL_NAMES[`Int${type.bits}`]}${type.signed ? '' : ' UNSIGNED'}`;
  if (type.kind === 'decimal') return `DECIMAL(${type.precision}, ${type.scale})`;
  if (type.kind === 'timestamp' && type.zone !== null) return `TIMESTAMPTZ${places}`;
  return SQL_NAMES[typeName(type)] ?? (type.kind === 'binary' ? 'BYTEA' : type.kind.toUpperCase() + places);
}

/** Text that has this value and this type. */
export function literalText(value: Value, type: SqlType): string {
  const text = value === null ? 'NULL' : untyped(value, withoutDictionary(type));
  const isOwnType = value === null ? type.kind === 'null' : /^(Boolean|Int64|Utf8|Binary)$/.test(typeName(type));
  return isOwnType ? text : castText(text, type);
}

function untyped(value: Value, type: SqlType): string {
  const list = (values: readonly Value[], element: SqlType): string =>
    `[${values.map((each) => literalText(each, element)).join(', ')}]`;
  const parts = value as Value[][];
  switch (type.kind) {
    case 'null':
    case 'boolean':
      return String(value).toUpperCase();
    case 'float':
      // A number with a point is a decimal under one of the settings, which has no room for every float.
      if (/^-?\d{1,9}(\.\d{1,6})?$/.test(String(value)) && !Object.is(value, -0)) return String(value);
      return quoteText(Object.is(value, -0) ? '-0' : String(value));
    case 'decimal':
      return quoteText(valueFormatter(type)(value));
    case 'string':
      return quoteText(value as string);
    case 'binary':
      return `X'${valueFormatter(type)(value)}'`;
    case 'date':
      return type.bits === 32 && Math.abs(value as number) < 7e5 ? quoteText(valueFormatter(type)(value)) : `${value}`;
    case 'time':
      return typeName(type).startsWith('Time32') ? castText(`${value}`, INT32) : `${value}`;
    case 'int':
    case 'timestamp':
    case 'duration':
      return `${value}`;
    case 'interval': {
      const { months, days, nanos } = value as Interval;
      return `INTERVAL '${months} months ${days} days ${nanos} nanoseconds'`;
    }
    case 'list':
      return list(parts, type.element);
    case 'struct': {
      const fields = type.fields.map(
        ({ name, type }, index) => `${quoteText(name)}, ${literalText(parts[index], type)}`,
      );
      return `named_struct(${fields.join(', ')})`;
    }
    case 'map': {
      const side = (index: number): Value[] => parts.map((entry) => entry[index]);
      return `map(${list(side(0), type.key)}, ${list(side(1), type.value)})`;
    }
    case 'union':
      return fail('NOT_IMPLEMENTED', 'SQL has no way to write a value of a union');
  }
}
