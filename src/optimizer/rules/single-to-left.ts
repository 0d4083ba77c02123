import { conjunctsOf } from '../../plan/expr-tree.js';
import { hasExactlyOneRow, matchesAtMostOnce } from '../../plan/properties/keys.js';
import { rewriteUp } from '../rewrite.js';
import type { OptimizerRule } from '../rule.js';

/**
 *     Single join: a.k = b.k      =>      Left join: a.k = b.k
 *
 * Where the right side is unique on the keys, no second match can come. The join then cannot fail, and is free to move.
 * With exactly one right row and no condition, it is a cross join.
 */
export const singleToLeft: OptimizerRule = {
  name: 'single_to_left',
  needs: ['subquery'],
  rewrite: (root, { trustFacts }) =>
    rewriteUp(root, (plan) => {
      if (plan.kind !== 'join' || plan.type !== 'single') return plan;
      if (conjunctsOf(plan.condition).length === 0 && hasExactlyOneRow(plan.right)) return { ...plan, type: 'inner' };
      return matchesAtMostOnce(plan, trustFacts) ? { ...plan, type: 'left' } : plan;
    }),
};
