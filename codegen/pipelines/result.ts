import type { LogicalPlan } from '../../src/plan/plan.js';
import { fieldsOf } from '../../src/plan/plan-tree.js';
import { type Code, join, js, propertyKey } from '../code/code.js';
import { cellOf } from '../expressions/row.js';
import { ValueSlots } from '../structures/row-layout.js';
import { RowStoreCode, type Slot } from '../structures/row-store.js';
import { distinctNames, toPlainCode } from '../values/plain.js';
import { toOperand } from '../values/scalar.js';
import type { ModuleBuilder } from './module-builder.js';
import { produce } from './produce.js';

/** Where a column of the result lies in its store. With `input`, it is a code into that input column's pool. */
export interface ResultColumn {
  readonly value: Slot;
  readonly limbs: readonly Slot[];
  readonly nullFlag?: Slot;
  readonly input?: number;
}

/** Writes the whole plan, whose rows end in a store, and the function that turns them into objects. */
export function produceResult(
  plan: LogicalPlan,
  module: ModuleBuilder,
): { store: Code; toRows: Code; columns: ResultColumn[] } {
  const fields = fieldsOf(plan);
  const store = new RowStoreCode(module, 'result');
  let slots!: ValueSlots[];
  produce(plan, new Set(fields.map(({ id }) => id)), module, (row, out) => {
    out.describe('result');
    const values = fields.map(({ id, type }) => ({ ...cellOf(row, id).load(out), type }));
    slots = values.map((value) => new ValueSlots(store, value));
    const entry = store.append(out);
    for (const [index, value] of values.entries()) slots[index].write(out, entry, value);
    out.sink = { store };
  });

  const keys = distinctNames(fields.map(({ name }) => name));
  const toRows = module.define('toRows', js`rows, options`, (out) => {
    out.block(js`for (let entry = 0; entry < ${store.name}.count; entry++)`, () => {
      const properties = fields.map(({ name, type }, index) => {
        const scalar = slots[index].read(out, js`entry`, name);
        const plain = toPlainCode(type, toOperand(out, scalar).code, js`options`, name);
        return js`${propertyKey(keys[index])}: ${scalar.isNull ? js`${scalar.isNull} ? null : ${plain}` : plain}`;
      });
      out.line(js`rows.push({ ${join(properties)} });`);
    });
  });
  return {
    store: store.name,
    toRows,
    columns: slots.map(({ value, limbs, nullFlag, pool }) => ({ value, limbs, nullFlag, input: pool?.input })),
  };
}
