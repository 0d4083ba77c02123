import type { LogicalPlan } from '../../plan/plan.js';
import { mapInputs } from '../../plan/plan-tree.js';
import { orderMattersIn } from '../ordering.js';
import type { OptimizerRule } from '../rule.js';

/**
 *     Aggregate: sum(x)           Aggregate: sum(x)
 *       Sort: y             =>      Scan
 *         Scan
 *
 * A sort stays if its order can reach the result, a limit, or a function that depends on the order of rows.
 */
export const dropSorts: OptimizerRule = {
  name: 'drop_sorts',
  needs: ['sort'],
  rewrite: (plan) => visit(plan, true),
};

function visit(plan: LogicalPlan, matters: boolean): LogicalPlan {
  if (plan.kind === 'sort' && !plan.fetch && !matters) return visit(plan.input, false);
  return mapInputs(plan, (input) => visit(input, orderMattersIn(plan, input, matters)));
}
