import type { DataType, Schema } from 'apache-arrow';
import { fail } from '../runtime/errors.js';
import { parseType } from '../sql/index.js';
import { fromArrowSchema, fromArrowType, isArrowType } from '../types/arrow-type.js';
import { parseArrowType } from '../types/parse-type.js';
import type { ColumnDefinition, SqlType } from '../types/sql-type.js';
import { rejectArgument, requireObject, requireText } from './arguments.js';

/** A SQL name (`'DECIMAL(10, 2)'`), a name as `arrow_typeof` spells it (`'UInt8'`), or an Arrow type. */
export type TypeLike = string | DataType;

/** @internal */
export function toSqlType(type: TypeLike): SqlType {
  if (typeof type === 'string') {
    try {
      return parseArrowType(type);
    } catch {
      return parseType(type);
    }
  }
  if (!isArrowType(type)) return rejectArgument('A type', 'a SQL name or an Arrow type', type);
  return fromArrowType(type);
}

/** An Arrow Schema, types by column name (`{ id: 'INT NOT NULL', name: 'VARCHAR' }`), or a list of columns. */
export type SchemaLike =
  | Schema
  | Readonly<Record<string, TypeLike>>
  | readonly { readonly name: string; readonly type: TypeLike; readonly nullable?: boolean }[];

const NOT_NULL = /\bnot\s+null\s*$/i;

function toColumn(name: string, type: TypeLike, nullable = true): ColumnDefinition {
  const isRequired = typeof type === 'string' && NOT_NULL.test(type);
  const bare = isRequired ? type.replace(NOT_NULL, '').trim() : type;
  return { name: requireText('The name of a column', name), type: toSqlType(bare), nullable: nullable && !isRequired };
}

/** @internal */
export function toColumns(schema: SchemaLike): ColumnDefinition[] {
  if (Array.isArray((requireObject('A schema', schema) as Schema).fields)) return fromArrowSchema(schema as Schema);
  if (!Array.isArray(schema)) return Object.entries(schema).map(([name, type]) => toColumn(name, type));
  const columns = schema.map((column) =>
    toColumn(requireObject('A column', column).name, column.type, column.nullable),
  );
  const names = new Set<string>();
  for (const { name } of columns) {
    if (names.has(name)) fail('PLAN', `The schema has two columns named '${name}'`);
    names.add(name);
  }
  return columns;
}
