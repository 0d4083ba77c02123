import { fail } from '../../runtime/errors.js';
import type { Value } from '../../runtime/value.js';
import {
  BINARY,
  BOOLEAN,
  type ColumnDefinition,
  DATE32,
  decimalType,
  durationType,
  FLOAT32,
  FLOAT64,
  INT32,
  INT64,
  INTERVAL,
  listType,
  mapType,
  NULL,
  type SqlType,
  structType,
  type TimeUnit,
  timestampType,
  timeType,
  UTF8,
} from '../../types/sql-type.js';
import { checkNesting, damaged } from '../damage.js';
import { readBigEndian, readInterval } from '../stored-values.js';
import type { AvroInput } from './binary.js';

export interface Decoder {
  readonly type: SqlType;
  readonly nullable?: boolean;
  read(input: AvroInput): Value;
  /** Where passing over a value is cheaper than reading it. */
  skip?(input: AvroInput): void;
}

export type FieldDecoder = Decoder & ColumnDefinition;

/** A schema as its JSON has it. Nothing of it has been checked. */
type Schema = Readonly<Record<string, unknown>>;

/** Named types can be used many times, so a small schema can spell a huge tree. */
const MAX_NODES = 200000;
const UNITS: Readonly<Record<string, TimeUnit>> = {
  seconds: 'second',
  millis: 'millisecond',
  micros: 'microsecond',
  nanos: 'nanosecond',
};

const skipSized = (input: AvroInput): number => input.advance(input.size());
const malformed = (what: string): never => damaged(`the schema has ${what}`);
const listOf = (value: unknown, what: string): unknown[] => (Array.isArray(value) ? value : malformed(what));

const PRIMITIVES = new Map<unknown, Decoder>([
  ['null', { type: NULL, nullable: true, read: () => null }],
  ['boolean', { type: BOOLEAN, read: (input) => input.bytes[input.advance(1)] !== 0 }],
  ['int', { type: INT32, read: (input) => input.int() }],
  ['long', { type: INT64, read: (input) => input.long() }],
  ['float', { type: FLOAT32, read: (input) => input.view.getFloat32(input.advance(4), true) }],
  ['double', { type: FLOAT64, read: (input) => input.view.getFloat64(input.advance(8), true) }],
  ['bytes', { type: BINARY, read: (input) => input.take(input.size()), skip: skipSized }],
  ['string', { type: UTF8, read: (input) => input.string(), skip: skipSized }],
]);

/** As the specification demands, a logical type that is unknown or does not fit is ignored. */
function withLogicalType(plain: Decoder, { type, logicalType, precision, scale = 0, size }: Schema): Decoder {
  const [, kind, suffix] =
    /^(?:arrow\.)?(time|timestamp|local-timestamp|duration)-(seconds|millis|micros|nanos)$/.exec(String(logicalType)) ??
    [];
  const unit = UNITS[suffix];
  if (kind === 'time' && type === (suffix === 'millis' || suffix === 'seconds' ? 'int' : 'long'))
    return { ...plain, type: timeType(unit) };
  if (kind && kind !== 'time' && type === 'long') {
    return {
      ...plain,
      type: kind === 'duration' ? durationType(unit) : timestampType(unit, kind === 'timestamp' ? '+00:00' : null),
    };
  }
  if (logicalType === 'date' && type === 'int') return { ...plain, type: DATE32 };
  if (logicalType === 'duration' && type === 'fixed' && size === 12)
    return { type: INTERVAL, read: (input) => readInterval(input.take(12)) };
  const [digits, places] = [Number(precision), Number(scale)];
  const isDecimal =
    Number.isInteger(digits) &&
    Number.isInteger(places) &&
    digits >= 1 &&
    digits <= 76 &&
    places >= 0 &&
    places <= digits;
  if (logicalType !== 'decimal' || !isDecimal || (type !== 'bytes' && type !== 'fixed')) return plain;
  const read = (input: AvroInput): Value =>
    readBigEndian(input.bytes, input.advance(type === 'fixed' ? (size as number) : input.size()), input.position);
  return { type: decimalType(digits, places), read, skip: plain.skip };
}

function unionOf(branches: readonly Decoder[], names: readonly string[]): Decoder {
  const members = [...branches.keys()].filter((index) => branches[index].type !== NULL);
  const branchOf = (index: number): Decoder =>
    branches[index] ?? damaged('a value names a branch that its union does not have');
  const skip = (input: AvroInput): void => {
    const branch = branchOf(input.size());
    (branch.skip ?? branch.read)(input);
  };
  const nullable = members.length < branches.length;
  if (members.length <= 1)
    return {
      type: branches[members[0]]?.type ?? NULL,
      nullable,
      skip,
      read: (input) => branchOf(input.size()).read(input),
    };
  const read = (input: AvroInput): Value => {
    const index = input.size();
    const value = branchOf(index).read(input);
    return value === null ? null : [members.indexOf(index), value];
  };
  return {
    type: { kind: 'union', fields: members.map((index) => ({ name: names[index], type: branches[index].type })) },
    nullable,
    read,
    skip,
  };
}

/** The columns of a file: the fields of its record, or else one named `value`. */
export function columnDecoders(root: unknown): FieldDecoder[] {
  const named = new Map<string, { readonly schema: Schema; readonly namespace: string; isOpen: boolean }>();
  let nodes = 0;

  const fieldsOf = (schema: Schema, namespace: string, depth: number): FieldDecoder[] =>
    (listOf(schema.fields, 'a record without fields') as Schema[]).map((field) => {
      const decoder = decoderOf(field?.type, namespace, depth + 1);
      return { ...decoder, name: String(field.originalName ?? field.name), nullable: decoder.nullable === true };
    });

  /** Makes the name known while the type's own parts are read. */
  const declaring = <T>(schema: Schema, outer: string, read: (namespace: string) => T): T => {
    const name = String(schema.name);
    const dot = name.lastIndexOf('.');
    const namespace = dot >= 0 ? name.slice(0, dot) : String(schema.namespace ?? outer);
    const entry = { schema, namespace, isOpen: true };
    named.set(`${namespace}.${name.slice(dot + 1)}`, entry);
    const result = read(namespace);
    entry.isOpen = false;
    return result;
  };

  const namedType = (schema: Schema, namespace: string, depth: number): Decoder => {
    if (schema.type === 'fixed') {
      const size =
        Number.isInteger(schema.size) && (schema.size as number) >= 0
          ? (schema.size as number)
          : malformed('a fixed without a size');
      return withLogicalType(
        { type: { kind: 'binary', layout: 'fixed', size }, read: (input) => input.take(size) },
        schema,
      );
    }
    if (schema.type === 'enum') {
      const symbols = listOf(schema.symbols, 'an enum without symbols').map(String);
      return {
        type: { ...UTF8, dictionary: INT32 },
        read: (input) => symbols[input.size()] ?? damaged('a value names a symbol that its enum does not have'),
      };
    }
    const fields = fieldsOf(schema, namespace, depth);
    const read = (input: AvroInput): Value => {
      input.claim(1);
      return fields.map((field) => field.read(input));
    };
    return { type: structType(fields.map(({ name, type }) => ({ name, type }))), read };
  };

  const decoderOf = (given: unknown, namespace: string, depth: number): Decoder => {
    checkNesting(depth / 2);
    if (++nodes > MAX_NODES) fail('LIMIT', `the schema has more than ${MAX_NODES} parts`);
    const inner = (schema: unknown): Decoder => decoderOf(schema, namespace, depth + 1);
    if (Array.isArray(given))
      return unionOf(
        given.map(inner),
        given.map((branch) => String(branch?.name ?? branch?.type ?? branch)),
      );
    const schema = (typeof given === 'object' && given !== null ? given : { type: given }) as Schema;
    const primitive = PRIMITIVES.get(schema.type);
    if (primitive) return withLogicalType(primitive, schema);
    switch (schema.type) {
      case 'array': {
        const { type, read } = inner(schema.items);
        return { type: listType(type), read: (input) => input.items(read) };
      }
      case 'map': {
        const { type, read } = inner(schema.values);
        const entry = (input: AvroInput): Value => [input.string(), read(input)];
        return { type: mapType(UTF8, type), read: (input) => input.items(entry) };
      }
      case 'record':
      case 'error':
      case 'enum':
      case 'fixed':
        return declaring(schema, namespace, (own) => namedType(schema, own, depth));
    }
    if (typeof schema.type === 'object' && schema.type !== null) return inner(schema.type);
    const name = String(schema.type);
    const found =
      named.get(name.includes('.') ? name : `${namespace}.${name}`) ??
      named.get(`.${name}`) ??
      malformed(`the unknown type ${name}`);
    if (found.isOpen) fail('NOT_IMPLEMENTED', `the type ${name} contains itself, which no SQL type can`);
    return namedType(found.schema, found.namespace, depth);
  };

  if ((root as Schema | null)?.type === 'record')
    return declaring(root as Schema, '', (own) => fieldsOf(root as Schema, own, 0));
  return fieldsOf({ fields: [{ name: 'value', type: root }] }, '', 0);
}
