import { sortBehind } from '../../src/optimizer/ordering.js';
import { checkRounds } from '../../src/runtime/engine/counts.js';
import { isDone } from '../../src/runtime/engine/driver.js';
import { appendRows } from '../../src/runtime/engine/row-store.js';
import { QueryError } from '../../src/runtime/errors.js';
import { js } from '../code/code.js';
import { cellOf, narrowed } from '../expressions/row.js';
import type { PhysicalRecursive, PhysicalReference, PhysicalWith } from '../physical/plan.js';
import type { ModuleBuilder } from '../pipelines/module-builder.js';
import { type Consumer, produce } from '../pipelines/produce.js';
import { Rounds } from '../pipelines/rounds.js';
import { forEachPiece } from '../pipelines/tasks.js';
import { GroupTable } from '../structures/group-table.js';
import { RowLayout } from '../structures/row-layout.js';
import { RowStoreCode } from '../structures/row-store.js';
import { anyValueOf } from '../structures/value-slots.js';
import { scalarOf } from '../values/scalar.js';
import { layoutOfFields, produceBranch } from './union.js';

export function produceWith({ node, definition, input }: PhysicalWith, module: ModuleBuilder, consume: Consumer): void {
  const store = new RowStoreCode(module, node.name);
  produce(definition, module, (row, out) => {
    out.describe(`keep as ${node.name}`, node.definition);
    const kept = narrowed(row, definition.needs);
    const layout = new RowLayout(store, kept, out);
    layout.append(out, kept);
    // In pages, the rows of several threads are no longer in order.
    if (out.mayPage && sortBehind(node.definition)) out.isShareable = false;
    out.endIn(store, { isOrdered: true, paging: out.mayPage ? js`{ kind: "list" }` : undefined });
    module.definitions.set(node.id, layout);
  });
  produce(input, module, consume);
  if (store.sink?.paging) module.steps.line(js`run.dropPages(${store.name});`);
  store.clear();
}

export function produceReference({ node }: PhysicalReference, module: ModuleBuilder, consume: Consumer): void {
  const layout = module.definitions.get(node.id);
  if (!layout) throw new QueryError('INTERNAL', `The plan refers to ${node.name} outside its definition`);
  forEachPiece(layout.store, () =>
    layout.store.scan({ label: `scan ${node.name}`, node }, (out, entry) => {
      const row = layout.read(entry);
      consume(new Map(node.columns.map(({ field, source }) => [field.id, cellOf(row, source)])), out);
    }),
  );
}

export function produceRecursive(
  { node, seed, step }: PhysicalRecursive,
  module: ModuleBuilder,
  consume: Consumer,
): void {
  const { steps } = module;
  const found = layoutOfFields(new RowStoreCode(module, 'found'), node.fields, node);
  const last = layoutOfFields(new RowStoreCode(module, node.name), node.fields, node);
  last.store.maxRows = Infinity;
  module.definitions.set(node.id, last);

  const model = node.fields.map(({ type }) => anyValueOf(type, module.prefersBytes(Infinity)));
  const seen = node.distinct
    ? new GroupTable(new RowStoreCode(module, 'seen'), model, steps, { estimatedRows: 0 })
    : undefined;
  const keep: Consumer = (row, out) => {
    out.describe(`keep for ${node.name}`);
    if (seen) {
      // Both branches must hash alike, so neither may use what it alone knows of its values.
      const keys = node.fields.map(({ id, type }) => {
        const { code, isNull, bytes, words } = cellOf(row, id).load(out);
        return { ...scalarOf(type, code, isNull ?? js`false`), bytes, words };
      });
      const isNew = out.variable('isNew', js`false`);
      seen.find(out, keys, () => out.line(js`${isNew} = true;`));
      out.line(js`if (!${isNew}) continue;`);
    }
    found.append(out, row);
  };

  produceBranch(seed, module, keep);
  const round = module.freshName('round');
  const rounds = new Rounds(module);
  steps.block(js`for (let ${round} = 0; ${found.store.name}.count > 0; ${round}++)`, () => {
    steps.line(js`${checkRounds}(${round}, ${node.name});`);
    steps.line(js`${appendRows}(${last.store.name}, ${found.store.name});`);
    found.store.clear();
    const output = last.store.scan({ label: `recursive ${node.name}`, node }, (out, entry) =>
      consume(last.read(entry), out),
    );
    steps.line(js`if (${isDone}(${output.name})) break;`);
    module.rounds.push(rounds);
    produceBranch(step, module, keep);
    module.rounds.pop();
    last.store.clear();
  });
  rounds.end();
  last.store.clear();
  seen?.store.clear();
}
