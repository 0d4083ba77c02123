// A table that is passed to each run. Row objects are read in place; V8 compiles only the branch that is taken.

import type { Scan } from '../../src/plan/plan.js';
import { foldString } from '../../src/runtime/engine/hashing.js';
import { stringAt } from '../../src/runtime/string-pool.js';
import { type Code, js } from '../code/code.js';
import type { TableColumn } from '../expressions/row.js';
import type { FunctionWriter, ModuleBuilder } from '../pipelines/module-builder.js';
import { passedTableCode, passedValuesCode, plainReaderCode, rowPropertyCode } from '../values/plain.js';
import { standIn } from '../values/representation.js';
import { fromNullable, nullOf, type Scalar, scalarOf } from '../values/scalar.js';

/** The variable that holds the run's table, and a reader for each of the positions. */
export function passedColumns(
  scan: Scan,
  positions: readonly number[],
  module: ModuleBuilder,
): { table: Code; readers: TableColumn[] } {
  const { name, schema } = scan.source;
  const { standalone } = module.options;
  const columns = positions.map((position) => schema[position]);
  const number = module.passedTables.push({ scan, positions }) - 1;
  const open = module.hoist('openTable', (standalone ? passedValuesCode : passedTableCode)(name, columns));
  const passed = js`${open}(run.tables?.[${name}])`;
  const table = module.perRun(name, standalone ? passed : js`run.registered?.(${number}) ?? ${passed}`);

  const readers = columns.map(({ name: columnName, type, nullable }, index): TableColumn => {
    const reader = plainReaderCode(type, `Table "${name}": column "${columnName}"`, { nullable });
    const read = (out: FunctionWriter, row: Code): Scalar => {
      if (type.kind === 'null') return nullOf(type);
      const rows = out.local('rows', js`${table}.rows`);
      const column = out.local(`${columnName}_column`, js`${table}.columns[${index}]`);
      const plain = js`${module.hoist('read', reader)}(${rowPropertyCode(js`${rows}[${row}]`, columnName)})`;
      // A bundle's columns are plain arrays with `null` in them, which takes the least code.
      if (standalone) {
        const strings = type.kind === 'string' && out.local(`${columnName}_strings`, js`${column}?.strings`);
        const cell = strings
          ? js`${strings} ? ${strings}[${column}[${row}]] : ${column}[${row}]`
          : js`${column}[${row}]`;
        const value = out.constant(columnName, js`${rows} ? ${plain} : ${cell}`);
        const scalar = nullable ? fromNullable(out, type, value) : scalarOf(type, value);
        if (!strings) return scalar;
        const hashes = out.local(`${columnName}_hashes`, js`${column}?.hashes`);
        const fold = js`${foldString}(${scalar.code})`;
        const code = js`(${hashes} ? (${hashes}[${column}[${row}]] ||= ${fold}) : ${fold})`;
        return { ...scalar, folded: { of: scalar.code, code } };
      }
      let stored = js`${out.local(`${columnName}_values`, js`${column}?.values`)}[${row}]`;
      if (type.kind === 'boolean') stored = js`${stored} === 1`;
      if (type.kind === 'string') stored = js`${stringAt}(${column}.pool, ${stored})`;
      if (!nullable) return scalarOf(type, out.constant(columnName, js`${rows} ? ${plain} : ${stored}`));
      const nulls = out.local(`${columnName}_nulls`, js`${column}?.nulls`);
      const given = out.constant('given', js`${rows} && ${plain}`);
      const isNull = out.constant(`${columnName}_isNull`, js`${rows} ? ${given} === null : ${nulls}?.[${row}] === 1`);
      return scalarOf(type, out.constant(columnName, js`${rows} ? ${given} ?? ${standIn(type)} : ${stored}`), isNull);
    };
    return { read, isUnique: () => false };
  });
  return { table, readers };
}
