import { type Code, js } from '../../../codegen/code/code.js';
import { QueryError } from '../../runtime/errors.js';
import type { Value } from '../../runtime/value.js';
import { canCast } from '../../types/castability.js';
import { parseArrowType } from '../../types/parse-type.js';
import { BOOLEAN, mapType, type SqlType, structType, UTF8 } from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import { type Argument, type Resolution, type ScalarFunction, scalar } from '../definition.js';

const VERSION = '0.1.0';
const METADATA = mapType(UTF8, UTF8);
const FIELD = structType([
  { name: 'name', type: UTF8 },
  { name: 'data_type', type: UTF8 },
  { name: 'nullable', type: BOOLEAN },
  { name: 'metadata', type: METADATA },
]);

/** A function that the builder replaces with a literal or a cast, so that no code is ever asked of it. */
function settledEarly(definition: Omit<ScalarFunction, 'kind' | 'compile'>): ScalarFunction {
  const compile = (): Code => {
    throw new QueryError('INTERNAL', `${definition.name} was left in the plan`);
  };
  return scalar({ ...definition, compile });
}

function literal(args: readonly Argument[], returns: SqlType, value: Value): Resolution {
  return { args: args.map(({ type }) => type), returns, becomes: { literal: value } };
}

function castTo(args: readonly Argument[], returns: SqlType, becomes: 'cast' | 'tryCast'): Resolution {
  if (returns.kind === 'null') return literal(args, returns, null);
  if (canCast(args[0].type, returns)) return { args: args.map(({ type }) => type), returns, becomes };
  throw new QueryError('TYPE', `Cannot cast ${typeName(args[0].type)} to ${typeName(returns)}`);
}

function castToNamed(args: readonly Argument[], becomes: 'cast' | 'tryCast'): Resolution | undefined {
  if (args.length !== 2) return undefined;
  return castTo(args, parseArrowType(literalText(args[1], 'The type to cast to')), becomes);
}

function literalText({ constant }: Argument, role: string): string {
  if (typeof constant === 'string') return constant;
  throw new QueryError('PLAN', `${role} must be a string literal`);
}

function resolveWithMetadata(args: readonly Argument[]): Resolution | undefined {
  if (args.length < 3 || args.length % 2 === 0) return undefined;
  const entries = new Map(args[0].type.metadata);
  for (let index = 1; index < args.length; index += 2) {
    entries.set(literalText(args[index], 'A metadata key'), literalText(args[index + 1], 'A metadata value'));
  }
  return { args: args.map(({ type }) => type), returns: { ...args[0].type, metadata: [...entries] } };
}

export const introspectionFunctions: readonly ScalarFunction[] = [
  settledEarly({
    name: 'arrow_cast',
    summary: 'Casts to an Arrow type, spelled as `arrow_typeof` spells it.',
    example: { sql: "arrow_cast('1.5', 'Decimal128(4, 2)')", result: '1.50' },
    parameters: ['expression', 'datatype'],
    resolve: (args) => castToNamed(args, 'cast'),
  }),
  settledEarly({
    name: 'arrow_field',
    summary: "A struct of an expression's name, Arrow type, nullability and metadata.",
    example: { sql: "arrow_field(1)['data_type']", result: 'Int64' },
    parameters: ['expression'],
    resolve(args) {
      if (args.length !== 1) return undefined;
      const [{ name = '', type, nullable }] = args;
      return literal(args, FIELD, [name, typeName(type), nullable, type.metadata ?? []]);
    },
  }),
  settledEarly({
    name: 'arrow_metadata',
    summary: "The metadata of an expression's Arrow field, as a map, or the value that it has for a key.",
    example: { sql: "arrow_metadata(with_metadata(5, 'unit', 'km'))", result: '{unit: km}' },
    parameters: ['expression', 'key?'],
    resolve(args) {
      if (args.length < 1 || args.length > 2) return undefined;
      const { metadata = [] } = args[0].type;
      if (args.length === 1) return literal(args, METADATA, metadata);
      return literal(args, UTF8, new Map(metadata).get(literalText(args[1], 'A metadata key')) ?? null);
    },
  }),
  settledEarly({
    name: 'arrow_try_cast',
    summary: 'Casts to an Arrow type, giving NULL for a value that does not fit.',
    example: { sql: "arrow_try_cast(300, 'Int8') IS NULL", result: 'true' },
    parameters: ['expression', 'datatype'],
    resolve: (args) => castToNamed(args, 'tryCast'),
  }),
  settledEarly({
    name: 'arrow_typeof',
    summary: 'The Arrow type of an expression, which is not evaluated.',
    example: { sql: 'arrow_typeof([1.5])', result: 'List(Float64)' },
    parameters: ['expression'],
    resolve: (args) => (args.length === 1 ? literal(args, UTF8, typeName(args[0].type)) : undefined),
  }),
  settledEarly({
    name: 'cast_to_type',
    summary: 'Casts to the type of another expression, which is not evaluated.',
    example: { sql: "cast_to_type('7', 0.5)", result: '7.0' },
    parameters: ['expression', 'reference'],
    resolve: (args) => (args.length === 2 ? castTo(args, args[1].type, 'cast') : undefined),
  }),
  settledEarly({
    name: 'try_cast_to_type',
    summary: 'Casts to the type of another expression, giving NULL for a value that does not fit.',
    example: { sql: "try_cast_to_type('seven', 0.5) IS NULL", result: 'true' },
    parameters: ['expression', 'reference'],
    resolve: (args) => (args.length === 2 ? castTo(args, args[1].type, 'tryCast') : undefined),
  }),
  scalar({
    name: 'version',
    summary: 'The name and version of this package.',
    example: { sql: "split_part(version(), ' ', 1)", result: 'Sinter' },
    parameters: [],
    infallible: true,
    resolve: (args) => (args.length === 0 ? { args: [], returns: UTF8 } : undefined),
    compile: () => js`${`Sinter ${VERSION}`}`,
  }),
  scalar({
    name: 'with_metadata',
    summary: 'A value unchanged, with keys and values added to the metadata of its Arrow field.',
    example: { sql: "arrow_metadata(with_metadata(5, 'unit', 'km'), 'unit')", result: 'km' },
    parameters: ['expression', 'key', 'value', 'more...'],
    infallible: true,
    resolve: resolveWithMetadata,
    compile: (_, { args: [{ code, range }] }) => ({ code, range }),
  }),
];
