import type { Expr } from '../../src/plan/expr.js';
import { conjunctsOf } from '../../src/plan/expr-tree.js';
import { js } from '../code/code.js';
import { compileCondition } from '../expressions/compile.js';
import type { Row } from '../expressions/row.js';
import type { PhysicalFilter } from '../physical/plan.js';
import type { FunctionWriter, ModuleBuilder } from '../pipelines/module-builder.js';
import { type Consumer, produce } from '../pipelines/produce.js';

/** Skips the row at the first conjunct that does not hold. */
export function requireAll(conjuncts: readonly Expr[], row: Row, out: FunctionWriter): void {
  for (const conjunct of conjuncts) out.line(js`if (!${compileCondition(conjunct, row, out)}) continue;`);
}

export function produceFilter({ node, input }: PhysicalFilter, module: ModuleBuilder, consume: Consumer): void {
  produce(input, module, (row, out) => {
    out.describe('filter', node);
    requireAll(conjunctsOf(node.predicate), row, out);
    consume(row, out);
  });
}
