import { fail } from '../../runtime/errors.js';
import { commonType } from '../../types/coercion.js';
import {
  type ColumnDefinition,
  isNested,
  isNumeric,
  listType,
  mapType,
  type SqlType,
  structType,
  UTF8,
} from '../../types/sql-type.js';
import { sameType, typeName } from '../../types/type-name.js';

type Named = { readonly name: string };

/** Keys that tell apart columns of one name by their order. */
function columnKeys(columns: readonly Named[], fold: boolean): string[] {
  const counts = new Map<string, number>();
  return columns.map((column) => {
    const name = fold ? column.name.toLowerCase() : column.name;
    counts.set(name, (counts.get(name) ?? 0) + 1);
    return `${counts.get(name)}:${name}`;
  });
}

/** For each wanted column, the position of the one of that name, or else of that name in another case, or -1. */
export function matchColumns(wanted: readonly Named[], found: readonly Named[]): number[] {
  const positionsBy = (fold: boolean): number[] => {
    const positions = new Map(columnKeys(found, fold).map((key, position) => [key, position]));
    return columnKeys(wanted, fold).map((key) => positions.get(key) ?? -1);
  };
  const exact = positionsBy(false);
  if (!exact.includes(-1)) return exact;
  const [folded, taken] = [positionsBy(true), new Set(exact)];
  return exact.map((position, index) => (position >= 0 || taken.has(folded[index]) ? position : folded[index]));
}

const matches = new WeakMap<object, { readonly table: object; readonly sources: readonly number[] }>();

/** The same, remembered for as long as files give the very same schema. */
export function sourcesIn(table: readonly Named[], file: readonly Named[]): readonly number[] {
  const known = matches.get(file);
  if (known?.table === table) return known.sources;
  const sources = matchColumns(table, file);
  matches.set(file, { table, sources });
  return sources;
}

const familyOf = (type: SqlType): string =>
  isNumeric(type) ? 'number' : type.kind === 'date' ? 'timestamp' : type.kind;

/** A type that holds the values of both. In files of text, anything that is not nested can fall back to text. */
export function mergeTypes(a: SqlType, b: SqlType, isText: boolean): SqlType | undefined {
  if (sameType(a, b) || b.kind === 'null') return a;
  if (a.kind === 'null') return b;
  if (a.kind === 'list' && b.kind === 'list') {
    const element = mergeTypes(a.element, b.element, isText);
    return element && (a.layout === b.layout && a.size === b.size ? { ...a, element } : listType(element));
  }
  if (a.kind === 'map' && b.kind === 'map') {
    const [key, value] = [mergeTypes(a.key, b.key, isText), mergeTypes(a.value, b.value, isText)];
    return key && value && mapType(key, value);
  }
  if (a.kind === 'struct' && b.kind === 'struct') {
    const fields = [...a.fields];
    for (const [index, position] of matchColumns(b.fields, a.fields).entries()) {
      const type =
        position < 0 ? b.fields[index].type : mergeTypes(fields[position].type, b.fields[index].type, isText);
      if (!type) return undefined;
      if (position < 0) fields.push(b.fields[index]);
      else fields[position] = { name: fields[position].name, type };
    }
    return structType(fields);
  }
  if (isNested(a) || isNested(b)) return undefined;
  return (familyOf(a) === familyOf(b) ? commonType([a, b]) : undefined) ?? (isText ? UTF8 : undefined);
}

/** The columns of several files, by name. */
export class SchemaMerger {
  columns: ColumnDefinition[] = [];
  readonly #isText: boolean;
  readonly #firstFiles: string[] = [];

  constructor(isText: boolean) {
    this.#isText = isText;
  }

  add(schema: readonly ColumnDefinition[], file: string): void {
    if (schema.length === 0) return;
    const isFirst = this.columns.length === 0;
    const positions = matchColumns(schema, this.columns);
    const present = new Set(positions);
    const columns = this.columns.map((column, position) =>
      present.has(position) ? column : { ...column, nullable: true },
    );
    for (const [index, column] of schema.entries()) {
      const earlier = columns[positions[index]];
      if (!earlier) {
        columns.push({ name: column.name, type: column.type, nullable: column.nullable || !isFirst });
        this.#firstFiles.push(file);
        continue;
      }
      const type =
        mergeTypes(earlier.type, column.type, this.#isText) ??
        fail(
          'FORMAT',
          `The column "${column.name}" is ${typeName(earlier.type)} in '${this.#firstFiles[positions[index]]}' ` +
            `but ${typeName(column.type)} in '${file}'. State a schema to read them together`,
        );
      columns[positions[index]] = { name: earlier.name, type, nullable: earlier.nullable || column.nullable };
    }
    this.columns = columns;
  }
}
