import type { Expr } from '../../plan/expr.js';
import { conjunctsOf } from '../../plan/expr-tree.js';
import { rewriteUp } from '../rewrite.js';
import type { OptimizerRule } from '../rule.js';

/**
 *     Filter: x > 5 AND f(y)            Filter: x > 5 AND f(y)
 *       Scan file                 =>      Scan file: skipping by x > 5
 *
 * A source may use the hint to skip row groups or partitions. The filter stays, so it may also ignore it.
 */
export const hintScans: OptimizerRule = {
  name: 'hint_scans',
  needs: ['filter', 'join'],
  rewrite: (root) =>
    rewriteUp(root, (plan) => {
      if (plan.kind !== 'filter' || plan.input.kind !== 'scan' || plan.input.source.kind !== 'stream') return plan;
      const filters = conjunctsOf(plan.predicate).filter(isSimple);
      return filters.length === 0 ? plan : { ...plan, input: { ...plan.input, filters } };
    }),
};

function isSimple(expr: Expr): boolean {
  switch (expr.kind) {
    case 'comparison': {
      const constant = expr.right.kind === 'literal' || expr.right.kind === 'parameter';
      return expr.left.kind === 'column' && constant && expr.operator !== 'same' && expr.operator !== 'distinct';
    }
    case 'inList':
    case 'isNull':
      return expr.operand.kind === 'column';
    case 'not':
      return expr.operand.kind === 'isNull' && isSimple(expr.operand);
    case 'and':
    case 'or':
      return expr.operands.every(isSimple);
    default:
      return false;
  }
}
