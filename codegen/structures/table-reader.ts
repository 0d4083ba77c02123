import type { ColumnId } from '../../src/plan/expr.js';
import type { Scan } from '../../src/plan/plan.js';
import type { StoredColumns, StoredTable, StreamSource } from '../../src/plan/table-source.js';
import { columnWords, valueAt } from '../../src/runtime/column.js';
import { type ColumnDefinition, INT32, type SqlType } from '../../src/types/sql-type.js';
import { type Code, js } from '../code/code.js';
import { textRangeOf } from '../expressions/forms.js';
import { type Cell, lazyCell, type Row, type TableColumn, tableCell, valueCell } from '../expressions/row.js';
import { isClustered } from '../physical/clustering.js';
import type { FunctionWriter, ModuleBuilder } from '../pipelines/module-builder.js';
import type { PipelineWriter } from '../pipelines/pipeline.js';
import { type Range, rangeOfType } from '../values/range.js';
import { representationOf } from '../values/representation.js';
import { nullOf, type Pool, pooledString, type Scalar, scalarOf, wordScalar } from '../values/scalar.js';
import { isLikelyWide, wordCount } from '../values/words.js';
import { besideColumns } from './beside-columns.js';
import { numberingOf } from './numbered-keys.js';
import { passedColumns } from './passed-columns.js';
import { takeHints } from './scan-hints.js';

/** An array with so many items for each row. */
export interface RowArray {
  readonly values: Code;
  readonly width: number;
}

/** One of the three kinds of input, as a scan sees it. */
export interface TableReader {
  readonly maxRows: number;
  /** Whether it is worth filtering in passes of their own. */
  readonly isLarge: boolean;
  /** Whether the first of those passes is worth unrolling. */
  readonly isUnrolled?: boolean;
  readonly isShareable: boolean;
  rowAt(row: Code): Row;
  /** The typed arrays that hold some columns, where those are too large for the cache. */
  arraysOf?(ids: ReadonlySet<ColumnId>): RowArray[];
  /** The zones of a column of integers, dates or decimals, if rows that are near each other have values that are too. */
  zonesOf?(id: ColumnId): { readonly zones: Code; readonly isWide: boolean } | undefined;
  /** Has a pipeline that never pauses take its morsels from the last to the first, if a column's best values lie there. */
  startAtBest?(key: { readonly id: ColumnId; readonly ascending: boolean }, out: PipelineWriter): void;
  /** The statement that runs a pipeline over it. */
  step(pipeline: Code): Code;
}

type Columns = Scan['columns'];

const LARGE_ROWS = 4096;
const HASHED_ROWS = 100_000;
const UNROLLED_ROWS = 500_000;

export function readerOf(scan: Scan, columns: Columns, module: ModuleBuilder): TableReader {
  const { source } = scan;
  if (source.kind === 'stream') return streamReader(scan, columns, module);
  if (source.kind === 'declared' || module.options.generic) return passedReader(scan, columns, module);
  if (!module.specialized.has(source))
    module.specialized.set(source, module.options.tables?.get(source) ?? source.current());
  const table = module.specialized.get(source) as StoredTable;
  const needsFew = scan.limit !== undefined && scan.limit > 0 && scan.limit < table.rowCount / 16;
  return storedReader(needsFew ? table.head(scan.limit) : table, columns, module);
}

interface ColumnArrays {
  readonly values: Code;
  readonly nulls?: Code;
  /** While every batch lacks them, V8 compiles none of the code for NULL. */
  readonly mayLackNulls?: boolean;
  readonly pool?: Pool;
  /** True if row `i` has the code `i`, so that `values` is not read. */
  readonly hasRowCodes?: boolean;
  readonly range?: Range;
  /** True if `values` holds words, as many for each row as the type has. */
  readonly isWide?: boolean;
}

function readColumn(out: FunctionWriter, { name, type }: ColumnDefinition, arrays: ColumnArrays, row: Code): Scalar {
  const { values, nulls, pool, range } = arrays;
  if (type.kind === 'null') return nullOf(type);
  const isNull =
    nulls &&
    out.constant(
      `${name}_isNull`,
      arrays.mayLackNulls ? js`${nulls} !== undefined && ${nulls}[${row}] === 1` : js`${nulls}[${row}] === 1`,
    );
  if (arrays.isWide) {
    const count = wordCount(type);
    const word = (index: number): Code => out.constant(name, js`${values}[${row} * ${count} + ${index}]`);
    return wordScalar(
      type,
      Array.from({ length: count }, (_, index) => word(index)),
      isNull,
      range,
    );
  }
  if (pool)
    return pooledString(type, pool, arrays.hasRowCodes ? row : out.constant(name, js`${values}[${row}]`), isNull);
  return scalarOf(
    type,
    out.constant(name, type.kind === 'boolean' ? js`${values}[${row}] === 1` : js`${values}[${row}]`),
    isNull,
    range,
  );
}

function tableRow(columns: Columns, readers: readonly TableColumn[], row: Code, rowCount: number): Row {
  const position = valueCell(scalarOf(INT32, row, undefined, { min: 0, max: Math.max(rowCount - 1, 0) }));
  return new Map(columns.map(({ field }, index) => [field.id, tableCell(position, readers[index])]));
}

/** A registered table: its arrays are constants of the module, and its facts are relied on. */
function storedReader(table: StoredColumns, columns: Columns, module: ModuleBuilder): TableReader {
  const known = module.once(table, () => new Map<number, ColumnArrays>());
  const readers = columns.map(({ field, position }): TableColumn => {
    const { isRowNumber, max = 0 } = table.facts(position);
    if (isRowNumber)
      return { read: (_, row) => scalarOf(INT32, row, undefined, { min: 0, max }), isUnique: () => true };
    if (!known.has(position)) known.set(position, storedArrays(table, position, field, module));
    const arrays = known.get(position) as ColumnArrays;
    return {
      read: (out, row) => readColumn(out, field, arrays, row),
      pool: arrays.pool,
      isUnique: () => representationOf(field.type) === 'exact' && table.facts(position).unique,
      numbering: (rows) => numberingOf(table, position, field, rows, module),
      hashes: () => hashesOf(table, position, field, module),
    };
  });
  const { rowCount, growth } = table;
  const maxRows = growth?.maxRows ?? rowCount;
  const count = growth ? js`${besideColumns(growth.count, module)}[0]` : js`${rowCount}`;
  const { allTablesLarge = false } = module.options;
  return {
    maxRows,
    isLarge: allTablesLarge || rowCount >= LARGE_ROWS,
    isUnrolled: allTablesLarge || rowCount >= UNROLLED_ROWS,
    isShareable: rowCount >= (module.options.parallelRows ?? 0),
    rowAt: (row) => tableRow(columns, readers, row, maxRows),
    arraysOf: (ids) =>
      columns.flatMap(({ field, position }) => {
        const arrays = ids.has(field.id) && known.get(position);
        if (!arrays || arrays.hasRowCodes) return [];
        if (arrays.isWide) return [{ values: arrays.values, width: wordCount(field.type) }];
        return ArrayBuffer.isView(table.column(position).values) ? [{ values: arrays.values, width: 1 }] : [];
      }),
    startAtBest({ id, ascending }, out) {
      const column = columns.find(({ field }) => field.id === id);
      if (!column || representationOf(column.field.type) !== 'exact') return;
      if (!known.has(column.position) || rowCount === 0) return;
      if (!allTablesLarge && !isClustered(table, column.position)) return;
      const [first, last] = [0, rowCount - 1].map((row) => Number(valueAt(table.column(column.position), row, false)));
      if (first < last === ascending) return;
      const reached = out.localVariable('reached', js`end`);
      out.atStart(js`end = ${count} - start;\nstart = ${count} - ${reached};`);
      out.reached = reached;
    },
    zonesOf(id) {
      const column = columns.find(({ field }) => field.id === id);
      if (!column || !known.has(column.position) || representationOf(column.field.type) !== 'exact') return undefined;
      const stored = table.column(column.position);
      if (stored.wide ? stored.wide.count > 2 || stored.wide.unsigned : !ArrayBuffer.isView(stored.values))
        return undefined;
      if (!allTablesLarge && !isClustered(table, column.position)) return undefined;
      const zones = table.zones?.(column.position);
      return zones && { zones: module.hoist('zones', besideColumns(zones, module)), isWide: stored.wide !== undefined };
    },
    step: (pipeline) => js`yield* run.scan(${pipeline}, ${count}, run);`,
  };
}

function hashesOf(
  table: StoredColumns,
  position: number,
  { name, type }: ColumnDefinition,
  module: ModuleBuilder,
): Code | undefined {
  const { allTablesLarge, isFirstScan, memory } = module.options;
  const isWorthIt = table.rowCount >= HASHED_ROWS && !isFirstScan && memory?.limit === undefined;
  const hashes = (isWorthIt || allTablesLarge) && representationOf(type) === 'exact' && table.hashes?.(position);
  return hashes ? module.hoist(`${name}_hashes`, besideColumns(hashes, module)) : undefined;
}

function storedArrays(
  table: StoredColumns,
  position: number,
  { name, type }: ColumnDefinition,
  module: ModuleBuilder,
): ColumnArrays {
  const facts = table.facts(position);
  const input = module.columns.push({ table, position }) - 1;
  const part = (hint: string, path: Code): Code =>
    module.hoist(`${name}_${hint}`, js`inputs.columns[${input}].${path}`);
  const nulls = facts.hasNulls ? part('nulls', js`nulls`) : undefined;
  if (type.kind !== 'string') {
    const isWide = table.column(position).wide !== undefined;
    const values = isWide ? part('words', js`wide.words`) : part('values', js`values`);
    return { values, nulls, range: rangeOf(type, facts.min, facts.max), isWide };
  }

  const { dictionarySize: size, plainBytes } = facts;
  const pool: Pool = {
    code: part('pool', js`pool`),
    input,
    dictionary: size === undefined ? undefined : { size, strings: part('strings', js`pool.strings`) },
    plain: size === undefined,
  };
  return { values: plainBytes ? js`undefined` : part('codes', js`values`), nulls, pool, hasRowCodes: plainBytes };
}

function rangeOf(type: SqlType, min: number | undefined, max: number | undefined): Range {
  return representationOf(type) === 'exact' && min !== undefined && max !== undefined
    ? { min, max }
    : rangeOfType(type);
}

function passedReader(scan: Scan, columns: Columns, module: ModuleBuilder): TableReader {
  const positions = columns.map(({ position }) => position);
  const { table, readers } = passedColumns(scan, positions, module);
  return {
    maxRows: Infinity,
    isLarge: false,
    isShareable: false,
    rowAt: (row) => tableRow(columns, readers, row, 2 ** 31),
    step: (pipeline) => js`yield* run.scan(${pipeline}, ${table}.length, run);`,
  };
}

/** Batches from a file or a provider. Nothing of one may be kept by reference, so its cells have no row numbers. */
function streamReader(scan: Scan, columns: Columns, module: ModuleBuilder): TableReader {
  const source = scan.source as StreamSource;
  const positions = columns.map(({ position }) => position);
  // Confirming takes the footers of all the files, of which a limit may read just one.
  const assumed = scan.limit === undefined ? source.assume?.(positions) : undefined;
  const { atStart, latest, orders } = takeHints(scan, module);
  const number = module.streams.push({ scan, positions, assumed, orders }) - 1;
  const batch = js`batches[${number}]`;
  const cellAt = ({ field, position }: Columns[number], index: number, row: Code): Cell => {
    const column = js`${batch}.columns[${index}]`;
    const { hasNulls = true, range: bounds } = assumed?.columns[index] ?? {};
    const nullable = source.schema[position].nullable && hasNulls;
    const ofType = rangeOfType(field.type);
    const range = bounds && { min: Math.max(bounds.min, ofType.min), max: Math.min(bounds.max, ofType.max) };
    const isString = field.type.kind === 'string';
    const isPlain = isString && source.facts?.(position)?.isPlainText === true;
    const load = (out: FunctionWriter): Scalar => {
      const isWide = isLikelyWide(field.type, range ?? source.facts?.(position));
      const array = isWide
        ? js`${columnWords}(${column}, ${batch}.length, ${wordCount(field.type)})`
        : js`${column}.values`;
      const values = out.local(`${field.name}_values`, array);
      const nulls = nullable ? out.local(`${field.name}_nulls`, js`${column}.nulls`) : undefined;
      const pool = isString ? { code: out.local(`${field.name}_pool`, js`${column}.pool`) } : undefined;
      const scalar = readColumn(out, field, { values, nulls, pool, range, isWide, mayLackNulls: true }, row);
      return isPlain ? { ...scalar, pooled: undefined, bytes: textRangeOf(scalar, out) } : scalar;
    };
    return lazyCell(load, isString && !isPlain ? { code: js`${column}.pool` } : undefined);
  };
  return {
    maxRows: assumed?.maxRows ?? Infinity,
    isLarge: true,
    isShareable: true,
    rowAt: (row) => new Map(columns.map((column, index) => [column.field.id, cellAt(column, index, row)])),
    step(pipeline) {
      if (latest) module.begin.line(js`${pipeline}.wanted = () => ${latest};`);
      return js`yield* run.scanStream(${pipeline}, ${number}${atStart ? js`, ${atStart}` : js``});`;
    },
  };
}
