import type { Recursive, Reference, With } from '../../src/plan/plan.js';
import { columnIdsOf } from '../../src/plan/plan-tree.js';
import { checkRounds } from '../../src/runtime/engine/counts.js';
import { isDone } from '../../src/runtime/engine/driver.js';
import { appendRows } from '../../src/runtime/engine/row-store.js';
import { QueryError } from '../../src/runtime/errors.js';
import { js } from '../code/code.js';
import { cellOf, narrowed } from '../expressions/row.js';
import type { ModuleBuilder } from '../pipelines/module-builder.js';
import { type Consumer, type Needs, produce } from '../pipelines/produce.js';
import { GroupTable } from '../structures/group-table.js';
import { anyValueOf, RowLayout } from '../structures/row-layout.js';
import { RowStoreCode } from '../structures/row-store.js';
import { scalarOf } from '../values/scalar.js';
import { layoutOfFields, produceBranch } from './union.js';

export function produceWith(node: With, needs: Needs, module: ModuleBuilder, consume: Consumer): void {
  const store = new RowStoreCode(module, node.name);
  const columns = columnIdsOf(node.definition);
  produce(node.definition, columns, module, (row, out) => {
    out.describe(`keep as ${node.name}`, node.definition);
    const kept = narrowed(row, columns);
    const layout = new RowLayout(store, kept, out);
    layout.append(out, kept);
    out.sink = { store };
    module.definitions.set(node.id, layout);
  });
  produce(node.input, needs, module, consume);
  store.clear();
}

export function produceReference(node: Reference, _needs: Needs, module: ModuleBuilder, consume: Consumer): void {
  const layout = module.definitions.get(node.id);
  if (!layout) throw new QueryError('INTERNAL', `The plan refers to ${node.name} outside its definition`);
  layout.store.scan({ label: `scan ${node.name}`, node }, (out, entry) => {
    const row = layout.read(entry);
    consume(new Map(node.columns.map(({ field, source }) => [field.id, cellOf(row, source)])), out);
  });
}

export function produceRecursive(node: Recursive, _needs: Needs, module: ModuleBuilder, consume: Consumer): void {
  const { steps } = module;
  const all = new Set(node.fields.map(({ id }) => id));
  const found = layoutOfFields(new RowStoreCode(module, 'found'), node.fields, module);
  const last = layoutOfFields(new RowStoreCode(module, node.name), node.fields, module);
  last.store.maxRows = Infinity;
  module.definitions.set(node.id, last);

  const model = node.fields.map(({ type }) => anyValueOf(type));
  const seen = node.distinct ? new GroupTable(new RowStoreCode(module, 'seen'), model, 0) : undefined;
  const keep: Consumer = (row, out) => {
    out.describe(`keep for ${node.name}`);
    if (seen) {
      // Both branches must hash alike, so neither may use what it alone knows of its values.
      const keys = node.fields.map(({ id, type }) => {
        const { code, isNull } = cellOf(row, id).load(out);
        return scalarOf(type, code, isNull ?? js`false`);
      });
      const isNew = out.variable('isNew', js`false`);
      seen.find(out, keys, () => out.line(js`${isNew} = true;`));
      out.line(js`if (!${isNew}) continue;`);
    }
    found.append(out, row);
  };

  produceBranch(node.seed, node.fields, all, module, keep);
  const round = module.freshName('round');
  steps.block(js`for (let ${round} = 0; ${found.store.name}.count > 0; ${round}++)`, () => {
    steps.line(js`${checkRounds}(${round}, ${node.name});`);
    steps.line(js`${appendRows}(${last.store.name}, ${found.store.name});`);
    found.store.clear();
    const output = last.store.scan({ label: `recursive ${node.name}`, node }, (out, entry) =>
      consume(last.read(entry), out),
    );
    steps.line(js`if (${isDone}(${output.name})) break;`);
    produceBranch(node.step, node.fields, all, module, keep);
    last.store.clear();
  });
  last.store.clear();
  seen?.store.clear();
}
