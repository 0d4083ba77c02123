import type { ColumnFacts } from '../../src/plan/table-source.js';
import type { NumberArray } from '../../src/runtime/column.js';
import { type Code, js } from '../code/code.js';
import type { ModuleBuilder } from '../pipelines/module-builder.js';

const NO_FACTS: ColumnFacts = { hasNulls: false, distinctCount: 0, unique: false, sorted: false };

/** Hands the code, on every thread, an array that the table keeps beside its columns. */
export function besideColumns(values: NumberArray, module: ModuleBuilder): Code {
  return module.once(values, () => {
    const column = { values };
    const table = { rowCount: values.length, column: () => column, facts: () => NO_FACTS };
    return js`inputs.columns[${module.columns.push({ table, position: 0 }) - 1}].values`;
  });
}
