import type { Field } from '../../src/plan/plan.js';
import { type Code, join, js, propertyKey } from '../code/code.js';
import { cellOf } from '../expressions/row.js';
import type { PhysicalPlan } from '../physical/plan.js';
import { RowStoreCode, type Slot } from '../structures/row-store.js';
import type { StoredForm } from '../structures/value-slots.js';
import { ValueSlots } from '../structures/value-slots.js';
import { distinctNames, toPlainCode } from '../values/plain.js';
import type { ModuleBuilder } from './module-builder.js';
import { produceInto } from './produce.js';

/** Where a column of the result lies in its store. With `input`, it is a code into that input column's pool. */
export interface ResultColumn {
  readonly form: StoredForm;
  readonly first: Slot;
  readonly width: number;
  readonly nullFlag?: Slot;
  readonly input?: number;
}

/** Writes the whole plan, whose rows end in a store, and the function that turns them into objects. */
export function produceResult(
  plan: PhysicalPlan,
  fields: readonly Field[],
  module: ModuleBuilder,
): { store: Code; toRows: Code; columns: ResultColumn[] } {
  const store = new RowStoreCode(module, 'result');
  const slots = produceInto(plan, module, (row, out) => {
    out.describe('result');
    const values = fields.map(({ id, type }) => ({ ...cellOf(row, id).load(out), type }));
    const slots = values.map((value) => new ValueSlots(store, value, out));
    const entry = store.append(out);
    for (const [index, value] of values.entries()) slots[index].write(out, entry, value);
    out.endIn(store, { isOrdered: true });
    return slots;
  });

  const keys = distinctNames(fields.map(({ name }) => name));
  const toRows = module.define('toRows', js`rows, options`, (out) => {
    out.block(js`for (let entry = 0; entry < ${store.name}.count; entry++)`, () => {
      const properties = fields.map(({ name, type }, index) => {
        const scalar = slots[index].read(out, js`entry`, name);
        const plain = toPlainCode(type, out.bind('value', scalar.code), js`options`, name);
        return js`${propertyKey(keys[index])}: ${scalar.isNull ? js`${scalar.isNull} ? null : ${plain}` : plain}`;
      });
      out.line(js`rows.push({ ${join(properties)} });`);
    });
  });
  return {
    store: store.name,
    toRows,
    columns: slots.map(({ form, first, width, nullFlag, pool }) => ({
      form,
      first,
      width,
      nullFlag,
      input: pool?.input,
    })),
  };
}
