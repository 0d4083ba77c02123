// Between users' JavaScript values and `Value`s, as source for generated code and as ordinary functions.

import {
  codedStrings,
  decodeNothing,
  misfit,
  type PlainOptions,
  type PlainReader,
  type PlainWriter,
  packTable,
  passedTable,
  plainNumbers,
  plainSelf,
  propertyOf,
  readParameters,
} from '../../src/runtime/data/index.js';
import type { Value } from '../../src/runtime/value.js';
import type { ColumnDefinition, NamedType, SqlType } from '../../src/types/sql-type.js';
import { type Code, js, member, type Part } from '../code/code.js';
import { decoderOf, packerOf, readerOf, writerOf } from './converters.js';

export { distinctNames } from './converters.js';
export type { PlainOptions };

export interface ReadRules {
  /** False refuses `null` and `undefined`. */
  readonly nullable?: boolean;
  /** Refuses a decimal with more places than its type has. For parameters, where rounding would change a comparison. */
  readonly exact?: boolean;
}

/** What a row object holds for a value that is not NULL. `options` gives an object with `int64` and `decimal`. */
export function toPlainCode(type: SqlType, value: Code, options: Code, columnName: string): Code {
  const writer = writerOf(type, columnName);
  return writer.helper === plainSelf ? value : writer.call(value, options);
}

/** The same as a function, which also lets NULL through. */
export function plainWriter(type: SqlType, columnName: string): (value: Value, options?: PlainOptions) => unknown {
  const write = writerOf(type, columnName).toFunction<PlainWriter>();
  return (value, options = {}) => (value === null ? null : write(value as never, options));
}

/** A function from a user's value to a `Value`. Its TYPE error reads "`where` must be a string, not 5". */
export function plainReaderCode(type: SqlType, where: string, { nullable = true, exact }: ReadRules = {}): Code {
  const read = readerOf(type, exact).call(js`value`, where);
  return nullable ? js`((value) => ${read})` : js`((value) => ${read} ?? ${misfit}(value, ${where}, "a value"))`;
}

/** The same as a function. */
export function plainReader(
  type: SqlType,
  where: string,
  { nullable = true, exact }: ReadRules = {},
): (value: unknown) => Value {
  const read = readerOf(type, exact).toFunction<PlainReader>();
  return (value) => read(value, where) ?? (nullable ? null : misfit(value, where, 'a value'));
}

function quickWay(type: SqlType, takesCodes: boolean): Part[] {
  if (type.kind === 'string') return takesCodes ? [codedStrings] : [];
  if (type.kind === 'float' && type.bits === 64) return [plainNumbers, 'Float64Array'];
  return type.kind === 'int' && type.signed && type.bits >= 32 ? [plainNumbers, 'Int32Array'] : [];
}

/**
 * A function from what a user passed for a table to a `PassedTable` of these columns, each an array of values. With
 * `takesCodes`, a column of Arrow's strings is what `codedStrings` gives.
 */
export function passedValuesCode(tableName: string, columns: readonly ColumnDefinition[], takesCodes = true): Code {
  const wanted = columns.map(({ name, type, nullable }) => [
    name,
    nullable,
    readerOf(type).toCode(),
    // `codedStrings` reads all that fits, so a bundle needs no second reader of strings.
    type.kind === 'string' && takesCodes ? decodeNothing : decoderOf(type).toCode(),
    ...quickWay(type, takesCodes),
  ]);
  return js`((input) => ${passedTable}(input, ${`Table "${tableName}"`}, ${wanted}))`;
}

/** The same with `Column`s. */
export function passedTableCode(tableName: string, columns: readonly ColumnDefinition[]): Code {
  return js`((input) => ${packTable}(${passedValuesCode(tableName, columns, false)}(input), ${columns.map(({ type }) => packerOf(type))}))`;
}

/** A row object's value for a column. */
export function rowPropertyCode(row: Code, name: string): Code {
  return name in Object.prototype ? js`${propertyOf}(${row}, ${name})` : js`${row}${member(name)}`;
}

/** A function from a run's array or object of parameters to their `Value`s by name. */
export function parametersReaderCode(parameters: readonly NamedType[]): Code {
  const slots = parameters.map(({ name, type }) => [name, `Parameter $${name}`, readerOf(type, true).toCode()]);
  return js`((given) => ${readParameters}(given, ${slots}))`;
}

/** The same as a function. */
export function parametersReader(parameters: readonly NamedType[]): (given: unknown) => Record<string, Value> {
  const slots = parameters.map(
    ({ name, type }) => [name, `Parameter $${name}`, readerOf(type, true).toFunction<PlainReader>()] as const,
  );
  return (given) => readParameters(given, slots);
}
