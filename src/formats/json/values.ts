import { rangeOfType } from '../../../codegen/values/range.js';
import type { Value } from '../../runtime/value.js';
import { INT64, type ListType, type MapType, type SqlType, type StructType } from '../../types/sql-type.js';
import { typeName } from '../../types/type-name.js';
import { converterOf, type Spelling } from '../text/convert.js';
import { excerpt, type Flaw } from '../text/flaw.js';
import { INFER_ALL } from '../text/sample.js';
import { CLOSE_ARRAY, CLOSE_OBJECT, type Cursor, type Kind } from './cursor.js';
import { Keys } from './keys.js';
import type { Shape } from './shape.js';

/** Reads the value at the cursor. */
export type ValueReader = (cursor: Cursor) => Value;

/** Reads a value of the given kind that is not null. Gives null if it does not fit, wherever that leaves the cursor. */
type KindReader = (cursor: Cursor, kind: Kind) => Value;

export interface ValuePlace {
  /** For messages: `address.lines[]`. */
  readonly path: string;
  readonly depth: number;
  /** What the file's first records have here. */
  readonly seen?: Shape;
  readonly spelling: Spelling;
  /** Whether a key that the type lacks is passed over. Otherwise it is an error. */
  readonly toleratesKey: (path: string) => boolean;
}

const inside = (place: ValuePlace, path: string, seen?: Shape): ValuePlace => ({
  ...place,
  path,
  seen,
  depth: place.depth + 1,
});

export function unknownKey(cursor: Cursor, path: string): Flaw {
  const remedy = `${INFER_ALL}, or ignoreUnknownKeys to true to leave it out`;
  return cursor
    .flaw(`the key ${path} is not among those that were inferred. ${remedy}`, cursor.start - 1)
    .advising({ inferAll: true });
}

function listReader(type: ListType, place: ValuePlace): KindReader {
  const element = valueReader(type.element, inside(place, `${place.path}[]`, place.seen?.items));
  return (cursor, kind) => {
    if (kind !== 'array') return null;
    const items: Value[] = [];
    for (let more = cursor.enter(CLOSE_ARRAY, place.depth); more; more = cursor.next(CLOSE_ARRAY))
      items.push(element(cursor));
    return type.size === undefined || items.length === type.size ? items : null;
  };
}

function structReader({ fields }: Pick<StructType, 'fields'>, place: ValuePlace): KindReader {
  const keys = new Keys(
    fields.map(({ name }) => name),
    place.seen?.keys.names ?? [],
  );
  const readers = fields.map(({ name, type }) =>
    valueReader(type, inside(place, `${place.path}.${name}`, place.seen?.field(name))),
  );
  const blank: Value[] = fields.map(() => null);
  return (cursor, kind) => {
    if (kind !== 'object') return null;
    const values = blank.slice();
    let position = -1;
    for (let more = cursor.enter(CLOSE_OBJECT, place.depth); more; more = cursor.next(CLOSE_OBJECT)) {
      cursor.key();
      position = keys.find(cursor, position);
      if (position >= 0) values[position] = readers[position](cursor);
      else if (place.toleratesKey(`${place.path}.${cursor.text()}`)) cursor.skip(place.depth + 1);
      else throw unknownKey(cursor, `${place.path}.${cursor.text()}`);
    }
    return values;
  };
}

function mapReader(type: MapType, place: ValuePlace): KindReader {
  const convertKey = converterOf(type.key, place.spelling);
  const readValue = valueReader(type.value, inside(place, `${place.path}[]`));
  return (cursor, kind) => {
    if (kind !== 'object') return null;
    const entries = new Map<string, Value>();
    for (let more = cursor.enter(CLOSE_OBJECT, place.depth); more; more = cursor.next(CLOSE_OBJECT)) {
      cursor.key();
      const name = cursor.text();
      const key = convertKey(name);
      if (key === null) return null;
      entries.set(name, [key, readValue(cursor)]);
    }
    return [...entries.values()];
  };
}

/** Any value that is no string is kept as its JSON text. */
function textReader({ depth }: ValuePlace): KindReader {
  return (cursor, kind) => {
    const start = cursor.at;
    cursor.skip(depth);
    return kind === 'string' ? cursor.text() : cursor.source(start);
  };
}

function scalarReader(type: SqlType, { spelling, depth }: ValuePlace): KindReader {
  const convert = converterOf(type, spelling);
  const countsTicks = type.kind === 'timestamp' || type.kind === 'date' || type.kind === 'time';
  const convertNumber = countsTicks ? converterOf(INT64, spelling) : convert;
  const { min, max } = rangeOfType(type);
  const isInteger = type.kind === 'int';
  const isDouble = type.kind === 'float' && type.bits === 64;
  return (cursor, kind) => {
    if (kind === 'number') {
      cursor.number();
      const { isShort, digits, places } = cursor;
      const float = isDouble ? cursor.float() : Number.NaN;
      if (!Number.isNaN(float)) return float;
      if (isShort && isInteger && places === 0) return digits >= min && digits <= max ? digits + 0 : null;
      if (type.kind === 'binary' || (type.kind === 'boolean' && spelling.isGuessed)) return null;
      const value = convertNumber(cursor.source(cursor.start));
      return countsTicks && ((value as number) < min || (value as number) > max) ? null : value;
    }
    if (kind === 'boolean') return type.kind === 'boolean' ? cursor.boolean() : null;
    cursor.skip(depth);
    return kind === 'string' ? convert(cursor.text().trim()) : null;
  };
}

function kindReader(type: SqlType, place: ValuePlace): KindReader {
  if (type.kind === 'list') return listReader(type, place);
  if (type.kind === 'struct') return structReader(type, place);
  if (type.kind === 'map') return mapReader(type, place);
  return type.kind === 'string' ? textReader(place) : scalarReader(type, place);
}

export function valueReader(type: SqlType, place: ValuePlace): ValueReader {
  const read = kindReader(type, place);
  return (cursor) => {
    const kind = cursor.kind();
    if (kind === 'null') {
      cursor.word('null');
      return null;
    }
    const start = cursor.at;
    const value = read(cursor, kind);
    if (value !== null) return value;
    cursor.at = start;
    cursor.skip(place.depth);
    const remedy = place.spelling.isGuessed ? `, the type that was inferred. ${INFER_ALL}, or set columnTypes` : '';
    throw cursor
      .flaw(`${place.path} is ${excerpt(cursor.source(start))}, which does not fit ${typeName(type)}${remedy}`, start)
      .advising(place.spelling.isGuessed ? { inferAll: true } : undefined);
  };
}
