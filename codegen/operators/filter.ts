import type { Expr } from '../../src/plan/expr.js';
import { conjunctsOf } from '../../src/plan/expr-tree.js';
import type { Filter } from '../../src/plan/plan.js';
import { js } from '../code/code.js';
import { compileCondition } from '../expressions/compile.js';
import type { Row } from '../expressions/row.js';
import type { FunctionWriter, ModuleBuilder } from '../pipelines/module-builder.js';
import { type Consumer, counting, type Needs, needsOf, produce } from '../pipelines/produce.js';
import { produceScan } from './scan.js';
import { produceWindow } from './window.js';

/** Skips the row at the first conjunct that does not hold. */
export function requireAll(conjuncts: readonly Expr[], row: Row, out: FunctionWriter): void {
  for (const conjunct of conjuncts) out.line(js`if (!${compileCondition(conjunct, row, out)}) continue;`);
}

export function produceFilter(node: Filter, needs: Needs, module: ModuleBuilder, consume: Consumer): void {
  if (node.input.kind === 'scan') {
    produceScan(node.input, needs, module, consume, node);
    return;
  }
  const below = needsOf([node.predicate], needs);
  const filter: Consumer = (row, out) => {
    out.describe('filter', node);
    requireAll(conjunctsOf(node.predicate), row, out);
    consume(row, out);
  };
  // A window that knows the predicate can drop hopeless rows before it sorts.
  if (node.input.kind === 'window')
    produceWindow(node.input, below, module, counting(node.input, module, filter), node.predicate);
  else produce(node.input, below, module, filter);
}
