import type { Field, LogicalPlan } from '../../src/plan/plan.js';
import { estimateRows } from '../../src/plan/properties/estimates.js';
import { cellOf, valueCell } from '../expressions/row.js';
import type { PhysicalBranch, PhysicalUnion } from '../physical/plan.js';
import type { ModuleBuilder } from '../pipelines/module-builder.js';
import type { Consumer } from '../pipelines/produce.js';
import { produce } from '../pipelines/produce.js';
import { RowLayout } from '../structures/row-layout.js';
import { RowStoreCode } from '../structures/row-store.js';
import { anyValueOf } from '../structures/value-slots.js';

/** A layout that fits whatever any pipeline writes into these fields of a node. */
export function layoutOfFields(store: RowStoreCode, fields: readonly Field[], node: LogicalPlan): RowLayout {
  const { module } = store;
  const asBytes = module.prefersBytes(node.kind === 'recursive' ? Infinity : estimateRows(node));
  return new RowLayout(
    store,
    new Map(fields.map(({ id, type }) => [id, valueCell(anyValueOf(type, asBytes))])),
    module.steps,
  );
}

/** Gives a branch's rows under the ids of the fields that they feed. */
export function produceBranch({ plan, feeds }: PhysicalBranch, module: ModuleBuilder, consume: Consumer): void {
  produce(plan, module, (row, out) => consume(new Map(feeds.map(([id, source]) => [id, cellOf(row, source)])), out));
}

/** Every branch fills one stage, so the operators above are written once and still see rows as they come. */
export function produceUnion({ node, needs, branches }: PhysicalUnion, module: ModuleBuilder, consume: Consumer): void {
  const stage = new RowStoreCode(module, 'union', 'stage');
  const layout = layoutOfFields(
    stage,
    node.fields.filter(({ id }) => needs.has(id)),
    node,
  );
  for (const branch of branches) {
    produceBranch(branch, module, (row, out) => {
      out.describe('stage');
      layout.append(out, row);
      out.endIn(stage);
    });
  }
  stage.pipeline({ label: 'union', node }, (out, entry) => consume(layout.read(entry), out));
}
