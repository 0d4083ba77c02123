// The declaration file of bundled queries. Users' names enter it only as escaped string literals or plain words.

import { js } from '../../codegen/code/code.js';
import { distinctNames } from '../../codegen/values/plain.js';
import type { NamedType, SqlType } from '../types/sql-type.js';
import type { QueryModule, TableUse } from './query-module.js';

const PREAMBLE = `type Int64Forms = { number: number; bigint: bigint };
type DecimalForms = { number: number; string: string };
type ArrowBatch = { readonly schema: object; readonly data: object; readonly numRows: number };
type ArrowData = { readonly schema: object; readonly batches: readonly ArrowBatch[] } | ArrowBatch | readonly ArrowBatch[];
type ArrowVector = { readonly type: object; readonly data: readonly object[]; readonly length: number };
type Columns<Row, Read extends keyof Row> = { readonly [Name in keyof Row]?: ArrayLike<Row[Name]> | ArrowVector } & { readonly [Name in Read]: object };
type Table<Row, Read extends keyof Row> = readonly Row[] | Columns<Row, Read> | ArrowData;
type UserFunction = (...args: never[]) => unknown;
type UserAggregate = { start: UserFunction; update: UserFunction; merge: UserFunction; finish?: UserFunction };
`;

/** For a property or an export. */
export const nameLiteral = (name: string): string => (/^[A-Za-z_]\w*$/.test(name) ? name : js`${name}`.text);

const objectType = (members: readonly string[]): string =>
  members.length === 0 ? 'Record<never, never>' : `{ ${members.join('; ')} }`;

function blockType(members: readonly string[]): string {
  return members.length === 0 ? objectType([]) : `{\n${members.map((member) => `    ${member};\n`).join('')}  }`;
}

function membersOf(fields: readonly NamedType[], spell: (index: number) => string): string[] {
  return distinctNames(fields.map((field) => field.name)).map((name, index) => nameLiteral(name) + spell(index));
}

function inputType(type: SqlType): string {
  const optional = (inner: SqlType): string => `${inputType(inner)} | null`;
  switch (type.kind) {
    case 'null':
    case 'boolean':
    case 'string':
      return type.kind;
    case 'int':
    case 'float':
    case 'duration':
      return 'number | bigint';
    case 'decimal':
      return 'number | bigint | string';
    case 'binary':
      return 'Uint8Array';
    case 'date':
      return 'Date | string';
    case 'time':
      return 'string';
    case 'timestamp':
      return 'Date | string | number | bigint';
    case 'interval':
      return '{ months?: number; days?: number; nanoseconds?: number | bigint }';
    case 'list':
      return `Iterable<${optional(type.element)}> & object`;
    case 'struct':
      return objectType(membersOf(type.fields, (index) => `?: ${optional(type.fields[index].type)}`));
    case 'map': {
      const [key, value] = [inputType(type.key), optional(type.value)];
      const record = type.key.kind === 'string' ? ` | Readonly<Record<string, ${value}>>` : '';
      return `ReadonlyMap<${key}, ${value}> | readonly (readonly [${key}, ${value}])[]${record}`;
    }
    case 'union':
      return type.fields.map((field) => inputType(field.type)).join(' | ') || 'null';
  }
}

function outputType(type: SqlType): string {
  const optional = (inner: SqlType): string => `${outputType(inner)} | null`;
  switch (type.kind) {
    case 'int':
      return type.bits === 64 ? 'Int64' : 'number';
    case 'float':
    case 'duration':
      return 'number';
    case 'decimal':
      return 'Decimal';
    case 'date':
    case 'timestamp':
      return 'Date';
    case 'interval':
      return '{ months: number; days: number; nanoseconds: Int64 }';
    case 'list':
      return `(${optional(type.element)})[]`;
    case 'struct':
      return objectType(membersOf(type.fields, (index) => `: ${optional(type.fields[index].type)}`));
    case 'map':
      if (type.key.kind === 'string') return `Record<string, ${optional(type.value)}>`;
      return `[${outputType(type.key)}, ${optional(type.value)}][]`;
    case 'union':
      return type.fields.map((field) => outputType(field.type)).join(' | ') || 'null';
    default:
      return inputType(type);
  }
}

function parametersType(parameters: readonly NamedType[]): string {
  if (parameters.length === 0) return 'Readonly<Record<string, never>> | readonly [] | undefined';
  const types = parameters.map(({ type }) => `${inputType(type)} | null`);
  if (parameters.every(({ name }, index) => name === String(index + 1))) return `readonly [${types.join(', ')}]`;
  return blockType(membersOf(parameters, (index) => `: ${types[index]}`));
}

/** Columns that the query does not read may be left out. */
function tableMember({ source: { name, schema }, positions }: TableUse): string {
  const row = membersOf(schema, (position) => {
    const { type, nullable } = schema[position];
    return `${nullable || !positions.has(position) ? '?' : ''}: ${inputType(type)}${nullable ? ' | null' : ''}`;
  });
  const read = [...positions].map((position) => js`${schema[position].name}`.text).join(' | ') || 'never';
  return `${nameLiteral(name)}: Table<${objectType(row)}, ${read}>`;
}

export type QueryShape = Pick<QueryModule, 'parameters' | 'result'>;

function declareShape({ parameters, result }: QueryShape, id: string, more = ''): string {
  const row = membersOf(
    result,
    (index) => `: ${outputType(result[index].type)}${result[index].nullable ? ' | null' : ''}`,
  );
  return `declare namespace ${id} {
  type Parameters = ${parametersType(parameters)};
${more}  type Row<Int64 = number, Decimal = number> = ${blockType(row)};
}
`;
}

function declareQuery(query: QueryModule, id: string): string {
  const { parameters, tables, functions } = query;
  const functionMembers = functions.map(
    ([name, isAggregate]) => `${nameLiteral(name)}: User${isAggregate ? 'Aggregate' : 'Function'}`,
  );
  const options = [
    `tables${tables.length > 0 ? '' : '?'}: ${id}.Tables`,
    ...(functions.length > 0 ? [`functions: ${objectType(functionMembers)}`] : []),
    'int64?: Int64; decimal?: Decimal; timeout?: number',
  ];
  const needsOptions = tables.length + functions.length > 0;
  const shape = declareShape(query, id, `  type Tables = ${blockType(tables.map(tableMember))};\n`);
  return `${shape}declare const ${id}: {
  run<Int64 extends keyof Int64Forms = 'number', Decimal extends keyof DecimalForms = 'number'>(
    parameters${needsOptions || parameters.length > 0 ? '' : '?'}: ${id}.Parameters,
    options${needsOptions ? '' : '?'}: ${objectType(options)},
  ): ${id}.Row<Int64Forms[Int64], DecimalForms[Decimal]>[];
};
`;
}

/** Each query under its name, and a lone one as the default too. Query `i` is the variable `query<i>`. */
export function exportStatement(names: readonly string[]): string {
  const exports = names.map((name, index) => `query${index} as ${nameLiteral(name)}`);
  if (names.length === 1 && names[0] !== 'default') exports.push('query0 as default');
  return `export { ${exports.join(', ')} };\n`;
}

/** Only types: the engine runs these queries. */
export function typeDeclarationsOf(shapes: ReadonlyMap<string, QueryShape>): string {
  const declared = [...shapes.values()].map((shape, index) => declareShape(shape, `query${index}`));
  return [...declared, exportStatement([...shapes.keys()]).replace('export', 'export type')].join('\n');
}

export function declarationsOf(queries: ReadonlyMap<string, QueryModule>): string {
  const declared = [...queries.values()].map((query, index) => declareQuery(query, `query${index}`));
  return [PREAMBLE, ...declared, exportStatement([...queries.keys()])].join('\n');
}
