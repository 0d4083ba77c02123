import { compileCell } from '../expressions/compile.js';
import type { PhysicalProject } from '../physical/plan.js';
import type { ModuleBuilder } from '../pipelines/module-builder.js';
import { type Consumer, produce } from '../pipelines/produce.js';

export function produceProject(
  { node, needs, input }: PhysicalProject,
  module: ModuleBuilder,
  consume: Consumer,
): void {
  const columns = node.columns.filter(({ field }) => needs.has(field.id));
  produce(input, module, (row, out) => {
    if (columns.some(({ expr }) => expr.kind !== 'column')) out.describe('project', node);
    consume(new Map(columns.map(({ field, expr }) => [field.id, compileCell(expr, row, out)])), out);
  });
}
