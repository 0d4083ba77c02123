import type { ColumnId } from '../../src/plan/expr.js';
import { reserveRows } from '../../src/runtime/engine/row-store.js';
import { js } from '../code/code.js';
import { type Cell, merged } from '../expressions/row.js';
import type { PhysicalWindow } from '../physical/plan.js';
import type { ModuleBuilder } from '../pipelines/module-builder.js';
import type { Consumer } from '../pipelines/produce.js';
import { forEachPiece } from '../pipelines/tasks.js';
import { RowStoreCode } from '../structures/row-store.js';
import { ValueSlots } from '../structures/value-slots.js';
import { aggregateOverFrame } from './window-aggregates.js';
import { evaluateWindowFunction, type WindowResult } from './window-functions.js';
import { WindowPass } from './window-pass.js';
import type { WindowRows } from './window-rows.js';
import { gatherWindowRows } from './window-rows.js';

/** Sorts the rows, computes all the functions in one pass over them, and hands each row on with its results. */
export function produceWindow(operator: PhysicalWindow, module: ModuleBuilder, consume: Consumer): void {
  const rows = gatherWindowRows(operator, module);
  forEachPiece(rows.store, () => evaluateWindow(rows, module, consume));
  rows.store.clear();
}

function evaluateWindow(rows: WindowRows, module: ModuleBuilder, consume: Consumer): void {
  const { store, functions } = rows;
  const results = new RowStoreCode(module, 'windowResults');
  const stores = [results];
  let stored!: (WindowResult & { readonly id: ColumnId; readonly slots: ValueSlots })[];

  rows.arrange();
  module.steps.line(js`${reserveRows}(${results.name}, ${store.name}.count);`);
  store.scan({ label: 'sorted rows' }, (out, row) => {
    out.describe('window functions');
    const pass = new WindowPass(rows, out, row);
    const computed = functions.map(({ expr }) =>
      expr.fn.kind === 'aggregate'
        ? { value: aggregateOverFrame(expr, expr.fn, pass) }
        : evaluateWindowFunction(expr, expr.fn, pass),
    );
    stored = computed.map((result, index) => ({
      ...result,
      id: functions[index].field.id,
      slots: new ValueSlots(results, result.value, out),
    }));
    for (const { slots, value } of stored) slots.write(out, row, value);
    stores.push(...pass.stores);
  });
  module.steps.line(js`${results.name}.count = ${store.name}.count;`);

  store.scan({ label: 'window rows' }, (out, entry) => {
    const row = rows.at(entry);
    const cells = stored.map(({ id, slots, toCell }): [ColumnId, Cell] => {
      const cell = slots.cell(entry, 'result');
      return [id, toCell ? toCell(cell, row) : cell];
    });
    consume(merged(row, new Map(cells)), out);
  });
  for (const used of stores) used.clear();
}
