import { fail } from '../../runtime/errors.js';
import type { Exact, Interval, Value } from '../../runtime/value.js';
import type { ColumnDefinition, NamedType, SqlType } from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import { bigEndianBytes, intervalBytes } from '../stored-values.js';
import type { AvroOutput } from './binary.js';

export interface Encoder {
  /** As JSON. */
  readonly schema: unknown;
  write(value: Value, output: AvroOutput): void;
}

const SUFFIXES = { second: 'seconds', millisecond: 'millis', microsecond: 'micros', nanosecond: 'nanos' };

const integer = (schema: unknown): Encoder => ({ schema, write: (value, output) => output.long(value as Exact) });

const decimal = (precision: number, scale: number): Encoder => ({
  schema: { type: 'bytes', logicalType: 'decimal', precision: Math.max(precision, scale), scale },
  write: (value, output) => output.sized(bigEndianBytes(value as Exact)),
});

function collection(schema: unknown, writeItem: Encoder['write']): Encoder {
  const write = (value: Value, output: AvroOutput): void => {
    const items = value as readonly Value[];
    if (items.length > 0) output.long(items.length);
    for (const item of items) writeItem(item, output);
    output.push(0);
  };
  return { schema, write };
}

/** The schema of a file's records, and an encoder for each of their fields. */
export function recordEncoders(columns: readonly ColumnDefinition[]): { schema: unknown; fields: Encoder[] } {
  let namedTypes = 0;
  const named = (type: string, details: object): object => ({ type, name: `${type}${namedTypes++}`, ...details });

  /** Avro's names have only ASCII letters, digits and underscores. The real one goes beside it. */
  const record = (members: readonly (NamedType & { nullable?: boolean })[]): { schema: unknown; fields: Encoder[] } => {
    const fields = members.map(({ type, nullable }) => (nullable === false ? encoderOf(type) : orNull(type)));
    const taken = new Set<string>();
    const entries = members.map((member, index) => {
      let name = member.name.replace(/\W/g, '_').replace(/^(?=\d|$)/, '_');
      while (taken.has(name)) name += `_${index}`;
      taken.add(name);
      return { name, type: fields[index].schema, ...(name === member.name ? {} : { originalName: member.name }) };
    });
    return { schema: named('record', { fields: entries }), fields };
  };

  const struct = (members: readonly NamedType[]): Encoder => {
    const { schema, fields } = record(members);
    const write = (value: Value, output: AvroOutput): void => {
      for (let index = 0; index < fields.length; index++)
        fields[index].write((value as readonly Value[])[index], output);
    };
    return { schema, write };
  };

  const orNull = (type: SqlType): Encoder => {
    const encoder = encoderOf(type);
    if (type.kind === 'null' || type.kind === 'union') return encoder;
    const write = (value: Value, output: AvroOutput): void => {
      output.push(value === null ? 0 : 2);
      if (value !== null) encoder.write(value, output);
    };
    return { schema: ['null', encoder.schema], write };
  };

  const union = (type: SqlType, members: readonly NamedType[]): Encoder => {
    const branches = members.map((member) => encoderOf(member.type));
    const kinds = [
      'null',
      ...branches.map(
        ({ schema }) => (schema as { name?: string }).name ?? (schema as { type?: string }).type ?? schema,
      ),
    ];
    if (new Set(kinds).size < kinds.length || kinds.some(Array.isArray))
      fail('TYPE', `Avro cannot tell the members of ${typeName(type)} apart`);
    const write = (value: Value, output: AvroOutput): void => {
      const [position, member] = (value ?? [0, null]) as [number, Value];
      output.long(member === null ? 0 : position + 1);
      if (member !== null) branches[position].write(member, output);
    };
    return { schema: ['null', ...branches.map(({ schema }) => schema)], write };
  };

  const encoderOf = (type: SqlType): Encoder => {
    switch (type.kind) {
      case 'null':
        return { schema: 'null', write: () => {} };
      case 'boolean':
        return { schema: 'boolean', write: (value, output) => output.push(Number(value)) };
      case 'int':
        if (type.bits === 64 && !type.signed) return decimal(20, 0);
        return integer(type.bits < 32 || (type.bits === 32 && type.signed) ? 'int' : 'long');
      case 'float':
        return {
          schema: type.bits === 64 ? 'double' : 'float',
          write: (value, output) => output.float(value as number, type.bits === 64 ? 8 : 4),
        };
      case 'decimal':
        return decimal(type.precision, type.scale);
      case 'string':
        return { schema: 'string', write: (value, output) => output.string(value as string) };
      case 'binary':
        if (type.layout === 'fixed')
          return {
            schema: named('fixed', { size: type.size }),
            write: (value, output) => output.append(value as Uint8Array),
          };
        return { schema: 'bytes', write: (value, output) => output.sized(value as Uint8Array) };
      case 'date':
        return integer({ type: 'int', logicalType: 'date' });
      case 'time': {
        if (type.unit === 'millisecond') return integer({ type: 'int', logicalType: 'time-millis' });
        const divisor = type.unit === 'nanosecond' ? 1000 : 1;
        const write = (value: Value, output: AvroOutput): void =>
          output.long(
            Number(value) % divisor === 0
              ? Number(value) / divisor
              : fail('EXECUTION', 'Avro holds times only to the microsecond'),
          );
        return { schema: { type: 'long', logicalType: 'time-micros' }, write };
      }
      case 'timestamp':
        return integer({
          type: 'long',
          logicalType: `${type.zone === null ? 'local-' : ''}timestamp-${SUFFIXES[type.unit]}`,
        });
      case 'duration':
        return integer({ type: 'long', logicalType: `arrow.duration-${SUFFIXES[type.unit]}` });
      case 'interval':
        return {
          schema: named('fixed', { size: 12, logicalType: 'duration' }),
          write: (value, output) => output.append(intervalBytes(value as Interval)),
        };
      case 'list': {
        const { schema, write } = orNull(type.element);
        return collection({ type: 'array', items: schema }, write);
      }
      case 'map': {
        if (type.key.kind !== 'string') {
          const { schema, write } = struct([
            { name: 'key', type: type.key },
            { name: 'value', type: type.value },
          ]);
          return collection({ type: 'array', items: schema }, write);
        }
        const { schema, write } = orNull(type.value);
        return collection({ type: 'map', values: schema }, (entry, output) => {
          output.string((entry as Value[])[0] as string);
          write((entry as Value[])[1], output);
        });
      }
      case 'struct':
        return struct(type.fields);
      case 'union':
        return union(type, type.fields);
    }
  };

  return record(columns);
}
