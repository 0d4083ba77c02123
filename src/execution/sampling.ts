import { generateTests } from '../../codegen/pipelines/module.js';
import type { Expr } from '../plan/expr.js';
import { exprKey } from '../plan/expr-tree.js';
import type { Sample } from '../plan/properties/sample.js';
import type { MemorySource, StoredTable } from '../plan/table-source.js';
import { valueAt } from '../runtime/column.js';
import type { Value } from '../runtime/value.js';
import { instantiate } from './load.js';

const SAMPLE_ROWS = 512;

interface Tests {
  begin(run: { readonly startTime: number }): void;
  readonly functions: readonly ((columns: readonly (readonly Value[])[], row: number) => boolean)[];
}

const drawn = new WeakMap<StoredTable, { readonly revision: number; readonly columns: (readonly Value[])[] }>();

/** The same rows for every column, spread by the golden ratio so that no period in the data is in step with them. */
function valuesOf(source: MemorySource, position: number, rows: number): readonly Value[] {
  const table = source.current();
  let known = drawn.get(table);
  if (known?.revision !== table.revision) {
    known = { revision: table.revision, columns: [] };
    drawn.set(table, known);
  }
  if (!known.columns[position]) {
    const [column, isBoolean] = [table.column(position), source.schema[position].type.kind === 'boolean'];
    const rowAt = (index: number): number =>
      rows === table.rowCount ? index : Math.floor(((index * 0.6180339887498949) % 1) * table.rowCount);
    known.columns[position] = Array.from({ length: rows }, (_, index) => valueAt(column, rowAt(index), isBoolean));
  }
  return known.columns[position];
}

/** A sample for one scan of one plan. It compiles each predicate once. */
export function sampleTable(source: MemorySource): Sample {
  const { rowCount } = source.current();
  const rows = Math.min(rowCount, SAMPLE_ROWS);
  const truths = new Map<string, Uint8Array>();
  const evaluate = (predicates: readonly Expr[], positionOf: (id: number) => number): void => {
    const { source: code, externals, columns } = generateTests(predicates);
    const tests = instantiate<Tests>(code, { externals: Object.fromEntries(externals) });
    tests.begin({ startTime: Date.now() });
    const values = columns.map((id) => valuesOf(source, positionOf(id), rows));
    for (const [index, test] of tests.functions.entries()) {
      const truth = new Uint8Array(rows);
      for (let row = 0; row < rows; row++) if (test(values, row)) truth[row] = 1;
      truths.set(exprKey(predicates[index]), truth);
    }
  };
  return {
    rows,
    isWhole: rows === rowCount,
    test(predicates, positionOf) {
      const missing = predicates.filter((predicate) => !truths.has(exprKey(predicate)));
      if (missing.length > 0) evaluate(missing, positionOf);
      return predicates.map((predicate) => truths.get(exprKey(predicate)) as Uint8Array);
    },
  };
}
