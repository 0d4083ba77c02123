import {
  type ColumnDefinition,
  durationType,
  listType,
  mapType,
  type SqlType,
  structType,
  TIMESTAMP,
  type TimeUnit,
  timestampType,
  UTF8,
  withoutDictionary,
} from '../../types/sql-type.js';
import { checkNesting, damaged } from '../damage.js';
import type { FormatOptions } from '../file-format.js';
import { leafType } from './leaf-type.js';
import type { PhysicalType, SchemaElement } from './metadata.js';

interface Levels {
  /** The definition level from which on the value is not NULL. */
  readonly definedAt: number;
  /** The number of lists around it; for a list, that list included. */
  readonly repeatedAt: number;
}

export interface LeafField extends ColumnDefinition, Levels {
  readonly shape: 'leaf';
  /** Its position among a row group's column chunks. */
  readonly position: number;
  readonly physical: PhysicalType;
  /** The bytes of one plain value, or -1 if each has a length before it. Booleans are widened to a byte. */
  readonly width: number;
}

/** A map is a list of structs, here as in our values. */
export interface GroupField extends ColumnDefinition, Levels {
  readonly shape: 'struct' | 'list';
  readonly children: readonly ParquetField[];
}

export type ParquetField = LeafField | GroupField;

interface Node extends SchemaElement {
  readonly children: readonly Node[];
  readonly position: number;
}

const WIDTHS = { boolean: 1, int32: 4, int64: 8, int96: 12, float: 4, double: 8, bytes: -1 };
const UNITS: Readonly<Record<string, TimeUnit>> = {
  s: 'second',
  ms: 'millisecond',
  us: 'microsecond',
  ns: 'nanosecond',
};

export function leavesOf(field: ParquetField): LeafField[] {
  return field.shape === 'leaf' ? [field] : field.children.flatMap(leavesOf);
}

function toTree(elements: readonly SchemaElement[]): Node {
  let [next, leaves] = [0, 0];
  const read = (depth: number): Node => {
    checkNesting(depth / 2);
    const element = elements[next++] ?? damaged('the schema ends early');
    const children: Node[] = [];
    while (children.length < element.childCount) children.push(read(depth + 1));
    if (children.length > 0 || depth === 0) return { ...element, physical: undefined, children, position: -1 };
    if (!element.physical || (element.physical === 'fixed' && !(element.fixedLength > 0))) {
      damaged(`the column ${element.name} has no type`);
    }
    return { ...element, children, position: leaves++ };
  };
  return read(0);
}

/** The file's columns. `hints` is the Arrow schema that the writer left, which says what Parquet's own cannot. */
export function parquetFields(
  elements: readonly SchemaElement[],
  hints: readonly ColumnDefinition[] | undefined,
  options: FormatOptions,
  timedeltas: ReadonlySet<string>,
): ParquetField[] {
  const zone = (options.coerceInt96Tz as string | undefined) ?? null;
  const int96 = options.coerceInt96 ? timestampType(UNITS[options.coerceInt96 as string], zone) : TIMESTAMP;

  const leaf = (node: Node, levels: Levels, hint: SqlType | undefined): Omit<LeafField, 'nullable'> => {
    const physical = node.physical as PhysicalType;
    let type = leafType(node, int96);
    if (hint && !(physical === 'int96' && options.coerceInt96)) type = refine(type, hint, physical);
    if (type.kind === 'binary' && type.layout !== 'fixed' && options.binaryAsString) type = UTF8;
    const width = physical === 'fixed' ? node.fixedLength : WIDTHS[physical];
    return { shape: 'leaf', name: node.name, type, ...levels, position: node.position, physical, width };
  };

  const field = (node: Node, outer: Levels, hint: SqlType | undefined): ParquetField => {
    if (node.repetition === 'repeated') return list(node, outer, hint, false, (inner, of) => value(node, inner, of));
    const nullable = node.repetition === 'optional';
    return value(node, { ...outer, definedAt: outer.definedAt + Number(nullable) }, hint, nullable);
  };

  const list = (
    node: Node,
    { definedAt, repeatedAt }: Levels,
    hint: SqlType | undefined,
    nullable: boolean,
    elementAt: (levels: Levels, hint: SqlType | undefined) => ParquetField,
  ): GroupField => {
    const element = elementAt({ definedAt: definedAt + 1, repeatedAt: repeatedAt + 1 }, elementHint(hint));
    const type = hint?.kind === 'list' ? listType(element.type, hint.layout, hint.size) : listType(element.type);
    return {
      shape: 'list',
      name: node.name,
      type,
      nullable,
      definedAt,
      repeatedAt: repeatedAt + 1,
      children: [element],
    };
  };

  const value = (node: Node, levels: Levels, hint: SqlType | undefined, nullable = false): ParquetField => {
    if (node.physical) return { ...leaf(node, levels, hint), nullable };
    const [repeated] = node.children;
    const annotation = annotationOf(node);
    if (!annotation || node.children.length > 1 || repeated.repetition !== 'repeated') {
      const hinted = hint?.kind === 'struct' && hint.fields.length === node.children.length ? hint.fields : [];
      const children = node.children.map((child, index) => field(child, levels, hinted[index]?.type));
      const type = structType(children.map(({ name, type }) => ({ name, type })));
      return { shape: 'struct', name: node.name, type, nullable, ...levels, children };
    }
    // Older writers leave out the middle level, so that the repeated field is itself the element.
    const isElement =
      repeated.children.length !== 1 ||
      repeated.children[0].repetition === 'repeated' ||
      ['array', `${node.name}_tuple`].includes(repeated.name);
    const isMap = annotation === 'map' && repeated.children.length === 2;
    const result = list(node, levels, hint, nullable, (inner, of) =>
      isElement && (isMap || repeated.name !== 'list' || repeated.children.length !== 1)
        ? value(repeated, inner, of)
        : field(repeated.children[0], inner, of),
    );
    if (!isMap) return result;
    const [key, entry] = (result.children[0] as GroupField).children;
    return { ...result, type: mapType(key.type, entry.type) };
  };

  const { children } = toTree(elements);
  return children.map((node, index) => {
    const hint = hints?.length === children.length && hints[index].name === node.name ? hints[index].type : undefined;
    const isTimedelta = timedeltas.has(node.name) && node.physical === 'int64' && leafType(node, int96).kind === 'time';
    const column = field(node, { definedAt: 0, repeatedAt: 0 }, isTimedelta ? durationType('microsecond') : hint);
    return options.schemaForceViewTypes === false ? column : { ...column, type: asView(column.type) };
  });
}

function annotationOf({ logical, convertedType }: Node): 'list' | 'map' | undefined {
  if (logical?.id === 3 || convertedType === 3) return 'list';
  return logical?.id === 2 || convertedType === 1 || convertedType === 2 ? 'map' : undefined;
}

function elementHint(hint: SqlType | undefined): SqlType | undefined {
  if (hint?.kind === 'list') return hint.element;
  return hint?.kind === 'map' ? structType([hint.key, hint.value].map((type) => ({ name: '', type }))) : undefined;
}

function asView(type: SqlType): SqlType {
  const isPlain = (type.kind === 'string' || type.kind === 'binary') && type.layout !== 'fixed' && !type.dictionary;
  return isPlain ? { kind: type.kind, layout: 'view' } : type;
}

/** Takes of the hinted type what the stored values already agree with. */
function refine(stored: SqlType, hint: SqlType, physical: PhysicalType): SqlType {
  const hinted = withoutDictionary(hint);
  const refined = (): SqlType => {
    if (stored.kind === 'timestamp' && hinted.kind === 'timestamp') {
      return timestampType(physical === 'int96' ? hinted.unit : stored.unit, hinted.zone ?? stored.zone);
    }
    if (stored.kind === 'time' && hinted.kind === 'duration' && physical === 'int64') return durationType(stored.unit);
    if (stored.kind === 'decimal' && hinted.kind === 'decimal') {
      return hinted.scale === stored.scale && hinted.precision === stored.precision ? hinted : stored;
    }
    if (stored.kind === 'int' && stored.signed && stored.bits >= 32) {
      const isWide =
        hinted.kind === 'timestamp' || hinted.kind === 'duration' || (hinted.kind === 'date' && hinted.bits === 64);
      return (stored.bits === 64 ? isWide : hinted.kind === 'time') ? hinted : stored;
    }
    const isText = hinted.kind === 'string' || (hinted.kind === 'binary' && hinted.layout !== 'fixed');
    return isText && physical === 'bytes' && (stored.kind === 'binary' || stored.kind === hinted.kind)
      ? hinted
      : stored;
  };
  return hint.dictionary ? { ...refined(), dictionary: hint.dictionary } : refined();
}
