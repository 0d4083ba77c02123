import type { ColumnId } from '../../src/plan/expr.js';
import { isDone } from '../../src/runtime/engine/driver.js';
import { emptyRows, reserveRows } from '../../src/runtime/engine/row-store.js';
import { type Code, js } from '../code/code.js';
import { type Cell, merged } from '../expressions/row.js';
import type { PhysicalWindow } from '../physical/plan.js';
import type { FunctionWriter, ModuleBuilder } from '../pipelines/module-builder.js';
import type { Consumer } from '../pipelines/produce.js';
import { forEachPiece } from '../pipelines/tasks.js';
import { RowStoreCode } from '../structures/row-store.js';
import { ValueSlots } from '../structures/value-slots.js';
import { aggregateOverFrame } from './window-aggregates.js';
import { evaluateWindowFunction, type WindowResult } from './window-functions.js';
import { WindowPass } from './window-pass.js';
import type { WindowRows } from './window-rows.js';
import { gatherWindowRows, pagesOf } from './window-rows.js';

/** Sorts the rows, computes all the functions in one pass over them, and hands each row on with its results. */
export function produceWindow(operator: PhysicalWindow, module: ModuleBuilder, consume: Consumer): void {
  const rows = gatherWindowRows(operator, module);
  forEachPiece(rows.store, () => evaluateWindow(rows, module, consume));
  rows.store.clear();
}

/** A partition that does not fit in memory has its results computed and handed on in runs of this many rows. */
const RUN_ROWS = 4096;

function evaluateWindow(rows: WindowRows, module: ModuleBuilder, consume: Consumer): void {
  const { store, functions, count, mayOverflow } = rows;
  const results = new RowStoreCode(module, 'windowResults');
  const stores = [results];
  let stored!: (WindowResult & { readonly id: ColumnId; readonly slots: ValueSlots })[];
  const resultOf = (row: Code, out: FunctionWriter): Code =>
    mayOverflow ? out.constant('entry', js`${pagesOf(store, out)} === undefined ? ${row} : ${row} % ${RUN_ROWS}`) : row;

  rows.arrange();
  const runRows = mayOverflow ? js`(${store.name}.pages ? ${RUN_ROWS} : ${count})` : count;
  module.steps.line(js`${reserveRows}(${results.name}, ${runRows});`);
  const computing = store.pipeline({ label: 'sorted rows' }, (out, row) => {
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
    const entry = resultOf(row, out);
    for (const { slots, value } of stored) slots.write(out, entry, value);
    stores.push(...pass.stores);
  });
  const handing = store.pipeline({ label: 'window rows' }, (out, position) => {
    const [row, entry] = [rows.at(position), resultOf(position, out)];
    const cells = stored.map(({ id, slots, toCell }): [ColumnId, Cell] => {
      const cell = slots.cell(entry, 'result');
      return [id, toCell ? toCell(cell, row) : cell];
    });
    consume(merged(row, new Map(cells)), out);
  });

  const evaluateRun = (end: Code, start?: Code): void => {
    computing.step(end, start);
    module.steps.line(js`${results.name}.count = ${end}${start ? js` - ${start}` : js``};`);
    handing.step(end, start);
  };
  if (mayOverflow) {
    const start = module.freshName('start');
    const goesOn = js`${start} < ${count} && !${isDone}(${handing.name})`;
    module.steps.block(js`for (let ${start} = 0; ${goesOn}; ${start} += ${runRows})`, () => {
      module.steps.line(js`${emptyRows}(${results.name});`);
      evaluateRun(module.steps.constant('end', js`Math.min(${start} + ${runRows}, ${count})`), start);
    });
  } else evaluateRun(count);
  for (const used of stores) used.clear();
}
