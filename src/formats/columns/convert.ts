import type { Column } from '../../runtime/column.js';
import { fail } from '../../runtime/errors.js';
import { poolOfStrings } from '../../runtime/string-pool.js';
import type { Value } from '../../runtime/value.js';
import { columnFromValues, valuesOfColumn } from '../../storage/column-builder.js';
import { isNested, listType, type SqlType, structType } from '../../types/sql-type.js';
import { sameType, typeName } from '../../types/type-name.js';
import type { ColumnCast, FormatContext } from '../file-format.js';
import { matchColumns } from '../table/merge-schemas.js';
import { takeRows } from './take.js';

type Cast = FormatContext['cast'];

/** Whether every value of one type is, as it stands, the same value of the other. */
export function sharesValues(from: SqlType, to: SqlType): boolean {
  if (from.kind === 'string' && to.kind === 'string') return true;
  if (from.kind === 'binary' && to.kind === 'binary') return to.layout !== 'fixed' || from.size === to.size;
  if (from.kind === 'int' && to.kind === 'int')
    return from.signed === to.signed ? from.bits <= to.bits : to.signed && from.bits < to.bits;
  if (from.kind === 'float' && to.kind === 'float') return from.bits <= to.bits;
  if (from.kind === 'decimal' && to.kind === 'decimal')
    return from.scale === to.scale && from.precision <= to.precision;
  return sameType(from, to);
}

export function constantColumn(type: SqlType, value: Value, length: number): Column {
  if (typeof value === 'string')
    return { values: new Int32Array(length), nulls: undefined, pool: poolOfStrings([value]) };
  return takeRows(columnFromValues(type, [value]), new Int32Array(length));
}

/** As CAST, except that the fields of structs are matched by name at any depth, and those that are missing are NULL. */
export function columnConverter(from: SqlType, to: SqlType, cast: Cast): ColumnCast {
  if (sharesValues(from, to)) return (column) => column;
  if (from.kind === 'null') return (_, length) => constantColumn(to, null, length);
  if (!isNested(from) || from.kind !== to.kind) return cast(from, to);
  const convert = valuesConverter(from, to, cast);
  return (column, length) => columnFromValues(to, convert(valuesOfColumn(from, column, length)));
}

const entriesOf = (key: SqlType, value: SqlType): SqlType =>
  listType(
    structType([
      { name: 'key', type: key },
      { name: 'value', type: value },
    ]),
  );

function valuesConverter(from: SqlType, to: SqlType, cast: Cast): (values: Value[]) => Value[] {
  if (sharesValues(from, to) || from.kind === 'null') return (values) => values;
  if (from.kind === 'map' && to.kind === 'map')
    return valuesConverter(entriesOf(from.key, from.value), entriesOf(to.key, to.value), cast);
  if (from.kind === 'list' && to.kind === 'list') {
    const convert = valuesConverter(from.element, to.element, cast);
    return (values) => {
      const lists = values as (Value[] | null)[];
      const items = convert(lists.flatMap((list) => list ?? []));
      let end = 0;
      return lists.map((list) => {
        if (list && to.size !== undefined && list.length !== to.size)
          fail('EXECUTION', `a list of ${list.length} is no ${typeName(to)}`);
        end += list?.length ?? 0;
        return list && items.slice(end - list.length, end);
      });
    };
  }
  if (from.kind === 'struct' && to.kind === 'struct') {
    const positions = matchColumns(to.fields, from.fields);
    if (from.fields.length > 0 && positions.every((position) => position < 0)) {
      fail('TYPE', `${typeName(from)} has none of the fields of ${typeName(to)}`);
    }
    const converters = positions.map((position, index) =>
      position < 0 ? undefined : valuesConverter(from.fields[position].type, to.fields[index].type, cast),
    );
    return (values) => {
      const structs = values as (Value[] | null)[];
      const fields = converters.map((convert, index) =>
        convert?.(structs.map((struct) => struct?.[positions[index]] ?? null)),
      );
      return structs.map((struct, row) => struct && fields.map((field) => field?.[row] ?? null));
    };
  }
  const convert = cast(from, to);
  return (values) =>
    values.length === 0
      ? []
      : valuesOfColumn(to, convert(columnFromValues(from, values), values.length), values.length);
}
