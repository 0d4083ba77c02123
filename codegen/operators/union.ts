import type { Branch, Field, Union } from '../../src/plan/plan.js';
import { cellOf, type Row, valueCell } from '../expressions/row.js';
import type { ModuleBuilder } from '../pipelines/module-builder.js';
import type { PipelineWriter } from '../pipelines/pipeline.js';
import { type Consumer, type Needs, produce } from '../pipelines/produce.js';
import { anyValueOf, RowLayout } from '../structures/row-layout.js';
import { RowStoreCode } from '../structures/row-store.js';

/** A layout that fits whatever any pipeline writes into these fields. */
export function layoutOfFields(store: RowStoreCode, fields: readonly Field[], module: ModuleBuilder): RowLayout {
  return new RowLayout(store, new Map(fields.map(({ id, type }) => [id, valueCell(anyValueOf(type))])), module.steps);
}

/** Gives a branch's rows under the ids of the fields that they feed. */
export function produceBranch(
  branch: Branch,
  fields: readonly Field[],
  needs: Needs,
  module: ModuleBuilder,
  consume: Consumer,
): void {
  const pairs = fields.map(({ id }, index) => [id, branch.columns[index]] as const).filter(([id]) => needs.has(id));
  produce(branch.plan, new Set(pairs.map(([, source]) => source)), module, (row, out) => {
    const renamed: Row = new Map(pairs.map(([id, source]) => [id, cellOf(row, source)]));
    consume(renamed, out);
  });
}

/** Every branch fills one stage, so the operators above are written once and still see rows as they come. */
export function produceUnion(node: Union, needs: Needs, module: ModuleBuilder, consume: Consumer): void {
  const stage = new RowStoreCode(module, 'union', true);
  const layout = layoutOfFields(
    stage,
    node.fields.filter(({ id }) => needs.has(id)),
    module,
  );
  let next!: PipelineWriter;
  for (const branch of node.branches) {
    produceBranch(branch, node.fields, needs, module, (row, out) => {
      out.describe('stage');
      layout.append(out, row);
      out.feeds = { stage, next: () => next };
    });
  }
  next = stage.pipeline({ label: 'union', node }, (out, entry) => consume(layout.read(entry), out));
}
