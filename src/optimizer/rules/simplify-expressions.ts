import { simplify } from '../expressions/simplify.js';
import { rewriteExpressions } from '../rewrite.js';
import type { OptimizerRule } from '../rule.js';

/**
 *     NOT (5 >= CAST(x AS Int64)) AND true          =>   x > 5
 *     (k = j AND x = 1) OR (k = j AND x = 2)        =>   k = j AND x IN (1, 2)
 *
 * Each step holds in three-valued logic, so it is safe wherever the expression stands.
 */
export const simplifyExpressions: OptimizerRule = {
  name: 'simplify_expressions',
  rewrite: (plan) => rewriteExpressions(plan, simplify),
};
